"""The bus of the worked example, with every figure between its data and its currents."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.worked.matrices import three_phase_buses
from reportgen.analysis.faults.worked.paths import MvaMethod, PathSum, mva_method, path_sum
from reportgen.analysis.results import Results
from reportgen.analysis.standards.asymmetry import level_at
from reportgen.analysis.standards.iec.corrections import Corrections
from reportgen.analysis.standards.iec.networks import voltage_factor
from reportgen.analysis.state import ScenarioState
from reportgen.network.components import SQRT3, A
from reportgen.network.elements.transformer import pairs
from reportgen.network.sequence.networks import POSITIVE
from reportgen.network.topology import Terminal
from reportgen.study.schema.grid import Transformer


@dataclass(frozen=True)
class BusFaults:
    """One bus of one fault level. On a lateral, the sequence impedances are those of its last three-phase bus."""

    level: FaultLevel
    bus: int

    @cached_property
    def z(self) -> tuple[complex, complex, complex]:
        """Z1, Z2 and Z0."""
        t = self.level.thevenin
        return complex(t.z1[self.bus]), complex(t.z2[self.bus]), complex(t.z0[self.bus])

    @property
    def prefault_v(self) -> float:
        return float(self.level.prefault_v[self.bus])

    @property
    def source_v(self) -> float:
        """With what the inverters add."""
        return float(self.level.thevenin.v[self.bus])

    @property
    def voltage_factor(self) -> float:
        return self.prefault_v * SQRT3 / float(self.level.network.nominal_v[self.bus])

    @property
    def fault_resistance_ohm(self) -> float:
        return float(self.level.fault_resistance_ohm[self.bus])

    def current_a(self, fault: Fault) -> float:
        return float(self.level.current_a[fault, self.bus])

    @property
    def ground_current_a(self) -> float:
        return float(self.level.ground_current_a[Fault.TWO_LINES_TO_GROUND, self.bus])

    def highest_phase(self, fault: Fault) -> int:
        return int(np.abs(self.level.phase_currents[fault, self.bus]).argmax())

    @property
    def determinant(self) -> complex:
        """D = Z1·Z2 + (Z1 + Z2)·Z0, of a bolted fault between two phases and ground."""
        z1, z2, z0 = self.z
        return z1 * z2 + (z1 + z2) * z0

    @property
    def ground_difference(self) -> complex:
        """Z0 − a·Z2 if that fault's higher phase is B, and Z0 − a²·Z2 if it is C."""
        return self.z[2] - A ** (1 if self.highest_phase(Fault.TWO_LINES_TO_GROUND) == 1 else 2) * self.z[1]

    @property
    def inverter_terms(self) -> list[tuple[float, float]]:
        """|Zkj| and Ij of each inverter."""
        level, network = level_at(self.level, self.bus), self.level.network
        if not level.inverter_a:
            return []
        column = level.networks.circuits[POSITIVE].column(int(network.trunk_bus[self.bus]))
        return [(abs(column[network.index[each.bus]]), level.inverter_a[each.id]) for each in network.inverters]

    def lateral(self, p: int, q: int) -> complex:
        """An entry of the lateral's phase matrix, from its last three-phase bus."""
        laterals = self.level.networks.laterals
        return complex(laterals.z_abc[laterals.buses.tolist().index(self.bus), p, q])


class TransformerOhms(NamedTuple):
    """Z = K·z·U²/S, at the winding that faces the fault."""

    z_pu: complex
    voltage_v: float
    correction: float


class BranchCurrents(NamedTuple):
    """Amperes by fault type and phase."""

    terminal: Terminal
    current_a: list[list[float]]


@dataclass(frozen=True, eq=False)
class WorkedExample:
    results: Results
    state: ScenarioState
    bus: int

    @property
    def bus_id(self) -> str:
        return self.state.network.bus_ids[self.bus]

    @property
    def nominal_v(self) -> float:
        return float(self.state.network.nominal_v[self.bus])

    @property
    def trunk(self) -> int:
        return int(self.state.network.trunk_bus[self.bus])

    @property
    def level(self) -> FaultLevel:
        """The networks on which this bus's maximum faults are solved."""
        return level_at(self.state.maximum, self.bus)

    @cached_property
    def maximum(self) -> BusFaults:
        return BusFaults(self.state.maximum, self.bus)

    @cached_property
    def minimum(self) -> BusFaults:
        return BusFaults(self.state.minimum, self.bus)

    @cached_property
    def path(self) -> PathSum | None:
        return path_sum(self.level, self.trunk)

    @cached_property
    def mva(self) -> MvaMethod | None:
        if not self.path or self.trunk != self.bus or self.level.inverter_a:
            return None
        return mva_method(
            self.path, self.nominal_v, self.maximum.voltage_factor, self.maximum.current_a(Fault.THREE_PHASE)
        )

    def source_factor(self, bus: str) -> float:
        """The c of a supply given by its fault level."""
        return voltage_factor(self.state.study, bus) if self.state.study.system.standard == "iec" else 1.0

    def transformer_ohms(self, transformer: Transformer, bus: str) -> TransformerOhms:
        side, is_iec = transformer.buses.index(bus), self.state.study.system.standard == "iec"
        voltage_v = transformer.voltages_v[side] * (1 + transformer.tap if side == 0 and not is_iec else 1)
        correction = Corrections(self.state.network).for_bus(self.bus)[transformer.id][0].value if is_iec else 1.0
        return TransformerOhms(pairs(transformer)[0].z1, voltage_v, correction)

    def branch_currents(self) -> list[BranchCurrents]:
        """What each element at the bus brings, then what the transformers and the source on its path carry."""
        network = self.state.network
        terminals = list(network.terminals[self.bus_id])
        for link in reversed(network.path_to(self.bus_id)):
            if len(link.element.buses) == 1 or link.element in network.transformers:
                terminals += (Terminal(link.element.id, bus) for bus in reversed(network.closed_buses(link.element)))
        found = []
        for terminal in dict.fromkeys(terminals):
            current_a = np.abs(self.state.maximum.through(terminal, np.array([self.bus]))[:, 0])
            if (current_a > 1e-3).any():
                found.append(BranchCurrents(terminal, current_a.tolist()))
        return found


def telling_bus(state: ScenarioState) -> int | None:
    """On a feeder, the three-phase bus farthest in ohms. Elsewhere, the hardest with no supply of its own."""
    network, level = state.network, state.maximum
    buses = three_phase_buses(network)
    buses = buses[level.current_a[Fault.THREE_PHASE, buses] > 0]
    special = [network.index[source.bus] for source in network.sources]
    special += [bus for inside, _ in level.exceptions for bus in inside.tolist()]
    ordinary = buses[~np.isin(buses, special)]
    buses = ordinary if len(ordinary) else buses
    grounded = buses[np.isfinite(level.thevenin.z0[buses])]
    buses = grounded if 2 * len(grounded) >= len(buses) else buses
    if not len(buses):
        return None
    current_a = np.round(level.current_a[Fault.THREE_PHASE, buses], 3)
    is_feeder = network.is_radial and not (network.motors or network.generators)
    return int(buses[current_a.argmin() if is_feeder else current_a.argmax()])


def worked_example(results: Results) -> WorkedExample | None:
    """In the first scenario where the engineer's bus has currents; failing that, at a telling bus."""
    named = results.study.header.example_bus
    for state in results.states.values() if named else ():
        bus = state.network.index[named or ""]
        if (state.maximum.current_a[:, bus] > 0).any():
            return WorkedExample(results, state, bus)
    for state in results.states.values():
        if (chosen := telling_bus(state)) is not None:
            return WorkedExample(results, state, chosen)
    return None
