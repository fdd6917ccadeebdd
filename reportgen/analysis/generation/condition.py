"""One state of the network, with its breakers and its protection."""

from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.generation.limits import breaker_breaches, device_breaches, flow_breaches
from reportgen.analysis.generation.results.limits import Breach
from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.analysis.protection.results.scenario import ScenarioProtection
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.state import ScenarioState
from reportgen.study.model import Study


@dataclass(frozen=True, eq=False)
class Condition:
    """One scenario's network, solved and judged. `settled` is the study with its automatic settings chosen."""

    state: ScenarioState
    breakers: ScenarioBreakers
    devices: ScenarioProtection | None
    settled: Study

    def varied(self, state: ScenarioState) -> "Condition":
        """Another state of the same scenario, with every device set as it is here."""
        if state is self.state:
            return self
        name = state.scenario.id
        devices = ProtectionResults(self.settled, {name: state}).scenarios[name] if self.devices else None
        return Condition(state, ScenarioBreakers(state), devices, self.settled)

    @property
    def flow(self) -> LoadFlow | None:
        """The load flow, if there is one and it has converged."""
        flow = self.state.flow
        return flow if flow and flow.converged else None

    @cached_property
    def breaches(self) -> list[Breach]:
        """Every limit that does not hold."""
        installed = breaker_breaches(self.breakers) if self.state.study.breakers else ()
        return [*flow_breaches(self.state.flow), *installed, *device_breaches(self.devices)]
