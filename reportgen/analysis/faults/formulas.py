"""Faults at a three-phase bus by symmetrical components, for all the buses at once.

A ground fault is on phase A; a fault between two phases, on B and C. Impedances that leave a current
undefined (an infinite bus, missing data) give NaN.
"""

from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.network.arrays import Complexes, Floats
from reportgen.network.components import NEGATIVE, POSITIVE, ZERO


class Thevenin(NamedTuple):
    """The network seen from each bus, in volts to neutral and ohms. `z0` is infinite with no path to ground."""

    v: Floats
    z0: Complexes
    z1: Complexes
    z2: Complexes


def three_phase(t: Thevenin, r_fault: Floats) -> Complexes:
    """I1 = V / (Z1 + Rf)."""
    i1 = t.v / (t.z1 + r_fault)
    return np.stack([0 * i1, i1, 0 * i1], axis=-1)


def line_to_line(t: Thevenin, r_fault: Floats) -> Complexes:
    """I1 = −I2 = V / (Z1 + Z2 + Rf)."""
    i1 = t.v / (t.z1 + t.z2 + r_fault)
    return np.stack([0 * i1, i1, -i1], axis=-1)


def two_lines_to_ground(t: Thevenin, r_fault: Floats) -> Complexes:
    """With Zg = Z0 + 3·Rf and D = Z1·Z2 + (Z1 + Z2)·Zg: I0 = −V·Z2/D, I1 = V·(Z2 + Zg)/D, I2 = −V·Zg/D."""
    zg = t.z0 + 3 * r_fault
    d = t.z1 * t.z2 + (t.z1 + t.z2) * zg
    grounded = np.stack([-t.z2, t.z2 + zg, -zg], axis=-1) * (t.v / d)[:, None]
    return np.where(np.isinf(t.z0)[:, None], line_to_line(t, 0 * r_fault), grounded)


def line_to_ground(t: Thevenin, r_fault: Floats) -> Complexes:
    """I0 = I1 = I2 = V / (Z1 + Z2 + Z0 + 3·Rf)."""
    i0 = np.where(np.isinf(t.z0), 0, t.v / (t.z1 + t.z2 + t.z0 + 3 * r_fault))
    return np.stack([i0, i0, i0], axis=-1)


def sequence_currents(t: Thevenin, r_fault: Floats) -> Complexes:
    """The currents into the fault in amperes, by fault type, bus and sequence."""
    formulas = (three_phase, line_to_line, two_lines_to_ground, line_to_ground)
    with np.errstate(all="ignore"):
        currents = np.stack([formula(t, r_fault) for formula in formulas])
    currents[~np.isfinite(currents).all(axis=-1)] = np.nan
    return currents


def sequence_voltages(t: Thevenin, currents: Complexes) -> Complexes:
    """V1 = V − Z1·I1, V2 = −Z2·I2, V0 = −Z0·I0. With no path to ground, V0 is what puts the fault at 0 V."""
    floating = np.isinf(t.z0)
    with np.errstate(all="ignore"):
        v1, v2 = t.v - t.z1 * currents[..., POSITIVE], -t.z2 * currents[..., NEGATIVE]
        v0 = -np.where(np.isfinite(t.z0), t.z0, 0) * currents[..., ZERO]
    v0[Fault.TWO_LINES_TO_GROUND, floating] = v1[Fault.TWO_LINES_TO_GROUND, floating]
    v0[Fault.LINE_TO_GROUND, floating] = -t.v[floating]
    return np.stack([v0, v1, v2], axis=-1)
