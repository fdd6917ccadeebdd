"""Conclusiones y recomendaciones, written from the results."""

from collections.abc import Iterator
from functools import cached_property

from reportgen.report.chapter import Chapter
from reportgen.report.findings import Group, grouped, scenario_rule
from reportgen.report.kit.table import SEVERITY_BADGES, Table, text


class Conclusions(Chapter):
    key, title, template = "conclusiones", "Conclusiones y recomendaciones", "conclusions"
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
        return any(each.elements for each in self.results.assumptions)

    def has(self, key: str) -> bool:
        return any(chapter.key == key for chapter in self.chapters)

    def sheets(self) -> Iterator[Table]:
        found = [(scenario, each) for scenario, findings in self.results.findings.items() for each in findings]
        columns = [
            text("Escenario", (scenario for scenario, _ in found)),
            text("Severidad", (SEVERITY_BADGES[each.severity] for _, each in found)),
            text("Hallazgo", (each.title for _, each in found)),
            text("Descripción", (each.message for _, each in found)),
            text("Acción recomendada", (each.action for _, each in found)),
        ]
        yield Table("hallazgos", "Hallazgos", columns, sheet="Hallazgos")


CHAPTER = Conclusions
