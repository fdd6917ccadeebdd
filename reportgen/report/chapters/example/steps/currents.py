"""From the impedances that a bus sees to its currents."""

import cmath
from collections.abc import Iterator

from reportgen.analysis.faults.results.example import BusFaults, FaultLoop, PeakWorking, WorkedExample
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.results.paths import MvaMethod
from reportgen.report.chapters.example.wording import lateral_symbol
from reportgen.report.kit.steps import Block, Calculation, TexNumbers, blocks, fraction

_SUBSCRIPTS = {
    Fault.THREE_PHASE: "3F",
    Fault.LINE_TO_LINE: "2F",
    Fault.TWO_LINES_TO_GROUND: "2FT",
    Fault.LINE_TO_GROUND: "1F",
}

_INVERTER_RISES = r"\sum |Z_{kj}| \cdot I_j"


class CurrentSteps:
    def __init__(self, example: WorkedExample) -> None:
        self._example, self._study = example, example.state.study
        self._write, self._is_iec = TexNumbers(self._study.numbers), self._study.system.standard == "iec"

    def maximum(self) -> list[Block]:
        faults, source = self._example.maximum, "Tensión de fase de la fuente equivalente"
        if self._example.factor_includes_generator:
            source += " (c incluye la relación entre la tensión del generador y la nominal)"
        if faults.inverters:
            source += ", más lo que la elevan los inversores"
        currents = blocks(
            (f"{source}:", [self._voltage(faults)]),
            ("Falla trifásica:", self._three_phase(faults)),
            ("Falla bifásica:", self._line_to_line(faults)),
            ("Falla monofásica:", self._line_to_ground(faults)),
            (
                "Falla bifásica a tierra, en la fase con mayor corriente y en el retorno:",
                self._two_lines_to_ground(faults),
            ),
        )
        if peak := self._example.peak:
            currents.append(Block(self._peak_lead(peak), list(self._peak(peak))))
        return currents

    def minimum(self) -> list[Block]:
        """Nothing where the minimum faults would only repeat the maximum ones."""
        example, faults = self._example, self._example.minimum
        if not (example.minimum_impedances_differ or example.minimum_source_differs or faults.fault_resistance_ohm):
            return []
        resistance = self._study.numbers.quantity(faults.fault_resistance_ohm, "Ω")
        through = f", a través de {resistance}" if faults.fault_resistance_ohm else ""
        return blocks(
            (
                "La red de las fallas mínimas, resuelta de igual modo, presenta:",
                self.thevenin(faults) if example.minimum_impedances_differ else (),
            ),
            ("Su fuente equivalente es:", [self._voltage(faults)] if example.minimum_source_differs else ()),
            (f"Falla trifásica{through}:", self._three_phase(faults)),
            (f"Falla bifásica{through}:", self._line_to_line(faults)),
            (f"Falla monofásica{through}:", self._line_to_ground(faults)),
        )

    def thevenin(self, faults: BusFaults) -> Iterator[Calculation]:
        impedance = self._write.impedance
        if faults.z2_equals_z1:
            yield Calculation("Z_1", impedance(faults.z1), "Ω", formula="Z_2")
        else:
            yield Calculation("Z_1", impedance(faults.z1), "Ω")
            yield Calculation("Z_2", impedance(faults.z2), "Ω")
        if cmath.isfinite(faults.z0):
            yield Calculation("Z_0", impedance(faults.z0), "Ω")

    def mva(self, method: MvaMethod) -> Iterator[Calculation]:
        write, example = self._write, self._example
        power = write.real(method.power_va / 1e6)
        inverses = " + ".join(fraction("1", write.real(term.power_va / 1e6)) for term in method.terms)
        yield Calculation("S", power, "MVA", numbers=rf"\left({inverses}\right)^{{-1}}")
        c, volts = write.given(example.maximum.voltage_factor), write.given(example.nominal_v)
        yield Calculation(
            "I",
            write.real(method.current_a),
            "A",
            formula=fraction(r"c \cdot S", r"\sqrt{3} \cdot U_n"),
            numbers=fraction(rf"{c} \cdot {power} \cdot 10^6", rf"\sqrt{{3}} \cdot {volts}"),
        )

    def _symbol(self, fault: Fault) -> str:
        current = "I''" if self._is_iec else "I"
        return f"{current}_{{{_SUBSCRIPTS[fault]}}}"

    def _sum(self, *terms: complex) -> str:
        return " + ".join(f"({self._write.impedance(term)})" for term in terms)

    def _voltage(self, faults: BusFaults) -> Calculation:
        write = self._write
        c, volts = write.given(faults.voltage_factor), write.given(self._example.nominal_v)
        formula, numbers = fraction(r"c \cdot U_n", r"\sqrt{3}"), fraction(rf"{c} \cdot {volts}", r"\sqrt{3}")
        if faults.inverters:
            formula += f" + {_INVERTER_RISES}"
            numbers += f" + {self._inverter_rises(faults)}"
        return Calculation("V", write.real(faults.source_v), "V", formula, numbers)

    def _inverter_rises(self, faults: BusFaults) -> str:
        real = self._write.real
        return " + ".join(rf"{real(rise.transfer_ohm)} \cdot {real(rise.current_a)}" for rise in faults.inverters)

    def _loop(self, faults: BusFaults, loop: FaultLoop, symbols: str, multiplier: str = "") -> Iterator[Calculation]:
        """The loop's impedance, if it is a sum, and the current. `symbols` names its terms; `multiplier` precedes V."""
        if not loop.current_a > 0:
            return
        write, numbers = self._write, self._sum(*loop.terms)
        if faults.fault_resistance_ohm:
            resistance = write.given(faults.fault_resistance_ohm)
            symbols += " + R_f" if loop.resistances == 1 else rf" + {loop.resistances}\,R_f"
            numbers += f" + {resistance}" if loop.resistances == 1 else rf" + {loop.resistances} \cdot {resistance}"
        total = write.impedance(loop.total)
        if len(loop.terms) > 1 or faults.fault_resistance_ohm:
            yield Calculation(symbols, total, "Ω", numbers=numbers)
        yield Calculation(
            self._symbol(loop.fault),
            write.real(loop.current_a),
            "A",
            formula=fraction(f"{multiplier}V", f"|{symbols}|"),
            numbers=fraction(f"{multiplier}{write.real(faults.source_v)}", f"|{total}|"),
        )

    def _three_phase(self, faults: BusFaults) -> Iterator[Calculation]:
        return self._loop(faults, faults.three_phase, "Z_1")

    def _line_to_line(self, faults: BusFaults) -> Iterator[Calculation]:
        symbols, lateral, impedance = "Z_1 + Z_2", faults.lateral, self._write.impedance
        if lateral and lateral.between_phases is not None:
            (p, q), z = lateral.phases, lateral.z_abc
            yield Calculation(
                "Z_r",
                impedance(lateral.between_phases),
                "Ω",
                formula=rf"{lateral_symbol(p, p)} + {lateral_symbol(q, q)} - 2\,{lateral_symbol(p, q)}",
                numbers=rf"{self._sum(z[p, p], z[q, q])} - 2 \cdot ({impedance(z[p, q])})",
            )
            symbols += " + Z_r"
        yield from self._loop(faults, faults.line_to_line, symbols, multiplier=r"\sqrt{3} \cdot ")

    def _line_to_ground(self, faults: BusFaults) -> Iterator[Calculation]:
        symbols, lateral, impedance = "Z_1 + Z_2 + Z_0", faults.lateral, self._write.impedance
        if lateral and faults.line_to_ground.current_a > 0:
            p = lateral.grounded_phase
            symbol, numbers = rf"3\,{lateral_symbol(p, p)}", rf"3 \cdot ({impedance(lateral.z_abc[p, p])})"
            yield Calculation(symbol, impedance(lateral.to_ground), "Ω", numbers=numbers)
            symbols += f" + {symbol}"
        yield from self._loop(faults, faults.line_to_ground, symbols, multiplier=r"3 \cdot ")

    def _two_lines_to_ground(self, faults: BusFaults) -> Iterator[Calculation]:
        if not (fault := faults.two_lines_to_ground):
            return
        write, volts = self._write, self._write.real(faults.source_v)
        z1, z2, z0 = map(write.impedance, (faults.z1, faults.z2, faults.z0))
        determinant, difference = write.impedance(fault.determinant), write.impedance(fault.difference)
        yield Calculation(
            "D",
            determinant,
            "Ω²",
            formula=r"Z_1\,Z_2 + (Z_1 + Z_2)\,Z_0",
            numbers=rf"({z1}) \cdot ({z2}) + ({write.impedance(fault.z1_plus_z2)}) \cdot ({z0})",
        )
        operator, sign = ("a", "+") if fault.b_is_higher else ("a^2", "-")
        rotation = f"-{write.given(abs(fault.rotation.real))} {sign} j{write.given(abs(fault.rotation.imag))}"
        symbol = rf"Z_0 - {operator}\,Z_2"
        yield Calculation(symbol, difference, "Ω", numbers=rf"({z0}) - ({rotation}) \cdot ({z2})")
        yield Calculation(
            self._symbol(Fault.TWO_LINES_TO_GROUND),
            write.real(fault.current_a),
            "A",
            formula=fraction(rf"\sqrt{{3}} \cdot V \cdot |{symbol}|", "|D|"),
            numbers=fraction(rf"\sqrt{{3}} \cdot {volts} \cdot |{difference}|", f"|{determinant}|"),
        )
        yield Calculation(
            "3I_0",
            write.real(fault.ground_current_a),
            "A",
            formula=fraction(r"3 \cdot V \cdot |Z_2|", "|D|"),
            numbers=fraction(rf"3 \cdot {volts} \cdot |{z2}|", f"|{determinant}|"),
        )

    def _peak_lead(self, peak: PeakWorking) -> str:
        bases = []
        if not peak.x_r_is_of_z1:
            method = (
                "del método C"
                if self._is_iec
                else "de las redes de reactancias y de resistencias reducidas por separado"
            )
            remark = " (por eso difiere de la de Z₁)" if peak.fault is Fault.THREE_PHASE else ""
            bases.append(f"con la relación X/R {method}{remark}")
        if not self._is_iec and self._study.criteria.magnitude == "E/X":
            bases.append("con la corriente E/X, que desprecia las resistencias de la red")
        lead = f"Pico y valor eficaz asimétrico de la falla {peak.fault.label}, que es la de mayor pico"
        return f"{lead}, {' y '.join(bases)}:" if bases else f"{lead}:"

    def _from_inverters(self, peak: PeakWorking) -> Calculation:
        """The inverters give the same share of the current as of the equivalent source."""
        write, faults = self._write, self._example.maximum
        share = fraction(self._inverter_rises(faults), write.real(faults.source_v))
        return Calculation(
            r"I_{\text{inv}}",
            write.real(peak.from_inverters_a),
            "A",
            formula=rf"I''_k \cdot {fraction(_INVERTER_RISES, 'V')}",
            numbers=rf"{write.real(peak.symmetrical_a)} \cdot {share}",
        )

    def _peak(self, peak: PeakWorking) -> Iterator[Calculation]:
        write, z1 = self._write, self._example.maximum.z1
        x_r, current = write.real(peak.x_r), write.real(peak.symmetrical_a)
        if peak.x_r_is_of_z1:
            numbers = fraction(write.real(z1.imag), write.real(z1.real))
            yield Calculation("X/R", x_r, formula=fraction("X_1", "R_1"), numbers=numbers)
        else:
            yield Calculation("X/R", x_r)
        if self._is_iec:
            kappa = write.real(peak.kappa)
            numbers = rf"{write.given(1.02)} + {write.given(0.98)} \cdot e^{{-3/{x_r}}}"
            yield Calculation(r"\kappa", kappa, numbers=numbers)
            peak_numbers = rf"{kappa} \cdot \sqrt{{2}} \cdot {current}"
            if peak.from_inverters_a:
                inverters = write.real(peak.from_inverters_a)
                yield self._from_inverters(peak)
                peak_numbers = (
                    rf"{kappa} \cdot \sqrt{{2}} \cdot ({current} - {inverters}) + \sqrt{{2}} \cdot {inverters}"
                )
        else:
            tau = write.real(peak.peak_cycles)
            numbers = rf"{write.given(0.49)} - {write.given(0.1)} \cdot e^{{-{x_r}/3}}"
            yield Calculation(r"\tau", tau, "ciclos", numbers=numbers)
            peak_numbers = rf"\sqrt{{2}} \cdot (1 + e^{{-2 \cdot \pi \cdot {tau}/{x_r}}}) \cdot {current}"
        yield Calculation("i_p", write.real(peak.peak_a), "A", numbers=peak_numbers)
        rms_factor = rf"\sqrt{{1 + 2 \cdot e^{{-2 \cdot \pi/{x_r}}}}}"
        yield Calculation(r"I_{\text{asim}}", write.real(peak.rms_a), "A", numbers=rf"{rms_factor} \cdot {current}")
