"""Tells the build's own files from anyone else's, also when its records are lost."""

import io
import re
import zipfile
from pathlib import Path

from reportgen.publish.site.records import WrittenFile, digest
from reportgen.study.problems import StudyError

_MARKS = {
    ".html": re.compile(rb'<meta name="generator" content="reportgen'),
    ".json": re.compile(rb'\A\{\s*"formato": ?[0-9]+,'),
    ".css": re.compile(rb"\A/\* reportgen"),
    ".js": re.compile(rb"\A/\* reportgen"),
}


def recognised(path: Path, data: bytes, written: WrittenFile | None) -> bool:
    """Whether the build wrote this file.

    A PDF must also be as the build left it: a scan of a printed and signed copy, or one with a reviewer's
    comments, may have taken its place. Any other file that the build once wrote stays its own.
    """
    if written is not None and (path.suffix != ".pdf" or digest(data) == written.sha256):
        return True
    if path.suffix == ".pdf":
        cut_short = written is not None and b"%%EOF" not in data
        return cut_short or _is_untouched_pdf(path, data)
    if path.suffix == ".xlsx":
        return _is_own_workbook(data)
    return path.suffix in _MARKS and _MARKS[path.suffix].search(data) is not None


def _is_untouched_pdf(path: Path, data: bytes) -> bool:
    from reportgen.publish.signing.document import Pdf

    try:
        return Pdf(path, data).is_as_built()
    except StudyError:
        return False


def _is_own_workbook(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("docProps/core.xml") as properties:
            return b"reportgen" in properties.read(65536)
    except (zipfile.BadZipFile, KeyError):
        return False
