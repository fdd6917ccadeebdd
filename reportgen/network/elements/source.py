"""The impedance of utility supplies."""

from reportgen.network.components import SQRT3, UNKNOWN, SequenceImpedances, from_magnitude
from reportgen.study.model import Study
from reportgen.study.schema.grid import Source, SourceLevel
from reportgen.study.values import Impedance

ASSUMED_SOURCE_X_R = 10.0


def source_impedances(source: Source, study: Study, *, minimum: bool = False, c: float = 1.0) -> SequenceImpedances:
    """Z1 = c·Un²/S3 and 2·Z1 + Z0 = 3·c·Un²/S1, with S = √3·Un·I. Stated impedances take no factor c."""
    level = source.minimum if minimum and source.minimum else source
    nominal_v = study.nominal_v[source.bus]
    base_ohm = nominal_v**2 / study.system.base_power_va
    x_r = level.x_r or source.x_r or ASSUMED_SOURCE_X_R

    def stated(z: Impedance, x_r: float) -> complex:
        ohms = z.ohms(base_ohm)
        return ohms if ohms.imag else from_magnitude(ohms.real, x_r)

    if level.z1 is not None:
        z1 = stated(level.z1, x_r)
        x_r = z1.imag / z1.real if z1.real else float("inf")
    else:
        power_3ph_va = level.power_3ph_va or SQRT3 * nominal_v * (level.current_3ph_a or 0.0)
        z1 = from_magnitude(c * nominal_v**2 / power_3ph_va, x_r)

    ground_x_r = level.x_r_1ph or x_r
    if level.z0 is not None:
        z0 = stated(level.z0, ground_x_r)
    elif power_1ph_va := level.power_1ph_va or SQRT3 * nominal_v * (level.current_1ph_a or 0.0):
        z0 = from_magnitude(3 * c * nominal_v**2 / power_1ph_va, ground_x_r) - 2 * z1
    else:
        z0 = UNKNOWN
    return SequenceImpedances(z1, z1, z0)


def needs_x_r(level: SourceLevel) -> bool:
    """Whether the data gives only the magnitude of a finite Z1."""
    if level.z1 is not None:
        return level.z1.value.imag == 0 and level.z1.value.real != 0
    return level.power_3ph_va != float("inf")
