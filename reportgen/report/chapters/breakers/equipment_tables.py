"""The names under which `report/result_tables.py` finds two tables."""

from reportgen.report.chapters.breakers.tables.equipment import reactor_sweep as reactor_sweep
from reportgen.report.chapters.breakers.tables.equipment import selection as selection
