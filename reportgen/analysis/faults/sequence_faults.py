"""Every fault at every bus, on one set of sequence networks."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reportgen.analysis.faults.formulas import Thevenin, sequence_currents, sequence_voltages
from reportgen.analysis.faults.laterals import lateral_faults
from reportgen.analysis.faults.results.fault import Fault
from reportgen.network.arrays import Complexes, Floats, Indices
from reportgen.network.components import NEGATIVE, POSITIVE, SQRT3, UNKNOWN, ZERO, to_phases, to_sequences
from reportgen.network.sequence.networks import SequenceNetworks
from reportgen.study.connectivity import Terminal
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V, Line
from reportgen.study.schema.loads import Inverter

# A lag of 30° turns positive sequence back and negative sequence forward. Zero sequence crosses only
# even clock numbers, where a reversed winding changes its sign.
_SHIFT: Complexes = np.exp(-1j * np.pi / 6 * np.outer(np.arange(12), [3, 1, -1]))
# What rounding leaves in a phase that carries nothing, against the largest phase.
_NOISE = 1e-10


class SequenceFaults:
    """Faults by symmetrical components. The protocol in `results/level.py` describes the figures that it gives.

    `voltage_factor` is the equivalent source in per unit of each bus's nominal voltage. `highest_phase` picks the
    phase of a lateral's fault to ground. `exceptions` gives buses that a standard solves on other networks.

    An inverter injects its fault current at the angle that adds most to each fault, which raises the equivalent
    source by |Zkj|·Ij: the rule of IEC 60909-0:2016, and an upper bound under any standard.
    """

    def __init__(
        self,
        networks: SequenceNetworks,
        voltage_factor: float | Floats,
        *,
        fault_resistance_ohm: float = 0.0,
        inverters: Sequence[Inverter] = (),
        highest_phase: bool = True,
        exceptions: Sequence[tuple[Indices, "SequenceFaults"]] = (),
    ) -> None:
        self.networks, self.network = networks, networks.network
        self.exceptions = exceptions
        self._highest_phase = highest_phase
        nominal_v = self.network.nominal_v
        self.inverter_a = {
            inverter.id: inverter.fault_current_pu
            * inverter.power_va
            / (SQRT3 * self.network.study.nominal_v[inverter.bus])
            for inverter in inverters
        }
        self._inverter_bus = {inverter.id: self.network.index[inverter.bus] for inverter in inverters}
        self.prefault_v: Floats = voltage_factor * nominal_v / SQRT3
        self.fault_resistance_ohm: Floats = np.where(nominal_v > LOW_VOLTAGE_LIMIT_V, fault_resistance_ohm, 0.0)

        z0, z1, z2 = (
            np.where(self.network.energised, networks.thevenin(s), UNKNOWN) for s in (ZERO, POSITIVE, NEGATIVE)
        )
        source_v = self.prefault_v.copy()
        for inverter, bus in self._inverter_bus.items():
            source_v += np.abs(self._transfer_z[bus]) * self.inverter_a[inverter]
        self.thevenin = Thevenin(source_v, z0, z1, z2)
        for buses, level in exceptions:
            self.prefault_v[buses] = level.prefault_v[buses]
            for ours, theirs in zip(self.thevenin, level.thevenin, strict=True):
                ours[buses] = theirs[buses]

    @cached_property
    def _transfer_z(self) -> dict[int, Complexes]:
        """Zkj from each bus j that has an inverter to every bus k."""
        circuit = self.networks.circuits[POSITIVE]
        return {bus: circuit.column(bus)[self.network.trunk_bus] for bus in set(self._inverter_bus.values())}

    @cached_property
    def _on_laterals(self) -> tuple[Complexes, Complexes]:
        """The phase currents and the phase voltages of the faults on laterals."""
        buses = self.networks.laterals.buses
        v, z0, z1, z2 = self.thevenin
        return lateral_faults(
            Thevenin(v[buses], z0[buses], z1[buses], z2[buses]),
            self.networks.laterals,
            [self.network.phases[bus] for bus in buses.tolist()],
            self.fault_resistance_ohm[buses],
            highest=self._highest_phase,
        )

    @cached_property
    def sequence_currents(self) -> Complexes:
        """The currents into the fault, by fault type, bus and sequence."""
        currents = sequence_currents(self.thevenin, self.fault_resistance_ohm)
        if len(buses := self.networks.laterals.buses):
            lateral_currents, _ = self._on_laterals
            currents[:, buses] = to_sequences(lateral_currents)
        return currents

    @cached_property
    def phase_currents(self) -> Complexes:
        return _without_noise(to_phases(self.sequence_currents))

    @cached_property
    def current_a(self) -> Floats:
        """The current of the highest phase, by fault type and bus."""
        return np.asarray(np.abs(self.phase_currents).max(axis=-1))

    @property
    def from_inverters_a(self) -> Floats:
        """The part of `current_a` that the inverters give: the share by which they raise the equivalent source."""
        return np.asarray(self.current_a * (1 - self.prefault_v / self.thevenin.v))

    @cached_property
    def ground_current_a(self) -> Floats:
        """3·I0, by fault type and bus."""
        ground = np.abs(3 * self.sequence_currents[..., ZERO])
        return np.where(ground < _NOISE * self.current_a, 0.0, ground)

    @cached_property
    def phase_voltages(self) -> Complexes:
        """The voltages to ground at the faulted bus."""
        voltages = to_phases(sequence_voltages(self.thevenin, self.sequence_currents))
        if len(buses := self.networks.laterals.buses):
            _, lateral_voltages = self._on_laterals
            voltages[:, buses] = lateral_voltages
        return voltages

    @cached_property
    def sound_phase_pu(self) -> Floats:
        """The highest voltage to ground of a phase outside the fault, per unit of nominal, by fault type and bus."""
        magnitudes = np.abs(self.phase_voltages) / (self.network.nominal_v / SQRT3)[:, None]
        sound = np.where((self.phase_currents == 0) & (magnitudes > _NOISE), magnitudes, np.nan)
        return np.asarray(np.fmax.reduce(sound, axis=-1))

    def through(self, terminal: Terminal, buses: Indices) -> Complexes:
        """Phase currents from a bus into an element, by fault type, faulted bus (one of `buses`) and phase.

        They are the fault's own currents, with no load. Their sum over the phases is the residual, 3·I0.
        """
        currents = _without_noise(to_phases(self.sequences_through(terminal, buses)))
        for special, level in self.exceptions:
            if (is_special := np.isin(buses, special)).any():
                currents[:, is_special] = level.through(terminal, buses[is_special])
        return currents

    def sequences_through(self, terminal: Terminal, buses: Indices) -> Complexes:
        """As `through`, by sequence, and on this level's own networks even at its `exceptions`."""
        network = self.network
        drawn = self.sequence_currents[:, buses]
        element = network.elements[terminal.element]
        if isinstance(element, Line) and element.phases != "ABC":
            return drawn * self._lateral_share(terminal, buses)[:, None]
        trunk = network.trunk_bus[buses]
        currents = drawn * np.stack([self.networks.shares(s, terminal, trunk) for s in (ZERO, POSITIVE, NEGATIVE)], -1)
        if self.inverter_a:
            # A fault that draws nothing, as to ground on an ungrounded bus, does not stir the inverters.
            draws_current = (drawn != 0).any(axis=-1)
            currents[..., POSITIVE] += self._from_inverters(terminal, buses) * draws_current
        lag = (network.clock[network.index[terminal.bus]] - network.clock[buses]) % 12
        return np.asarray(currents * _SHIFT[lag])

    def _lateral_share(self, terminal: Terminal, buses: Indices) -> Floats:
        """A lateral has no source and no loop: it carries the faults beyond it, whole, and no others."""
        edge, tree = self.network.edge_at(terminal), self.network.tree
        if edge is None:
            return np.zeros(len(buses))
        far_end = int(tree.deeper_end[edge])
        return np.where(
            tree.is_under(buses, far_end), -1.0 if self.network.index[terminal.bus] == far_end else 1.0, 0.0
        )

    def _from_inverters(self, terminal: Terminal, buses: Indices) -> Complexes:
        """The positive-sequence current that the inverters drive into a terminal, by faulted bus."""
        places = np.array(list(self._inverter_bus.values()), np.intp)
        shares = self.networks.shares(POSITIVE, terminal, places)
        total = np.zeros(len(buses), complex)
        for (inverter, bus), share in zip(self._inverter_bus.items(), shares.tolist(), strict=True):
            # Injecting is drawing with the sign changed; the inverter's own terminal sees all of it.
            if inverter == terminal.element:
                share += 1
            if share:
                total -= share * self.inverter_a[inverter] * np.sign(self._transfer_z[bus][buses]).conj()
        return total

    def contributions(self, bus: str) -> dict[str, Complexes]:
        """What each element at the bus brings to its faults, by fault type and phase. They add up to the fault."""
        faulted = np.array([self.network.index[bus]])
        return {terminal.element: -self.through(terminal, faulted)[:, 0] for terminal in self.network.terminals[bus]}

    def worst_fault(self, bus: int) -> Fault | None:
        """The type with the highest current at a bus; None if it has no figure."""
        currents = self.current_a[:, bus]
        return None if np.isnan(currents).all() else Fault(int(np.nanargmax(currents)))


def _without_noise(phases: Complexes) -> Complexes:
    magnitudes = np.abs(phases)
    phases[magnitudes < _NOISE * magnitudes.max(axis=-1, keepdims=True)] = 0
    return phases
