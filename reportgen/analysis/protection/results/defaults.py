"""The defaults and generic data that the protection's figures rest on."""

from enum import Enum, auto
from typing import NamedTuple


class Default(Enum):
    """Something that the study does not state. A comment gives the unit of those that have a value."""

    GENERIC_LINK = auto()
    BEYOND_LINK_CURVE = auto()
    BREAKER_CYCLES = auto()  # cycles
    GENERIC_TRIP_BAND = auto()  # per unit of the pickup
    RECLOSER_INTERRUPTING_TIME = auto()  # s
    RECLOSER_DEAD_TIME = auto()  # s
    RECLOSER_GROUND_CURVES = auto()
    BEYOND_TABULATED_CURVE = auto()
    SUMMED_LOADS = auto()
    CABLE_OPERATING_TEMPERATURE = auto()  # °C
    CABLE_DAMAGE_TEMPERATURE = auto()  # °C
    QUICK_RECLOSE_FACTOR = auto()  # K, a plain number


class DefaultUsed(NamedTuple):
    """One default, the element that it was taken for, and its value if it has one."""

    default: Default
    element: str
    value: float = 0.0
