"""An inverter in the report."""

from collections.abc import Sequence

from reportgen.report.elements.input_table import InputTable
from reportgen.report.elements.view import ElementView
from reportgen.report.kit.table import Table
from reportgen.spanish import Numbers
from reportgen.study.schema.loads import Inverter


class InverterView(ElementView[Inverter]):
    def symbol(self, element: Inverter) -> str:
        return "inverter"

    def details(self, element: Inverter, numbers: Numbers) -> list[str]:
        return [numbers.scaled(element.power_va, "VA")]

    def input_table(self, elements: Sequence[Inverter], table: InputTable) -> Table:
        table.bus("bus", "Barra")
        table.figure("power_va", "Potencia")
        table.figure("output_w", "Generación")
        table.figure("power_factor", "Factor de potencia")
        table.figure("fault_current_pu", "Aporte a la falla")
        return table.finished("inversores", "Inversores", "Inversor")
