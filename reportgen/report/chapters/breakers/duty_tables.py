"""The name under which `report/result_tables.py` finds the buses to list."""

from reportgen.report.chapters.breakers.tables.buses import with_duty as with_duty
