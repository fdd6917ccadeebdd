"""Which machines get a curve, and what their curves assume."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.breakers.waveforms.closed_forms import Decrement, generator_decrement
from reportgen.analysis.breakers.waveforms.induction import InductionModel, induction_model, nameplate_slip
from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.state import States
from reportgen.network.elements.machine import rated_va
from reportgen.spanish import Numbers, join_words
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator

_DYNAMIC_DATA = ("xd", "td2_s", "td1_s", "ta_s", "rotor_r", "xm", "inertia_s")


@dataclass(frozen=True, eq=False)
class MachineCurves:
    """Every machine that is given data for its curve; of a kind that has none, the largest in service."""

    states: States

    def _chosen(self, kind: str) -> list[tuple[AnyMachine, Study]]:
        found: dict[str, tuple[AnyMachine, Study]] = {}
        for state in self.states.values():
            motors = state.network.motors if kind == "induccion" else []
            machines: list[AnyMachine] = [*state.network.generators, *motors]
            found |= {m.id: (m, state.study) for m in machines if m.kind == kind and m.id not in found}
        with_data = [pair for pair in found.values() if any(getattr(pair[0], name, None) for name in _DYNAMIC_DATA)]
        return with_data or sorted(found.values(), key=lambda pair: -rated_va(pair[0]))[:1]

    @cached_property
    def generators(self) -> list[Decrement]:
        return [generator_decrement(m, study) for m, study in self._chosen("sincrono") if isinstance(m, Generator)]

    @cached_property
    def induction(self) -> list[InductionModel]:
        return [induction_model(machine, study) for machine, study in self._chosen("induccion")]

    def assumptions(self, study: Study) -> Iterator[Assumption]:
        numbers = study.numbers
        for curve in self.generators:
            generator = curve.generator
            figures = (
                (generator.xd1, "X′d", curve.xd1, "pu"),
                (generator.xd, "Xd", curve.xd, "pu"),
                (generator.td2_s, "T″d", curve.td2_s, "s"),
                (generator.td1_s, "T′d", curve.td1_s, "s"),
            )
            yield from _typical("Curva de decremento del generador", figures, generator.id, numbers)
        for model in self.induction:
            machine = model.machine
            rotor = "Rr = deslizamiento nominal" if nameplate_slip(machine, study) else "Rr"
            data = (
                (machine.rotor_r, rotor, model.rr, "pu"),
                (machine.xm, "Xm", model.xm, "pu"),
                (machine.inertia_s, "H", model.inertia_s, "s"),
            )
            yield from _typical("Modelo d-q de la máquina de inducción", data, machine.id, numbers)


def _typical(
    subject: str, figures: tuple[tuple[object, str, float, str], ...], element: str, numbers: Numbers
) -> Iterator[Assumption]:
    missing = [f"{name} = {numbers.quantity(value, unit, 3)}" for given, name, value, unit in figures if given is None]
    if missing:
        yield Assumption(subject, f"{join_words(missing)} (valores supuestos, solo para la gráfica)", (element,))
