"""The hardest bus, worked by ANSI C37.010."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.breakers.example import AnsiExample, AnsiStage, HardestBus
from reportgen.analysis.breakers.ratings import is_low_voltage
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.ansi import factors
from reportgen.analysis.standards.ansi.duties import AnsiDuties
from reportgen.report.chapters.breakers.steps import MOST_SOURCES, Step, Writer, equation, heading, say
from reportgen.report.kit.table import Table, number, text


class AnsiWriter(Writer):
    def __init__(self, hardest: HardestBus, duties: AnsiDuties) -> None:
        super().__init__(hardest)
        self.duties, self.example = duties, AnsiExample(duties, hardest.bus)
        compared = self.breakers.selection.compared[self.bus]
        self.rating = self.breakers.selection.ratings[compared] if compared >= 0 else None

    def steps(self) -> Iterator[Step]:
        yield from self._first_cycle()
        yield from self._low_voltage() if is_low_voltage(self.hardest.nominal_v) else self._interrupting()
        yield from self.choice()

    def _stage(self, stage: AnsiStage, symbol: str) -> Iterator[Step]:
        yield from self.symmetrical(stage.symmetrical, symbol)
        yield say("Las redes de solo reactancias y de solo resistencias, reducidas por separado, dan:")
        fault, (z0, z1, z2) = stage.symmetrical.fault, stage.separate
        if fault is Fault.TWO_LINES_TO_GROUND and np.isfinite(z0):
            parts = "\\qquad ".join(f"R_{s} + jX_{s} = ({self.rectangular(stage.separate[s])})\\;Ω" for s in (1, 2, 0))
            loop = z1 + z2 * z0 / (z2 + z0)
            yield equation(parts)
            yield equation("R + jX", "Z_1 + Z_2 \\parallel Z_0", f"({self.rectangular(loop)})\\;Ω")
            names, terms = "\\frac{X}{R}", [loop]
        else:
            used = ((1,), (1, 2), (1, 2), (1, 2, 0))[fault]
            top, bottom = (" + ".join(f"{letter}_{s}" for s in used) for letter in "XR")
            names, terms = f"\\frac{{{top}}}{{{bottom}}}", [stage.separate[s] for s in used]
        x, r = (" + ".join(self.figure(getattr(z, part)) for z in terms) for part in ("imag", "real"))
        yield equation("X/R", names, f"\\frac{{{x}}}{{{r}}}", self.figure(stage.x_r, 4))

    def _first_cycle(self) -> Iterator[Step]:
        fault, first = self.hardest.peak_fault, self.duties.asymmetry
        stage = self.example.first_cycle(fault)
        x_r, current = self.figure(stage.x_r, 4), self.figure(stage.symmetrical.current_a / 1e3)
        tau = self.figure(float(factors.peak_time(np.array(stage.x_r))), 4)
        volts = f"{self.figure(self.study.system.prefault_pu)} \\times {self.quantity(self.hardest.nominal_v, 'V')}"
        yield heading("Primer ciclo")
        yield say(f"La falla de mayor pico es la {fault.label}. Con la tensión de prefalla y la red de primer ciclo:")
        yield equation("E", f"\\frac{{{volts}}}{{\\sqrt{{3}}}}", self.quantity(stage.symmetrical.prefault_v, "V"))
        yield from self._stage(stage, "I")
        yield equation("\\tau", f"0.49 - 0.1\\,e^{{-{x_r}/3}}", tau)
        peak = f"\\sqrt{{2}}\\,(1 + e^{{-2\\pi \\times {tau}/{x_r}}}) \\times {current}"
        yield equation("i_p", peak, self.kiloamperes(first.peak_a[fault, self.bus]))
        rms = f"\\sqrt{{1 + 2\\,e^{{-2\\pi/{x_r}}}}} \\times {current}"
        yield equation("I_{asim}", rms, self.kiloamperes(first.rms_a[fault, self.bus]))

    def _required(self, factor: float, current_a: float) -> Step:
        product = f"{self.figure(factor)} \\times {self.figure(current_a / 1e3)}"
        return equation("I_{req}", product, self.kiloamperes(self.breakers.selection.required_a[self.bus]))

    def _low_voltage(self) -> Iterator[Step]:
        fault, stage = self.hardest.fault, self.example.first_cycle(self.hardest.fault)
        kind = (self.rating and self.rating.kind) or self.study.criteria.low_voltage_breaker
        rated_a, x_r = self.rating.interrupting_a if self.rating else np.inf, self.figure(stage.x_r, 4)
        factor = float(factors.low_voltage_factor(np.array(stage.x_r), kind, rated_a))
        yield heading("Corriente por interrumpir")
        if fault is not self.hardest.peak_fault:
            yield say(f"La falla que más exige al interruptor es la {fault.label}:")
            yield from self._stage(stage, "I")
        yield say("El factor compara la asimetría de la falla con la de la prueba del interruptor:")
        if kind == "potencia_con_fusible":
            ratio = f"\\frac{{\\sqrt{{1 + 2\\,e^{{-2\\pi/{x_r}}}}}}}{{1.25}}"
        else:
            ratio = (
                f"\\frac{{1 + e^{{-\\pi/{x_r}}}}}{{1 + e^{{-\\pi/{self.figure(factors.tested_x_r(kind, rated_a))}}}}}"
            )
        yield equation("F", _at_least_one(ratio), self.figure(factor))
        yield self._required(factor, stage.symmetrical.current_a)

    def _interrupting(self) -> Iterator[Step]:
        fault, stage = self.hardest.fault, self.example.interrupting(self.hardest.fault)
        cycles = self.example.cycles(self.rating.cycles if self.rating else None, fault)
        parting, factor = factors.PARTING[cycles], self.example.factor(cycles, fault)
        yield heading("Interrupción")
        if self.duties.has_motors or fault is not self.hardest.peak_fault:
            yield say(f"La falla que más exige al interruptor es la {fault.label}. En la red de interrupción:")
            yield from self._stage(stage, "I")
        else:
            yield say(
                "Sin motores, la red de interrupción es la de primer ciclo, con la misma corriente y la misma X/R."
            )
        if self.study.criteria.stated_factor is not None:
            yield say("Con el factor de multiplicación que indica el estudio:")
            yield self._required(factor, stage.symmetrical.current_a)
            return
        c, s, x_r = self.figure(parting.cycles), self.figure(parting.s), np.array(stage.x_r)
        remote = float(factors.remote_factor(x_r, parting))
        yield say(f"Un interruptor de {cycles} ciclos separa sus contactos a los C = {c} ciclos, y tiene S = {s}:")
        ratio = f"\\frac{{\\sqrt{{1 + 2\\,e^{{-4\\pi \\times {c}/{self.figure(stage.x_r, 4)}}}}}}}{{{s}}}"
        yield equation("F_R", _at_least_one(ratio), self.figure(remote))
        if fault is Fault.THREE_PHASE and self.duties.is_weighted(cycles) and self.duties.nacd[self.bus] < 1:
            nacd, local = (
                self.figure(self.duties.nacd[self.bus], 4),
                self.figure(float(factors.local_factor(x_r, parting))),
            )
            total = self.figure(float(factors.local_total_factor(x_r, parting)))
            yield say("Parte de la corriente viene de máquinas cercanas, cuya componente alterna también decae:")
            yield Step("table", self._sources())
            share = self.ratio(self.example.remote_a, stage.symmetrical.current_a)
            yield equation("\\text{NACD}", share, nacd)
            yield say(f"Para esta X/R, la curva de los generadores locales da {total} sobre la corriente total:")
            yield equation("F_L", f"\\min\\left(\\frac{{{total}}}{{{s}}}\\text{{; }}F_R\\right)", local)
            yield equation(
                "F", _at_least_one(f"{local} + {nacd} \\times ({self.figure(remote)} - {local})"), self.figure(factor)
            )
        yield self._required(factor, stage.symmetrical.current_a)

    def _sources(self) -> Table:
        every = self.example.sources
        rows = every[:MOST_SOURCES]
        columns = [
            text("Fuente", (row.contribution.element.id for row in rows)),
            text("Barra", (row.contribution.element.bus for row in rows)),
            number("Aporte", (abs(row.contribution.referred) / 1e3 for row in rows), "kA", 3),
            number(
                "De su falla en terminales", (row.terminal_share and 100 * row.terminal_share for row in rows), "%", 1
            ),
            text("Cuenta como", ("Remota" if r.remote else "Local" if r.terminal_share else "Motor" for r in rows)),
        ]
        note = "Los aportes están referidos a la tensión de la barra en falla."
        note += f" Se muestran los {len(rows)} mayores de {len(every)}." if len(every) > len(rows) else ""
        title = f"Aporte de cada fuente a la falla trifásica en la barra {self.hardest.id}, en la red de interrupción"
        return Table("int-fuentes", title, columns, note=note)


def _at_least_one(tex: str) -> str:
    return f"\\max\\left(1\\text{{; }}{tex}\\right)"
