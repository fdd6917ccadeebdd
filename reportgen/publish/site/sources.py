"""The studies that a build was asked for. One whose files match a record is not even parsed."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.publish.site.names import report_folder
from reportgen.publish.site.records import Record, digest, same_contents
from reportgen.publish.site.workers import attempt
from reportgen.study.loading import load
from reportgen.study.problems import Location, Problem, StudyError

if TYPE_CHECKING:
    from reportgen.study.model import Study


@dataclass
class Source:
    """A study to publish. `key` is its file as records name it; `study` is None until something has needed it."""

    path: Path
    key: str
    folder: str
    inputs: dict[str, str]
    study: "Study | None" = None

    def problem(self, message: str) -> Problem:
        return Problem(Location(str(self.path)), message)


def problems_of(error: Exception, place: Path) -> tuple[Problem, ...]:
    return error.problems if isinstance(error, StudyError) else (Problem(Location(str(place)), str(error)),)


def source_key(path: Path, output: Path) -> str:
    """The study's path from the output, so that a project can move and the site gives away no path of the machine."""
    file = Path(os.path.realpath(path.parent), path.name)
    try:
        return Path(os.path.relpath(file, output)).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


def source_path(record: Record, output: Path) -> Path:
    return Path(os.path.normpath(output / record.source))


def input_digests(files: Iterable[tuple[str, bytes]]) -> dict[str, str]:
    return {name: digest(data) for name, data in files}


def read_source(path: Path, key: str, records: Iterable[Record]) -> Source:
    """The study at `path`, parsed only if it matches none of the `records` built from it. Raises `StudyError`."""
    for record in records:
        if record.entry == path.name and _unchanged(path.parent, record.inputs):
            return Source(path, key, record.folder, record.inputs)
    study = attempt(partial(load, path))
    if isinstance(study, Exception):
        raise StudyError(problems_of(study, path))
    folder = report_folder(study.header.code, study.header.revision)
    return Source(path, key, folder, input_digests(study.origin.files.items()), study)


def _unchanged(folder: Path, inputs: dict[str, str]) -> bool:
    try:
        return all(
            (folder / name).is_file() and digest((folder / name).read_bytes()) == sha256
            for name, sha256 in inputs.items()
        )
    except OSError:
        return False


def settle_folders(sources: Iterable[Source], existing: Iterable[str]) -> None:
    """Names that differ only in case share a folder, as they would on Windows: the one that came first."""
    spelling: dict[str, str] = {}

    def settled(folder: str) -> str:
        study, _, revision = folder.partition("/")
        study = spelling.setdefault(study.casefold(), study)
        return spelling.setdefault(folder.casefold(), f"{study}/{revision}")

    for folder in existing:
        settled(folder)
    for source in sources:
        source.folder = settled(source.folder)


def duplicate_revisions(sources: list[Source], records: dict[str, Record], output: Path) -> dict[str, Path]:
    """For the key of each source that shares its `clave` and `revision` with another study, that study's file."""
    by_folder: dict[str, list[Source]] = {}
    for source in sources:
        by_folder.setdefault(source.folder, []).append(source)
    duplicates: dict[str, Path] = {}
    for folder, (first, *others) in by_folder.items():
        if others:
            duplicates |= {first.key: others[0].path} | {other.key: first.path for other in others}
        elif folder in records and _published_by_another(first, records[folder], output):
            duplicates[first.key] = source_path(records[folder], output)
    return duplicates


def _published_by_another(source: Source, record: Record, output: Path) -> bool:
    """Whether another study still claims the folder. One that was moved, copied or revised leaves it free."""
    if not record.source or record.source == source.key or same_contents(record.inputs, source.inputs):
        return False
    try:
        owner = read_source(source_path(record, output), record.source, [record])
    except StudyError:
        return False
    return owner.folder.casefold() == source.folder.casefold() and not owner.path.samefile(source.path)
