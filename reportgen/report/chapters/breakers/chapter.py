"""The breakers chapter: duties, selection, installed breakers, reactors and waveforms."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.breakers.ratings import is_low_voltage
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.breakers.text.findings import describe_target
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.results import Results
from reportgen.analysis.standards.ansi.duties import AnsiDuties
from reportgen.analysis.standards.ansi.factors import PARTING
from reportgen.analysis.standards.iec import factors
from reportgen.analysis.standards.iec.currents import IecCurrents
from reportgen.catalog.shelf import Entry
from reportgen.network.arrays import Indices
from reportgen.report.chapter import Chapter, KeyFigure, Reference, Symbol
from reportgen.report.chapters.breakers import duty_tables, equipment_tables, figures, wording
from reportgen.report.chapters.breakers.ansi_example import AnsiWriter
from reportgen.report.chapters.breakers.iec_example import IecWriter
from reportgen.report.chapters.breakers.steps import Step
from reportgen.report.chapters.faults.tables import CurrentUnit
from reportgen.report.kit.table import Table
from reportgen.spanish import named

_FEEDER_BUSES = 25
_CHARTED_ROWS = 24
_CHARTED_SCENARIOS = 3
_CONTRIBUTIONS_IN_WORKBOOK = 200


class Figure(NamedTuple):
    key: str
    title: str
    svg: str
    note: str = ""


class Breakers(Chapter):
    key = "interruptores"
    title = "Interruptores"
    template = "breakers"

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.breakers, self.scenarios = results.breakers, results.breakers.scenarios
        self.criteria = self.study.criteria
        self.parting = PARTING[self.criteria.breaker_cycles]
        self._duty_names = ("Corte", "Cresta") if self.is_iec else ("Interrupción", "Pico")

    def appears(self) -> bool:
        return self.breakers.is_subject

    # What the methodology needs to know, so as to give only the equations used.

    @cached_property
    def voltage_classes(self) -> set[str]:
        return {"low" if is_low_voltage(level) else "high" for level in set(self.study.nominal_v.values())}

    @cached_property
    def low_voltage_kinds(self) -> set[str]:
        installed = (found.breaker.kind for b in self.scenarios.values() for found in b.installed.values())
        own = (entry.kind for entry in self.study.catalog.own_breakers)
        return {kind for kind in (self.criteria.low_voltage_breaker, *installed, *own) if kind}

    @cached_property
    def uses_k(self) -> bool:
        installed = (found.breaker.k for b in self.scenarios.values() for found in b.installed.values())
        return any((k or 1) > 1 for k in (*installed, *(entry.k for entry in self.study.catalog.own_breakers)))

    @cached_property
    def _iec(self) -> list[IecCurrents]:
        return [b.method for b in self.scenarios.values() if isinstance(b.method, IecCurrents)]

    @cached_property
    def is_weighted(self) -> bool:
        methods = (b.method for b in self.scenarios.values() if isinstance(b.method, AnsiDuties))
        return any(method.is_weighted(self.criteria.breaker_cycles) for method in methods)

    @cached_property
    def corrections(self) -> set[str]:
        found: set[str] = {c.symbol for iec in self._iec for group in iec.corrections.outside.values() for c in group}
        return found | {"KT,S" for iec in self._iec for unit in iec.corrections.units if len(unit.auxiliaries)}

    @cached_property
    def decay_curves(self) -> list[tuple[float, tuple[float, ...], tuple[float, ...]]]:
        """Delay, μ and q of the curves used; none with no machines."""
        if not any(iec.machines for iec in self._iec):
            return []
        curves = (curve for curve, _ in factors.curve_weights(self.criteria.minimum_delay_s))
        return [(factors.DELAYS_S[n], factors.MU_CURVES[n], factors.Q_CURVES[n]) for n in curves]

    # Tables and figures.

    @cached_property
    def factor_table(self) -> Table:
        return duty_tables.iec_corrections(self, self._iec) if self.is_iec else duty_tables.ansi_machines(self)

    @cached_property
    def is_abridged(self) -> bool:
        """A long feeder has breakers at few buses: one table lists them all, and the others the telling ones."""
        return not self.study.motors and len(self.study.nominal_v) > _FEEDER_BUSES

    def _buses(self, breakers: ScenarioBreakers, *, whole: bool) -> Indices:
        return duty_tables.with_duty(breakers) if whole or not self.is_abridged else duty_tables.telling_buses(breakers)

    def _duty_tables(self, *, whole: bool) -> Iterator[Table]:
        """Unless `whole`, an IEC two-phase fault gets its table only where it governs some bus."""
        for scenario, breakers in self.scenarios.items():
            method, buses = breakers.method, self._buses(breakers, whole=whole)
            if isinstance(method, IecCurrents):
                governing = {Fault.THREE_PHASE, Fault.LINE_TO_GROUND, *breakers.selection.fault[buses].tolist()}
                faults = (fault for fault in Fault if whole or fault in governing)
                yield from (duty_tables.iec_currents(self, scenario, method, fault, buses) for fault in faults)
            else:
                yield from filter(None, [duty_tables.ansi_networks(self, scenario, method, buses)])
                yield duty_tables.ansi_duties(self, scenario, method, buses)

    @cached_property
    def duty_tables(self) -> list[Table]:
        return [table for table in self._duty_tables(whole=False) if table]

    @cached_property
    def selections(self) -> list[tuple[Table, Figure | None]]:
        found = []
        for position, (scenario, breakers) in enumerate(self.scenarios.items()):
            buses = self._buses(breakers, whole=not self.has_scenarios)
            if table := equipment_tables.selection(self, scenario, breakers, buses):
                charted = position < _CHARTED_SCENARIOS
                found.append((table, self._selection_chart(scenario, buses, table) if charted else None))
        return found

    def _selection_chart(self, scenario: str, listed: Indices, table: Table) -> Figure:
        breakers = self.scenarios[scenario]
        s, buses = breakers.selection, listed[sorted(table.critical[:_CHARTED_ROWS])]
        rows = [
            figures.Demand(
                breakers.network.bus_ids[b], (s.required_a[b], s.peak_a[b]), (s.capability_a[b], s.peak_capability_a[b])
            )
            for b in buses.tolist()
        ]
        title = f"Corriente requerida en cada barra frente a la capacidad del interruptor{self.in_scenario(scenario)}"
        note = f"Se muestran las {len(rows)} barras de menor margen." if len(table) > len(rows) else ""
        return Figure(
            f"{table.key}-figura", title, figures.duty_against_rating(rows, self._duty_names, self.numbers), note
        )

    @cached_property
    def side_by_side(self) -> list[Table]:
        return [table for table in equipment_tables.side_by_side(self) if table] if self.has_scenarios else []

    @cached_property
    def installed_tables(self) -> list[Table]:
        tables = (equipment_tables.installed(self, scenario, b) for scenario, b in self.scenarios.items())
        return [table for table in tables if table]

    @cached_property
    def installed_chart(self) -> Figure | None:
        """Each breaker in its worst scenario."""
        every = (found for breakers in self.scenarios.values() for found in breakers.installed.values())
        judged = sorted((f for f in every if f.checks["interruptiva"].usage), key=equipment_tables.highest_usage)
        worst = sorted({f.breaker.id: f for f in judged}.values(), key=equipment_tables.highest_usage, reverse=True)
        if len(worst) < 2:
            return None
        rows = []
        for found in worst[:_CHARTED_ROWS]:
            cut, peak = found.checks["interruptiva"], found.checks.get("momentanea")
            duty = (cut.duty or np.nan, (peak and peak.duty) or np.nan)
            rows.append(
                figures.Demand(found.breaker.id, duty, (cut.rating or np.nan, (peak and peak.rating) or np.nan))
            )
        svg = figures.duty_against_rating(rows, self._duty_names, self.numbers, self.criteria.breaker_warning)
        title = (
            "Interruptores instalados frente a su capacidad" + ", cada uno en su peor escenario" * self.has_scenarios
        )
        note = f"Se muestran los {len(rows)} de mayor uso." if len(worst) > len(rows) else ""
        return Figure("int-instalados", title, svg, note)

    @cached_property
    def sweeps(self) -> list[tuple[str, str, Table, Figure]]:
        """The reactors' names, the target, the table and its chart."""
        found = []
        for sweep in self.breakers.sweeps:
            svg = figures.sweep_chart(sweep, equipment_tables.swept_buses(sweep), self.numbers)
            chart = Figure("int-barrido-figura", "Corriente de falla según la reactancia de los reactores", svg)
            names, target = named(sweep.reactors, "el reactor", "los reactores"), describe_target(sweep, self.numbers)
            found.append((names, target, equipment_tables.reactor_sweep(sweep), chart))
        return found

    @cached_property
    def hardest_scenario(self) -> str:
        return self.breakers.hardest.breakers.state.scenario.id if self.breakers.hardest else ""

    @cached_property
    def steps(self) -> list[Step]:
        if (hardest := self.breakers.hardest) is None:
            return []
        method = hardest.breakers.method
        writer = IecWriter(hardest, method) if isinstance(method, IecCurrents) else AnsiWriter(hardest, method)
        return list(writer.steps())

    @cached_property
    def contributions(self) -> Table | None:
        if (hardest := self.breakers.hardest) is None:
            return None
        scenario = self.hardest_scenario
        title = (
            f"Aporte de cada rama a las fallas máximas en la barra {hardest.id}, por fase{self.in_scenario(scenario)}"
        )
        return duty_tables.contributions(self, scenario, [hardest.id], "int-aportes", title)

    @cached_property
    def waveforms(self) -> list[tuple[str, Figure]]:
        """Each with the paragraph that leads to it."""
        found, numbers, curves = [], self.numbers, self.breakers.curves
        if hardest := self.breakers.hardest:
            title = f"Corriente asimétrica de la falla {hardest.peak_fault.label} en la barra {hardest.id}"
            chart = Figure(
                "int-onda",
                title + self.in_scenario(self.hardest_scenario),
                figures.wave_chart(hardest.waveform, numbers),
            )
            found.append((wording.fault_wave(hardest, numbers), chart))
        for curve in curves.generators:
            title = f"Decremento de la corriente del generador {curve.generator.id} en una falla en sus terminales"
            chart = Figure(f"int-generador-{curve.generator.id}", title, figures.decrement_chart(curve, numbers))
            found.append((wording.decrement(curve, numbers), chart))
        for model in curves.induction:
            wave, title = (
                model.waveform(),
                f"Aporte de la máquina de inducción {model.machine.id} a una falla en sus terminales",
            )
            svg = figures.wave_chart(wave, numbers, "Simulación d-q", "Envolvente analítica")
            found.append((wording.induction(model, wave, numbers), Figure(f"int-motor-{model.machine.id}", title, svg)))
        return found

    # What the other chapters take from this one.

    def key_figures(self) -> Iterator[KeyFigure]:
        if hardest := self.breakers.hardest:
            required = CurrentUnit.of(self.results).write(
                hardest.breakers.selection.required_a[hardest.bus], self.numbers
            )
            yield KeyFigure("Corriente por interrumpir", required, f"Barra {hardest.id}, la más exigente")

    def summary(self) -> Iterator[str]:
        yield from wording.summary(self)

    def conclusions(self) -> Iterator[str]:
        yield from wording.conclusions(self)

    def scope(self) -> Iterator[str]:
        yield "Las corrientes que deben soportar los interruptores y la selección del menor que sirve en cada barra."
        if self.study.breakers:
            yield "La revisión de la capacidad de los interruptores instalados."
        if self.breakers.sweeps:
            yield "La selección de los reactores limitadores de corriente."

    def references(self) -> Iterator[Reference]:
        if self.is_iec:
            yield Reference("IEC 60909", "Corrientes de cresta, de corte, permanente y térmica equivalente.")
        elif "high" in self.voltage_classes:
            yield Reference("ANSI/IEEE C37.010", "Esfuerzos momentáneo e interruptivo de los interruptores.")
            yield Reference("ANSI C37.06", "Capacidades normalizadas de los interruptores de más de 1 kV.")

    def inputs(self) -> Iterator[Table]:
        if self.study.breakers:
            yield equipment_tables.installed_data(self)

    def sources(self) -> Iterator[tuple[str, Entry]]:
        used: dict[str, Entry] = {}
        for breakers in self.scenarios.values():
            found = breakers.selection
            used |= {
                found.ratings[n].id: found.ratings[n] for n in np.unique(found.compared[found.compared >= 0]).tolist()
            }
            used |= {f.model.id: f.model for f in breakers.installed.values() if f.model}
        yield from (("Interruptor", entry) for entry in used.values())

    def symbols(self) -> Iterator[Symbol]:
        yield from wording.correction_symbols(self.corrections)
        yield from wording.decay_symbols() if self.decay_curves else ()
        yield from wording.symbols(self.is_iec, high_voltage="high" in self.voltage_classes, weighted=self.is_weighted)

    def sheets(self) -> Iterator[Table]:
        yield from self._duty_tables(whole=True)
        for scenario, breakers in self.scenarios.items():
            buses = duty_tables.with_duty(breakers)
            yield equipment_tables.selection(self, scenario, breakers, buses)
            highest = np.sort(buses[np.argsort(-breakers.peak_a[buses])][:_CONTRIBUTIONS_IN_WORKBOOK])
            title = "Aportes por rama y fase" + ", en las barras de mayor corriente" * (len(highest) < len(buses))
            ids, sheet = (
                [breakers.network.bus_ids[bus] for bus in highest.tolist()],
                self.sheet_name("Aportes por fase", scenario),
            )
            yield duty_tables.contributions(
                self, scenario, ids, f"int-aportes-{scenario}", title + self.in_scenario(scenario), sheet
            )


CHAPTER = Breakers
