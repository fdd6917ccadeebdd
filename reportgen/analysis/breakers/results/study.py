"""The breaker duties, selections and reactor sweeps of a study."""

from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.breakers.example import HardestBus, hardest_bus
from reportgen.analysis.breakers.export import export_scenario, export_sweep
from reportgen.analysis.breakers.reactors import ReactorSweep
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.breakers.selection import for_every_scenario
from reportgen.analysis.breakers.text.assumptions import duty_assumptions, machine_assumptions
from reportgen.analysis.breakers.text.findings import installed_findings, selection_findings, sweep_finding
from reportgen.analysis.breakers.waveforms.machines import MachineCurves
from reportgen.analysis.export import JsonObject
from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.state import States
from reportgen.catalog.breakers import BreakerRating
from reportgen.study.model import Study
from reportgen.study.schema.breakers import DutyCriteria


@dataclass(frozen=True, eq=False)
class BreakerResults:
    """Every study has its duties. Only one that `is_subject` gets the chapter, and findings on selection."""

    study: Study
    scenarios: dict[str, ScenarioBreakers]
    sweeps: tuple[ReactorSweep, ...]

    @cached_property
    def is_subject(self) -> bool:
        study = self.study
        elements = (study.generators, study.motors, study.reactors, study.breakers, study.catalog.own_breakers)
        return any(elements) or any(map(study.criteria.states, DutyCriteria.model_fields))

    @cached_property
    def hardest(self) -> HardestBus | None:
        return hardest_bus(self.scenarios)

    @cached_property
    def in_every_scenario(self) -> list[BreakerRating | None]:
        """By bus, the breaker to buy."""
        return for_every_scenario(list(self.scenarios.values()))

    @cached_property
    def curves(self) -> MachineCurves:
        return MachineCurves({scenario: breakers.state for scenario, breakers in self.scenarios.items()})

    @cached_property
    def assumptions(self) -> list[Assumption]:
        found = [a for breakers in self.scenarios.values() for a in machine_assumptions(breakers.network)]
        if self.is_subject:
            found += (a for breakers in self.scenarios.values() for a in duty_assumptions(breakers))
        return [*found, *self.curves.assumptions(self.study)]

    def findings(self, scenario: str) -> list[Finding]:
        if not self.is_subject:
            return []
        breakers = self.scenarios[scenario]
        sized = [sweep_finding(sweep, self.study.numbers) for sweep in self.sweeps if scenario in sweep.scenarios]
        return [*installed_findings(breakers), *selection_findings(breakers), *sized]

    def export(self, document: JsonObject) -> None:
        for scenario, breakers in self.scenarios.items():
            export_scenario(breakers, document["escenarios"][scenario])
        document["reactores"] = [export_sweep(sweep) for sweep in self.sweeps]


def evaluate_breakers(study: Study, states: States, sweeps: tuple[ReactorSweep, ...] = ()) -> BreakerResults:
    """Nothing is computed until it is read."""
    return BreakerResults(study, {scenario: ScenarioBreakers(state) for scenario, state in states.items()}, sweeps)
