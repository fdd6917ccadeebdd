"""The faults that devices are tried with, and what a device measures of them."""

from enum import IntEnum
from typing import NamedTuple

from reportgen.analysis.faults.results.fault import Fault
from reportgen.network.arrays import Floats, Indices


class Measure(IntEnum):
    """The current that a unit sees. Its value is its position on the first axis of an array of currents."""

    PHASE = 0  # the highest of the three
    GROUND = 1  # the residual, 3·I0


class Level(IntEnum):
    """Which fault calculation a current comes from. Its value is its position on an array's axis of levels."""

    MAXIMUM = 0
    MINIMUM = 1


class FaultPoint(NamedTuple):
    """One fault. Between two calculated faults it has no `level`, and `bus` is that of the nearer one.

    A `close_in` fault is at the device's own terminals, on its load side. A `reduced` one is weaker than any
    calculated fault.
    """

    bus: str
    fault: Fault
    level: Level | None
    close_in: bool = False
    reduced: bool = False


class Reach(NamedTuple):
    """A device's currents for the faults at some buses, in amperes, by measure, level, fault type and bus."""

    buses: Indices
    currents: Floats
