"""Compares a delivered `resultados.json` with the one that the program computes today."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import orjson

# The file keeps eight significant digits; another machine's arithmetic may move the last.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9
# Their keys are the study's own ids, so one more of them is no feature of a later release.
_KEYED_BY_ID = ("escenarios", "barras")


class Absent:
    """Stands for a value that one side lacks, since null is a value."""


ABSENT = Absent()


@dataclass(frozen=True)
class Mismatch:
    """A value of `resultados.json` that the PDF and today's program give differently."""

    path: str
    delivered: object
    computed: object


@dataclass
class Comparison:
    """The outcome: `figures` counts the numbers compared, and `added` what only today's program writes."""

    figures: int = 0
    added: int = 0
    mismatches: list[Mismatch] = field(default_factory=list)

    def _visit(self, path: tuple[str, ...], delivered: Any, computed: Any) -> None:
        if isinstance(delivered, dict) and isinstance(computed, dict):
            self._visit_objects(path, delivered, computed)
        elif isinstance(delivered, list) and isinstance(computed, list) and path[-1:] == ("hallazgos",):
            self._visit_findings(path, delivered, computed)
        elif isinstance(delivered, list) and isinstance(computed, list) and len(delivered) == len(computed):
            for index, pair in enumerate(zip(delivered, computed, strict=True)):
                self._visit((*path, str(index)), *pair)
        elif type(delivered) in (int, float) and type(computed) in (int, float):
            self.figures += 1
            if not math.isclose(delivered, computed, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE):
                self._differ(path, delivered, computed)
        elif delivered != computed:
            self._differ(path, delivered, computed)

    def _visit_objects(self, path: tuple[str, ...], delivered: dict[str, Any], computed: dict[str, Any]) -> None:
        for key, value in delivered.items():
            self._visit((*path, key), value, computed.get(key, ABSENT))
        for key in (key for key in computed if key not in delivered):
            if key in (*_KEYED_BY_ID, "hallazgos") or (path and path[-1] in _KEYED_BY_ID):
                self._differ((*path, key), ABSENT, computed[key])
            else:
                self.added += 1

    def _visit_findings(self, path: tuple[str, ...], delivered: list[Any], computed: list[Any]) -> None:
        """Findings match by code, severity and elements: their wording may improve, and notes may be added."""
        before, now = Counter(map(_finding, delivered)), Counter(map(_finding, computed))
        for _, description in before - now:
            self._differ(path, description, ABSENT)
        for severity, description in now - before:
            if severity == "nota":
                self.added += 1
            else:
                self._differ(path, ABSENT, description)

    def _differ(self, path: tuple[str, ...], delivered: object, computed: object) -> None:
        self.mismatches.append(Mismatch("/".join(path), delivered, computed))


def _finding(finding: Any) -> tuple[str, str]:
    if not isinstance(finding, dict) or not isinstance(finding.get("elementos"), list):
        return "", str(finding)
    severity, elements = str(finding.get("severidad")), ", ".join(map(str, finding["elementos"]))
    return severity, f"{severity} {finding.get('codigo')}" + (f" en {elements}" if elements else "")


def compare_figures(delivered: bytes, computed: bytes) -> Comparison:
    comparison = Comparison()
    comparison._visit((), orjson.loads(delivered), orjson.loads(computed))
    return comparison
