"""The load flow of every scenario."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from reportgen.analysis.export import JsonObject
from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.loadflow.export import export_flow
from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.analysis.loadflow.text.assumptions import flow_assumptions
from reportgen.analysis.loadflow.text.findings import flow_findings
from reportgen.study.model import Study

if TYPE_CHECKING:
    from reportgen.analysis.state import States


@dataclass(frozen=True, eq=False)
class LoadFlowResults:
    """`flows` has the scenarios that have a load flow, converged or not."""

    study: Study
    flows: dict[str, LoadFlow]

    @property
    def solved(self) -> dict[str, LoadFlow]:
        return {scenario: flow for scenario, flow in self.flows.items() if flow.converged}

    @cached_property
    def assumptions(self) -> list[Assumption]:
        return [assumption for flow in self.flows.values() for assumption in flow_assumptions(flow)]

    def findings(self, scenario: str) -> list[Finding]:
        return list(flow_findings(self.flows[scenario])) if scenario in self.flows else []

    def export(self, document: JsonObject) -> None:
        for scenario, flow in self.flows.items():
            export_flow(flow, document["escenarios"][scenario])


def evaluate_load_flow(study: Study, states: States) -> LoadFlowResults | None:
    flows = {scenario: state.flow for scenario, state in states.items() if state.flow is not None}
    return LoadFlowResults(study, flows) if flows else None
