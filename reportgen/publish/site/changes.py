"""The change report between each revision and the one before, kept in the newer one's folder."""

from functools import partial
from itertools import pairwise

from reportgen.publish.site import jobs
from reportgen.publish.site.names import CHANGES, CHANGES_PDF, RESULTS
from reportgen.publish.site.records import ChangeRecord, Record, changes_key, histories
from reportgen.publish.site.session import Session
from reportgen.study.problems import StudyError


def publish_changes(session: Session) -> None:
    pairs = []
    for history in histories(session.records.values()).values():
        _withdraw(session, history[0])
        pairs += [(old, new) for old, new in pairwise(history) if not _is_current(session, old, new)]
    work = [
        partial(
            jobs.make_changes,
            _archived(session, old),
            _archived(session, new),
            session.templates(new.folder),
            session.pdf,
        )
        for old, new in pairs
    ]
    for index, outcome in session.run(work):
        old, new = pairs[index]
        try:
            files, summary = session.unwrap(outcome, session.output.shown / new.folder)
            session.publish(new, dict.fromkeys(CHANGES) | files)
            new.changes = ChangeRecord(changes_key(old, new), session.recipe(new.folder), summary)
            session.output.save(new)
            session.listener.finished(new.folder, "compared")
        except StudyError as error:
            message = f"no se publicaron los cambios desde la revisión {old.summary.revision}: {error.problems[0]}"
            session.warnings.append(session.output.problem(new.folder, message))
            session.listener.finished(new.folder, "failed")
            if not new.changes or new.changes.inputs != changes_key(old, new):
                _withdraw(session, new)


def _archived(session: Session, record: Record) -> jobs.ArchivedRevision:
    figures = session.output.read(f"{record.folder}/{RESULTS}") if record.has(RESULTS) else None
    return jobs.ArchivedRevision(record.entry, archive=session.output.inputs(record.folder), results_json=figures)


def _is_current(session: Session, old: Record, new: Record) -> bool:
    """Whether the change report can stay. Only one whose study was asked for is mended or restyled."""
    if new.changes is None or new.changes.inputs != changes_key(old, new):
        return False
    if new.folder not in session.sources or new.folder in session.failed:
        return True
    complete = all(new.has(name) for name in CHANGES if name in new.files or (name == CHANGES_PDF and session.pdf))
    return complete and new.changes.recipe == session.recipe(new.folder)


def _withdraw(session: Session, record: Record) -> None:
    """Remove a change report that no longer has its pair of revisions."""
    if record.changes:
        record.changes = None
        try:
            session.publish(record, dict.fromkeys(name for name in CHANGES if name in record.files))
        except StudyError as error:
            session.warnings += error.problems
        session.output.save(record)
