"""Zbus, the inverse of a sparse symmetric admittance matrix, without ever forming it."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from reportgen.network.arrays import Complexes

# A diagonal this small against its column has cancelled, which takes a negative impedance. Ratios never come close.
_PIVOT_FLOOR = 1e-7


class Zbus:
    """Y = L·D·Lᵀ in minimum-degree order, which leaves a tree without fill and a weak mesh nearly so."""

    def __init__(self, ybus: csc_array) -> None:
        self.size: int = ybus.shape[0]
        if self.size:
            options = {"SymmetricMode": True, "Equil": False}
            self._factor = splu(
                ybus, "MMD_AT_PLUS_A", diag_pivot_thresh=_PIVOT_FLOOR, relax=1, panel_size=1, options=options
            )

    def times(self, currents: Complexes) -> Complexes:
        """V = Zbus·I."""
        return np.asarray(self._factor.solve(currents)) if self.size else currents

    @cached_property
    def diagonal(self) -> Complexes:
        if not self.size:
            return np.zeros(0, complex)
        if not np.array_equal(self._factor.perm_r, self._factor.perm_c):
            # A pivot that cancelled cost the factor its symmetry.
            return np.array([self.times(np.eye(1, self.size, k, complex)[0])[k] for k in range(self.size)])
        inverse = _selected_inverse(self._factor.L, self._factor.U.diagonal())
        return np.asarray(np.array(inverse)[self._factor.perm_c])


def _selected_inverse(lower: csc_array, pivots: Complexes) -> list[complex]:
    """The diagonal of (L·D·Lᵀ)⁻¹ by Takahashi's recurrence, which needs Z only where L is not zero.

    From the last column k back, over its rows i and j: Zik = −Σ Zij·Ljk, then Zkk = 1/Dk − Σ Lik·Zik.
    """
    size = len(pivots)
    owner = np.repeat(np.arange(size), np.diff(lower.indptr))
    below = lower.indices > owner
    owner, rows, values = owner[below], lower.indices[below], lower.data[below]

    # A column with one entry is a node that hangs from its parent: nearly every node of a feeder.
    alone = np.bincount(owner, minlength=size)[owner] == 1
    parents, weights = np.full(size, -1), np.zeros(size, complex)
    parents[owner[alone]], weights[owner[alone]] = rows[alone], values[alone]
    parent, weight = parents.tolist(), weights.tolist()
    columns: dict[int, dict[int, complex]] = {}
    for k, i, value in zip(owner[~alone].tolist(), rows[~alone].tolist(), values[~alone].tolist(), strict=True):
        columns.setdefault(k, {})[i] = value
    if columns:
        _restore_cancelled_fill(columns, parent, weight)

    z: list[complex] = (1 / pivots).tolist()
    off_diagonal: dict[int, dict[int, complex]] = {}

    def entry(i: int, j: int) -> complex:
        if i == j:
            return z[i]
        first, last = (i, j) if i < j else (j, i)
        return off_diagonal[first][last] if first in off_diagonal else -weight[first] * z[last]

    for k in range(size - 1, -1, -1):
        if column := columns.get(k):
            z_k = off_diagonal[k] = {i: -sum(entry(i, j) * l_jk for j, l_jk in column.items()) for i in column}
            z[k] -= sum(l_ik * z_k[i] for i, l_ik in column.items())
        elif parent[k] >= 0:
            z[k] += weight[k] * weight[k] * z[parent[k]]
    return z


def _restore_cancelled_fill(columns: dict[int, dict[int, complex]], parent: list[int], weight: list[complex]) -> None:
    """SuperLU omits entries that come out exactly zero, but the recurrence still needs Z at their places."""
    for k in range(len(parent)):
        if len(columns.get(k, ())) < 2:
            continue
        first, *others = sorted(columns[k])
        if first not in columns and others != [parent[first]]:
            columns[first] = {parent[first]: weight[first]} if parent[first] >= 0 else {}
        if first in columns:
            for row in others:
                columns[first].setdefault(row, 0j)
