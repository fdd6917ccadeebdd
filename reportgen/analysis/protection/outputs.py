"""How the protection study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.outputs import Outputs
from reportgen.analysis.protection.export import export
from reportgen.analysis.protection.findings import ProtectionCase, judge
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.protection.text.assumptions import assumptions
from reportgen.analysis.protection.text.findings import describe

OUTPUTS: Outputs[ProtectionResults, ProtectionCase] = Outputs(
    judge=judge, describe=describe, assumptions=assumptions, export=export
)
