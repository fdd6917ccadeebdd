"""An overhead or cable section in the report."""

import math
from collections.abc import Sequence
from typing import Any

from reportgen.catalog.shelf import Shelf
from reportgen.report.elements import labels
from reportgen.report.elements.input_table import InputTable
from reportgen.report.elements.view import ElementView
from reportgen.report.kit.formats import METRES
from reportgen.report.kit.table import Table, number, text
from reportgen.report.kit.tex import Tex
from reportgen.spanish import Numbers, plural
from reportgen.study.model import Study
from reportgen.study.schema.grid import Line


class LineView(ElementView[Line]):
    placement = "line"

    def symbol(self, element: Line) -> str:
        """A three-phase overhead line is a bare wire."""
        if len(element.phases) < 3:
            return "one phase" if len(element.phases) == 1 else "two phases"
        return "cable" if element.cable else ""

    def caption(self, element: Line, numbers: Numbers) -> str:
        if element.length_m is None:
            return element.id
        if element.length_m < 1000:
            return f"{element.id} · {numbers.quantity(element.length_m, 'm')}"
        return f"{element.id} · {numbers.quantity(element.length_m / 1000, 'km')}"

    def details(self, element: Line, numbers: Numbers) -> list[str]:
        lines = []
        if conductor := element.cable or element.conductor:
            lines.append(labels.times(element.parallel) + conductor)
        elif element.parallel > 1:
            lines.append(f"{element.parallel} en paralelo")
        if len(element.phases) < 3:
            lines.append(f"{plural(len(element.phases), 'fase')} {element.phases}")
        return lines

    def phase_count(self, element: Line) -> int:
        return len(element.phases)

    def total(self, elements: Sequence[Line], study: Study) -> str:
        lengths_m, unit = [line.length_m for line in elements if line.length_m is not None], study.header.length_unit
        if len(lengths_m) < len(elements):
            return ""
        return f" ({study.numbers.quantity(math.fsum(lengths_m) / METRES[unit], unit)} en total)"

    def input_table(self, elements: Sequence[Line], table: InputTable) -> Table:
        catalog, unit = table.study.catalog, table.data.length_unit

        def catalog_name(attribute: str, head: str, shelf: Shelf[Any]) -> None:
            names = (getattr(line, attribute) for line in elements)
            table.add(text(head, (name and shelf[name].id for name in names), optional=True), attribute)

        table.bus("from_bus", "De")
        table.bus("to_bus", "A")
        catalog_name("conductor", "Conductor", catalog.conductors)
        catalog_name("structure", "Estructura", catalog.structures)
        catalog_name("neutral", "Neutro", catalog.conductors)
        catalog_name("cable", "Cable", catalog.cables)
        has_laterals = any(line.phases != "ABC" for line in elements)
        table.add(text("Fases", (line.phases if has_laterals else "" for line in elements), optional=True), "phases")
        lengths = (None if line.length_m is None else line.length_m / METRES[unit] for line in elements)
        table.add(number("Longitud", lengths, unit, 3, optional=True), "length_m")
        table.figure("z1", Tex("Z_1"))
        table.figure("z0", Tex("Z_0"))
        return table.finished("tramos", "Tramos", "Tramo")
