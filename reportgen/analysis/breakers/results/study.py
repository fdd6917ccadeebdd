"""The breaker duties, selections and reactor sweeps of a study."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.analysis.breakers.example.common import hardest_bus
from reportgen.analysis.breakers.method import method_of
from reportgen.analysis.breakers.results.demand import Verdict
from reportgen.analysis.breakers.results.example.ansi import AnsiExample
from reportgen.analysis.breakers.results.example.common import HardestBus
from reportgen.analysis.breakers.results.example.iec import IecExample
from reportgen.analysis.breakers.results.installed import WORST_FIRST
from reportgen.analysis.breakers.results.method import Method
from reportgen.analysis.breakers.results.reactors import ReactorSweep
from reportgen.analysis.breakers.results.waveforms import FaultCurve, MachineCurves
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.breakers.waveforms.closed_forms import fault_curve
from reportgen.analysis.breakers.waveforms.machines import machine_curves
from reportgen.analysis.state import States
from reportgen.catalog.breakers import BreakerRating
from reportgen.network.arrays import Floats
from reportgen.study.model import Study
from reportgen.study.schema.breakers import DutyCriteria


@dataclass(frozen=True, eq=False)
class BreakerResults:
    """The breaker study. Each figure is computed when it is first read."""

    study: Study
    scenarios: dict[str, ScenarioBreakers]
    sweeps: tuple[ReactorSweep, ...]

    @cached_property
    def is_subject(self) -> bool:
        """Whether the study gets the chapter, and findings on selection. Every study has its duties."""
        study = self.study
        elements = (study.generators, study.motors, study.reactors, study.breakers, study.catalog.own_breakers)
        return any(elements) or any(map(study.criteria.states, DutyCriteria.model_fields))

    @cached_property
    def method(self) -> Method:
        return method_of(self.study, list(self.scenarios.values()))

    @cached_property
    def highest_required_a(self) -> Floats:
        """Each bus's interrupting duty in its worst scenario."""
        return np.asarray(np.fmax.reduce([breakers.selection.required_a for breakers in self.scenarios.values()]))

    @cached_property
    def in_every_scenario(self) -> list[BreakerRating | None]:
        """The breaker to buy for each bus; None where none does in every scenario, or there is no duty."""
        return ScenarioBreakers.select_for_all(self.scenarios.values())

    @cached_property
    def installed_verdicts(self) -> dict[str, Verdict]:
        """Each installed breaker's verdict in its worst scenario, by id."""
        worst: dict[str, Verdict] = {}
        for breakers in self.scenarios.values():
            for name, installed in breakers.installed.items():
                worst[name] = min(worst.get(name, installed.verdict), installed.verdict, key=WORST_FIRST.index)
        return worst

    @cached_property
    def hardest(self) -> HardestBus | None:
        """The bus of the worked example; None where no three-phase bus has a duty."""
        return hardest_bus(self.scenarios.items())

    @cached_property
    def example(self) -> AnsiExample | IecExample | None:
        """The `hardest` bus, worked out by the study's standard."""
        if self.hardest is None:
            return None
        return self.scenarios[self.hardest.scenario].worked_example(self.hardest)

    @cached_property
    def hardest_curve(self) -> FaultCurve | None:
        """The current of the fault with the highest peak at the `hardest` bus."""
        if self.hardest is None:
            return None
        first_cycle, place = (
            self.scenarios[self.hardest.scenario].asymmetry,
            (self.hardest.peak_fault, self.hardest.bus),
        )
        current_a, x_r = float(first_cycle.symmetrical_a[place]), float(first_cycle.x_r[place])
        return fault_curve(current_a, x_r, self.study.system.frequency_hz)

    @cached_property
    def curves(self) -> MachineCurves:
        """The machines' curves. Reading them simulates each induction machine."""
        return machine_curves([breakers.network for breakers in self.scenarios.values()])


def evaluate_breakers(study: Study, states: States, sweeps: tuple[ReactorSweep, ...] = ()) -> BreakerResults:
    """The breaker study of these states, with nothing computed yet."""
    return BreakerResults(study, {scenario: ScenarioBreakers(state) for scenario, state in states.items()}, sweeps)
