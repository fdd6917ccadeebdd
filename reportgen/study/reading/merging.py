"""Laying a draft over its base: a revision over the study it comes from, or a scenario's change over an element."""

from dataclasses import replace
from typing import Any

from reportgen.spanish import join_words, plural
from reportgen.study.fields import fields_of
from reportgen.study.problems import Location
from reportgen.study.reading.context import Log
from reportgen.study.reading.drafts import Draft, DraftList, Placeholder
from reportgen.study.reading.mappings import DeferredChanges
from reportgen.study.schema.header import Revision

FIRST_ISSUE = "Emisión inicial"


def merge(base: Draft, over: Draft, log: Log) -> Draft:
    """One draft over another. Mappings merge by key, and lists of elements by id; other values replace the base's."""
    places = {attribute: base.place(attribute) for attribute in base.values}
    merged = replace(over, values=dict(base.values), places=places)
    merged.has_stray_keys |= base.has_stray_keys
    merged.has_stray_list |= base.has_stray_list
    for attribute, value in over.values.items():
        places[attribute] = over.place(attribute)
        merged.values[attribute] = _merged(base.values.get(attribute), value, places[attribute], log)
    return merged


def _merged(base: Any, over: Any, at: Location, log: Log) -> Any:
    """One value over its base's."""
    if isinstance(base, Draft) and isinstance(over, Draft):
        return merge(base, over, log)
    if isinstance(base, DeferredChanges) and isinstance(over, DeferredChanges):
        return replace(over, base=base)
    if isinstance(base, dict) and isinstance(over, dict):
        return base | {name: _merged(base.get(name), value, at, log) for name, value in over.items()}
    if isinstance(base, DraftList) and isinstance(over, DraftList) and not over.replaces:
        first = next(iter(base.items), None)
        if isinstance(first, Draft) and (first.model is Revision or "id" in fields_of(first.model)):
            return _merged_by_id(base, over, "revision" if first.model is Revision else "id", at, log)
    return over


def _merged_by_id(base: DraftList, over: DraftList, attribute: str, at: Location, log: Log) -> DraftList:
    """The base's list, with the revision's items merged in, added or removed. `attribute` holds an item's id."""
    items: list[Draft | None] = list(base.items)
    # Popped as they are met, so that an id given twice in the revision stays twice and is reported.
    positions = {str(draft.values.get(attribute)): position for position, draft in enumerate(base.items)}
    for draft in over.items:
        name = draft.values.get(attribute)
        position = positions.pop(name, None) if isinstance(name, str) else None
        if position is not None:
            items[position] = None if draft.removes else merge(base.items[position], draft, log)
        elif not draft.removes:
            items.append(draft)
        elif not base.incomplete:
            hint = log.suggestion(str(name), positions)
            log.error(draft.location, f"no se puede eliminar {draft.name}: no está en el estudio base.{hint}")
    if over.header and 0 < len(positions) < len(base.items) / 2:
        log.warn(
            at,
            f"la tabla repite casi toda la del estudio base, pero no {join_words(positions, 'ni', 5)}, que "
            f"se {plural(len(positions), 'conserva', 'conservan')}. Para sustituir la lista entera, escriba "
            "«{reemplazar: archivo}».",
        )
    if not over.items and not over.incomplete:
        log.warn(at, "una lista vacía no quita nada del estudio base. Para vaciarla, escriba «{reemplazar: []}».")
    return DraftList([draft for draft in items if draft], base.incomplete or over.incomplete)


def merge_revision(base: Draft, over: Draft, log: Log) -> Draft:
    """As `merge`, and the base itself enters the revision history, unless the study takes another `clave`."""
    old, new = base.values.get("header"), over.values.get("header")
    if not isinstance(old, Draft):
        return merge(base, over, log)
    stated = new.values if isinstance(new, Draft) else {}
    at = over.place("header" if stated else "based_on")
    history = old.values.get("revisions")
    entries = list(history.items) if isinstance(history, DraftList) else []
    revision, date = old.values.get("revision"), old.values.get("date")
    if stated.get("code", old.values.get("code")) != old.values.get("code"):
        entries = []
    elif stated.get("revision", revision) == revision:
        log.warn(at, "la clave y la revisión son las del estudio base. Indique otra «revision» en «estudio».")
    elif isinstance(revision, str) and date and not isinstance(date, Placeholder):
        if "date" not in stated:
            log.warn(at, "la revisión conserva la fecha del estudio base. Indique su «fecha» en «estudio».")
        if all(entry.values.get("revision") != revision for entry in entries):
            description = f"Revisión {revision}" if entries or base.values.get("based_on") else FIRST_ISSUE
            values = {"revision": revision, "date": date, "description": description}
            entries.append(Draft(Revision, old.location, values, parent=old, key="revisiones"))
    header = replace(old, values=old.values | {"revisions": DraftList(entries) if entries else Placeholder.DROPPED})
    return merge(replace(base, values=base.values | {"header": header}), over, log)
