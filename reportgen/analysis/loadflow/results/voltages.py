"""The voltage at each bus, against the band that the criteria allow."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.network.arrays import Complexes, Floats, Indices, Mask
from reportgen.network.topology import Network

# A voltage that sits on its limit does not break it by rounding.
_ROUNDING_PU = 1e-8


class VoltageBand(NamedTuple):
    low_pu: float
    high_pu: float


@dataclass(frozen=True, eq=False)
class BusVoltages:
    """Arrays have a row for each bus of the network, and are NaN where there is no voltage.

    A bus is given by its row. Of buses at equal voltages, the nearest to the supply comes first.
    """

    network: Network
    phasor_pu: Complexes

    @cached_property
    def magnitude_pu(self) -> Floats:
        return np.abs(self.phasor_pu)

    @cached_property
    def angle_deg(self) -> Floats:
        """The angle from the first supply, with the transformers' phase shifts."""
        return np.degrees(np.angle(self.phasor_pu)).round(9)

    @cached_property
    def is_live(self) -> Mask:
        return np.isfinite(self.magnitude_pu)

    @cached_property
    def deviation_pu(self) -> Floats:
        """How far each voltage is from the nominal one, on either side."""
        return np.abs(self.magnitude_pu - 1)

    @property
    def band(self) -> VoltageBand:
        tolerance = self.network.study.criteria.voltage_tolerance
        return VoltageBand(low_pu=1 - tolerance, high_pu=1 + tolerance)

    @cached_property
    def low_buses(self) -> Indices:
        """The buses under the band, the lowest first."""
        count = (self.magnitude_pu < self.band.low_pu - _ROUNDING_PU).sum()
        return self._lowest_first[:count]

    @cached_property
    def high_buses(self) -> Indices:
        """The buses over the band, the highest first."""
        count = (self.magnitude_pu > self.band.high_pu + _ROUNDING_PU).sum()
        return self._highest_first[:count]

    @property
    def count_outside_band(self) -> int:
        return len(self.low_buses) + len(self.high_buses)

    @property
    def lowest_bus(self) -> int:
        return int(self._lowest_first[0])

    @property
    def highest_bus(self) -> int:
        return int(self._highest_first[0])

    @property
    def most_deviated_bus(self) -> int:
        return max(self.lowest_bus, self.highest_bus, key=lambda bus: self.deviation_pu[bus])

    @cached_property
    def _lowest_first(self) -> Indices:
        return self._live_buses_by(self.magnitude_pu)

    @cached_property
    def _highest_first(self) -> Indices:
        return self._live_buses_by(-self.magnitude_pu)

    def _live_buses_by(self, key: Floats) -> Indices:
        live = self.network.feeder_order[: int(self.is_live.sum())]
        return live[np.argsort(key[live].round(9), kind="stable")]
