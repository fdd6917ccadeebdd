"""A series reactor in the report."""

from collections.abc import Sequence

from reportgen.report.elements import labels
from reportgen.report.elements.input_table import InputTable
from reportgen.report.elements.view import ElementView
from reportgen.report.kit.table import Table
from reportgen.spanish import Numbers
from reportgen.study.schema.grid import Reactor
from reportgen.study.values import Impedance


class ReactorView(ElementView[Reactor]):
    placement = "reactor"

    def symbol(self, element: Reactor) -> str:
        return "reactor"

    def details(self, element: Reactor, numbers: Numbers) -> list[str]:
        return [labels.impedance(element.x, numbers) if isinstance(element.x, Impedance) else "por elegir"]

    def input_table(self, elements: Sequence[Reactor], table: InputTable) -> Table:
        table.bus("from_bus", "De")
        table.bus("to_bus", "A")
        table.figure("x", "Reactancia")
        table.figure("x_r", "X/R")
        return table.finished("reactores", "Reactores", "Reactor")
