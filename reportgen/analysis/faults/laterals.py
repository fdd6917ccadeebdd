"""Faults on one- and two-phase laterals, in phase coordinates."""

from collections.abc import Sequence

import numpy as np

from reportgen.analysis.faults.formulas import Thevenin
from reportgen.analysis.faults.results.fault import Fault
from reportgen.network.arrays import Complexes, Floats, Indices
from reportgen.network.components import TO_PHASES, TO_SEQUENCES
from reportgen.network.sequence.networks import Laterals


def trunk_matrix(t: Thevenin) -> Complexes:
    """Zabc = A·diag(Z0, Z1, Z2)·A⁻¹. Z0 counts as 0 where it has no value; ground faults are settled apart there."""
    diagonal = np.stack([np.where(np.isfinite(t.z0), t.z0, 0), t.z1, t.z2], axis=-1)
    return np.asarray(np.einsum("ps,ns,sq->npq", TO_PHASES, diagonal, TO_SEQUENCES))


def lateral_faults(
    t: Thevenin, laterals: Laterals, phases: Sequence[str], r_fault: Floats, *, highest: bool
) -> tuple[Complexes, Complexes]:
    """Currents and voltages by fault type, bus and phase. A ground fault is on the highest phase, or the lowest."""
    z = trunk_matrix(t) + laterals.z_abc
    v = t.v[:, None] * TO_PHASES[:, 1]
    rows = np.arange(len(phases))
    p: Indices = np.array(["ABC".index(present[0]) for present in phases])
    q: Indices = np.array(["ABC".index(present[-1]) for present in phases])
    vp, vq = v[rows, p], v[rows, q]
    zpp, zpq, zqp, zqq = (z[rows, i, j] + r_fault for i, j in ((p, p), (p, q), (q, p), (q, q)))
    floating = np.isinf(t.z0)

    currents = np.zeros((len(Fault), len(rows), 3), complex)
    with np.errstate(all="ignore"):
        # Between phases the fault resistance cancels out of the sum, and is added once.
        bolted_loop = zpp + zqq - zpq - zqp
        between = (vp - vq) / (bolted_loop + r_fault)
        currents[Fault.LINE_TO_LINE, rows, p], currents[Fault.LINE_TO_LINE, rows, q] = between, -between

        determinant = zpp * zqq - zpq * zqp
        ip = np.where(floating, (vp - vq) / bolted_loop, (zqq * vp - zpq * vq) / determinant)
        iq = np.where(floating, -ip, (zpp * vq - zqp * vp) / determinant)
        currents[Fault.TWO_LINES_TO_GROUND, rows, p], currents[Fault.TWO_LINES_TO_GROUND, rows, q] = ip, iq

        # Between equal phases, rounding must not choose.
        faulted = np.where(np.isclose(zpp, zqq, rtol=1e-9, atol=0) | ((np.abs(zpp) < np.abs(zqq)) == highest), p, q)
        currents[Fault.LINE_TO_GROUND, rows, faulted] = np.where(
            floating, 0, np.where(faulted == p, vp / zpp, vq / zqq)
        )

    currents[Fault.THREE_PHASE] = np.nan
    currents[Fault.LINE_TO_LINE : Fault.LINE_TO_GROUND, p == q] = np.nan
    currents[Fault.TWO_LINES_TO_GROUND :, np.isnan(t.z0) | ~(laterals.ground_known | floating)] = np.nan
    currents[~np.isfinite(currents).all(axis=-1)] = np.nan

    voltages = v - np.einsum("npq,fnq->fnp", z, currents)
    for fault, phase in ((Fault.TWO_LINES_TO_GROUND, p), (Fault.LINE_TO_GROUND, faulted)):
        voltages[fault] -= np.where(floating, voltages[fault, rows, phase], 0)[:, None]
    voltages[:, ~np.array([[phase in present for phase in "ABC"] for present in phases])] = np.nan
    return currents, voltages
