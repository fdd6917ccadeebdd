"""A study in one scenario, as a graph: what is energised, what feeds what, and with which phases."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from reportgen.network.arrays import Floats, Indices, Mask
from reportgen.network.elements.line import LineConstants
from reportgen.network.graph import RootedGraph, islands
from reportgen.spanish import natural_key
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device
from reportgen.study.schema.grid import AnyTransformer, Line

ElementT = TypeVar("ElementT", bound=Element)


class Terminal(NamedTuple):
    """Where an element meets a bus. Its current counts from the bus into the element."""

    element: str
    bus: str


class Link(NamedTuple):
    """An edge of `Network.tree`. `lag` is the end's phase lag behind the start, in steps of 30°."""

    element: Element
    start: int
    end: int
    lag: int = 0


class Network:
    """Arrays have a row for each bus of `bus_ids`. The element lists hold what is in service and energised.

    `tree` spans the buses, then a star point for each three-winding transformer, then a root. The root feeds
    the supplies and, in an island that has none, the synchronous generators: nothing else energises a bus.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self.bus_ids = tuple(study.nominal_v)
        self.index = {bus: position for position, bus in enumerate(self.bus_ids)}
        self.nominal_v: Floats = np.array(list(study.nominal_v.values()), float)
        self.elements = {element.id: element for element in study.elements()}
        self.line_constants = LineConstants(study)
        self.open_terminals = frozenset(self.terminal_of(d) for d in study.devices() if not d.in_service)
        self._opened = {terminal.element for terminal in self.open_terminals}

        lines, reactors = self._closed(study.lines), self._closed(study.reactors)
        every_transformer: list[AnyTransformer] = [*study.transformers, *study.three_winding_transformers]
        transformers = sorted((t for t in every_transformer if t.in_service), key=lambda t: natural_key(t.id))
        root = len(self.bus_ids) + len(study.three_winding_transformers)
        self.links = [Link(e, self.index[e.from_bus], self.index[e.to_bus]) for e in (*lines, *reactors)]
        self.links += self._transformer_links(transformers)
        self.island: Indices = islands(root + 1, *self._ends())
        self.links += self._root_links(root)
        self.tree = RootedGraph(root + 1, *self._ends(), root)
        self.energised: Mask = self.tree.reached[: len(self.bus_ids)]

        self._live = {bus for bus, live in zip(self.bus_ids, self.energised.tolist(), strict=True) if live}
        self.lines, self.reactors = self._energised(lines), self._energised(reactors)
        self.transformers = [t for t in transformers if not self._live.isdisjoint(self.closed_buses(t))]
        self.sources = self._energised(self._closed(study.sources))
        self.generators = self._energised(self._closed(study.generators))
        self.motors = self._energised(self._closed(study.motors))
        self.inverters = self._energised(self._closed(study.inverters))
        self.loads = self._energised(self._closed(study.loads))
        self.capacitors = self._energised(self._closed(study.capacitors))

    def _closed(self, elements: Iterable[ElementT]) -> list[ElementT]:
        closed = (element for element in elements if element.in_service and element.id not in self._opened)
        return sorted(closed, key=lambda element: natural_key(element.id))

    def _energised(self, elements: list[ElementT]) -> list[ElementT]:
        return [element for element in elements if element.buses[0] in self._live]

    def _ends(self) -> tuple[Indices, Indices]:
        starts, ends = [link.start for link in self.links], [link.end for link in self.links]
        return np.array(starts, np.intp), np.array(ends, np.intp)

    def _transformer_links(self, transformers: list[AnyTransformer]) -> Iterator[Link]:
        star = len(self.bus_ids)
        for transformer in transformers:
            closed = self.closed_buses(transformer)
            lags = {bus: w.clock for bus, w in zip(transformer.buses, transformer.connection.windings, strict=True)}
            if len(transformer.buses) == 3:
                yield from (Link(transformer, star, self.index[bus], lags[bus]) for bus in closed)
                star += 1
            elif len(closed) == 2:
                yield Link(transformer, self.index[closed[0]], self.index[closed[1]], lags[closed[1]])

    def _root_links(self, root: int) -> list[Link]:
        links = [Link(source, root, self.index[source.bus]) for source in self._closed(self.study.sources)]
        supplied = {self.island[link.end] for link in links}
        for generator in self._closed(self.study.generators):
            if generator.kind == "sincrono" and self.island[self.index[generator.bus]] not in supplied:
                links.append(Link(generator, root, self.index[generator.bus]))
        return links

    def terminal_of(self, device: Device) -> Terminal:
        return Terminal(device.on, device.side or self.elements[device.on].buses[0])

    def closed_buses(self, element: Element) -> list[str]:
        """A transformer with one terminal open still works between the others, and still grounds them."""
        return [bus for bus in element.buses if (element.id, bus) not in self.open_terminals]

    @cached_property
    def terminals(self) -> dict[str, list[Terminal]]:
        """By bus, the closed terminals of every energised element."""
        found: dict[str, list[Terminal]] = {bus: [] for bus in self.bus_ids}
        branches = (*self.transformers, *self.reactors, *self.lines)
        shunts = (*self.generators, *self.motors, *self.inverters, *self.loads, *self.capacitors)
        for element in (*self.sources, *branches, *shunts):
            for bus in self.closed_buses(element):
                found[bus].append(Terminal(element.id, bus))
        return found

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
        """Every energised bus has one path to one supply."""
        return bool(self.tree.is_bridge[self.tree.reached[self.tree.start]].all())

    @cached_property
    def feeder_order(self) -> Indices:
        """Buses from the supply outwards, depth first, then those with no voltage."""
        order = self.tree.order
        return np.concatenate([order[order < len(self.bus_ids)], np.flatnonzero(~self.energised)])

    def path_to(self, bus: str) -> list[Link]:
        """From the supply to the bus. In a mesh it is one path of several, and not the shortest."""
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
        found = []
        for position in np.argsort(self.tree.entry[buses]).tolist():
            bus, line = int(buses[position]), self.links[edges[position]].element
            if self.energised[bus] and isinstance(line, Line):
                found.append((bus, int(self.tree.parent[bus]), line))
        return found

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
