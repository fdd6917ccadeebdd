"""`reportgen verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import reportgen
from reportgen.cli.common import CHECK_FAILED, say
from reportgen.spanish import Numbers, join_words, plural
from reportgen.study.problems import StudyError

if TYPE_CHECKING:
    from reportgen.publish.signing.document import Pdf
    from reportgen.publish.signing.figures import Comparison
    from reportgen.publish.signing.verification import Signature, Verification

_MISMATCHES_SHOWN = 20


def verify(
    pdf: Annotated[Path, typer.Argument(metavar="PDF", help="La memoria firmada.")],
    trust: Annotated[
        list[Path] | None,
        typer.Option(
            "--trust", metavar="CA", help="Certificado de una autoridad de confianza, o su carpeta. Puede repetirse."
        ),
    ] = None,
    recalculate: Annotated[
        bool, typer.Option("--recalculate", help="Calcula de nuevo el estudio adjunto y compara todas sus cifras.")
    ] = False,
) -> None:
    """Dice quién firmó una memoria, si cambió después y si los firmantes son de confianza.

    Termina con código 1 si no hay firmas, si alguna no es válida, si falla --trust o si falla --recalculate.
    """
    from reportgen.publish.signing.certificates import load_authorities
    from reportgen.publish.signing.document import Pdf, read_file
    from reportgen.publish.signing.verification import verify as verify_signatures

    authorities = load_authorities(trust or ())
    data = read_file(pdf)
    verification = verify_signatures(pdf, data, authorities)
    say(str(pdf))
    for signature in verification.signatures:
        _show_signature(signature)
    if verification.pending:
        say(f"\nSin firmar: {join_words(box.role for box in verification.pending)}.")
    figures_hold = not recalculate or verification.damaged or _recalculate(Pdf(pdf, data), verification)
    say(f"\nResultado: {_conclusion(verification)}{'' if figures_hold else ' Las cifras adjuntas NO se confirman.'}")
    is_intact = bool(verification.signatures) and not verification.broken
    signatures_hold = verification.trusted if trust else is_intact
    if not (signatures_hold and figures_hold):
        raise SystemExit(CHECK_FAILED)


def _show_signature(signature: "Signature") -> None:
    from reportgen.publish.signing.certificates import local_time

    say(f"\n{signature.box.role}: {signature.identity or 'firmante desconocido'}")
    if signature.identity:
        say(f"  Certificado: {signature.identity.serial}, emitido por {signature.identity.issuer}")
    if signature.time:
        source = "según el reloj del firmante"
        if signature.timestamp_by:
            doubt = "" if signature.timestamp_trusted else ", autoridad que no se comprobó"
            source = f"con sello de tiempo de {signature.timestamp_by}{doubt}"
        say(f"  Fecha:       {local_time(signature.time)}, {source}")
    if signature.flaw:
        say(f"  Integridad:  NO VÁLIDA: {signature.flaw}")
        return
    say("  Integridad:  el documento no cambió desde que se firmó")
    if signature.distrust:
        say(f"  Confianza:   NO es de confianza: {signature.distrust}")
    else:
        say("  Confianza:   de confianza (no se consultó si el certificado fue revocado)")


def _conclusion(verification: "Verification") -> str:
    count = len(verification.signatures)
    if verification.damaged:
        return "firma NO VÁLIDA: el archivo se dañó o se alteró, y sus firmas no se pueden leer."
    if verification.broken:
        return "firma NO VÁLIDA: este no es el documento que se firmó."
    if not count:
        return "la memoria está sin firmar."
    signatures = f"{count} {plural(count, 'firma')}"
    if verification.trusted:
        return f"{signatures} {plural(count, 'válida')} y de confianza."
    distrusted = (signature.identity for signature in verification.signatures if signature.distrust)
    doubted = join_words(dict.fromkeys(identity.name for identity in distrusted if identity))
    return f"{signatures} {plural(count, 'íntegra')}, pero sin confianza: NO se comprobó la identidad de {doubted}."


def _recalculate(pdf: "Pdf", verification: "Verification") -> bool:
    """Print how the attachments compare with today's calculation, and tell whether they hold."""
    from reportgen.publish.signing.delivered import delivered_in, replaced_attachments
    from reportgen.publish.signing.figures import compare_figures

    say(f"\nRecálculo con reportgen {reportgen.__version__}")
    try:
        replaced = replaced_attachments(pdf, verification.signatures[0].revision) if verification.signatures else []
        if replaced:
            say(f"  Adjuntos:    CAMBIARON después de la firma: {join_words(replaced, limit=10)}")
        elif verification.signatures and not verification.broken:
            say("  Adjuntos:    son los que se firmaron")
        delivered = delivered_in(pdf)
        results = reportgen.calculate(delivered.load())
    except StudyError as error:
        say(f"  No se pudo recalcular:\n{error}")
        return False
    comparison = compare_figures(delivered.results_json, results.json_bytes)
    _show_comparison(comparison, results.study.numbers)
    return not replaced and not comparison.mismatches


def _show_comparison(comparison: "Comparison", numbers: Numbers) -> None:
    count = len(comparison.mismatches)
    if not count:
        say(f"  Cifras:      las {numbers.fixed(comparison.figures)} de resultados.json coinciden")
    else:
        say(f"  Cifras:      {count} {plural(count, 'valor NO coincide', 'valores NO coinciden')}")
    for mismatch in comparison.mismatches[:_MISMATCHES_SHOWN]:
        delivered, computed = _value(mismatch.delivered, numbers), _value(mismatch.computed, numbers)
        say(f"    {mismatch.path}: en el PDF, {delivered}; recalculado, {computed}")
    if count > _MISMATCHES_SHOWN:
        say(f"    ... y {count - _MISMATCHES_SHOWN} más")
    if comparison.added:
        say(f"  Esta versión da además {comparison.added} {plural(comparison.added, 'dato')} que el PDF no trae.")


def _value(value: object, numbers: Numbers) -> str:
    from reportgen.publish.signing.figures import Absent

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
