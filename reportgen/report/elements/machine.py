"""Generators and motors in the report."""

from collections.abc import Sequence

from reportgen.report.elements import labels
from reportgen.report.elements.input_table import InputTable
from reportgen.report.elements.view import ElementView, WindingView
from reportgen.report.kit.table import Table
from reportgen.report.kit.tex import Tex
from reportgen.spanish import Numbers
from reportgen.study.schema.machines import Generator, Machine, Motor


def _grounding(machine: Machine) -> list[WindingView]:
    return [WindingView("", None if machine.neutral == "aislado" else machine.neutral)]


def _nameplate_columns(table: InputTable, power_attribute: str) -> None:
    table.bus("bus", "Barra")
    table.word("kind", "Tipo")
    table.figure(power_attribute, "Potencia")
    table.figure("voltage_v", "Tensión")
    table.figure("xd2", Tex("X''_d"))
    table.figure("starting_current_pu", "Corriente de arranque")
    table.figure("x_r", "X/R")


class GeneratorView(ElementView[Generator]):
    placement = "generator"

    def symbol(self, element: Generator) -> str:
        return "generator" if element.kind == "sincrono" else "induction generator"

    def windings(self, element: Generator) -> list[WindingView]:
        return _grounding(element)

    def details(self, element: Generator, numbers: Numbers) -> list[str]:
        return [numbers.scaled(element.power_va, "VA")]

    def input_table(self, elements: Sequence[Generator], table: InputTable) -> Table:
        _nameplate_columns(table, "power_va")
        return table.finished("generadores", "Generadores", "Generador")


class MotorView(ElementView[Motor]):
    placement = "motor"

    def symbol(self, element: Motor) -> str:
        return "synchronous motor" if element.kind == "sincrono" else "motor"

    def windings(self, element: Motor) -> list[WindingView]:
        return _grounding(element)

    def details(self, element: Motor, numbers: Numbers) -> list[str]:
        return [labels.times(element.count) + labels.power(element.power, numbers)]

    def count(self, elements: Sequence[Motor]) -> int:
        return sum(group.count for group in elements)

    def input_table(self, elements: Sequence[Motor], table: InputTable) -> Table:
        _nameplate_columns(table, "power")
        if any(group.count > 1 for group in elements):
            table.figure("count", "Cantidad")
        table.figure("speed_rpm", "Velocidad")
        return table.finished("motores", "Motores", "Motor")
