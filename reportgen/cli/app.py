"""The table of commands, and how the process ends."""

import gc
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from reportgen.cli import build, calc, catalog, check, diff, import_model, new, schema, serve, sign, verify
from reportgen.cli.common import BAD_INPUT, fail, say
from reportgen.cli.usage import SpanishCommand, SpanishGroup, in_spanish
from reportgen.study.problems import StudyError
from reportgen.version import __version__

INTERRUPTED = 130
_COMMANDS: dict[str, Callable[..., None]] = {
    "new": new.new,
    "check": check.check,
    "calc": calc.calc,
    "build": build.build,
    "serve": serve.serve,
    "diff": diff.diff,
    "sign": sign.sign,
    "verify": verify.verify,
    "catalog": catalog.catalog,
    "import": import_model.import_model,
    "schema": schema.schema,
}

app = typer.Typer(cls=SpanishGroup, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Muestra la versión.")] = False
) -> None:
    """Memorias técnicas de estudios eléctricos, a partir de un archivo YAML."""
    if version:
        say(f"reportgen {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        fail(context.get_help())


for _name, _command in _COMMANDS.items():
    app.command(_name, cls=SpanishCommand)(_command)


def main() -> None:
    # A large study makes millions of objects and few cycles: at the default pace, collecting takes a third of the run.
    gc.set_threshold(200_000, 20, 20)
    # Redirected output on Windows would otherwise be in a code page with no Ω.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        raise SystemExit(app(prog_name="reportgen", standalone_mode=False))
    except StudyError as error:
        fail(str(error))
    except typer.TyperException as error:
        command = getattr(getattr(error, "ctx", None), "command_path", "reportgen")
        fail(f"{in_spanish(error.format_message())}\nConsulte «{command} --help».", BAD_INPUT)
    except (typer.Abort, KeyboardInterrupt):
        fail("Interrumpido.", INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
