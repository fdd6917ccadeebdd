"""Runs an OpenDSS script for its circuit alone: it writes nothing beside the model and opens no program."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from reportgen.publish.importers.errors import first_line, library, refusal
from reportgen.spanish import fold
from reportgen.study.reading.files import decode

# They write files, draw, or read coordinates; none of them changes the circuit.
_SKIPPED = {
    "show", "export", "save", "plot", "visualize", "dump", "fileedit", "formedit", "panel", "help", "about", "doscmd",
    "di_plot", "comparecases", "yearlycurves", "top", "closedi", "vdiff", "distribute", "alignfile", "cvrtloadshapes",
    "rephase", "estimate", "buscoords", "latlongcoords", "giscoords", "interpolate", "addbusmarker", "exportoverloads",
    "exportvviolations", "connect", "disconnect", "comhelp", "uuids",
}  # fmt: skip
_COMMAND = re.compile(r"\s*(?P<word>[A-Za-z_]+)(?![\w.]|\s*=)[\s,]*(?P<rest>.*)")
# The first argument of a command, perhaps after «name=», and in any of OpenDSS's quotes.
_ARGUMENT = re.compile(r"""(?:\w+\s*=\s*)?(?:"([^"]*)|'([^']*)|\(([^)]*)|\[([^\]]*)|\{([^}]*)|([^\s!]+))""")
_READS_A_FILE = re.compile(r"file\s*=", re.I)
_SAVES_A_SHAPE = re.compile(r"action\s*=\s*(?:dbl|sng)\w*", re.I)
_DATA_PATH = re.compile(r"datapath\s*=.*", re.I)
_SWITCHES = ("AllowChangeDir", "AllowDOScmd", "AllowEditor", "AllowForms")
_DEEPEST = 30


@contextmanager
def compiled(path: Path) -> Iterator[Any]:
    """An engine of its own, with the model in it, whose output goes to a folder that is then removed."""
    package = library("opendssdirect", "opendss", path)
    before = {name: getattr(package.Basic, name)() for name in _SWITCHES}
    for name in _SWITCHES:
        getattr(package.Basic, name)(False)
    dss = package.NewContext()
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            _ScriptRunner(dss, scratch).run(path)
            if not dss.Basic.NumCircuits():
                raise refusal(path, "no define ningún circuito. Indique el archivo principal, el de «New Circuit».")
            try:
                yield dss
            except package.DSSException as error:
                raise refusal(path, f"OpenDSS no pudo armar el circuito: {first_line(error)}") from None
            finally:
                dss.Basic.ClearAll()
    finally:
        for name, value in before.items():
            if value:
                getattr(package.Basic, name)(value)


class _ScriptRunner:
    """Feeds the script a line at a time, because `Compile` would send every report to the model's folder."""

    def __init__(self, dss: Any, scratch: str) -> None:
        self._dss, self._scratch = dss, scratch
        self._commands = [dss.Executive.Command(n + 1).lower() for n in range(dss.Executive.NumCommands())]
        self._folder = Path()
        dss.Basic.DataPath(scratch)

    def run(self, path: Path, depth: int = 0) -> None:
        self._folder = path.parent
        for number, line in _lines(path):
            command, rest = self._split(line)
            if command in ("redirect", "compile"):
                if depth >= _DEEPEST:
                    raise refusal(path, "los archivos se incluyen unos a otros sin fin.", number)
                folder, included = self._folder, self._find(rest, path, number)
                self.run(included, depth + 1)
                self._folder = folder if command == "redirect" else included.parent
            elif command == "cd":
                self._folder = self._find(rest, path, number)
            elif command == "set" and (data_path := _DATA_PATH.search(line)):
                # The folder is ours to keep; the options before and after it go on to OpenDSS.
                self._folder = self._folder / _argument(data_path[0])
                before = line[: data_path.start()].strip()[len("set") :]
                after = _ARGUMENT.sub("", data_path[0], count=1)
                self._execute(f"set {after} {before}", path, number)
            elif command not in _SKIPPED:
                self._execute(line, path, number)

    def _split(self, line: str) -> tuple[str, str]:
        """A line's command, in full, and the rest. OpenDSS takes the first command that begins with the word."""
        match = _COMMAND.match(line)
        if not match:
            return "", ""
        word = match["word"].lower()
        if word not in self._commands:
            word = next((command for command in self._commands if command.startswith(word)), word)
        return word, match["rest"]

    def _find(self, rest: str, path: Path, number: int) -> Path:
        """The file or folder that a command names. Models written on Windows name them in any case."""
        name, target = _argument(rest), self._folder
        for part in Path(name).parts:
            is_spelt_otherwise = target.is_dir() and not (target / part).exists()
            names = [other.name for other in target.iterdir()] if is_spelt_otherwise else []
            target /= next((other for other in names if fold(other) in (fold(part), fold(f"{part}.dss"))), part)
        if not name or not target.exists():
            raise refusal(path, f"no existe el archivo «{name}».", number)
        return target

    def _execute(self, line: str, path: Path, number: int) -> None:
        """Runs one line. OpenDSS sees the model's folder only while the line reads a file from it."""
        reads = _READS_A_FILE.search(line) and self._folder.is_dir()
        try:
            if reads:
                self._dss.Basic.DataPath(str(self._folder.resolve()))
            self._dss.Text.Command(_SAVES_A_SHAPE.sub("", line))
        except self._dss.DSSException as error:
            raise refusal(path, f"OpenDSS rechaza esta orden: {first_line(error)}", number) from None
        finally:
            if reads:
                self._dss.Basic.DataPath(self._scratch)


def _argument(rest: str) -> str:
    match = _ARGUMENT.match(rest)
    return (match[match.lastindex or 0] if match else "").strip().replace("\\", "/")


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """The script's lines with their numbers, without the blank ones and the comments."""
    try:
        text = decode(path.read_bytes(), lenient=True)
    except OSError:
        raise refusal(path, "no se puede leer.") from None
    in_comment = False
    for number, line in enumerate(text.splitlines(), 1):
        in_comment = in_comment or line.lstrip().startswith("/*")
        if not in_comment and line.strip() and not line.lstrip().startswith(("!", "//")):
            yield number, line
        in_comment = in_comment and "*/" not in line
