"""Finds why some buses have no fault current."""

import cmath

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.results.gaps import Gaps, MissingZeroSequence
from reportgen.analysis.faults.sequence_faults import SequenceFaults
from reportgen.analysis.state import ScenarioState
from reportgen.network.arrays import Mask
from reportgen.network.components import ZERO
from reportgen.network.topology import Network
from reportgen.spanish import natural_key


def find_gaps(state: ScenarioState) -> Gaps:
    network, thevenin = state.network, state.maximum.thevenin
    unknown_in_maximum = _has_unknown_z0(state.maximum)
    return Gaps(
        dead=_ids(network, ~network.energised),
        infinite=_ids(network, (thevenin.z1 == 0) & network.is_three_phase),
        ungrounded=_ids(network, np.isinf(thevenin.z0)),
        without_z0=_missing(state.maximum, unknown_in_maximum),
        minimum_without_z0=_missing(state.minimum, _has_unknown_z0(state.minimum) & ~unknown_in_maximum),
    )


def _ids(network: Network, selected: Mask) -> tuple[str, ...]:
    return tuple(network.bus_ids[bus] for bus in np.flatnonzero(selected).tolist())


def _has_unknown_z0(level: SequenceFaults) -> Mask:
    missing = np.isnan(level.thevenin.z0)
    laterals = level.networks.laterals
    missing[laterals.buses] |= ~laterals.ground_known & np.isnan(level.current_a[Fault.LINE_TO_GROUND, laterals.buses])
    return np.asarray(missing & level.network.energised)


def _missing(level: SequenceFaults, buses: Mask) -> MissingZeroSequence | None:
    if not buses.any():
        return None
    branches, constants = level.networks.branches[ZERO], level.network.line_constants
    lacking = {branches.owners[branch] for branch in np.flatnonzero(np.isnan(branches.z)).tolist()}
    for _, _, line in level.network.laterals:
        _, z0 = constants.z1_z0(line)
        if line.conductor is None and cmath.isnan(z0):
            lacking.add(line.id)
    return MissingZeroSequence(_ids(level.network, buses), tuple(sorted(lacking, key=natural_key)))
