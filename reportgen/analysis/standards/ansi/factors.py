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


PARTING = {8: Parting(4, 1.0), 5: Parting(3, 1.1), 3: Parting(2, 1.2), 2: Parting(1.5, 1.3)}
LOCAL_SHARE = 0.4
FUSED_ASYMMETRY = 1.25

# The total-current factor of local generators, by contact parting time. Unconfirmed: it is a fit to published points.
_LOCAL_X_R = (12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
LOCAL_CURVES: dict[float, tuple[float, ...]] = {
    3: (1, 1.021, 1.057, 1.099, 1.136, 1.196, 1.241, 1.276, 1.324, 1.351),
    4: (1, 1, 1, 1.013, 1.044, 1.098, 1.141, 1.175, 1.222, 1.252),
}


def standard_cycles(cycles: float) -> int:
    """The standard interrupting time that a breaker of any speed is judged at: its own, or the next faster."""
    return max((standard for standard in PARTING if standard <= cycles), default=min(PARTING))


def peak_time(x_r: Floats) -> Floats:
    """τ = 0.49 − 0.1·exp(−(X/R)/3), in cycles."""
    return np.asarray(0.49 - 0.1 * np.exp(-x_r / 3))


def peak_factor(x_r: Floats) -> Floats:
    """√2·(1 + exp(−2π·τ/(X/R)))."""
    return np.asarray(np.sqrt(2) * (1 + dc_decay(x_r, peak_time(x_r))))


def remote_factor(x_r: Floats, parting: Parting) -> Floats:
    """max(1, √(1 + 2·exp(−4π·C/(X/R)))/S): the dc component decays and the ac one does not."""
    return np.maximum(1.0, rms_factor(x_r, parting.cycles) / parting.s)


def local_total_factor(x_r: Floats, parting: Parting) -> Floats:
    """Past the end of the curve it keeps its ratio to the remote one, so that it goes on rising."""
    last = np.minimum(x_r, _LOCAL_X_R[-1])
    growth = rms_factor(x_r, parting.cycles) / rms_factor(last, parting.cycles)
    return np.asarray(np.interp(last, _LOCAL_X_R, LOCAL_CURVES[parting.cycles]) * growth)


def local_factor(x_r: Floats, parting: Parting) -> Floats:
    """On the symmetrical basis, and never above the remote factor. It may be under 1."""
    return np.minimum(local_total_factor(x_r, parting) / parting.s, remote_factor(x_r, parting))


def weighted_factor(x_r: Floats, nacd: Floats, parting: Parting) -> Floats:
    """max(1, local + NACD·(remote − local))."""
    local = local_factor(x_r, parting)
    return np.maximum(1.0, local + nacd * (remote_factor(x_r, parting) - local))


def tested_x_r(kind: LowVoltageKind, interrupting_a: float) -> float:
    """The X/R of the circuit in which an unfused breaker is tested."""
    if kind == "potencia":
        return 6.6
    return 1.73 if interrupting_a <= 10e3 else 3.18 if interrupting_a <= 20e3 else 4.9


def low_voltage_factor(x_r: Floats, kind: LowVoltageKind, interrupting_a: float) -> Floats:
    """The asymmetry of the fault over that of the test: peak for unfused breakers, rms for fused ones."""
    if kind == "potencia_con_fusible":
        return np.maximum(1.0, rms_factor(x_r) / FUSED_ASYMMETRY)
    return np.asarray(
        np.maximum(1.0, (1 + dc_decay(x_r, 0.5)) / (1 + np.exp(-np.pi / tested_x_r(kind, interrupting_a))))
    )
