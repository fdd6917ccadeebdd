"""`reportgen verify --recalculate`: how a PDF's attachments compare with today's calculation."""

from dataclasses import dataclass

import reportgen
from reportgen.cli.common import say
from reportgen.publish.signing.corrections import Correction, Explanation, explain
from reportgen.publish.signing.delivered import delivered_in, replaced_attachments
from reportgen.publish.signing.document import Pdf
from reportgen.publish.signing.figures import Absent, Comparison, Mismatch, compare_figures
from reportgen.publish.signing.verification import Verification
from reportgen.spanish import Numbers, join_words, plural
from reportgen.study.problems import StudyError

_MISMATCHES_SHOWN = 20


@dataclass(frozen=True)
class Recalculation:
    """The outcome. `unexplained` is any failure but a figure that one of the `corrections` can have moved."""

    unexplained: bool = False
    corrections: tuple[Correction, ...] = ()
    judged_otherwise: bool = False

    @property
    def holds(self) -> bool:
        return not self.unexplained and not self.corrections

    def sentences(self, signatures_intact: bool) -> list[str]:
        """What it adds to the command's last line."""
        sentences = []
        if self.unexplained:
            sentences.append("Las cifras adjuntas NO se confirman.")
        if self.corrections:
            opening = "La firma está íntegra, pero la memoria" if signatures_intact else "La memoria"
            corrections = plural(len(self.corrections), "la corrección", "las correcciones")
            titles = join_words(correction.title for correction in self.corrections)
            sentences.append(f"{opening} trae cifras que cambian con {corrections} {titles}: emita una nueva revisión.")
        if self.holds and self.judged_otherwise:
            sentences.append("Sus cifras se confirman; revise arriba lo que esta versión juzga de otro modo.")
        return sentences


def recalculate_and_show(pdf: Pdf, verification: Verification) -> Recalculation:
    say(f"\nRecálculo con reportgen {reportgen.__version__}")
    try:
        replaced = replaced_attachments(pdf, verification.signatures[0].revision) if verification.signatures else []
        if replaced:
            say(f"  Adjuntos:    CAMBIARON después de la firma: {join_words(replaced, limit=10)}")
        elif verification.signatures and not verification.broken:
            say("  Adjuntos:    son los que se firmaron")
        delivered = delivered_in(pdf)
        study = delivered.load()
        results = reportgen.calculate(study)
    except StudyError as error:
        say(f"  No se pudo recalcular:\n{error}")
        return Recalculation(unexplained=True)
    comparison = compare_figures(delivered.results_json, results.json_bytes)
    # No correction accounts for attachments that are not the signed ones.
    explanation = Explanation(unexplained=comparison.mismatches) if replaced else explain(comparison, study)
    _show_release(comparison)
    _show_figures(comparison, explanation, study.numbers)
    _show_judgements(comparison, study.numbers)
    if comparison.added:
        say(f"  Esta versión da además {comparison.added} {plural(comparison.added, 'dato')} que el PDF no trae.")
    return Recalculation(
        unexplained=bool(replaced or explanation.unexplained),
        corrections=tuple(explanation.corrected),
        judged_otherwise=bool(comparison.judged_otherwise),
    )


def _show_release(comparison: Comparison) -> None:
    if comparison.is_earlier:
        say(f"  Versión:     la memoria es de reportgen {comparison.release}; solo se exige que coincidan sus cifras")
    elif comparison.is_later:
        say(f"  Versión:     la memoria es de reportgen {comparison.release}, posterior a esta; actualice el programa")


def _show_figures(comparison: Comparison, explanation: Explanation, numbers: Numbers) -> None:
    count = len(comparison.mismatches)
    if not count:
        say(f"  Cifras:      las {numbers.fixed(comparison.figures)} de resultados.json coinciden")
        return
    say(f"  Cifras:      {count} {plural(count, 'valor NO coincide', 'valores NO coinciden')}")
    for correction, mismatches in explanation.corrected.items():
        say(f"  Corrección:  {correction.title}. {correction.sentence}")
        _show_mismatches(mismatches, numbers)
    if explanation.corrected and explanation.unexplained:
        say("  Ninguna corrección explica lo siguiente:")
    _show_mismatches(explanation.unexplained, numbers)


def _show_judgements(comparison: Comparison, numbers: Numbers) -> None:
    """The findings come first, so that a long list cannot hide an error that only this release finds."""
    if count := len(comparison.judged_otherwise):
        say(f"  Dictámenes:  esta versión juzga o aconseja de otro modo en {count} {plural(count, 'punto')}")
        findings_first = sorted(comparison.judged_otherwise, key=lambda mismatch: mismatch.steps[-1] != "hallazgos")
        _show_mismatches(findings_first, numbers)


def _show_mismatches(mismatches: list[Mismatch], numbers: Numbers) -> None:
    for mismatch in mismatches[:_MISMATCHES_SHOWN]:
        delivered, computed = _value(mismatch.delivered, numbers), _value(mismatch.computed, numbers)
        say(f"    {mismatch.path}: en el PDF, {delivered}; recalculado, {computed}")
    if len(mismatches) > _MISMATCHES_SHOWN:
        say(f"    ... y {len(mismatches) - _MISMATCHES_SHOWN} más")


def _value(value: object, numbers: Numbers) -> str:
    match value:
        case Absent():
            return "no aparece"
        case None:
            return "sin valor"
        case bool():
            return "sí" if value else "no"
        case int() | float():
            return numbers.plain(value, 8)
        case list() | dict():
            return f"{len(value)} {plural(len(value), 'dato')}"
    return f"«{value}»"
