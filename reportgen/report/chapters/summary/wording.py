"""The verdict of the executive summary, and the findings that it only names."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from reportgen.analysis.findings.registry import ERROR, WARNING, Severity
from reportgen.report.findings import Group, count
from reportgen.report.kit.table import Tone
from reportgen.spanish import Numbers, plural, sentence

MOST_NAMED = 8


class Verdict(NamedTuple):
    tone: Tone
    headline: str
    detail: str


class NamedGroups(NamedTuple):
    """A sentence with the titles of the groups of one severity."""

    severity: Severity
    words: str


def verdict(groups: list[Group], numbers: Numbers, *, judges_equipment: bool) -> Verdict:
    errors, warnings = count(groups, ERROR), count(groups, WARNING)
    notices = f"{numbers.fixed(warnings)} {plural(warnings, 'aviso')} que conviene atender"
    if errors:
        verb = plural(errors, "Se encontró", "Se encontraron")
        failing = plural(errors, "condición que no cumple", "condiciones que no cumplen")
        detail = f"{verb} {numbers.fixed(errors)} {failing} los criterios del estudio"
        return Verdict("fail", "Se requieren acciones correctivas", detail + (f", y {notices}." if warnings else "."))
    caveat = "" if judges_equipment else " No se evaluaron interruptores ni protecciones."
    if warnings:
        detail = f"No se encontraron incumplimientos de los criterios evaluados, pero hay {notices}."
        return Verdict("warn", "Resultados con observaciones", detail + caveat)
    detail = "Dentro del alcance del estudio no se encontró ninguna condición que requiera corrección."
    return Verdict("ok", "Sin hallazgos que requieran atención", detail + caveat)


def named_groups(groups: Sequence[Group], numbers: Numbers) -> list[NamedGroups]:
    """«Tensión baja (3); sobrecarga en tramos (1).», for each severity."""
    sentences = []
    for severity, alike in groupby(groups, lambda group: group.severity):
        names = [f"{group.title[:1].lower()}{group.title[1:]} ({numbers.fixed(group.cases)})" for group in alike]
        words = "; ".join(names[:MOST_NAMED])
        if len(names) > MOST_NAMED:
            words += ", entre otros"
        sentences.append(NamedGroups(severity, sentence(words)))
    return sentences
