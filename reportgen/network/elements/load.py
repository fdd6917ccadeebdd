"""The power that a load draws, and the impedance of its motor share."""

from reportgen.network.components import OPEN, SequenceImpedances, from_magnitude, reactive_var
from reportgen.network.elements.machine import TYPICAL_STARTING_CURRENT_PU, iec_motor_r_x
from reportgen.study.model import Study
from reportgen.study.schema.loads import Load

TYPICAL_LOAD_POWER_FACTOR = 0.9
_ANSI_LOAD_X_R = 6.0


def load_va(load: Load) -> complex:
    """P + jQ at nominal voltage, however the study spells it."""
    if load.q_var is not None:
        return complex(load.p_w or 0.0, load.q_var)
    power_factor = load.power_factor or TYPICAL_LOAD_POWER_FACTOR
    active_w = load.p_w or 0.0
    if load.power is not None:
        active_w = load.power.value * (power_factor if load.power.unit == "VA" else 1)
    return complex(active_w, reactive_var(active_w, power_factor))


def load_x_r(load: Load, study: Study) -> float:
    if study.system.standard == "iec":
        return load.x_r or 1 / iec_motor_r_x(0.0, study.nominal_v[load.bus])
    return load.x_r or _ANSI_LOAD_X_R


def load_impedances(load: Load, study: Study) -> SequenceImpedances | None:
    """The locked-rotor impedance of a load's motor share; None if it has none."""
    power_va = abs(load_va(load)) if load.motor_share else 0.0
    if not power_va:
        return None
    starting_va = power_va * load.motor_share * (load.starting_current_pu or TYPICAL_STARTING_CURRENT_PU)
    z = from_magnitude(study.nominal_v[load.bus] ** 2 / starting_va, load_x_r(load, study))
    return SequenceImpedances(z, z, OPEN)
