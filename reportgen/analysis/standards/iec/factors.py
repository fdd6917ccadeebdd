"""The factors of IEC 60909-0, as functions of plain numbers."""

import math

import numpy as np

from reportgen.network.arrays import Floats
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V

# fc/f of method C.
EQUIVALENT_FREQUENCY = 0.4
# A machine is near the fault when it gives more than this many times its rated current.
NEAR_RATIO = 2.0

DELAYS_S = (0.02, 0.05, 0.1, 0.25)
MU_CURVES = ((0.84, 0.26, 0.26), (0.71, 0.51, 0.30), (0.62, 0.72, 0.32), (0.56, 0.94, 0.38))
Q_CURVES = ((1.03, 0.12), (0.79, 0.12), (0.57, 0.12), (0.26, 0.10))


def voltage_factors(nominal_v: Floats, tolerance: float, *, minimum: bool = False) -> Floats:
    """cmax or cmin. `tolerance` is that of the low-voltage system, 6 % or 10 %."""
    low = (0.95, 1.05) if tolerance < 0.08 else (0.90, 1.10)
    return np.where(nominal_v > LOW_VOLTAGE_LIMIT_V, 1.0 if minimum else 1.1, low[0] if minimum else low[1])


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


def curve_weights(delay_s: float) -> list[tuple[int, float]]:
    """The curves that a minimum delay lies on or between, each with its share in a linear interpolation."""
    shares = (float(np.interp(delay_s, DELAYS_S, row)) for row in np.eye(len(DELAYS_S)))
    return [(curve, share) for curve, share in enumerate(shares) if share > 1e-9]


def mu(ratio: Floats, delay_s: float) -> Floats:
    """μ = a + b·exp(−c·Ik″/Ir), at most 1; and 1 far from the machine."""
    value = np.zeros(np.shape(ratio))
    for curve, share in curve_weights(delay_s):
        a, b, c = MU_CURVES[curve]
        value += share * (a + b * np.exp(-c * ratio))
    return np.where(ratio > NEAR_RATIO, np.minimum(value, 1.0), 1.0)


def q(megawatts_per_pole_pair: float, delay_s: float) -> float:
    """q = a + b·ln m, between 0 and 1."""
    log = math.log(megawatts_per_pole_pair)
    value = sum(share * (Q_CURVES[curve][0] + Q_CURVES[curve][1] * log) for curve, share in curve_weights(delay_s))
    return min(1.0, max(0.0, value))
