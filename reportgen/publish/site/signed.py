"""Folders with a signed PDF. The PDF is never touched, and it decides what the rest of its folder shows."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from reportgen.publish.signing.guard import looks_signed
from reportgen.publish.site import jobs
from reportgen.publish.site.names import PAGE, PDF, RESULTS, report_folder
from reportgen.publish.site.records import NOT_INTACT, Record, Signatures, WrittenFile, digest, histories, same_contents
from reportgen.publish.site.session import Session
from reportgen.publish.site.sources import Source, input_digests
from reportgen.spanish import join_words, plural
from reportgen.study.problems import StudyError

_COMPLAINTS = {
    "broken": "tiene una firma que ya no es válida; consulte «reportgen verify». El archivo se conserva.",
    "foreign": "está firmado, pero no es la memoria de esta clave y revisión. Llévelo a la carpeta que le toca.",
}
_PAGE_LOST = (
    "es de una versión anterior de reportgen y sus cifras se confirman, pero su página y su libro de Excel no están, "
    "y los de esta versión dirían otra cosa. Se publican solo el PDF y sus resultados."
)


@dataclass
class _Restoration:
    """A folder to be made again from its PDF. `agrees` is whether it holds that PDF's figures already."""

    folder: str
    path: Path
    pdf: bytes
    signatures: Signatures | None
    agrees: bool


def holds_signed_pdf(session: Session, folder: str) -> bool:
    record = session.records.get(folder)
    if record and record.has(PDF):
        return record.signatures is not None
    return looks_signed(session.output.read(f"{folder}/{PDF}") or b"")


def review_pdfs(session: Session) -> None:
    """Refresh each signature's state, and bring into the portal any report of which only the PDF tells."""
    restorations = []
    for folder in session.output.report_folders():
        with session.collecting_problems():
            if restoration := _review(session, folder):
                restorations.append(restoration)
    work = [
        partial(jobs.restore_report, restoration.path, restoration.pdf, session.templates(restoration.folder))
        for restoration in restorations
    ]
    for index, outcome in session.run(work):
        restoration = restorations[index]
        with session.collecting_problems():
            _restore(session, restoration, session.unwrap(outcome, restoration.path))
        session.listener.finished(restoration.folder, "signed" if restoration.signatures else "unchanged")
    for record in session.records.values():
        if record.signatures and record.signatures.state != "intact":
            complaint = _COMPLAINTS[record.signatures.state]
            session.warnings.append(session.output.problem(f"{record.folder}/{PDF}", complaint))
    _warn_of_corrections(session, just_reviewed={restoration.folder for restoration in restorations})


def _warn_of_corrections(session: Session, just_reviewed: set[str]) -> None:
    """A signed figure that is known to be wrong is told of at each build, until its study has a later revision."""
    for history in histories(session.records.values()).values():
        for record in history:
            is_latest = record is history[-1]
            if record.corrections and (record.folder in just_reviewed or (is_latest and record.signatures)):
                corrections = plural(len(record.corrections), "la corrección", "las correcciones")
                message = (
                    f"trae cifras que cambian con {corrections} {join_words(record.corrections)}. Se conserva como "
                    "está; «reportgen verify --recalculate» da los valores de antes y de ahora."
                )
                if is_latest:
                    message += " Emita una nueva revisión."
                session.warnings.append(session.output.problem(f"{record.folder}/{PDF}", message))


def _review(session: Session, folder: str) -> _Restoration | None:
    """Bring the folder's record up to date with its PDF, or else say that the folder must be made again."""
    record = session.records.get(folder)
    if record and _is_settled(session, record):
        return None
    pdf = session.output.read(f"{folder}/{PDF}")
    if pdf is None or (record and not looks_signed(pdf)):
        if record and record.signatures:
            record.signatures, record.corrections = None, []
            record.files[PDF] = WrittenFile("", NOT_INTACT)
            session.output.save(record)
        return None
    path = session.output.shown / folder / PDF
    signatures, delivered = jobs.inspect_pdf(path, pdf)
    if delivered is None or report_folder(delivered.code, delivered.revision).casefold() != folder.casefold():
        delivered = None
        if signatures and signatures.state == "intact":
            signatures = Signatures("foreign", signers=[], pending=[])
    if record and signatures and signatures.state != "intact":
        _record_pdf(session, record, pdf, signatures)
        return None
    if delivered is None:
        return None
    agrees = digest(session.output.read(f"{folder}/{RESULTS}") or b"") == digest(delivered.results_json)
    if record:
        agrees = agrees and same_contents(record.inputs, input_digests(delivered.files.items()))
        if agrees and _is_complete(session, record):
            _record_pdf(session, record, pdf, signatures)
            return None
    return _Restoration(folder, path, pdf, signatures, agrees)


def _is_settled(session: Session, record: Record) -> bool:
    """Whether the record still tells the truth. A signature made during this build shows in the PDF's size."""
    try:
        size = (session.output.root / record.folder / PDF).lstat().st_size
    except OSError:
        return record.signatures is None
    if not record.has(PDF) or size != record.files[PDF].size:
        return False
    return record.signatures is None or record.signatures.state != "intact" or _is_complete(session, record)


def _is_complete(session: Session, record: Record) -> bool:
    """Whether the files beside the PDF are whole and, if its study was asked for, of today's recipe."""
    restyled = record.folder in session.sources and record.recipe != session.recipe(record.folder)
    return not restyled and all(record.has(name) for name in record.report_files if name != PDF)


def _record_pdf(session: Session, record: Record, pdf: bytes, signatures: Signatures | None) -> None:
    record.signatures = signatures
    record.files[PDF] = WrittenFile.of(pdf)
    session.output.save(record)


def _restore(session: Session, restoration: _Restoration, report: jobs.ReadyReport) -> None:
    folder = restoration.folder
    session.warnings += report.warnings
    session.problems += report.problems
    earlier = session.records.get(folder)
    kept = {}
    if report.obsolete and restoration.agrees:  # The page and the workbook built with the PDF are still its own.
        present = {name: session.output.read(f"{folder}/{name}") for name in (PAGE, *report.obsolete)}
        kept = {name: data for name, data in present.items() if data is not None}
        report.files |= kept
        if earlier:
            report.summary = earlier.summary
    if report.is_outdated and PAGE not in kept:
        session.warnings.append(session.output.problem(f"{folder}/{PDF}", _PAGE_LOST))
    record = session.commit(folder, report, earlier.source if earlier else "", keep_pdf=True)
    _record_pdf(session, record, restoration.pdf, restoration.signatures)


def check_against_signed(session: Session, source: Source) -> None:
    """Raise `StudyError` if the study is not the one that was signed under its revision."""
    record = session.records.get(source.folder)
    pdf = session.output.shown / source.folder / PDF
    if record is None or (record.signatures and record.signatures.state == "foreign"):
        message = f"{pdf} está firmado y no es la memoria de este estudio, o está dañado. Muévalo a otra carpeta."
        raise StudyError([source.problem(message)])
    if not same_contents(record.inputs, source.inputs) and not _differs_only_in_line_ends(session, source):
        message = (
            f"el estudio cambió, pero su revisión {record.summary.revision} ya está firmada ({pdf}) y se conserva "
            "como se firmó. Publique el cambio como una nueva revisión: dé otro valor a «revision»."
        )
        raise StudyError([source.problem(message)])


def _differs_only_in_line_ends(session: Session, source: Source) -> bool:
    """Whether the study is the signed one but for its line ends, which git changes between systems."""
    signed = jobs.unpacked(session.output.inputs(source.folder))
    present = source.study.origin.files if source.study else {}
    then, now = (sorted(data.replace(b"\r\n", b"\n") for data in files.values()) for files in (signed, present))
    return bool(then) and then == now
