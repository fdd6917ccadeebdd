"""The ways to get a `Study`. The schema is imported on first use, so importing this module costs little."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.study.discovery import study_file
from reportgen.study.reading.files import DiskFiles, MemoryFiles

if TYPE_CHECKING:
    from reportgen.study.model import Study


def load(path: str | Path) -> "Study":
    """Read a study's YAML file, or the estudio.yaml of a folder. Raises `StudyError` with every problem found."""
    from reportgen.study.reading.loader import read_study

    file = study_file(Path(path))
    return read_study(DiskFiles(file.parent), file.name)


def load_files(entry: str, files: Mapping[str, bytes], folder: str | Path = "") -> "Study":
    """Read a study from memory, as `Origin` holds it. `folder` only prefixes the file names in messages."""
    from reportgen.study.reading.loader import read_study

    return read_study(MemoryFiles(Path(folder), files), entry)


def recheck(study: "Study") -> "Study":
    """Check a study that was changed in memory, and give it its `nominal_v` anew. Raises `StudyError`."""
    from reportgen.study.checks.order import checked
    from reportgen.study.checks.sink import Sink

    return checked(study, Sink(study.origin))
