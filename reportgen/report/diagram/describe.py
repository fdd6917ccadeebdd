"""From a study to the graph that is drawn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.results.fault import Fault
from reportgen.report.diagram import wording
from reportgen.report.diagram.graph import Branch, End, Graph, Node, Part, Winding
from reportgen.report.diagram.shapes import LIVE, OFF, Ink
from reportgen.report.diagram.text import BLACK, BLUE, GREY, NOTE, Label, Row, rows
from reportgen.spanish import natural_key
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device, Relay
from reportgen.study.schema.grid import Line, Reactor, Source, ThreeWindingTransformer, Transformer
from reportgen.study.schema.machines import Generator, Machine, Motor

Mark = Literal["added", "removed", "changed"]

MARKS: dict[Mark, tuple[str, Ink]] = {
    "added": ("+ se agrega", Ink("#14703a", heavy=True)),
    "removed": ("− se retira", Ink("#b3261e", dashed=True, heavy=True)),
    "changed": ("Δ cambia", Ink("#a85400", heavy=True)),
}
_KINDS: dict[type, Literal["line", "reactor", "transformer", "supply", "generator", "motor"]] = {
    Line: "line", Reactor: "reactor", Transformer: "transformer", ThreeWindingTransformer: "transformer",
    Source: "supply", Generator: "generator", Motor: "motor",
}  # fmt: skip


class Currents(NamedTuple):
    """The fault currents written at each bus, and the legend's key to them."""

    by_bus: Mapping[str, str]
    key: str


def fault_currents(faults: FaultLevel | None) -> Currents:
    """In amperes on a feeder and in kiloamperes in a plant; the ground fault only where the study has it."""
    if faults is None:
        return Currents({}, "")
    numbers = faults.network.study.numbers
    amperes = faults.current_a[[Fault.THREE_PHASE, Fault.LINE_TO_GROUND]]
    known = np.isfinite(amperes)
    if not known.any():
        return Currents({}, "")
    key = "corriente máxima de falla trifásica / monofásica"
    if not (amperes[1] > 0).any():
        amperes, key = amperes[:1], "corriente máxima de falla trifásica"
    in_kiloamperes = np.median(np.fmax.reduce(amperes)[known.any(axis=0)]) >= 10e3

    def write(values: list[float]) -> str:
        figures = [numbers.fixed(value / 1e3, 2) if in_kiloamperes else numbers.fixed(value) for value in values]
        figures[-1 if math.isfinite(values[-1]) else 0] += " kA" if in_kiloamperes else " A"
        return " / ".join(figures)

    by_bus = zip(faults.network.bus_ids, amperes.T.tolist(), strict=True)
    return Currents({bus: write(values) for bus, values in by_bus if any(map(math.isfinite, values))}, key)


@dataclass
class Describer:
    """It asks nothing of the study but a voltage for each bus, so the union of two revisions will do."""

    study: Study
    currents: Mapping[str, str]
    device_labels: Mapping[str, str]
    element_marks: Mapping[str, Mark]
    bus_marks: Mapping[str, Mark]

    def __post_init__(self) -> None:
        self.numbers = self.study.numbers
        self._voltages: dict[float, str] = {}
        self.elements = sorted((e for e in self.study.elements() if e.buses), key=lambda e: natural_key(e.id))
        buses_of = {element.id: element.buses for element in self.elements}
        self.devices: dict[tuple[str, str], list[Device]] = {}
        for device in self.study.devices():
            if buses := buses_of.get(device.on):
                side = device.side if device.side and device.side in buses else buses[0]
                self.devices.setdefault((device.on, side), []).append(device)
        self.relays: dict[str, list[Relay]] = {}
        for relay in self.study.relays:
            self.relays.setdefault(relay.breaker, []).append(relay)
        self.closed_buses = {element.id: self._closed_buses(element) for element in self.elements}
        self.live = self._live_buses()

    def graph(self) -> Graph:
        names = {bus.id: bus.name for bus in self.study.buses if bus.name}
        bars = {source.bus for source in self.study.sources} | set(names)
        for transformer in (*self.study.transformers, *self.study.three_winding_transformers):
            bars.update(transformer.buses[1:])
        nodes = {bus: self._node(bus, names.get(bus, ""), bus in bars) for bus in self.study.nominal_v}
        return Graph(nodes, [self._branch(element) for element in self.elements])

    def _closed_buses(self, element: Element) -> list[str]:
        """An open device opens its whole element, but only its own terminal of a transformer."""
        buses = element.buses
        closed = [b for b in buses if all(d.in_service for d in self.devices.get((element.id, b), ()))]
        whole = len(closed) == len(buses) or _KINDS.get(type(element)) == "transformer"
        return closed if element.in_service and whole else []

    def _live_buses(self) -> set[str]:
        neighbours: dict[str, list[str]] = {}
        for buses in self.closed_buses.values():
            for bus in buses:
                neighbours.setdefault(bus, []).extend(buses)
        feeds = (*self.study.sources, *(g for g in self.study.generators if g.kind == "sincrono"))
        live = {bus for element in feeds for bus in self.closed_buses[element.id]}
        pending = list(live)
        while pending:
            found = set(neighbours[pending.pop()]) - live
            live |= found
            pending += found
        return live

    def _node(self, bus: str, name: str, is_bar: bool) -> Node:
        live, mark = bus in self.live, self.bus_marks.get(bus)
        notes = rows(name, NOTE if live else GREY, most=3) if name else ()
        notes += () if live or mark else (Row("sin tensión", GREY),)
        currents = (Row(self.currents[bus], BLUE),) if bus in self.currents else ()
        title = rows(bus, BLACK if live else GREY, bold=True)
        volts = self.study.nominal_v[bus]
        if volts not in self._voltages:
            self._voltages[volts] = self.numbers.scaled(volts, "V")
        voltage = (Row(self._voltages[volts], NOTE if live else GREY),)
        return Node(bus, volts, title, notes + _mark_row(mark), currents, _ink(live, mark), is_bar, voltage)

    def _branch(self, element: Element) -> Branch:
        closed = self.closed_buses[element.id]
        live = not self.live.isdisjoint(closed)
        ends = []
        for bus, winding in zip(element.buses, self._windings(element, live), strict=True):
            devices = self.devices.get((element.id, bus), ())
            ends.append(End(bus, tuple(self._part(d, d.in_service and bus in self.live) for d in devices), winding))
        whole = len(closed) == len(ends) and self.element_marks.get(element.id) != "removed"
        phases = len(element.phases) if isinstance(element, Line) else 3
        return Branch(_KINDS.get(type(element), "shunt"), self._part(element, live), tuple(ends), whole, phases)

    def _windings(self, element: Element, live: bool) -> list[Winding | None]:
        if isinstance(element, Transformer | ThreeWindingTransformer):
            return [
                self._winding(winding.kind, (neutral or 0j) if winding.grounded else None, live)
                for winding, neutral in zip(element.connection.windings, element.neutrals, strict=True)
            ]
        if isinstance(element, Machine):
            return [self._winding("", element.neutral, live)]
        return [None] * len(element.buses)

    def _winding(self, symbol: str, neutral: complex | str | None, live: bool) -> Winding:
        if not isinstance(neutral, complex):
            return Winding(symbol)
        if not neutral:
            return Winding(symbol, "earth")
        ohms = wording.neutral_impedance(neutral, self.numbers)
        return Winding(symbol, "impedance", (Row(ohms, NOTE if live else GREY),))

    def _part(self, element: Element, live: bool) -> Part:
        mark, colour = self.element_marks.get(element.id), NOTE if live else GREY
        if isinstance(element, Line):
            lines = rows(" · ".join(filter(None, (element.id, wording.length_of(element, self.numbers)))), colour)
        else:
            lines = rows(element.id, BLACK if live else GREY, bold=True)
        stated = self.device_labels.get(element.id)
        for detail in wording.details_of(element, self.numbers) if stated is None else [stated]:
            lines += rows(detail, colour, most=3)
        if isinstance(element, Device) and not element.in_service:
            lines += (Row("abierto", GREY),)
        relays = tuple(self._part(relay, live and relay.in_service) for relay in self.relays.get(element.id, ()))
        return Part(element.id, wording.symbol_of(element), lines + _mark_row(mark), _ink(live, mark), relays)


def _ink(live: bool, mark: Mark | None) -> Ink:
    if mark is None:
        return LIVE if live else OFF
    ink = MARKS[mark][1]
    return ink if live else ink._replace(dashed=True)


def _mark_row(mark: Mark | None) -> Label:
    return (Row(MARKS[mark][0], MARKS[mark][1].colour, bold=True),) if mark else ()
