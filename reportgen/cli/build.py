"""`reportgen build`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.common import BAD_INPUT, CHECK_FAILED, complain, fail, printable, say, show_warnings
from reportgen.spanish import LISTED, join_words, plural

if TYPE_CHECKING:
    from rich.progress import Progress

    from reportgen.publish.site.result import BuildResult, Outcome

Paths = Annotated[
    list[Path] | None,
    typer.Argument(metavar="RUTA", help="Estudios, o carpetas de estudios. Por omisión, «studies»."),
]
OutputFolder = Annotated[Path, typer.Option("--output", "-o", metavar="CARPETA", help="Carpeta del sitio.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", min=1, help="Estudios a la vez. Por omisión, uno por núcleo."),
]
DEFAULT_STUDIES = Path("studies")
DEFAULT_OUTPUT = Path("output")

_OUTCOMES = {
    "built": "memoria lista",
    "unchanged": "memoria recuperada de su PDF",
    "signed": "se conserva el PDF firmado",
    "compared": "informe de cambios listo",
    "failed": "no se publicó",
}


def build(
    paths: Paths = None,
    output: OutputFolder = DEFAULT_OUTPUT,
    no_pdf: Annotated[bool, typer.Option("--no-pdf", help="Omite los PDF; es mucho más rápido.")] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Termina con código 1 si hay hallazgos de severidad «error».")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Construye las memorias y el portal. Solo rehace lo que cambió."""
    result = build_and_report(paths or [DEFAULT_STUDIES], output, pdf=not no_pdf, jobs=jobs)
    if not result.ok:
        raise SystemExit(BAD_INPUT)
    if strict and result.with_errors:
        fail("La opción --strict no admite hallazgos de severidad «error».", CHECK_FAILED)


def build_and_report(paths: list[Path], output: Path, *, pdf: bool, jobs: int | None) -> "BuildResult":
    """Build the site, and print its progress, its problems and a closing line."""
    from reportgen.publish.site.builder import run_build

    with _progress() as progress:
        result = run_build(paths, output, pdf, jobs, progress)
    show_warnings(result.warnings)
    for problem in result.problems:
        complain(str(problem))
    if result.with_errors:
        names = (folder.relative_to(output).as_posix() for folder in result.with_errors)
        say(f"Con hallazgos de severidad «error»: {join_words(names, limit=LISTED)}.")
    say(_closing_line(result))
    return result


def _closing_line(result: "BuildResult") -> str:
    counts = []
    if built := len(result.built):
        counts.append(f"{built} {plural(built, 'memoria construida', 'memorias construidas')}")
    if unchanged := len(result.unchanged):
        counts.append(f"{unchanged} {plural(unchanged, 'memoria')} sin cambios")
    if problems := len(result.problems):
        counts.append(f"{problems} {plural(problems, 'error')}")
    line = f"{join_words(counts)}."
    return f"{line} Portal: {result.index}" if built or unchanged else line


class _Progress:
    """A line for each job that ends, and on a terminal a bar below them."""

    def __init__(self) -> None:
        self.done = self.total = 0
        self.bar: Progress | None = None

    def waiting(self) -> None:
        complain("Otra construcción está usando la carpeta de salida; se espera a que termine.")

    def started(self, count: int) -> None:
        self.total += count
        if self.bar is None and sys.stdout.isatty():
            from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TimeElapsedColumn

            columns = (SpinnerColumn(), "Construyendo", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
            self.bar = Progress(*columns, transient=True)
            self.bar.add_task("")
            self.bar.start()
        self._redraw()

    def finished(self, folder: str, outcome: "Outcome") -> None:
        self.done += 1
        line = f"[{self.done}/{self.total}] {folder}: {_OUTCOMES[outcome]}"
        if self.bar is None:
            say(line)
        else:
            self.bar.console.out(printable(line), highlight=False)
        self._redraw()

    def _redraw(self) -> None:
        if self.bar is not None:
            self.bar.update(self.bar.task_ids[0], total=self.total, completed=self.done)


@contextmanager
def _progress() -> Iterator[_Progress]:
    progress = _Progress()
    try:
        yield progress
    finally:
        if progress.bar is not None:
            progress.bar.stop()
