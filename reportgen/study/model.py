"""A study once read: its document, its buses' voltages, and where everything came from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self, cast

from pydantic import InstanceOf

from reportgen.spanish import Numbers, numbers_for
from reportgen.study.kinds import KINDS, Role, kinds_with
from reportgen.study.problems import Location, Problem
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device
from reportgen.study.schema.document import Document, Scenario
from reportgen.study.schema.grid import AnyTransformer, Series


@dataclass(frozen=True)
class Origin:
    """`files` holds the bytes of every file read, by its POSIX path under `folder`; `entry` is the study's own."""

    folder: Path
    entry: str
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    locations: Mapping[str, Location] = field(default_factory=dict, repr=False)
    warnings: tuple[Problem, ...] = ()

    def locate(self, element_id: str) -> Location:
        return self.locations.get(element_id) or Location(str(self.folder / self.entry))


class Study(Document):
    """A valid study. `nominal_v` has every bus, stated in `barras` or not, in natural order."""

    nominal_v: dict[str, float]
    origin: InstanceOf[Origin]

    @property
    def numbers(self) -> Numbers:
        return numbers_for(self.header.country)

    def elements(self) -> Iterator[Element]:
        for kind in KINDS:
            yield from kind.elements(self)

    def with_role(self, *roles: Role) -> Iterator[Element]:
        for kind in kinds_with(*roles):
            yield from kind.elements(self)

    def devices(self) -> Iterator[Device]:
        return cast(Iterator[Device], self.with_role(Role.DEVICE))

    def every_series(self) -> Iterator[Series]:
        return cast(Iterator[Series], self.with_role(Role.SERIES))

    def every_transformer(self) -> Iterator[AnyTransformer]:
        return cast(Iterator[AnyTransformer], self.with_role(Role.TRANSFORMER))

    def with_changes(self, changes: Mapping[str, Mapping[str, object]]) -> Self:
        """A copy with new, already valid, attribute values for the elements of those ids."""
        if not changes:
            return self
        lists = {
            kind.attribute: tuple(
                element.model_copy(update=changes[element.id]) if element.id in changes else element
                for element in kind.elements(self)
            )
            for kind in KINDS
        }
        return self.model_copy(update=lists)

    def in_scenario(self, scenario: Scenario) -> Self:
        """The study with the scenario's switching and changes applied."""
        changes = {element: dict(values) for element, values in scenario.changes.items()}
        for elements, in_service in ((scenario.switched_in, True), (scenario.switched_out, False)):
            for element in elements:
                changes.setdefault(element, {})["in_service"] = in_service
        return self.with_changes(changes)
