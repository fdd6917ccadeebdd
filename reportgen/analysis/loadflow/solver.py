"""From a network to its load flow: the nodes, the units that regulate them, and the power at every terminal."""

from collections import defaultdict

import numpy as np

from reportgen.analysis.loadflow.dispatch import dispatch, drawn_va, has_operating_data
from reportgen.analysis.loadflow.flow import LoadFlow, Terminals
from reportgen.analysis.loadflow.laterals import LateralSweep
from reportgen.analysis.loadflow.newton import Newton
from reportgen.analysis.loadflow.results.output import Output
from reportgen.network.arrays import Complexes, Indices
from reportgen.network.components import POSITIVE, SQRT3
from reportgen.network.elements.capacitor import capacitor_var
from reportgen.network.sequence.networks import SequenceBuilder
from reportgen.network.sequence.rules import ImpedanceRules
from reportgen.network.sequence.ties import Ties, incidence_matrix
from reportgen.study.schema.base import Shunt
from reportgen.study.schema.grid import Source

_MOST_LIMIT_ROUNDS = 20


class _SeriesOnly(ImpedanceRules):
    """Nameplate impedances and taps. Supplies and machines enter by their power, not by their impedance."""

    def source(self, source: Shunt) -> None:
        return None

    def generator(self, generator: Shunt) -> None:
        return None

    def motor(self, motor: Shunt) -> None:
        return None

    def load(self, load: Shunt) -> None:
        return None


class _NoSolutionError(Exception):
    """Its arguments are the elements to blame, where some are."""


def solve_load_flow(builder: SequenceBuilder) -> LoadFlow | None:
    """The flow; None if the study does not say how the network runs, or nothing is energised."""
    network = builder.network
    if not has_operating_data(network.study) or not network.energised.any():
        return None
    problem = _FlowProblem(builder)
    try:
        with np.errstate(all="ignore"):
            return problem.solve()
    except _NoSolutionError as error:
        return LoadFlow.unsolved(network, problem.outputs, error.args)


def _sum_at(places: Indices, values: Complexes, size: int) -> Complexes:
    return np.bincount(places, values.real, size) + 1j * np.bincount(places, values.imag, size)


class _FlowProblem:
    """Points are the buses and the transformers' inner nodes. A node is a group of live points joined by ties."""

    def __init__(self, builder: SequenceBuilder) -> None:
        self.network = network = builder.network
        networks = builder.build(_SeriesOnly(network.study))
        self.branches = b = networks.branches[POSITIVE]
        self.points, bus_count = networks.size - 1, len(network.bus_ids)
        self.ties = Ties(self.points, b.start, b.end, b.ratio, b.z)
        self.live = np.ones(self.points, bool)
        self.live[:bus_count] = network.energised & network.is_three_phase
        self.node = np.full(self.points, -1)
        self.size, self.node[self.live] = self.ties.merged(np.flatnonzero(self.live))

        self.consumers: list[Shunt] = [*network.loads, *network.motors]
        self.drawn_va = np.array(drawn_va(network), complex)
        self.banks_var = np.array([capacitor_var(capacitor) for capacitor in network.capacitors])
        load_va = _sum_at(self._buses(self.consumers), self.drawn_va, bus_count)
        bank_var = np.bincount(self._buses([*network.capacitors]), self.banks_var, bus_count).astype(float)
        self.laterals = LateralSweep(network, load_va, bank_var) if network.laterals else None
        trunk = np.flatnonzero(self.live[:bus_count])
        self.load_va = _sum_at(self.node[trunk], load_va[trunk], self.size)
        bank_y = _sum_at(self.node[trunk], (1j * bank_var / network.nominal_v**2)[trunk], self.size)

        incidence = incidence_matrix(self.size, self.node[b.start], self.node[b.end], b.ratio)
        self.newton = Newton(incidence, self.ties.admittance, bank_y)
        self.outputs = dispatch(network)
        self.output_node = self.node[self._buses([output.element for output in self.outputs])]

    def _buses(self, shunts: list[Shunt]) -> Indices:
        return np.array([self.network.index[shunt.bus] for shunt in shunts], np.intp)

    def _controls(self) -> dict[int, list[int]]:
        """The outputs that set each node's voltage. Where a supply balances, the other units there cannot."""
        controls: dict[int, list[int]] = defaultdict(list)
        for position, (output, node) in enumerate(zip(self.outputs, self.output_node.tolist(), strict=True)):
            if output.voltage_pu is not None:
                controls[node].append(position)
        for node, positions in controls.items():
            if any(isinstance(self.outputs[p].element, Source) for p in positions):
                controls[node] = [p for p in positions if self.outputs[p].balances]
            if len({self.outputs[p].voltage_pu for p in controls[node]}) > 1:
                raise _NoSolutionError(*(self.outputs[p].element.id for p in controls[node]))
        return controls

    def _demand_va(self, v: Complexes) -> tuple[Complexes, float]:
        if (laterals := self.laterals) is None:
            return self.load_va, 0.0
        nodes = self.node[laterals.trunks]
        flows, moved = laterals.sweep(v[nodes])
        return self.load_va + _sum_at(nodes, flows.entering_va * laterals.is_first, self.size), moved

    def solve(self) -> LoadFlow:
        """A unit that reaches a reactive limit stays on it, and regulates again if its voltage crosses back."""
        controls = self._controls()
        given_va = np.array([output.power_va for output in self.outputs], complex)
        fixed_va = _sum_at(self.output_node, given_va, self.size)
        held, controlled = np.zeros(self.size, bool), np.zeros(self.size, bool)
        target_v, q_min, q_max = np.zeros((3, self.size))
        for node, positions in controls.items():
            units = [self.outputs[p] for p in positions]
            controlled[node], held[node] = True, any(unit.balances for unit in units)
            target_v[node] = (units[0].voltage_pu or 1.0) * self.network.study.nominal_v[units[0].element.bus]
            q_min[node], q_max[node] = sum(u.q_min_var for u in units), sum(u.q_max_var for u in units)

        v: Complexes | None = self.newton.no_load(target_v.astype(complex), held)
        limit = np.zeros(self.size, np.intp)  # −1 on the lower limit, +1 on the upper

        def injection(v: Complexes) -> tuple[Complexes, float]:
            demand_va, moved = self._demand_va(v)
            return fixed_va + 1j * np.choose(limit + 1, [q_min, 0, q_max]) - demand_va, moved

        for _ in range(_MOST_LIMIT_ROUNDS):
            assert v is not None
            regulated = controlled & ~held & (limit == 0)
            v = self.newton.solve(np.where(regulated, target_v * np.sign(v), v), injection, held, regulated)
            if v is None:
                # A set point that no reactive power can hold: start again with the units on their limits.
                if not regulated.any():
                    break
                v = self.newton.no_load(target_v.astype(complex), held)
                limit[regulated] = np.where(target_v >= np.abs(v), 1, -1)[regulated]
                continue
            extra_va = self.newton.power_va(v) + self._demand_va(v)[0] - fixed_va
            beyond = np.select([extra_va.imag > q_max + 1e-3, extra_va.imag < q_min - 1e-3], [1, -1], 0)
            wanted = np.where(regulated, beyond, limit)
            wanted[limit * (np.abs(v) - target_v) > 1e-7 * target_v] = 0
            if (wanted == limit).all():
                for node, positions in controls.items():
                    given_va[positions] += _split([self.outputs[p] for p in positions], extra_va[node])
                limited = (p for node, positions in controls.items() if limit[node] for p in positions)
                return self._flow(v, given_va, tuple(self.outputs[p].element.id for p in limited))
            limit[:] = wanted
        raise _NoSolutionError

    def _flow(self, node_v: Complexes, given_va: Complexes, limited: tuple[str, ...]) -> LoadFlow:
        network, b, bus_count = self.network, self.branches, len(self.network.bus_ids)
        v = np.where(self.live, node_v[self.node], np.nan)
        voltage_pu = v[:bus_count] / network.nominal_v
        parts = []
        if laterals := self.laterals:
            flows, _ = laterals.sweep(v[laterals.trunks])
            voltage_pu[laterals.buses] = flows.voltage_pu
            owners = tuple(line.id for line in laterals.lines)
            parts.append(Terminals(owners, laterals.feeders, flows.entering_va, flows.current_a))
            parts.append(Terminals(owners, laterals.buses, -flows.leaving_va, flows.current_a))

        shunts = [*self.consumers, *network.capacitors, *(output.element for output in self.outputs)]
        buses, magnitude_pu = self._buses(shunts), np.abs(voltage_pu)
        banks_va = -1j * self.banks_var * magnitude_pu[self._buses([*network.capacitors])] ** 2
        power_va = np.concatenate([self.drawn_va, banks_va, -given_va])
        # I = S/(√3·U) on three phases, S/U between two, and S/(U/√3) on one.
        volts = np.choose(np.fromiter(map(len, network.phases), np.intp) - 1, [1 / SQRT3, 1, SQRT3]) * network.nominal_v
        current_a = np.abs(power_va) / (volts * magnitude_pu)[buses]
        parts.append(Terminals(tuple(shunt.id for shunt in shunts), buses, power_va, current_a))

        through = self.ties.admittance * (v[b.start] - b.ratio * v[b.end])
        if self.ties.is_tie.any():
            taken_va = sum(_sum_at(part.bus, part.power_va, self.points) for part in parts)
            taken = (taken_va / v).conj() + _sum_at(b.start, through, self.points)
            taken -= _sum_at(b.end, b.ratio * through, self.points)
            through[self.ties.is_tie] = self.ties.currents(-np.nan_to_num(taken))
        for points, into in ((b.start, through), (b.end, -b.ratio * through)):
            parts.append(Terminals(b.owners, points, v[points] * into.conj(), np.abs(into) / SQRT3))
        shifted_pu = voltage_pu * np.exp(-1j * np.pi / 6 * network.clock)
        terminals = Terminals.joined(parts, bus_count)
        return LoadFlow(network, self.outputs, shifted_pu, terminals, self.newton.iterations, limited)


def _split(units: list[Output], extra_va: complex) -> Complexes:
    """What a node gives beyond its dispatch, among the units that control it."""
    balancing = np.array([unit.balances for unit in units], float)
    if balancing.any():
        ratings = np.array([1.0 if isinstance(unit.element, Source) else unit.element.power_va for unit in units])
        reactive = extra_va.imag + sum(unit.power_va.imag for unit in units)
        own = np.array([unit.power_va.imag for unit in units])
        return np.asarray(extra_va.real * balancing / balancing.sum() + 1j * (reactive * ratings / ratings.sum() - own))
    # Each at the same point of its own range, so that all reach their limits together.
    low, high = np.array([(unit.q_min_var, unit.q_max_var) for unit in units]).T
    span = (high - low).sum()
    return np.asarray(1j * (low + (high - low) * ((extra_va.imag - low.sum()) / span if span else 0)))
