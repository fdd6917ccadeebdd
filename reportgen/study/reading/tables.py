"""A table file as rows of cells, whatever its format."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.study import limits
from reportgen.study.reading.cells import Row
from reportgen.study.reading.files import FileError, Files, decode
from reportgen.study.reading.headers import SEARCHED_ROWS, Headings

_SEPARATORS = ";,\t|"
_TABLE = re.compile(r"(?P<file>.+?\.(?P<kind>csv|tsv|txt|xlsx|xlsm|xls|ods))(?: *# *(?P<sheet>.+))?", re.I)
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[ \t,;]*\n', re.I)


@dataclass
class Table:
    """The rows of a file. `name` is under the study's folder, with the sheet of a workbook, which has no separator."""

    name: str
    rows: list[Row]
    separator: str = ""


def names_table(text: str) -> bool:
    """Whether the text is the name of a table file."""
    return len(text) < limits.TEXT_CHARACTERS and _TABLE.fullmatch(text) is not None


def read_table(files: Files, written: str, beside: str, key: str, headings: Headings) -> Table:
    """The table that the file `beside` names as `written`, under the study's `key`. Raises `FileError`."""
    match = _TABLE.fullmatch(written[: limits.TEXT_CHARACTERS])
    if not match:
        raise FileError("no es una tabla. Escriba una lista, o el nombre de un archivo .csv, .tsv o .xlsx.")
    name, kind = files.resolve(match["file"], beside), match["kind"].lower()
    if kind in ("xls", "ods"):
        raise FileError("está en un formato que no se admite. Guárdelo como .xlsx o .csv.")
    data = files.read(name)
    if kind.startswith("xls") or data.startswith(b"PK\x03\x04"):
        from reportgen.study.reading.workbooks import read_sheet

        sheet = read_sheet(data, files.spend, match["sheet"], key, headings)
        return Table(f"{name}#{sheet.name}", sheet.rows)
    if match["sheet"]:
        raise FileError("no tiene hojas, porque no es un libro .xlsx. Quite lo que sigue a «#».")
    text = decode(data)
    if text.count("\n") > 2 * limits.RECORDS or sum(map(text.count, _SEPARATORS)) > limits.TABLE_CELLS:
        raise FileError(f"excede el límite de {limits.TABLE_CELLS} celdas o de {limits.RECORDS} filas.")
    if declared := _DECLARED_SEPARATOR.match(text):
        text = "\n" + text[declared.end() :]
    separator = _separator(text, headings)
    return Table(name, list(_rows(text, separator, strict=True)), separator)


def _separator(text: str, headings: Headings) -> str:
    """The separator that yields the header with the most known columns."""
    start = "\n".join(text[:200_000].split("\n")[: 2 * SEARCHED_ROWS])

    def known_columns(separator: str) -> int:
        return headings.find(list(_rows(start, separator, strict=False))).known_columns

    return max((separator for separator in _SEPARATORS if separator in start), key=known_columns, default=",")


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    """The rows that are not empty. A quote left open would swallow the rows after it, so if `strict` it is an error."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if strict and reader.line_num > line and any(cell.count(separator) > 2 and "\n" in cell for cell in cells):
                raise csv.Error
            if any(cells):
                yield line, cells  # type: ignore[misc]
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise FileError(f"tiene unas comillas sin cerrar, o una celda enorme, en la línea {line}.") from None
