"""Tables as a workbook. Figures are numbers at full precision, and no cell is ever a formula."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from reportgen.report.kit.table import Badge, Column, Table, is_missing, plain
from reportgen.study.model import Study
from reportgen.version import __version__

_HEAD_ROW = 3
_LONGEST_NAME = 31


def to_workbook(study: Study, tables: Iterable[Table]) -> bytes:
    import xlsxwriter

    header, out = study.header, io.BytesIO()
    book = xlsxwriter.Workbook(out, {"in_memory": True})
    created = datetime.datetime.combine(header.date, datetime.time())
    book.set_properties({"title": header.title, "created": created, "comments": f"reportgen {__version__}"})
    taken: set[str] = set()
    for table in tables:
        sheet = book.add_worksheet(_sheet_name(table.sheet or table.title, taken))
        _write(book, sheet, table, f"{header.title} · {header.code} · Revisión {header.revision}")
    book.close()
    return out.getvalue()


def _sheet_name(wanted: str, taken: set[str]) -> str:
    base = name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "-", wanted)[:_LONGEST_NAME].strip()
    count = 1
    while name.casefold() in taken:
        count += 1
        name = f"{base[: _LONGEST_NAME - 3 - len(str(count))]} ({count})"
    taken.add(name.casefold())
    return name


def _real_columns(table: Table) -> Iterator[Column]:
    """A complex column becomes its two parts."""
    for column in table.columns:
        if any(isinstance(value, complex) for value in column.values):
            for part, name in (("real", "real"), ("imag", "imaginaria")):
                values = [getattr(v, part) if isinstance(v, complex) else v for v in column.values]
                yield replace(column, head=f"{plain(column.head)}, parte {name}", values=values)
        else:
            yield column


def _write(book: Any, sheet: Any, table: Table, subtitle: str) -> None:
    columns = list(_real_columns(table))
    sheet.write_string(0, 0, table.title, book.add_format({"bold": True, "font_size": 13, "font_color": "#14395b"}))
    sheet.write_string(1, 0, subtitle, book.add_format({"font_color": "#5a6674"}))
    sheet.write_string(2, 0, table.note, book.add_format({"font_color": "#5a6674", "italic": True}))
    head = book.add_format(
        {"bold": True, "font_color": "#ffffff", "bg_color": "#14395b", "text_wrap": True, "valign": "top"}
    )
    for place, column in enumerate(columns):
        sheet.write_string(_HEAD_ROW, place, column.label, head)
        longest = max((len(v) for v in column.values[:200] if isinstance(v, str)), default=0)
        pattern = "General" if column.decimals is None else f"0.{'0' * column.decimals}".rstrip(".")
        style = book.add_format({"num_format": pattern, "text_wrap": longest > 70, "valign": "top"})
        sheet.set_column(place, place, min(70, max(14, longest + 2)), style)
        for row, value in enumerate(column.values, _HEAD_ROW + 1):
            if is_missing(value):
                continue
            if isinstance(value, str | Badge):
                sheet.write_string(row, place, _as_text(plain(value)))
            elif math.isfinite(value):
                sheet.write_number(row, place, value)
            else:
                sheet.write_string(row, place, "∞")
    sheet.set_row(_HEAD_ROW, 48)
    sheet.freeze_panes(_HEAD_ROW + 1, 1)
    sheet.autofilter(_HEAD_ROW, 0, _HEAD_ROW + len(table), len(columns) - 1)


def _as_text(words: str) -> str:
    """XlsxWriter takes a string between <r> and </r> for its own XML, and does not escape it."""
    return f"{words} " if words.endswith("</r>") else words
