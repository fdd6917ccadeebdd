"""The impacts, islands and hosting capacities of a study."""

from collections.abc import Mapping
from functools import cached_property

from reportgen.analysis.breakers.results.study import BreakerResults
from reportgen.analysis.generation.condition import Condition
from reportgen.analysis.generation.effects import check_effects
from reportgen.analysis.generation.hosting import GROWTH, hosting_capacity
from reportgen.analysis.generation.impact import Comparison
from reportgen.analysis.generation.islands import find_islands
from reportgen.analysis.generation.results.effects import Effect
from reportgen.analysis.generation.results.hosting import HostingCapacity
from reportgen.analysis.generation.results.impact import Impact, ReversePower
from reportgen.analysis.generation.results.island import Island
from reportgen.analysis.generation.reverse_power import find_reverse_power
from reportgen.analysis.generation.units import added_units, base_scenario, distributed_units, without_units
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.state import States
from reportgen.study.model import Study


class GenerationResults:
    """The generation study. Each part is computed when first asked for, and the mappings are by scenario."""

    # Each size that the search for a hosting capacity tries is this much above the last, per unit.
    hosting_step = GROWTH - 1

    def __init__(self, study: Study, conditions: Mapping[str, Condition]) -> None:
        self.study = study
        self.base = base_scenario(study)
        self._conditions = conditions

    @cached_property
    def _comparisons(self) -> dict[str, Comparison]:
        base, comparisons = self._conditions[self.base], {}
        for scenario, condition in self._conditions.items():
            if scenario != self.base:
                if units := added_units(base.state.network, condition.state.network):
                    comparisons[scenario] = Comparison(self.base, tuple(units), base, condition)
            elif units := distributed_units(base.state.network):
                switched_out = base.varied(without_units(base.state, units))
                comparisons[scenario] = Comparison(None, tuple(units), switched_out, base)
        return comparisons

    @property
    def impacts(self) -> Mapping[str, Impact]:
        """Each scenario that adds generation against the base, and the base against itself without its own."""
        return self._comparisons

    @cached_property
    def generating(self) -> list[str]:
        """The scenarios that have distributed generation."""
        return [
            scenario
            for scenario, condition in self._conditions.items()
            if scenario in self._comparisons or distributed_units(condition.state.network)
        ]

    @cached_property
    def islands(self) -> dict[str, list[Island]]:
        return {scenario: list(find_islands(self._conditions[scenario].state)) for scenario in self.generating}

    @cached_property
    def reverse_power(self) -> dict[str, list[ReversePower]]:
        def in_scenario(scenario: str) -> list[ReversePower]:
            comparison = self._comparisons.get(scenario)
            before = comparison.condition_before if comparison else self._conditions[self.base]
            return list(find_reverse_power(self._conditions[scenario].flow, before.flow))

        return {scenario: in_scenario(scenario) for scenario in self.generating}

    @cached_property
    def effects(self) -> dict[str, list[Effect]]:
        """The verdict on each adverse effect, for the scenarios of `impacts`."""
        return {
            scenario: list(check_effects(self.study, comparison, self.reverse_power[scenario], self.islands[scenario]))
            for scenario, comparison in self._comparisons.items()
        }

    @cached_property
    def hosting(self) -> list[HostingCapacity]:
        """The capacity for each of the study's requests, in their order."""
        return [
            hosting_capacity(request, self._conditions[request.scenario or self.base]) for request in self.study.hosting
        ]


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
    results = GenerationResults(study, conditions)
    return results if results.generating or study.hosting else None
