"""Prints the report's tables on a terminal, with their grouped headings. A figure is never folded or cut."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby, zip_longest

import typer

from reportgen.cli.common import printable
from reportgen.report.kit.table import Badge, Column, Table, plain
from reportgen.spanish import Numbers

_COLOURS = {"ok": "green", "warn": "yellow", "fail": "red", "note": None}
_GAP = "  "
_WIDEST_TEXT = 48


def print_tables(tables: Iterable[Table], numbers: Numbers) -> None:
    for table in tables:
        if len(table) or table.note:
            grid = _grid(table, numbers) if len(table) else ()
            lines = (typer.style(printable(table.title), bold=True), *grid, *printable(table.note).splitlines())
            typer.echo("\n".join(line.rstrip() for line in lines) + "\n")


def _words(value: str | Badge) -> str:
    return printable(plain(value)).replace("\n", " ")


def _grid(table: Table, numbers: Numbers) -> Iterator[str]:
    """The table's lines: the titles of its groups of columns, its headings, a rule and its rows."""
    columns, rows = table.columns, table.cells(numbers)
    widths = [_width(column, (row[position] for row in rows)) for position, column in enumerate(columns)]
    group_titles = []
    for group, members in groupby(range(len(columns)), lambda position: columns[position].group):
        positions = list(members)
        title = f" {_words(group)} " if group else ""
        span = sum(widths[position] for position in positions) + len(_GAP) * (len(positions) - 1)
        widths[positions[-1]] += max(0, len(title) - span)
        group_titles.append(title.center(span, "─" if group else " "))
    if any(column.group for column in columns):
        yield _GAP.join(group_titles)

    def aligned(texts: Iterable[str]) -> Iterator[str]:
        for text, column, width in zip(texts, columns, widths, strict=True):
            yield text.rjust(width) if column.numeric else text.ljust(width)

    headings = [textwrap.wrap(_heading(column), width) for column, width in zip(columns, widths, strict=True)]
    for line in _bottom_aligned(headings):
        yield _GAP.join(aligned(line))
    yield _GAP.join("─" * width for width in widths)
    for row in rows:
        texts = zip(map(_words, row), widths, strict=True)
        folded = ([text] if len(text) <= width else textwrap.wrap(text, width) for text, width in texts)
        for line in zip_longest(*folded, fillvalue=""):
            yield _GAP.join(map(_coloured, aligned(line), row))


def _bottom_aligned(cells: list[list[str]]) -> list[tuple[str, ...]]:
    """The lines of a row of folded cells, with the shorter cells padded above."""
    return list(zip_longest(*map(reversed, cells), fillvalue=""))[::-1]


def _heading(column: Column) -> str:
    return _words(column.head) + (f" ({column.unit})" if column.unit else "")


def _width(column: Column, cells: Iterable[str | Badge]) -> int:
    widest = max(len(_words(cell)) for cell in cells)
    return max(1, widest if column.numeric else min(widest, _WIDEST_TEXT), *map(len, _heading(column).split()))


def _coloured(text: str, cell: str | Badge) -> str:
    return typer.style(text, fg=_COLOURS[cell.tone]) if isinstance(cell, Badge) else text
