"""What is closed and what is energised in one scenario. The checks, the network and the diagram all ask here."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, TypeVar

from reportgen.study.graph import reach
from reportgen.study.kinds import Role, kind_of
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device

ElementT = TypeVar("ElementT", bound=Element)


class Terminal(NamedTuple):
    """Where an element meets a bus. Its current counts from the bus into the element."""

    element: str
    bus: str


class Connectivity:
    """The study need not be valid: a device on an element that is not there opens nothing.

    An open device opens its whole element, but only its own terminal of a transformer, which still works between its
    other windings and still grounds them.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self.elements: dict[str, Element] = {}
        for element in study.elements():
            self.elements.setdefault(element.id, element)
        opened = (device for device in study.devices() if not device.in_service and self.has_host(device))
        self.open_terminals = frozenset(map(self.terminal_of, opened))
        self._opened = {terminal.element for terminal in self.open_terminals}

    def has_host(self, device: Device) -> bool:
        host = self.elements.get(device.on)
        return host is not None and bool(host.buses)

    def terminal_of(self, device: Device) -> Terminal:
        """The terminal that the device is in series with: the first of its element, unless it states its side."""
        buses = self.elements[device.on].buses
        return Terminal(device.on, device.side if device.side and device.side in buses else buses[0])

    def closed_buses(self, element: Element) -> tuple[str, ...]:
        """The buses to which the element is connected, each once; none if it is out of service."""
        if not element.in_service:
            return ()
        if kind_of(element).role is not Role.TRANSFORMER:
            return () if element.id in self._opened else element.buses
        # Two secondaries on one bus are one terminal.
        return tuple(bus for bus in dict.fromkeys(element.buses) if (element.id, bus) not in self.open_terminals)

    def closed(self, elements: Iterable[ElementT]) -> list[ElementT]:
        """Those of the elements that are connected to some bus."""
        return [element for element in elements if self.closed_buses(element)]

    @cached_property
    def feeds(self) -> list[Element]:
        """The connected elements that energise their bus by themselves, supplies first."""
        return self.closed(element for element in self._study.with_role(Role.SUPPLY, Role.SHUNT) if element.energises)

    @cached_property
    def energised(self) -> frozenset[str]:
        """The buses that some feed reaches."""
        neighbours: dict[str, list[str]] = defaultdict(list)
        for branch in self._study.with_role(Role.SERIES, Role.TRANSFORMER):
            buses = self.closed_buses(branch)
            for bus in buses:
                neighbours[bus] += buses
        return frozenset(reach((feed.buses[0] for feed in self.feeds), neighbours.__getitem__))

    def is_energised(self, element: Element) -> bool:
        return not self.energised.isdisjoint(self.closed_buses(element))
