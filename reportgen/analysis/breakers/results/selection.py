"""The breaker chosen for each bus of one scenario."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.analysis.breakers.results.demand import Demand, Demands
from reportgen.catalog.breakers import BreakerRating
from reportgen.network.arrays import Floats, Indices, Mask

# In `Selection.compared`: the bus has no duty, or the catalog has no breaker for its voltage.
NOT_COMPARED = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Selection:
    """Each bus's duties against a breaker of the catalog. Arrays are by bus, with NaN where there is no figure.

    `ratings[compared]` is the breaker chosen or, where none `fits`, the strongest there is. `required_a` and `fault`
    belong to the most severe fault type. `frame_a` is the smallest continuous rating that carries the load.
    """

    ratings: list[BreakerRating]
    compared: Indices
    fits: Mask
    fault: Indices
    required_a: Floats
    peak_a: Floats
    load_a: Floats
    capability_a: Floats
    peak_capability_a: Floats
    frame_a: Floats

    def rating(self, bus: int) -> BreakerRating | None:
        """The breaker chosen for a bus, if any fits."""
        return self.ratings[self.compared[bus]] if self.fits[bus] else None

    def compared_rating(self, bus: int) -> BreakerRating | None:
        """The breaker that a bus is compared with, whether it fits or not."""
        return None if self.compared[bus] == NOT_COMPARED else self.ratings[self.compared[bus]]

    def comparisons(self) -> list[tuple[BreakerRating, int]]:
        """Each breaker that some bus is compared with, and the first such bus."""
        positions, first_buses = np.unique(self.compared, return_index=True)
        return [
            (self.ratings[position], bus)
            for position, bus in zip(positions.tolist(), first_buses.tolist(), strict=True)
            if position != NOT_COMPARED
        ]

    def demands(self, bus: int) -> Demands:
        return Demands(
            interrupting=Demand(float(self.required_a[bus]), float(self.capability_a[bus])),
            closing=Demand(float(self.peak_a[bus]), float(self.peak_capability_a[bus])),
        )

    @cached_property
    def has_duty(self) -> Mask:
        """The buses with a known and finite fault current."""
        return np.asarray(self.required_a > 0)

    @cached_property
    def unmet(self) -> Mask:
        """The buses with a duty that no breaker fits."""
        return self.has_duty & ~self.fits

    @property
    def meets_every_duty(self) -> bool:
        """Whether there are buses with a duty, and all of them have a breaker."""
        return bool(self.fits.any() and not self.unmet.any())

    @cached_property
    def usage(self) -> Floats:
        """The duty over the capability, interrupting or peak, whichever is higher."""
        return np.asarray(np.fmax(self.required_a / self.capability_a, self.peak_a / self.peak_capability_a))

    @cached_property
    def margin(self) -> Floats:
        """The part of the capability that is left free."""
        return 1 - self.usage

    @cached_property
    def chosen_frame_a(self) -> Floats:
        """The frame to buy, where a breaker fits and the load is known."""
        return np.where(self.fits & ~np.isnan(self.load_a), self.frame_a, np.nan)
