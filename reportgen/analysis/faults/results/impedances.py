"""The impedances behind the fault currents: of line types, of elements, and of the network seen from each bus."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.catalog.conductors import Conductor
from reportgen.catalog.structures import Structure
from reportgen.network.arrays import Complexes
from reportgen.study.schema.base import Element


class OverheadConstants(NamedTuple):
    """A conductor on a structure, in ohms per metre.

    `primitive` has a row for each phase present and then the neutral, which `phase_matrix` has reduced away.
    A lateral has no `sequence_matrix`, and its `z1` and `z0` are NaN.
    """

    conductor: Conductor
    structure: Structure
    neutral: Conductor | None
    phases: str
    primitive: Complexes
    phase_matrix: Complexes
    sequence_matrix: Complexes | None
    z1: complex
    z0: complex


class LineType(NamedTuple):
    """A type of overhead line, and the length in metres of each section built so, by id."""

    overhead: OverheadConstants
    sections: dict[str, float]

    @property
    def length_m(self) -> float:
        return math.fsum(self.sections.values())


class Base(NamedTuple):
    """The per-unit bases of one voltage level."""

    voltage_v: float
    current_a: float
    impedance_ohm: float
    buses: tuple[str, ...]


class ElementImpedance(NamedTuple):
    """A branch of an element, in ohms at `voltage_v`. `z0` includes 3·Zn.

    `start` and `end` are bus ids: `end` is None at the reference, and `start` at a star point.
    """

    element: Element
    start: str | None
    end: str | None
    voltage_v: float
    z1: complex
    z2: complex
    z0: complex
    z1_pu: complex
    z2_differs: bool


class BusImpedances(NamedTuple):
    """Thevenin impedances by bus; NaN on a lateral or with no data, and infinite with no path to ground."""

    z1: Complexes
    z2: Complexes
    z0: Complexes

    @property
    def z2_differs(self) -> bool:
        return not np.allclose(self.z1, self.z2, equal_nan=True)


@dataclass(frozen=True)
class BusMatrices:
    """The positive-sequence matrices in per unit, without transformers' inner nodes. Ties leave no `ybus`."""

    buses: list[str]
    zbus: Complexes
    ybus: Complexes | None


@dataclass(frozen=True)
class PathMatrix:
    """Zth = Zs + K·z in per unit, with Kij = 1 where branch j lies between bus i and the source."""

    buses: list[str]
    branches: list[str]
    k: list[list[int]]
    z: Complexes
    source_z: complex
    thevenin: Complexes
