"""The impedance of a line, from its conductor and structure, its cable, or its stated figures."""

import cmath
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from reportgen.catalog.conductors import DEFAULT_NEUTRAL, Conductor
from reportgen.catalog.structures import Point, Structure
from reportgen.network.arrays import Complexes
from reportgen.network.components import UNKNOWN
from reportgen.network.elements.carson import EarthReturn, Wire, kron_reduce, primitive_matrix, sequence_matrix
from reportgen.study.model import Study
from reportgen.study.schema.grid import Line

REFERENCE_TEMPERATURE_C = 20.0
TEMPERATURE_COEFFICIENT = 0.004


class Temperature(Enum):
    """The temperature at which resistances are taken."""

    AS_GIVEN = auto()
    REFERENCE = auto()
    END_OF_FAULT = auto()


def heating_factor(from_c: float, to_c: float | None) -> float:
    """R(θ) = R20·(1 + 0.004·(θ − 20)), IEC 60909-0. None leaves the resistance as given."""
    if to_c is None:
        return 1.0
    hot, given = (1 + TEMPERATURE_COEFFICIENT * (c - REFERENCE_TEMPERATURE_C) for c in (to_c, from_c))
    return hot / given


@dataclass(frozen=True)
class OverheadType:
    """A conductor on a structure. Matrices are in ohms per metre, with a row for each phase present."""

    conductor: Conductor
    structure: Structure
    neutral: Conductor | None
    phases: str
    earth: EarthReturn
    temperature_c: float | None = None

    @cached_property
    def wires(self) -> tuple[Wire, ...]:
        """The phases, then the neutral. On a three-phase structure a lateral keeps its phases' own positions."""
        positions = self.structure.phases
        used = (
            [positions["ABC".index(p)] for p in self.phases] if len(positions) == 3 else positions[: len(self.phases)]
        )
        wires = [self._wire(self.conductor, position) for position in used]
        if self.neutral and self.structure.neutral:
            wires.append(self._wire(self.neutral, self.structure.neutral))
        return tuple(wires)

    def _wire(self, conductor: Conductor, position: Point) -> Wire:
        factor = heating_factor(conductor.temperature_c, self.temperature_c)
        return Wire(position, conductor.resistance_ohm_m * factor, conductor.gmr_m)

    @cached_property
    def primitive(self) -> Complexes:
        return primitive_matrix(self.wires, self.earth)

    @cached_property
    def phase_matrix(self) -> Complexes:
        return kron_reduce(self.primitive, len(self.phases))

    @cached_property
    def sequence_matrix(self) -> Complexes | None:
        return sequence_matrix(self.phase_matrix) if len(self.phases) == 3 else None

    @cached_property
    def z1_z0(self) -> tuple[complex, complex]:
        """The sequence impedances per metre; UNKNOWN on a lateral, which has none."""
        z = self.sequence_matrix
        return (UNKNOWN, UNKNOWN) if z is None else (complex(z[1, 1]), complex(z[0, 0]))


class LineConstants:
    """The lines of one study, with their resistances at one temperature."""

    def __init__(self, study: Study, temperature: Temperature = Temperature.AS_GIVEN) -> None:
        self._study = study
        self._temperature = temperature
        self._earth = EarthReturn(study.system.frequency_hz, study.system.resistivity_ohm_m)
        self._types: dict[tuple[object, ...], OverheadType] = {}

    def _target_c(self, line: Line) -> float | None:
        if self._temperature is Temperature.AS_GIVEN:
            return None
        return REFERENCE_TEMPERATURE_C if self._temperature is Temperature.REFERENCE else line.final_temperature_c

    def overhead_type(self, line: Line) -> OverheadType | None:
        """The line's type, or None unless it is given by conductor and structure. Equal types compare equal."""
        if line.conductor is None or line.structure is None:
            return None
        target_c = self._target_c(line)
        name = (line.conductor, line.structure, line.neutral, line.phases, target_c)
        if name not in self._types:
            catalog = self._study.catalog
            structure = catalog.structures[line.structure]
            neutral = catalog.conductors[line.neutral or DEFAULT_NEUTRAL] if structure.neutral else None
            conductor = catalog.conductors[line.conductor]
            self._types[name] = OverheadType(conductor, structure, neutral, line.phases, self._earth, target_c)
        return self._types[name]

    def z1_z0(self, line: Line) -> tuple[complex, complex]:
        """The ohms of the whole section, parallel circuits included. What the data does not give is UNKNOWN."""
        length_m = line.length_m or 0.0
        if overhead := self.overhead_type(line):
            z1, z0 = overhead.z1_z0
            return z1 * length_m / line.parallel, z0 * length_m / line.parallel
        target_c = self._target_c(line)
        z1 = z0 = UNKNOWN
        if line.cable is not None:
            cable = self._study.catalog.cables[line.cable]
            r_factor = heating_factor(cable.temperature_c, target_c) * length_m
            x_factor = self._earth.frequency_hz / (cable.frequency_hz or self._earth.frequency_hz) * length_m
            z1 = _scale(cable.z1_ohm_m, r_factor, x_factor)
            z0 = UNKNOWN if cable.z0_ohm_m is None else _scale(cable.z0_ohm_m, r_factor, x_factor)
        base_ohm = self._study.nominal_v[line.from_bus] ** 2 / self._study.system.base_power_va
        r_factor = heating_factor(REFERENCE_TEMPERATURE_C, target_c)
        if line.z1 is not None:
            z1 = _scale(line.z1.ohms(base_ohm, line.length_m), r_factor, 1.0)
        if line.z0 is not None:
            z0 = _scale(line.z0.ohms(base_ohm, line.length_m), r_factor, 1.0)
        if z1 == 0 and cmath.isnan(z0):
            z0 = 0j  # a bus tie has no impedance in any sequence
        return z1 / line.parallel, z0 / line.parallel

    def phase_matrix(self, line: Line) -> tuple[Complexes, bool]:
        """A lateral's 3×3 matrix in ohms, zero in the absent phases, and whether it is good for ground faults.

        From sequence data, Zs = (Z0 + 2·Z1)/3 and Zm = (Z0 − Z1)/3. Faults between phases see only Zs − Zm = Z1.
        """
        present = ["ABC".index(phase) for phase in line.phases]
        matrix = np.zeros((3, 3), complex)
        if overhead := self.overhead_type(line):
            matrix[np.ix_(present, present)] = overhead.phase_matrix * (line.length_m or 0.0) / line.parallel
            return matrix, True
        z1, z0 = self.z1_z0(line)
        known = not cmath.isnan(z0)
        matrix[np.ix_(present, present)] = z1 * np.eye(len(present)) + ((z0 - z1) / 3 if known else 0)
        return matrix, known

    def ampacity_a(self, line: Line) -> float | None:
        """The ampacity of all the parallel circuits; None where neither the line nor its catalog entry gives one."""
        per_circuit_a = line.ampacity_a
        if per_circuit_a is None and line.conductor is not None:
            per_circuit_a = self._study.catalog.conductors[line.conductor].ampacity_a
        if per_circuit_a is None and line.cable is not None:
            per_circuit_a = self._study.catalog.cables[line.cable].ampacity_a
        return None if per_circuit_a is None else per_circuit_a * line.parallel


def _scale(z: complex, r_factor: float, x_factor: float) -> complex:
    return complex(z.real * r_factor, z.imag * x_factor)
