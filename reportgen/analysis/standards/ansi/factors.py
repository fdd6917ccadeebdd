"""The multiplying factors of ANSI C37.010 and of low-voltage breakers, as functions of X/R."""

from typing import NamedTuple

import numpy as np

from reportgen.analysis.standards.asymmetry import dc_decay, rms_factor
from reportgen.catalog.breakers import LowVoltageKind
from reportgen.network.arrays import Floats


class Parting(NamedTuple):
    """Contact parting time C, in cycles, and the asymmetry S that a symmetrical rating already allows for."""

    cycles: float
    s: float


class TestCircuits(NamedTuple):
    """The X/R of the circuits in which unfused low-voltage breakers are tested."""

    small_moulded_case: float
    medium_moulded_case: float
    large_moulded_case: float
    power: float


# The contact parting of a breaker, by its rated interrupting time in cycles.
PARTING = {8: Parting(4, 1.0), 5: Parting(3, 1.1), 3: Parting(2, 1.2), 2: Parting(1.5, 1.3)}
# A generator is local when it gives more than this share of the current of a fault at its terminals.
LOCAL_SHARE = 0.4

TEST_X_R = TestCircuits(small_moulded_case=1.73, medium_moulded_case=3.18, large_moulded_case=4.9, power=6.6)
# The highest interrupting ratings of the small and of the medium moulded cases.
SMALL_MOULDED_CASE_A = 10e3
MEDIUM_MOULDED_CASE_A = 20e3
# Total over symmetrical rms current in the test of a fused breaker.
FUSED_ASYMMETRY = 1.25

# The total-current factor of local generators, by contact parting time. Unconfirmed: it is a fit to published points.
_LOCAL_X_R = (12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_LOCAL_CURVES: dict[float, tuple[float, ...]] = {
    3: (1, 1.021, 1.057, 1.099, 1.136, 1.196, 1.241, 1.276, 1.324, 1.351),
    4: (1, 1, 1, 1.013, 1.044, 1.098, 1.141, 1.175, 1.222, 1.252),
}


def standard_cycles(cycles: float) -> int:
    """The standard interrupting time that a breaker of any speed is judged at: its own, or the next faster."""
    return max((standard for standard in PARTING if standard <= cycles), default=min(PARTING))


def has_local_curve(cycles: int) -> bool:
    """Whether the factor of local generators is known for a breaker of this standard interrupting time."""
    return PARTING[cycles].cycles in _LOCAL_CURVES


def peak_time(x_r: Floats) -> Floats:
    """The time of the first peak, τ = 0.49 − 0.1·exp(−(X/R)/3), in cycles."""
    return np.asarray(0.49 - 0.1 * np.exp(-x_r / 3))


def peak_factor(x_r: Floats) -> Floats:
    """Peak over symmetrical rms current, √2·(1 + exp(−2π·τ/(X/R)))."""
    return np.asarray(np.sqrt(2) * (1 + dc_decay(x_r, peak_time(x_r))))


def remote_factor(x_r: Floats, parting: Parting) -> Floats:
    """The factor of sources whose ac component does not decay, max(1, √(1 + 2·exp(−4π·C/(X/R)))/S)."""
    return np.maximum(1.0, rms_factor(x_r, parting.cycles) / parting.s)


def local_total_factor(x_r: Floats, parting: Parting) -> Floats:
    """The factor of local generators on the total-current basis, read from its curve.

    Past the end of the curve it keeps its ratio to the remote one, so that it goes on rising.
    """
    last = np.minimum(x_r, _LOCAL_X_R[-1])
    growth = rms_factor(x_r, parting.cycles) / rms_factor(last, parting.cycles)
    return np.asarray(np.interp(last, _LOCAL_X_R, _LOCAL_CURVES[parting.cycles]) * growth)


def local_factor(x_r: Floats, parting: Parting) -> Floats:
    """The factor of local generators on the symmetrical basis. It may be under 1, and never exceeds the remote one."""
    return np.minimum(local_total_factor(x_r, parting) / parting.s, remote_factor(x_r, parting))


def weighted_factor(x_r: Floats, nacd: Floats, parting: Parting) -> Floats:
    """The factor of local and remote sources together, max(1, local + NACD·(remote − local))."""
    local = local_factor(x_r, parting)
    return np.maximum(1.0, local + nacd * (remote_factor(x_r, parting) - local))


def tested_x_r(kind: LowVoltageKind, interrupting_a: float) -> float:
    """The X/R of the circuit in which an unfused breaker is tested."""
    if kind == "potencia":
        return TEST_X_R.power
    if interrupting_a <= SMALL_MOULDED_CASE_A:
        return TEST_X_R.small_moulded_case
    if interrupting_a <= MEDIUM_MOULDED_CASE_A:
        return TEST_X_R.medium_moulded_case
    return TEST_X_R.large_moulded_case


def low_voltage_factor(x_r: Floats, kind: LowVoltageKind, interrupting_a: float) -> Floats:
    """The asymmetry of the fault over that of the test: peak for unfused breakers, rms for fused ones."""
    if kind == "potencia_con_fusible":
        return np.maximum(1.0, rms_factor(x_r) / FUSED_ASYMMETRY)
    fault_peak = 1 + dc_decay(x_r, 0.5)
    test_peak = 1 + np.exp(-np.pi / tested_x_r(kind, interrupting_a))
    return np.asarray(np.maximum(1.0, fault_peak / test_peak))
