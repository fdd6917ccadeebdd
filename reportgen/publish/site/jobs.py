"""The slow work of a build. A job may run in another process: it takes and gives plain data, and writes no file."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from reportgen.publish.signing.guard import looks_signed
from reportgen.publish.site.names import PAGE, RESULTS, WORKBOOK, report_folder
from reportgen.publish.site.portal import render_pdf_only_page
from reportgen.publish.site.records import Signatures, Signer, Summary
from reportgen.publish.site.sources import input_digests
from reportgen.report.errors import PdfUnavailableError
from reportgen.report.render import render
from reportgen.study.loading import load, load_files
from reportgen.study.problems import Location, Problem, StudyError

if TYPE_CHECKING:
    from reportgen.analysis.results import Results
    from reportgen.publish.diff.versions import Version
    from reportgen.publish.signing.delivered import Delivered
    from reportgen.publish.signing.figures import Comparison
    from reportgen.publish.signing.verification import Verification
    from reportgen.study.model import Study

Templates = tuple[Path, ...]


class ArchivedRevision(NamedTuple):
    """What the output still has of a revision: the archive of its study's files, and its published figures."""

    entry: str
    archive: bytes | None
    results_json: bytes | None


class FindingCounts(NamedTuple):
    errors: int
    warnings: int


class InspectedPdf(NamedTuple):
    """What a PDF in the output tells of itself.

    `signatures` is None if it is unsigned. `delivered` is None if it is no report, or is unsigned and another program
    has saved it.
    """

    signatures: Signatures | None
    delivered: "Delivered | None"


@dataclass
class ReadyReport:
    """A report ready to publish. `archive` is a zip of its inputs; `obsolete` are files that may not stay beside it.

    For a PDF that is kept, `corrections` has the titles of those that change its figures, and `is_outdated` tells that
    its figures hold, but that it is of an earlier release whose page this one cannot make.
    """

    summary: Summary
    entry: str
    inputs: dict[str, str]
    archive: bytes
    files: dict[str, bytes]
    obsolete: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()
    corrections: tuple[str, ...] = ()
    is_outdated: bool = False

    @property
    def folder(self) -> str:
        return report_folder(self.summary.code, self.summary.revision)


def make_report(source: "Study | Path", templates: Templates, pdf: bool) -> ReadyReport:
    study = load(source) if isinstance(source, Path) else source
    results = _calculate(study)
    problems: tuple[Problem, ...] = ()
    try:
        files = render(results, templates=templates, pdf=pdf)
    except PdfUnavailableError as error:
        files = render(results, templates=templates, pdf=False)
        problems = (Problem(Location("reportgen"), str(error)),)
    report = _ready_report(_summary(study, _counts(results)), study.origin.entry, study.origin.files, files)
    report.warnings, report.problems = study.origin.warnings, problems
    return report


def inspect_pdf(path: Path, pdf: bytes) -> InspectedPdf:
    from reportgen.publish.signing.delivered import delivered_in
    from reportgen.publish.signing.document import Pdf
    from reportgen.publish.signing.verification import verify

    signatures = _signatures(verify(path, pdf)) if looks_signed(pdf) else None
    with suppress(StudyError):
        document = Pdf(path, pdf)
        if signatures or document.is_as_built():
            return InspectedPdf(signatures, delivered_in(document))
    return InspectedPdf(signatures, None)


def _signatures(verification: "Verification") -> Signatures:
    signers = [
        Signer(
            role=signature.box.role,
            name=signature.identity.name,
            date=signature.time.astimezone().date().isoformat() if signature.time else "",
        )
        for signature in verification.signatures
        if signature.identity
    ]
    pending = [box.role for box in verification.pending]
    return Signatures("broken" if verification.broken else "intact", signers, pending)


def restore_report(path: Path, pdf: bytes, templates: Templates) -> ReadyReport:
    """The files that go beside a PDF that is kept, made from the study that it carries.

    If today's results are not the PDF's, they are left out: a short page and the PDF's own results take their place.
    """
    from reportgen.publish.signing.delivered import delivered_in
    from reportgen.publish.signing.document import Pdf
    from reportgen.publish.signing.figures import compare_figures

    delivered = delivered_in(Pdf(path, pdf))
    study = results = None
    with suppress(StudyError):
        study = delivered.load()
        results = _calculate(study)
    comparison = compare_figures(delivered.results_json, results.json_bytes) if results else None
    if comparison and not comparison.is_identical:
        results = None
    counts = _counts(results) if results else _delivered_counts(delivered)
    summary = _summary(study, counts) if study else _bare_summary(delivered, counts)
    report = _ready_report(summary, delivered.entry, delivered.files, {})
    try:
        if results:
            report.files = render(results, templates=templates, pdf=False, link_pdf=True)
        else:
            _note_difference(report, path, study, comparison)
            report.files = {PAGE: render_pdf_only_page(summary, templates)}
    except StudyError as error:  # A broken template must not leave other figures beside the PDF.
        report.files = {PAGE: render_pdf_only_page(summary, ())}
        report.problems = error.problems
    report.obsolete = () if WORKBOOK in report.files else (WORKBOOK,)
    report.files[RESULTS] = delivered.results_json
    return report


def _note_difference(report: ReadyReport, path: Path, study: "Study | None", comparison: "Comparison | None") -> None:
    """Set on the report why today's results are not its PDF's. There is no comparison if they cannot be calculated."""
    from reportgen.publish.signing.corrections import explain

    if study and comparison and comparison.is_earlier:
        explanation = explain(comparison, study)
        report.corrections = tuple(correction.title for correction in explanation.corrected)
        report.is_outdated = not comparison.mismatches
        if not explanation.unexplained:
            return
    message = "esta versión de reportgen no reproduce sus cifras, así que su carpeta conserva solo las del PDF."
    report.warnings = (Problem(Location(str(path)), message),)


def make_changes(
    old: ArchivedRevision, new: ArchivedRevision, templates: Templates, pdf: bool
) -> tuple[dict[str, bytes], str]:
    """The change report's files, and a line that sums it up."""
    from reportgen.publish.diff.report import change_report

    before, after = _version(old), _version(new)
    try:
        report = change_report(before, after, templates=templates, pdf=pdf)
    except PdfUnavailableError:
        report = change_report(before, after, templates=templates, pdf=False)
    return dict(report.files), report.summary


def _ready_report(summary: Summary, entry: str, inputs: Mapping[str, bytes], files: dict[str, bytes]) -> ReadyReport:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for name, data in inputs.items():
            packed.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return ReadyReport(summary, entry, input_digests(inputs.items()), archive.getvalue(), files)


def unpacked(archive: bytes | None) -> dict[str, bytes]:
    """The input files in a report's archive; none if it is lost or damaged."""
    with suppress(zipfile.BadZipFile, zlib.error), zipfile.ZipFile(io.BytesIO(archive or b"")) as packed:
        return {name: packed.read(name) for name in packed.namelist()}
    return {}


def _version(revision: ArchivedRevision) -> "Version":
    from reportgen.publish.diff.versions import delivered_version

    files = unpacked(revision.archive)
    if not files or not revision.results_json:
        message = "la salida ya no guarda los datos o los resultados de esta revisión."
        raise StudyError([Problem(Location(revision.entry), message)])
    study = load_files(revision.entry, files)
    return delivered_version(study, revision.results_json, f"{study.header.revision}/{RESULTS}")


def _counts(results: "Results") -> FindingCounts:
    """The findings, as the report's executive summary counts them."""
    from reportgen.report.findings import count, grouped

    groups = grouped(results)
    return FindingCounts(errors=count(groups, "error"), warnings=count(groups, "aviso"))


def _delivered_counts(delivered: "Delivered") -> FindingCounts:
    return FindingCounts(errors=len(delivered.findings("error")), warnings=len(delivered.findings("aviso")))


def _bare_summary(delivered: "Delivered", counts: FindingCounts) -> Summary:
    """The summary of a PDF whose study this release cannot read."""
    return Summary(
        code=delivered.code,
        revision=delivered.revision,
        date="",
        title=delivered.code,
        client="",
        place="",
        company="",
        description="",
        errors=counts.errors,
        warnings=counts.warnings,
        ids=[],
    )


def _summary(study: "Study", counts: FindingCounts) -> Summary:
    header = study.header
    return Summary(
        code=header.code,
        revision=header.revision,
        date=header.date.isoformat(),
        title=header.title,
        client=header.client or "",
        place=header.place or "",
        company=header.company or "",
        description=next((entry.description for entry in header.revisions if entry.revision == header.revision), ""),
        errors=counts.errors,
        warnings=counts.warnings,
        ids=list(dict.fromkeys([*study.nominal_v, *(element.id for element in study.elements())])),
    )


def _calculate(study: "Study") -> "Results":
    """The analyses are imported only here, so that a build with nothing to do loads none of them."""
    from reportgen.analysis.calculate import calculate

    return calculate(study)
