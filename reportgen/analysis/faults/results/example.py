"""The bus of the worked example, with every figure between its data and its currents. Impedances are in ohms."""

import cmath
from dataclasses import dataclass
from typing import NamedTuple

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.results.impedances import OverheadConstants
from reportgen.analysis.faults.results.level import FaultLevel, SolvedScenario
from reportgen.analysis.faults.results.paths import MvaMethod, PathSum
from reportgen.network.arrays import Complexes, Floats
from reportgen.study.connectivity import Terminal
from reportgen.study.schema.grid import Source, Transformer


class CarsonWorking(NamedTuple):
    """From a type of overhead line to its sequence impedances, per metre.

    The resistance and the GMR are the first wire's, and `spacing_m` is from it to the second, if there is one.
    `mean_self` and `mean_mutual` are Zs and Zm of a transposed three-phase line.
    """

    overhead: OverheadConstants
    frequency_hz: float
    resistivity_ohm_m: float
    earth_resistance_ohm_m: float
    reactance_factor_ohm_m: float
    earth_depth_m: float
    wire_resistance_ohm_m: float
    gmr_m: float
    spacing_m: float | None
    mean_self: complex
    mean_mutual: complex


class SourceWorking(NamedTuple):
    """A supply's data and impedances. `z0` is None where it is no term of the zero-sequence sum.

    `ground_loop` is 2·Z1 + Z0, where Z0 comes from the supply's fault to ground.
    """

    source: Source
    nominal_v: float
    voltage_factor: float
    x_r: float
    ground_x_r: float
    z1: complex
    z0: complex | None
    ground_loop: complex | None


class TransformerWorking(NamedTuple):
    """Z1 = K·z·U²/S, at the winding that faces the fault."""

    transformer: Transformer
    z_pu: complex
    voltage_v: float
    correction: float
    z1: complex


class InverterRise(NamedTuple):
    """An inverter raises the equivalent source by |Zkj|·Ij."""

    transfer_ohm: float
    current_a: float


class FaultLoop(NamedTuple):
    """The impedances that a fault's current meets in series, and their `total` with Rf taken `resistances` times."""

    fault: Fault
    terms: tuple[complex, ...]
    resistances: int
    total: complex
    current_a: float


class TwoLinesToGround(NamedTuple):
    """A bolted fault between B, C and ground: I = √3·V·|difference|/|D|, with D = Z1·Z2 + (Z1 + Z2)·Z0.

    `difference` is Z0 − a·Z2 where phase B carries more, and Z0 − a²·Z2 where C does; `rotation` is that a or a².
    """

    z1_plus_z2: complex
    determinant: complex
    b_is_higher: bool
    rotation: complex
    difference: complex
    current_a: float
    ground_current_a: float


class LateralImpedances(NamedTuple):
    """What a lateral adds from its last three-phase bus. Phases are positions in `z_abc`.

    `between_phases` is Zpp + Zqq − 2·Zpq, on a lateral of two; `to_ground` is 3·Zpp of the `grounded_phase`.
    """

    phases: tuple[int, ...]
    z_abc: Complexes
    between_phases: complex | None
    grounded_phase: int
    to_ground: complex


class BusFaults(NamedTuple):
    """The maximum or the minimum faults of the bus. On a lateral, Z1, Z2 and Z0 are of its last three-phase bus.

    `source_v` is the voltage to neutral of the equivalent source, with what the inverters add.
    """

    z1: complex
    z2: complex
    z0: complex
    voltage_factor: float
    inverters: list[InverterRise]
    source_v: float
    fault_resistance_ohm: float
    lateral: LateralImpedances | None
    three_phase: FaultLoop
    line_to_line: FaultLoop
    line_to_ground: FaultLoop
    two_lines_to_ground: TwoLinesToGround | None

    @property
    def z2_equals_z1(self) -> bool:
        return cmath.isclose(self.z1, self.z2, rel_tol=1e-9)


class PeakWorking(NamedTuple):
    """The asymmetry of the fault with the highest peak. IEC finds the peak with `kappa`; ANSI, with `peak_cycles`.

    `x_r_is_of_z1` where the standard's X/R is simply X1/R1. κ does not apply to `from_inverters_a`.
    """

    fault: Fault
    x_r: float
    x_r_is_of_z1: bool
    kappa: float
    peak_cycles: float
    symmetrical_a: float
    from_inverters_a: float
    peak_a: float
    rms_a: float


class BranchCurrents(NamedTuple):
    """The amperes at a terminal for the maximum faults of the bus, by fault type and phase."""

    terminal: Terminal
    current_a: Floats


@dataclass(frozen=True, eq=False)
class WorkedExample:
    """`level` is `state.maximum`, unless the standard solves this bus on other networks.

    `trunk_id` is the last three-phase bus on the way: the bus itself, unless it is on a lateral.
    """

    state: SolvedScenario
    level: FaultLevel
    bus_id: str
    trunk_id: str
    nominal_v: float
    # The first overhead section on the way from the source.
    line: CarsonWorking | None
    # The sum along the one path to the one source, and the supply and transformers on it.
    path: PathSum | None
    elements: list[SourceWorking | TransformerWorking]
    # The phase matrix of each one- or two-phase section on the way, by id.
    lateral_sections: dict[str, Complexes]
    maximum: BusFaults
    minimum: BusFaults
    # Whether IEC's c includes the ratio of a generator's voltage to the nominal one.
    factor_includes_generator: bool
    minimum_impedances_differ: bool
    minimum_source_differs: bool
    minimum_ground_fault_is_higher: bool
    # None where X/R is zero or infinite.
    peak: PeakWorking | None
    mva: MvaMethod | None
    branch_currents: list[BranchCurrents]
