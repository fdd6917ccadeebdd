"""A table's header: which row it is, and which field and unit each column holds."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from reportgen.study import limits
from reportgen.study.fields import Field, fields_by_key, fields_of
from reportgen.study.notation.base import Either
from reportgen.study.notation.numerals import UnreadableError
from reportgen.study.notation.quantities import Quantity, TurnsRatio
from reportgen.study.notation.words import Id, word_key
from reportgen.study.reading.cells import EMPTY_TEXTS, Cell, Row

SEARCHED_ROWS = 50
_HEADING = re.compile(r"(?P<key>.*?) ?(?:[(\[](?P<unit>[^()\[\]]*)[)\]])?")
_BARE_UNIT = re.compile(r"(?P<key>.+?)(?: en |, ?|[ _])(?P<unit>[^ _]+)")
_PLAIN_ID = re.compile(r"(?!(?i:null))(?:[A-Za-z0-9_]{1,50}|[A-Z][A-Z0-9_.-]{1,50})")
_BARE_NUMBER = re.compile(r"[0-9.,/ +jJeE-]+")


@dataclass
class Column:
    """A column of a table. `path` leads through nested models to its field, as in «51F.dial».

    `known` holds the value of each text already read. A column `is_broken` when its heading has an error.
    """

    index: int
    path: tuple[Field, ...]
    unit: str
    is_broken: bool = False
    known: dict[Cell, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.field = self.path[-1]
        # The attribute of the row's own model; empty for a nested field.
        self.attribute = self.field.attribute if len(self.path) == 1 else ""

    def take_plain_ids(self, body: list[Row]) -> None:
        """Ids seldom repeat, and most need no tidying: those are known in advance."""
        if isinstance(self.field.shape.notation, Id):
            index, is_plain = self.index, _PLAIN_ID.fullmatch
            cells = {cells[index] for _, cells in body if index < len(cells)}
            self.known = {cell: cell for cell in cells if type(cell) is str and is_plain(cell)}

    @property
    def name(self) -> str:
        return ".".join(step.key for step in self.path)

    def flaw(self, body: list[Row]) -> str | None:
        """What is wrong with the whole column, so that it is one error and not one for each row."""
        last = self.field
        if last.notation is None:
            if last.shape.model is None:
                return "no puede darse en una tabla. Escriba estos elementos en el YAML."
            example = next(iter(fields_of(last.shape.model).values())).key
            return f"agrupa varios datos. Use una columna para cada uno, como «{last.key}.{example}»."
        if self.unit:
            return unit_flaw(last, self.unit)
        if last.units and not isinstance(last.notation, TurnsRatio):
            cells = [cells[self.index] for _, cells in body if self.index < len(cells)]
            texts = {str(cell).strip() for cell in cells if type(cell) in (str, float)} - EMPTY_TEXTS
            if texts and all(map(_BARE_NUMBER.fullmatch, texts)):
                return f"no indica su unidad. Escríbala en el encabezado, como «{last.key} ({last.units[0]})»."
        return None


def unit_flaw(key: Field, unit: str) -> str | None:
    """Why a heading cannot give this unit to the field, if it cannot."""
    notation = key.notation.options[-1] if isinstance(key.notation, Either) else key.notation
    if isinstance(notation, Quantity):
        try:
            notation.symbol(unit)
        except UnreadableError as error:
            return str(error)
    elif notation and notation.is_numeric and word_key(unit) not in ("pu", "p.u.", "_", "ciclos"):
        return "es de números sin unidad. Quite la unidad del encabezado."
    return None


class HeaderRow(NamedTuple):
    """Where a table's header is among its rows, and how many of its headings are known."""

    position: int
    known_columns: int


@dataclass(frozen=True)
class Headings:
    """The columns that a table may have, by `word_key`."""

    fields: dict[str, Field]

    def column(self, index: int, cell: Cell) -> Column | None:
        """The column that «longitud (km)», «Longitud km» or «51F.arranque [A]» names."""
        if not isinstance(cell, str) or not 0 < len(cell) < 100:
            return None
        match = _HEADING.fullmatch(" ".join(unicodedata.normalize("NFKC", cell).split()))
        assert match is not None
        name, unit = match["key"].strip("#*:. "), (match["unit"] or "").strip()
        if path := _path(name, self.fields):
            return Column(index, path, unit)
        bare = None if unit else _BARE_UNIT.fullmatch(name)
        if bare and (path := _path(bare["key"], self.fields)):
            column = Column(index, path, bare["unit"])
            if column.field.units and not unit_flaw(column.field, column.unit):
                return column
        return None

    def _known_columns(self, cells: list[Cell]) -> int:
        columns = (self.column(0, cell) for cell in cells[: limits.TABLE_COLUMNS])
        return len({column.name for column in columns if column})

    def find(self, rows: list[Row]) -> HeaderRow:
        """The header is the first row with the most known columns."""
        counts = [self._known_columns(cells) for _, cells in rows[:SEARCHED_ROWS]] or [0]
        return HeaderRow(counts.index(max(counts)), max(counts))


def _path(name: str, known: dict[str, Field]) -> tuple[Field, ...]:
    """The fields that a heading names, from the outermost in; none if it is not known."""
    key = word_key(name.replace(".", " "))
    if key in known:
        return (known[key],)
    for start, outer in known.items():
        model = outer.shape.model
        if model and key.startswith(f"{start}_") and (rest := _path(key[len(start) + 1 :], fields_by_key(model))):
            return outer, *rest
    return ()
