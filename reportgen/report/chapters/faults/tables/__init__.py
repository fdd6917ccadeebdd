"""The tables of the fault study, for the report and the terminal. They import nothing heavy."""

from reportgen.report.kit.formats import CurrentUnit

__all__ = ["CurrentUnit"]
