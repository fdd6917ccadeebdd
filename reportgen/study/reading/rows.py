"""Reads a table into drafts, resolving each column once and reading each distinct text once."""

import datetime
import re
from collections import Counter
from typing import Any

from reportgen.spanish import join_words, plural
from reportgen.study import limits
from reportgen.study.fields import Field, Shape, fields_by_key
from reportgen.study.notation.numerals import (
    TWO_READINGS,
    DecimalStyle,
    UnreadableError,
    doubt_about,
    is_counted_in_thousands,
)
from reportgen.study.notation.words import word_key
from reportgen.study.problems import Location, Problem, StudyError
from reportgen.study.reading.cells import EMPTY_TEXTS, Cell, text_of
from reportgen.study.reading.context import Context, quoted
from reportgen.study.reading.drafts import Draft, DraftList, Placeholder
from reportgen.study.reading.files import FileError
from reportgen.study.reading.headers import Column, Headings, unit_flaw
from reportgen.study.reading.keys import REMOVE, closest_field
from reportgen.study.reading.tables import Table, names_table, read_table
from reportgen.study.schema.base import Model

_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9].*")
_TOTAL = re.compile(r"(?:sub)?(?:total|suma)(?:e?s)?\b", re.I)


def read_rows(
    context: Context, written: str, *, beside: str, at: Location, shape: Shape, key: Field, owner: Draft
) -> DraftList:
    """The list of `owner`'s `key`, from the table that the file `beside` names as `written`. `shape` is an item's.

    A list of plain values is one column, headed by the list's key or by «id».
    """
    known = dict(fields_by_key(shape.model)) if shape.model else {word_key(key.key): key, "id": key}
    if shape.model and "id" in known:
        known[REMOVE.key] = REMOVE
    headings = Headings(known)
    try:
        table = read_table(context.files, written, beside, key.key, headings)
        header = headings.find(table.rows)
        if not table.rows:
            raise FileError("está vacío.")
        if not header.known_columns:
            expected = join_words(list(dict.fromkeys(field.key for field in known.values()))[:6])
            raise FileError(f"no tiene una fila de encabezados con los nombres de las columnas, como {expected}.")
    except FileError as error:
        subject = "el archivo " if names_table(written) else f"en «{key.key}», "
        context.log.error(at, f"{subject}«{quoted(written)}» {error}")
        return DraftList(incomplete=True)
    context.count_records(len(table.rows), at)
    items = _TableReader(context, table, header.position, shape.model or owner.model, key, owner).read(headings)
    if shape.model is None:
        cells = [row.values.get(key.attribute) for row in items.items]
        values = [value for cell in cells if isinstance(cell, DraftList) for value in cell.items]
        return DraftList(values, incomplete=items.incomplete)
    return items


def _filled(cells: list[Cell]) -> list[str]:
    """The texts of the cells that are not blank."""
    return [text for cell in cells if (text := str(cell).strip())]


def _text_at(cells: list[Cell], index: int) -> str:
    return str(cells[index]).strip() if index < len(cells) else ""


def _nested(draft: Draft, column: Column) -> Draft:
    """The draft inside a row that takes the column's values, such as a relay's «51F». It is made on first use."""
    for step in column.path[:-1]:
        assert step.shape.model is not None
        if not isinstance(draft.values.get(step.attribute), Draft):
            draft.values[step.attribute] = Draft(step.shape.model, draft.location, {}, parent=draft, key=step.key)
        draft = draft.values[step.attribute]
    return draft


class _TableReader:
    """Reads each row under the header, which is at `position`, as a draft of `model`."""

    def __init__(self, context: Context, table: Table, position: int, model: type[Model], key: Field, owner: Draft):
        self._context, self._log, self._separator = context, context.log, table.separator
        self._model, self._key, self._owner = model, key, owner
        self._shown = context.files.shown(table.name)
        self._style = context.styles.setdefault(table.name, DecimalStyle(point_is_usual=table.separator == ","))
        self._stored_style = DecimalStyle()  # a stored number has one reading, and says nothing of the typed ones
        self._titles, self._body = table.rows[:position], table.rows[position + 1 :]
        line, self._header = table.rows[position]
        self._header_at = Location(self._shown, line)
        self._width = max(index for index, cell in enumerate(self._header) if str(cell).strip()) + 1
        widths = Counter(len(cells) for _, cells in self._body)
        self._usual_width = max(widths, key=widths.__getitem__, default=0)

    def read(self, headings: Headings) -> DraftList:
        if self._width > limits.TABLE_COLUMNS or self._width * len(self._body) > limits.TABLE_CELLS:
            message = f"la tabla excede el límite de {limits.TABLE_COLUMNS} columnas o de {limits.TABLE_CELLS} celdas."
            self._log.error(self._header_at, message)
            return DraftList(incomplete=True)
        columns, misspelt = self._columns(headings)
        items = DraftList(header=self._header_at)
        for line, cells in self._titles:
            if len(_filled(cells)) >= max(3, len(columns)):
                message = "la fila parece de datos, pero está antes del encabezado y se ignora."
                self._log.clue(Location(self._shown, line), message)
        for line, cells in self._body:
            location = Location(self._shown, line)
            if cells == self._header or self._is_remark(cells, columns, location):
                continue
            if len(cells) < self._width:
                cells = cells + [""] * (self._width - len(cells))
            elif len(cells) > self._width and self._overflows(cells, columns, location):
                items.incomplete = True
                continue
            draft = Draft(self._model, location, {}, parent=self._owner, key=self._key.key)
            self._fill(draft, cells, columns)
            if draft.values:
                draft.values |= misspelt
                items.items.append(draft)
        for column in columns:
            self._doubt_thousands(column)
        if not items.items and not items.incomplete:
            self._log.clue(self._header_at, f"la tabla de «{self._key.key}» no tiene filas de datos.")
        return items

    def _doubt_thousands(self, column: Column) -> None:
        """«850» and «1.200» in one column, and no other decimals: the sign may group thousands there alone."""
        if not is_counted_in_thousands(column.unit, column.field.key):
            return
        cells = [str(cell).strip() for cell in column.known]
        signed = [cell for cell in cells if "." in cell or "," in cell]
        if not signed or not all(map(TWO_READINGS.fullmatch, signed)):
            return
        example = signed[0]
        sign = example[-4]  # three digits follow it
        if self._style.signs != {sign}:
            return
        if len(signed) < len(cells) or all(cell.endswith("0") for cell in signed):
            self._log.warn(self._header_at, f"en la columna «{column.name}», {doubt_about(example)}")

    def _columns(self, headings: Headings) -> tuple[list[Column], dict[str, Placeholder]]:
        """The known columns, `id` first; and the required fields whose heading is misspelt."""
        columns: dict[str, Column] = {}
        ignored = []
        for index, cell in enumerate(self._header[: self._width]):
            if column := headings.column(index, cell):
                if columns.setdefault(column.name, column) is not column:
                    self._log.error(self._header_at, f"la columna «{column.name}» está repetida. Deje solo una.")
            elif str(cell).strip():
                ignored.append(str(cell).strip())
            elif any(_text_at(cells, index) for _, cells in self._body):
                self._log.warn(self._header_at, f"la columna {index + 1} no tiene encabezado y se ignora.")
        self._take_units_row(list(columns.values()))
        for column in columns.values():
            if flaw := column.flaw(self._body):
                self._log.error(self._header_at, f"la columna «{quoted(_text_at(self._header, column.index))}» {flaw}")
                column.is_broken = True
            column.take_plain_ids(self._body)
            if column.attribute.endswith("bus") and len(column.known) > limits.BUSES:
                raise StudyError([Problem(self._header_at, f"la tabla excede el límite de {limits.BUSES} barras.")])
        misspelt = self._report_ignored(ignored, {word_key(name) for name in columns})
        return sorted(columns.values(), key=lambda column: column.name != "id"), misspelt

    def _report_ignored(self, headings: list[str], stated: set[str]) -> dict[str, Placeholder]:
        """Reports the unknown headings, and returns as unread the required fields that they seem to mean."""
        misspelt = {}
        for heading in headings:
            meant = closest_field(re.split(r"[(\[]", heading)[0], self._model, stated)
            fact = f"la columna «{quoted(heading)}» no es un dato de «{self._key.key}»"
            if meant is None:
                self._log.warn(self._header_at, f"{fact} y se ignora.")
            elif meant.required:
                self._log.error(self._header_at, f"{fact}, y falta «{meant.key}». Si es esa, cámbiele el nombre.")
                misspelt[meant.attribute] = Placeholder.UNREAD
            else:
                self._log.clue(self._header_at, f"{fact} y se ignora. ¿Quiso decir «{meant.key}»?")
        return misspelt

    def _take_units_row(self, columns: list[Column]) -> None:
        """Units may stand in a row of their own, under the names."""
        if not self._body:
            return
        _, cells = self._body[0]
        # A heading merged over both rows shows in the second too.
        stated = [
            column
            for column in columns
            if _text_at(cells, column.index) not in EMPTY_TEXTS and cells[column.index] != self._header[column.index]
        ]
        units = {column.index: _text_at(cells, column.index).strip("()[] ") for column in stated}
        if stated and all(column.field.units and not unit_flaw(column.field, units[column.index]) for column in stated):
            for column in stated:
                column.unit = units[column.index]
            self._body = self._body[1:]

    def _is_remark(self, cells: list[Cell], columns: list[Column], at: Location) -> bool:
        """Whether the row is blank, or else a comment, totals, or a lone note or subtitle, which it reports."""
        first = str(cells[0])
        # Most rows leave here: they have a second cell, and do not start as «#», «Total» or «Suma» do.
        if len(cells) > 1 and cells[1] != "" and first[:1] not in "#TtSs ":
            return False
        filled = _filled(cells)
        if not filled or len(columns) < 2:
            return not filled
        required = [column for column in columns if column.path[0].required and column.name != "id"]
        is_total = _TOTAL.match(filled[0]) and not all(_text_at(cells, column.index) for column in required)
        is_lone_note = len(filled) == 1 and (filled[0].startswith("#") or " " in filled[0])
        if not (is_total or first.startswith("# ") or is_lone_note):
            return False
        self._log.warn(at, f"la fila «{quoted(filled[0])}» no es un elemento y se ignora.")
        return True

    def _overflows(self, cells: list[Cell], columns: list[Column], at: Location) -> bool:
        """Whether a separator inside a value has pushed the row along, which it reports. Other cells are notes."""
        spilled = bool(_filled(cells[self._width :]))
        may_be_split = self._separator == "," and (spilled or len(cells) > len(self._header))
        if may_be_split and (number := self._split_number(cells, columns, spilled)):
            self._log.error(
                at,
                f"la fila tiene más celdas que el encabezado: la coma de «{quoted(number)}» separa "
                "columnas. Use punto decimal, o guarde la tabla separada por punto y coma.",
            )
            return True
        if spilled and self._separator and len(cells) > len(self._header):
            more = len(cells) - len(self._header)
            message = (
                f"la fila tiene {more} {plural(more, 'celda')} más que el encabezado. Quite lo que sobra, o escriba "
                "entre comillas el texto que contiene el separador."
            )
            self._log.error(at, message)
            return True
        if spilled:
            self._log.warn(self._header_at, "hay celdas a la derecha de la última columna con encabezado; se ignoran.")
        return False

    def _split_number(self, cells: list[Cell], columns: list[Column], spilled: bool) -> str | None:
        """The first number that a decimal comma seems to have split over two cells of a row that is too long."""
        known = {column.index for column in columns}
        numeric = {column.index for column in columns if column.field.notation and column.field.notation.is_numeric}
        for index in sorted(numeric):
            # With nothing spilled, the decimals must have landed in an unknown column, or in a number's in a row
            # that is unlike the others.
            is_suspect = len(cells) != self._usual_width if index + 1 in numeric else index + 1 not in known
            number = f"{_text_at(cells, index)},{_text_at(cells, index + 1)}"
            if (spilled or is_suspect) and _DECIMAL_COMMA.fullmatch(number):
                return number
        return None

    def _fill(self, draft: Draft, cells: list[Cell], columns: list[Column]) -> None:
        values = draft.values
        for column in columns:
            cell = cells[column.index]
            value = column.known.get(cell)
            if value is None and cell != "":
                value = self._value(cell, column, draft)
            if value is None:
                continue
            if column.attribute:
                values[column.attribute] = value
            elif column.field is REMOVE:
                draft.removes = value is True
            else:
                _nested(draft, column).values[column.field.attribute] = value

    def _value(self, cell: Cell, column: Column, draft: Draft) -> Any:
        """The value of a cell whose text is new to its column; None if it is empty."""
        field, style = column.field, self._style
        if isinstance(cell, str) and cell.strip() in EMPTY_TEXTS:
            return None
        if column.is_broken or field.notation is None:
            return Placeholder.UNREAD
        try:
            text = text_of(cell, field)
        except UnreadableError as error:
            shown = f"{cell:%d/%m/%Y}" if isinstance(cell, datetime.date) else quoted(str(cell))
            self._log.error(draft.location, f"{draft.prefix}«{field.key}: {shown}» {error}")
            return Placeholder.UNREAD
        if text.lower() == "null" and not field.required:
            return Placeholder.DROPPED
        if not isinstance(cell, str):
            style = self._stored_style
        read, at = self._context.read_value, draft.location
        if field.shape.notation is None:
            parts = [part.strip() for part in re.split(r"[;|]|, ", text) if part.strip()]
            values = [read(part, field.notation, field, draft, at, style, column.unit) for part in parts]
            return Placeholder.UNREAD if Placeholder.UNREAD in values else DraftList(values)
        value = read(text, field.notation, field, draft, at, style, column.unit)
        if value is not Placeholder.UNREAD and type(cell) is str:
            column.known[cell] = value
        return value
