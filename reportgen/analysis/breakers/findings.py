"""Judges the breakers and the reactors of a scenario."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.breakers.results.installed import Check, InstalledBreaker, Quantity
from reportgen.analysis.breakers.results.reactors import ReactorSweep
from reportgen.analysis.breakers.results.scenario import ScenarioBreakerResults
from reportgen.analysis.breakers.results.study import BreakerResults
from reportgen.analysis.findings.model import Case
from reportgen.analysis.findings.registry import FindingKind
from reportgen.catalog.breakers import BreakerRating
from reportgen.network.arrays import Indices

Checks = tuple[tuple[Quantity, Check], ...]


@dataclass(frozen=True)
class NoBreakerForVoltage(Case):
    """The catalog has no breaker for the voltage of these buses."""

    nominal_v: float


@dataclass(frozen=True)
class NoBreakerForLoad(Case):
    """The breakers that bear the faults of these buses do not carry their load, of which `load_a` is the highest."""

    nominal_v: float
    load_a: float


@dataclass(frozen=True, kw_only=True)
class NoBreakerForFault(Case):
    """No breaker bears the faults of these buses. Duties are their highest; capabilities, the strongest breaker's.

    `at_unit_generators` tells that every bus is that of a unit's generator.
    """

    nominal_v: float
    required_a: float
    peak_a: float
    capability_a: float
    peak_capability_a: float | None
    at_unit_generators: bool


@dataclass(frozen=True)
class GroundFaultsLeftOut(Case):
    """These buses lack zero-sequence data, and their duties rest on the faults between phases."""


@dataclass(frozen=True, kw_only=True)
class BreakerExceeded(Case):
    """An installed breaker fails these `checks`. `replacement` is the breaker chosen for its bus, if any fits."""

    bus: str
    checks: Checks
    replacement: BreakerRating | None


@dataclass(frozen=True, kw_only=True)
class BreakerNearRating(Case):
    """An installed breaker passes these `checks` with little margin."""

    bus: str
    checks: Checks


@dataclass(frozen=True)
class RatingUnknown(Case):
    """These installed breakers have no interrupting rating."""


@dataclass(frozen=True)
class DutyUnknown(Case):
    """These installed breakers are at buses whose fault current is not known."""


@dataclass(frozen=True)
class ReactorChosen(Case):
    """A value of the sweep meets its target."""

    sweep: ReactorSweep


@dataclass(frozen=True)
class NoReactorFits(Case):
    """No value of the sweep meets its target."""

    sweep: ReactorSweep


BreakerCase = (
    NoBreakerForVoltage
    | NoBreakerForLoad
    | NoBreakerForFault
    | GroundFaultsLeftOut
    | BreakerExceeded
    | BreakerNearRating
    | RatingUnknown
    | DutyUnknown
    | ReactorChosen
    | NoReactorFits
)


def judge(results: BreakerResults, scenario: str) -> Iterator[BreakerCase]:
    """The cases of one scenario. A study that is not about breakers has none."""
    if not results.is_subject:
        return
    breakers = results.scenarios[scenario]
    yield from _stressed_breakers(breakers)
    yield from _unchecked_breakers(breakers)
    yield from _unmet_buses(breakers, results.study.criteria.selection_margin)
    if buses := _ids(breakers, np.flatnonzero(breakers.lacks_ground_faults)):
        yield GroundFaultsLeftOut(FindingKind.BREAKERS_WITHOUT_GROUND_FAULTS, buses)
    for sweep in results.sweeps:
        if scenario not in sweep.scenarios:
            continue
        if sweep.chosen.meets:
            yield ReactorChosen(FindingKind.REACTOR_CHOSEN, sweep.reactors, sweep)
        else:
            yield NoReactorFits(FindingKind.NO_REACTOR_FITS, sweep.reactors, sweep)


def _ids(breakers: ScenarioBreakerResults, buses: Indices) -> tuple[str, ...]:
    return tuple(breakers.network.bus_ids[bus] for bus in buses.tolist())


def _stressed_breakers(breakers: ScenarioBreakerResults) -> Iterator[BreakerCase]:
    for name, installed in breakers.installed.items():
        bus = installed.bus
        if installed.verdict == "excedido":
            yield BreakerExceeded(
                FindingKind.BREAKER_EXCEEDED,
                (name,),
                bus=bus,
                checks=_deciding_checks(installed),
                replacement=breakers.selection.rating(breakers.network.index[bus]),
            )
        elif installed.verdict == "justo":
            yield BreakerNearRating(
                FindingKind.BREAKER_NEAR_RATING, (name,), bus=bus, checks=_deciding_checks(installed)
            )


def _deciding_checks(installed: InstalledBreaker) -> Checks:
    return tuple(
        (quantity, check) for quantity, check in installed.checks.items() if check.verdict == installed.verdict
    )


def _unchecked_breakers(breakers: ScenarioBreakerResults) -> Iterator[BreakerCase]:
    checks = {name: installed.checks["interruptiva"] for name, installed in breakers.installed.items()}
    if names := tuple(name for name, check in checks.items() if check.rating is None):
        yield RatingUnknown(FindingKind.BREAKER_UNCHECKED, names)
    if names := tuple(name for name, check in checks.items() if check.rating is not None and check.duty is None):
        yield DutyUnknown(FindingKind.BREAKER_UNCHECKED, names)


def _unmet_buses(breakers: ScenarioBreakerResults, selection_margin: float) -> Iterator[BreakerCase]:
    """One case for each voltage level and cause, from the highest voltage down."""
    selection, nominal_v, kind = breakers.selection, breakers.network.nominal_v, FindingKind.NO_BREAKER_FITS
    bears_fault = selection.usage <= 1 - selection_margin
    for level_v in reversed(np.unique(nominal_v[selection.unmet]).tolist()):
        unmet = selection.unmet & (nominal_v == level_v)
        buses = np.flatnonzero(unmet)
        if selection.compared_rating(buses[0]) is None:
            yield NoBreakerForVoltage(kind, _ids(breakers, buses), level_v)
            continue
        if len(buses := np.flatnonzero(unmet & ~bears_fault)):
            yield _no_breaker_for_fault(breakers, buses, level_v)
        if len(buses := np.flatnonzero(unmet & bears_fault)):
            yield NoBreakerForLoad(kind, _ids(breakers, buses), level_v, load_a=float(selection.load_a[buses].max()))


def _no_breaker_for_fault(breakers: ScenarioBreakerResults, buses: Indices, nominal_v: float) -> NoBreakerForFault:
    selection, ids = breakers.selection, _ids(breakers, buses)
    strongest = selection.demands(buses[selection.usage[buses].argmax()])
    unit_buses = {generator.bus for generator in breakers.network.generators if generator.unit_transformer}
    return NoBreakerForFault(
        FindingKind.NO_BREAKER_FITS,
        ids,
        nominal_v=nominal_v,
        required_a=float(selection.required_a[buses].max()),
        peak_a=float(selection.peak_a[buses].max()),
        capability_a=strongest.interrupting.rating_a,
        peak_capability_a=strongest.closing.rating_a if strongest.closing.is_rated else None,
        at_unit_generators=unit_buses.issuperset(ids),
    )
