"""From drafts to models: defaults filled in, missing keys reported, and a scenario's changes resolved."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from reportgen.spanish import join_words, plural
from reportgen.study.checks.sink import Places
from reportgen.study.fields import Field, fields_of, key_of
from reportgen.study.kinds import ELEMENT_LISTS, KINDS
from reportgen.study.problems import Location
from reportgen.study.reading.context import Log, quoted
from reportgen.study.reading.drafts import Draft, DraftList, Placeholder
from reportgen.study.reading.keys import terminal_keys
from reportgen.study.reading.mappings import DeferredChanges
from reportgen.study.reading.merging import merge
from reportgen.study.schema.base import Model
from reportgen.study.schema.document import Scenario

# What says which element this is and where it is connected. A scenario cannot change it.
FIXED_KEYS = frozenset(("id", "en", "lado", "interruptor")).union(*(terminal_keys(kind.model) for kind in KINDS))
# The types of the values in a draft that a model cannot take as they are.
_UNFINISHED = frozenset((Draft, DraftList, Placeholder, dict))
_ROWS_WORTH_ONE_ERROR = 4


class _Attributes(NamedTuple):
    """Every attribute of a model with its default, in the schema's order; and those that are required."""

    defaults: dict[str, Any]
    required: frozenset[str]


@cache
def _attributes(model: type[Model]) -> _Attributes:
    fields = fields_of(model)
    defaults = {attribute: fields[attribute].default for attribute in model.model_fields if attribute in fields}
    return _Attributes(defaults, frozenset(attribute for attribute, field in fields.items() if field.required))


def _required_as_unread(model: type[Model]) -> dict[str, Any]:
    """Values with which a draft reports no missing key."""
    return dict.fromkeys(_attributes(model).required, Placeholder.UNREAD)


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


class ModelBuilder:
    """Builds the models of a document's drafts, and records in `places` where each came from.

    A model with unread values is still built, with stand-ins, so that the rest of the study can be checked.
    """

    def __init__(self, document: Draft, log: Log) -> None:
        self.places = Places()
        self._document, self._log = document, log
        self._elements: dict[str, Draft] | None = None
        self._stated: dict[tuple[str, ...], set[str]] = {}

    def build(self, draft: Draft) -> Model:
        defaults, required = _attributes(draft.model)
        values, unread = draft.values, set[str]()
        if not _UNFINISHED.isdisjoint(map(type, values.values())):
            values = self._resolved(draft, unread)
        # Rows that state the same keys share one set; a model's copy takes a set of its own.
        names = tuple(values)
        stated = self._stated.get(names) or self._stated.setdefault(names, set(names))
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
        """The draft's values with what is nested in them built. It adds to `unread` the attributes with an error."""
        values = {}
        for attribute, value in draft.values.items():
            damaged_before = len(self.places.unread)
            if value is Placeholder.UNREAD or (isinstance(value, DraftList) and value.incomplete):
                unread.add(attribute)
            if draft.model is Scenario and isinstance(value, dict):
                values[attribute] = self._changes(value, draft)
            elif not isinstance(value, Placeholder):
                values[attribute] = self._value(value)
                if len(self.places.unread) > damaged_before and (draft.parent or isinstance(value, Draft)):
                    unread.add(attribute)
        return values

    def _value(self, value: Any) -> Any:
        if isinstance(value, Draft):
            return self.build(value)
        if isinstance(value, DraftList):
            if value.header:
                self._report_missing_columns(value.items, value.header)
            return tuple(map(self._value, value.items))
        if isinstance(value, dict):
            return {name: self._value(item) for name, item in value.items() if not isinstance(item, Placeholder)}
        return value

    def _report_missing_columns(self, rows: list[Any], header: Location) -> None:
        """A required value that no row has is one error, and not one for each row."""
        if len(rows) < _ROWS_WORTH_ONE_ERROR or not isinstance(rows[0], Draft):
            return
        for field in fields_of(rows[0].model).values():
            if field.required and not any(field.attribute in row.values for row in rows):
                self._log.error(header, f"a la tabla le falta la columna {_described(field)}.")
                for row in rows:
                    row.values[field.attribute] = Placeholder.UNREAD

    def _report_missing(self, draft: Draft, fields: list[Field]) -> None:
        if fields:
            keys = join_words(map(_described, fields))
            self._log.error(draft.location, f"{draft.prefix}{plural(len(fields), 'falta', 'faltan')} {keys}.")

    def _stand_in(self, field: Field) -> object:
        if field.shape.notation:
            return field.shape.notation.stand_in
        if model := field.shape.model:
            values = _required_as_unread(model)
            return self.build(Draft(model, self._document.location, values))
        return ()

    def _element(self, name: str) -> Draft | None:
        if self._elements is None:
            lists = (self._document.values.get(attribute) for attribute in ELEMENT_LISTS)
            drafts = (draft for items in lists if isinstance(items, DraftList) for draft in items.items)
            self._elements = {draft.id: draft for draft in drafts if draft.id}
        return self._elements.get(name)

    def _changes(self, entries: dict[str, Any], scenario: Draft) -> dict[str, dict[str, object]]:
        """A scenario's «cambios»: the new values of each element that it changes, by attribute."""
        changes: dict[str, dict[str, object]] = {}
        for name, entry in entries.items():
            if not isinstance(entry, DeferredChanges):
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
            merged.values = _required_as_unread(element.model) | merged.values
            changed = self.build(merged)
            self.places.changed[scenario.id or "", name] = changed
            changes[name] = {attribute: getattr(changed, attribute) for attribute in change.values if attribute != "id"}
        return changes

    def _change(self, entry: DeferredChanges, element: Draft, scenario: Draft) -> Draft:
        """What the scenario says of one element, over what the same scenario said in the base study."""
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
                change.values[attribute] = element.values.get(attribute, Placeholder.DROPPED)
        if change.removes:
            self._log.error(entry.location, f"{scenario.name} no puede eliminar elementos. Use «fuera_de_servicio».")
            change.removes = False
        return merge(self._change(entry.base, element, scenario), change, self._log) if entry.base else change


def _described(field: Field) -> str:
    """A key with its meaning: «a» (barra de destino)."""
    return f"«{field.key}» ({field.description[:1].lower()}{field.description[1:]})"
