"""`reportgen sign`."""

import getpass
import os
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.common import CHECK_FAILED, complain, fail, say
from reportgen.report.errors import PdfUnavailableError
from reportgen.spanish import fold, plural

PASSWORD_VARIABLE = "REPORTGEN_PASSWORD"
_FINDINGS_SHOWN = 8


def sign(
    pdf: Annotated[Path, typer.Argument(metavar="PDF", help="La memoria; se firma en el mismo archivo.")],
    role: Annotated[
        str, typer.Option("--role", metavar="ROL", help="Casilla de la portada: Elaboró, Revisó, Aprobó...")
    ],
    cert: Annotated[
        Path, typer.Option("--cert", metavar="ARCHIVO", help="Archivo PKCS#12 (.p12, .pfx), o el .cer de la e.firma.")
    ],
    key: Annotated[Path | None, typer.Option("--key", metavar="ARCHIVO", help="El .key de la e.firma.")] = None,
    timestamp_url: Annotated[
        str | None, typer.Option("--timestamp-url", metavar="URL", help="Servidor de sellos de tiempo (RFC 3161).")
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", "-y", help="Firma sin preguntar aunque haya hallazgos de severidad «error».")
    ] = False,
) -> None:
    """Firma una casilla de la memoria con una firma electrónica PAdES.

    La contraseña se pide en la terminal, o se toma de la variable de entorno REPORTGEN_PASSWORD.
    """
    from reportgen.publish.signing import signature
    from reportgen.publish.signing.certificates import Identity, load_signer
    from reportgen.publish.signing.delivered import delivered_in
    from reportgen.publish.signing.document import Pdf

    if timestamp_url is not None and not timestamp_url.lower().startswith(("http://", "https://")):
        fail("La dirección de --timestamp-url debe empezar con http:// o https://.")
    document = Pdf(pdf)
    box = signature.free_box(document, role)
    errors = delivered_in(document).findings("error")
    signer = load_signer(cert, key, _password, datetime.now(UTC))
    identity = Identity.of(signer.signing_cert)
    if box.holder and not _same_person(box.holder, identity.name):
        complain(f"Aviso: la casilla «{box.role}» lleva el nombre de {box.holder}; el certificado es de {identity}.")
    if errors:
        _show_errors(errors)
        if not yes and not _confirmed():
            fail("No se firmó. Para firmar con estos hallazgos sin que se pregunte, añada --yes.", CHECK_FAILED)
    try:
        verification = signature.sign(document, box, signer, datetime.now(UTC), timestamp_url)
    except PdfUnavailableError as error:
        fail(str(error))
    say(f"{pdf}: {identity} firmó la casilla «{box.role}». {signature.pending_sentence(verification)}")


def _password() -> str:
    if PASSWORD_VARIABLE in os.environ:
        return os.environ[PASSWORD_VARIABLE]
    try:
        return getpass.getpass("Contraseña de la llave privada: ") if sys.stdin.isatty() else input().rstrip("\r")
    except EOFError:
        fail(f"Falta la contraseña: escríbala en una terminal o defina la variable {PASSWORD_VARIABLE}.")


def _same_person(printed: str, certified: str) -> bool:
    """Whether two names are one person's. Two shared words will do: a cover may add a title or drop a surname."""
    first, second = (set(fold(name).replace(",", " ").split()) for name in (printed, certified))
    return len(first & second) >= min(2, len(first), len(second))


def _show_errors(errors: list[str]) -> None:
    complain(f"La memoria tiene {len(errors)} {plural(len(errors), 'hallazgo')} de severidad «error»:")
    for message in errors[:_FINDINGS_SHOWN]:
        complain(f"  - {message}")
    if len(errors) > _FINDINGS_SHOWN:
        complain(f"  ... y {len(errors) - _FINDINGS_SHOWN} más.")


def _confirmed() -> bool:
    print("¿Firmar de todos modos? [s/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline()
    if not sys.stdin.isatty():
        complain("")
    return fold(answer) in ("s", "si", "y", "yes")
