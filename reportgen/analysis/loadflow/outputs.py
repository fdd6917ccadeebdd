"""How the load flow gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.findings import legacy
from reportgen.analysis.loadflow.results.study import LoadFlowResults
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[LoadFlowResults, legacy.Finding] = Outputs(
    judge=LoadFlowResults.findings,
    describe=legacy.describe,
    assumptions=lambda results: results.assumptions,
    export=LoadFlowResults.export,
)
