"""Descripción del sistema: the one-line diagram, the input data and the assumptions."""

import math
from collections.abc import Iterator
from functools import cached_property

from reportgen.report.chapter import Chapter
from reportgen.report.chapters.faults.tables import METRES
from reportgen.report.chapters.objective.chapter import Objective
from reportgen.report.diagram.one_line import Diagram, Sheet, one_line
from reportgen.report.input_tables import InputTables
from reportgen.report.kit.table import Table, text
from reportgen.report.pages import paper_of
from reportgen.spanish import join_words, natural_key, plural

MOST_SHEETS, MOST_SCREEN_SHEETS, MOST_PLANS = 6, 150, 4
# Heights on paper: a sheet's heading and caption, the fixed part of the objective, and a line of so many letters.
_CAPTION_MM, _OBJECTIVE_MM, _LINE_MM, _LETTERS = 25.0, 112.0, 4.9, 100
_LISTED_ELEMENTS = 10
_KINDS = (
    ("reactors", "reactor", None), ("generators", "generador", None), ("inverters", "inversor", None),
    ("loads", "carga", None), ("capacitors", "banco de capacitores", "bancos de capacitores"),
)  # fmt: skip
_DEVICES = (
    ("breakers", "interruptor"), ("relays", "relevador"), ("reclosers", "restaurador"),
    ("sectionalisers", "seccionalizador"), ("fuses", "fusible"),
)  # fmt: skip


class System(Chapter):
    key, title, template = "descripcion", "Descripción del sistema", "system"

    def _counted(self, count: int, one: str, many: str | None = None) -> str:
        article = "una" if one in ("barra", "carga") else "un"
        return f"{article if count == 1 else self.numbers.fixed(count)} {plural(count, one, many)}"

    @property
    def outline(self) -> str:
        """«una red radial de 52 barras en 13.8 kV»."""
        levels = [self.numbers.scaled(v, "V") for v in sorted(set(self.study.nominal_v.values()), reverse=True)]
        network, count = next(iter(self.results.states.values())).network, len(self.study.nominal_v)
        shape = "una instalación" if count == 1 else "una red radial" if network.is_radial else "una red mallada"
        own = ", con generación propia" if network.generators and network.sources else ""
        return f"{shape} de {self._counted(count, 'barra')} en {join_words(levels, limit=6)}{own}"

    def summary(self) -> Iterator[str]:
        scenarios = f", en {len(self.results.states)} escenarios de operación" if self.has_scenarios else ""
        yield f"Se estudió {self.outline}{scenarios}."

    @cached_property
    def description(self) -> list[str]:
        study, numbers, unit = self.study, self.numbers, self.study.header.length_unit
        sentences = [f"El sistema, de {numbers.quantity(study.system.frequency_hz, 'Hz')}, es {self.outline}."]
        if study.sources:
            supplies = join_words((f"{each.id} (barra {each.bus})" for each in study.sources), limit=6)
            sentences.append(
                f"Recibe energía por {plural(len(study.sources), 'la acometida', 'las acometidas')} {supplies}."
            )
        else:
            sentences.append("Opera aislado de la red, con generación propia.")
        parts = []
        if study.lines:
            lengths = [line.length_m for line in study.lines if line.length_m is not None]
            total = f" ({numbers.quantity(math.fsum(lengths) / METRES[unit], unit)} en total)"
            parts.append(self._counted(len(study.lines), "tramo") + total * (len(lengths) == len(study.lines)))
        counts = [(len(study.transformers) + len(study.three_winding_transformers), "transformador", None)]
        kinds: list[tuple[int, str, str | None]] = [
            *counts,
            (sum(motor.count for motor in study.motors), "motor", None),
        ]
        kinds += [(len(getattr(study, name)), one, many) for name, one, many in _KINDS]
        if parts := parts + [self._counted(*kind) for kind in kinds if kind[0]]:
            sentences.append(f"Comprende {join_words(parts)}.")
        if devices := [self._counted(len(getattr(study, name)), one) for name, one in _DEVICES if getattr(study, name)]:
            sentences.append(f"Para su protección cuenta con {join_words(devices)}.")
        return sentences

    @property
    def _opening_mm(self) -> float:
        """The chapter's heading and description."""
        return 14 + _LINE_MM * math.ceil(len(" ".join(self.description)) / _LETTERS)

    @property
    def _opens_under_objective(self) -> bool:
        """Whether the chapter starts on the page of the objective. If not, the diagram shares a page with its start."""
        objective = next(chapter for chapter in self.chapters if isinstance(chapter, Objective))
        uses = objective.standards.columns[1].values
        lines = sum(math.ceil(len(item) / _LETTERS) + 0.25 for item in objective.items)
        lines += sum(0.75 * math.ceil(len(use) / 80) + 0.35 for use in uses) + len(objective.further_aims) / _LETTERS
        return _OBJECTIVE_MM + _LINE_MM * lines + 10 + self._opening_mm < paper_of(self.study).text_height_mm

    def _diagram(self, scenario: str, most_sheets: int = MOST_SHEETS) -> Diagram:
        state, height_mm = self.results.states[scenario], paper_of(self.study).text_height_mm - _CAPTION_MM
        return one_line(
            state.network,
            width_mm=paper_of(self.study).text_width_mm,
            height_mm=height_mm - (0 if self._opens_under_objective else self._opening_mm),
            faults=state.maximum,
            device_labels={name: words for chapter in self.chapters for name, words in chapter.device_labels().items()},
            max_sheets=most_sheets,
        )

    @cached_property
    def diagrams(self) -> dict[str, Diagram]:
        """The first scenario's; and, if that takes one sheet, those of the scenarios that switch its branches."""
        plans: dict[frozenset[str], str] = {}
        for scenario, state in self.results.states.items():
            branches = (link.element.id for link in state.network.links if len(link.element.buses) > 1)
            plans.setdefault(frozenset(branches), scenario)
        first, *others = list(plans.values())[:MOST_PLANS]
        found = {first: self._diagram(first)}
        return found | {name: self._diagram(name) for name in others if found[first].total == 1}

    @property
    def screen_has_every_sheet(self) -> bool:
        return MOST_SHEETS < next(iter(self.diagrams.values())).total <= MOST_SCREEN_SHEETS

    @property
    def further_sheets(self) -> tuple[Sheet, ...]:
        """Those that the PDF leaves out."""
        return self._diagram(next(iter(self.diagrams)), MOST_SCREEN_SHEETS).sheets[MOST_SHEETS:]

    @cached_property
    def _own_inputs(self) -> list[Table]:
        return InputTables(self.study).every()

    def inputs(self) -> list[Table]:
        return self._own_inputs

    @cached_property
    def tables(self) -> list[Table]:
        return [table for chapter in self.chapters for table in chapter.inputs() if table]

    @cached_property
    def assumptions(self) -> Table:
        found, lines = self.results.assumptions, {line.id for line in self.study.lines}

        def applies_to(elements: tuple[str, ...]) -> str:
            if len(elements) > 3 and set(elements) == lines:
                return "Todos los tramos"
            return join_words(sorted(elements, key=natural_key), limit=_LISTED_ELEMENTS) or "Todo el estudio"

        columns = [
            text("Concepto", (each.subject for each in found)),
            text("Valor adoptado", (each.value for each in found)),
            text("Se aplica a", (applies_to(each.elements) for each in found)),
        ]
        return Table("supuestos", "Supuestos y valores por omisión", columns, sheet="Supuestos", whole=True)


CHAPTER = System
