"""The load-flow chapter."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.analysis.loadflow.text.findings import per_unit, percent
from reportgen.report.chapter import Chapter, KeyFigure, Symbol
from reportgen.report.chapters.loadflow import tables
from reportgen.report.chapters.loadflow.figures import Profile, voltage_profile
from reportgen.report.chapters.loadflow.tables import Case
from reportgen.report.kit.table import Table
from reportgen.spanish import capital, plural

Maker = Callable[[str, str, Sequence[Case]], Table]
_MOST_CURVES = 3
_MOST_PROFILES = 4


class LoadFlowChapter(Chapter):
    key = "flujo"
    title = "Flujo de carga"
    template = "loadflow"

    @cached_property
    def flows(self) -> dict[str, LoadFlow]:
        """Those that converged."""
        return self.results.load_flow.solved if self.results.load_flow else {}

    def appears(self) -> bool:
        return self.results.load_flow is not None

    @cached_property
    def unsolved(self) -> list[tuple[str, str]]:
        """Each scenario with no solution, and why."""
        study = self.results.load_flow
        failed = [scenario for scenario in study.flows if scenario not in self.flows] if study else []
        return [(self.scenario_name(s), study.findings(s)[0].message) for s in failed if study]

    @cached_property
    def has(self) -> dict[str, bool]:
        """What the method has to explain."""
        flows = self.results.load_flow.flows.values() if self.results.load_flow else ()
        outputs = [output for flow in flows for output in flow.outputs]
        return {
            "capacitors": any(flow.network.capacitors for flow in flows),
            "laterals": any(flow.network.laterals for flow in flows),
            "transformers": any(flow.network.transformers for flow in flows),
            "regulation": any(output.voltage_pu and not output.balances for output in outputs),
            "units": any(flow.network.generators or flow.network.inverters for flow in flows),
        }

    def _tables(self, key: str, title: str, make: Maker, side_by_side: int = 2) -> list[Table]:
        names, found = list(self.flows), []
        for start in range(0, len(names), side_by_side):
            group = names[start : start + side_by_side]
            cases = [Case(self.scenario_name(s) if len(group) > 1 else "", self.flows[s]) for s in group]
            ending = self.in_scenario(group[0]) if len(group) == 1 else ""
            found.append(make(f"flow-{key}-{start}", title + ending, cases))
        return [table for table in found if table]

    @cached_property
    def balances(self) -> list[Table]:
        return self._tables("balance", "Balance de potencia", tables.balance_table, 4)

    @cached_property
    def supplies(self) -> list[Table]:
        """With one source, the balance says it all."""
        several = any(len(flow.outputs) > 1 for flow in self.flows.values())
        return self._tables("sources", "Potencia que entrega cada fuente", tables.source_table) if several else []

    @cached_property
    def voltages(self) -> list[Table]:
        return self._tables("voltages", "Tensión en las barras", tables.voltage_table, 3)

    @cached_property
    def branches(self) -> list[Table]:
        return [
            *self._tables("lines", "Carga y pérdidas de los tramos", tables.line_table),
            *self._tables("transformers", "Carga y pérdidas de los transformadores", tables.transformer_table),
            *self._tables("reactors", "Corriente y pérdidas de los reactores", tables.reactor_table),
        ]

    @cached_property
    def profiles(self) -> list[Profile]:
        """A scenario whose profile the generation chapter draws against its base is not drawn twice."""
        generation = self.results.generation
        drawn_later = {s for s, i in generation.impacts.items() if i.base is not None} if generation else set()
        names = [s for s in self.flows if s not in drawn_later] or list(self.flows)
        curves = [
            (self.scenario_name(s) if self.has_scenarios else "Tensión en las barras", self.flows[s])
            for s in names
            if self.flows[s].network.energised.sum() > 1
        ][: _MOST_CURVES * _MOST_PROFILES]
        return [voltage_profile(curves[n : n + _MOST_CURVES]) for n in range(0, len(curves), _MOST_CURVES)]

    def opening(self, scenario: str, sentence: str) -> str:
        text = f"En el escenario «{self.scenario_name(scenario)}», {sentence}" if self.has_scenarios else sentence
        return capital(text)

    def power_sentence(self, scenario: str) -> str:
        flow, scaled = self.flows[scenario], self.numbers.scaled
        losses = f"pérdidas suman {scaled(round(flow.losses_va.real, 2), 'W')}"
        if flow.load_va.real:
            losses += f", el {percent(flow.losses_va.real / flow.load_va.real, self.numbers)} de la carga"
        if not (count := len(flow.network.sources)):
            return self.opening(scenario, f"las {losses}.")
        supply = complex(round(flow.supply_va.real, 2), round(flow.supply_va.imag, 2))
        gives, takes = plural(count, "entrega", "entregan"), plural(count, "recibe", "reciben")
        active, reactive = (gives if part >= 0 else takes for part in (supply.real, supply.imag))
        powers = f"{active} {scaled(abs(supply.real), 'W')} y {(reactive + ' ') * (reactive != active)}"
        subject = plural(count, "la acometida", "las acometidas")
        return self.opening(scenario, f"{subject} {powers}{scaled(abs(supply.imag), 'var')}, y las {losses}.")

    def voltage_sentence(self, scenario: str) -> str:
        flow = self.flows[scenario]
        low, high = (
            f"{per_unit(flow.voltage_pu[bus], self.numbers)}, en la barra {flow.network.bus_ids[bus]}"
            for bus in (flow.lowest_bus, flow.highest_bus)
        )
        outside = len(flow.low_buses) + len(flow.high_buses)
        result = f"{self.numbers.fixed(outside)} {plural(outside, 'barra queda', 'barras quedan')} fuera"
        span = f"va de {low}, a {high}"
        if np.nanmax(flow.voltage_pu) - np.nanmin(flow.voltage_pu) < 5e-5:
            span = f"es de {per_unit(np.nanmin(flow.voltage_pu), self.numbers)} en toda la red"
        return self.opening(
            scenario, f"la tensión {span}; {result if outside else 'ninguna barra queda fuera'} de {self.band}."
        )

    @cached_property
    def band(self) -> str:
        return f"±{self.numbers.quantity(100 * self.study.criteria.voltage_tolerance, '%')}"

    def loading_sentence(self, scenario: str) -> str:
        flow, parts = self.flows[scenario], []
        for noun, part in (("tramo", flow.lines), ("transformador", flow.transformers)):
            if np.isfinite(part.loading).any():
                row = int(np.nanargmax(part.loading))
                loading = percent(part.loading[row], self.numbers)
                parts.append(f"el {noun} más cargado es {part.elements[row].id}, al {loading}")
        return self.opening(scenario, ", y ".join(parts) + ".") if parts else ""

    @cached_property
    def unrated_sentence(self) -> str:
        count = len({line.id for flow in self.flows.values() for line in flow.unrated_lines})
        which = f"{self.numbers.fixed(count)} {plural(count, 'tramo')}"
        if count > 1 and not any(np.isfinite(flow.ampacity_a).any() for flow in self.flows.values()):
            which = "los tramos"
        return f"No se verifica la carga de {which}, porque no se conoce su ampacidad." if count else ""

    @cached_property
    def loading_text(self) -> str:
        return " ".join(filter(None, [*map(self.loading_sentence, self.flows), self.unrated_sentence]))

    @cached_property
    def _worst(self) -> str:
        """The scenario whose voltage strays most."""
        return max(self.flows, key=lambda scenario: np.nanmax(np.abs(self.flows[scenario].voltage_pu - 1)))

    def key_figures(self) -> Iterator[KeyFigure]:
        if self.flows:
            flow = self.flows[self._worst]
            bus = max(flow.lowest_bus, flow.highest_bus, key=lambda bus: abs(flow.voltage_pu[bus] - 1))
            label = "Tensión más alta" if flow.voltage_pu[bus] > 1 else "Tensión más baja"
            yield KeyFigure(label, per_unit(flow.voltage_pu[bus], self.numbers), f"Barra {flow.network.bus_ids[bus]}")

    def summary(self) -> Iterable[str]:
        return [self.power_sentence(scenario) for scenario in list(self.flows)[:1]]

    def scope(self) -> Iterable[str]:
        return ["El flujo de carga: tensiones, carga de los elementos y pérdidas en régimen permanente."]

    def conclusions(self) -> Iterator[str]:
        if self.flows:
            yield self.voltage_sentence(self._worst)

            def highest(scenario: str) -> float:
                flow = self.flows[scenario]
                return float(np.nanmax([0.0, *flow.lines.loading, *flow.transformers.loading]))

            yield from filter(None, [self.loading_sentence(max(self.flows, key=highest)), self.unrated_sentence])
        for name, _ in self.unsolved:
            where = f" en el escenario «{name}»" if self.has_scenarios else ""
            yield f"El flujo de carga no tiene solución{where}, por lo que no se verifican tensiones ni cargas."

    def symbols(self) -> Iterable[Symbol]:
        return [
            Symbol("P", "Potencia activa", "kW"),
            Symbol("Q", "Potencia reactiva", "kvar"),
            Symbol("Y_{ij}", "Elemento de la matriz de admitancias de barra", "S"),
        ]

    def sheets(self) -> Iterator[Table]:
        makers: dict[str, tuple[str, Maker]] = {
            "Tensiones": ("Tensión en las barras", tables.voltage_table),
            "Flujo en tramos": ("Carga y pérdidas de los tramos", tables.line_table),
            "Flujo en transf.": ("Carga y pérdidas de los transformadores", tables.transformer_table),
            "Flujo en reactores": ("Corriente y pérdidas de los reactores", tables.reactor_table),
            "Flujo en fuentes": ("Potencia que entrega cada fuente", tables.source_table),
        }
        shown = {table.title: table for table in (*self.voltages, *self.branches, *self.supplies)}
        for scenario, flow in self.flows.items():
            for position, (sheet, (title, make)) in enumerate(makers.items()):
                table = make(f"flow-sheet-{position}-{scenario}", title + self.in_scenario(scenario), [Case("", flow)])
                yield replace(table, sheet=self.sheet_name(sheet, scenario), key=shown.get(table.title, table).key)


CHAPTER = LoadFlowChapter
