"""The findings that changed, as the report and the terminal list them."""

from collections import defaultdict
from typing import NamedTuple

from reportgen.publish.diff.findings import FindingChange, Status
from reportgen.publish.diff.prose import ChangeProse
from reportgen.spanish import LISTED, join_words, plural

STATUS_TITLES: dict[Status, str] = {
    "appeared": "Hallazgos nuevos",
    "changed": "Hallazgos modificados",
    "resolved": "Hallazgos resueltos",
}


class FindingText(NamedTuple):
    """One entry of the list. `remarks` give the cause, what changed, and the scenarios."""

    status: Status
    severity: str
    message: str
    remarks: str
    action: str


def finding_lists(prose: ChangeProse) -> list[tuple[str, list[FindingText]]]:
    """The title and the entries of each status that has any.

    An entry serves all the scenarios in which a finding changes alike, with the figures of the first.
    """
    alike: dict[tuple[object, ...], list[FindingChange]] = defaultdict(list)
    for change in prose.comparison.findings:
        alike[change.key, prose.explanation(change)].append(change)
    by_status: dict[Status, list[FindingText]] = defaultdict(list)
    for changes in alike.values():
        entry = _entry(changes, prose)
        by_status[entry.status].append(entry)
    return [(title, by_status[status]) for status, title in STATUS_TITLES.items() if status in by_status]


def _entry(changes: list[FindingChange], prose: ChangeProse) -> FindingText:
    first = changes[0]
    old, new = first.old, first.new
    remarks = [f"Causa: {prose.explanation(first)}."]
    if old and new and old["severidad"] != new["severidad"]:
        remarks.append(f"Pasa de {old['severidad']} a {new['severidad']}.")
    if old and new and set(old["elementos"]) != set(new["elementos"]):
        remarks.append(f"Antes afectaba a {join_words(old['elementos'], limit=LISTED)}.")
    if prose.has_scenarios:
        remarks.append(_scenarios(changes))
    return FindingText(
        status=first.status,
        severity=first.finding["severidad"],
        message=first.finding["mensaje"],
        remarks=" ".join(remarks),
        action=(new or {}).get("recomendacion") or "",
    )


def _scenarios(changes: list[FindingChange]) -> str:
    names = dict.fromkeys(f"«{change.scenario}»" for change in changes)
    listed = f"{plural(len(names), 'Escenario')} {join_words(names)}"
    if len({change.finding["mensaje"] for change in changes}) > 1:
        return f"{listed}, con las cifras del primero."
    return f"{listed}."
