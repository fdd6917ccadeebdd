"""What a spreadsheet makes of a typed text, and whether the text can be had back."""

import datetime
import re

from reportgen.spanish import MONTHS
from reportgen.study.fields import Field
from reportgen.study.notation import words
from reportgen.study.notation.numerals import UnreadableError


class Percentage(float):
    """A number that the sheet shows as a percentage: 0.0725 for 7.25 %."""


class Uncomputed:
    """A formula that was saved without its result."""

    def __str__(self) -> str:
        return "=…"


Cell = str | float | bool | datetime.datetime | Uncomputed
# A line number, and the cells on that line.
Row = tuple[int, list[Cell]]

EMPTY_TEXTS = frozenset(("", "-", "—", "–"))
# The abbreviations of a spreadsheet in Spanish, then those that differ in English.
_SHORT_MONTHS = (*(month[:3] for month in MONTHS), "sept", "jan", "apr", "aug", "dec")
_MONTH = rf"(?:{'|'.join(_SHORT_MONTHS)})\.?"
_LOOKS_LIKE_DATE = re.compile(
    rf"\d\d?[-/ ]{_MONTH}(?:[-/ ]\d+)?|{_MONTH}-\d\d|\d\d?/\d\d?/(?:19|20)\d\d|(?:19|20)\d\d-\d\d-\d\d", re.I
)
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_FREE_TEXTS = ("nombre", "descripcion", "titulo", "fuente")
_AS_TEXT = "Dé formato de texto a la columna y escriba el dato de nuevo."
_BECAME_DATE = (
    f"es una fecha: la hoja de cálculo convierte en fechas los datos como el calibre «1/0» o «3-4». {_AS_TEXT}"
)


def text_of(cell: Cell, field: Field) -> str:
    """The cell as the text that was typed. Raises `UnreadableError` where the spreadsheet has lost it."""
    wants_date, is_id = type(field.notation) is words.Date, type(field.notation) is words.Id
    if isinstance(cell, str):
        text = cell.strip()
        if len(text) > 4 and not wants_date and field.key not in _FREE_TEXTS:
            # An id such as «MAR-01» may be what the engineer typed; Excel's own months are in lower case.
            if _LOOKS_LIKE_DATE.fullmatch(text) and not (is_id and text.isupper()):
                raise UnreadableError(_BECAME_DATE)
            if is_id and _ROUNDED_ID.fullmatch(text):
                raise UnreadableError(f"es un número que la hoja de cálculo abrevió. {_AS_TEXT}")
            if text.startswith('="') and text.endswith('"'):
                return text[2:-1].strip() or text
        return text
    if isinstance(cell, bool):
        return "sí" if cell else "no"
    if isinstance(cell, Percentage) and "%" in field.units:
        return f"{100 * cell:.15g} %"
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        if is_id:
            raise UnreadableError(f"está guardado como número, y así «1.1» y «1.10» no se distinguen. {_AS_TEXT}")
        return f"{cell:.15g}"
    if isinstance(cell, Uncomputed):
        raise UnreadableError("es una fórmula sin resultado. Abra el libro en una hoja de cálculo y guárdelo.")
    if not wants_date:
        raise UnreadableError(_BECAME_DATE)
    return cell.isoformat()[:10]
