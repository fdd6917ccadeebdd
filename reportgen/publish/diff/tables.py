"""The change report's tables as rows of text, which is how `reportgen diff` takes them."""

from typing import NamedTuple

from reportgen.publish.diff import cause_tables, input_tables, result_tables
from reportgen.publish.diff.comparison import Comparison
from reportgen.publish.diff.finding_texts import STATUS_TITLES, FindingText, finding_lists
from reportgen.publish.diff.prose import ChangeProse
from reportgen.report.kit.table import Table

STATUSES = STATUS_TITLES


class Grid(NamedTuple):
    """`figures` are the positions of the columns that hold numbers."""

    title: str
    heads: list[str]
    rows: list[list[str]]
    figures: list[int]


class Tables:
    def __init__(self, comparison: Comparison) -> None:
        self.prose = ChangeProse(comparison)

    def _grid(self, table: Table) -> Grid:
        figures = [position for position, column in enumerate(table.columns) if column.numeric]
        heads = [column.head for column in table.columns]
        return Grid(table.title, heads, table.text_rows(self.prose.numbers), figures)

    def modified(self) -> Grid:
        return self._grid(input_tables.modified_table(self.prose))

    def added_and_removed(self) -> Grid:
        return self._grid(input_tables.added_and_removed_table(self.prose))

    def choices(self) -> Grid:
        return self._grid(result_tables.choices_table(self.prose))

    def currents(self) -> Grid:
        return self._grid(result_tables.currents_table(self.prose))

    def buses(self, *, added: bool) -> Grid:
        table = result_tables.added_buses_table if added else result_tables.removed_buses_table
        return self._grid(table(self.prose))

    def flow(self) -> Grid:
        return self._grid(result_tables.flow_table(self.prose))

    def causes(self) -> Grid:
        return self._grid(cause_tables.causes_table(self.prose))

    def findings(self) -> list[FindingText]:
        return [entry for _, entries in finding_lists(self.prose) for entry in entries]
