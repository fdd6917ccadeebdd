"""Signs a box of the cover with a PAdES signature, in place."""

import io
import os
import shutil
import tempfile
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path

from reportgen.publish.signing import quiet  # noqa: F401

# isort: split
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner, SimpleSigner
from pyhanko.sign.timestamps import HTTPTimeStamper

from reportgen.publish.signing.certificates import Identity
from reportgen.publish.signing.document import Pdf, SignatureBox, file_error
from reportgen.publish.signing.guard import STATE_FOLDER, replacement_lock
from reportgen.publish.signing.stamp import stamp_style
from reportgen.publish.signing.verification import Verification, verify
from reportgen.spanish import did_you_mean, fold, join_words, plural

_TIMESTAMP_TIMEOUT_S = 20
_UNCHANGED = "El PDF no se modificó."


def free_box(pdf: Pdf, role: str) -> SignatureBox:
    """The first unsigned box of that role, in a PDF whose earlier signatures hold."""
    verification = verify(pdf.path, pdf.data)
    if verification.broken:
        message = "tiene una firma que ya no es válida, así que no se le añade otra. Consulte «reportgen verify»."
        raise file_error(pdf.path, message)
    roles = list(dict.fromkeys(box.role for box in pdf.boxes()))
    if not roles:
        raise file_error(pdf.path, "no tiene casillas de firma. Firme una memoria escrita por «reportgen build».")
    for box in verification.pending:
        if fold(box.role) == fold(role):
            return box
    for signature in verification.signatures:
        if fold(signature.box.role) == fold(role):
            taken = f"la casilla «{signature.box.role}» ya está firmada por {signature.identity}."
            raise file_error(pdf.path, f"{taken} {pending_sentence(verification)}")
    listed = join_words(f"«{offered}»" for offered in roles)
    raise file_error(pdf.path, f"no hay una casilla «{role}»; la portada tiene {listed}.{did_you_mean(role, roles)}")


def pending_sentence(verification: Verification) -> str:
    """A sentence on the boxes still unsigned."""
    roles = [f"«{box.role}»" for box in verification.pending]
    if not roles:
        return "Todas las casillas están firmadas."
    return f"{plural(len(roles), 'Falta la firma', 'Faltan las firmas')} de {join_words(roles)}."


def sign(
    pdf: Pdf, box: SignatureBox, signer: SimpleSigner, now: datetime, timestamp_url: str | None = None
) -> Verification:
    """Replace the file with its signed version, once that has been validated. On any error it stays as it was."""
    identity = Identity.of(signer.signing_cert)
    metadata = PdfSignatureMetadata(
        field_name=box.field, name=identity.name, reason=box.role, subfilter=SigSeedSubFilter.PADES
    )
    timestamper = HTTPTimeStamper(timestamp_url, timeout=_TIMESTAMP_TIMEOUT_S) if timestamp_url else None
    pdf_signer = PdfSigner(metadata, signer, timestamper=timestamper, stamp_style=stamp_style(box, identity, now))
    signed = io.BytesIO()
    try:
        pdf_signer.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf.data)), existing_fields_only=True, output=signed)
    except Exception as error:  # A server's reply, like a damaged PDF, can raise anything.
        cause = "el PDF no admite la firma"
        if timestamp_url:
            cause = f"no se obtuvo un sello de tiempo de {timestamp_url}"
        raise file_error(pdf.path, f"{cause}. {_UNCHANGED}") from error
    verification = verify(pdf.path, signed.getvalue())
    if verification.broken:
        raise file_error(pdf.path, f"la firma recién hecha no pasó su comprobación. {_UNCHANGED}")
    try:
        _replace(pdf, signed.getvalue())
    except OSError as error:
        message = f"no se puede escribir; ciérrelo si está abierto, y revise los permisos y el espacio. {_UNCHANGED}"
        raise file_error(pdf.path, message) from error
    return verification


def _replace(pdf: Pdf, signed: bytes) -> None:
    """Put the signed bytes in the file's place in one step, unless it changed since it was read."""
    target = pdf.path.resolve()
    output = target.parent.parent.parent  # In a site, the PDF is <output>/<clave>/<revision>/memoria.pdf.
    descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=".firma-", suffix=".tmp")
    temporary = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(signed)
            file.flush()
            os.fsync(descriptor)
        shutil.copymode(target, temporary)
        with replacement_lock(output) if (output / STATE_FOLDER).is_dir() else nullcontext():
            if target.read_bytes() != pdf.data:
                raise file_error(pdf.path, "otro programa lo cambió mientras se firmaba. Revíselo y fírmelo de nuevo.")
            temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
