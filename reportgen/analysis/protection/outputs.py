"""How the protection study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.findings import legacy
from reportgen.analysis.outputs import Outputs
from reportgen.analysis.protection.results.study import ProtectionResults

OUTPUTS: Outputs[ProtectionResults, legacy.Finding] = Outputs(
    judge=ProtectionResults.findings,
    describe=legacy.describe,
    assumptions=lambda results: results.assumptions,
    export=ProtectionResults.export,
)
