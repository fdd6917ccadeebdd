"""The classes into which ANSI C37.010 sorts machines, and what each class's impedance is multiplied by."""

from enum import Enum, auto
from typing import NamedTuple

from reportgen.network.elements.machine import horsepower, pole_pairs
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator, Motor

# An induction motor is medium from this size on.
MEDIUM_MOTOR_HP = 50
# An induction motor is large above these sizes.
_LARGE_MOTOR_HP = 1000
_LARGE_TWO_POLE_MOTOR_HP = 250


class MachineClass(Enum):
    """A row of the standard's table of machine reactances."""

    SYNCHRONOUS_GENERATOR = auto()
    HYDRO_WITHOUT_DAMPERS = auto()
    INDUCTION_GENERATOR = auto()
    SYNCHRONOUS_MOTOR = auto()
    LARGE_MOTOR = auto()
    MEDIUM_MOTOR = auto()
    SMALL_MOTOR = auto()


class Multipliers(NamedTuple):
    """What multiplies the subtransient impedance in each network. None leaves the machine out."""

    first_cycle: float
    interrupting: float | None


MULTIPLIERS = {
    MachineClass.SYNCHRONOUS_GENERATOR: Multipliers(first_cycle=1.0, interrupting=1.0),
    MachineClass.HYDRO_WITHOUT_DAMPERS: Multipliers(first_cycle=1.0, interrupting=1.0),
    MachineClass.INDUCTION_GENERATOR: Multipliers(first_cycle=1.0, interrupting=1.0),
    MachineClass.SYNCHRONOUS_MOTOR: Multipliers(first_cycle=1.0, interrupting=1.5),
    MachineClass.LARGE_MOTOR: Multipliers(first_cycle=1.0, interrupting=1.5),
    MachineClass.MEDIUM_MOTOR: Multipliers(first_cycle=1.2, interrupting=3.0),
    MachineClass.SMALL_MOTOR: Multipliers(first_cycle=1.0, interrupting=None),
}


def machine_class(machine: AnyMachine, study: Study) -> MachineClass:
    if not isinstance(machine, Generator):
        return motor_class(machine, study)
    if not machine.dampers:
        return MachineClass.HYDRO_WITHOUT_DAMPERS
    return MachineClass.SYNCHRONOUS_GENERATOR if machine.kind == "sincrono" else MachineClass.INDUCTION_GENERATOR


def motor_class(motor: Motor, study: Study) -> MachineClass:
    """A group of motors has the class of one of them."""
    if motor.kind == "sincrono":
        return MachineClass.SYNCHRONOUS_MOTOR
    hp = horsepower(motor)
    if hp > _LARGE_MOTOR_HP or (hp > _LARGE_TWO_POLE_MOTOR_HP and pole_pairs(motor, study) == 1):
        return MachineClass.LARGE_MOTOR
    return MachineClass.MEDIUM_MOTOR if hp >= MEDIUM_MOTOR_HP else MachineClass.SMALL_MOTOR


def class_depends_on_speed(motor: Motor) -> bool:
    """Whether this motor is large with two poles, and medium with more."""
    return motor.kind != "sincrono" and _LARGE_TWO_POLE_MOTOR_HP < horsepower(motor) <= _LARGE_MOTOR_HP
