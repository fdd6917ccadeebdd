"""`reportgen check`."""

from pathlib import Path
from typing import Annotated

import typer

import reportgen
from reportgen.cli.common import complain, fail, say, show_warnings
from reportgen.spanish import plural
from reportgen.study.discovery import find_studies
from reportgen.study.problems import StudyError


def check(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="RUTA", help="Estudios, o carpetas que los contienen; por omisión, «studies»."),
    ] = None,
) -> None:
    """Revisa los datos y enumera todos sus errores, sin calcular."""
    paths = paths or [Path("studies")]
    studies = find_studies(paths)
    if not studies:
        fail(f"{paths[0]}: no hay ningún estudio. Un estudio es un archivo YAML con la clave «formato».")
    errors = sum(map(_report, studies))
    if errors:
        fail(f"Se {plural(errors, 'encontró', 'encontraron')} {errors} {plural(errors, 'error')}.")


def _report(path: Path) -> int:
    """Print what is wrong with one study, and return its count of errors."""
    try:
        warnings = reportgen.load(path).origin.warnings
    except StudyError as error:
        complain(str(error))
        return len(error.problems)
    show_warnings(warnings)
    if warnings:
        say(f"{path}: sin errores, con {len(warnings)} {plural(len(warnings), 'aviso')}.")
    else:
        say(f"{path}: sin errores.")
    return 0
