"""The distributed-generation chapter."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from reportgen.analysis.generation.hosting import GROWTH
from reportgen.analysis.generation.impact import Impact
from reportgen.analysis.generation.results.study import GenerationResults
from reportgen.analysis.generation.text.wording import LIMIT_NAMES, LISTED, capacity_told, functions_named
from reportgen.analysis.loadflow.text.findings import per_unit, percent
from reportgen.report.chapter import Chapter, KeyFigure
from reportgen.report.chapters.generation import tables
from reportgen.report.chapters.generation.effects import FOUND, WATCH, Effect, effects
from reportgen.report.chapters.loadflow.figures import Profile, voltage_profile
from reportgen.report.kit.table import Table
from reportgen.spanish import join_words, named, plural

_MOST_PROFILES = 4
_MOST_TOLD = 6


@dataclass(frozen=True)
class ImpactSection:
    """What the template shows for one scenario."""

    key: str
    title: str
    against: str
    changes: str
    units: Table
    comparison: Table
    effects: Table
    profile: Profile | None
    buses: Table
    times: Table
    blinded: Table
    reverse: Table


class GenerationChapter(Chapter):
    key = "generacion"
    title = "Generación distribuida"
    template = "generation"
    growth_pct = 100 * (GROWTH - 1)

    def appears(self) -> bool:
        return self.results.generation is not None

    @property
    def found(self) -> GenerationResults:
        assert self.results.generation is not None
        return self.results.generation

    def _against(self, scenario: str, impact: Impact) -> str:
        units = join_words((unit.id for unit in impact.units), limit=LISTED)
        if impact.base is None:
            subject = f"el escenario «{self.scenario_name(scenario)}»" if self.has_scenarios else "la red"
            return f"Se compara {subject} sin {units} (antes) y con esa generación en servicio (después)."
        told = (
            f"Se compara el escenario «{self.scenario_name(impact.base)}» (antes) con el escenario "
            f"«{self.scenario_name(scenario)}» (después), que añade generación en {units}."
        )
        return told + " Los escenarios difieren además en otros datos, cuyo efecto queda incluido." * impact.is_mixed

    def _changes(self, impact: Impact) -> str:
        """The effect on losses, voltages and faults, as one sentence."""
        numbers, parts = self.numbers, []
        if (before := impact.before.flow) and (after := impact.after.flow):
            old, new = (numbers.scaled(round(flow.losses_va.real, 2), "W") for flow in (before, after))
            parts.append(f"las pérdidas pasan de {old} a {new}" if old != new else "las pérdidas no cambian")
        if (voltage := impact.largest_voltage_change) and abs(voltage.change_pu) >= 5e-5:
            moves, size = "sube" if voltage.change_pu > 0 else "baja", per_unit(abs(voltage.change_pu), numbers)
            parts.append(f"la tensión {moves} hasta en {size} (barra {voltage.bus})")
        if fault := impact.largest_fault_change:
            moves = "aumenta" if fault.change > 0 else "disminuye"
            parts.append(
                f"la corriente de falla {moves} hasta en {percent(abs(fault.change), numbers)} (falla "
                f"{fault.fault.label} en la barra {fault.bus})"
                if abs(fault.change) >= 5e-4
                else "las corrientes de falla prácticamente no cambian"
            )
        capacity = numbers.scaled(sum(unit.power_va for unit in impact.units), "VA")
        apart = ", sin contar las terminales de las unidades" if impact.own_buses and fault else ""
        return f"Con {capacity} de generación, {join_words(parts)}{apart}." if parts else ""

    def _section(self, position: int, scenario: str, impact: Impact) -> ImpactSection:
        key, several = f"generation-{position}", len(self.found.impacts) > 1
        ending = self.in_scenario(scenario) if several else ""
        before, after = impact.before.flow, impact.after.flow
        profile = None
        if before and after and position < _MOST_PROFILES and after.network.energised.sum() > 1:
            names = [self.scenario_name(s) for s in (impact.base, scenario)] if impact.base is not None else []
            profile = voltage_profile(
                list(zip(names or ("Sin generación", "Con generación"), (before, after), strict=True))
            )
        longest = (
            "De cada equipo, la falla de su zona cuyo tiempo cambia más; en los restauradores, con la curva lenta."
        )
        weakest = "De cada equipo, la falla que queda más lejos de hacerlo operar."
        blinded = [blinding.worst for blinding in impact.blinded]

        def sheet(table: Table, name: str) -> Table:
            return replace(table, sheet=self.sheet_name(name, scenario))

        comparison = tables.comparison_table(f"{key}-summary", f"La red antes y después{ending}", impact, self.numbers)
        buses = tables.bus_table(f"{key}-buses", f"Cambios en cada barra{ending}", impact)
        times = tables.response_table(f"{key}-times", f"Cambios en las protecciones{ending}", impact.times, longest)
        reverse = tables.reverse_table(f"{key}-reverse", f"Equipos con corriente inversa{ending}", impact)
        return ImpactSection(
            key=key,
            title=f"Impacto en el escenario «{self.scenario_name(scenario)}»"
            if several
            else "Impacto de la generación",
            against=self._against(scenario, impact),
            changes=self._changes(impact),
            units=tables.unit_table(f"{key}-units", f"Generación estudiada{ending}", impact),
            comparison=comparison,
            effects=tables.effect_table(f"{key}-effects", f"Efectos revisados{ending}", self._effects[scenario]),
            profile=profile,
            buses=sheet(buses, "GD barras"),
            times=sheet(times, "GD tiempos"),
            blinded=tables.response_table(f"{key}-blinded", f"Protecciones cegadas{ending}", blinded, weakest),
            reverse=sheet(reverse, "GD inversa"),
        )

    @cached_property
    def _effects(self) -> dict[str, list[Effect]]:
        return {scenario: list(effects(self.found, scenario, self.numbers)) for scenario in self.found.impacts}

    @cached_property
    def sections(self) -> list[ImpactSection]:
        return [self._section(position, *each) for position, each in enumerate(self.found.impacts.items())]

    @cached_property
    def islands(self) -> list[Table]:
        title = "Islas que deja la apertura de cada equipo"
        return [
            replace(
                tables.island_table(f"generation-islands-{n}", title + self.in_scenario(scenario), islands),
                sheet=self.sheet_name("Islas", scenario),
            )
            for n, (scenario, islands) in enumerate(self.found.islands.items())
            if islands
        ]

    @cached_property
    def has_ungrounded_island(self) -> bool:
        return any(not island.grounded for islands in self.found.islands.values() for island in islands)

    @cached_property
    def hosting(self) -> Table:
        return tables.hosting_table(self.found.hosting, self.numbers, self.scenario_name)

    @cached_property
    def hosting_sentences(self) -> list[str]:
        """With many requests, the table alone tells them."""
        computed = [found for found in self.found.hosting if not found.obstacle]
        return [capacity_told(found, self.numbers) for found in computed] if len(computed) <= _MOST_TOLD else []

    @cached_property
    def hosting_notes(self) -> list[str]:
        """Where it was computed, and what it could not take into account."""
        found, notes = self.found.hosting, []
        if self.has_scenarios and len(scenarios := {each.scenario for each in found}) == 1:
            notes.append(f"La generación se añade al escenario «{self.scenario_name(scenarios.pop())}».")
        if prior := dict.fromkeys(LIMIT_NAMES[breach.kind].lower() for each in found for breach in each.prior):
            notes.append(f"No cuentan los límites que ya estaban excedidos ({join_words(prior)}).")
        if any(each.at_full_load for each in found):
            notes.append("Las cargas están a toda su potencia; con la demanda mínima, la capacidad puede ser menor.")
        conditions = [self.found.conditions[each.scenario] for each in found]
        unchecked = []
        if any(condition.flow and condition.flow.unrated_lines for condition in conditions):
            unchecked.append("la carga de los tramos de ampacidad desconocida")
        if not any(condition.devices for condition in conditions):
            unchecked.append(
                "los límites de las protecciones"
                if self.study.breakers
                else "los límites de interruptores y protecciones"
            )
        if unchecked:
            notes.append(
                f"Por falta de datos quedan sin verificar {join_words(unchecked)}: la capacidad real puede ser menor."
            )
        return notes

    def inputs(self) -> Iterable[Table]:
        return [tables.request_table(self.found.hosting, self.numbers)] if self.study.hosting else []

    def key_figures(self) -> Iterator[KeyFigure]:
        if bound := [found for found in self.found.hosting if found.binding]:
            least = min(bound, key=lambda found: found.capacity_w or 0.0)
            detail = f"Barra {least.request.bus}" + "; la menor" * (len(self.found.hosting) > 1)
            yield KeyFigure("Generación admisible", self.numbers.scaled(least.capacity_w or 0.0, "W"), detail)

    def summary(self) -> Iterable[str]:
        return filter(None, map(self._changes, list(self.found.impacts.values())[-1:]))

    def scope(self) -> Iterator[str]:
        if self.found.generating:
            also = " y en sus protecciones" if self.results.protection else ""
            yield f"El impacto de la generación distribuida en la red{also}."
        if buses := list(dict.fromkeys(request.bus for request in self.study.hosting)):
            where = named(buses)
            yield f"La capacidad de alojamiento de generación en {where}."

    def conclusions(self) -> Iterator[str]:
        for scenario, impact in self.found.impacts.items():
            caused = [
                name[0].lower() + name[1:] for name, result, _ in self._effects[scenario] if result in (FOUND, WATCH)
            ]
            told = "No causa ninguno de los efectos adversos que pudieron revisarse."
            if caused:
                told = f"{plural(len(caused), 'Efecto adverso', 'Efectos adversos')}: {join_words(caused)}."
            where = f"Escenario «{self.scenario_name(scenario)}». " if len(self.found.impacts) > 1 else ""
            yield f"{where}{self._changes(impact)} {told}".strip()
        if functions := dict.fromkeys(f for found in self.found.islands.values() for i in found for f in i.functions):
            yield f"Para no mantener una isla con tensión, la generación necesita {functions_named(functions)}."
        computed = sorted((f for f in self.found.hosting if not f.obstacle), key=lambda f: f.capacity_w or 0.0)
        if len(computed) == 1:
            yield capacity_told(computed[0], self.numbers)
        elif computed:
            least, most = (
                "al menos " * (not f.binding) + f"{self.numbers.scaled(f.capacity_w or 0, 'W')} (barra {f.request.bus})"
                for f in (computed[0], computed[-1])
            )
            limits = join_words(dict.fromkeys(LIMIT_NAMES[f.binding.kind].lower() for f in computed if f.binding), "o")
            yield f"La capacidad de alojamiento va de {least} a {most}{limits and ', limitada por ' + limits}."


CHAPTER = GenerationChapter
