"""Compares two revisions of a study by meaning, and says which change of the data moved which result."""

from reportgen.publish.diff.report import change_report

__all__ = ["change_report"]
