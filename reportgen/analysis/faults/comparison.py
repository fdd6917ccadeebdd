"""Pairs the currents that a study quotes from another program with ours."""

from reportgen.analysis.faults.results.comparison import ComparedCurrent, ProgramComparison
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.state import States
from reportgen.spanish import natural_key
from reportgen.study.schema.document import Comparison


def compare(comparison: Comparison, states: States) -> ProgramComparison:
    scenario = comparison.scenario or next(iter(states))
    state = states[scenario]
    currents = []
    for row in sorted(comparison.rows, key=lambda row: natural_key(row.bus)):
        ours_a = state.maximum.current_a[:, state.network.index[row.bus]].tolist()
        quoted = {
            Fault.THREE_PHASE: row.three_phase_a,
            Fault.LINE_TO_LINE: row.line_to_line_a,
            Fault.TWO_LINES_TO_GROUND: row.two_lines_to_ground_a,
            Fault.LINE_TO_GROUND: row.line_to_ground_a,
        }
        for fault, theirs_a in quoted.items():
            if theirs_a:
                currents.append(ComparedCurrent(row.bus, fault, ours_a[fault], theirs_a))
    return ProgramComparison(comparison.name, scenario, tuple(currents))
