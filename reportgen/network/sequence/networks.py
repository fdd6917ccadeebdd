"""The three sequence networks of a network, under one set of rules for its impedances."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reportgen.network.arrays import Complexes, Indices, Mask
from reportgen.network.components import SequenceImpedances
from reportgen.network.elements.line import LineConstants, Temperature
from reportgen.network.elements.load import load_impedances
from reportgen.network.elements.machine import machine_impedances
from reportgen.network.elements.reactor import reactor_impedance
from reportgen.network.elements.source import source_impedances
from reportgen.network.elements.transformer import legs
from reportgen.network.sequence.branches import Branches, BranchWriter
from reportgen.network.sequence.circuit import Circuit
from reportgen.network.topology import Network, Terminal
from reportgen.study.model import Study
from reportgen.study.problems import Problem, StudyError
from reportgen.study.schema.grid import AnyTransformer, Source
from reportgen.study.schema.loads import Load
from reportgen.study.schema.machines import Generator, Motor

ZERO, POSITIVE, NEGATIVE = 0, 1, 2


class ImpedanceRules:
    """Nameplate impedances. A standard subclasses this to correct them, or to leave a machine out with None."""

    temperature = Temperature.AS_GIVEN
    uses_taps = True

    def __init__(self, study: Study) -> None:
        self.study = study

    def source(self, source: Source) -> SequenceImpedances | None:
        return source_impedances(source, self.study)

    def generator(self, generator: Generator) -> SequenceImpedances | None:
        return machine_impedances(generator, self.study)

    def motor(self, motor: Motor) -> SequenceImpedances | None:
        return machine_impedances(motor, self.study)

    def load(self, load: Load) -> SequenceImpedances | None:
        return load_impedances(load, self.study)

    def transformer_factors(self, transformer: AnyTransformer) -> Sequence[float] | None:
        """A factor for each of `transformers.pairs`, on every sequence but not on the neutrals."""
        return None


@dataclass(frozen=True)
class Laterals:
    """For each bus on a lateral, the phase matrix in ohms from its last three-phase bus."""

    buses: Indices
    z_abc: Complexes
    ground_known: Mask


@dataclass(frozen=True, eq=False)
class SequenceNetworks:
    """Nodes are the buses, then transformers' inner nodes, then the reference. Laterals are not in the circuits."""

    builder: "SequenceBuilder" = field(repr=False)
    size: int
    branches: tuple[Branches, ...]
    laterals: Laterals

    @property
    def network(self) -> Network:
        return self.builder.network

    @cached_property
    def circuits(self) -> tuple[Circuit, ...]:
        """Zero, positive and negative sequence."""
        return tuple(self.builder.circuit(self.size, branches) for branches in self.branches)

    def thevenin(self, sequence: int) -> Complexes:
        """Ohms at each bus; on a lateral, those of its last three-phase bus."""
        return self.circuits[sequence].thevenin[self.network.trunk_bus]

    def shares(self, sequence: int, terminal: Terminal, buses: Indices) -> Complexes:
        """The current into a terminal for one ampere drawn at each of these three-phase buses, with no phase shift."""
        branches, circuit = self.branches[sequence], self.circuits[sequence]
        node = self.network.index[terminal.bus]
        total = np.zeros(len(buses), complex)
        for branch in branches.by_owner.get(terminal.element, ()):
            if node == branches.start[branch]:
                total += circuit.shares(branch, buses)
            elif node == branches.end[branch]:
                total -= branches.ratio[branch] * circuit.shares(branch, buses)
        return total

    def mapped(
        self, change: Callable[[Complexes], Complexes], neutral: Callable[[Complexes], Complexes] | None = None
    ) -> "SequenceNetworks":
        """The same networks with every impedance changed: to its R or X alone, or to another frequency.

        `neutral` is the change for grounding impedances, where it differs.
        """
        branches = tuple(replace(b, z=change(b.z), neutral=(neutral or change)(b.neutral)) for b in self.branches)
        return replace(self, branches=branches, laterals=replace(self.laterals, z_abc=change(self.laterals.z_abc)))


class SequenceBuilder:
    """Builds the sequence networks of one network, sharing the work that different rules have in common."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._lines: dict[Temperature, tuple[Branches, Branches, Laterals]] = {}
        self._circuits: dict[tuple[bytes, ...], Circuit] = {}

    def build(self, rules: ImpedanceRules) -> SequenceNetworks:
        network, index = self.network, self.network.index
        writer = BranchWriter(len(index))
        for reactor in network.reactors:
            z = reactor_impedance(reactor, network.study)
            writer.series(reactor.id, index[reactor.from_bus], index[reactor.to_bus], z)
        for transformer in network.transformers:
            closed = network.closed_buses(transformer)
            nodes = [index[bus] if bus in closed else writer.new_node() for bus in transformer.buses]
            star = legs(transformer, rules.transformer_factors(transformer), tapped=rules.uses_taps)
            writer.transformer(transformer.id, star, nodes)
        for shunt, impedances in (
            *((source, rules.source(source)) for source in network.sources),
            *((generator, rules.generator(generator)) for generator in network.generators),
            *((motor, rules.motor(motor)) for motor in network.motors),
            *((load, rules.load(load)) for load in network.loads),
        ):
            if impedances is not None:
                writer.shunt(shunt.id, index[shunt.bus], impedances)

        if rules.temperature not in self._lines:
            self._lines[rules.temperature] = self._line_branches(LineConstants(network.study, rules.temperature))
        zero, positive, laterals = self._lines[rules.temperature]
        branches = tuple(
            lines + Branches.from_rows(rows, writer.node_count)
            for lines, rows in zip((zero, positive, positive), writer.rows, strict=True)
        )
        return SequenceNetworks(self, writer.node_count + 1, branches, laterals)

    def circuit(self, size: int, branches: Branches) -> Circuit:
        """Equal networks, as the positive and negative ones usually are, are factorised once."""
        columns = branches.start, branches.end, branches.ratio, branches.z + branches.neutral
        content = (str(size).encode(), *(column.tobytes() for column in columns))
        if content not in self._circuits:
            self._circuits[content] = self._factorised(Circuit(size, *columns))
        return self._circuits[content]

    def _factorised(self, circuit: Circuit) -> Circuit:
        try:
            _ = circuit.zbus
        except RuntimeError as singular:
            message = (
                "la red no se puede resolver, porque sus impedancias difieren en demasiados órdenes de magnitud. "
                "Revise las unidades de las mayores y las menores, y escriba como 0 las de los enlaces."
            )
            raise StudyError([Problem(self.network.study.origin.locate(""), message)]) from singular
        return circuit

    def _line_branches(self, constants: LineConstants) -> tuple[Branches, Branches, Laterals]:
        index = self.network.index
        lines = [line for line in self.network.lines if line.phases == "ABC"]
        z = np.array([constants.z1_z0(line) for line in lines], complex).reshape(-1, 2)
        positive = Branches(
            owners=tuple(line.id for line in lines),
            start=np.array([index[line.from_bus] for line in lines], np.intp),
            end=np.array([index[line.to_bus] for line in lines], np.intp),
            ratio=np.ones(len(lines)),
            z=z[:, 0],
            neutral=np.zeros(len(lines), complex),
        )
        found: dict[int, tuple[Complexes, bool]] = {}
        for bus, feeder, line in self.network.laterals:
            matrix, known = constants.phase_matrix(line)
            found[bus] = (matrix + found[feeder][0], known and found[feeder][1]) if feeder in found else (matrix, known)
        laterals = Laterals(
            buses=np.array(list(found), np.intp),
            z_abc=np.array([matrix for matrix, _ in found.values()], complex).reshape(-1, 3, 3),
            ground_known=np.array([known for _, known in found.values()], bool),
        )
        return replace(positive, z=z[:, 1]), positive, laterals
