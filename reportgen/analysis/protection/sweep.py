"""The faults of a zone from the least to the greatest, with the points between them filled in."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.network.arrays import Floats, Indices, Mask

STEP = 0.03  # between points, in the logarithm of the current
_ASIDE = 1e-7
# A sweep that goes on below its least fault ends at this share of it.
_LEAST_SHARE = 1e-3


class Spot(NamedTuple):
    """One fault. `level` is MAXIMUM or MINIMUM, or None between two calculated faults; `bus` is then the nearest.

    `close_in`: at the device's own terminals, on its load side. `reduced`: weaker than any calculated fault.
    """

    bus: str
    fault: Fault
    level: int | None
    close_in: bool = False
    reduced: bool = False


@dataclass(frozen=True, eq=False)
class Sweep:
    """`currents` has four rows: phase and ground of the device that must clear, then of the other one.

    Points go by `run` and then by rising current. A run is one fault type on one voltage level: a fault can be
    anywhere along it, by distance or by resistance, but no fault lies between two runs. `sample` is the nearest
    calculated fault, as a flat index into (level, fault type, spot), and `exact` tells the point is that fault.
    `reduced` points are below the least fault of their run.
    """

    currents: Floats
    run: Indices
    sample: Indices
    exact: Mask
    reduced: Mask
    spot_count: int

    @classmethod
    def of(cls, own: Floats, other: Floats, groups: Indices) -> "Sweep":
        """From currents by measure, level, fault type and spot, and the voltage level of each spot."""
        samples = np.concatenate([own, other]).reshape(4, -1)
        sample = np.flatnonzero((samples[0] > 0) & ~np.isnan(samples[2]))
        count = len(groups)
        run = groups[sample % count] * len(Fault) + sample // count % len(Fault)
        order = np.lexsort((-sample, samples[0, sample], run))
        sample, run = sample[order], run[order]
        samples = samples[:, sample]

        following = np.minimum(np.arange(1, len(run) + 1), len(run) - 1)
        rise = np.where(run[following] == run, np.log(samples[0, following] / samples[0]), 0.0)
        pieces = np.maximum(np.ceil(rise / STEP), 1).astype(np.intp)
        start = np.repeat(np.arange(len(run)), pieces)
        part = (np.arange(len(start)) - (np.cumsum(pieces) - pieces)[start]) / pieces[start]
        weight = np.expm1(part * rise[start]) / np.expm1(np.maximum(rise, STEP))[start]
        currents = samples[:, start] + weight * (samples[:, following] - samples)[:, start]
        nearest = sample[np.where(part > 0.5, following[start], start)]
        return cls(currents, run[start], nearest, part == 0, np.zeros(len(start), bool), count)

    def downwards(self, group: int) -> "Sweep":
        """With each fault type of one voltage level carried on below its least fault, as an arc or an overload is."""
        firsts = np.flatnonzero((np.diff(self.run, prepend=-1) > 0) & (self.run // len(Fault) == group))
        shares = np.exp(np.arange(np.log(_LEAST_SHARE), -STEP / 2, STEP))
        added = np.repeat(firsts, len(shares))
        points = self.currents[:, added] * np.tile(shares, len(firsts))
        return self._with(points, added, np.ones(len(added), bool))

    def _with(self, points: Floats, beside: Indices, reduced: Mask) -> "Sweep":
        """With more points, each next to one that it has."""
        source = np.concatenate([np.arange(len(self)), beside])
        currents = np.concatenate([self.currents, points], axis=1)
        order = np.lexsort((currents[0], source))
        return replace(
            self,
            currents=currents[:, order],
            run=self.run[source[order]],
            sample=self.sample[source[order]],
            exact=self.exact[source[order]] & (order < len(self)),
            reduced=np.concatenate([self.reduced, reduced])[order],
        )

    def __len__(self) -> int:
        return len(self.run)

    @property
    def spot(self) -> Indices:
        return self.sample % self.spot_count

    @cached_property
    def _spans(self) -> list[tuple[float, float]]:
        least, most = self.currents.min(axis=1, initial=np.inf), self.currents.max(axis=1, initial=0.0)
        return list(zip(least.tolist(), most.tolist(), strict=True))

    def around(self, thresholds: Iterable[tuple[int, float]]) -> "Sweep":
        """With a point on each side of every (row, amperes) at which a characteristic jumps."""
        after, points = [], []
        for row, threshold_a in thresholds:
            if not self._spans[row][0] <= threshold_a <= self._spans[row][1]:
                continue
            above = self.currents[row] > threshold_a
            if len(cut := np.flatnonzero((above[1:] != above[:-1]) & (self.run[1:] == self.run[:-1]))):
                low, span = self.currents[:, cut], self.currents[:, cut + 1] - self.currents[:, cut]
                for side in (1 - _ASIDE, 1 + _ASIDE):
                    points.append(low + span * np.clip((threshold_a * side - low[row]) / span[row], 0, 1))
                    after.append(cut)
        if not points:
            return self
        beside = np.concatenate(after)
        return self._with(np.concatenate(points, axis=1), beside, self.reduced[beside])

    def describe(self, point: int) -> tuple[int, Fault, int | None]:
        """A point's spot, fault type and level."""
        rest, spot = divmod(int(self.sample[point]), self.spot_count)
        level, fault = divmod(rest, len(Fault))
        return spot, Fault(fault), level if self.exact[point] else None
