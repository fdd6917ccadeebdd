"""The network that is left once motors have decayed: ANSI's at 30 cycles, and the base of both standards' minima."""

from reportgen.network.components import SequenceImpedances
from reportgen.network.elements.machine import machine_impedances
from reportgen.network.sequence.rules import ImpedanceRules
from reportgen.study.schema.loads import Load
from reportgen.study.schema.machines import Generator, Motor


class SustainedRules(ImpedanceRules):
    """Synchronous generators at X′d where it is given, and no other machine."""

    def generator(self, generator: Generator) -> SequenceImpedances | None:
        return machine_impedances(generator, self.study, transient=True) if generator.kind == "sincrono" else None

    def motor(self, motor: Motor) -> None:
        return None

    def load(self, load: Load) -> None:
        return None
