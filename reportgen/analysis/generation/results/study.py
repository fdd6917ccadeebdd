"""The impacts, islands and hosting capacities of a study."""

from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.breakers.results.study import BreakerResults
from reportgen.analysis.export import JsonObject
from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.generation.condition import Condition
from reportgen.analysis.generation.export import export_hosting, export_scenario
from reportgen.analysis.generation.hosting import HostingCapacity, hosting_capacity
from reportgen.analysis.generation.impact import Impact, ReversePower, reverse_power
from reportgen.analysis.generation.islands import Island, find_islands
from reportgen.analysis.generation.text.assumptions import hosting_assumptions
from reportgen.analysis.generation.text.findings import (
    hosting_finding,
    impact_findings,
    island_finding,
    reverse_power_findings,
)
from reportgen.analysis.generation.units import added, base_scenario, distributed, without
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.state import States
from reportgen.study.model import Study


@dataclass(frozen=True, eq=False)
class GenerationResults:
    """Each part is computed when first asked for."""

    study: Study
    conditions: dict[str, Condition]

    @cached_property
    def impacts(self) -> dict[str, Impact]:
        """By scenario: each that adds generation against the base, and the base against itself without its own."""
        name, found = base_scenario(self.study), {}
        base = self.conditions[name]
        for scenario, condition in self.conditions.items():
            if scenario != name and (units := added(base.state.network, condition.state.network)):
                found[scenario] = Impact(name, tuple(units), base, condition)
            elif scenario == name and (units := distributed(base.state.network)):
                found[scenario] = Impact(None, tuple(units), base.varied(without(base.state, units)), base)
        return found

    @cached_property
    def generating(self) -> list[str]:
        """The scenarios that have distributed generation."""
        return [s for s, c in self.conditions.items() if s in self.impacts or distributed(c.state.network)]

    @cached_property
    def islands(self) -> dict[str, list[Island]]:
        return {scenario: list(find_islands(self.conditions[scenario].state)) for scenario in self.generating}

    @cached_property
    def reverse_power(self) -> dict[str, list[ReversePower]]:
        before = {scenario: impact.before.flow for scenario, impact in self.impacts.items()}
        base = self.conditions[base_scenario(self.study)].flow
        return {s: list(reverse_power(self.conditions[s].flow, before.get(s, base))) for s in self.generating}

    @cached_property
    def hosting(self) -> list[HostingCapacity]:
        """In the order of the requests."""
        base = base_scenario(self.study)
        return [hosting_capacity(request, self.conditions[request.scenario or base]) for request in self.study.hosting]

    @cached_property
    def assumptions(self) -> list[Assumption]:
        computed = (found for found in self.hosting if not found.obstacle)
        found = [assumption for each in computed for assumption in hosting_assumptions(each, self.study.numbers)]
        if self.study.criteria.base_scenario is None and len(self.conditions) > 1 and self.impacts:
            first = self.study.scenarios[0]
            found.append(Assumption("Escenario base del impacto de la generación", f"«{first.title or first.id}»"))
        return found

    def findings(self, scenario: str) -> list[Finding]:
        numbers, impact = self.study.numbers, self.impacts.get(scenario)
        return [
            *(impact_findings(impact, numbers) if impact else ()),
            *reverse_power_findings(self.reverse_power.get(scenario, ()), numbers),
            *(island_finding(island, numbers) for island in self.islands.get(scenario, ())),
            *(hosting_finding(found, numbers) for found in self.hosting if found.scenario == scenario),
        ]

    def export(self, document: JsonObject) -> None:
        for scenario, figures in document["escenarios"].items():
            figures["generacion"] = None
            if scenario in self.generating:
                parts = self.impacts.get(scenario), self.islands[scenario], self.reverse_power[scenario]
                figures["generacion"] = export_scenario(*parts)
        document["capacidad_de_alojamiento"] = list(map(export_hosting, self.hosting))


def assess_generation(
    study: Study, states: States, breakers: BreakerResults, protection: ProtectionResults | None
) -> GenerationResults | None:
    """None unless some scenario has distributed generation or adds a unit, or the study asks for hosting capacity."""
    if not (study.generators or study.inverters or study.hosting):
        return None
    settled = protection.study if protection else study
    conditions = {
        name: Condition(state, breakers.scenarios[name], protection.scenarios[name] if protection else None, settled)
        for name, state in states.items()
    }
    found = GenerationResults(study, conditions)
    return found if found.generating or study.hosting else None
