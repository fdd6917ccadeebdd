"""Which data of a machine's nameplate enter the fault calculation, so that a missing one is an assumption."""

from reportgen.analysis.standards.ansi.machines import class_depends_on_speed
from reportgen.network.elements.machine import takes_kva_per_hp
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator, Motor


def lacks_dampers(machine: AnyMachine) -> bool:
    """Whether the subtransient reactance is a share of the transient one."""
    return isinstance(machine, Generator) and not machine.dampers


def lacks_reactance(machine: AnyMachine) -> bool:
    """Whether nothing on the nameplate gives the subtransient reactance."""
    return machine.xd2 is None and machine.starting_current_pu is None and not lacks_dampers(machine)


def uses_power_factor(machine: AnyMachine, study: Study) -> bool:
    """The power factor turns shaft power into kVA. IEC also needs it for KG, and for the shaft power of a kVA."""
    is_iec = study.system.standard == "iec"
    if isinstance(machine, Generator):
        return is_iec
    if takes_kva_per_hp(machine):
        return is_iec and machine.kind == "sincrono"
    return is_iec or _has_shaft_power(machine)


def uses_efficiency(motor: Motor, study: Study) -> bool:
    """The efficiency turns shaft power into kVA. IEC also needs it for an induction motor's shaft power."""
    if takes_kva_per_hp(motor):
        return False
    return _has_shaft_power(motor) or (study.system.standard == "iec" and motor.kind != "sincrono")


def uses_speed(machine: AnyMachine, study: Study) -> bool:
    """The poles set a synchronous machine's typical reactance, and an induction one's q (IEC) or class (ANSI)."""
    if machine.kind == "sincrono":
        return lacks_reactance(machine)
    return study.system.standard == "iec" or (isinstance(machine, Motor) and class_depends_on_speed(machine))


def _has_shaft_power(motor: Motor) -> bool:
    return motor.power.unit == "W"
