"""The fault study of every scenario."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reportgen.analysis.export import JsonObject, column, complex_column, records
from reportgen.analysis.faults.comparison import ProgramComparison, compare, comparison_findings
from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.text.assumptions import network_assumptions
from reportgen.analysis.faults.text.findings import fault_findings, implausible_data
from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.state import ScenarioState, States
from reportgen.network.components import UNKNOWN
from reportgen.spanish import natural_key
from reportgen.study.model import Study


@dataclass(frozen=True, eq=False)
class FaultResults:
    """The currents themselves are each state's `maximum` and `minimum`."""

    study: Study
    states: States

    @cached_property
    def comparisons(self) -> list[ProgramComparison]:
        return [compare(comparison, self.states) for comparison in self.study.comparisons]

    @cached_property
    def assumptions(self) -> list[Assumption]:
        return [found for state in self.states.values() for found in network_assumptions(state.network)]

    def findings(self, scenario: str) -> list[Finding]:
        compared = [comparison for comparison in self.comparisons if comparison.scenario == scenario]
        return [
            *implausible_data(self.study),
            *fault_findings(self.states[scenario]),
            *comparison_findings(compared, self.study.numbers),
        ]

    def export(self, document: JsonObject) -> None:
        for scenario, state in self.states.items():
            document["escenarios"][scenario].update(
                barras=_buses(state), lineas=_lines(state), flujo=None, operacion={}
            )


def _buses(state: ScenarioState) -> JsonObject:
    network, thevenin = state.network, state.maximum.thevenin
    on_lateral = network.trunk_bus != np.arange(len(network.bus_ids))
    later: list[Any] = [None] * len(network.bus_ids)
    columns = {
        "tension_kv": column(network.nominal_v / 1000),
        "fases": network.phases,
        "z1_ohm": complex_column(np.where(on_lateral, UNKNOWN, thevenin.z1)),
        "z0_ohm": complex_column(np.where(on_lateral, UNKNOWN, thevenin.z0)),
        "maxima": _currents(state.maximum),
        "minima": _currents(state.minimum),
        **dict.fromkeys(("ansi", "iec", "interruptor", "flujo"), later),
    }
    return dict(zip(network.bus_ids, records(columns), strict=True))


def _currents(level: FaultLevel) -> list[JsonObject]:
    return records(
        {
            **{f"{fault.key}_a": column(level.current_a[fault]) for fault in Fault},
            "tierra_a": column(level.ground_current_a[Fault.TWO_LINES_TO_GROUND]),
            "tension_fase_sana_pu": column(np.fmax.reduce(level.sound_phase_pu[Fault.TWO_LINES_TO_GROUND :])),
        }
    )


def _lines(state: ScenarioState) -> JsonObject:
    lines = sorted(state.study.lines, key=lambda line: natural_key(line.id))
    z = np.array([state.network.line_constants.z1_z0(line) for line in lines], complex).reshape(-1, 2)
    columns = {"z1_ohm": complex_column(z[:, 0]), "z0_ohm": complex_column(z[:, 1])}
    return dict(zip((line.id for line in lines), records({**columns, "corriente_a": [None] * len(lines)}), strict=True))
