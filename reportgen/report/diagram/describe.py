"""From a study to the graph that is drawn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.results.level import FaultLevel
from reportgen.report.diagram.graph import Branch, End, Graph, Node, Part, Winding
from reportgen.report.diagram.shapes import LIVE, OFF, Ink
from reportgen.report.diagram.text import BLACK, BLUE, GREY, NOTE, Label, Row, rows
from reportgen.report.elements import labels
from reportgen.report.elements.registry import view_of
from reportgen.report.elements.view import WindingView
from reportgen.spanish import natural_key
from reportgen.study.connectivity import Connectivity, Terminal
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device, Relay

Mark = Literal["added", "removed", "changed"]

MARKS: dict[Mark, tuple[str, Ink]] = {
    "added": ("+ se agrega", Ink("#14703a", heavy=True)),
    "removed": ("− se retira", Ink("#b3261e", dashed=True, heavy=True)),
    "changed": ("Δ cambia", Ink("#a85400", heavy=True)),
}


class Currents(NamedTuple):
    """The fault currents written at each bus, and the legend's key to them."""

    by_bus: Mapping[str, str]
    key: str


def fault_currents(faults: FaultLevel | None) -> Currents:
    """The currents, in amperes on a feeder and kiloamperes in a plant; the ground fault only where there is one."""
    if faults is None:
        return Currents({}, "")
    numbers = faults.network.study.numbers
    amperes = faults.current_a[[Fault.THREE_PHASE, Fault.LINE_TO_GROUND]]
    known = np.isfinite(amperes)
    if not known.any():
        return Currents({}, "")
    key = "corriente máxima de falla trifásica / monofásica"
    if not (faults.current_a[Fault.LINE_TO_GROUND] > 0).any():
        amperes, key = amperes[:1], "corriente máxima de falla trifásica"
    in_kiloamperes = np.median(np.fmax.reduce(amperes)[known.any(axis=0)]) >= 10e3

    def write(values: list[float]) -> str:
        figures = [numbers.fixed(value / 1e3, 2) if in_kiloamperes else numbers.fixed(value) for value in values]
        figures[-1 if math.isfinite(values[-1]) else 0] += " kA" if in_kiloamperes else " A"
        return " / ".join(figures)

    by_bus = zip(faults.network.bus_ids, amperes.T.tolist(), strict=True)
    return Currents({bus: write(values) for bus, values in by_bus if any(map(math.isfinite, values))}, key)


@dataclass
class GraphBuilder:
    """Makes the graph. It asks nothing of the study but a voltage for each bus, so two revisions' union will do."""

    study: Study
    currents: Mapping[str, str]
    device_labels: Mapping[str, str]
    element_marks: Mapping[str, Mark]
    bus_marks: Mapping[str, Mark]

    def __post_init__(self) -> None:
        self.numbers = self.study.numbers
        self._voltages: dict[float, str] = {}
        self.elements = sorted((e for e in self.study.elements() if e.buses), key=lambda e: natural_key(e.id))
        self.connectivity = Connectivity(self.study)
        self.devices: dict[Terminal, list[Device]] = {}
        for device in filter(self.connectivity.has_host, self.study.devices()):
            self.devices.setdefault(self.connectivity.terminal_of(device), []).append(device)
        self.relays: dict[str, list[Relay]] = {}
        for relay in self.study.relays:
            self.relays.setdefault(relay.breaker, []).append(relay)
        self.live = self.connectivity.energised

    def graph(self) -> Graph:
        names = {bus.id: bus.name for bus in self.study.buses if bus.name}
        bars = {source.bus for source in self.study.sources} | set(names)
        for transformer in self.study.every_transformer():
            bars.update(transformer.buses[1:])
        nodes = {bus: self._node(bus, names.get(bus, ""), bus in bars) for bus in self.study.nominal_v}
        return Graph(nodes, [self._branch(element) for element in self.elements])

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
        return Node(
            id=bus,
            voltage_v=volts,
            title=title,
            notes=notes + _mark_row(mark),
            currents=currents,
            ink=_ink(live, mark),
            is_bar=is_bar,
            voltage=voltage,
        )

    def _branch(self, element: Element) -> Branch:
        view, live = view_of(element), self.connectivity.is_energised(element)
        ends: list[End] = []
        for bus, winding in zip(element.buses, view.windings(element), strict=True):
            if any(end.bus == bus for end in ends):
                continue  # Two secondaries on one bus are one terminal: a second wire would seem to bypass its devices.
            devices = self.devices.get(Terminal(element.id, bus), ())
            parts = tuple(self._part(device, device.in_service and bus in self.live) for device in devices)
            ends.append(End(bus, parts, winding and self._winding(winding, live)))
        is_whole = len(self.connectivity.closed_buses(element)) == len(ends)
        return Branch(
            kind=view.placement,
            body=self._part(element, live),
            ends=tuple(ends),
            closed=is_whole and self.element_marks.get(element.id) != "removed",
            phases=view.phase_count(element),
        )

    def _winding(self, winding: WindingView, live: bool) -> Winding:
        if winding.neutral is None:
            return Winding(winding.symbol)
        if not winding.neutral:
            return Winding(winding.symbol, "earth")
        stated = labels.neutral(winding.neutral, self.numbers)
        return Winding(winding.symbol, "impedance", (Row(stated, NOTE if live else GREY),))

    def _part(self, element: Element, live: bool) -> Part:
        view, mark, colour = view_of(element), self.element_marks.get(element.id), NOTE if live else GREY
        if caption := view.caption(element, self.numbers):
            lines = rows(caption, colour)
        else:
            lines = rows(element.id, BLACK if live else GREY, bold=True)
        stated = self.device_labels.get(element.id)
        for detail in view.details(element, self.numbers) if stated is None else [stated]:
            lines += rows(detail, colour, most=3)
        if isinstance(element, Device) and not element.in_service:
            lines += (Row("abierto", GREY),)
        relays = tuple(self._part(relay, live and relay.in_service) for relay in self.relays.get(element.id, ()))
        return Part(element.id, view.symbol(element), lines + _mark_row(mark), _ink(live, mark), relays)


def _ink(live: bool, mark: Mark | None) -> Ink:
    if mark is None:
        return LIVE if live else OFF
    ink = MARKS[mark][1]
    return ink if live else ink._replace(dashed=True)


def _mark_row(mark: Mark | None) -> Label:
    return (Row(MARKS[mark][0], MARKS[mark][1].colour, bold=True),) if mark else ()
