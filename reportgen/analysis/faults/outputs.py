"""How the fault study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.faults.export import export
from reportgen.analysis.faults.findings import FaultCase, judge
from reportgen.analysis.faults.results.study import FaultResults
from reportgen.analysis.faults.text.assumptions import assumptions
from reportgen.analysis.faults.text.findings import describe
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[FaultResults, FaultCase] = Outputs(
    judge=judge, describe=describe, assumptions=assumptions, export=export
)
