"""The tables of input data, under their former names."""

from reportgen.report.chapters.system.tables import STANDARDS, input_tables
from reportgen.report.kit.table import Table
from reportgen.study.model import Study

__all__ = ["STANDARDS", "InputTables"]


class InputTables:
    def __init__(self, study: Study) -> None:
        self._study = study

    def every(self) -> list[Table]:
        return input_tables(self._study)
