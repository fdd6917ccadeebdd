"""The factors of IEC 60909-0, as functions of plain numbers."""

import math
from typing import NamedTuple

import numpy as np

from reportgen.network.arrays import Floats
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V

# The ratio fc/f of method C.
EQUIVALENT_FREQUENCY = 0.4
# A machine is near the fault when it gives more than this many times its rated current.
NEAR_RATIO = 2.0


class MuCurve(NamedTuple):
    """The coefficients of μ = a + b·exp(−c·Ik″/Ir)."""

    a: float
    b: float
    c: float


class QCurve(NamedTuple):
    """The coefficients of q = a + b·ln m, where m is in MW per pole pair."""

    a: float
    b: float


class DecayCurves(NamedTuple):
    """The curves of μ and q that the standard gives for one minimum delay."""

    delay_s: float
    mu: MuCurve
    q: QCurve


DECAY_CURVES = (
    DecayCurves(0.02, MuCurve(0.84, 0.26, 0.26), QCurve(1.03, 0.12)),
    DecayCurves(0.05, MuCurve(0.71, 0.51, 0.30), QCurve(0.79, 0.12)),
    DecayCurves(0.1, MuCurve(0.62, 0.72, 0.32), QCurve(0.57, 0.12)),
    DecayCurves(0.25, MuCurve(0.56, 0.94, 0.38), QCurve(0.26, 0.10)),
)


class _VoltageFactors(NamedTuple):
    c_min: float
    c_max: float


_ABOVE_1_KV = _VoltageFactors(1.00, 1.10)
_LOW_VOLTAGE_6_PERCENT = _VoltageFactors(0.95, 1.05)
_LOW_VOLTAGE_10_PERCENT = _VoltageFactors(0.90, 1.10)


def voltage_factors(nominal_v: Floats, tolerance: float, *, minimum: bool = False) -> Floats:
    """The factor cmax, or cmin, of each voltage. `tolerance` is that of the low-voltage system, 6 % or 10 %."""
    low = _LOW_VOLTAGE_6_PERCENT if tolerance < 0.08 else _LOW_VOLTAGE_10_PERCENT
    is_high = nominal_v > LOW_VOLTAGE_LIMIT_V
    if minimum:
        return np.where(is_high, _ABOVE_1_KV.c_min, low.c_min)
    return np.where(is_high, _ABOVE_1_KV.c_max, low.c_max)


def transformer_factor(c_max: float, x_t: float) -> float:
    """KT = 0.95·cmax/(1 + 0.6·xT)."""
    return 0.95 * c_max / (1 + 0.6 * x_t)


def kappa(x_r: Floats) -> Floats:
    """κ = 1.02 + 0.98·exp(−3·R/X)."""
    with np.errstate(divide="ignore"):
        return np.asarray(1.02 + 0.98 * np.exp(-3 / x_r))


def dc_heat(kappa: Floats, frequency_hz: float, duration_s: float) -> Floats:
    """m = (exp(4·f·T·L) − 1)/(2·f·T·L), with L = ln(κ − 1); 2 where the dc component never decays."""
    exponent = 2 * frequency_hz * duration_s * np.minimum(np.log(kappa - 1), -1e-12)
    return np.asarray(np.expm1(2 * exponent) / exponent)


def curve_weights(delay_s: float) -> list[tuple[DecayCurves, float]]:
    """The curves that a minimum delay lies on or between, each with its share in a linear interpolation."""
    delays_s = [curves.delay_s for curves in DECAY_CURVES]
    shares = (float(np.interp(delay_s, delays_s, row)) for row in np.eye(len(delays_s)))
    return [(curves, share) for curves, share in zip(DECAY_CURVES, shares, strict=True) if share > 1e-9]


def mu(ratio: Floats, delay_s: float) -> Floats:
    """μ = a + b·exp(−c·Ik″/Ir), at most 1; and 1 far from the machine."""
    value = np.zeros(np.shape(ratio))
    for curves, share in curve_weights(delay_s):
        a, b, c = curves.mu
        value += share * (a + b * np.exp(-c * ratio))
    return np.where(ratio > NEAR_RATIO, np.minimum(value, 1.0), 1.0)


def q(megawatts_per_pole_pair: float, delay_s: float) -> float:
    """q = a + b·ln m, between 0 and 1."""
    log = math.log(megawatts_per_pole_pair)
    value = sum(share * (curves.q.a + curves.q.b * log) for curves, share in curve_weights(delay_s))
    return min(1.0, max(0.0, value))
