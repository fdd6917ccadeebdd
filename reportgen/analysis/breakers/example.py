"""The hardest bus of a study, with every intermediate figure that its worked example prints."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.breakers.waveforms.closed_forms import Waveform, dc_time_constant_s, fault_waveform
from reportgen.analysis.faults.infeed import Contribution, Infeed
from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.ansi import factors
from reportgen.analysis.standards.ansi.duties import AnsiDuties, separate_impedance
from reportgen.analysis.standards.asymmetry import level_at
from reportgen.analysis.standards.iec.currents import IecCurrents
from reportgen.network.components import A
from reportgen.network.sequence.networks import NEGATIVE, POSITIVE, ZERO
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V, Source
from reportgen.study.schema.machines import Generator, Motor

Sequences = tuple[complex, complex, complex]


class Symmetrical(NamedTuple):
    """One fault's current from its source voltage and its impedances (0, 1, 2). Inverters raise `source_v`."""

    fault: Fault
    prefault_v: float
    source_v: float
    z: Sequences
    current_a: float

    @classmethod
    def of(cls, level: FaultLevel, bus: int, fault: Fault) -> "Symmetrical":
        v, z0, z1, z2 = (values[bus].item() for values in level.thevenin)
        return cls(fault, float(level.prefault_v[bus]), v, (z0, z1, z2), float(level.current_a[fault, bus]))

    @property
    def higher_phase(self) -> tuple[int, float]:
        """For two phases to ground: the turn in degrees that gives the larger |Z0 − Z2∠turn|, and that value."""
        z0, _, z2 = self.z
        return max(((120, abs(z0 - A * z2)), (240, abs(z0 - A * A * z2))), key=lambda pair: pair[1])


@dataclass(frozen=True, eq=False)
class HardestBus:
    """`peak_fault` gives its highest peak, and `fault` its interrupting duty."""

    breakers: ScenarioBreakers
    bus: int

    @property
    def id(self) -> str:
        return self.breakers.network.bus_ids[self.bus]

    @property
    def nominal_v(self) -> float:
        return float(self.breakers.network.nominal_v[self.bus])

    @property
    def fault(self) -> Fault:
        return Fault(int(self.breakers.selection.fault[self.bus]))

    @property
    def peak_fault(self) -> Fault:
        return Fault(int(self.breakers.asymmetry.worst[self.bus]))

    @property
    def x_r(self) -> float:
        return float(self.breakers.asymmetry.x_r[self.peak_fault, self.bus])

    @property
    def time_constant_s(self) -> float:
        return dc_time_constant_s(self.x_r, self.breakers.study.system.frequency_hz)

    @property
    def waveform(self) -> Waveform:
        current_a = float(self.breakers.asymmetry.symmetrical_a[self.peak_fault, self.bus])
        return fault_waveform(current_a, self.x_r, self.breakers.study.system.frequency_hz)


def hardest_bus(scenarios: Mapping[str, ScenarioBreakers]) -> HardestBus | None:
    """The three-phase bus with the highest duty: first among those that no breaker does for, then above 1 kV."""
    ranked = []
    for breakers in scenarios.values():
        found, network = breakers.selection, breakers.network
        eligible = np.flatnonzero(found.has_duty & (network.trunk_bus == np.arange(len(network.bus_ids))))
        keys = [key[eligible] for key in (found.unmet, network.nominal_v > LOW_VOLTAGE_LIMIT_V, found.required_a)]
        if len(eligible):
            last = np.lexsort([-eligible, *keys[::-1]])[-1]
            ranked.append(([key[last] for key in keys], HardestBus(breakers, int(eligible[last]))))
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


class AnsiStage(NamedTuple):
    """One network's figures. `separate` has R and X of the separate reductions, by sequence."""

    symmetrical: Symmetrical
    separate: Sequences
    x_r: float


class AnsiSource(NamedTuple):
    """`terminal_share` is a synchronous generator's current over that of a fault at its terminals."""

    contribution: Contribution
    terminal_share: float | None
    remote: bool


@dataclass(frozen=True, eq=False)
class AnsiExample:
    duties: AnsiDuties
    bus: int

    def first_cycle(self, fault: Fault) -> AnsiStage:
        complex_level = level_at(self.duties.state.maximum, self.bus)
        return self._stage(self.duties.first_cycle, complex_level, fault, self.duties.asymmetry.x_r[fault, self.bus])

    def interrupting(self, fault: Fault) -> AnsiStage:
        duties = self.duties
        return self._stage(duties.interrupting, duties.interrupting_z, fault, duties.interrupting_x_r[fault, self.bus])

    def _stage(self, level: FaultLevel, complex_level: FaultLevel, fault: Fault, x_r: float) -> AnsiStage:
        z0, z1, z2 = (complex(separate_impedance(complex_level, s)[self.bus]) for s in (ZERO, POSITIVE, NEGATIVE))
        return AnsiStage(Symmetrical.of(level, self.bus, fault), (z0, z1, z2), float(x_r))

    @property
    def sources(self) -> list[AnsiSource]:
        """Of a three-phase fault on the interrupting network."""
        found = []
        for contribution in self.duties.infeed.at(self.bus):
            element = contribution.element
            if isinstance(element, Generator) and element.kind == "sincrono":
                share = float(self.duties.terminal_share(element)[self.bus])
                found.append(AnsiSource(contribution, share, share <= factors.LOCAL_SHARE))
            else:
                found.append(AnsiSource(contribution, None, isinstance(element, Source)))
        return found

    @property
    def remote_a(self) -> float:
        return float(self.duties.nacd[self.bus] * self.duties.interrupting.current_a[Fault.THREE_PHASE, self.bus])

    def cycles(self, candidate_cycles: float | None, fault: Fault) -> int:
        """Of the criteria's speed and the candidate's, the one that sets the duty."""
        speeds = self.duties.criteria.breaker_cycles, factors.standard_cycles(candidate_cycles or 0)
        return max(speeds[: 2 if candidate_cycles else 1], key=lambda cycles: self.factor(cycles, fault))

    def factor(self, cycles: int, fault: Fault) -> float:
        return float(self.duties.factor(cycles, np.array([self.bus]))[fault, 0])


class IecSource(NamedTuple):
    """`ratio` is Ik″/Ir at the terminals. A supply has none of the figures of decay."""

    contribution: Contribution
    ratio: float | None = None
    mu: float | None = None
    q: float | None = None
    weight: float | None = None
    lost_a: float = 0.0


def iec_sources(currents: IecCurrents, bus: int, most: int) -> list[IecSource]:
    """The largest contributions to a three-phase fault, once the motors of the loads are gone."""
    infeed, found = Infeed(level_at(currents.without_loads, bus), tapped=False), []
    for contribution in infeed.at(bus)[:most]:
        if isinstance(machine := contribution.element, Generator | Motor):
            decay = currents.decay(machine, infeed)
            q = None if machine.kind == "sincrono" else decay.q
            ratio, mu, weight = (float(values[bus]) for values in (decay.ratio, decay.mu, decay.weight))
            found.append(IecSource(contribution, ratio, mu, q, weight, float(abs(decay.lost[bus]))))
        else:
            found.append(IecSource(contribution))
    return found
