"""The impedances that a calculation gives to the elements."""

from collections.abc import Sequence

from reportgen.network.components import SequenceImpedances
from reportgen.network.elements.line import Temperature
from reportgen.network.elements.load import load_impedances
from reportgen.network.elements.machine import machine_impedances
from reportgen.network.elements.source import source_impedances
from reportgen.study.model import Study
from reportgen.study.schema.grid import AnyTransformer, Source
from reportgen.study.schema.loads import Load
from reportgen.study.schema.machines import Generator, Motor


class ImpedanceRules:
    """Nameplate impedances. A standard subclasses this to correct them, or to leave a machine out with None."""

    temperature = Temperature.AS_GIVEN
    uses_taps = True

    def __init__(self, study: Study) -> None:
        self.study = study

    def source(self, source: Source) -> SequenceImpedances | None:
        return source_impedances(source, self.study)

    def generator(self, generator: Generator) -> SequenceImpedances | None:
        return machine_impedances(generator, self.study)

    def motor(self, motor: Motor) -> SequenceImpedances | None:
        return machine_impedances(motor, self.study)

    def load(self, load: Load) -> SequenceImpedances | None:
        return load_impedances(load, self.study)

    def transformer_factors(self, transformer: AnyTransformer) -> Sequence[float] | None:
        """A factor for each of `transformers.pairs`, on every sequence but not on the neutrals."""
        return None
