"""Which of its standard's rules a study uses, and their constants, so that the report gives only those."""

from typing import Literal, NamedTuple

from reportgen.analysis.standards.ansi.factors import Parting, TestCircuits
from reportgen.analysis.standards.ansi.machines import MachineClass, Multipliers
from reportgen.analysis.standards.iec.corrections import Correction, Symbol
from reportgen.analysis.standards.iec.factors import DecayCurves
from reportgen.catalog.breakers import LowVoltageKind

# Up to 1 kV, or above it.
VoltageClass = Literal["low", "high"]


class MachineMultipliers(NamedTuple):
    """A machine as the ANSI networks take it. `x_r` is infinite with no resistance."""

    id: str
    machine_class: MachineClass
    power_va: float
    xd2_pu: float
    x_r: float
    multipliers: Multipliers


class AnsiConstants(NamedTuple):
    """The constants of ANSI C37.010 and of low-voltage breakers.

    `parting` is that of `ciclos_de_interruptor`. A generator is local above `local_share` of its terminal fault.
    `small_moulded_case_a` and `medium_moulded_case_a` are the highest ratings of those classes of `test_x_r`.
    """

    parting: Parting
    local_share: float
    test_x_r: TestCircuits
    small_moulded_case_a: float
    medium_moulded_case_a: float
    fused_asymmetry: float


class FictitiousResistance(NamedTuple):
    """RGf/X″d of a large synchronous machine, of a smaller one, and of one at low voltage."""

    large_from_va: float
    large: float
    small: float
    low_voltage: float


class IecConstants(NamedTuple):
    """The constants of IEC 60909. A machine is near the fault above `near_ratio` times its rated current."""

    near_ratio: float
    fictitious_r_x: FictitiousResistance


class AppliedCorrection(NamedTuple):
    """An IEC factor. That of a whole unit has its generator as element, and names its `unit_transformer` too."""

    correction: Correction
    unit_transformer: str | None = None


class Method(NamedTuple):
    """What the study uses in any of its scenarios. The lists of the other standard are empty.

    ANSI: `machines`; `low_voltage_kinds` of the breakers chosen, installed or in the user's catalog; `uses_k`, if
    one of them has K > 1; and `is_weighted`, if NACD weighs the factor.
    IEC: each distinct factor in `corrections`, and the `decay_curves` of its machines.
    """

    voltage_classes: set[VoltageClass]
    ansi: AnsiConstants
    machines: list[MachineMultipliers]
    low_voltage_kinds: set[LowVoltageKind]
    uses_k: bool
    is_weighted: bool
    iec: IecConstants
    corrections: list[AppliedCorrection]
    decay_curves: list[DecayCurves]

    @property
    def correction_symbols(self) -> set[Symbol]:
        """The symbols of the IEC factors used. KG,S goes with every unit, so that KS or KSO stands for it."""
        return {applied.correction.symbol for applied in self.corrections} - {"KG,S"}
