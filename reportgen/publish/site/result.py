"""What a build tells its caller, at the end and along the way."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Protocol

from reportgen.study.problems import Problem

Outcome = Literal["built", "unchanged", "signed", "compared", "failed"]


@dataclass(frozen=True)
class BuildResult:
    """What a build did.

    `built` and `unchanged` are report folders, and `with_errors` those of them with findings of severity `error`.
    `problems` say why a study was not published, or what else went wrong; the rest of the site was still built.
    """

    index: Path
    built: tuple[Path, ...]
    unchanged: tuple[Path, ...]
    with_errors: tuple[Path, ...]
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...]

    @property
    def ok(self) -> bool:
        return not self.problems


class Listener(Protocol):
    """Hears a build's progress."""

    def waiting(self) -> None:
        """Another build holds the output."""

    def started(self, count: int) -> None:
        """That many more jobs are about to run."""

    def finished(self, folder: str, outcome: Outcome) -> None:
        """One of them ended."""


class SilentListener(Listener):
    def waiting(self) -> None:
        pass

    def started(self, count: int) -> None:
        pass

    def finished(self, folder: str, outcome: Outcome) -> None:
        pass
