"""A sheet of an XLSX workbook.

The XML is read here, and not with openpyxl, for three reasons (measured with openpyxl 3.1.5):

- It refuses workbooks that are readable. It finds no sheet in one saved as Strict Open XML, and it fails on flaws in
  what a table does not use: an empty fill, a font's family, a broken print title, an unknown attribute of a view.
- A file's expanded size does not bound its cost. It makes an object of every cell in a merged or linked range, so a
  file of 6 kB with 100 rows merged from side to side takes over 500 MB.
- Its read-only mode spares that, but hides merged cells, and gives either formulas or their results, never both: to
  find a formula that was not computed takes two passes, each three times as long as the one here.
"""

import datetime
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import NamedTuple
from xml.parsers import expat

from reportgen.spanish import did_you_mean, join_words
from reportgen.study import limits
from reportgen.study.notation.words import word_key
from reportgen.study.reading.cells import Cell, Percentage, Row, Uncomputed
from reportgen.study.reading.files import FileError
from reportgen.study.reading.headers import Headings

Attributes = dict[str, str]
_DAMAGED = "no es un libro de Excel, está dañado o tiene contraseña. Ábralo y guárdelo de nuevo como .xlsx."
# The formats that a workbook names by number alone: percentages, then dates and times.
_BUILT_IN_FORMATS = {"9": "0%", "10": "0%"} | {str(code): "d" for code in (*range(14, 23), 45, 46, 47)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|E[+-]', re.I)
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{1,7})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Sheet(NamedTuple):
    name: str
    rows: list[Row]


def read_sheet(data: bytes, spend: Callable[[int], None], wanted: str | None, key: str, headings: Headings) -> Sheet:
    """The sheet `wanted`; failing that, the one named as the study's key, or the only one that has the headings.

    `spend` is told each part's expanded size before the part is read, and may refuse it. Raises `FileError`.
    """
    try:
        book = _Workbook(data, spend)
        by_key = {word_key(name): name for name in book.sheet_parts}
        if (name := by_key.get(word_key(wanted or key))) is not None:
            return book.sheet(name)
        if wanted:
            names = list(book.sheet_parts)
            raise FileError(f"no tiene esa hoja; tiene {_listed(names)}.{did_you_mean(wanted, names[:100])}")
        return _fitting_sheet(book, headings)
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, LookupError, OSError, RuntimeError, ValueError):
        raise FileError(_DAMAGED) from None


def _fitting_sheet(book: "_Workbook", headings: Headings) -> Sheet:
    used = [sheet for sheet in map(book.sheet, book.visible) if sheet.rows]
    enough = max(2, sum(field.required for field in headings.fields.values()))
    fitting = [sheet for sheet in used if headings.find(sheet.rows).known_columns >= enough] or used
    if len(fitting) > 1:
        names = [sheet.name for sheet in fitting]
        raise FileError(f"tiene varias hojas: {_listed(names)}. Indique cuál tras «#», como «libro.xlsx#{names[0]}».")
    return fitting[0] if fitting else Sheet("", [])


def _listed(sheets: list[str]) -> str:
    return join_words((f"«{name}»" for name in sheets), limit=10)


def _line_and_column(address: str) -> tuple[int, int]:
    """«C7» is line 7 and column 2."""
    match = _ADDRESS.fullmatch(address)
    if not match:
        raise ValueError(address)
    letters, line = match.groups()
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(line), column - 1


class _Archive:
    """The XML parts of a workbook, found in any letter case and parsed within the limits."""

    def __init__(self, data: bytes, spend: Callable[[int], None]) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._spend = spend
        self._members = {name.replace("\\", "/").lower(): name for name in self._zip.namelist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._members

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Calls `start`, `end` and `text` for each tag and text of the part, of which it keeps nothing."""
        member = self._zip.getinfo(self._members[part.lower()])
        self._spend(member.file_size)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise FileError(_DAMAGED)

        def refuse_entities(*_: object) -> None:
            raise FileError(_DAMAGED)

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        with self._zip.open(member) as stream:
            while chunk := stream.read(limits.MEGABYTE):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def tags(self, part: str) -> list[tuple[str, Attributes]]:
        """Every opening tag of a small part, without its namespace."""
        tags: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            tags.append((tag.rpartition(":")[2], attributes))
            if len(tags) > limits.RECORDS:
                raise FileError(_DAMAGED)

        self.parse(part, start)
        return tags


class _Workbook:
    """What the sheets of a workbook share: the calendar, the number formats, the strings and the limit of cells."""

    def __init__(self, data: bytes, spend: Callable[[int], None]) -> None:
        self.archive = _Archive(data, spend)
        self.cells_read = 0
        self.sheet_parts: dict[str, str] = {}
        self.visible: list[str] = []
        self.epoch = datetime.datetime(1899, 12, 30)
        self._read_contents()
        self.formats = self._read_formats() if "xl/styles.xml" in self.archive else []
        self.strings: list[str] = []
        if "xl/sharedStrings.xml" in self.archive:
            self.strings = _SheetReader(self).read("xl/sharedStrings.xml").shared

    def _read_contents(self) -> None:
        """Finds the part that holds each sheet, which sheets are visible, and the day from which dates count."""
        relations = self.archive.tags("xl/_rels/workbook.xml.rels")
        targets = {relation["Id"]: relation["Target"] for tag, relation in relations if tag == "Relationship"}
        for tag, attributes in self.archive.tags("xl/workbook.xml"):
            if tag == "sheet":
                target = targets[next((value for name, value in attributes.items() if name.endswith(":id")), "")]
                self.sheet_parts[attributes["name"]] = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
                if attributes.get("state", "visible") == "visible":
                    self.visible.append(attributes["name"])
            elif tag == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                self.epoch = datetime.datetime(1904, 1, 1)

    def _read_formats(self) -> list[str]:
        """Each cell style's number format, without its literal text."""
        codes, in_cell_styles = dict(_BUILT_IN_FORMATS), False
        formats: list[str] = []
        for tag, attributes in self.archive.tags("xl/styles.xml"):
            if tag == "numFmt" and not formats:
                codes[attributes["numFmtId"]] = _FORMAT_LITERALS.sub("", attributes["formatCode"][:250]).lower()
            elif tag in ("cellXfs", "cellStyleXfs"):
                in_cell_styles = tag == "cellXfs"
            elif tag == "xf" and in_cell_styles:
                formats.append(codes.get(attributes.get("numFmtId", ""), ""))
        return formats

    def sheet(self, name: str) -> Sheet:
        reader = _SheetReader(self).read(self.sheet_parts[name])
        reader.fill_merged()
        return Sheet(name, sorted(reader.rows.items()))


class _SheetReader:
    """Reads a sheet's cells or the shared strings, which hold their text in the same tags.

    The tags are `c`, a cell; `si`, a shared string; `v` and `t`, a value and a text; `f`, a formula; and `rPh`, a
    phonetic guide, which is no part of the text.
    """

    def __init__(self, book: _Workbook) -> None:
        self.rows: dict[int, list[Cell]] = {}
        self.shared: list[str] = []
        self._book = book
        self._merged: list[str] = []
        self._line, self._column = 0, -1
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._in_text = self._in_phonetics = self._has_formula = False

    def read(self, part: str) -> "_SheetReader":
        self._book.archive.parse(part, self._start, self._end, self._text)
        return self

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2] if ":" in tag else tag
        if tag in ("v", "t"):
            self._in_text = not self._in_phonetics
        elif tag in ("c", "si"):
            self._cell, self._pieces, self._has_formula = attributes, [], False
        elif tag == "row":
            self._line, self._column = int(attributes.get("r", self._line + 1)), -1
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._in_phonetics = True
        elif tag == "mergeCell":
            self._merged.append(attributes["ref"])
        self._count(1)

    def _text(self, text: str) -> None:
        if self._in_text:
            self._pieces.append(text)

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2] if ":" in tag else tag
        self._in_text = False
        if tag == "c":
            self._column += 1
            if "r" in self._cell:
                self._line, self._column = _line_and_column(self._cell["r"])
            if (value := self._value("".join(self._pieces))) != "":
                self._put(self._line, self._column, value)
        elif tag == "si":
            self.shared.append(_unescaped("".join(self._pieces)))
        elif tag == "rPh":
            self._in_phonetics = False

    def _count(self, cells: int) -> None:
        self._book.cells_read += cells
        if self._book.cells_read > limits.TABLE_CELLS:
            raise FileError("excede el límite de celdas de un libro. Guarde la hoja como CSV.")

    def _put(self, line: int, column: int, value: Cell) -> None:
        if column >= limits.TABLE_COLUMNS:
            raise FileError(f"excede, en la fila {line}, el límite de {limits.TABLE_COLUMNS} columnas.")
        row = self.rows.setdefault(line, [])
        if column > len(row):
            self._count(column - len(row))
        row += [""] * (column + 1 - len(row))
        row[column] = value

    def _value(self, text: str) -> Cell:
        """The cell's value, by its type: `s` is a shared string, `str` a formula's text, `b` a boolean, `d` a date."""
        kind = self._cell.get("t", "n")
        if not text:
            return Uncomputed() if self._has_formula and kind != "str" else ""
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "b":
            return text == "1"
        if kind == "d":
            return datetime.datetime.fromisoformat(text)
        if kind != "n":
            return _unescaped(text)
        number, style = float(text), int(self._cell.get("s", 0))
        code = self._book.formats[style] if style < len(self._book.formats) else ""
        return self._as_shown(number, code) if code else number

    def _as_shown(self, number: float, code: str) -> Cell:
        """What a stored number means under its format."""
        if "%" in code:
            return Percentage(number)
        if re.search("[dmyhs]", code) and 0 <= number < 2e6:
            return self._book.epoch + datetime.timedelta(days=number)
        if set(code) == {"0"} and number.is_integer() and number >= 0:
            return f"{int(number):0{len(code)}}"  # an id shown as «010»
        return number

    def fill_merged(self) -> None:
        """A cell merged downwards gives its value to each row in use."""
        for area in self._merged:
            corners = area.split(":")
            (top, column), (bottom, _) = _line_and_column(corners[0]), _line_and_column(corners[-1])
            self._count(abs(bottom - top))
            if column < len(self.rows.get(top, ())):
                for line in filter(self.rows.__contains__, range(top + 1, bottom + 1)):
                    self._put(line, column, self.rows[top][column])


def _unescaped(text: str) -> str:
    """A workbook stores a carriage return, or another character that XML lacks, as «_x000D_»."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
