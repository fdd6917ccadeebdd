"""The elements of a compiled OpenDSS circuit as plain data, and OpenDSS's own fault currents."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reportgen.network.arrays import Complexes
from reportgen.publish.importers.draft import Reference, clean_name, evenly_sampled

PHASE_NODES = (1, 2, 3)
_WHOLE_MATRIX = 2
_ALL_CONDUCTORS = 0
_MACHINES = ("generator", "indmach012", "pvsystem", "storage")
# Only these are read: OpenDSS leaves some of the others uninitialised.
_PROPERTIES = {
    "vsource": "basekv pu z1 z2 z0 basefreq model",
    "line": "length units normamps",
    "transformer": "kvs kvas taps conns %rs xscarray leadlag %imag %noloadloss",
    "load": "kw kvar model yearly daily",
    "capacitor": "kvar kv states conn",
    "reactor": "kvar",
    "generator": "kv kva kw kvar xdp xdpp xrdp conn model vpu minkvar maxkvar",
    "indmach012": "kv kva kw purs puxs purr puxr puxm",
    "pvsystem": "kva pmpp irradiance kvar",
    "storage": "kva kw kvar",
}


@dataclass
class DssElement:
    """An element of the circuit. `kind` is its OpenDSS class, in lower case.

    `buses`, `opened`, `nodes` and a transformer's `neutrals` go by terminal; node 0 is ground. `z` is a series
    element's matrix, in ohms.
    """

    kind: str
    name: str
    enabled: bool
    buses: list[str]
    phases: int
    opened: list[bool]
    partly_open: bool
    nodes: list[list[int]] = field(default_factory=list)
    properties: dict[str, str] = field(default_factory=dict)
    neutrals: list[complex] = field(default_factory=list)
    z: Complexes = field(default_factory=lambda: np.zeros((0, 0), complex))
    has_capacitance: bool = False

    @property
    def label(self) -> str:
        return f"{self.kind}.{self.name}"

    @property
    def names(self) -> tuple[str, str]:
        """The ids that it may take in the study, the better one first."""
        return self.name, self.label

    @property
    def in_service(self) -> bool:
        return self.enabled and not any(self.opened)

    def words(self, name: str) -> list[str]:
        """The items of a property that is an array."""
        return re.findall(r"[^\s,\[\]()]+", self.properties[name].lower())

    def numbers(self, name: str) -> list[float]:
        return [float(word) for word in self.words(name)]

    def number(self, name: str) -> float:
        return self.numbers(name)[0]


def list_elements(dss: Any) -> list[DssElement]:
    """Every element, in the state in which the script left it."""
    dss.Text.Commands(["set controlmode=off", "set mode=snapshot controlmode=off", "makebuslist"])
    elements, active = [], dss.CktElement
    for label in dss.Circuit.AllElementNames():
        dss.Circuit.SetActiveElement(label)
        kind, name = label.lower().split(".", 1)
        phases = active.NumPhases()
        terminals = range(1, active.NumTerminals() + 1) if kind in _PROPERTIES else range(0)
        states = [[active.IsOpen(terminal, phase + 1) for phase in range(phases)] for terminal in terminals]
        element = DssElement(
            kind=kind,
            name=name,
            enabled=active.Enabled(),
            buses=[clean_name(bus.split(".")[0].lower()) for bus in active.BusNames()],
            phases=phases,
            opened=[all(state) for state in states],
            partly_open=any(any(state) and not all(state) for state in states),
            properties={key: dss.Properties.Value(key) for key in _PROPERTIES.get(kind, "").split()},
        )
        elements.append(element)
    return elements


def read_connections(dss: Any, elements: list[DssElement]) -> None:
    """Fills in the nodes and impedances. They exist only for what is enabled and closed, so it closes everything."""
    elements = [element for element in elements if element.kind in _PROPERTIES]
    active = dss.CktElement
    dss.Text.Command("set mode=snapshot controlmode=off")
    for element in elements:
        dss.Circuit.SetActiveElement(element.label)
        active.Enabled(True)
        if element.partly_open or any(element.opened):
            for terminal in range(1, len(element.opened) + 1):
                active.Close(terminal, _ALL_CONDUCTORS)
    dss.Solution.BuildYMatrix(_WHOLE_MATRIX, True)
    for element in elements:
        dss.Circuit.SetActiveElement(element.label)
        size, order = active.NumConductors(), list(active.NodeOrder())
        element.nodes = [order[start : start + size] for start in range(0, len(order), size)]
        if element.kind in ("line", "reactor") and len(element.nodes) == 2:
            y = _phasors(active.YPrim()).reshape(2 * size, 2 * size)
            element.z = np.asarray(np.linalg.pinv(-y[:size, size:]), complex)
            # OpenDSS adds a few nanosiemens to every line, so that none floats.
            element.has_capacitance = bool(np.abs(y[:size, :size] + y[:size, size:]).max() > 1e-7)
        elif element.kind == "transformer":
            dss.Transformers.Name(element.name)
            for winding in range(len(element.nodes)):
                dss.Transformers.Wdg(winding + 1)
                element.neutrals.append(complex(dss.Transformers.Rneut(), dss.Transformers.Xneut()))


def _phasors(values: Any) -> Complexes:
    """An array from OpenDSS, in which real and imaginary parts may alternate."""
    flat = np.asarray(values)
    return flat if np.iscomplexobj(flat) else np.asarray(flat[::2] + 1j * flat[1::2])


def fault_currents(dss: Any, elements: list[DssElement]) -> dict[str, Reference]:
    """The currents at a sample of buses, from OpenDSS's short-circuit impedances and no-load voltages.

    Loads and shunt capacitors are switched off, as ANSI has it.
    """

    def switch_shunts(kinds: tuple[str, ...], *, on: bool) -> None:
        for element in elements:
            if element.enabled and element.kind in kinds and len(set(element.buses)) == 1:
                dss.Circuit.SetActiveElement(element.label)
                dss.CktElement.Enabled(on)

    switch_shunts(("load", "capacitor", "fault", "isource", *_MACHINES), on=False)
    dss.Solution.SolveDirect()
    voltages = {}
    for bus in evenly_sampled(list(dss.Circuit.AllBusNames())):
        dss.Circuit.SetActiveBus(bus)
        voltages[bus] = dict(zip(dss.Bus.Nodes(), np.abs(_phasors(dss.Bus.Voltages())).tolist(), strict=True))
    switch_shunts(_MACHINES, on=True)
    dss.Text.Commands(["solve", "set mode=faultstudy controlmode=off"])
    dss.Solution.BuildYMatrix(_WHOLE_MATRIX, False)
    return {clean_name(bus): _reference(dss, bus, volts) for bus, volts in voltages.items()}


def _reference(dss: Any, bus: str, volts: dict[int, float]) -> Reference:
    """The currents at one bus, from its no-load voltage at each node."""
    dss.Circuit.SetActiveBus(bus)
    dss.Bus.ZscRefresh()
    nodes = list(dss.Bus.Nodes())
    phases = [position for position, node in enumerate(nodes) if volts.get(node) and node in PHASE_NODES]
    if not phases:
        return Reference(three_phase_a=None, line_to_ground_a=None)
    z = _phasors(dss.Bus.ZscMatrix()).reshape(len(nodes), len(nodes))[np.ix_(phases, phases)]
    v = np.array([volts[nodes[position]] for position in phases])
    with np.errstate(all="ignore"):
        if len(phases) < 3:
            return Reference(three_phase_a=None, line_to_ground_a=float((v / np.abs(z.diagonal())).max()))
        z1, _ = sequence_impedances(z)
        return Reference(
            three_phase_a=float(v.mean() / np.abs(z1)), line_to_ground_a=float(v.mean() / np.abs(z.diagonal().mean()))
        )


def sequence_impedances(z: Complexes) -> tuple[complex, complex]:
    """Z1 = Zs − Zm and Z0 = Zs + 2·Zm, with the mean self and mutual impedances."""
    size = len(z)
    own = complex(z.trace()) / size
    mutual = complex(z.sum() - z.trace()) / (size * (size - 1)) if size > 1 else 0j
    return own - mutual, own + 2 * mutual
