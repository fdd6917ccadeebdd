"""Notices changes to the studies, their templates and the published PDFs.

It polls, because a network share sends no notifications and a `templates` folder may not exist yet.
"""

import os
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from reportgen.publish.site.names import PDF
from reportgen.publish.site.recipes import template_places
from reportgen.report.locations import BUILT_IN_TEMPLATES
from reportgen.study.discovery import find_studies
from reportgen.study.problems import StudyError

_PAUSE_S = 0.3
# On a large tree, rest this many times as long as one look takes.
_REST_RATIO = 5
# Such as the log of this very command, which would otherwise set off one build after another.
_NOT_INPUTS = (".log", ".out", ".pdf", ".swp", ".tmp")


class _FileState(NamedTuple):
    modified_ns: int
    size: int


Snapshot = dict[Path, _FileState]


def changes(paths: list[Path], output: Path) -> Iterator[None]:
    """Yield at once, and then after each change, once the files have been still for a moment."""
    built_from = _inputs(paths, output)
    while True:
        yield
        pdfs = _pdfs(output)
        previous, pause_s = built_from, _PAUSE_S
        while True:
            time.sleep(pause_s)
            start = time.monotonic()
            present = _inputs(paths, output)
            pdf_changed = _pdfs(output) != pdfs
            pause_s = max(_PAUSE_S, _REST_RATIO * (time.monotonic() - start))
            is_still = present == previous
            if is_still and (present != built_from or pdf_changed):
                break
            previous = present
        built_from = present


def _inputs(paths: list[Path], output: Path) -> Snapshot:
    tops = {path.resolve() if path.is_dir() else path.parent.resolve() for path in paths}
    folders = {BUILT_IN_TEMPLATES, *tops}
    with suppress(StudyError):
        folders.update(place for study in find_studies(paths) for place in template_places(study, tops))
    skipped = output.resolve()
    files = []
    for top in folders:
        for folder, subfolders, names in os.walk(top):
            subfolders[:] = [name for name in subfolders if not name.startswith(".") and Path(folder, name) != skipped]
            files += [Path(folder, name) for name in names if not name.startswith((".", "~$"))]
    return _snapshot(file for file in files if file.suffix.lower() not in _NOT_INPUTS)


def _pdfs(output: Path) -> Snapshot:
    return _snapshot(output.glob(f"*/*/{PDF}"))


def _snapshot(files: Iterable[Path]) -> Snapshot:
    snapshot = {}
    for file in files:
        with suppress(OSError):
            status = file.stat()
            snapshot[file] = _FileState(status.st_mtime_ns, status.st_size)
    return snapshot
