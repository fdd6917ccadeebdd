"""`reportgen serve`."""

from threading import Thread
from typing import Annotated

import typer

from reportgen.cli.build import DEFAULT_OUTPUT, DEFAULT_STUDIES, Jobs, OutputFolder, Paths, build_and_report
from reportgen.cli.common import complain, fail, say
from reportgen.study.problems import StudyError


def serve(
    paths: Paths = None,
    output: OutputFolder = DEFAULT_OUTPUT,
    port: Annotated[
        int, typer.Option("--port", metavar="PUERTO", min=0, max=65535, help="Puerto; con 0, cualquiera libre.")
    ] = 8000,
    no_pdf: Annotated[bool, typer.Option("--no-pdf", help="Omite los PDF; cada cambio se ve mucho antes.")] = False,
    jobs: Jobs = None,
) -> None:
    """Construye el sitio, lo sirve solo en este equipo y lo rehace cada vez que un estudio cambia."""
    from reportgen.publish.site.server import PreviewServer
    from reportgen.publish.site.watch import changes
    from reportgen.study.discovery import find_studies

    paths = paths or [DEFAULT_STUDIES]
    find_studies(paths)  # A path that does not exist fails here, before the port is taken.
    try:
        server = PreviewServer(output, port)
    except OSError:
        fail(f"No se puede usar el puerto {port}; quizá lo ocupa otro programa. Elija otro con --port.")
    with server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            for _ in changes(paths, output):
                try:
                    problems = build_and_report(paths, output, pdf=not no_pdf, jobs=jobs).problems
                except StudyError as error:
                    complain(str(error))
                    problems = error.problems
                server.built(problems)
                say(f"Sirviendo en {server.url} y esperando cambios. Ctrl+C para terminar.")
        except KeyboardInterrupt:
            say()
        finally:
            server.shutdown()
