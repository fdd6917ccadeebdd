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
    columns, rows = table.columns, table.cells(numbers)
    widths = [_width(column, (row[n] for row in rows)) for n, column in enumerate(columns)]
    groups = []
    for group, members in groupby(range(len(columns)), lambda n: columns[n].group):
        positions, title = list(members), f" {_words(group)} " if group else ""
        span = sum(widths[n] for n in positions) + len(_GAP) * (len(positions) - 1)
        widths[positions[-1]] += max(0, len(title) - span)
        groups.append(title.center(span, "─" if group else " "))
    if any(column.group for column in columns):
        yield _GAP.join(groups)

    def aligned(text: str, n: int) -> str:
        return text.rjust(widths[n]) if columns[n].numeric else text.ljust(widths[n])

    heads = [textwrap.wrap(_heading(column), width)[::-1] for column, width in zip(columns, widths, strict=True)]
    for line in reversed(list(zip_longest(*heads, fillvalue=""))):
        yield _GAP.join(aligned(text, n) for n, text in enumerate(line))
    yield _GAP.join("─" * width for width in widths)
    for row in rows:
        texts = zip(map(_words, row), widths, strict=True)
        folded = ([text] if len(text) <= width else textwrap.wrap(text, width) for text, width in texts)
        for line in zip_longest(*folded, fillvalue=""):
            yield _GAP.join(_coloured(aligned(text, n), row[n]) for n, text in enumerate(line))


def _heading(column: Column) -> str:
    return _words(column.head) + (f" ({column.unit})" if column.unit else "")


def _width(column: Column, cells: Iterable[str | Badge]) -> int:
    widest = max(len(_words(cell)) for cell in cells)
    return max(1, widest if column.numeric else min(widest, _WIDEST_TEXT), *map(len, _heading(column).split()))


def _coloured(text: str, cell: str | Badge) -> str:
    return typer.style(text, fg=_COLOURS[cell.tone]) if isinstance(cell, Badge) else text
