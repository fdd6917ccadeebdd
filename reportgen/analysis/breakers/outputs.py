"""How the breaker study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.breakers.results.study import BreakerResults
from reportgen.analysis.findings import legacy
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[BreakerResults, legacy.Finding] = Outputs(
    judge=BreakerResults.findings,
    describe=legacy.describe,
    assumptions=lambda results: results.assumptions,
    export=BreakerResults.export,
)
