"""How captions, sentences, columns and sheets name a scenario. A study with only one never names it."""

from collections.abc import Iterable

from reportgen.analysis.results import Results
from reportgen.report.kit.table import Column, text
from reportgen.spanish import capital
from reportgen.study.schema.document import Scenario


class ScenarioCaptions:
    """Every method takes a scenario's id. A chapter has one of these as `captions`."""

    def __init__(self, scenarios: Iterable[Scenario]) -> None:
        self._names = {scenario.id: scenario.title or scenario.id for scenario in scenarios}
        self.are_several = len(self._names) > 1

    @classmethod
    def of(cls, results: Results) -> "ScenarioCaptions":
        return cls(state.scenario for state in results.states.values())

    def name(self, scenario: str) -> str:
        """The scenario's title, or else its id."""
        return self._names[scenario]

    def quoted(self, scenario: str) -> str:
        """The name between angle quotes, even where there is only one scenario."""
        return f"«{self.name(scenario)}»"

    def suffix(self, scenario: str) -> str:
        """«, escenario «Con generación»», to end a caption."""
        return f", escenario {self.quoted(scenario)}" if self.are_several else ""

    def within(self, scenario: str) -> str:
        """« en el escenario «Con generación»», with its leading space, for the middle of a sentence."""
        return f" en el escenario {self.quoted(scenario)}" if self.are_several else ""

    def opening(self, scenario: str, sentence: str) -> str:
        """«En el escenario «Con generación», la red…», or «La red…», from a sentence that starts in lower case."""
        return f"En el escenario {self.quoted(scenario)}, {sentence}" if self.are_several else capital(sentence)

    def sheet(self, name: str, scenario: str) -> str:
        """The name of a workbook sheet that each scenario has: «Fallas - con_gd»."""
        return f"{name} - {scenario}" if self.are_several else name

    def column(self, scenarios: Iterable[str], group: str = "") -> Column:
        """The column «Escenario», from each row's scenario. With only one it is empty, and the table drops it."""
        names = (self.name(scenario) if self.are_several else "" for scenario in scenarios)
        return text("Escenario", names, group=group, optional=True)
