"""The hardest bus, worked by IEC 60909."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.breakers.example import HardestBus, Symmetrical, iec_sources
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.iec.currents import IecCurrents
from reportgen.report.chapters.breakers.duty_tables import FAULT_NAMES
from reportgen.report.chapters.breakers.steps import MOST_SOURCES, Step, Writer, equation, heading, say
from reportgen.report.kit.table import Table, number, text
from reportgen.report.kit.tex import Tex, literal


class IecWriter(Writer):
    def __init__(self, hardest: HardestBus, currents: IecCurrents) -> None:
        super().__init__(hardest)
        self.currents, self.level = currents, currents.state.maximum

    def steps(self) -> Iterator[Step]:
        yield from self._initial()
        yield from self._peak_and_heat()
        yield from self._breaking()
        yield from self.choice()

    def _initial(self) -> Iterator[Step]:
        found = Symmetrical.of(self.level, self.bus, self.hardest.peak_fault)
        c, corrections = float(self.currents.corrections.c_max[self.bus]), self.currents.corrections
        unit = next((unit for unit in corrections.units if self.bus in unit.terminals), None)
        yield heading("Corriente inicial")
        if unit:
            yield say(
                f"La barra está entre el generador {unit.generator.id} y su transformador de bloque, por lo que la "
                "fuente equivalente se toma de la tensión asignada del generador."
            )
        yield say(f"La falla de mayor corriente es la {found.fault.label}. Con las impedancias ya corregidas:")
        volts = f"{self.figure(c)} \\times {self.quantity(found.prefault_v * np.sqrt(3) / c, 'V', 6)}"
        source = f"\\frac{{c\\,U_{{{'rG' if unit else 'n'}}}}}{{\\sqrt{{3}}}}"
        yield equation("E", source, f"\\frac{{{volts}}}{{\\sqrt{{3}}}}", self.quantity(found.prefault_v, "V"))
        yield from self.symmetrical(found, "I''_k")

    def _peak_and_heat(self) -> Iterator[Step]:
        at = (self.hardest.peak_fault, self.bus)
        currents, z = self.currents, complex(self.currents.equivalent_frequency_z[self.bus])
        r_x, kappa = self.figure(1 / self.hardest.x_r), self.figure(currents.kappa[at])
        initial, m = self.figure(self.level.current_a[at] / 1e3), self.figure(currents.dc_heat[at], 4)
        yield heading("Corrientes de cresta y térmica")
        yield say("La red de secuencia positiva, con sus reactancias al 40 %, da:")
        yield equation(
            "R/X",
            "0.4\\,\\frac{R_c}{X_c}",
            f"0.4 \\times \\frac{{{self.figure(z.real)}}}{{{self.figure(z.imag)}}}",
            r_x,
        )
        yield equation("\\kappa", f"1.02 + 0.98\\,e^{{-3 \\times {r_x}}}", kappa)
        yield equation(
            "i_p", f"{kappa} \\times \\sqrt{{2}} \\times {initial}", self.kiloamperes(currents.asymmetry.peak_a[at])
        )
        if np.isinf(self.hardest.x_r):
            yield say("Sin resistencia, la corriente directa no decae y m = 2.")
        else:
            f, t = self.figure(self.study.system.frequency_hz), self.figure(self.study.criteria.fault_duration_s)
            product = f"{f} \\times {t} \\times \\ln({kappa} - 1)"
            yield equation("m", f"\\frac{{e^{{4 \\times {product}}} - 1}}{{2 \\times {product}}}", m)
        yield equation("I_{th}", f"{initial} \\times \\sqrt{{{m} + 1}}", self.kiloamperes(currents.thermal_a[at]))

    def _breaking(self) -> Iterator[Step]:
        currents, fault, at = self.currents, self.hardest.fault, (Fault.THREE_PHASE, self.bus)
        initial_a, breaking_a = currents.without_loads.current_a[at], currents.breaking_a[at]
        required_a, symbol = self.breakers.selection.required_a[self.bus], "I''_k"
        decays = initial_a - breaking_a > 1e-6 * initial_a
        yield heading("Corriente de corte")
        if initial_a < (1 - 1e-6) * self.level.current_a[at]:
            symbol = "I''_{kC}"
            yield say("Los motores incluidos en las cargas aportan solo al primer ciclo. Sin ellos, la trifásica es:")
            yield from self.symmetrical(Symmetrical.of(currents.without_loads, self.bus, Fault.THREE_PHASE), symbol)
        if decays:
            delay = self.numbers.quantity(self.study.criteria.minimum_delay_s, "s")
            yield say(f"En la falla trifásica, las máquinas decaen hasta que se separan los contactos, a los {delay}:")
        elif currents.machines and currents.paths.meshed[self.bus]:
            yield say("La red es mallada, por lo que no se descuenta el decaimiento de las máquinas. Los aportes son:")
        else:
            yield say("Ningún aporte a la falla trifásica decae antes de que se separen los contactos:")
        yield Step("table", self._sources(decays))
        if decays:
            lost = f"{self.figure(initial_a / 1e3)} - {self.figure((initial_a - breaking_a) / 1e3)}"
            yield equation("I_b", f"{symbol} - \\Delta I", lost, self.kiloamperes(breaking_a))
        else:
            yield equation("I_b", symbol, self.kiloamperes(breaking_a))
        if fault is not Fault.THREE_PHASE:
            yield say(
                f"La falla {fault.label}, en la que no se descuenta decaimiento alguno, exige más al interruptor:"
            )
            if fault is not self.hardest.peak_fault:
                yield from self.symmetrical(Symmetrical.of(self.level, self.bus, fault), "I''_k")
            yield equation(f"I_{{b,{literal(FAULT_NAMES[fault])}}}", "I''_k", self.kiloamperes(required_a))
        elif required_a > (1 + 1e-6) * breaking_a:
            yield say("En baja tensión, el interruptor se elige con la corriente inicial:")
            yield equation("I''_k", self.kiloamperes(required_a))

    def _sources(self, decays: bool) -> Table:
        rows = iec_sources(self.currents, self.bus, MOST_SOURCES)
        columns = [
            text("Fuente", (row.contribution.element.id for row in rows)),
            text("Barra", (row.contribution.element.bus for row in rows)),
            number("Aporte", (abs(row.contribution.referred) / 1e3 for row in rows), "kA", 3),
        ]
        note = "Los aportes están referidos a la tensión de la barra en falla y se suman como fasores."
        if decays:
            columns += [
                number(Tex("I''_k/I_r"), (row.ratio for row in rows), "", 2, optional=True),
                number(Tex("\\mu"), (row.mu for row in rows), "", 4, optional=True),
                number(Tex("q"), (row.q for row in rows), "", 4, optional=True),
                number(Tex("w"), (row.weight for row in rows), "", 4, optional=True),
                number("Decae", (row.lost_a / 1e3 for row in rows), "kA", 3),
            ]
            note += (
                " De cada máquina decae w·(1 − μ·q) veces su aporte; ΔI es lo que eso resta a la corriente de falla."
            )
        note += f" Se muestran los {MOST_SOURCES} mayores." if len(rows) == MOST_SOURCES else ""
        return Table(
            "int-fuentes",
            f"Aporte de cada fuente a la falla trifásica en la barra {self.hardest.id}",
            columns,
            note=note,
        )
