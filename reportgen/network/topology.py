"""A study in one scenario, as a graph: what is energised, what feeds what, and with which phases."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from reportgen.network.arrays import Floats, Indices, Mask
from reportgen.network.elements.line import LineConstants
from reportgen.network.graph import RootedGraph, islands
from reportgen.spanish import natural_key
from reportgen.study.connectivity import Connectivity, Terminal
from reportgen.study.kinds import KIND_OF_MODEL, Role, kinds_with
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device
from reportgen.study.schema.grid import AnyTransformer, Line, Reactor, Source
from reportgen.study.schema.loads import Capacitor, Inverter, Load
from reportgen.study.schema.machines import Generator, Motor

ElementT = TypeVar("ElementT", bound=Element)
_TRANSFORMERS = tuple(kind.model for kind in kinds_with(Role.TRANSFORMER))
# A bus lists what meets at it from the supply to the loads: reactors, the later of the series kinds, before lines.
_AT_A_BUS = (
    *((kind.model,) for kind in kinds_with(Role.SUPPLY)),
    _TRANSFORMERS,
    *((kind.model,) for kind in reversed(kinds_with(Role.SERIES))),
    *((kind.model,) for kind in kinds_with(Role.SHUNT)),
)


def _natural_order(element: Element) -> tuple[list[str | int], str]:
    return natural_key(element.id)


class Link(NamedTuple):
    """An edge of `Network.tree`. `lag` is the end's phase lag behind the start, in steps of 30°."""

    element: Element
    start: int
    end: int
    lag: int = 0


class Network:
    """Arrays have a row for each bus of `bus_ids`. The element lists hold what is in service and energised.

    `tree` spans the buses, then a star point for each three-winding transformer, then a root. The root feeds
    the supplies and, in an island that has none, the elements that energise it.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self.bus_ids = tuple(study.nominal_v)
        self.index = {bus: position for position, bus in enumerate(self.bus_ids)}
        self.nominal_v: Floats = np.array(list(study.nominal_v.values()), float)
        self.connectivity = connectivity = Connectivity(study)
        self.elements = connectivity.elements
        self.line_constants = LineConstants(study)
        self.energised: Mask = np.array([bus in connectivity.energised for bus in self.bus_ids], bool)

        self._sorted: dict[tuple[type[Element], ...], list[Element]] = {}
        root = len(self.bus_ids) + len(study.three_winding_transformers)
        self.links = [*self._series_links(), *self._transformer_links()]
        self.island: Indices = islands(root + 1, *self._ends())
        self.links += self._root_links(root)
        self.tree = RootedGraph(root + 1, *self._ends(), root)

        self._live: dict[tuple[type[Element], ...], list[Any]] = {}
        self.sources, self.lines, self.reactors = self.live(Source), self.live(Line), self.live(Reactor)
        self.transformers = cast(list[AnyTransformer], self.live(*_TRANSFORMERS))
        self.generators, self.motors, self.inverters = self.live(Generator), self.live(Motor), self.live(Inverter)
        self.loads, self.capacitors = self.live(Load), self.live(Capacitor)

    def live(self, *models: type[ElementT]) -> list[ElementT]:
        """The elements of these kinds that are in service and energised, in natural order."""
        if models not in self._live:
            self._live[models] = list(filter(self.connectivity.is_energised, self._closed(*models)))
        return self._live[models]

    def _closed(self, *models: type[Element]) -> list[Element]:
        if models not in self._sorted:
            elements = (element for model in models for element in KIND_OF_MODEL[model].elements(self.study))
            self._sorted[models] = sorted(self.connectivity.closed(elements), key=_natural_order)
        return self._sorted[models]

    def _ends(self) -> tuple[Indices, Indices]:
        starts, ends = [link.start for link in self.links], [link.end for link in self.links]
        return np.array(starts, np.intp), np.array(ends, np.intp)

    def _series_links(self) -> Iterator[Link]:
        for kind in kinds_with(Role.SERIES):
            for element in self._closed(kind.model):
                start, end = element.buses
                yield Link(element, self.index[start], self.index[end])

    def _transformer_links(self) -> Iterator[Link]:
        star = len(self.bus_ids)
        for transformer in cast(list[AnyTransformer], self._closed(*_TRANSFORMERS)):
            closed = self.closed_buses(transformer)
            lags = {bus: w.clock for bus, w in zip(transformer.buses, transformer.connection.windings, strict=True)}
            if len(transformer.buses) == 3:
                yield from (Link(transformer, star, self.index[bus], lags[bus]) for bus in closed)
                star += 1
            elif len(closed) == 2:
                yield Link(transformer, self.index[closed[0]], self.index[closed[1]], lags[closed[1]])

    def _root_links(self, root: int) -> list[Link]:
        links = [Link(source, root, self.index[source.buses[0]]) for source in self._closed(Source)]
        supplied = {self.island[link.end] for link in links}
        for feed in sorted(self.connectivity.feeds, key=_natural_order):
            if self.island[bus := self.index[feed.buses[0]]] not in supplied:
                links.append(Link(feed, root, bus))
        return links

    def terminal_of(self, device: Device) -> Terminal:
        return self.connectivity.terminal_of(device)

    def closed_buses(self, element: Element) -> tuple[str, ...]:
        return self.connectivity.closed_buses(element)

    @cached_property
    def terminals(self) -> dict[str, list[Terminal]]:
        """The closed terminals of the energised elements at each bus."""
        terminals: dict[str, list[Terminal]] = {bus: [] for bus in self.bus_ids}
        for models in _AT_A_BUS:
            for element in self.live(*models):
                for bus in self.closed_buses(element):
                    terminals[bus].append(Terminal(element.id, bus))
        return terminals

    @cached_property
    def _edges_of(self) -> dict[str, list[int]]:
        edges: dict[str, list[int]] = {}
        for edge, link in enumerate(self.links):
            edges.setdefault(link.element.id, []).append(edge)
        return edges

    def edge_at(self, terminal: Terminal) -> int | None:
        """The edge of `tree` that a terminal belongs to; None for what the tree does not pass through."""
        bus = self.index[terminal.bus]
        edges = self._edges_of.get(terminal.element, ()) if self.energised[bus] else ()
        return next((e for e in edges if bus in (self.links[e].start, self.links[e].end)), None)

    def fed_through(self, terminal: Terminal) -> Indices | None:
        """The buses that lose their supply if this terminal opens, in feeder order; None if it lies in a loop."""
        edge = self.edge_at(terminal)
        if edge is None:
            return np.zeros(0, np.intp)
        if not self.tree.is_bridge[edge]:
            return None
        nodes = self.tree.subtree(int(self.tree.deeper_end[edge]))
        return nodes[nodes < len(self.bus_ids)]

    @cached_property
    def is_radial(self) -> bool:
        """Whether every energised bus has one path to one supply."""
        return bool(self.tree.is_bridge[self.tree.reached[self.tree.start]].all())

    @cached_property
    def feeder_order(self) -> Indices:
        """The buses from the supply outwards, depth first, then those with no voltage."""
        order = self.tree.order
        return np.concatenate([order[order < len(self.bus_ids)], np.flatnonzero(~self.energised)])

    def path_to(self, bus: str) -> list[Link]:
        """The links from the supply to the bus. In a mesh it is one path of several, and not the shortest."""
        path, node = [], self.index[bus]
        while self.tree.parent[node] >= 0:
            path.append(self.links[self.tree.parent_edge[node]])
            node = int(self.tree.parent[node])
        return path[::-1]

    @cached_property
    def clock(self) -> Indices:
        """Each bus's phase lag behind its supply, in steps of 30°."""

        def step(above: int, node: int, edge: int) -> int:
            link = self.links[edge]
            return (above + link.lag if node == link.end else above - link.lag) % 12

        return np.array(self.tree.descend(0, step), np.intp)[: len(self.bus_ids)]

    @cached_property
    def distance_m(self) -> Floats:
        """Length of line from the supply along `tree`; NaN past a section of unstated length, and with no voltage."""

        def step(above: float, _: int, edge: int) -> float:
            line = self.links[edge].element
            if not isinstance(line, Line):
                return above
            return above + (math.nan if line.length_m is None else line.length_m)

        return np.where(self.energised, self.tree.descend(0.0, step)[: len(self.bus_ids)], np.nan)

    @cached_property
    def laterals(self) -> list[tuple[int, int, Line]]:
        """(bus, the bus that feeds it, line) for each one- or two-phase section, from the supply outwards."""
        edges = [e for e, k in enumerate(self.links) if isinstance(k.element, Line) and k.element.phases != "ABC"]
        buses = self.tree.deeper_end[edges]
        laterals = []
        for position in np.argsort(self.tree.entry[buses]).tolist():
            bus, line = int(buses[position]), self.links[edges[position]].element
            if self.energised[bus] and isinstance(line, Line):
                laterals.append((bus, int(self.tree.parent[bus]), line))
        return laterals

    @cached_property
    def phases(self) -> list[str]:
        """The phases present at each bus."""
        phases = ["ABC"] * len(self.bus_ids)
        for bus, _, line in self.laterals:
            phases[bus] = line.phases
        return phases

    @cached_property
    def trunk_bus(self) -> Indices:
        """The last three-phase bus on the way to each bus: itself, unless it is on a lateral."""
        trunk = list(range(len(self.bus_ids)))
        for bus, feeder, _ in self.laterals:
            trunk[bus] = trunk[feeder]
        return np.array(trunk, np.intp)

    @cached_property
    def is_three_phase(self) -> Mask:
        """Whether each bus is on no lateral."""
        return np.asarray(self.trunk_bus == np.arange(len(self.bus_ids)))
