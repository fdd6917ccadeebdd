"""Cortocircuito: maximum and minimum currents, contributions, the connection point, and other programs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.comparison import ProgramComparison
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.worked import overview
from reportgen.analysis.faults.worked.example import worked_example
from reportgen.analysis.faults.worked.overview import ConnectionPoint, Extreme, LevelRange
from reportgen.analysis.standards.iec.networks import voltage_factor
from reportgen.report import drawings
from reportgen.report.chapter import Chapter, KeyFigure, Reference, Symbol
from reportgen.report.chapters.faults.tables import FaultTables, comparison_table
from reportgen.report.input_tables import STANDARDS
from reportgen.report.kit.formats import CurrentUnit, decimals_for
from reportgen.report.kit.table import Table, number, text
from reportgen.report.kit.tex import Tex
from reportgen.spanish import join_words, named

MOST_CHARTS = 3
_NOTABLE_RISE_PU, _VISIBLE_CHANGE = 1.05, 0.15


class Chart(NamedTuple):
    title: str
    svg: str
    note: str


class Faults(Chapter):
    key, title, template = "cortocircuito", "Cortocircuito", "faults"

    @cached_property
    def unit(self) -> CurrentUnit:
        return CurrentUnit.of(self.results)

    @property
    def in_mexico(self) -> bool:
        return self.study.header.country == "MX"

    @cached_property
    def has_ground_faults(self) -> bool:
        return any((s.maximum.current_a[Fault.LINE_TO_GROUND] >= 0).any() for s in self.results.states.values())

    @cached_property
    def has_laterals(self) -> bool:
        return any(state.network.laterals for state in self.results.states.values())

    @property
    def has_machines(self) -> bool:
        study = self.study
        return bool(study.motors or study.generators or any(load.motor_share for load in study.loads))

    @property
    def low_voltage_factors(self) -> str:
        bus = min(self.study.nominal_v, key=self.study.nominal_v.__getitem__)
        return join_words(self.numbers.fixed(voltage_factor(self.study, bus, minimum=m), 2) for m in (False, True))

    @property
    def minimum_conditions(self) -> str:
        study, resistance = self.study, self.study.system.fault_resistance_ohm
        where = " en las barras de más de 1 kV" * (min(study.nominal_v.values()) <= 1000)
        conditions = (
            (any(source.minimum for source in study.sources), "con la acometida en su condición más débil"),
            (any(generator.xd1 for generator in study.generators), "con la reactancia transitoria de los generadores"),
            (self.has_machines, "sin motores ni generadores de inducción"),
            (study.inverters, "sin inversores"),
            (self.is_iec, "sin factores de corrección"),
            (self.is_iec and study.lines, "con los conductores a su temperatura final"),
            (resistance, f"con una resistencia de falla de {self.numbers.quantity(resistance, 'Ω')}{where}"),
            (not resistance, "sin resistencia de falla"),
        )
        return join_words(words for applies, words in conditions if applies)

    @cached_property
    def ranges(self) -> list[LevelRange]:
        return overview.level_ranges(self.results)

    @property
    def highest(self) -> Extreme | None:
        return max((each.highest for each in self.ranges), key=lambda e: e.value, default=None)

    @property
    def lowest(self) -> Extreme | None:
        return min((each.lowest for each in self.ranges), key=lambda e: e.value, default=None)

    @property
    def but_infinite(self) -> str:
        """The highest current leaves out the bus of a supply of infinite power."""
        buses = list(dict.fromkeys(each.bus for each in self.study.sources if each.power_3ph_va == np.inf))
        return f", sin contar {named(buses, limit=4)}," * bool(buses)

    def amperes(self, found: Extreme) -> str:
        return self.unit.write(found.value, self.numbers)

    def told(self, found: Extreme) -> str:
        """«7 277 A (falla monofásica en la barra SE)»."""
        place = f"en la barra {found.bus}{self.in_scenario(found.scenario)}"
        return f"{self.amperes(found)} (falla {found.fault.label} {place})"

    @cached_property
    def overview(self) -> Table:
        columns = [number("Tensión", (each.voltage_v / 1000 for each in self.ranges), "kV")]
        highest, lowest = [each.highest for each in self.ranges], [each.lowest for each in self.ranges]
        for group, found in (("Mayor corriente", highest), ("Menor corriente", lowest)):
            columns += [
                self.unit.column("Valor", [each.value for each in found], group),
                text("Falla", (each.fault.label.capitalize() for each in found), group=group),
                text("Barra", (each.bus for each in found), group=group),
                *(
                    [text("Escenario", (self.scenario_name(e.scenario) for e in found), group=group)]
                    if self.has_scenarios
                    else []
                ),
            ]
        columns.append(
            self.unit.column("Mayor pico", [each.peak.value if each.peak else np.nan for each in self.ranges])
        )
        return Table("extremos", "Corrientes extremas por nivel de tensión", columns)

    @cached_property
    def scenarios(self) -> list[FaultTables]:
        return [FaultTables(self.results, scenario) for scenario in self.results.states]

    def extreme_buses(self, most: int) -> Table:
        """The rows of the scenario with the highest current."""
        scenario = self.highest.scenario if self.highest else next(iter(self.results.states))
        table = FaultTables(self.results, scenario).currents if self.has_scenarios else self.scenarios[0].currents
        subject = "Barras con mayor y con menor corriente" if len(table) > most else "Corrientes de cortocircuito"
        return replace(table.cut(most), title=subject + self.in_scenario(scenario), note="", sheet="")

    def _chart(self, scenario: str) -> Chart | None:
        state = self.results.states[scenario]
        if (buses := drawings.feeder_buses(state)) is not None:
            compared = (each for each in self.results.short_circuit.comparisons if each.scenario == scenario)
            level = self.numbers.scaled(state.network.nominal_v[buses[0]], "V")
            note = "Los trazos unen los valores de barras contiguas."
            if len(state.network.lines) > drawings.MOST_SECTIONS and state.network.tree.size[buses].min() == 1:
                note += " En una red tan extensa se dibuja solo la trayectoria más larga."
            title = f"Corriente de falla contra distancia, en {level}{self.in_scenario(scenario)}"
            return Chart(title, drawings.distance_chart(state, buses, self.unit, next(compared, None)), note)
        if svg := drawings.bus_chart(state, self.unit):
            is_cut = len(state.network.bus_ids) > drawings.MOST_BARS
            note = f"Se muestran a lo sumo las {drawings.MOST_BARS} barras con mayor corriente." * is_cut
            return Chart(f"Corrientes de falla por barra{self.in_scenario(scenario)}", svg, note)
        return None

    @cached_property
    def charts(self) -> list[Chart]:
        """The first scenario's, and those that would not look like it."""
        (first, base), *others = self.results.states.items()
        drawn = drawings.feeder_buses(base) if others else None
        unlike = [name for name, state in others if overview.largest_change(base, state, drawn) > _VISIBLE_CHANGE]
        return list(filter(None, map(self._chart, [first, *unlike][:MOST_CHARTS])))

    @cached_property
    def contributions(self) -> Table | None:
        if not (example := worked_example(self.results)):
            return None
        found = example.branch_currents()
        current_a = np.array([each.current_a for each in found]).reshape(-1, len(Fault), 3)
        unit = self.unit.finer()
        columns = [
            text("Elemento", (each.terminal.element for each in found)),
            text("Medida en la barra", (each.terminal.bus for each in found)),
            unit.column("Trifásica", current_a[:, Fault.THREE_PHASE, 0], optional=True),
        ]
        for fault in (f for f in (Fault.LINE_TO_LINE, Fault.LINE_TO_GROUND) if (current_a[:, f] > 0).any()):
            columns += [
                unit.column(f"Fase {phase}", current_a[:, fault, p], fault.label.capitalize())
                for p, phase in enumerate("ABC")
            ]
        title = f"Corrientes por fase con falla máxima en la barra {example.bus_id}"
        note = "Cada corriente está a la tensión de la barra donde se mide y no incluye la de carga."
        rows = [each.terminal.element for each in found]
        if any(each.connection.windings[1].clock % 2 and rows.count(each.id) > 1 for each in self.study.transformers):
            note += " Un transformador delta-estrella reparte de otro modo entre las fases una falla desbalanceada."
        return Table("aportaciones", title + self.in_scenario(example.state.scenario.id), columns, note)

    @cached_property
    def connection_points(self) -> list[Table]:
        by_bus: dict[str, list[ConnectionPoint]] = {}
        for point in overview.connection_points(self.results):
            by_bus.setdefault(point.bus, []).append(point)
        return [self._connection(bus, points) for bus, points in by_bus.items()]

    def _connection(self, bus: str, points: list[ConnectionPoint]) -> Table:
        rows = [
            (point, name, each)
            for point in points
            for name, each in (("Máxima", point.maximum), ("Mínima", point.minimum))
        ]
        found = [each for _, _, each in rows]
        decimals = decimals_for([each.z1 for each in found])
        columns = [
            *([text("Escenario", (self.scenario_name(row[0].scenario) for row in rows))] if self.has_scenarios else []),
            text("Condición", (name for _, name, _ in rows)),
            number("Corriente", (each.three_phase_a / 1000 for each in found), "kA", 3, group="Falla trifásica"),
            number("Potencia", (each.three_phase_va / 1e6 for each in found), "MVA", 1, group="Falla trifásica"),
            number("X/R", (each.x_r for each in found), "", 2, group="Falla trifásica"),
            number(
                "Corriente",
                (each.line_to_ground_a / 1000 for each in found),
                "kA",
                3,
                group="Falla monofásica",
                optional=True,
            ),
            number("X/R", (each.x_r_ground for each in found), "", 2, group="Falla monofásica", optional=True),
            number(Tex("Z_1"), (each.z1 for each in found), "Ω", decimals),
            number(Tex("Z_0"), (each.z0 for each in found), "Ω", decimals, optional=True),
        ]
        title = f"Cortocircuito en el punto de conexión: barra {bus}, {self.numbers.scaled(points[0].voltage_v, 'V')}"
        note = "Ambas condiciones son fallas francas, sin resistencia de falla."
        if self.has_machines or self.study.inverters:
            note += " La máxima incluye la aportación de la propia instalación; la mínima, solo la de sus"
            note += " generadores síncronos, si los hay."
        if self.study.sources and not any(source.minimum for source in self.study.sources):
            note += " Falta el dato de la acometida en su condición más débil: la mínima usa el de la máxima."
        return Table(f"conexion:{bus}", title, columns, note, f"Conexión {bus}")

    @cached_property
    def comparisons(self) -> list[tuple[str, Table]]:
        found = self.results.short_circuit.comparisons
        return [
            (self._agreement(each), comparison_table(self.results, n, each))
            for n, each in enumerate(found)
            if each.currents
        ]

    def _agreement(self, comparison: ProgramComparison) -> str:
        if not (worst := comparison.worst):
            return f"Ninguna de las corrientes de {comparison.name} tiene un valor comparable en este estudio."
        buses = len({current.bus for current in comparison.currents})
        compared = "una barra" if buses == 1 else f"{self.numbers.fixed(buses)} barras"
        return (
            f"Frente a los resultados de {comparison.name} en {compared}{self.in_scenario(comparison.scenario)}, "
            f"la mayor diferencia es de {self.numbers.fixed(100 * abs(worst.difference), 2)}\u00a0% "
            f"(falla {worst.fault.label} en la barra {worst.bus})."
        )

    def key_figures(self) -> Iterator[KeyFigure]:
        peak = max((each.peak for each in self.ranges if each.peak), key=lambda e: e.value, default=None)
        for label, found in (("Falla máxima", self.highest), ("Falla mínima", self.lowest), ("Pico máximo", peak)):
            if found:
                yield KeyFigure(label, self.amperes(found), f"{found.fault.label.capitalize()}, barra {found.bus}")

    def summary(self) -> Iterator[str]:
        if self.highest and self.lowest:
            resistance = self.results.states[self.lowest.scenario].minimum.fault_resistance_ohm
            ohms = resistance[self.results.states[self.lowest.scenario].network.index[self.lowest.bus]]
            through = f", con una resistencia de falla de {self.numbers.quantity(ohms, 'Ω')}" if ohms else ""
            yield (
                f"La mayor corriente{self.but_infinite} es de {self.told(self.highest)} "
                f"y la menor, de {self.told(self.lowest)}{through}."
            )
        for each in self.results.short_circuit.comparisons[:2]:
            if each.worst:
                difference = self.numbers.fixed(100 * abs(each.worst.difference), 2)
                yield f"La mayor diferencia con {each.name} es de {difference}\u00a0%."

    def scope(self) -> Iterator[str]:
        kinds = (
            "trifásica, bifásica, bifásica a tierra y monofásica" if self.has_ground_faults else "trifásica y bifásica"
        )
        yield f"Las corrientes máximas y mínimas de falla {kinds} en cada barra, con su asimetría."
        if self.connection_points:
            yield "Los datos de cortocircuito en el punto de conexión con la red."
        if names := [comparison.name for comparison in self.study.comparisons]:
            yield f"La comparación de los resultados con los de {join_words(names)}."

    def references(self) -> Iterator[Reference]:
        if self.is_iec:
            yield Reference(STANDARDS["iec"], "Método de la fuente de tensión equivalente y factores de corrección.")
        else:
            yield Reference(
                STANDARDS["ansi"], "Red de primer ciclo, relación X/R y asimetría de la corriente de falla."
            )
        if self.in_mexico:
            use = "Secciones 110-9 y 110-10: el equipo debe ser adecuado para la corriente de falla disponible."
            yield Reference("NOM-001-SEDE-2012", use)
            if self.connection_points:
                use = "Centros de carga, apartados 2.3 y 2.5: datos de cortocircuito en el punto de conexión."
                yield Reference("Código de Red (RES/550/2021)", use)

    def conclusions(self) -> Iterator[str]:
        for each in self.ranges[:8]:
            peak = f", y el mayor pico, de {self.amperes(each.peak)}" if each.peak else ""
            yield (
                f"En {self.numbers.scaled(each.voltage_v, 'V')}, la mayor corriente de cortocircuito es de "
                f"{self.told(each.highest)}{peak}; la menor es de {self.told(each.lowest)}."
            )
        if not self.ranges:
            yield "Con los datos del estudio, ninguna barra tiene una corriente de falla que pueda calcularse."
        if buses := overview.ground_exceeds_three_phase(self.results):
            yield (
                f"En {named(buses)} "
                "una falla a tierra supera a la trifásica, por lo que el equipo no debe elegirse solo con esta última."
            )
        voltages = {name: overview.sound_phase_pu(state.maximum) for name, state in self.results.states.items()}
        if (rise := overview.extreme(self.results, voltages)) and rise.value > _NOTABLE_RISE_PU:
            factor = " (con el factor de tensión c)" * self.is_iec
            is_effective = rise.value <= overview.EFFECTIVE_GROUNDING_PU
            advice = "" if is_effective else " Ese valor debe considerarse al elegir los apartarrayos y el aislamiento."
            yield (
                f"Durante una falla franca a tierra, la tensión de las fases sanas llega a "
                f"{self.numbers.fixed(rise.value, 2)} veces la nominal de fase{factor}, en la barra {rise.bus}.{advice}"
            )
        yield from (words for words, _ in self.comparisons)

    def symbols(self) -> Iterator[Symbol]:
        current = "I''" if self.is_iec else "I"
        yield Symbol("c", "Factor de tensión" if self.is_iec else "Tensión de prefalla", "pu")
        yield Symbol(f"{current}_{{3F}}, {current}_{{2F}}", "Corrientes de falla trifásica y bifásica", "A")
        if self.has_ground_faults:
            yield Symbol(
                f"{current}_{{2FT}}, {current}_{{1F}}", "Corrientes de falla bifásica a tierra y monofásica", "A"
            )
            yield Symbol("Z_t", "Impedancia de secuencia cero más el triple de la resistencia de falla", "Ω")
            yield Symbol("a", "Operador que gira un fasor 120°")
        yield Symbol(r"I_{\text{asim}}", "Valor eficaz de la corriente asimétrica", "A")
        yield Symbol("i_p", "Valor pico de la corriente de falla", "A")
        if not self.is_iec:
            yield Symbol(r"\tau", "Tiempo en el que ocurre el pico", "ciclos")
        yield Symbol("R_f", "Resistencia de falla", "Ω")
        yield Symbol("U_n", "Tensión nominal de la barra, entre fases", "V")
        yield Symbol("V", "Tensión de fase de la fuente equivalente", "V")
        yield Symbol("X/R", "Relación entre la reactancia y la resistencia vistas desde la falla")


CHAPTER = Faults
