"""Hand checks for a bus with one path to one source: the sum of impedances, and the MVA method."""

from typing import NamedTuple

from reportgen.study.schema.base import Element

# The MVA method agrees with the exact current if it falls short by less than this, per unit.
_AGREEMENT = 0.0005


class Term(NamedTuple):
    """An element's ohms at the voltage of `bus`, and the squared turns ratio that refers them to the fault."""

    element: Element
    bus: int
    own: complex
    factor: float

    @property
    def referred(self) -> complex:
        return self.own * self.factor


class Run(NamedTuple):
    """A row of the sum: one element, or all the sections of one type on a long path. `per_metre` is of one circuit."""

    elements: tuple[Element, ...]
    length_m: float | None
    circuits: int
    per_metre: complex | None
    own: complex
    factor: float
    referred: complex
    crosses_transformer: bool


class PathSum(NamedTuple):
    """The terms that add up to a bus's Z1 and Z0, from the source on, and the same as rows.

    `zero` is None where Z0 is missing, infinite, or comes from several neutrals.
    """

    positive: list[Term]
    zero: list[Term] | None
    positive_runs: list[Run]
    zero_runs: list[Run]


class MvaTerm(NamedTuple):
    """The fault power of one element, or of a run of sections in series."""

    elements: tuple[Element, ...]
    ohms: float
    power_va: float


class MvaMethod(NamedTuple):
    """Si = Un²/|Zi|, 1/S = Σ 1/Si, I = c·S/(√3·Un). It adds magnitudes, so it never exceeds the exact current.

    `difference` is per unit of the exact current.
    """

    terms: list[MvaTerm]
    power_va: float
    current_a: float
    difference: float

    @property
    def shortfall(self) -> float:
        return -self.difference

    @property
    def agrees(self) -> bool:
        return self.shortfall < _AGREEMENT
