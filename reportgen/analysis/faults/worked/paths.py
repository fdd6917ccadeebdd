"""Hand checks for a bus with one path to one source: the sum of impedances, and the MVA method."""

import cmath
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from reportgen.analysis.faults.level import FaultLevel
from reportgen.network.components import SQRT3
from reportgen.network.sequence.networks import NEGATIVE, POSITIVE, ZERO
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import Line

_LISTED_SECTIONS = 8


class Term(NamedTuple):
    """An element's ohms at the voltage of `bus`, and the squared turns ratio that refers them to the fault."""

    element: Element
    bus: int
    own: complex
    factor: float

    @property
    def referred(self) -> complex:
        return self.own * self.factor


def path_terms(level: FaultLevel, bus: int, sequence: int) -> list[Term] | None:
    """From the source, or from the neutral that grounds the bus; None unless they add up to its Thevenin impedance."""
    network, branches = level.network, level.networks.branches[sequence]
    reference, node, factor, terms = level.networks.size - 1, bus, 1.0, []
    for link in reversed(network.path_to(network.bus_ids[bus])):
        rows = [r for r in branches.by_owner.get(link.element.id, ()) if node in (branches.start[r], branches.end[r])]
        if len(rows) != 1 or len(link.element.buses) > 2:
            return None
        start, end = int(branches.start[rows[0]]), int(branches.end[rows[0]])
        z, turns = complex(branches.z[rows[0]] + branches.neutral[rows[0]]), float(branches.ratio[rows[0]]) ** 2
        terms.append(Term(link.element, node, z / turns if node == end else z, factor))
        factor *= 1 / turns if node == end else turns
        node = start + end - node
        if node == reference:
            break
    total = sum(term.referred for term in terms)
    adds_up = cmath.isclose(total, level.networks.thevenin(sequence)[bus], rel_tol=1e-7, abs_tol=1e-7)
    return terms[::-1] if adds_up else None


@dataclass(frozen=True)
class PathSum:
    """`zero` is None where Z0 is missing, infinite, or comes from several neutrals."""

    positive: list[Term]
    zero: list[Term] | None


def path_sum(level: FaultLevel, bus: int) -> PathSum | None:
    positive, networks = path_terms(level, bus, POSITIVE), level.networks
    if positive is None or not cmath.isclose(networks.thevenin(POSITIVE)[bus], networks.thevenin(NEGATIVE)[bus]):
        return None
    return PathSum(positive, path_terms(level, bus, ZERO))


class Run(NamedTuple):
    """One element, or all the sections of one type on a long path. `per_metre` is of one circuit."""

    elements: tuple[Element, ...]
    length_m: float | None
    circuits: int
    per_metre: complex | None
    own: complex
    factor: float
    referred: complex


def runs(terms: list[Term]) -> list[Run]:
    """A long path is added up as by hand: the length of each type of line times its impedance."""
    found: dict[object, list[Term]] = {}
    for term in terms:
        kind: object = term.element.id
        if isinstance(line := term.element, Line) and line.length_m and len(terms) > _LISTED_SECTIONS:
            z = term.own / line.length_m
            kind = (f"{z:.9e}", line.parallel, term.factor)
        found.setdefault(kind, []).append(term)
    return [_run(members) for members in found.values()]


def _run(terms: list[Term]) -> Run:
    lines = [term.element for term in terms if isinstance(term.element, Line)]
    own, factor = complex(sum(term.own for term in terms)), terms[0].factor
    length_m = sum(line.length_m or 0.0 for line in lines) or None
    circuits = lines[0].parallel if lines else 1
    per_metre = own * circuits / length_m if length_m else None
    return Run(tuple(term.element for term in terms), length_m, circuits, per_metre, own, factor, own * factor)


class MvaTerm(NamedTuple):
    """One element, or a run of sections in series."""

    elements: tuple[Element, ...]
    ohms: float
    power_va: float


@dataclass(frozen=True)
class MvaMethod:
    """Si = Un²/|Zi|, 1/S = Σ 1/Si, I = c·S/(√3·Un). It adds magnitudes, so it never exceeds the exact current."""

    terms: list[MvaTerm]
    power_va: float
    current_a: float
    difference: float


def mva_method(path: PathSum, nominal_v: float, voltage_factor: float, exact_a: float) -> MvaMethod | None:
    """None for a lone element, where there is nothing to combine."""
    joined = len(path.positive) > _LISTED_SECTIONS
    terms = []
    for _, run in groupby(path.positive, lambda t: (joined and isinstance(t.element, Line)) or t.element.id):
        members = list(run)
        if ohms := abs(sum(term.referred for term in members)):
            terms.append(MvaTerm(tuple(term.element for term in members), ohms, nominal_v**2 / ohms))
    if len(terms) < 2:
        return None
    power_va = 1 / sum(1 / term.power_va for term in terms)
    current_a = voltage_factor * power_va / (SQRT3 * nominal_v)
    return MvaMethod(terms, power_va, current_a, current_a / exact_a - 1)
