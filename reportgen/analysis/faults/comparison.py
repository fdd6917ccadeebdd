"""Our maximum currents beside another program's."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.state import States
from reportgen.spanish import Numbers, named, natural_key
from reportgen.study.schema.document import Comparison

# Two programs with the same data agree far better than this; more points to different data.
NOTABLE_DIFFERENCE = 0.05


@dataclass(frozen=True)
class ComparedCurrent:
    bus: str
    fault: Fault
    ours_a: float
    theirs_a: float

    @property
    def difference(self) -> float:
        """Per unit of the other program's current; NaN where we have none."""
        return self.ours_a / self.theirs_a - 1


@dataclass(frozen=True)
class ProgramComparison:
    name: str
    scenario: str
    currents: tuple[ComparedCurrent, ...]

    @property
    def worst(self) -> ComparedCurrent | None:
        comparable = (current for current in self.currents if math.isfinite(current.difference))
        return max(comparable, key=lambda current: abs(current.difference), default=None)


def compare(comparison: Comparison, states: States) -> ProgramComparison:
    scenario = comparison.scenario or next(iter(states))
    state = states[scenario]
    currents = []
    for row in sorted(comparison.rows, key=lambda row: natural_key(row.bus)):
        theirs = (row.three_phase_a, row.line_to_line_a, row.two_lines_to_ground_a, row.line_to_ground_a)
        ours = state.maximum.current_a[:, state.network.index[row.bus]].tolist()
        currents += [
            ComparedCurrent(row.bus, f, ours[f], other) for f, other in zip(Fault, theirs, strict=True) if other
        ]
    return ProgramComparison(comparison.name, scenario, tuple(currents))


def comparison_findings(comparisons: Iterable[ProgramComparison], numbers: Numbers) -> Iterator[Finding]:
    for comparison in comparisons:
        buses = tuple({c.bus: None for c in comparison.currents if abs(c.difference) > NOTABLE_DIFFERENCE})
        if buses and (worst := comparison.worst):
            yield Finding(
                "diferencia_con_otro_programa",
                "aviso",
                buses,
                "Diferencias con otro programa",
                f"Las corrientes difieren de las de {comparison.name} en más de "
                f"{numbers.quantity(100 * NOTABLE_DIFFERENCE, '%')} en "
                f"{named(buses)}; la mayor diferencia es de "
                f"{numbers.quantity(100 * abs(worst.difference), '%', 3)}, en la barra {worst.bus}.",
                "Verificar que ambos cálculos parten de los mismos datos y de la misma tensión de prefalla.",
            )
