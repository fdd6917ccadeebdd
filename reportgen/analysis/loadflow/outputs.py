"""How the load flow gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.loadflow.export import export
from reportgen.analysis.loadflow.findings import FlowCase, judge
from reportgen.analysis.loadflow.results.study import LoadFlowResults
from reportgen.analysis.loadflow.text.assumptions import assumptions
from reportgen.analysis.loadflow.text.findings import describe
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[LoadFlowResults, FlowCase] = Outputs(
    judge=judge, describe=describe, assumptions=assumptions, export=export
)
