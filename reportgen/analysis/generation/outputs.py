"""How the generation study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.findings import legacy
from reportgen.analysis.generation.results.study import GenerationResults
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[GenerationResults, legacy.Finding] = Outputs(
    judge=GenerationResults.findings,
    describe=legacy.describe,
    assumptions=lambda results: results.assumptions,
    export=GenerationResults.export,
)
