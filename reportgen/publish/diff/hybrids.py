"""The old study with some of the changes, and which changes cannot stand without each other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from reportgen.catalog.shelf import name_key
from reportgen.network.topology import Network
from reportgen.publish.diff.inputs import Change, items_by_name
from reportgen.publish.diff.meaning import SHELVES
from reportgen.study.fields import fields_of
from reportgen.study.graph import Groups
from reportgen.study.kinds import ELEMENT_LISTS
from reportgen.study.loading import recheck
from reportgen.study.model import Study
from reportgen.study.notation.words import Id
from reportgen.study.problems import StudyError
from reportgen.study.schema.base import Model
from reportgen.study.schema.document import Scenario

_NAMES_OF_BUSES = ("bus", "buses", "side")


class Hybrids:
    def __init__(self, old: Study, new: Study, changes: Sequence[Change]) -> None:
        self.old, self.new, self._changes = old, new, changes
        self._changed_ids = {change.id for change in changes if change.path[0] in ELEMENT_LISTS}
        self._live_in_both = _live_buses(old) & _live_buses(new)

    def with_only(self, changes: Iterable[Change]) -> Study | None:
        """None if the result is no valid study, or cuts off a bus that both revisions feed."""
        try:
            study = recheck(self._applied(list(changes)))
        except StudyError:
            return None
        return study if self._live_in_both <= _live_buses(study) else None

    def _applied(self, changes: list[Change]) -> Study:
        by_path: dict[tuple[str, ...], list[Change]] = defaultdict(list)
        for change in changes:
            by_path[change.path].append(change)
        rebases = ("system", "base_power_va") in by_path or ("buses",) in by_path
        study = self.old
        for path in {*by_path, *((name,) for name in ELEMENT_LISTS if rebases)} - {("buses",)}:
            old, new = _at(self.old, path), _at(self.new, path)
            is_list = isinstance(new, tuple) and all(isinstance(item, Model) for item in (*old, *new))
            value = _merged(old, new, path, by_path[path], self._retyped(path) if rebases else ()) if is_list else new
            study = _with(study, path, value)
        return study.model_copy(update=self._bus_data(study, {c.id for c in by_path.get(("buses",), ())}))

    def _retyped(self, path: tuple[str, ...]) -> set[str]:
        """Elements that mean the same in other words. With a new base, per-unit values must come retyped."""
        return {item.id for item in _at(self.new, path)} - self._changed_ids if path[0] in ELEMENT_LISTS else set()

    def _bus_data(self, study: Study, changed: set[str | None]) -> dict[str, Any]:
        """Stated buses follow their elements, and what only the document says of a bus is left aside."""
        used = {bus for element in study.elements() for bus in element.buses}
        kept = [bus for bus in self.old.buses if bus.id not in changed]
        fresh = [bus for bus in self.new.buses if bus.id in changed or bus.id not in self.old.nominal_v]
        header = study.header.model_copy(update={"example_bus": None, "connection_bus": None})
        comparisons = tuple(c for c in study.comparisons if all(row.bus in used for row in c.rows))
        buses = tuple(bus for bus in (*kept, *fresh) if bus.id in used)
        return {"buses": buses, "header": header, "comparisons": comparisons}

    def bound_together(self) -> list[list[Change]]:
        """Changes that name the same new or removed bus, element or catalog entry."""
        changes = self._changes
        transient: set[tuple[str, object]] = {
            ("bus", bus) for bus in self.old.nominal_v.keys() ^ self.new.nominal_v.keys()
        }
        transient |= {_own_name(change) for change in changes if change.kind != "changed"}
        groups = Groups()
        for position, change in enumerate(changes):
            for name in _names_in(change) & transient:
                groups.join(groups.of(repr(name)), groups.of(str(position)))
        found: dict[str, list[Change]] = defaultdict(list)
        for position, change in enumerate(changes):
            found[groups.of(str(position))].append(change)
        return list(found.values())


def _live_buses(study: Study) -> set[str]:
    """In any scenario."""
    networks = (Network(study.in_scenario(scenario)) for scenario in study.scenarios)
    return {bus for n in networks for bus, live in zip(n.bus_ids, n.energised.tolist(), strict=True) if live}


def _at(model: Any, path: tuple[str, ...]) -> Any:
    return _at(getattr(model, path[0]), path[1:]) if path else model


def _with(model: Any, path: tuple[str, ...], value: Any) -> Any:
    """Built anew below the top, because a copy would keep the catalog's cached shelves."""
    if len(path) == 2:
        section = getattr(model, path[0])
        values = {name: getattr(section, name) for name in type(section).model_fields} | {path[1]: value}
        value = type(section).model_construct(section.model_fields_set | {path[1]}, **values)
    return model.model_copy(update={path[0]: value})


def _merged(old: Any, new: Any, path: tuple[str, ...], changes: list[Change], retyped: Iterable[str]) -> Any:
    items, newer = items_by_name(old, path), items_by_name(new, path)
    items |= {name: newer[name] for name in retyped}
    for change in (change for change in changes if change.id is not None):
        if change.new is None:
            del items[change.key]
        else:
            items[change.key] = change.new
    if any(change.id is None for change in changes):
        items = {key: items[key] for key in (*newer, *items) if key in items}
    return tuple(items.values())


def _own_name(change: Change) -> tuple[str, object]:
    if change.path[0] == "catalog":
        return "entry", name_key(change.id or "")
    return "element" if change.path[0] in ELEMENT_LISTS else change.section, change.id


def _names_in(change: Change) -> set[tuple[str, object]]:
    """Another program's table follows the buses by itself, and binds nothing."""
    if change.path == ("comparisons",):
        return set()
    return {_own_name(change), *_references(change.old), *_references(change.new)}


def _references(item: Any) -> Iterator[tuple[str, object]]:
    if isinstance(item, Scenario):
        yield from (("element", name) for name in item.changes)
    for field in fields_of(type(item)).values() if isinstance(item, Model) else ():
        value = getattr(item, field.attribute)
        for part in value if isinstance(value, tuple) else (value,):
            if isinstance(part, Model):
                yield from _references(part)
            elif field.attribute in SHELVES and isinstance(part, str):
                yield "entry", name_key(part)
            elif isinstance(field.notation, Id) and field.attribute != "id":
                yield "bus" if field.attribute.endswith(_NAMES_OF_BUSES) else "element", part
