"""The currents that each standard gives for the breakers of one scenario. NaN stands where there is no figure."""

from typing import NamedTuple

from reportgen.network.arrays import Floats, Indices, Mask


class MomentaryDuty(NamedTuple):
    """The first cycle of the `fault` type with the highest peak. Arrays are by bus."""

    fault: Indices
    symmetrical_a: Floats
    x_r: Floats
    peak_a: Floats
    rms_a: Floats


class InterruptingDuty(NamedTuple):
    """The `fault` type that asks most of a breaker: `required_a` = `factor`·`symmetrical_a`. Arrays are by bus."""

    fault: Indices
    symmetrical_a: Floats
    x_r: Floats
    factor: Floats
    required_a: Floats


class AnsiFigures(NamedTuple):
    """The three networks of ANSI C37.010, by fault type and bus, and the duties that they give, by bus.

    `at_criteria_speed` is the duty of a breaker of `ciclos_de_interruptor`, and has no factor at low voltage.
    `of_selection` is the duty of the breaker that each bus is compared with; at low voltage, from the first cycle.
    `applied_nacd` is the `nacd` of the buses at which it weighs the factor.
    `networks_differ` is false with no machines. `compares_other_speeds` tells that some bus above 1 kV is compared
    with a breaker that is not of `ciclos_de_interruptor`.
    """

    first_cycle_a: Floats
    interrupting_a: Floats
    thirty_cycle_a: Floats
    networks_differ: bool
    is_high_voltage: Mask
    momentary: MomentaryDuty
    at_criteria_speed: InterruptingDuty
    of_selection: InterruptingDuty
    nacd: Floats
    applied_nacd: Floats
    compares_other_speeds: bool


class IecFigures(NamedTuple):
    """Ik″, κ, ip, Ib, Ik and Ith of IEC 60909, by fault type and bus."""

    initial_a: Floats
    kappa: Floats
    peak_a: Floats
    breaking_a: Floats
    steady_a: Floats
    thermal_a: Floats


class BranchCurrent(NamedTuple):
    """What one element brings to the faults at a bus, by fault type and phase. `far_buses` are its other ends."""

    element: str
    far_buses: tuple[str, ...]
    current_a: Floats


class BusContributions(NamedTuple):
    """The maximum faults at a bus, by fault type and phase, and the `branches` that feed them, the largest first."""

    bus: str
    branches: list[BranchCurrent]
    total_a: Floats
