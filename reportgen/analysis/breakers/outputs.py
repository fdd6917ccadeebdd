"""How the breaker study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.breakers.export import export
from reportgen.analysis.breakers.findings import BreakerCase, judge
from reportgen.analysis.breakers.results.study import BreakerResults
from reportgen.analysis.breakers.text.assumptions import assumptions
from reportgen.analysis.breakers.text.findings import describe
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[BreakerResults, BreakerCase] = Outputs(
    judge=judge, describe=describe, assumptions=assumptions, export=export
)
