"""How the generation study gives its findings, its assumptions and its part of `resultados.json`."""

from reportgen.analysis.generation.export import export
from reportgen.analysis.generation.findings import GenerationCase, judge
from reportgen.analysis.generation.results.study import GenerationResults
from reportgen.analysis.generation.text.assumptions import assumptions
from reportgen.analysis.generation.text.findings import describe
from reportgen.analysis.outputs import Outputs

OUTPUTS: Outputs[GenerationResults, GenerationCase] = Outputs(
    judge=judge, describe=describe, assumptions=assumptions, export=export
)
