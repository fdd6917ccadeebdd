"""The slow work of a build. A job may run in another process: it takes and gives plain data, and writes no file."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Final, NamedTuple

import reportgen
from reportgen.publish.signing.guard import looks_signed
from reportgen.publish.site.names import PAGE, RESULTS, WORKBOOK, report_folder
from reportgen.publish.site.portal import render_pdf_only_page
from reportgen.publish.site.records import Seal, Summary
from reportgen.publish.site.sources import input_digests
from reportgen.report.errors import PdfUnavailableError
from reportgen.report.render import render
from reportgen.study.loading import load, load_files
from reportgen.study.problems import Location, Problem, StudyError

if TYPE_CHECKING:
    from reportgen.analysis.results import Results
    from reportgen.publish.diff.versions import Version
    from reportgen.publish.signing.delivered import Delivered
    from reportgen.study.model import Study

_COUNTED: Final = ("error", "aviso")

Templates = tuple[Path, ...]


class Archived(NamedTuple):
    """What the output still has of a revision: the archive of its study's files, and its published figures."""

    entry: str
    archive: bytes | None
    results_json: bytes | None


@dataclass
class Product:
    """A report ready to publish. `archive` is a zip of its inputs; `obsolete` are files that may not stay beside it."""

    summary: Summary
    entry: str
    inputs: dict[str, str]
    archive: bytes
    files: dict[str, bytes]
    obsolete: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()

    @property
    def folder(self) -> str:
        return report_folder(self.summary.code, self.summary.revision)


def make_report(source: "Study | Path", templates: Templates, pdf: bool) -> Product:
    study = load(source) if isinstance(source, Path) else source
    results = reportgen.calculate(study)
    problems: tuple[Problem, ...] = ()
    try:
        files = render(results, templates=templates, pdf=pdf)
    except PdfUnavailableError as error:
        files, problems = render(results, templates=templates, pdf=False), (Problem(Location("reportgen"), str(error)),)
    product = _product(_summary(study, *_counts(results)), study.origin.entry, study.origin.files, files)
    product.warnings, product.problems = study.origin.warnings, problems
    return product


def inspect_pdf(path: Path, pdf: bytes) -> "tuple[Seal | None, Delivered | None]":
    """Its signatures if it has any, and its study unless it is unsigned and another program has saved it."""
    from reportgen.publish.signing.delivered import delivered_in
    from reportgen.publish.signing.document import Pdf
    from reportgen.publish.signing.verification import verify

    seal = None
    if looks_signed(pdf):
        state = verify(path, pdf)
        signers = [
            [each.box.role, each.identity.name, each.time.astimezone().date().isoformat() if each.time else ""]
            for each in state.signatures
            if each.identity
        ]
        seal = Seal("broken" if state.broken else "intact", signers, [box.role for box in state.pending])
    try:
        document = Pdf(path, pdf)
        return seal, delivered_in(document) if seal or document.is_as_built() else None
    except StudyError:
        return seal, None


def restore_report(path: Path, pdf: bytes, templates: Templates) -> Product:
    """The files that go beside a PDF that is kept, made from the study that it carries.

    If today's figures are not the PDF's, they are left out: a short page and the PDF's own results take their place.
    """
    from reportgen.publish.signing.delivered import delivered_in
    from reportgen.publish.signing.document import Pdf
    from reportgen.publish.signing.figures import compare_figures

    delivered = delivered_in(Pdf(path, pdf))
    study = results = None
    with suppress(StudyError):
        study = delivered.load()
        results = reportgen.calculate(study)
    comparison = results and compare_figures(delivered.results_json, results.json_bytes)
    if not comparison or comparison.mismatches or comparison.added:
        results = None
    errors, warnings = _counts(results) if results else (len(delivered.findings(s)) for s in _COUNTED)
    summary = Summary(*delivered.identity, "", delivered.identity[0], "", "", "", "", errors, warnings, [])
    if study:
        summary = _summary(study, errors, warnings)
    product = _product(summary, delivered.entry, delivered.files, {})
    try:
        if results:
            product.files = render(results, templates=templates, pdf=False, link_pdf=True)
        else:
            message = "esta versión de reportgen no reproduce sus cifras, así que su carpeta conserva solo las del PDF."
            product.warnings = (Problem(Location(str(path)), message),)
            product.files = {PAGE: render_pdf_only_page(summary, templates)}
    except StudyError as error:  # A broken template must not leave other figures beside the PDF.
        product.files, product.problems = {PAGE: render_pdf_only_page(summary, ())}, error.problems
    product.obsolete = () if WORKBOOK in product.files else (WORKBOOK,)
    product.files[RESULTS] = delivered.results_json
    return product


def make_changes(old: Archived, new: Archived, templates: Templates, pdf: bool) -> tuple[dict[str, bytes], str]:
    """The change report's files, and a line that sums it up."""
    from reportgen.publish.diff.report import change_report

    sides = _version(old), _version(new)
    try:
        report = change_report(*sides, templates=templates, pdf=pdf)
    except PdfUnavailableError:
        report = change_report(*sides, templates=templates, pdf=False)
    return dict(report.files), report.summary


def _product(summary: Summary, entry: str, inputs: Mapping[str, bytes], files: dict[str, bytes]) -> Product:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for name, data in inputs.items():
            packed.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return Product(summary, entry, input_digests(inputs.items()), archive.getvalue(), files)


def unpacked(archive: bytes | None) -> dict[str, bytes]:
    """A product's inputs; none if its archive is lost or damaged."""
    with suppress(zipfile.BadZipFile, zlib.error), zipfile.ZipFile(io.BytesIO(archive or b"")) as packed:
        return {name: packed.read(name) for name in packed.namelist()}
    return {}


def _version(revision: Archived) -> "Version":
    from reportgen.publish.diff.versions import delivered_version

    files = unpacked(revision.archive)
    if not files or not revision.results_json:
        message = "la salida ya no guarda los datos o los resultados de esta revisión."
        raise StudyError([Problem(Location(revision.entry), message)])
    study = load_files(revision.entry, files)
    return delivered_version(study, revision.results_json, f"{study.header.revision}/{RESULTS}")


def _counts(results: "Results") -> list[int]:
    """Errors and warnings, as the report's summary counts them."""
    from reportgen.report.findings import count, grouped

    groups = grouped(results)
    return [count(groups, severity) for severity in _COUNTED]


def _summary(study: "Study", errors: int, warnings: int) -> Summary:
    header = study.header
    return Summary(
        code=header.code,
        revision=header.revision,
        date=header.date.isoformat(),
        title=header.title,
        client=header.client or "",
        place=header.place or "",
        company=header.company or "",
        description=next((each.description for each in header.revisions if each.revision == header.revision), ""),
        errors=errors,
        warnings=warnings,
        ids=list(dict.fromkeys([*study.nominal_v, *(element.id for element in study.elements())])),
    )
