"""The automatic one-line diagram: a folded trunk with laterals for a feeder, rows of bus bars for a plant."""

from reportgen.report.diagram.drawing import one_line

__all__ = ["one_line"]
