"""The smallest breaker of the catalog for each bus."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.analysis.breakers.duty import Duties
from reportgen.analysis.breakers.ratings import candidates, interrupting_capability_a, peak_capability_a
from reportgen.analysis.standards.asymmetry import most_severe, of_fault
from reportgen.catalog.breakers import BreakerRating
from reportgen.network.arrays import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Selection:
    """Arrays by bus. `ratings[compared]` is the breaker chosen or, where none `fits`, the strongest there is.

    `compared` is −1 where the bus has no duty, or the catalog no breaker for its voltage. `required_a` and `fault`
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
        """The breaker chosen, if any."""
        return self.ratings[self.compared[bus]] if self.fits[bus] else None

    @cached_property
    def has_duty(self) -> Mask:
        return np.asarray(self.required_a > 0)

    @cached_property
    def unmet(self) -> Mask:
        return self.has_duty & ~self.fits

    @cached_property
    def usage(self) -> Floats:
        """Duty over capability, interrupting or peak, whichever is higher. The margin is 1 less this."""
        return np.asarray(np.fmax(self.required_a / self.capability_a, self.peak_a / self.peak_capability_a))


def select(duties: Duties) -> Selection:
    """One pass over the catalog for each voltage level, on all its buses at once."""
    size, study = len(duties.network.bus_ids), duties.study
    required_a, capability_a, peak_capability, frame_a = np.full((4, size), np.nan)
    found = Selection(
        [], np.full(size, -1), np.zeros(size, bool), np.zeros(size, np.intp),
        required_a, duties.peak_a, duties.load_a, capability_a, peak_capability, frame_a,
    )  # fmt: skip
    for nominal_v in np.unique(duties.network.nominal_v).tolist():
        buses = np.flatnonzero((duties.network.nominal_v == nominal_v) & (duties.peak_a > 0))
        ratings = candidates(nominal_v, study)
        for rating in ratings:
            if len(buses) and not (fails := _falls_short(rating, buses, duties)).all():
                _write(rating, buses[~fails], duties, found)
                found.fits[buses[~fails]], buses = True, buses[fails]
        if len(buses) and ratings:
            strongest = max(
                ratings, key=lambda r: (interrupting_capability_a(r, nominal_v, study), r.continuous_a[-1:])
            )
            _write(strongest, buses, duties, found)
        elif len(buses):
            _set_duty(None, buses, duties, found)
    return found


def for_every_scenario(scenarios: Sequence[Duties]) -> list[BreakerRating | None]:
    """By bus, the smallest breaker that does in them all; None where there is none, or no duty.

    It need not be one that some scenario chose: one may set the fault current, and another the load.
    """
    nominal_v, study = scenarios[0].network.nominal_v, scenarios[0].study
    has_duty = np.any([duties.peak_a > 0 for duties in scenarios], axis=0)
    found = np.full(len(nominal_v), None)
    for level_v in np.unique(nominal_v).tolist():
        buses = np.flatnonzero((nominal_v == level_v) & has_duty)
        for rating in candidates(level_v, study):
            if len(buses):
                fails = np.any([_falls_short(rating, buses, duties) for duties in scenarios], axis=0)
                found[buses[~fails]], buses = rating, buses[fails]
    return list(found)


def _falls_short(rating: BreakerRating, buses: Indices, duties: Duties) -> Mask:
    """Of buses at one voltage, those whose interrupting duty, peak or load is too much for this breaker."""
    study, nominal_v = duties.study, float(duties.network.nominal_v[buses[0]])
    usable = 1 - study.criteria.selection_margin
    capability_a = usable * interrupting_capability_a(rating, nominal_v, study)
    return np.asarray(
        (duties.interrupting_a(rating, buses) > capability_a).any(axis=0)
        | (duties.peak_a[buses] > usable * (peak_capability_a(rating, nominal_v, study) or np.inf))
        | (duties.load_a[buses] > max(rating.continuous_a, default=np.inf))
    )


def _set_duty(rating: BreakerRating | None, buses: Indices, duties: Duties, found: Selection) -> None:
    by_fault = duties.interrupting_a(rating, buses)
    found.fault[buses] = most_severe(by_fault)
    found.required_a[buses] = of_fault(by_fault, found.fault[buses])


def _write(rating: BreakerRating, buses: Indices, duties: Duties, found: Selection) -> None:
    """Compare these buses with this breaker."""
    study, nominal_v = duties.study, float(duties.network.nominal_v[buses[0]])
    _set_duty(rating, buses, duties, found)
    if frames := rating.continuous_a:
        position = np.searchsorted(frames, np.nan_to_num(found.load_a[buses]))
        found.frame_a[buses] = np.array(frames)[np.minimum(position, len(frames) - 1)]
    found.compared[buses] = len(found.ratings)
    found.capability_a[buses] = interrupting_capability_a(rating, nominal_v, study)
    found.peak_capability_a[buses] = peak_capability_a(rating, nominal_v, study) or np.nan
    found.ratings.append(rating)
