"""Drafts: what a file says about each model, before it is merged over its base and completed with defaults."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

from reportgen.study.fields import noun_of, of
from reportgen.study.problems import Location
from reportgen.study.schema.base import Model


class Placeholder(Enum):
    """What a draft holds in place of a value."""

    UNREAD = auto()  # its error is already reported
    DROPPED = auto()  # null: the base's value goes, and the default applies


@dataclass(slots=True)
class Draft:
    """What the files say of one model. `values` are by attribute, and stand at `location` unless `places` has them.

    A nested draft stands under `key` in its `parent`. A stray key is an unknown one that resembles no other; a stray
    list is such a key that seems to hold elements. A draft that `removes` takes its element out of the base study.
    """

    model: type[Model]
    location: Location
    values: dict[str, Any]
    places: dict[str, Location] | None = None
    parent: "Draft | None" = None
    key: str = ""
    has_stray_keys: bool = False
    has_stray_list: bool = False
    removes: bool = False

    def place(self, attribute: str | None) -> Location:
        return self.places.get(attribute or "", self.location) if self.places else self.location

    def put(self, attribute: str, value: object, location: Location) -> None:
        self.values[attribute] = value
        if location != self.location:
            self.places = self.places or {}
            self.places[attribute] = location

    def may_lack(self, *attributes: str, ids: bool = True) -> bool:
        """Whether one of these lists may hold more than was read, so that an id missing from it proves nothing."""
        for value in map(self.values.get, attributes):
            if value is Placeholder.UNREAD:
                return True
            if isinstance(value, DraftList) and (value.incomplete or (ids and value.lacks_ids)):
                return True
        return self.has_stray_list

    @property
    def id(self) -> str | None:
        value = self.values.get("id")
        return value if isinstance(value, str) else None

    @property
    def name(self) -> str:
        """How a message names it: «el tramo L38», «“51F” del relevador R1»."""
        if self.parent is None:
            return "el estudio"
        if noun := noun_of(self.model):
            return f"{noun} {self.id}" if self.id else str(noun)
        return f"«{self.key}» {of(self.parent.name)}" if self.parent.parent else f"«{self.key}»"

    @property
    def prefix(self) -> str:
        """What a message about one of its values starts with."""
        return f"en {self.name}, " if self.parent else ""


@dataclass
class DraftList:
    """The draft of a list. It is `incomplete` if some of it could not be read; if it `replaces`, it does not merge."""

    items: list[Any] = field(default_factory=list)
    incomplete: bool = False
    replaces: bool = False
    header: Location | None = None  # of the table that it came from

    @cached_property
    def lacks_ids(self) -> bool:
        return not all(item.id for item in self.items if isinstance(item, Draft))
