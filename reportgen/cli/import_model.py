"""`reportgen import`."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.common import say

_MOST_NAMES = 6


def import_model(
    model: Annotated[
        Path,
        typer.Argument(
            metavar="MODELO",
            help="Archivo .json de pandapower, o .dss de OpenDSS. Un .dss se ejecuta: debe ser de su confianza.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="CARPETA", help="Carpeta del estudio; por omisión, el nombre del modelo."
        ),
    ] = None,
) -> None:
    """Convierte un modelo de OpenDSS o de pandapower en un estudio."""
    from reportgen.publish.importers import importing
    from reportgen.publish.importers.writing import remark_lines

    folder = output or Path(importing.study_code(model))
    imported = importing.import_model(model)
    importing.save(imported.files, folder)
    say(f"Se escribió {folder / 'estudio.yaml'}.")
    say("\n".join([*imported.verdict, *remark_lines(imported.remarks, _MOST_NAMES)]))
    if imported.remarks:
        say("\nLa lista completa está en los comentarios del estudio.")
