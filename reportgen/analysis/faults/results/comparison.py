"""Our maximum currents beside another program's."""

import math
from dataclasses import dataclass

from reportgen.analysis.faults.results.fault import Fault


@dataclass(frozen=True)
class ComparedCurrent:
    bus: str
    fault: Fault
    ours_a: float
    theirs_a: float

    @property
    def difference(self) -> float:
        """Our excess, per unit of the other program's current; NaN where we have none."""
        return self.ours_a / self.theirs_a - 1


@dataclass(frozen=True)
class ProgramComparison:
    """`name` is the other program's. Its currents are in the natural order of their buses."""

    name: str
    scenario: str
    currents: tuple[ComparedCurrent, ...]

    @property
    def worst(self) -> ComparedCurrent | None:
        """The current that differs most, either way."""
        comparable = (current for current in self.currents if math.isfinite(current.difference))
        return max(comparable, key=lambda current: abs(current.difference), default=None)
