"""Chooses the smallest breaker of the catalog for each bus."""

from collections.abc import Sequence

import numpy as np

from reportgen.analysis.breakers.duty import Duties
from reportgen.analysis.breakers.ratings import candidates, interrupting_capability_a, peak_capability_a
from reportgen.analysis.breakers.results.selection import NOT_COMPARED, Selection
from reportgen.analysis.standards.asymmetry import most_severe, of_fault
from reportgen.catalog.breakers import BreakerRating
from reportgen.network.arrays import Indices, Mask
from reportgen.study.model import Study


def select(duties: Duties) -> Selection:
    """The selection of one scenario. It takes one pass over the catalog for each voltage, on all its buses at once."""
    nominal_v, study = duties.network.nominal_v, duties.study
    selection = _blank_selection(duties)
    for level_v in np.unique(nominal_v).tolist():
        pending = np.flatnonzero((nominal_v == level_v) & (duties.peak_a > 0))
        ratings = candidates(level_v, study)
        for rating in ratings:
            if not len(pending):
                break
            fails = _falls_short(rating, pending, duties)
            if len(served := pending[~fails]):
                _compare(selection, rating, served, duties)
                selection.fits[served] = True
            pending = pending[fails]
        if len(pending) and ratings:
            _compare(selection, _strongest(ratings, level_v, study), pending, duties)
        elif len(pending):
            _set_duty(selection, None, pending, duties)
    return selection


def for_every_scenario(scenarios: Sequence[Duties]) -> list[BreakerRating | None]:
    """The smallest breaker that does at each bus in all the scenarios; None where there is none, or no duty.

    It need not be one that some scenario chose: one may set the fault current, and another the load.
    """
    nominal_v, study = scenarios[0].network.nominal_v, scenarios[0].study
    has_duty = np.any([duties.peak_a > 0 for duties in scenarios], axis=0)
    chosen = np.full(len(nominal_v), None)
    for level_v in np.unique(nominal_v).tolist():
        pending = np.flatnonzero((nominal_v == level_v) & has_duty)
        for rating in candidates(level_v, study):
            if not len(pending):
                break
            fails = np.any([_falls_short(rating, pending, duties) for duties in scenarios], axis=0)
            chosen[pending[~fails]] = rating
            pending = pending[fails]
    return list(chosen)


def _blank_selection(duties: Duties) -> Selection:
    size = len(duties.network.bus_ids)
    return Selection(
        ratings=[],
        compared=np.full(size, NOT_COMPARED),
        fits=np.zeros(size, bool),
        fault=np.zeros(size, np.intp),
        required_a=np.full(size, np.nan),
        peak_a=duties.peak_a,
        load_a=duties.load_a,
        capability_a=np.full(size, np.nan),
        peak_capability_a=np.full(size, np.nan),
        frame_a=np.full(size, np.nan),
    )


def _strongest(ratings: Sequence[BreakerRating], nominal_v: float, study: Study) -> BreakerRating:
    """The breaker that interrupts most at this voltage and, among equals, has the largest frame."""

    def strength(rating: BreakerRating) -> tuple[float, float]:
        return interrupting_capability_a(rating, nominal_v, study), max(rating.continuous_a, default=0.0)

    return max(ratings, key=strength)


def _falls_short(rating: BreakerRating, buses: Indices, duties: Duties) -> Mask:
    """Which of these buses, all at one voltage, have an interrupting duty, a peak or a load beyond this breaker."""
    study, nominal_v = duties.study, float(duties.network.nominal_v[buses[0]])
    usable = 1 - study.criteria.selection_margin
    capability_a = usable * interrupting_capability_a(rating, nominal_v, study)
    return np.asarray(
        (duties.interrupting_a(rating, buses) > capability_a).any(axis=0)
        | (duties.peak_a[buses] > usable * (peak_capability_a(rating, nominal_v, study) or np.inf))
        | (duties.load_a[buses] > max(rating.continuous_a, default=np.inf))
    )


def _set_duty(selection: Selection, rating: BreakerRating | None, buses: Indices, duties: Duties) -> None:
    """Write into the selection the most severe fault of these buses, and what it asks of this breaker."""
    by_fault = duties.interrupting_a(rating, buses)
    selection.fault[buses] = most_severe(by_fault)
    selection.required_a[buses] = of_fault(by_fault, selection.fault[buses])


def _compare(selection: Selection, rating: BreakerRating, buses: Indices, duties: Duties) -> None:
    """Write into the selection the duties of these buses, all at one voltage, and this breaker's capabilities."""
    study, nominal_v = duties.study, float(duties.network.nominal_v[buses[0]])
    _set_duty(selection, rating, buses, duties)
    if frames := rating.continuous_a:
        position = np.searchsorted(frames, np.nan_to_num(selection.load_a[buses]))
        selection.frame_a[buses] = np.array(frames)[np.minimum(position, len(frames) - 1)]
    selection.compared[buses] = len(selection.ratings)
    selection.capability_a[buses] = interrupting_capability_a(rating, nominal_v, study)
    selection.peak_capability_a[buses] = peak_capability_a(rating, nominal_v, study) or np.nan
    selection.ratings.append(rating)
