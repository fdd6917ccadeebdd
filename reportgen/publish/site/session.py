"""What the steps of one build share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from reportgen.publish.site.jobs import ReadyReport
from reportgen.publish.site.names import PDF
from reportgen.publish.site.output import Output
from reportgen.publish.site.recipes import Recipes
from reportgen.publish.site.records import Record, WrittenFile
from reportgen.publish.site.result import Listener
from reportgen.publish.site.sources import Source, problems_of, source_path
from reportgen.publish.site.workers import run_jobs
from reportgen.study.problems import Problem, StudyError

T = TypeVar("T")


@dataclass
class Session:
    """One build. `records` has every published revision, and `sources` those that were asked for; both by folder."""

    output: Output
    recipes: Recipes
    pdf: bool
    workers: int
    listener: Listener
    records: dict[str, Record] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)
    built: set[str] = field(default_factory=set)
    failed: set[str] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @contextmanager
    def collecting_problems(self) -> Iterator[None]:
        """Keep a `StudyError` for the result, and go on with the next thing."""
        try:
            yield
        except StudyError as error:
            self.problems += error.problems

    def templates(self, folder: str) -> tuple[Path, ...]:
        """The folders of templates that override the built-in ones for that revision, the nearest first."""
        if folder in self.sources:
            return self.recipes.templates(self.sources[folder].path)
        record = self.records.get(folder)
        return self.recipes.templates(source_path(record, self.output.root)) if record and record.source else ()

    def recipe(self, folder: str) -> str:
        return self.recipes.recipe(self.templates(folder))

    def run(self, work: Sequence[Callable[[], T]]) -> Iterator[tuple[int, T | Exception]]:
        if work:
            self.listener.started(len(work))
        return run_jobs(work, self.workers)

    @staticmethod
    def unwrap(outcome: T | Exception, place: Path) -> T:
        """A job's result. Its failure is raised as a `StudyError`, located at `place` if it has no location."""
        if isinstance(outcome, Exception):
            raise StudyError(problems_of(outcome, place))
        return outcome

    def commit(self, folder: str, report: ReadyReport, source: str, keep_pdf: bool = False) -> Record:
        """Put a report in its folder, take out what is left of the one before, and record it."""
        earlier = self.records.get(folder)
        record = Record(
            folder=folder,
            summary=report.summary,
            source=source,
            entry=report.entry,
            inputs=report.inputs,
            recipe=self.recipe(folder),
            corrections=list(report.corrections),
        )
        leftovers = [*(earlier.report_files if earlier else ()), *report.obsolete, PDF]
        files: dict[str, bytes | None] = {**dict.fromkeys(leftovers), **report.files}
        if keep_pdf:
            del files[PDF]
        if earlier:
            record.files, record.changes = dict(earlier.files), earlier.changes
        self.publish(record, files)
        self.output.save_inputs(folder, report.archive)
        self.output.save(record)
        self.records[folder] = record
        return record

    def publish(self, record: Record, files: Mapping[str, bytes | None]) -> None:
        """Write files in the record's folder, and list them in it. Saving the record is left to the caller."""
        self.output.publish(record.folder, files, record.files)
        for name, data in files.items():
            if data is None:
                record.files.pop(name, None)
            else:
                record.files[name] = WrittenFile.of(data)
