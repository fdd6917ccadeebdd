"""The tables of the fault study, for the report and the terminal. They import nothing heavy."""

from reportgen.report.kit.formats import METRES, CurrentUnit

__all__ = ["METRES", "CurrentUnit"]
