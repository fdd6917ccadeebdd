"""Where checks put their errors and warnings. It finds each one's line, and drops those that echo an earlier error."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from reportgen.study.model import Origin
from reportgen.study.problems import Location
from reportgen.study.reading.context import Log
from reportgen.study.reading.drafts import Draft
from reportgen.study.schema.base import Model


@dataclass
class Places:
    """What the reader knows of each model that it built, by the model's identity.

    `unread` holds the attributes that had an error. `changed` is by scenario and element id.
    """

    drafts: dict[int, Draft] = field(default_factory=dict)
    unread: dict[int, set[str]] = field(default_factory=dict)
    changed: dict[tuple[str, str], Model] = field(default_factory=dict)
    keep: list[Model] = field(default_factory=list)  # so that no identity is reused

    def take_place(self, copy: Model, original: Model) -> None:
        self.keep.append(copy)
        if id(original) in self.drafts:
            self.drafts[id(copy)] = self.drafts[id(original)]
        if id(original) in self.unread:
            self.unread[id(copy)] = self.unread[id(original)]


@dataclass
class Sink:
    """An `item` is an element's id, or any model of the study: an element, a setting, a catalog entry, the criteria.

    `attribute` is the English name of the field at fault, or None. Messages start in lower case and name their subject.
    """

    origin: Origin
    places: Places = field(default_factory=Places)
    log: Log = field(default_factory=Log)
    elements: dict[str, Model] = field(default_factory=dict)
    prefix: str = ""
    said: set[tuple[str, str]] = field(default_factory=set)

    def error(self, item: Model | str, attribute: str | None, message: str) -> None:
        """Dropped if some value of the item could not be read, since it may only follow from that."""
        if not self.is_damaged(item):
            self.certain_error(item, attribute, message)

    def certain_error(self, item: Model | str, attribute: str | None, message: str) -> None:
        """An error that holds whatever the item's other values are."""
        if self._is_new(item, message):
            self.log.error(self.locate(item, attribute), self.prefix + message)

    def warn(self, item: Model | str, attribute: str | None, message: str) -> None:
        if not self.is_damaged(item) and self._is_new(item, message):
            self.log.warn(self.locate(item, attribute), self.prefix + message)

    @property
    def is_in_scenario(self) -> bool:
        return bool(self.prefix)

    def is_damaged(self, item: Model | str) -> bool:
        return id(self._model(item)) in self.places.unread

    def is_unread(self, item: Model, *attributes: str) -> bool:
        unread = self.places.unread.get(id(item))
        return unread is not None and not unread.isdisjoint(attributes)

    def may_lack(self, item: Model, *attributes: str, ids: bool = True) -> bool:
        """Whether one of the item's lists may hold more than was read, so that an id missing from it proves nothing."""
        draft = self.places.drafts.get(id(item))
        return draft is not None and draft.may_lack(*attributes, ids=ids)

    def locate(self, item: Model | str, attribute: str | None = None) -> Location:
        if draft := self.places.drafts.get(id(self._model(item))):
            return draft.place(attribute)
        return self.origin.locate(item if isinstance(item, str) else getattr(item, "id", ""))

    def within(self, scenario: str) -> "Sink":
        """A sink that names the scenario, and passes on only what was not said before."""
        return replace(self, prefix=f"en el escenario {scenario}, ", elements=dict(self.elements))

    def suggestion(self, name: str, choices: Collection[str]) -> str:
        return self.log.suggestion(name, choices)

    def _model(self, item: Model | str) -> Model | None:
        return self.elements.get(item) if isinstance(item, str) else item

    def _is_new(self, item: Model | str, message: str) -> bool:
        key = (item if isinstance(item, str) else getattr(item, "id", ""), message)
        is_new = key not in self.said or not self.is_in_scenario
        self.said.add(key)
        return is_new
