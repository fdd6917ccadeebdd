"""Figures as the labels of the one-line diagram write them."""

import math

from reportgen.spanish import NBSP, Numbers
from reportgen.study.notation.units import ACTIVE_POWER
from reportgen.study.values import Impedance, NeutralCurrent, Power


def times(count: int) -> str:
    """«3 × » before a figure, and nothing for one."""
    return f"{count} × " if count > 1 else ""


def quantities(numbers: Numbers, *values: tuple[float | None, str]) -> list[str]:
    """Each (value, SI unit) that has a value, with the prefix that suits it."""
    return [numbers.scaled(value, unit) for value, unit in values if value]


def impedance(z: Impedance, numbers: Numbers) -> str:
    return numbers.quantity(abs(z.value) * 100, "%", 3) if z.unit == "pu" else numbers.quantity(abs(z.value), "Ω")


def neutral(stated: complex | Impedance | NeutralCurrent, numbers: Numbers) -> str:
    """A neutral's impedance in the terms in which it is stated: «20 Ω», «j5 %», «400 A»."""
    if isinstance(stated, NeutralCurrent):
        return numbers.scaled(stated.current_a, "A")
    z, unit = (100 * stated.value, "%") if isinstance(stated, Impedance) else (stated, "Ω")
    parts = []
    if z.real:
        parts.append(numbers.plain(z.real, 4))
    if z.imag:
        parts.append(f"j{numbers.plain(z.imag, 4)}")
    return f"{' + '.join(parts)}{NBSP}{unit}"


def power(stated: Power, numbers: Numbers) -> str:
    """A power that is a round number of horsepower, and not of kilowatts, was given in horsepower."""
    hp = stated.value / ACTIVE_POWER["hp"]
    if stated.unit == "W" and math.isclose(hp * 4, round(hp * 4)):
        return numbers.quantity(hp, "hp", 5)
    return numbers.scaled(stated.value, stated.unit)
