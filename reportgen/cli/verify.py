"""`reportgen verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.common import CHECK_FAILED, say
from reportgen.spanish import join_words, plural

if TYPE_CHECKING:
    from reportgen.publish.signing.verification import Signature, Verification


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
    is_intact = bool(verification.signatures) and not verification.broken
    holds = verification.trusted if trust else is_intact
    conclusion = [_conclusion(verification)]
    if recalculate and not verification.damaged:
        from reportgen.cli.recalculation import recalculate_and_show

        recalculation = recalculate_and_show(Pdf(pdf, data), verification)
        conclusion += recalculation.sentences(signatures_intact=is_intact)
        holds = holds and recalculation.holds
    say(f"\nResultado: {' '.join(conclusion)}")
    if not holds:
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
