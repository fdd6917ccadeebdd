"""The impedance of rotating machines, from their nameplates, with typical values for what those leave out."""

import math
from dataclasses import dataclass

from reportgen.network.components import OPEN, SQRT3, SequenceImpedances, from_magnitude, reactive_var
from reportgen.network.elements.neutral import neutral_ohm
from reportgen.study.model import Study
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V
from reportgen.study.schema.machines import AnyMachine, Generator, Motor
from reportgen.study.values import Impedance

WATTS_PER_HP = 746.0
TYPICAL_POLE_PAIRS = 2
TYPICAL_STARTING_CURRENT_PU = 6.0
TYPICAL_MOTOR_POWER_FACTOR = 0.85
TYPICAL_GENERATOR_POWER_FACTOR = 0.8
TYPICAL_EFFICIENCY = 0.9
TYPICAL_X0_OVER_XD2 = 0.5

UNDAMPED_XD2_OVER_XD1 = 0.75
LARGE_MACHINE_VA = 100e6
# X″d up to a number of pole pairs: IEEE Std 141-1993, table 4A-1, as its 1997 correction sheet prints it.
_GENERATOR_XD2 = ((1, 0.09), (2, 0.15), (6, 0.16), (math.inf, 0.21))
_SYNCHRONOUS_MOTOR_XD2 = ((3, 0.15), (7, 0.20), (math.inf, 0.28))
# Generic X/R up to a rating in VA, for ANSI studies.
_SYNCHRONOUS_X_R = ((250e3, 10.0), (1e6, 20.0), (5e6, 30.0), (25e6, 50.0), (math.inf, 80.0))
_INDUCTION_X_R = ((50e3, 4.0), (250e3, 9.0), (1e6, 15.0), (5e6, 25.0), (math.inf, 35.0))


def _step(table: tuple[tuple[float, float], ...], size: float) -> float:
    return next(value for limit, value in table if size <= limit)


def rated_power_factor(machine: AnyMachine) -> float:
    synchronous = machine.kind == "sincrono"
    return machine.power_factor or (TYPICAL_GENERATOR_POWER_FACTOR if synchronous else TYPICAL_MOTOR_POWER_FACTOR)


def takes_kva_per_hp(motor: Motor) -> bool:
    """Whether only its shaft power is given, so that 1 kVA ≈ 1 hp."""
    return motor.power.unit == "W" and motor.power_factor is None and motor.efficiency is None


def rated_va(machine: AnyMachine) -> float:
    """The electrical rating of a generator, or of a whole group of motors."""
    if isinstance(machine, Generator):
        return machine.power_va
    one_va = machine.power.value
    if takes_kva_per_hp(machine):
        one_va *= 1000 / WATTS_PER_HP
    elif machine.power.unit == "W":
        one_va /= rated_power_factor(machine) * (machine.efficiency or TYPICAL_EFFICIENCY)
    return one_va * machine.count


def shaft_w(machine: AnyMachine) -> float:
    """The shaft power of one machine."""
    if isinstance(machine, Generator):
        return machine.power_va * rated_power_factor(machine)
    if machine.power.unit == "W":
        return machine.power.value
    return machine.power.value * rated_power_factor(machine) * (machine.efficiency or TYPICAL_EFFICIENCY)


def horsepower(motor: Motor) -> float:
    """The size of one motor of the group, with 1 kVA ≈ 1 hp; rounded, so that a size on a class's limit stays on it."""
    return round(motor.power.value / (WATTS_PER_HP if motor.power.unit == "W" else 1000), 1)


def pole_pairs(machine: AnyMachine, study: Study) -> int:
    if machine.speed_rpm is None:
        return TYPICAL_POLE_PAIRS
    return max(1, round(60 * study.system.frequency_hz / machine.speed_rpm))


def fictitious_r_x(power_va: float, voltage_v: float) -> float:
    """RGf/X″d of IEC 60909-0, which stands for the decay of the ac component as well."""
    return 0.15 if voltage_v <= LOW_VOLTAGE_LIMIT_V else 0.05 if power_va >= LARGE_MACHINE_VA else 0.07


def iec_motor_r_x(watts_per_pole_pair: float, voltage_v: float) -> float:
    return 0.42 if voltage_v <= LOW_VOLTAGE_LIMIT_V else 0.10 if watts_per_pole_pair >= 1e6 else 0.15


@dataclass(frozen=True)
class Nameplate:
    """A machine, or a group of equal motors as one. `z` is the subtransient impedance in ohms."""

    machine: AnyMachine
    power_va: float
    voltage_v: float
    z: complex

    @property
    def base_ohm(self) -> float:
        return self.voltage_v**2 / self.power_va

    @property
    def current_a(self) -> float:
        return self.power_va / (SQRT3 * self.voltage_v)

    @property
    def xd2_pu(self) -> float:
        return self.z.imag / self.base_ohm

    def per_unit(self, value: Impedance | None) -> float | None:
        """Ohms on a nameplate are those of one machine of the group."""
        return None if value is None else _per_unit(value, self.machine, self.base_ohm)


def _count(machine: AnyMachine) -> int:
    return machine.count if isinstance(machine, Motor) else 1


def _per_unit(value: Impedance, machine: AnyMachine, group_base_ohm: float) -> float:
    base_ohm = group_base_ohm * _count(machine)
    return value.ohms(base_ohm).real / base_ohm


def typical_x_r(machine: AnyMachine, study: Study) -> float:
    each_va = rated_va(machine) / _count(machine)
    voltage_v = machine.voltage_v or study.nominal_v[machine.bus]
    if study.system.standard != "iec":
        return _step(_SYNCHRONOUS_X_R if machine.kind == "sincrono" else _INDUCTION_X_R, each_va)
    if machine.kind == "sincrono":
        return 1 / fictitious_r_x(each_va, voltage_v)
    return 1 / iec_motor_r_x(shaft_w(machine) / pole_pairs(machine, study), voltage_v)


def nameplate(machine: AnyMachine, study: Study) -> Nameplate:
    """The starting current gives |Z| = 1/I, not X."""
    power_va, voltage_v = rated_va(machine), machine.voltage_v or study.nominal_v[machine.bus]
    base_ohm = voltage_v**2 / power_va
    r = None if machine.r is None else _per_unit(machine.r, machine, base_ohm)
    x_r = machine.x_r or typical_x_r(machine, study)
    if isinstance(machine, Generator) and not machine.dampers and machine.xd1 is not None:
        x = UNDAMPED_XD2_OVER_XD1 * _per_unit(machine.xd1, machine, base_ohm)
    elif machine.xd2 is not None:
        x = _per_unit(machine.xd2, machine, base_ohm)
    elif machine.kind == "sincrono" and machine.starting_current_pu is None:
        table = _GENERATOR_XD2 if isinstance(machine, Generator) else _SYNCHRONOUS_MOTOR_XD2
        x = _step(table, pole_pairs(machine, study))
    else:
        magnitude = 1 / (machine.starting_current_pu or TYPICAL_STARTING_CURRENT_PU)
        x = from_magnitude(magnitude, x_r).imag if r is None else math.sqrt(max(0.0, magnitude**2 - r**2))
    return Nameplate(machine, power_va, voltage_v, complex(x / x_r if r is None else r, x) * base_ohm)


def machine_neutral_ohm(machine: AnyMachine, study: Study) -> complex | None:
    """The impedance that grounds one machine of the group; None if it is isolated."""
    if not machine.is_grounded:
        return None
    base_ohm = nameplate(machine, study).base_ohm * _count(machine)
    return neutral_ohm(machine.neutral, base_ohm, study.nominal_v[machine.bus])


def machine_impedances(machine: AnyMachine, study: Study, *, transient: bool = False) -> SequenceImpedances:
    """The subtransient impedances; with `transient`, a generator's X′d where it is given.

    A stated resistance holds in every sequence; otherwise every sequence has the same X/R.
    """
    plate = nameplate(machine, study)

    def with_reactance(x_pu: float) -> complex:
        r = plate.z.real if machine.r is not None else plate.z.real * x_pu / plate.xd2_pu
        return complex(r, x_pu * plate.base_ohm)

    z1, x2 = plate.z, plate.per_unit(machine.x2)
    if transient and isinstance(machine, Generator) and (xd1 := plate.per_unit(machine.xd1)):
        z1 = complex(z1.real, xd1 * plate.base_ohm)
    z2 = plate.z if x2 is None else with_reactance(x2)
    if (zn := machine_neutral_ohm(machine, study)) is None:
        return SequenceImpedances(z1, z2, OPEN)
    z0 = with_reactance(plate.per_unit(machine.x0) or TYPICAL_X0_OVER_XD2 * plate.xd2_pu)
    return SequenceImpedances(z1, z2, z0, zn / _count(machine))


def motor_va(motor: Motor) -> complex:
    """The power that it draws at its rating. A synchronous motor is not relied on for reactive power."""
    power_factor = rated_power_factor(motor)
    active_w = rated_va(motor) * power_factor
    return complex(active_w, 0.0 if motor.kind == "sincrono" else reactive_var(active_w, power_factor))
