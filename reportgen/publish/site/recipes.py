"""A report's recipe: the digest of what it depends on besides its study, which is the program and the templates."""

import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from reportgen.publish.site.records import digest, digest_of
from reportgen.report.locations import BUILT_IN_TEMPLATES
from reportgen.version import __version__

TEMPLATES = "templates"
_PACKAGE = Path(__file__).resolve().parents[2]
_STUDIES_FOLDERS = ("studies", "estudios")
_FEWEST_FOLDERS_SEARCHED = 3


def template_places(study: Path, tops: Iterable[Path] = ()) -> list[Path]:
    """Where a study's own templates may be, the nearest first.

    They are looked for in the study's folder and the two above it. A study that lies deeper in a studies folder
    (one of `tops`, or one with the usual name) goes on up to the folder that holds it.
    """
    folders = Path(os.path.abspath(study)).parents  # noqa: PTH100 (resolve would follow links)
    studies_folders = [folder for folder in folders if folder in tops]
    studies_folders += [folder for folder in folders if folder.name in _STUDIES_FOLDERS][:1]
    holders = [folder.parent for folder in studies_folders]
    searched = max([_FEWEST_FOLDERS_SEARCHED, *(folders.index(holder) + 1 for holder in holders)])
    return [folder / TEMPLATES for folder in folders[:searched]]


def files_under(top: Path) -> Iterator[Path]:
    """Every file under that folder, in a fixed order, without hidden names."""
    for folder, folders, names in os.walk(top):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__pycache__")))
        yield from (Path(folder, name) for name in sorted(names) if not name.startswith("."))


def _folder_digest(top: Path) -> str:
    def contents(file: Path) -> str:
        try:
            return digest(file.read_bytes()) if file.is_file() else ""
        except OSError:
            return ""

    return digest_of([(file.relative_to(top).as_posix(), contents(file)) for file in files_under(top)])


@cache
def _program_digest() -> str:
    """The digest of the code and the catalog themselves: an install from git changes with no new version number."""
    return digest_of(__version__, _folder_digest(_PACKAGE))


class Recipes:
    """Reads each templates folder once in a build. `tops` are the paths that the build was given."""

    def __init__(self, tops: Iterable[Path]) -> None:
        self._tops = {Path(os.path.abspath(top)) for top in tops}  # noqa: PTH100
        self._digest = cache(_folder_digest)
        self._is_override = cache(lambda place: place.is_dir() and place.resolve() != BUILT_IN_TEMPLATES)

    def templates(self, study: Path) -> tuple[Path, ...]:
        return tuple(filter(self._is_override, template_places(study, self._tops)))

    def portal_templates(self, studies: list[Path]) -> tuple[Path, ...]:
        """The templates folders that all these studies share, leaving out one that is in a study's own folder."""
        if not studies:
            return ()
        shared = set.intersection(*(set(self.templates(study)) for study in studies))
        own = template_places(studies[0])[0]
        is_top = own.parent in self._tops and own.parent.name in _STUDIES_FOLDERS
        return tuple(place for place in self.templates(studies[0]) if place in shared and (is_top or place != own))

    def recipe(self, templates: Iterable[Path]) -> str:
        return digest_of(_program_digest(), [self._digest(folder) for folder in (*templates, BUILT_IN_TEMPLATES)])
