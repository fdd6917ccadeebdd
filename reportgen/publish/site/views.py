"""The portal's studies and revisions, in the words that its templates print."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote

from reportgen.publish.site import names
from reportgen.publish.site.records import ChangeRecord, Record, Summary, changes_key
from reportgen.spanish import NBSP, NO_VALUE, join_words, long_date, plural, short_date


class _OfferedFile(NamedTuple):
    """A file that can be downloaded. It is saved under the revision's name and this `ending`."""

    name: str
    label: str
    ending: str


_OFFERED_FILES = (
    _OfferedFile(names.PDF, "Memoria en PDF", ".pdf"),
    _OfferedFile(names.WORKBOOK, "Tablas en Excel", ".xlsx"),
    _OfferedFile(names.RESULTS, "Resultados en JSON", ".json"),
    _OfferedFile(names.CHANGES_PDF, "Cambios en PDF", "-cambios.pdf"),
)
_UNVERIFIED = "identidad sin verificar"


class Status(NamedTuple):
    """A verdict or a signature's state. `tone` is a CSS class; `rank` sorts first what needs most attention."""

    rank: int
    tone: str
    label: str
    detail: str = ""


class Download(NamedTuple):
    name: str
    label: str
    saved_as: str
    size: str


@dataclass(frozen=True)
class RevisionView:
    """One revision. `previous` is the revision that its change report compares it with, if it has one."""

    summary: Summary
    href: str
    file_stem: str
    short_date: str
    long_date: str
    verdict: Status
    signature: Status
    signers: list[tuple[str, str]]
    has_pdf: bool
    downloads: list[Download]
    previous: str | None
    changes_summary: str
    corrections: list[str]


@dataclass(frozen=True)
class StudyView:
    """One study. Its `revisions` run from the latest back."""

    href: str
    revisions: list[RevisionView]
    search_text: str


def study_view(history: list[Record]) -> StudyView:
    revisions = [_revision_view(new, old) for old, new in zip([None, *history], history, strict=False)]
    summaries = [record.summary for record in history]
    texts = (text for summary in summaries for text in (summary.code, summary.title, summary.client, summary.place))
    return StudyView(
        href=quote(history[0].study_folder), revisions=revisions[::-1], search_text=" ".join(dict.fromkeys(texts))
    )


def _current_changes(record: Record, earlier: Record | None) -> ChangeRecord | None:
    """The revision's change report, if it is in the folder and compares it with `earlier` as both now stand."""
    if earlier is None or record.changes is None or not record.has(names.CHANGES_PAGE):
        return None
    return record.changes if record.changes.inputs == changes_key(earlier, record) else None


def _revision_view(record: Record, earlier: Record | None) -> RevisionView:
    stem = record.folder.replace("/", "-")
    changes = _current_changes(record, earlier)
    withheld = set()
    if not changes:
        withheld.add(names.CHANGES_PDF)
    if record.signatures and record.signatures.state == "foreign":
        withheld.add(names.PDF)
    downloads = [
        Download(file.name, file.label, saved_as=stem + file.ending, size=_size(record.files[file.name].size))
        for file in _OFFERED_FILES
        if record.has(file.name) and file.name not in withheld
    ]
    return RevisionView(
        summary=record.summary,
        href=quote(record.revision_folder),
        file_stem=stem,
        short_date=_date(record.summary.date, short_date),
        long_date=_date(record.summary.date, long_date),
        verdict=_verdict(record.summary),
        signature=_signature(record),
        signers=_signers(record),
        has_pdf=any(download.name == names.PDF for download in downloads),
        downloads=downloads,
        previous=earlier.summary.revision if earlier and changes else None,
        changes_summary=changes.summary if changes else "",
        corrections=record.corrections,
    )


def _verdict(summary: Summary) -> Status:
    counts = ((summary.errors, "error"), (summary.warnings, "aviso"))
    detail = join_words(f"{count} {plural(count, noun)}" for count, noun in counts if count)
    if summary.errors:
        return Status(rank=1, tone="bad", label="Requiere acciones", detail=detail)
    if summary.warnings:
        return Status(rank=2, tone="caution", label="Con observaciones", detail=detail)
    return Status(rank=3, tone="good", label="Sin observaciones")


def _signature(record: Record) -> Status:
    """The state of the PDF. The build trusts no authority, so it says at most «firmada», and never «válida»."""
    signatures = record.signatures
    if signatures is None:
        return Status(rank=2, tone="", label="Sin firmar")
    if signatures.state == "broken":
        return Status(rank=1, tone="bad", label="Firma alterada", detail="el PDF cambió después de firmarse")
    if signatures.state == "foreign":
        return Status(rank=1, tone="bad", label="PDF ajeno", detail="no es el de esta revisión")
    if signatures.pending:
        signed = len(signatures.signers)
        return Status(
            rank=3, tone="info", label=f"Firmada {signed} de {signed + len(signatures.pending)}", detail=_UNVERIFIED
        )
    return Status(rank=4, tone="info", label="Firmada", detail=_UNVERIFIED)


def _signers(record: Record) -> list[tuple[str, str]]:
    """Each box's role, with who signed it and when."""
    if record.signatures is None or record.signatures.state != "intact":
        return []
    signed = [
        (signer.role, f"{signer.name}, el {_date(signer.date, long_date)}" if signer.date else signer.name)
        for signer in record.signatures.signers
    ]
    return signed + [(role, "pendiente") for role in record.signatures.pending]


def _date(iso: str, write: Callable[[datetime.date], str]) -> str:
    return write(datetime.date.fromisoformat(iso)) if iso else NO_VALUE


def _size(size: int) -> str:
    return f"{round(size / 1e6)}{NBSP}MB" if size >= 2e6 else f"{max(1, round(size / 1e3))}{NBSP}kB"
