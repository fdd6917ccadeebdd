"""The coordination chapter."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from reportgen.analysis.protection import damage
from reportgen.analysis.protection.protectors import Protector
from reportgen.analysis.protection.relay_setting import RelaySetting
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.protection.sequence import OperatingSequence
from reportgen.analysis.protection.text.findings import Cause, cause_of, severity_of
from reportgen.analysis.protection.text.wording import LISTED, Wording, check_named, worsened_named
from reportgen.catalog.curves import Curve
from reportgen.catalog.shelf import Entry
from reportgen.report.chapter import Chapter, KeyFigure, Reference, Symbol
from reportgen.report.chapters.protection.chart import TimeCurrentChart
from reportgen.report.chapters.protection.paths import Path, chosen_paths
from reportgen.report.chapters.protection.settings import SettingsSheet, device_table
from reportgen.report.chapters.protection.verdicts import Verdicts
from reportgen.report.chapters.protection.workings import RelaySteps, Step, link_table
from reportgen.report.kit.table import Table, from_rows, number, text
from reportgen.spanish import capital, join_words, plural

_MOST_SEQUENCES = 4
_MOST_WORKED_RELAYS = 12
_CAUSES: dict[Cause, str] = {
    "margen": "por falta de margen",
    "salvamento": "porque la curva rápida no salva al fusible",
    "instantanea": "por el alcance de una unidad instantánea",
    "bandas": "por traslape de sus bandas",
}


class Chart(NamedTuple):
    title: str
    drawing: TimeCurrentChart


class ProtectionChapter(Chapter):
    key = "coordinacion"
    title = "Coordinación de protecciones"
    template = "protection"

    def appears(self) -> bool:
        return self.results.protection is not None

    @property
    def protection(self) -> ProtectionResults:
        assert self.results.protection
        return self.results.protection

    @cached_property
    def words(self) -> Wording:
        return Wording(self.numbers)

    @cached_property
    def verdicts(self) -> Verdicts:
        return Verdicts(self.protection, self.scenario_name)

    @cached_property
    def protectors(self) -> list[Protector]:
        return [p for results in self.protection.scenarios.values() for p in results.protectors.values()]

    @cached_property
    def curves(self) -> list[Curve]:
        units = (unit for protector in self.protectors for unit in (*protector.fast, *protector.units))
        return list({unit.curve.id: unit.curve for unit in units if unit.curve}.values())

    @cached_property
    def has(self) -> dict[str, bool]:
        """What the method has to explain."""
        kinds, checks = {p.kind for p in self.protectors}, {check.kind for check in self.verdicts.checks}
        forms = {len(curve.constants) for curve in self.curves}
        return {
            "fuses": "fusible" in kinds,
            "generic": any(p.link and p.link.is_generic for p in self.protectors),
            "trips": "interruptor" in kinds,
            "formula": 3 in forms,
            "ge": 5 in forms,
            "table": 0 in forms,
            "transformers": "dano_de_transformador" in checks,
            "cables": "dano_de_cable" in checks,
            "ground": any(unit.measures for p in self.protectors for unit in p.units),
            "fast": any(p.fast for p in self.protectors),
            "mesh": any(results.layout.meshed for results in self.protection.scenarios.values()),
        }

    @cached_property
    def curve_table(self) -> Table:
        constants = [
            dict(zip("ABp" if len(c.constants) == 3 else "ABCDE", c.constants, strict=False)) for c in self.curves
        ]
        body = [
            text("Curva", (curve.id for curve in self.curves)),
            text(
                "Tipo",
                ("Tabulada" if c.points else capital(c.name) for c in self.curves),
                optional=True,
            ),
            *(number(name, (found.get(name) for found in constants), optional=True) for name in "ABpCDE"),
        ]
        return Table("protection-curves", "Constantes de las curvas de tiempo inverso", body)

    @cached_property
    def criteria_table(self) -> Table:
        """Only those that some pair was judged by."""
        rows: dict[tuple[str, str], None] = {}
        for _, result in self.verdicts.pairs:
            alike = result.device.kind == result.backup.kind
            for rule in result.rules:
                margin, own = self.words.seconds(rule.margin_s), "la operación" if alike else "el despeje"
                slow = "la curva lenta" if result.backup.kind == "restaurador" else "la operación"
                share, factor = self.numbers.quantity(100 * rule.share, "%"), self.numbers.plain(rule.factor)
                demand = {
                    "fusion": f"El despeje total no pasa del {share} del tiempo mínimo de fusión del respaldo",
                    "margen": f"Al menos {margin} entre {own} del equipo y {slow} del respaldo",
                    "instantanea": f"Las unidades 50 del respaldo no alcanzan la zona del equipo, o guardan {margin}",
                    "lenta": "El equipo despeja antes que la curva lenta",
                    "salvamento": f"El despeje de la curva rápida, por K = {factor}, queda bajo la fusión mínima",
                    "bandas": "El equipo despeja antes de que empiece la banda del respaldo",
                }[rule.kind]
                rows[f"{result.device.kind.capitalize()} bajo {result.backup.kind}", demand] = None
        note = "El estudio declara que las unidades 50 salvan los fusibles." * self.study.criteria.fuse_saving
        ordered = sorted(rows, key=lambda row: row[0])
        return from_rows("protection-criteria", "Criterios de coordinación", ("Par", "Criterio"), ordered, note=note)

    @cached_property
    def damage_sentence(self) -> str:
        plain = self.numbers.plain
        return join_words(
            f"{plain(times)} veces durante {self.numbers.quantity(time_s, 's')}"
            for times, time_s in damage.DAMAGE_POINTS
        )

    @cached_property
    def settings(self) -> list[Table]:
        return list(SettingsSheet(self.protection).tables())

    @cached_property
    def link_table(self) -> Table:
        return link_table(self.protection)

    @cached_property
    def automatic_relays(self) -> list[RelaySetting]:
        return [choice for choice in self.protection.automatic.values() if isinstance(choice, RelaySetting)]

    @cached_property
    def worked_relays(self) -> list[tuple[RelaySetting, list[Step]]]:
        return [(s, list(RelaySteps(s, self.study).steps())) for s in self.automatic_relays[:_MOST_WORKED_RELAYS]]

    @cached_property
    def pair_table(self) -> Table:
        title = "Coordinación de cada par" + ", en su escenario más desfavorable" * self.has_scenarios
        return self.verdicts.pair_table(
            "protection-pairs", title, self.verdicts.pairs, "" if self.has_scenarios else "Pares"
        )

    @cached_property
    def failing(self) -> list[str]:
        return [" con ".join(result.ids) for _, result in self.verdicts.pairs if not result.holds]

    @cached_property
    def pairs_sentence(self) -> str:
        return self._pairs_told(join_words(self.failing, limit=LISTED))

    def _pairs_told(self, which: str) -> str:
        total, failing = sum(result.is_checked for _, result in self.verdicts.pairs), len(self.failing)
        where = " en todos los escenarios" * self.has_scenarios
        if not total:
            return "No hay pares de protecciones en serie que revisar."
        if total == 1:
            return f"El único par de protecciones revisado {'no coordina' if failing else 'coordina' + where}."
        count = f"{self.numbers.fixed(total)} pares de protecciones revisados"
        if not failing:
            return f"Los {count} coordinan{where}."
        return f"De los {count}, {self.numbers.fixed(failing)} no {plural(failing, 'coordina', 'coordinan')}: {which}."

    @cached_property
    def unpaired_sentence(self) -> str:
        names = list(dict.fromkeys(name for results in self.protection.scenarios.values() for name in results.unpaired))
        left = (
            f" Quedan sin par {join_words(names, limit=LISTED)}."
            if len(names) > 1
            else f" Queda sin par {''.join(names)}."
        )
        text = "En una malla solo se revisan los pares que nombra el estudio; los demás y la corriente inversa, no."
        return text + left * bool(names) if self.has["mesh"] else ""

    @cached_property
    def checks_sentence(self) -> str:
        failed: dict[str, dict[str, None]] = {}
        for check in self.verdicts.checks:
            if check.holds is False:
                failed.setdefault(check_named(check.kind), {})[check.device] = None
        if not failed:
            return "Cada equipo cumple todas las revisiones para las que hay datos."
        parts = "; ".join(f"{kind}, en {join_words(names, limit=5)}" for kind, names in failed.items())
        return f"La revisión de cada equipo señala lo siguiente: {parts}."

    @cached_property
    def check_tables(self) -> list[Table]:
        return [table for table in (*self.verdicts.check_tables(), self.verdicts.reverse_table()) if table]

    @cached_property
    def paths(self) -> tuple[list[Path], int]:
        return chosen_paths(self.protection)

    @cached_property
    def charts(self) -> list[Chart]:
        """Those of half a page go together, first."""
        charts = [
            Chart(f"Curvas de {join_words(p.ids)}{self.in_scenario(p.scenario)}", TimeCurrentChart(p, self.numbers))
            for p in self.paths[0]
        ]
        return sorted(charts, key=lambda chart: not chart.drawing.is_simple)

    def _telling_sequences(self) -> Iterator[tuple[str, OperatingSequence]]:
        """For a fault at the end of each zone of the charts, those that fail first, and no two alike."""
        seen = set()
        for path in sorted(self.paths[0], key=lambda path: -path.usage):
            layout, kinds = path.results.layout, {name: p.kind for name, p in path.results.protectors.items()}
            for place in path.places:
                own = place.zone[layout.level[place.zone] == layout.level[place.bus]]
                for bus in (own if len(own) else place.zone)[-1:].tolist():
                    found = self.protection.sequence(layout.network.bus_ids[bus], scenario=path.scenario)
                    if (story := tuple((e.action, kinds.get(e.device)) for e in found.events)) not in seen:
                        seen.add(story)
                        yield path.scenario, found

    @cached_property
    def sequences(self) -> list[tuple[Table, str]]:
        """Each with the sentence that stands for it where nothing operates."""
        found = [
            (s, sequence) for s in self.protection.scenarios for sequence in self.protection.requested_sequences(s)
        ]
        tables = [
            self.verdicts.sequence_table(f"protection-sequence-{n}", sequence, self.in_scenario(scenario))
            for n, (scenario, sequence) in enumerate(found or list(self._telling_sequences())[:_MOST_SEQUENCES])
        ]
        return [(table, f"{table.title}. {table.note}") for table in tables]

    @cached_property
    def change_tables(self) -> tuple[Table, Table | None]:
        """The joint changes are shown where they are not simply those that each pair gets."""
        alone = list(dict.fromkeys(found.changes for found in self.protection.recommendations.values()))
        joint = None if alone == [self.protection.plan.changes] else self.verdicts.plan_table()
        return self.verdicts.recommendation_table(), joint

    @cached_property
    def plan_sentence(self) -> str:
        plan, shown = self.protection.plan, self.protection.recommendations
        left = [" con ".join(ids) for ids in plan.left if ids in shown] or [" con ".join(ids) for ids in plan.left]
        count = len(plan.changes)
        changes = f"{'Con el cambio propuesto' if count == 1 else f'Con los {count} cambios propuestos en conjunto'}"
        if not plan.left:
            return f"{changes} coordinan todos los pares{', en todos los escenarios' * self.has_scenarios}."
        cut = " La búsqueda se detuvo en su límite: conviene aplicar lo propuesto y repetir el cálculo." * plan.was_cut
        rest = f"{plural(len(left), 'el par', 'los pares')} {join_words(left, limit=LISTED)}"
        if not count:
            return f"No se encontraron ajustes que corrijan {rest}.{cut}"
        return f"{changes} {plural(len(left), 'sigue', 'siguen')} sin coordinar {rest}.{cut}"

    @cached_property
    def plan_cost_sentence(self) -> str:
        worse = worsened_named(self.protection.plan.worsens)
        return f"A cambio, se agrava lo que ya no cumplía: {worse}." * bool(worse)

    def key_figures(self) -> Iterator[KeyFigure]:
        fixed, total = self.numbers.fixed, sum(result.is_checked for _, result in self.verdicts.pairs)
        if self.failing:
            counts = Counter(severity_of(result) for _, result in self.verdicts.pairs if not result.holds)
            detail = join_words(f"{fixed(n)} con {severity}" for severity, n in sorted(counts.items(), reverse=True))
            yield KeyFigure("Pares que no coordinan", f"{fixed(len(self.failing))} de {fixed(total)}", detail)
        elif total:
            detail = "En todos los escenarios" if self.has_scenarios else "Protecciones en serie"
            yield KeyFigure("Pares que coordinan", f"{fixed(total)} de {fixed(total)}", detail)

    def summary(self) -> Iterable[str]:
        """Failing pairs are counted by cause, as the findings group them."""
        if not self.failing:
            return [self.pairs_sentence] if self.verdicts.pairs else []
        counts = Counter(cause_of(result) for _, result in self.verdicts.pairs if not result.holds)
        causes = join_words(f"{self.numbers.fixed(counts[c])} {why}" for c, why in _CAUSES.items() if counts[c])
        return [f"{self._pairs_told(causes) if len(counts) > 1 else self.pairs_sentence} {self.plan_sentence}"]

    def scope(self) -> Iterable[str]:
        chosen = ", con el cálculo de los ajustes que no se dieron" * bool(self.protection.automatic)
        return [f"La coordinación de las protecciones de sobrecorriente y la revisión de cada una{chosen}."]

    def references(self) -> Iterator[Reference]:
        for standard in ("IEC 60255-151", "IEEE C37.112"):
            if any(curve.source.startswith(standard) for curve in self.curves):
                yield Reference(standard, "Curvas de tiempo inverso")
        if self.has["transformers"]:
            yield Reference("IEEE C57.109", "Curva de daño de los transformadores ante fallas externas")

    def inputs(self) -> Iterable[Table]:
        return [table] if (table := device_table(self.protection)) else []

    def device_labels(self) -> Mapping[str, str]:
        return {fuse.id: self.protection.labels[fuse.id] for fuse in self.study.fuses}

    def conclusions(self) -> Iterable[str]:
        pairs = " ".join(
            filter(None, [self.pairs_sentence, self.plan_sentence if self.failing else "", self.unpaired_sentence])
        )
        return [pairs, self.checks_sentence]

    def sources(self) -> Iterator[tuple[str, Entry]]:
        links = sorted(
            {p.link.id: p.link for p in self.protectors if p.link}.values(), key=lambda k: (k.family, k.rating_a)
        )
        yield from (("Eslabón fusible", link) for link in links)
        yield from (("Curva de tiempo inverso", curve) for curve in self.curves)

    def symbols(self) -> Iterator[Symbol]:
        if self.curves or self.has["trips"]:
            yield Symbol("I_a", "Corriente de arranque", "A")
        if self.curves:
            yield Symbol("M", "Corriente en múltiplos del arranque")

    def sheets(self) -> Iterator[Table]:
        for scenario, results in self.protection.scenarios.items():
            ending, pairs = self.in_scenario(scenario), [(scenario, result) for result in results.pairs.values()]
            if self.has_scenarios and pairs:
                sheet = self.sheet_name("Pares", scenario)
                yield self.verdicts.pair_table(
                    f"protection-pairs-{scenario}", f"Coordinación de cada par{ending}", pairs, sheet
                )
            title, sheet = f"Despeje de cada falla{ending}", self.sheet_name("Despeje", scenario)
            yield self.verdicts.clearing_table(f"protection-clearing-{scenario}", title, scenario, sheet)


CHAPTER = ProtectionChapter
