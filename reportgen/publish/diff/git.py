"""A study as a git revision has it, read from the repository's objects. The working tree is never touched."""

import posixpath
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from reportgen.study.loading import load_files
from reportgen.study.model import Study
from reportgen.study.problems import Location, Problem, StudyError

_LINK_MODE = b"120000"


def _refusal(path: Path, message: str) -> StudyError:
    return StudyError([Problem(Location(str(path)), message)])


def _git(path: Path, failure: str, *arguments: str) -> bytes:
    """What git prints when it runs beside the file `path`. If it fails, `failure` is the error."""
    try:
        done = subprocess.run(["git", "-C", str(path.parent), *arguments], capture_output=True, check=False)
    except OSError:
        raise _refusal(path, "«--git» necesita el programa git, que no está instalado.") from None
    if done.returncode:
        raise _refusal(path, failure)
    return done.stdout


class _TreeEntry(NamedTuple):
    """A file in a commit. The content of a link is the path that it points to."""

    digest: str
    is_link: bool


class _CommittedFolder(Mapping[str, bytes]):
    """The files under the study's folder in one commit, fetched when they are read."""

    def __init__(self, path: Path, commit: str) -> None:
        self._path = path
        self._entries: dict[str, _TreeEntry] = {}
        for record in _git(path, "git no pudo leer esa revisión.", "ls-tree", "-r", "-z", commit).split(b"\0"):
            description, _, name = record.partition(b"\t")
            if b" blob " in description:
                mode, _, digest = description.split()
                self._entries[name.decode("utf-8", "replace")] = _TreeEntry(digest.decode(), is_link=mode == _LINK_MODE)

    def _blob(self, name: str) -> bytes:
        return _git(self._path, f"git no pudo leer «{name}».", "cat-file", "blob", self._entries[name].digest)

    def __getitem__(self, name: str) -> bytes:
        if not self._entries[name].is_link:
            return self._blob(name)
        target = posixpath.normpath(
            posixpath.join(posixpath.dirname(name), self._blob(name).decode("utf-8", "replace"))
        )
        if target not in self._entries or self._entries[target].is_link:
            raise _refusal(self._path, f"en esa revisión, «{name}» es un enlace que no lleva a un archivo del estudio.")
        return self._blob(target)

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def load_revision(path: Path, revision: str) -> tuple[Study, str]:
    """The study of the file `path`, with its tables and bases as they were, and the commit's short name."""
    _git(path, "no está en un repositorio de git que se pueda leer.", "rev-parse", "--git-dir")
    unknown = f"git no conoce la revisión «{revision}». Consulte «git log»."
    printed = _git(path, unknown, "rev-parse", "--verify", "--short", "--end-of-options", f"{revision}^{{commit}}")
    commit = printed.decode().strip()
    files = _CommittedFolder(path, commit)
    if path.name not in files:
        raise _refusal(path, f"no existe en la revisión «{revision}» de git.")
    return load_files(path.name, files, f"{revision}:{path.parent}"), commit
