"""Findings that appeared, were resolved, or changed in severity or reach."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from reportgen.analysis.export import JsonObject
from reportgen.analysis.findings.registry import SEVERITIES

Status = Literal["appeared", "changed", "resolved"]
STATUSES: tuple[Status, ...] = ("appeared", "changed", "resolved")


def _identity(finding: JsonObject) -> tuple[object, ...]:
    """The message carries figures, which move while the finding stays. It counts only where no element does."""
    elements = frozenset(finding["elementos"])
    return finding["codigo"], finding["severidad"], elements or finding["mensaje"]


def _subject(finding: JsonObject) -> tuple[str, ...]:
    """A finding is about its first element."""
    return finding["codigo"], *finding["elementos"][:1]


@dataclass(frozen=True, eq=False)
class FindingChange:
    scenario: str
    old: JsonObject | None
    new: JsonObject | None

    @property
    def status(self) -> Status:
        return "appeared" if self.old is None else "resolved" if self.new is None else "changed"

    @property
    def finding(self) -> JsonObject:
        return self.new or self.old or {}

    @property
    def key(self) -> tuple[object, ...]:
        """The same in every scenario where the finding changes alike."""
        return self.old and self.old["severidad"], self.status, *_identity(self.finding)


class Findings:
    """Those of one `resultados.json`, indexed."""

    def __init__(self, document: JsonObject) -> None:
        self._present: set[tuple[object, ...]] = set()
        self._by_subject: dict[tuple[str, ...], set[object]] = defaultdict(set)
        for name, scenario in document["escenarios"].items():
            for finding in scenario.get("hallazgos", ()):
                identity = _identity(finding)
                self._present.add((name, *identity))
                self._by_subject[name, *_subject(finding)].add(identity)

    def show(self, change: FindingChange) -> bool:
        """Whether they have the new finding, or have at least lost the old one."""
        if change.old is not None:
            return (change.scenario, *_identity(change.old)) not in self._present
        return (change.scenario, *_identity(change.finding)) in self._present

    def akin(self, change: FindingChange) -> set[object]:
        """Those of its code about its first element, whatever their severity and their other elements."""
        return self._by_subject.get((change.scenario, *_subject(change.finding)), set())


def finding_changes(old: JsonObject, new: JsonObject) -> list[FindingChange]:
    """A new scenario's findings have appeared. Those of a scenario that was dropped are not thereby resolved."""
    found = []
    for name, scenario in new["escenarios"].items():
        before = old["escenarios"].get(name, {}).get("hallazgos", [])
        found += [FindingChange(name, *pair) for pair in _paired(before, scenario.get("hallazgos", []))]
    return sorted(found, key=lambda c: (STATUSES.index(c.status), SEVERITIES.index(c.finding["severidad"])))


def _paired(old: list[JsonObject], new: list[JsonObject]) -> Iterator[tuple[JsonObject | None, JsonObject | None]]:
    _, old, new = _matched(old, new, lambda finding: (_identity(finding), finding["mensaje"]))
    _, old, new = _matched(old, new, _identity)
    pairs, old, new = _matched(old, new, lambda finding: (finding["codigo"], _identity(finding)[2]))
    yield from pairs
    for key in (_subject, lambda finding: finding["codigo"]):
        groups: dict[object, tuple[list[JsonObject], list[JsonObject]]] = defaultdict(lambda: ([], []))
        for side, findings in enumerate((old, new)):
            for finding in findings:
                groups[key(finding)][side].append(finding)
        old, new = [], []
        for gone, come in groups.values():
            if len(gone) == len(come) == 1 and _is_same_list(set(gone[0]["elementos"]), set(come[0]["elementos"])):
                yield gone[0], come[0]
            else:
                old += gone
                new += come
    yield from ((finding, None) for finding in old)
    yield from ((None, finding) for finding in new)


def _is_same_list(old: set[str], new: set[str]) -> bool:
    """One finding over a list of buses that grew or shrank. Two pairs of devices with one in common are two."""
    return bool(old & new) and (old <= new or new <= old or len(old & new) > 1)


def _matched(
    old: list[JsonObject], new: list[JsonObject], key: Callable[[JsonObject], object]
) -> tuple[list[tuple[JsonObject, JsonObject]], list[JsonObject], list[JsonObject]]:
    """The pairs of equal key, and what is left of each side."""
    waiting: dict[object, list[JsonObject]] = defaultdict(list)
    for finding in old:
        waiting[key(finding)].append(finding)
    pairs, left = [], []
    for finding in new:
        if partners := waiting.get(key(finding)):
            pairs.append((partners.pop(0), finding))
        else:
            left.append(finding)
    return pairs, [finding for findings in waiting.values() for finding in findings], left
