"""Who signed a PDF, whether it changed since, and whether the signers are trusted. It makes no network request."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from reportgen.publish.signing import quiet  # noqa: F401

# isort: split
from asn1crypto import parser
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import (
    EmbeddedPdfSignature,
    SignatureCoverageLevel,
    validate_pdf_signature,
    validate_pdf_timestamp,
)
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko_certvalidator import ValidationContext

from reportgen.publish.signing.certificates import SIGNING_USAGES, Identity, local_time
from reportgen.publish.signing.document import Pdf, SignatureBox
from reportgen.publish.signing.guard import looks_signed
from reportgen.study.problems import StudyError

_ALTERED = "el contenido firmado se alteró"
_FORGED = "la firma no corresponde a su certificado"
_APPENDED = "el archivo se modificó después de la firma"
_UNREADABLE = "la firma está dañada y no se puede leer"


@dataclass(frozen=True)
class Signature:
    """One signature of a PDF, as checked.

    `flaw` says why it does not hold, and `distrust` why its signer is not trusted; both are Spanish. `time` is the
    signer's own claim, unless `timestamp_by` names an authority. `revision` is the PDF's incremental revision.
    """

    box: SignatureBox
    flaw: str | None
    distrust: str | None = "no se pudo comprobar"
    identity: Identity | None = None
    time: datetime | None = None
    timestamp_by: str | None = None
    timestamp_trusted: bool = False
    revision: int = 0


@dataclass(frozen=True)
class Verification:
    """A PDF's signatures and unsigned boxes. `damaged` is for a signed file whose signatures cannot even be listed."""

    signatures: tuple[Signature, ...] = ()
    pending: tuple[SignatureBox, ...] = ()
    damaged: bool = False

    @property
    def broken(self) -> bool:
        return self.damaged or any(signature.flaw for signature in self.signatures)

    @property
    def trusted(self) -> bool:
        return (
            bool(self.signatures) and not self.broken and not any(signature.distrust for signature in self.signatures)
        )


def verify(path: Path, data: bytes, authorities: Sequence[Any] = ()) -> Verification:
    """Check every signature. Only `authorities` are trusted: never the system's, which vouch for web servers."""
    try:
        pdf = Pdf(path, data)
        boxes = pdf.boxes()
        with pdf.parsing():
            embedded = pdf.reader.embedded_signatures
    except StudyError:
        if looks_signed(data):
            return Verification(damaged=True)
        raise
    by_field = {str(signature.field_name): signature for signature in embedded}
    signatures = [
        _check(pdf, box, by_field.get(box.field), authorities)
        for box in boxes
        if box.signed and not _is_document_timestamp(by_field.get(box.field))
    ]
    if signatures and not _covers_the_file(embedded):
        signatures = [replace(signature, flaw=signature.flaw or _APPENDED) for signature in signatures]
    return Verification(
        signatures=tuple(sorted(signatures, key=lambda signature: signature.revision)),
        pending=tuple(box for box in boxes if not box.signed),
        damaged=not signatures and looks_signed(data),
    )


def _is_document_timestamp(embedded: EmbeddedPdfSignature | None) -> bool:
    return embedded is not None and embedded.sig_object_type == "/DocTimeStamp"


def _covers_the_file(embedded: Sequence[EmbeddedPdfSignature]) -> bool:
    """Nothing may follow the last signature. pyHanko alone lets new metadata and trailing bytes pass."""
    try:
        last = embedded[-1]
        if _is_document_timestamp(last):
            stamp = validate_pdf_timestamp(last, _context(()))
            if not (stamp.intact and stamp.valid):
                return False
        return last.evaluate_signature_coverage() == SignatureCoverageLevel.ENTIRE_FILE
    except Exception:
        return False


def _check(pdf: Pdf, box: SignatureBox, embedded: EmbeddedPdfSignature | None, authorities: Sequence[Any]) -> Signature:
    if embedded is None:
        return Signature(box, flaw=_UNREADABLE)
    try:
        if _has_bytes_in_its_padding(embedded):
            return Signature(box, flaw=_UNREADABLE, revision=embedded.signed_revision)
        status = _validate(embedded, authorities)
        stamp = status.timestamp_validity
        time = stamp.timestamp if stamp else status.signer_reported_dt
        stamp_trusted = bool(stamp and stamp.trusted)
        if stamp_trusted:
            # A trusted timestamp proves when it was signed, so the certificate is judged on that day.
            status = _validate(embedded, authorities, time)
        return Signature(
            box=box,
            flaw=_flaw(status) or (_APPENDED if _gained_a_visible_box(pdf, embedded.signed_revision) else None),
            distrust=None if status.trusted else _distrust(embedded, authorities),
            identity=Identity.of(embedded.signer_cert),
            time=time if time is None or time.tzinfo else time.replace(tzinfo=UTC),
            timestamp_by=Identity.of(stamp.signing_cert).name if stamp else None,
            timestamp_trusted=stamp_trusted,
            revision=embedded.signed_revision,
        )
    except Exception:  # Damaged ASN.1 or PDF objects can raise anything.
        return Signature(box, flaw=_UNREADABLE, revision=embedded.signed_revision)


def _has_bytes_in_its_padding(embedded: EmbeddedPdfSignature) -> bool:
    """The room left over after the signature is the one part of the file that nothing signs."""
    contents = bytes(embedded.pkcs7_content)
    return any(contents[parser.peek(contents) :])


def _gained_a_visible_box(pdf: Pdf, revision: int) -> bool:
    """pyHanko admits a new signature anywhere on a page, though its appearance could cover the figures."""
    then, now = (
        {(box.field, box.width_pt, box.height_pt) for box in pdf.boxes(moment) if box.width_pt and box.height_pt}
        for moment in (revision, None)
    )
    return not now <= then


def _context(authorities: Sequence[Any], moment: datetime | None = None) -> ValidationContext:
    return ValidationContext(trust_roots=list(authorities), allow_fetching=False, moment=moment)


def _validate(embedded: EmbeddedPdfSignature, authorities: Sequence[Any], moment: datetime | None = None) -> Any:
    has_usages = embedded.signer_cert.key_usage_value is not None
    usage = KeyUsageConstraints(key_usage=SIGNING_USAGES if has_usages else set(), match_all_key_usages=False)
    return validate_pdf_signature(
        embedded, _context(authorities, moment), _context(authorities), key_usage_settings=usage
    )


def _flaw(status: Any) -> str | None:
    """Why the signature does not hold, if it does not."""
    stamp = status.timestamp_validity
    if not status.intact:
        return _ALTERED
    if not status.valid:
        return _FORGED
    if not status.docmdp_ok or status.modification_level > ModificationLevel.FORM_FILLING:
        return _APPENDED
    if stamp and not (stamp.intact and stamp.valid):
        return "el sello de tiempo no corresponde a la firma"
    return None


def _distrust(embedded: EmbeddedPdfSignature, authorities: Sequence[Any]) -> str:
    """Why a signer is not trusted."""
    if not authorities:
        return "no se indicó ninguna autoridad de confianza (--trust)"
    expiry = embedded.signer_cert.not_valid_after
    if expiry < datetime.now(UTC) and _validate(embedded, authorities, expiry).trusted:
        return (
            f"una autoridad indicada avalaba el certificado, pero venció el {local_time(expiry)} "
            "y ningún sello de tiempo de confianza prueba que se firmó antes"
        )
    return "ninguna de las autoridades indicadas avala el certificado"
