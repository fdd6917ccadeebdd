"""Bus ties: branches of no impedance, whose ends are merged into one node."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from reportgen.network.arrays import Complexes, Floats, Indices, Mask
from reportgen.network.graph import islands
from reportgen.network.sequence.zbus import Zbus

# Below this a branch is a tie.
TIE_OHM = 1e-8


def incidence_matrix(size: int, start: Indices, end: Indices, ratio: Floats) -> csr_array:
    """Branches by nodes. Times the nodes' voltages, it gives Vstart − ratio·Vend for each branch."""
    branches = np.tile(np.arange(len(start)), 2)
    coefficients = np.concatenate([np.ones(len(start)), -ratio])
    return csr_array((coefficients, (branches, np.concatenate([start, end]))), shape=(len(start), size))


class Ties:
    """The ties among the branches of a circuit of `size` nodes.

    `is_tie` and `admittance` are by branch; a tie's admittance is zero. A branch with a ratio cannot be merged, and
    takes the least impedance instead. `group` has a label for each node, shared by the nodes that ties join.
    """

    def __init__(self, size: int, start: Indices, end: Indices, ratio: Floats, z: Complexes) -> None:
        negligible = np.abs(z) < TIE_OHM
        self.is_tie: Mask = negligible & (ratio == 1)
        self.admittance: Complexes = np.where(self.is_tie, 0, 1 / np.where(negligible, TIE_OHM, z))
        self._size, self._start, self._end = size, start[self.is_tie], end[self.is_tie]
        self.group: Indices = islands(size, self._start, self._end)

    def merged(self, nodes: Indices) -> tuple[int, Indices]:
        """How many nodes are left of these once they are merged, and the number that each one takes."""
        groups, numbers = np.unique(self.group[nodes], return_inverse=True)
        return len(groups), numbers

    def potentials(self, injected: Complexes) -> Complexes:
        """The voltage of each node with the ties as unit resistors, and the last node of each group at zero."""
        return self._held_at_last_node.voltages(injected)

    def currents(self, injected: Complexes) -> Complexes:
        """Each tie's current, from its start to its end. Ties in a loop share it as equal resistors do.

        What the injections of a group fail to add up to is left at the start of its first tie, as a rule its supply.
        """
        first_ties = np.unique(self.group[self._start], return_index=True)[1]
        potentials = _UnitResistors(self._size, self._start, self._end, self._start[first_ties]).voltages(injected)
        return np.asarray(potentials[self._start] - potentials[self._end])

    @cached_property
    def _held_at_last_node(self) -> "_UnitResistors":
        last = np.zeros(self._size, np.intp)
        np.maximum.at(last, self.group, np.arange(self._size))
        return _UnitResistors(self._size, self._start, self._end, last[self.group])


class _UnitResistors:
    """Branches of one ohm, with the nodes of `held`, one in each group, at zero volts."""

    def __init__(self, size: int, start: Indices, end: Indices, held: Indices) -> None:
        self._free = np.setdiff1d(np.concatenate([start, end]), held)
        incidence = incidence_matrix(size, start, end, np.ones(len(start)))[:, self._free]
        self._zbus = Zbus(csc_array(incidence.T @ incidence, dtype=complex))

    def voltages(self, injected: Complexes) -> Complexes:
        voltages = np.zeros(len(injected), complex)
        voltages[self._free] = self._zbus.times(injected[self._free])
        return voltages
