"""The order of a build: reports, signed folders, change reports, and last the portal."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from reportgen.publish.site import jobs
from reportgen.publish.site.changes import publish_changes
from reportgen.publish.site.names import PAGE, PDF
from reportgen.publish.site.output import Output, SignedPdfError
from reportgen.publish.site.portal import publish_portal
from reportgen.publish.site.recipes import Recipes
from reportgen.publish.site.records import Record
from reportgen.publish.site.result import BuildResult, Listener
from reportgen.publish.site.session import Session
from reportgen.publish.site.signed import check_against_signed, holds_signed_pdf, review_pdfs
from reportgen.publish.site.sources import Source, duplicate_revisions, read_source, settle_folders, source_key
from reportgen.publish.site.workers import default_jobs
from reportgen.study.discovery import find_studies
from reportgen.study.problems import Location, Problem, StudyError


def run_build(paths: list[Path], output: Path, pdf: bool, workers: int | None, listener: Listener) -> BuildResult:
    files = find_studies(paths)
    if not files:
        message = "no hay ningún estudio aquí. Cree uno con «reportgen new»."
        raise StudyError(Problem(Location(str(path)), message) for path in paths or [Path()])
    session = Session(Output(output), Recipes(paths), pdf, workers or default_jobs(), listener)
    # Bad input alone must not even create the output.
    sources = None if session.output.was_built else _read_sources(session, files)
    if sources == []:
        return _result(session, [])
    with session.output.locked(listener.waiting):
        folders = session.output.report_folders()
        session.output.forget_all_but(set(folders))
        session.records = session.output.load_records(folders)
        sources = _without_duplicates(session, sources or _read_sources(session, files), folders)
        session.sources = {source.folder: source for source in sources}
        _publish_reports(session, sources)
        review_pdfs(session)
        published = [source for source in sources if _confirm_published(session, source)]
        publish_changes(session)
        if session.records or (session.output.root / PAGE).exists():
            with session.collecting_problems():
                publish_portal(session.output, session.records.values(), session.recipes, files)
    return _result(session, published)


def _read_sources(session: Session, files: list[Path]) -> list[Source]:
    built_from: dict[str, list[Record]] = {}
    for record in session.records.values():
        built_from.setdefault(record.source, []).append(record)
    sources = {}
    for path in files:
        key = source_key(path, session.output.root)
        with session.collecting_problems():
            sources[key] = read_source(path, key, built_from.get(key, ()))
    return list(sources.values())


def _without_duplicates(session: Session, sources: list[Source], folders: list[str]) -> list[Source]:
    """The sources that have their clave and revision to themselves. Each of the others becomes a problem."""
    settle_folders(sources, [*session.records, *folders])
    duplicates = duplicate_revisions(sources, session.records, session.output.root)
    for source in sources:
        if source.key in duplicates:
            message = (
                f"tiene la misma clave y la misma revisión ({source.folder}) que {duplicates[source.key]}. "
                "Dé a uno de los dos otra clave o una nueva revisión."
            )
            session.problems.append(source.problem(message))
    return [source for source in sources if source.key not in duplicates]


def _publish_reports(session: Session, sources: list[Source]) -> None:
    stale = [
        source
        for source in sources
        if not _is_current(session, source) and not holds_signed_pdf(session, source.folder)
    ]
    work = [
        partial(jobs.make_report, source.study or source.path, session.templates(source.folder), session.pdf)
        for source in stale
    ]
    for index, outcome in session.run(work):
        source = stale[index]
        with _telling_outcome(session, source):
            report = session.unwrap(outcome, source.path)
            session.warnings += report.warnings
            if report.folder.casefold() != source.folder.casefold():
                raise StudyError([source.problem("el estudio cambió mientras se construía. Construya de nuevo.")])
            session.commit(source.folder, report, source.key)
            session.problems += report.problems
            session.built.add(source.folder)


@contextmanager
def _telling_outcome(session: Session, source: Source) -> Iterator[None]:
    try:
        yield
    except SignedPdfError:  # It was signed while the report was being made; the review of PDFs takes it from here.
        session.listener.finished(source.folder, "signed")
    except StudyError as error:
        session.problems += error.problems
        session.failed.add(source.folder)
        session.listener.finished(source.folder, "failed")
    else:
        session.listener.finished(source.folder, "built")


def _is_current(session: Session, source: Source) -> bool:
    """Whether the published report is whole, and was made from these inputs, templates and program."""
    record = session.records.get(source.folder)
    if record is None or record.inputs != source.inputs or record.recipe != session.recipe(source.folder):
        return False
    return record.report_intact and (record.has(PDF) or not session.pdf)


def _confirm_published(session: Session, source: Source) -> bool:
    """Whether the folder shows this study. If so, its record now names the study's present file."""
    if source.folder in session.failed:
        return False
    with session.collecting_problems():
        check_against_signed(session, source)
        record = session.records[source.folder]
        if record.source != source.key:
            record.source = source.key
            session.output.save(record)
        return True
    return False


def _result(session: Session, published: list[Source]) -> BuildResult:
    shown = session.output.shown
    folders = [source.folder for source in published]
    return BuildResult(
        index=shown / PAGE,
        built=tuple(shown / folder for folder in folders if folder in session.built),
        unchanged=tuple(shown / folder for folder in folders if folder not in session.built),
        with_errors=tuple(shown / folder for folder in folders if session.records[folder].summary.errors),
        problems=tuple(dict.fromkeys(session.problems)),
        warnings=tuple(dict.fromkeys(session.warnings)),
    )
