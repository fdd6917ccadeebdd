"""Conclusiones y recomendaciones, written from the results."""

from collections.abc import Iterator
from functools import cached_property

from reportgen.report.chapter import Chapter
from reportgen.report.findings import Group, grouped, scenario_rule
from reportgen.report.kit.table import SEVERITY_BADGES, Table, text


class Conclusions(Chapter):
    key, title, template = "conclusiones", "Conclusiones y recomendaciones", "conclusions"
    # The findings of one group that are printed; the workbook has them all.
    most_cases = 12

    @cached_property
    def items(self) -> list[str]:
        return [item for chapter in self.chapters for item in chapter.conclusions()]

    @cached_property
    def groups(self) -> list[Group]:
        return grouped(self.results)

    @property
    def scenario_rule(self) -> str:
        return scenario_rule(self.groups)

    @property
    def has_assumed_data(self) -> bool:
        return any(assumption.elements for assumption in self.results.assumptions)

    def has(self, key: str) -> bool:
        """Whether the chapter with this key appears."""
        return any(chapter.key == key for chapter in self.chapters)

    def sheets(self) -> Iterator[Table]:
        rows = [(scenario, finding) for scenario, findings in self.results.findings.items() for finding in findings]
        columns = [
            text("Escenario", (scenario for scenario, _ in rows)),
            text("Severidad", (SEVERITY_BADGES[finding.severity] for _, finding in rows)),
            text("Hallazgo", (finding.title for _, finding in rows)),
            text("Descripción", (finding.message for _, finding in rows)),
            text("Acción recomendada", (finding.action for _, finding in rows)),
        ]
        yield Table("hallazgos", "Hallazgos", columns, sheet="Hallazgos")


CHAPTER = Conclusions
