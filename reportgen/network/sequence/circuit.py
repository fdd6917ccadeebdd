"""One sequence network: its Thevenin impedances, and how a current drawn from it divides among its branches."""

from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array

from reportgen.network.arrays import Complexes, Floats, Indices, Mask
from reportgen.network.components import OPEN, UNKNOWN
from reportgen.network.graph import RootedGraph, islands
from reportgen.network.sequence.ties import Ties, incidence_matrix
from reportgen.network.sequence.zbus import Zbus


class Circuit:
    """Branch b joins `start[b]` to `end[b]` through z[b] and then an ideal ratio: I = (Vstart − ratio·Vend)/z.

    The last node is the reference. A NaN impedance is one that the data does not give.
    Ties are merged and islands with no path to the reference are left out, so the matrix is never singular.
    """

    def __init__(self, size: int, start: Indices, end: Indices, ratio: Floats, z: Complexes) -> None:
        self.size, self.reference = size, size - 1
        self.start, self.end, self.ratio = start, end, ratio
        self._unknown: Mask = np.isnan(z)
        # Any value serves for an unknown impedance: the nodes that it affects get no result.
        self._ties = Ties(size, start, end, ratio, np.where(self._unknown, 1 + 1j, z))
        self._y, group = self._ties.admittance, self._ties.group
        island = islands(size, start, end)
        self.grounded: Mask = island == island[self.reference]
        self._free = np.flatnonzero(self.grounded & (group != group[self.reference]))
        rows, self._row = self._ties.merged(self._free)
        self._merge = csr_array((np.ones(len(self._free)), (self._free, self._row)), shape=(size, rows))
        self._incidence = incidence_matrix(size, start, end, ratio)
        self._solved_shares = lru_cache(maxsize=8)(self._solve_shares)

    def _admittances(self, incidence: csr_array) -> csc_array:
        return csc_array(incidence.T @ diags_array(self._y, shape=(len(self._y),) * 2) @ incidence)

    @cached_property
    def ybus(self) -> csc_array:
        """The admittances, in siemens, between all the nodes and the reference, with the ties left out."""
        return self._admittances(self._incidence)

    @cached_property
    def zbus(self) -> Zbus:
        return Zbus(self._admittances(self._incidence @ self._merge))

    @cached_property
    def thevenin(self) -> Complexes:
        """The diagonal of Zbus: OPEN with no path to the reference, UNKNOWN where it depends on missing data."""
        z = np.where(self.grounded, 0j, OPEN)
        z[self._free] = self.zbus.diagonal[self._row]
        if self._unknown.any():
            group = self._ties.group
            merged = RootedGraph(self.size, group[self.start], group[self.end], int(group[self.reference]))
            z[merged.depends_on(self._unknown)[group] & self.grounded] = UNKNOWN
        return z

    def voltages(self, injected: Complexes) -> Complexes:
        """V = Zbus·I."""
        return np.asarray(self._merge @ self.zbus.times(self._merge.T @ injected))

    def column(self, node: int) -> Complexes:
        """One column of Zbus, which is also its row."""
        return self.voltages(np.eye(1, self.size, node, complex)[0])

    def shares(self, branch: int, nodes: Indices) -> Complexes:
        """The branch's current, at its start and towards its end, for one ampere drawn at each of these nodes."""
        if self._levels is not None and self._graph.is_bridge[branch]:
            # In no loop, not even through the reference, it carries all that is drawn under it and nothing else.
            top = int(self._graph.deeper_end[branch])
            sign = -1.0 if top == self.start[branch] else 1 / self.ratio[branch]
            carried = np.where(self._graph.is_under(nodes, top), self._levels[nodes] * (sign / self._levels[top]), 0)
            return carried.astype(complex)
        return self._solved_shares(branch)[nodes]

    def _solve_shares(self, branch: int) -> Complexes:
        across = np.zeros(self.size, complex)
        across[self.start[branch]] += 1
        across[self.end[branch]] -= self.ratio[branch]
        if not self._ties.is_tie[branch]:
            return np.asarray(-self._y[branch] * self.voltages(across))
        # A tie carries what the other branches leave over at its nodes; ties in a loop share it as equal resistors.
        weights = self._ties.potentials(across)
        return np.asarray((self.voltages(self.ybus @ weights) - weights) * self.grounded)

    @cached_property
    def _graph(self) -> RootedGraph:
        return RootedGraph(self.size, self.start, self.end, self.reference)

    @cached_property
    def _levels(self) -> Floats | None:
        """Each node's voltage at no load, up to a factor; None if unequal ratios drive a current round a loop."""
        start, ratio = self.start.tolist(), self.ratio.tolist()
        levels = np.array(
            self._graph.descend(1.0, lambda up, node, b: up * ratio[b] if node == start[b] else up / ratio[b])
        )
        series = (self.end != self.reference) & self.grounded[self.start]
        agree = np.allclose(levels[self.start[series]], (self.ratio * levels[self.end])[series], rtol=1e-12, atol=0)
        return levels if agree else None
