"""How the fault study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.faults.results.study import FaultResults
from reportgen.analysis.findings import legacy
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[FaultResults, legacy.Finding] = Outputs(
    judge=FaultResults.findings,
    describe=legacy.describe,
    assumptions=lambda results: results.assumptions,
    export=FaultResults.export,
)
