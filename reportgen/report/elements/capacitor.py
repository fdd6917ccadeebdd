"""A capacitor bank in the report."""

from collections.abc import Sequence

from reportgen.report.elements import labels
from reportgen.report.elements.input_table import InputTable
from reportgen.report.elements.view import ElementView
from reportgen.report.kit.table import Table
from reportgen.spanish import Numbers
from reportgen.study.kinds import Noun
from reportgen.study.schema.loads import Capacitor


class CapacitorView(ElementView[Capacitor]):
    def symbol(self, element: Capacitor) -> str:
        return "capacitor"

    def details(self, element: Capacitor, numbers: Numbers) -> list[str]:
        return labels.quantities(numbers, (element.power_var or element.q_var, "var"))

    def counted_as(self, element: Capacitor) -> Noun:
        return Noun("el", "banco de capacitores", "bancos de capacitores")

    def input_table(self, elements: Sequence[Capacitor], table: InputTable) -> Table:
        table.bus("bus", "Barra")
        table.figure("power_var", "Potencia")
        table.figure("q_var", "Potencia reactiva")
        return table.finished("capacitores", "Bancos de capacitores", "Banco")
