"""The impedance that grounds the neutral of a machine or of a transformer's winding."""

from reportgen.network.components import SQRT3
from reportgen.study.schema.types import Neutral
from reportgen.study.values import Impedance, NeutralCurrent


def neutral_ohm(neutral: Neutral | None, base_ohm: float, nominal_v: float) -> complex | None:
    """Zn in ohms; None if the neutral is isolated or not stated.

    A value per unit is on `base_ohm`, of its own machine or winding. A resistor given by its rated current lets that
    current through at the voltage to neutral of its bus: R = Un/(√3·I).
    """
    if isinstance(neutral, Impedance):
        return neutral.ohms(base_ohm)
    if isinstance(neutral, NeutralCurrent):
        return complex(nominal_v / (SQRT3 * neutral.current_a))
    return neutral if isinstance(neutral, complex) else None
