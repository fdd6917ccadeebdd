"""The breakers of one scenario."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from reportgen.analysis.breakers.currents import ansi_figures, bus_contributions, iec_figures
from reportgen.analysis.breakers.duty import Duties
from reportgen.analysis.breakers.example.ansi import ansi_example
from reportgen.analysis.breakers.example.common import breaker_choice
from reportgen.analysis.breakers.example.iec import iec_example
from reportgen.analysis.breakers.installed import check_installed
from reportgen.analysis.breakers.results.currents import AnsiFigures, BusContributions, IecFigures
from reportgen.analysis.breakers.results.example.ansi import AnsiExample
from reportgen.analysis.breakers.results.example.common import HardestBus
from reportgen.analysis.breakers.results.example.iec import IecExample
from reportgen.analysis.breakers.results.installed import InstalledBreaker
from reportgen.analysis.breakers.results.selection import Selection
from reportgen.analysis.breakers.selection import for_every_scenario, select
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.asymmetry import Asymmetry
from reportgen.analysis.standards.iec.currents import IecCurrents
from reportgen.analysis.state import ScenarioState
from reportgen.catalog.breakers import BreakerRating
from reportgen.network.arrays import Floats, Mask


class ScenarioBreakers:
    """The lazy `ScenarioBreakerResults` of one state, where its members are described. It shows no solver."""

    def __init__(self, state: ScenarioState) -> None:
        self.network = state.network
        self._duties = Duties(state)

    @property
    def asymmetry(self) -> Asymmetry:
        return self._duties.asymmetry

    @property
    def peak_a(self) -> Floats:
        return self._duties.peak_a

    @cached_property
    def lacks_ground_faults(self) -> Mask:
        ground_fault_a = self._duties.state.maximum.current_a[Fault.LINE_TO_GROUND]
        return np.asarray(np.isnan(ground_fault_a) & ~np.isnan(self.peak_a))

    @cached_property
    def currents(self) -> AnsiFigures | IecFigures:
        standard = self._duties.standard
        return iec_figures(standard) if isinstance(standard, IecCurrents) else ansi_figures(standard, self.selection)

    @cached_property
    def selection(self) -> Selection:
        return select(self._duties)

    @cached_property
    def installed(self) -> dict[str, InstalledBreaker]:
        return check_installed(self._duties)

    def contributions(self, bus: str) -> BusContributions:
        return bus_contributions(self._duties.state.maximum, bus)

    def worked_example(self, hardest: HardestBus) -> AnsiExample | IecExample:
        """Every intermediate figure of a bus of this scenario."""
        standard, choice = self._duties.standard, breaker_choice(self.selection, hardest, self.network.study)
        if isinstance(standard, IecCurrents):
            return iec_example(standard, hardest, choice)
        return ansi_example(standard, hardest, choice)

    @staticmethod
    def select_for_all(scenarios: Iterable["ScenarioBreakers"]) -> list[BreakerRating | None]:
        """The smallest breaker that does at each bus in all of these scenarios."""
        return for_every_scenario([breakers._duties for breakers in scenarios])
