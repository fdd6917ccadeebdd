"""The lines of the worked example, each with its numbers put in. A calculator reproduces every one."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.worked.elements import mean_self_and_mutual
from reportgen.analysis.faults.worked.example import BusFaults, WorkedExample
from reportgen.analysis.faults.worked.paths import Term
from reportgen.analysis.standards.ansi.factors import peak_time
from reportgen.analysis.standards.iec.factors import kappa
from reportgen.network.elements.line import OverheadType
from reportgen.network.elements.source import ASSUMED_SOURCE_X_R
from reportgen.report.kit.formats import METRES, decimals_for
from reportgen.report.kit.tex import literal
from reportgen.study.schema.grid import Source, Transformer

_DIGITS = 5


class Step(NamedTuple):
    """All but `unit` are TeX. With no `numbers`, it states a figure that comes from a table."""

    symbol: str
    formula: str
    numbers: str
    result: str
    unit: str = ""

    @property
    def tex(self) -> str:
        sides = dict.fromkeys(
            filter(None, (self.symbol, self.formula, self.numbers.replace(r"\cdot", r"\times"), self.result))
        )
        return " = ".join(sides) + (rf"\;{literal(self.unit)}" if self.unit else "")


def fraction(top: str, bottom: str) -> str:
    return rf"\frac{{{top}}}{{{bottom}}}"


class Steps:
    def __init__(self, example: WorkedExample) -> None:
        self._example, self._study = example, example.state.study
        self._numbers, self._is_iec = self._study.numbers, self._study.system.standard == "iec"
        self._current = "I''" if self._is_iec else "I"

    def real(self, value: float) -> str:
        return self._numbers.significant(value, _DIGITS)

    def given(self, value: float) -> str:
        return self._numbers.plain(value)

    def z(self, value: complex) -> str:
        return self._numbers.rectangular(value, decimals_for([value], _DIGITS, 1, 12))

    def _sum(self, *terms: complex) -> str:
        return " + ".join(f"({self.z(term)})" for term in terms)

    def carson(self, kind: OverheadType) -> Iterator[Step]:
        length, earth, first = self._study.header.length_unit, kind.earth, kind.wires[0]
        metres, unit, f = METRES[length], f"Ω/{length}", self.given(earth.frequency_hz)
        scale = r"\cdot 10^{-4}" + ("" if length == "km" else rf"\cdot {self._numbers.plain(metres / 1000, 7)}")
        re, k, de = (
            self.real(v)
            for v in (earth.resistance_ohm_m * metres, earth.reactance_factor_ohm_m * metres, earth.depth_m)
        )
        yield Step("R_e", "", rf"\pi^2 \cdot {f} {scale}", re, unit)
        yield Step("k", "", rf"4 \cdot \pi \cdot {f} {scale}", k, unit)
        yield Step(
            "D_e",
            "",
            rf"{self.given(658.5)} \cdot \sqrt{{{fraction(self.given(earth.resistivity_ohm_m), f)}}}",
            de,
            "m",
        )

        def entry(resistance: str, distance_m: float) -> str:
            return rf"{resistance} + j{k} \cdot \ln\left({fraction(de, self.real(distance_m))}\right)"

        p, primitive = kind.phases.lower(), kind.primitive * metres
        own = entry(f"{self.real(first.resistance_ohm_m * metres)} + {re}", first.gmr_m)
        yield Step(f"Z_{{{p[0] * 2}}}", "", own, self.z(primitive[0, 0]), unit)
        if len(kind.wires) > 1:
            mutual = entry(re, math.dist(first.position, kind.wires[1].position))
            yield Step(f"Z_{{{(p + 'n')[:2]}}}", "", mutual, self.z(primitive[0, 1]), unit)

    def sequences(self, kind: OverheadType) -> Iterator[Step]:
        length = self._study.header.length_unit
        zs, zm = (self.z(z * METRES[length]) for z in mean_self_and_mutual(kind))
        z1, z0 = (self.z(z * METRES[length]) for z in kind.z1_z0)
        yield Step("z_1", "Z_p - Z_m", f"({zs}) - ({zm})", z1, f"Ω/{length}")
        yield Step("z_0", r"Z_p + 2\,Z_m", rf"({zs}) + 2 \cdot ({zm})", z0, f"Ω/{length}")

    def source(self, source: Source, positive: Term, zero: Term | None) -> Iterator[Step]:
        """Nothing where the study gives its ohms."""
        volts, factor = self.given(self._study.nominal_v[source.bus] / 1000), self._example.source_factor(source.bus)
        c, times = (r"c \cdot ", rf"{self.given(factor)} \cdot ") if self._is_iec else ("", "")

        def magnitude(
            symbol: str, index: str, three: str, power_va: float | None, current_a: float | None, z: complex
        ) -> Step:
            if power_va:
                formula = fraction(f"{three}{c}U_n^2", f"S_{{{index}}}")
                put = fraction(f"{three}{times}{volts}^2", self.given(power_va / 1e6))
            else:
                formula = fraction(f"{three}{c}U_n", rf"\sqrt{{3}} \cdot I_{{{index}}}")
                put = fraction(f"{three}{times}{volts}", rf"\sqrt{{3}} \cdot {self.given((current_a or 0) / 1000)}")
            return Step(symbol, formula, put, self.real(abs(z)), "Ω")

        def split(z: complex, x_r: float) -> str:
            ratio = self.given(x_r)
            return rf"{self.real(abs(z))} \cdot " + fraction(f"1 + j{ratio}", rf"\sqrt{{1 + {ratio}^2}}")

        x_r = source.x_r or ASSUMED_SOURCE_X_R
        if source.z1 is None and positive.own:
            yield magnitude("|Z_1|", "3F", "", source.power_3ph_va, source.current_3ph_a, positive.own)
            yield Step("Z_1", "", split(positive.own, x_r), self.z(positive.own), "Ω")
            if zero and source.z0 is None and abs(loop := 2 * positive.own + zero.own) > 1e-9:
                yield magnitude("|2Z_1 + Z_0|", "1F", r"3 \cdot ", source.power_1ph_va, source.current_1ph_a, loop)
                put = rf"{split(loop, source.x_r_1ph or x_r)} - 2 \cdot ({self.z(positive.own)})"
                yield Step("Z_0", "", put, self.z(zero.own), "Ω")
        for index, stated, term in (("1", source.z1, positive), ("0", source.z0, zero)):
            if stated and term and stated.unit == "pu" and stated.value.imag:
                base = fraction(f"{volts}^2", self.given(self._study.system.base_power_va / 1e6))
                put = rf"({self.z(stated.value)}) \cdot {base}"
                yield Step(f"Z_{index}", rf"z_{index} \cdot " + fraction("U_n^2", "S_b"), put, self.z(term.own), "Ω")

    def transformer(self, transformer: Transformer, term: Term) -> Step:
        ohms = self._example.transformer_ohms(transformer, self._example.state.network.bus_ids[term.bus])
        base = fraction(f"{self.given(ohms.voltage_v / 1000)}^2", self.given(transformer.power_va / 1e6))
        k, times = (r"K_T \cdot ", rf"{self.real(ohms.correction)} \cdot ") if self._is_iec else ("", "")
        formula = rf"{k}z \cdot " + fraction("U_r^2", "S_r")
        return Step("Z_1", formula, rf"{times}({self.z(ohms.z_pu)}) \cdot {base}", self.z(term.own), "Ω")

    def thevenin(self, faults: BusFaults) -> Iterator[Step]:
        z1, z2, z0 = faults.z
        if cmath.isclose(z1, z2, rel_tol=1e-9):
            yield Step("Z_1", "Z_2", "", self.z(z1), "Ω")
        else:
            yield from (Step("Z_1", "", "", self.z(z1), "Ω"), Step("Z_2", "", "", self.z(z2), "Ω"))
        if cmath.isfinite(z0):
            yield Step("Z_0", "", "", self.z(z0), "Ω")

    def voltage(self, faults: BusFaults) -> Iterator[Step]:
        put = fraction(rf"{self.given(faults.voltage_factor)} \cdot {self.given(self._example.nominal_v)}", r"\sqrt{3}")
        formula, terms = fraction(r"c \cdot U_n", r"\sqrt{3}"), faults.inverter_terms
        if terms:
            formula += r" + \sum |Z_{kj}| \cdot I_j"
            put += "".join(rf" + {self.real(z)} \cdot {self.real(current)}" for z, current in terms)
        yield Step("V", formula, put, self.real(faults.source_v), "V")

    def _fault(
        self, faults: BusFaults, fault: Fault, names: str, terms: list[complex], factor: str, resistances: int
    ) -> Iterator[Step]:
        """The loop's impedance, if it is a sum, and the current."""
        if not (current_a := faults.current_a(fault)) > 0:
            return
        put, rf = self._sum(*terms), faults.fault_resistance_ohm
        if rf:
            names += " + R_f" if resistances == 1 else rf" + {resistances}\,R_f"
            put += f" + {self.given(rf)}" if resistances == 1 else rf" + {resistances} \cdot {self.given(rf)}"
        loop = self.z(sum(terms) + resistances * rf)
        if len(terms) > 1 or rf:
            yield Step(names, "", put, loop, "Ω")
        index = ("3F", "2F", "2FT", "1F")[fault]
        yield Step(
            f"{self._current}_{{{index}}}",
            fraction(f"{factor}V", f"|{names}|"),
            fraction(f"{factor}{self.real(faults.source_v)}", f"|{loop}|"),
            self.real(current_a),
            "A",
        )

    def three_phase(self, faults: BusFaults) -> Iterator[Step]:
        return self._fault(faults, Fault.THREE_PHASE, "Z_1", [faults.z[0]], "", 1)

    def line_to_line(self, faults: BusFaults) -> Iterator[Step]:
        names, terms, example = "Z_1 + Z_2", list(faults.z[:2]), self._example
        phases = ["ABC".index(phase) for phase in example.state.network.phases[example.bus]]
        if len(phases) == 2:
            p, q = phases
            own, other, mutual = faults.lateral(p, p), faults.lateral(q, q), faults.lateral(p, q)
            a, b = "abc"[p], "abc"[q]
            put = rf"{self._sum(own, other)} - 2 \cdot ({self.z(mutual)})"
            names, terms = f"{names} + Z_r", [*terms, own + other - 2 * mutual]
            yield Step("Z_r", rf"Z_{{{a}{a}}} + Z_{{{b}{b}}} - 2\,Z_{{{a}{b}}}", put, self.z(terms[-1]), "Ω")
        yield from self._fault(faults, Fault.LINE_TO_LINE, names, terms, r"\sqrt{3} \cdot ", 1)

    def line_to_ground(self, faults: BusFaults) -> Iterator[Step]:
        names, terms = "Z_1 + Z_2 + Z_0", list(faults.z)
        if self._example.trunk != self._example.bus and faults.current_a(Fault.LINE_TO_GROUND) > 0:
            p = faults.highest_phase(Fault.LINE_TO_GROUND)
            own = rf"3\,Z_{{{'abc'[p] * 2}}}"
            names, terms = f"{names} + {own}", [*terms, 3 * faults.lateral(p, p)]
            yield Step(own, "", rf"3 \cdot ({self.z(faults.lateral(p, p))})", self.z(terms[-1]), "Ω")
        yield from self._fault(faults, Fault.LINE_TO_GROUND, names, terms, r"3 \cdot ", 3)

    def two_lines_to_ground(self, faults: BusFaults) -> Iterator[Step]:
        if self._example.trunk != self._example.bus or not cmath.isfinite(faults.z[2]):
            return
        z1, z2, z0, d = (self.z(z) for z in (*faults.z, faults.determinant))
        volts, is_b = self.real(faults.source_v), faults.highest_phase(Fault.TWO_LINES_TO_GROUND) == 1
        put = rf"({z1}) \cdot ({z2}) + ({self.z(sum(faults.z[:2]))}) \cdot ({z0})"
        yield Step("D", r"Z_1\,Z_2 + (Z_1 + Z_2)\,Z_0", put, d, "Ω²")
        turn = f"(-{self.given(0.5)} {'+' if is_b else '-'} j{self.given(0.866025)})"
        name, difference = rf"Z_0 - {'a' if is_b else 'a^2'}\,Z_2", self.z(faults.ground_difference)
        yield Step(name, "", rf"({z0}) - {turn} \cdot ({z2})", difference, "Ω")
        yield Step(
            f"{self._current}_{{2FT}}",
            fraction(rf"\sqrt{{3}} \cdot V \cdot |{name}|", "|D|"),
            fraction(rf"\sqrt{{3}} \cdot {volts} \cdot |{difference}|", f"|{d}|"),
            self.real(faults.current_a(Fault.TWO_LINES_TO_GROUND)),
            "A",
        )
        formula, put = fraction(r"3 \cdot V \cdot |Z_2|", "|D|"), fraction(rf"3 \cdot {volts} \cdot |{z2}|", f"|{d}|")
        yield Step("3I_0", formula, put, self.real(faults.ground_current_a), "A")

    def asymmetry(self, fault: Fault) -> Iterator[Step]:
        example = self._example
        a = example.results.breakers.scenarios[example.state.scenario.id].asymmetry
        x_r, current, peak, rms = (v[fault, example.bus] for v in (a.x_r, a.symmetrical_a, a.peak_a, a.rms_a))
        if not 0 < x_r < math.inf:
            return
        ratio, amperes = self.real(x_r), self.real(current)
        z1 = example.maximum.z[0]
        is_plain = fault is Fault.THREE_PHASE and math.isclose(x_r * z1.real, z1.imag, rel_tol=1e-6)
        put = fraction(self.real(z1.imag), self.real(z1.real)) if is_plain else ""
        yield Step("X/R", fraction("X_1", "R_1") if is_plain else "", put, ratio)
        if self._is_iec:
            factor = self.real(float(kappa(x_r)))
            yield Step(r"\kappa", "", rf"{self.given(1.02)} + {self.given(0.98)} \cdot e^{{-3/{ratio}}}", factor)
            yield Step("i_p", "", rf"{factor} \cdot \sqrt{{2}} \cdot {amperes}", self.real(peak), "A")
        else:
            tau = self.real(float(peak_time(x_r)))
            yield Step(r"\tau", "", rf"{self.given(0.49)} - {self.given(0.1)} \cdot e^{{-{ratio}/3}}", tau, "ciclos")
            put = rf"\sqrt{{2}} \cdot (1 + e^{{-2 \cdot \pi \cdot {tau}/{ratio}}}) \cdot {amperes}"
            yield Step("i_p", "", put, self.real(peak), "A")
        put = rf"\sqrt{{1 + 2 \cdot e^{{-2 \cdot \pi/{ratio}}}}} \cdot {amperes}"
        yield Step(r"I_{\text{asim}}", "", put, self.real(rms), "A")

    def mva(self) -> Iterator[Step]:
        if not (method := self._example.mva):
            return
        power, example = self.real(method.power_va / 1e6), self._example
        inverses = " + ".join(fraction("1", self.real(term.power_va / 1e6)) for term in method.terms)
        yield Step("S", "", rf"\left({inverses}\right)^{{-1}}", power, "MVA")
        top = rf"{self.given(example.maximum.voltage_factor)} \cdot {power} \cdot 10^6"
        put = fraction(top, rf"\sqrt{{3}} \cdot {self.given(example.nominal_v)}")
        yield Step("I", fraction(r"c \cdot S", r"\sqrt{3} \cdot U_n"), put, self.real(method.current_a), "A")
