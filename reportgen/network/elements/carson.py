"""Overhead line constants by the modified Carson equations and Kron's reduction, in ohms per metre."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.catalog.structures import Point
from reportgen.network.arrays import Complexes
from reportgen.network.components import TO_PHASES, TO_SEQUENCES


@dataclass(frozen=True)
class Wire:
    position: Point
    resistance_ohm_m: float
    gmr_m: float


@dataclass(frozen=True)
class EarthReturn:
    frequency_hz: float
    resistivity_ohm_m: float

    @property
    def resistance_ohm_m(self) -> float:
        """Re = π²·f·10⁻⁷."""
        return math.pi**2 * self.frequency_hz * 1e-7

    @property
    def reactance_factor_ohm_m(self) -> float:
        """k = 4π·f·10⁻⁷."""
        return 4 * math.pi * self.frequency_hz * 1e-7

    @property
    def depth_m(self) -> float:
        """De = 658.5·√(ρ/f)."""
        return 658.5 * math.sqrt(self.resistivity_ohm_m / self.frequency_hz)


def primitive_matrix(wires: Sequence[Wire], earth: EarthReturn) -> Complexes:
    """Zii = r + Re + jk·ln(De/GMR); Zij = Re + jk·ln(De/Dij)."""
    distances = np.array([[math.dist(i.position, j.position) for j in wires] for i in wires])
    np.fill_diagonal(distances, [wire.gmr_m for wire in wires])
    resistances = np.diag([wire.resistance_ohm_m for wire in wires]) + earth.resistance_ohm_m
    return np.asarray(resistances + 1j * earth.reactance_factor_ohm_m * np.log(earth.depth_m / distances))


def kron_reduce(z: Complexes, phases: int) -> Complexes:
    """Zabc = Zpp − Zpn·Znn⁻¹·Znp: the wires after the first `phases` are grounded neutrals."""
    p, n = slice(phases), slice(phases, None)
    return np.asarray(z[p, p] - z[p, n] @ np.linalg.solve(z[n, n], z[n, p]))


def sequence_matrix(z_abc: Complexes) -> Complexes:
    """Z012 = A⁻¹·Zabc·A. Its diagonal is that of the transposed line."""
    return TO_SEQUENCES @ z_abc @ TO_PHASES
