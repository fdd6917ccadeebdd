"""The branches that the elements of a network put into each sequence."""

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.network.arrays import Complexes, Floats, Indices
from reportgen.network.components import SequenceImpedances
from reportgen.network.elements.transformer import Leg

# The reference's number until the last inner node has been added.
REFERENCE = -1
Row = tuple[str, int, int, float, complex, complex]


@dataclass(frozen=True)
class Branches:
    """The columns that `Circuit` takes, with each branch's element, and its share of 3·Zn kept apart from z."""

    owners: tuple[str, ...]
    start: Indices
    end: Indices
    ratio: Floats
    z: Complexes
    neutral: Complexes

    @classmethod
    def from_rows(cls, rows: Sequence[Row], reference: int) -> "Branches":
        owners, start, end, ratio, z, neutral = zip(*rows, strict=True) if rows else [()] * 6
        ends = np.array(end, np.intp)
        ends[ends == REFERENCE] = reference
        numbers = np.array(ratio, float), np.array(z, complex), np.array(neutral, complex)
        return cls(owners, np.array(start, np.intp), ends, *numbers)

    def __add__(self, other: "Branches") -> "Branches":
        columns = (
            np.concatenate([getattr(self, c), getattr(other, c)]) for c in ("start", "end", "ratio", "z", "neutral")
        )
        return Branches(self.owners + other.owners, *columns)

    @cached_property
    def by_owner(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for branch, owner in enumerate(self.owners):
            found.setdefault(owner, []).append(branch)
        return found


class BranchWriter:
    """Collects `rows[sequence]`, numbering inner nodes after the buses."""

    def __init__(self, first_inner_node: int) -> None:
        self.rows: tuple[list[Row], list[Row], list[Row]] = ([], [], [])
        self.node_count = first_inner_node

    def new_node(self) -> int:
        self.node_count += 1
        return self.node_count - 1

    def _balanced(self, row: Row) -> None:
        self.rows[1].append(row)
        self.rows[2].append(row)

    def series(self, owner: str, start: int, end: int, z: complex) -> None:
        for rows in self.rows:
            rows.append((owner, start, end, 1.0, z, 0j))

    def shunt(self, owner: str, node: int, z: SequenceImpedances) -> None:
        self.rows[1].append((owner, node, REFERENCE, 1.0, z.z1, 0j))
        self.rows[2].append((owner, node, REFERENCE, 1.0, z.z2, 0j))
        self._to_ground(owner, node, z.z0, z.neutral)

    def _to_ground(self, owner: str, node: int, z0: complex, neutral: complex) -> None:
        if not cmath.isinf(z0):
            self.rows[0].append((owner, node, REFERENCE, 1.0, z0, 3 * neutral))

    def transformer(self, owner: str, legs: Sequence[Leg], nodes: Sequence[int]) -> None:
        for leg, node in zip(legs, nodes, strict=True):
            self._to_ground(owner, node, leg.grounding, leg.neutral)
        if len(legs) == 2:
            self._two_windings(owner, legs[0], legs[1], nodes[0], nodes[1])
        else:
            self._star(owner, zip(legs, nodes, strict=True))

    def _two_windings(self, owner: str, high: Leg, low: Leg, high_node: int, low_node: int) -> None:
        self._balanced((owner, high_node, low_node, low.ratio, high.z1 + low.z1, 0j))
        z0 = high.z0 + low.z0
        if high.passes and low.passes:
            self.rows[0].append(
                (owner, high_node, low_node, low.ratio, z0, 3 * (high.neutral + low.neutral * low.ratio**2))
            )
        elif high.passes and low.circulates:
            self._to_ground(owner, high_node, z0, high.neutral)
        elif low.passes and high.circulates:
            self._to_ground(owner, low_node, z0 / low.ratio**2, low.neutral)

    def _star(self, owner: str, legs: Iterable[tuple[Leg, int]]) -> None:
        star = self.new_node()
        for leg, node in legs:
            self._balanced((owner, star, node, leg.ratio, leg.z1, 0j))
            if leg.passes:
                self.rows[0].append((owner, star, node, leg.ratio, leg.z0, 3 * leg.neutral * leg.ratio**2))
            elif leg.circulates:
                self._to_ground(owner, star, leg.z0, 0j)
