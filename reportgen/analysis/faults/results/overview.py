"""The fault study at a glance: its extremes, and the figures of the connection point."""

from typing import NamedTuple

from reportgen.analysis.faults.results.fault import Fault


class Extreme(NamedTuple):
    """The highest or the lowest of some figure, and the fault that gives it."""

    value: float
    fault: Fault
    bus: str
    scenario: str


class LevelRange(NamedTuple):
    """The highest maximum current, the lowest minimum current and the highest peak of one voltage level."""

    voltage_v: float
    highest: Extreme
    lowest: Extreme
    peak: Extreme | None


class SoundPhaseRise(NamedTuple):
    """The highest voltage of a sound phase in a bolted fault to ground, per unit of nominal."""

    voltage_pu: float
    bus: str
    is_effectively_grounded: bool


class VoltageFactors(NamedTuple):
    """The factors cmax and cmin of IEC 60909."""

    maximum: float
    minimum: float


class Strength(NamedTuple):
    """What a utility asks of a bus, for bolted faults. `x_r` is the three-phase fault's; impedances are in ohms."""

    three_phase_a: float
    line_to_ground_a: float
    three_phase_va: float
    z1: complex
    z0: complex
    x_r: float
    x_r_ground: float


class ConnectionPoint(NamedTuple):
    """A bus where the installation meets the utility, in one scenario."""

    bus: str
    scenario: str
    voltage_v: float
    maximum: Strength
    minimum: Strength
