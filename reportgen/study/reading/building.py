"""From drafts to models: defaults filled in, missing keys reported, and a scenario's changes resolved."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import Any

from reportgen.spanish import join_words, plural
from reportgen.study.checks.sink import Places
from reportgen.study.fields import Field, fields_of, key_of
from reportgen.study.kinds import ELEMENT_LISTS
from reportgen.study.problems import Location
from reportgen.study.reading.context import Log, quoted
from reportgen.study.reading.drafts import Draft, Items, Mark
from reportgen.study.reading.mappings import Deferred
from reportgen.study.reading.merging import merge
from reportgen.study.schema.base import Model
from reportgen.study.schema.document import Scenario

# What says which element this is and where it is connected. A scenario cannot change it.
FIXED_KEYS = frozenset(("id", "barra", "de", "a", "alta", "media", "baja", "en", "lado", "interruptor"))
_COMPOSITE = frozenset((Draft, Items, Mark, dict))
_ROWS_WORTH_ONE_ERROR = 4


@cache
def _template(model: type[Model]) -> tuple[dict[str, Any], frozenset[str]]:
    """Every attribute's default, in the schema's order; and the required attributes."""
    fields = fields_of(model)
    defaults = {attribute: fields[attribute].default for attribute in model.model_fields if attribute in fields}
    return defaults, frozenset(attribute for attribute, field in fields.items() if field.required)


def _construct(model: type[Model], values: dict[str, Any], stated: set[str]) -> Model:
    """What `model_construct` does, ten times faster: it looks up every field's aliases for every row."""
    if model.__pydantic_post_init__:
        return model.model_construct(stated, **values)
    built = object.__new__(model)
    object.__setattr__(built, "__dict__", values)
    object.__setattr__(built, "__pydantic_fields_set__", stated)
    object.__setattr__(built, "__pydantic_extra__", None)
    object.__setattr__(built, "__pydantic_private__", None)
    return built


class Builder:
    """A model with unread values is still built, with stand-ins, so that the rest of the study can be checked."""

    def __init__(self, document: Draft, log: Log) -> None:
        self.places = Places()
        self._document, self._log = document, log
        self._elements: dict[str, Draft] | None = None
        self._stated: dict[tuple[str, ...], set[str]] = {}

    def build(self, draft: Draft) -> Model:
        defaults, required = _template(draft.model)
        values, unread = draft.values, set[str]()
        if not _COMPOSITE.isdisjoint(map(type, values.values())):
            values = self._resolved(draft, unread)
        # Rows that state the same keys share one set; a model's copy takes a set of its own.
        stated = self._stated.get(names := tuple(values)) or self._stated.setdefault(names, set(names))
        values = defaults | values
        if not required <= stated:
            lacking = [field for field in fields_of(draft.model).values() if field.attribute in required - stated]
            self._report_missing(draft, [field for field in lacking if field.attribute not in unread])
            unread.update(field.attribute for field in lacking)
            values |= {field.attribute: self._stand_in(field) for field in lacking}
        if draft.removes:
            self._log.error(draft.location, f"no se puede eliminar {draft.name}: no está en un estudio base.")
        built = _construct(draft.model, values, stated)
        self.places.drafts[id(built)] = draft
        if unread or draft.has_stray_keys:
            self.places.unread[id(built)] = unread
        self.places.keep.append(built)
        return built

    def _resolved(self, draft: Draft, unread: set[str]) -> dict[str, Any]:
        values = {}
        for attribute, value in draft.values.items():
            damaged_before = len(self.places.unread)
            if value is Mark.UNREAD or (isinstance(value, Items) and value.incomplete):
                unread.add(attribute)
            if draft.model is Scenario and isinstance(value, dict):
                values[attribute] = self._changes(value, draft)
            elif not isinstance(value, Mark):
                values[attribute] = self._value(value)
                if len(self.places.unread) > damaged_before and (draft.parent or isinstance(value, Draft)):
                    unread.add(attribute)
        return values

    def _value(self, value: Any) -> Any:
        if isinstance(value, Draft):
            return self.build(value)
        if isinstance(value, Items):
            if value.header:
                self._report_missing_columns(value.items, value.header)
            return tuple(map(self._value, value.items))
        if isinstance(value, dict):
            return {name: self._value(item) for name, item in value.items() if not isinstance(item, Mark)}
        return value

    def _report_missing_columns(self, rows: list[Any], header: Location) -> None:
        """A required value that no row has is one error, and not one for each row."""
        if len(rows) < _ROWS_WORTH_ONE_ERROR or not isinstance(rows[0], Draft):
            return
        for field in fields_of(rows[0].model).values():
            if field.required and not any(field.attribute in row.values for row in rows):
                message = f"a la tabla le falta la columna «{field.key}» ({_lower(field.description)})."
                self._log.error(header, message)
                for row in rows:
                    row.values[field.attribute] = Mark.UNREAD

    def _report_missing(self, draft: Draft, fields: list[Field]) -> None:
        if fields:
            keys = join_words(f"«{field.key}» ({_lower(field.description)})" for field in fields)
            self._log.error(draft.location, f"{draft.prefix}{plural(len(fields), 'falta', 'faltan')} {keys}.")

    def _stand_in(self, field: Field) -> object:
        if field.shape.notation:
            return field.shape.notation.stand_in
        if model := field.shape.model:
            values = dict.fromkeys(_template(model)[1], Mark.UNREAD)
            return self.build(Draft(model, self._document.location, values))
        return ()

    def _element(self, name: str) -> Draft | None:
        if self._elements is None:
            lists = (self._document.values.get(attribute) for attribute in ELEMENT_LISTS)
            self._elements = {d.id: d for items in lists if isinstance(items, Items) for d in items.items if d.id}
        return self._elements.get(name)

    def _changes(self, entries: dict[str, Any], scenario: Draft) -> dict[str, dict[str, object]]:
        changes: dict[str, dict[str, object]] = defaultdict(dict)
        for name, entry in entries.items():
            if not isinstance(entry, Deferred):
                continue
            element = self._element(name)
            if element is None:
                if not self._document.may_lack(*ELEMENT_LISTS):
                    hint = self._log.suggestion(name, self._elements or ())
                    message = f"{scenario.name} cambia «{quoted(name)}», que no es un elemento del estudio.{hint}"
                    self._log.error(entry.location, message)
                continue
            change = self._change(entry, element, scenario)
            merged = merge(element, change, self._log)
            # The element's own missing keys are already reported.
            merged.values = dict.fromkeys(_template(element.model)[1], Mark.UNREAD) | merged.values
            changed = self.build(merged)
            self.places.changed[scenario.id or "", name] = changed
            changes[name] = {attribute: getattr(changed, attribute) for attribute in change.values if attribute != "id"}
        return dict(changes)

    def _change(self, entry: Deferred, element: Draft, scenario: Draft) -> Draft:
        change = replace(element, location=entry.location, values={"id": element.id}, places=None)
        entry.reader.fill(change, entry.node)
        for attribute in list(change.values):
            key = key_of(element.model, attribute)
            if key in FIXED_KEYS and change.values[attribute] != element.values.get(attribute):
                self._log.error(
                    change.place(attribute),
                    f"{scenario.name} no puede cambiar «{key}» en {element.name}. Para otra conexión, declare otro "
                    "elemento y use «en_servicio» y «fuera_de_servicio».",
                )
                change.values[attribute] = element.values.get(attribute, Mark.DROPPED)
        if change.removes:
            self._log.error(entry.location, f"{scenario.name} no puede eliminar elementos. Use «fuera_de_servicio».")
            change.removes = False
        return merge(self._change(entry.base, element, scenario), change, self._log) if entry.base else change


def _lower(description: str) -> str:
    return description[:1].lower() + description[1:]
