"""What every analysis gives besides its typed figures."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from reportgen.analysis.export import JsonObject
from reportgen.analysis.findings.model import Assumption, Case, Wording
from reportgen.study.model import Study

Figures = TypeVar("Figures")
CaseT = TypeVar("CaseT", bound=Case)


@dataclass(frozen=True)
class Outputs(Generic[Figures, CaseT]):
    """The functions that turn one analysis's figures into findings, assumptions and `resultados.json`.

    `judge` gives the cases of one scenario. `describe` words a case from the evidence in it, and sees no figures.
    `export` adds to the document being written.
    """

    judge: Callable[[Figures, str], Iterable[CaseT]]
    describe: Callable[[CaseT, Study], Wording]
    assumptions: Callable[[Figures], Iterable[Assumption]]
    export: Callable[[Figures, JsonObject], None]
