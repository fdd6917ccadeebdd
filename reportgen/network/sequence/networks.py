"""The three sequence networks of a network, under one set of rules for its impedances."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reportgen.network.arrays import Complexes, Indices, Mask
from reportgen.network.elements.line import LineConstants, Temperature
from reportgen.network.sequence.branches import Branches
from reportgen.network.sequence.circuit import Circuit
from reportgen.network.sequence.rules import ImpedanceRules
from reportgen.network.sequence.stamps import write_branches
from reportgen.network.topology import Network
from reportgen.study.connectivity import Terminal
from reportgen.study.problems import Problem, StudyError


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
        """The circuits of the zero, positive and negative sequences."""
        return tuple(self.builder.circuit(self.size, branches) for branches in self.branches)

    def thevenin(self, sequence: int) -> Complexes:
        """The Thevenin impedance of each bus, in ohms; on a lateral, those of its last three-phase bus."""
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
        network = self.network
        writer = write_branches(network, rules)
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
        from_trunk: dict[int, tuple[Complexes, bool]] = {}
        for bus, feeder, line in self.network.laterals:
            matrix, known = constants.phase_matrix(line)
            from_trunk[bus] = (
                (matrix + from_trunk[feeder][0], known and from_trunk[feeder][1])
                if feeder in from_trunk
                else (matrix, known)
            )
        laterals = Laterals(
            buses=np.array(list(from_trunk), np.intp),
            z_abc=np.array([matrix for matrix, _ in from_trunk.values()], complex).reshape(-1, 3, 3),
            ground_known=np.array([known for _, known in from_trunk.values()], bool),
        )
        return replace(positive, z=z[:, 1]), positive, laterals
