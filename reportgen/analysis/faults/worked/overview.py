"""The fault study at a glance: its extremes, and the figures of the connection point."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.results import Results
from reportgen.analysis.standards.asymmetry import loop_x_r
from reportgen.analysis.state import ScenarioState
from reportgen.network.arrays import Floats, Indices
from reportgen.network.components import SQRT3, UNKNOWN

# Above this share of the line voltage on a sound phase, a system is not effectively grounded.
EFFECTIVE_GROUNDING_PU = 0.8 * SQRT3


class Extreme(NamedTuple):
    value: float
    fault: Fault
    bus: str
    scenario: str


def extreme(results: Results, values: dict[str, Floats], *, lowest: bool = False) -> Extreme | None:
    """Of arrays by fault type and bus, one for each scenario. A fault with no current does not count."""
    found, sign = [], -1 if lowest else 1
    for scenario, array in values.items():
        if (array > 0).any():
            ranked = np.where(array > 0, sign * array, -np.inf)
            first = np.argmax(ranked >= ranked.max() - 1e-9 * abs(ranked.max()))
            fault, bus = np.unravel_index(first, array.shape)
            bus_id = results.states[scenario].network.bus_ids[bus]
            found.append(Extreme(float(array[fault, bus]), Fault(int(fault)), bus_id, scenario))
    return max(found, key=lambda each: round(sign * each.value, 6), default=None)


class LevelRange(NamedTuple):
    voltage_v: float
    highest: Extreme
    lowest: Extreme
    peak: Extreme | None


def level_ranges(results: Results) -> list[LevelRange]:
    """For each voltage level that has fault currents, from the highest voltage down."""
    found = []
    for voltage_v in sorted(set(results.study.nominal_v.values()), reverse=True):
        at = {name: state.network.nominal_v == voltage_v for name, state in results.states.items()}
        highest = extreme(results, {s: state.maximum.current_a * at[s] for s, state in results.states.items()})
        minimum = {s: state.minimum.current_a * at[s] for s, state in results.states.items()}
        peaks = {s: duties.asymmetry.peak_a * at[s] for s, duties in results.breakers.scenarios.items()}
        if highest and (lowest := extreme(results, minimum, lowest=True)):
            found.append(LevelRange(voltage_v, highest, lowest, extreme(results, peaks)))
    return found


def largest_change(base: ScenarioState, other: ScenarioState, buses: Indices | None) -> float:
    """Of any fault current at these buses, or at all, per unit of the lower; infinite if only one scenario has it."""
    a, b = (np.nan_to_num([state.maximum.current_a, state.minimum.current_a]) for state in (base, other))
    if buses is not None:
        a, b = a[..., buses], b[..., buses]
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.nanmax(np.abs(a - b) / np.minimum(a, b), initial=0.0))


def ground_exceeds_three_phase(results: Results) -> list[str]:
    """The buses where, in some scenario, a fault to ground is the most severe."""
    found: dict[str, None] = {}
    for state in results.states.values():
        current = state.maximum.current_a
        higher = np.fmax.reduce(current[Fault.TWO_LINES_TO_GROUND :]) > 1.001 * current[Fault.THREE_PHASE]
        found.update((state.network.bus_ids[bus], None) for bus in np.flatnonzero(higher).tolist())
    return list(found)


def sound_phase_pu(level: FaultLevel) -> Floats:
    """By fault type and bus, for faults to ground alone."""
    values = level.sound_phase_pu.copy()
    values[: Fault.TWO_LINES_TO_GROUND] = np.nan
    return values


def critical_buses(highest: Floats, lowest: Floats) -> Indices:
    """Positions, taking in turn the next highest of one array and the next lowest of the other."""
    ranks = np.argsort(-highest, kind="stable"), np.argsort(np.where(lowest > 0, lowest, np.nan), kind="stable")
    return np.stack(ranks, axis=-1).ravel()


class Strength(NamedTuple):
    three_phase_a: float
    line_to_ground_a: float
    three_phase_va: float
    z1: complex
    z0: complex
    x_r: float
    x_r_ground: float


@dataclass(frozen=True)
class ConnectionPoint:
    bus: str
    scenario: str
    voltage_v: float
    maximum: Strength
    minimum: Strength


def _strength(level: FaultLevel, bus: int, x_r: Floats) -> Strength:
    current, t = level.current_a[:, bus], level.thevenin
    z1, z0 = (complex(z[bus]) if level.network.trunk_bus[bus] == bus else UNKNOWN for z in (t.z1, t.z0))
    three, ground = Fault.THREE_PHASE, Fault.LINE_TO_GROUND
    power_va = SQRT3 * level.network.nominal_v[bus] * current[three]
    return Strength(current[three], current[ground], power_va, z1, z0, x_r[three, bus], x_r[ground, bus])


def connection_points(results: Results) -> list[ConnectionPoint]:
    """At the bus that the study names, or else at each supply's. Minimum faults are bolted here, as utilities ask."""
    found = []
    for scenario, state in results.states.items():
        network, named = state.network, results.study.header.connection_bus
        minimum = state.minimum
        factor = minimum.prefault_v * SQRT3 / network.nominal_v
        bolted = FaultLevel(minimum.networks, factor, highest_phase=False)
        x_r = loop_x_r(bolted, *bolted.thevenin[1:])
        for bus_id in [named] if named else dict.fromkeys(source.bus for source in network.sources):
            bus = network.index[bus_id]
            if state.maximum.worst_fault(bus) is not None:
                maximum = _strength(state.maximum, bus, results.breakers.scenarios[scenario].asymmetry.x_r)
                found.append(
                    ConnectionPoint(bus_id, scenario, network.nominal_v[bus], maximum, _strength(bolted, bus, x_r))
                )
    return found
