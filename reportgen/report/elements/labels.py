"""Figures as the labels of the one-line diagram write them."""

import math

from reportgen.spanish import NBSP, Numbers
from reportgen.study.notation.units import ACTIVE_POWER
from reportgen.study.values import Impedance, Power


def times(count: int) -> str:
    """«3 × » before a figure, and nothing for one."""
    return f"{count} × " if count > 1 else ""


def quantities(numbers: Numbers, *values: tuple[float | None, str]) -> list[str]:
    """Each (value, SI unit) that has a value, with the prefix that suits it."""
    return [numbers.scaled(value, unit) for value, unit in values if value]


def impedance(z: Impedance, numbers: Numbers) -> str:
    return numbers.quantity(abs(z.value) * 100, "%", 3) if z.unit == "pu" else numbers.quantity(abs(z.value), "Ω")


def neutral_impedance(ohms: complex, numbers: Numbers) -> str:
    parts = []
    if ohms.real:
        parts.append(numbers.plain(ohms.real, 4))
    if ohms.imag:
        parts.append(f"j{numbers.plain(ohms.imag, 4)}")
    return f"{' + '.join(parts)}{NBSP}Ω"


def power(stated: Power, numbers: Numbers) -> str:
    """A power that is a round number of horsepower, and not of kilowatts, was given in horsepower."""
    hp = stated.value / ACTIVE_POWER["hp"]
    if stated.unit == "W" and math.isclose(hp * 4, round(hp * 4)):
        return numbers.quantity(hp, "hp", 5)
    return numbers.scaled(stated.value, stated.unit)
