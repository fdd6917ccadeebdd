"""The reactances tried for the reactors that have `x: auto`, and the one chosen."""

from dataclasses import dataclass

import numpy as np

from reportgen.network.arrays import Floats
from reportgen.study.schema.breakers import ReactorTarget


@dataclass(frozen=True, eq=False, kw_only=True)
class SweepRow:
    """The currents with one reactance. Arrays follow `ReactorSweep.buses`, and have NaN where there is no current.

    Each figure is that of the worst scenario and fault type. `current_a` is the initial symmetrical current,
    `required_a` the interrupting duty, and `usage` what the bus takes of the target.
    """

    x_ohm: float
    current_a: Floats
    required_a: Floats
    peak_a: Floats
    usage: Floats

    @property
    def highest_usage(self) -> float:
        return float(np.fmax.reduce(self.usage))

    @property
    def meets(self) -> bool:
        """Whether no bus exceeds the target."""
        return not (self.usage > 1).any()


@dataclass(frozen=True, kw_only=True)
class ReactorSweep:
    """The `reactors` at each value, from the smallest up, judged at `buses` in `scenarios`."""

    reactors: tuple[str, ...]
    buses: tuple[str, ...]
    scenarios: tuple[str, ...]
    target: ReactorTarget
    rows: tuple[SweepRow, ...]

    @property
    def chosen(self) -> SweepRow:
        """The smallest value that meets the target or, if none does, the largest."""
        return next((row for row in self.rows if row.meets), self.rows[-1])

    @property
    def limits_initial_current(self) -> bool:
        """Whether the target is on the initial symmetrical current, and not on a breaker's duties."""
        return self.target.current_a is not None

    @property
    def limit_a(self) -> float | None:
        """The target's current; None where any breaker of the catalog will do."""
        return self.target.current_a or self.target.rating_a

    def limited_a(self, bus: int) -> list[float]:
        """The current that the target is on, in each row, at one position of `buses`."""
        if self.limits_initial_current:
            return [float(row.current_a[bus]) for row in self.rows]
        return [float(row.required_a[bus]) for row in self.rows]
