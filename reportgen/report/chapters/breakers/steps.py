"""A worked example as a list of sentences, equations and tables, and the steps that both standards share."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from reportgen.analysis.breakers.example import HardestBus, Symmetrical
from reportgen.analysis.breakers.ratings import operating_v
from reportgen.analysis.faults.results.fault import Fault
from reportgen.report.kit.table import Table
from reportgen.report.kit.tex import literal

MOST_SOURCES = 14


class Step(NamedTuple):
    kind: Literal["heading", "text", "equation", "table"]
    content: str | Table


def heading(words: str) -> Step:
    return Step("heading", words)


def say(words: str) -> Step:
    return Step("text", words)


def equation(*sides: str) -> Step:
    return Step("equation", " = ".join(sides))


class Writer:
    """Figures carry enough digits for a calculator to give the printed result."""

    def __init__(self, hardest: HardestBus) -> None:
        self.hardest, self.breakers, self.bus = hardest, hardest.breakers, hardest.bus
        self.study, self.numbers = hardest.breakers.study, hardest.breakers.study.numbers

    def figure(self, value: float, digits: int = 5) -> str:
        return self.numbers.plain(float(value), digits)

    def quantity(self, value: float, unit: str, digits: int = 5) -> str:
        return f"{self.figure(value, digits)}\\;{literal(unit)}"

    def kiloamperes(self, current_a: float) -> str:
        return self.quantity(current_a / 1e3, "kA")

    def ratio(self, top_a: float, bottom_a: float) -> str:
        return f"\\frac{{{self.kiloamperes(top_a)}}}{{{self.kiloamperes(bottom_a)}}}"

    def rectangular(self, z: complex) -> str:
        if not z.real:
            return f"j{self.figure(z.imag)}"
        return f"{self.figure(z.real)} {'-' if z.imag < 0 else '+'} j{self.figure(abs(z.imag))}"

    def symmetrical(self, found: Symmetrical, symbol: str) -> Iterator[Step]:
        """The impedances that a fault sees, and its current. `E` has been introduced."""
        z0, z1, z2 = found.z
        floating, fault = math.isinf(z0.real), found.fault
        used = ((1,), (1, 2), (1, 2) if floating else (1, 2, 0), (1, 2, 0))[fault]
        if fault is not Fault.THREE_PHASE or z1.real:
            yield equation("\\qquad ".join(f"Z_{s} = ({self.rectangular(found.z[s])})\\;Ω" for s in used))
        if found.source_v != found.prefault_v:
            yield say(
                f"El aporte de los inversores equivale a elevar E a {self.numbers.quantity(found.source_v, 'V', 5)}."
            )
        e, result = self.quantity(found.source_v, "V"), self.kiloamperes(found.current_a)
        if fault is Fault.THREE_PHASE:
            top, bottom, top_value, bottom_value = "E", "|Z_1|" if z1.real else "X_1", e, self.quantity(abs(z1), "Ω")
        elif fault is Fault.LINE_TO_GROUND:
            top, bottom = "3\\,E", "|Z_1 + Z_2 + Z_0|"
            top_value, bottom_value = f"3 \\times {e}", self.quantity(abs(z0 + z1 + z2), "Ω")
        elif fault is Fault.LINE_TO_LINE or floating:
            top, bottom = "\\sqrt{3}\\,E", "|Z_1 + Z_2|"
            top_value, bottom_value = f"\\sqrt{{3}} \\times {e}", self.quantity(abs(z1 + z2), "Ω")
        else:
            turn, size = found.higher_phase
            top, bottom = f"\\sqrt{{3}}\\,E\\,|Z_0 - Z_2\\,\\angle {turn}^\\circ|", "|Z_1 Z_2 + Z_1 Z_0 + Z_2 Z_0|"
            top_value = f"\\sqrt{{3}} \\times {e} \\times {self.quantity(size, 'Ω')}"
            bottom_value = self.quantity(abs(z1 * z2 + (z1 + z2) * z0), "Ω²")
        yield equation(symbol, f"\\frac{{{top}}}{{{bottom}}}", f"\\frac{{{top_value}}}{{{bottom_value}}}", result)

    def choice(self) -> Iterator[Step]:
        found, numbers, bus = self.breakers.selection, self.numbers, self.bus
        yield heading("Interruptor")
        if found.compared[bus] < 0:
            yield say("El catálogo no tiene interruptores para la tensión de esta barra.")
            return
        rating = found.ratings[found.compared[bus]]
        if found.fits[bus]:
            yield say(
                f"El menor interruptor del catálogo que sirve es «{rating.id}». La parte de su capacidad que se usa es:"
            )
        else:
            yield say(f"Ningún interruptor del catálogo sirve. La parte que se usaría del mayor, «{rating.id}», es:")
        if rating.k > 1 and rating.max_voltage_v:
            rated, ratio = self.figure(rating.interrupting_a / 1e3), self.figure(rating.k)
            volts = (
                self.figure(rating.max_voltage_v / 1e3),
                self.figure(operating_v(self.hardest.nominal_v, self.study) / 1e3),
            )
            raised = f"{rated} \\times \\frac{{{volts[0]}}}{{{volts[1]}}}"
            both = f"\\min\\left({raised}\\text{{; }}{ratio} \\times {rated}\\right)"
            yield equation("I_{adm}", both, self.kiloamperes(found.capability_a[bus]))
        for name, duty_a, rating_a in (
            ("Corte" if self.study.system.standard == "iec" else "Interrupción", found.required_a, found.capability_a),
            ("Cierre", found.peak_a, found.peak_capability_a),
        ):
            if not math.isnan(rating_a[bus]):
                share = self.ratio(duty_a[bus], rating_a[bus])
                percent = literal(f"{numbers.fixed(100 * duty_a[bus] / rating_a[bus], 1)} %")
                yield equation(f"{literal(name + ':')}\\quad {share}", percent)
        if not found.fits[bus] and found.usage[bus] <= 1:
            yield say("Soporta la falla, pero no conduce la carga de la barra o no deja el margen pedido.")
