"""Where each device stands in one scenario, and what current it carries. Nothing here depends on a setting."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.state import ScenarioState
from reportgen.network.arrays import Complexes, Floats, Indices
from reportgen.network.graph import islands
from reportgen.network.topology import Terminal
from reportgen.spanish import natural_key
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device, Fuse, Sectionaliser
from reportgen.study.schema.grid import AnyTransformer, Line, Series

MAXIMUM, MINIMUM = 0, 1
NO_BUSES: Indices = np.zeros(0, np.intp)
# Currents under this are rounding.
NOISE_A = 1e-6


@dataclass(eq=False)
class Place:
    """A closed device on a live element. `id` is the relay's, where one trips it.

    `fed` has the buses that depend on it, in feeder order: none for a device on a load, or in a loop (`in_mesh`).
    `at_far_end`: its own bus is one of them. `zone` has those that no other protector is nearer to.
    """

    id: str
    device: Device
    element: Element
    terminal: Terminal
    bus: int
    fed: Indices
    in_mesh: bool
    at_far_end: bool
    parent: Place | None = field(default=None, repr=False)
    children: list[Place] = field(default_factory=list, repr=False)
    zone: Indices = field(default_factory=lambda: NO_BUSES, repr=False)

    def upstream(self) -> Iterator[Place]:
        place = self.parent
        while place:
            yield place
            place = place.parent

    @cached_property
    def spots(self) -> Indices:
        """The buses of the faults that it must clear. Unless `at_far_end`, the first is one just past the device.

        A fault just short of a device at a far end is in this zone, and has that device's bus's current.
        """
        own = [] if self.at_far_end else [self.bus]
        fringe = sorted({child.bus for child in self.children if child.at_far_end} - set(self.zone.tolist()))
        return np.concatenate([np.array(own, np.intp), self.zone, np.array(fringe, np.intp)])

    def is_close_in(self, spot: int) -> bool:
        return spot == 0 and not self.at_far_end


def protective_devices(study: Study) -> Iterator[tuple[str, Device]]:
    """Each device that operates by itself or by a relay in service, under the id that holds its settings."""
    relays = {relay.breaker: relay.id for relay in study.relays if relay.in_service}
    for breaker in study.breakers:
        if breaker.trips or breaker.id in relays:
            yield relays.get(breaker.id, breaker.id), breaker
    yield from ((recloser.id, recloser) for recloser in study.reclosers if recloser.operations)
    yield from ((fuse.id, fuse) for fuse in study.fuses)


def _magnitudes(phases: Complexes) -> Floats:
    """From [level, fault, bus, phase] to [measure, level, fault, bus]."""
    both = np.stack([np.abs(phases).max(axis=-1), np.abs(phases.sum(axis=-1))])
    both[both < NOISE_A] = 0
    return both


class Layout:
    """Currents are in amperes, by measure (highest phase, 3·I0), level (MAXIMUM, MINIMUM), fault type and fault."""

    def __init__(self, state: ScenarioState) -> None:
        self.state, self.network = state, state.network
        network, study = state.network, state.study
        self.rank: Indices = np.argsort(network.feeder_order)
        self._currents: dict[Place, tuple[Floats, Floats]] = {}
        protective = list(protective_devices(study))
        placed = (self._place(name, device) for name, device in protective)
        self.places = {place.id: place for place in sorted(filter(None, placed), key=self._from_the_source)}
        self.owner: Indices = self._link_places()
        others: list[Device] = [*study.sectionalisers, *(r for r in study.reclosers if not r.operations)]
        self.passive = [place for device in others if (place := self._place(device.id, device))]
        for place in self.passive:
            self._attach(place)

    def _place(self, name: str, device: Device) -> Place | None:
        network = self.network
        terminal = network.terminal_of(device)
        if terminal not in network.terminals[terminal.bus]:
            return None
        bus, element, fed = network.index[terminal.bus], network.elements[device.on], network.fed_through(terminal)
        if fed is None:
            ends = [network.index[end] for end in network.closed_buses(element) if end != terminal.bus]
            zone = np.array(ends or [bus], np.intp)
            return Place(name, device, element, terminal, bus, NO_BUSES, True, at_far_end=not ends, zone=zone)
        return Place(name, device, element, terminal, bus, fed, False, at_far_end=bool(len(fed) and fed[0] == bus))

    def _from_the_source(self, place: Place) -> tuple[object, ...]:
        """On one terminal a fuse is taken to be on the load side, after any sectionaliser."""
        first = (self.rank[place.fed[0]], 0) if len(place.fed) else (self.rank[place.bus], 1)
        kind = 2 if isinstance(place.device, Fuse) else 1 if isinstance(place.device, Sectionaliser) else 0
        return *first, -len(place.fed), place.at_far_end, place.terminal, kind, natural_key(place.id)

    def _link_places(self) -> Indices:
        """By bus, the position in `places` of its nearest protector towards the source, or −1."""
        places, owner = list(self.places.values()), np.full(len(self.rank), -1)
        on_shunt: dict[Terminal, Place] = {}
        for position, place in enumerate(places):
            if place.in_mesh:
                continue
            above = owner[place.fed[0] if len(place.fed) else place.bus]
            place.parent = on_shunt.get(place.terminal) or (places[above] if above >= 0 else None)
            if place.parent:
                place.parent.children.append(place)
            owner[place.fed] = position
            if not len(place.fed):
                on_shunt[place.terminal] = place
        part = self._parts_between_meshed()
        for position, place in enumerate(places):
            if len(fed := place.fed):
                place.zone = fed[(owner[fed] == position) & (part[fed] == part[fed[0]])]
        return owner

    def _parts_between_meshed(self) -> Indices:
        """A label for each node, shared by those with no protector of a loop between them."""
        tree = self.network.tree
        kept = np.ones(len(tree.start), bool)
        kept[[edge for place in self.meshed if (edge := self.network.edge_at(place.terminal)) is not None]] = False
        return islands(len(tree.parent), tree.start[kept], tree.end[kept])

    def _attach(self, place: Place) -> None:
        """A device that interrupts nothing lies inside a protector's zone."""
        if not place.in_mesh:
            path = self.path_to(int(place.fed[0]) if len(place.fed) else place.bus)
            order = self._from_the_source(place)
            place.parent = next((p for p in path if not len(place.fed) or self._from_the_source(p) < order), None)
            position = list(self.places).index(place.parent.id) if place.parent else -1
            zone = place.fed[self.owner[place.fed] == position]
            place.zone = zone if len(zone) else place.fed[: int(place.at_far_end)]

    @cached_property
    def ordered(self) -> list[Place]:
        return list(self.places.values())

    @cached_property
    def meshed(self) -> list[Place]:
        return [place for place in self.ordered if place.in_mesh]

    def path_to(self, bus: int) -> list[Place]:
        """The radial protectors that a fault at the bus passes through, nearest first."""
        if self.owner[bus] < 0:
            return []
        nearest = self.ordered[self.owner[bus]]
        return [nearest, *nearest.upstream()]

    @cached_property
    def level(self) -> Indices:
        """A label for each bus, shared by the buses with no transformer between them."""
        links = [link for link in self.network.links if isinstance(link.element, Series)]
        ends = np.array([(link.start, link.end) for link in links], np.intp).reshape(-1, 2)
        return islands(len(self.rank), ends[:, 0], ends[:, 1])

    def _through(self, terminal: Terminal, buses: Indices) -> Complexes:
        return np.stack([self.state.maximum.through(terminal, buses), self.state.minimum.through(terminal, buses)])

    def measure(self, place: Place, buses: Indices) -> Floats:
        """For faults at any buses."""
        return _magnitudes(self._through(place.terminal, buses))

    def _solved(self, place: Place) -> tuple[Floats, Floats]:
        """For a fault just past the device and then at each bus of `fed`; and for one just behind it.

        With the fault on the element's side of the device, the device carries the fault's own current too.
        """
        if place not in self._currents:
            buses = np.concatenate([[place.bus], place.zone if place.in_mesh else place.fed])
            phases = self._through(place.terminal, buses)
            on_bus = phases[:, :, :1]
            levels = self.state.maximum, self.state.minimum
            on_element = on_bus + np.stack([level.phase_currents[:, place.bus, None] for level in levels])
            if isinstance(place.element, Line) and (count := len(place.element.phases)) < 3:
                on_element[:, : Fault.LINE_TO_LINE if count == 2 else Fault.LINE_TO_GROUND] = np.nan
            past, behind = (on_bus, on_element) if place.at_far_end else (on_element, on_bus)
            every = _magnitudes(np.concatenate([past, phases[:, :, 1:], behind], axis=2))
            self._currents[place] = every[..., :-1], every[..., -1]
        return self._currents[place]

    def forward(self, place: Place) -> Floats:
        """For faults at the buses of `fed`."""
        return self._solved(place)[0][..., 1 : 1 + len(place.fed)]

    def close_in(self, place: Place) -> Floats:
        return self._solved(place)[0][..., 0]

    def behind(self, place: Place) -> Floats:
        """What it feeds back to a fault on its source side: the most that it does for any fault."""
        return self._solved(place)[1]

    def at(self, place: Place, buses: Indices) -> Floats:
        """As `measure`, with no new calculation where the device feeds all those buses."""
        if len(place.fed):
            columns = self.rank[buses] - self.rank[place.fed[0]]
            if ((columns >= 0) & (columns < len(place.fed))).all():
                return self.forward(place)[..., columns]
        return self.measure(place, buses)

    def in_zone(self, owner: Place, viewer: Place | None = None) -> Floats:
        """What the viewer, or else the owner, carries for the faults at the owner's `spots`."""
        viewer = viewer or owner
        if owner.at_far_end or viewer.terminal != owner.terminal:
            return self.at(viewer, owner.spots)
        first = self.close_in(viewer)[..., None]
        return np.concatenate([first, self.at(viewer, owner.spots[1:])], axis=-1) if len(owner.spots) > 1 else first

    def totals(self, buses: Indices) -> Floats:
        """The faults' own currents."""
        return _magnitudes(np.stack([lv.phase_currents[:, buses] for lv in (self.state.maximum, self.state.minimum)]))

    @cached_property
    def _elements_by_zone(self) -> dict[Place, list[tuple[Element, int]]]:
        network, found = self.network, dict[Place, list[tuple[Element, int]]]()
        heads = {place.terminal: place for place in self.ordered if not place.at_far_end}
        entered: list[AnyTransformer | Line] = [*network.transformers, *(e for e in network.lines if e.cable)]
        for element in entered:
            bus = min((network.index[end] for end in network.closed_buses(element)), key=self.rank.__getitem__)
            place = heads.get(Terminal(element.id, network.bus_ids[bus])) or next(iter(self.path_to(bus)), None)
            if place and (place.in_mesh or self._is_radial(Terminal(element.id, network.bus_ids[bus]))):
                found.setdefault(place, []).append((element, bus))
        return found

    def _is_radial(self, terminal: Terminal) -> bool:
        edge = self.network.edge_at(terminal)
        return edge is None or bool(self.network.tree.is_bridge[edge]) or not self.meshed

    def protected(self, place: Place) -> list[tuple[Element, int]]:
        """The transformers and cables that it is the nearest protector of, each with the bus that feeds it."""
        return self._elements_by_zone.get(place, [])
