"""Ejemplo de cálculo: one bus, from its data to its amperes."""

import cmath
from functools import cached_property

from reportgen.analysis.faults.results.example import WorkedExample
from reportgen.report.chapter import Chapter
from reportgen.report.chapters.example import tables
from reportgen.report.chapters.example.steps.currents import CurrentSteps
from reportgen.report.chapters.example.steps.impedances import ImpedanceSteps
from reportgen.report.kit.steps import Block, Calculation
from reportgen.report.kit.table import Table


class Example(Chapter):
    key, title, template = "ejemplo", "Ejemplo de cálculo", "example"

    def appears(self) -> bool:
        return self.results.short_circuit.example is not None

    @property
    def example(self) -> WorkedExample:
        example = self.results.short_circuit.example
        assert example
        return example

    @cached_property
    def _impedances(self) -> ImpedanceSteps:
        return ImpedanceSteps(self.example.state.study)

    @cached_property
    def _currents(self) -> CurrentSteps:
        return CurrentSteps(self.example)

    @property
    def trunk_id(self) -> str:
        return self.example.trunk_id

    @cached_property
    def line_blocks(self) -> list[Block]:
        return self._impedances.line(self.example.line) if self.example.line else []

    @cached_property
    def element_blocks(self) -> list[Block]:
        return [block for element in self.example.elements for block in self._impedances.element(element)]

    @cached_property
    def path_tables(self) -> list[Table]:
        return tables.path_tables(self.example)

    @cached_property
    def thevenin(self) -> list[Calculation]:
        return list(self._currents.thevenin(self.example.maximum))

    @cached_property
    def lateral_table(self) -> Table | None:
        return tables.lateral_table(self.example)

    @property
    def ground_remark(self) -> str:
        """Why the bus has no current to ground, if it has none."""
        z0 = self.example.maximum.z0
        if cmath.isinf(z0):
            return "La barra no tiene trayectoria de secuencia cero, de modo que su falla monofásica es nula."
        if cmath.isnan(z0):
            return "Faltan datos de secuencia cero, por lo que en esta barra no se calculan las fallas a tierra."
        return ""

    @cached_property
    def maximum_blocks(self) -> list[Block]:
        return self._currents.maximum()

    @cached_property
    def minimum_blocks(self) -> list[Block]:
        return self._currents.minimum()

    @property
    def minimum_is_higher(self) -> bool:
        return self.example.minimum_ground_fault_is_higher

    @cached_property
    def mva_table(self) -> Table | None:
        return tables.mva_table(self.example.mva) if self.example.mva else None

    @cached_property
    def mva_steps(self) -> list[Calculation]:
        return list(self._currents.mva(self.example.mva)) if self.example.mva else []

    @property
    def steps(self) -> list[Calculation]:
        """Every line that the chapter prints."""
        blocks = (*self.line_blocks, *self.element_blocks, *self.maximum_blocks, *self.minimum_blocks)
        return [*(step for block in blocks for step in block.steps), *self.thevenin, *self.mva_steps]


CHAPTER = Example
