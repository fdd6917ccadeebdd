"""Judges the data and the fault study: what is unusual, what could not be calculated, and what differs elsewhere."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.faults.results.comparison import ComparedCurrent, ProgramComparison
from reportgen.analysis.faults.results.gaps import MissingZeroSequence
from reportgen.analysis.faults.results.study import FaultResults, ScenarioFaults
from reportgen.analysis.findings.model import Case
from reportgen.analysis.findings.registry import FindingKind
from reportgen.study.problems import Problem

# Two programs with the same data agree far better than this; more points to different data.
NOTABLE_DIFFERENCE = 0.05


@dataclass(frozen=True)
class UnusualData(Case):
    """A warning that the study's checks gave when it was read."""

    warning: Problem


@dataclass(frozen=True)
class DeadBuses(Case):
    """No source reaches these buses."""


@dataclass(frozen=True)
class InfiniteBuses(Case):
    """These buses are at a supply of infinite power."""


@dataclass(frozen=True)
class UngroundedBuses(Case):
    """These buses have no zero-sequence path."""


@dataclass(frozen=True)
class GroundFaultsUnknown(Case):
    """Ground faults are left out for want of data."""

    missing: MissingZeroSequence
    only_minimum: bool


@dataclass(frozen=True)
class DiffersFromProgram(Case):
    """At these buses some current differs from another program's by more than `limit`, per unit."""

    program: str
    limit: float
    worst: ComparedCurrent


FaultCase = UnusualData | DeadBuses | InfiniteBuses | UngroundedBuses | GroundFaultsUnknown | DiffersFromProgram


def judge(results: FaultResults, scenario: str) -> Iterator[FaultCase]:
    for warning in results.study.origin.warnings:
        yield UnusualData(FindingKind.UNUSUAL_DATA, (), warning)
    yield from _gaps(results.scenarios[scenario])
    for comparison in results.comparisons:
        if comparison.scenario == scenario:
            yield from _differences(comparison)


def _gaps(faults: ScenarioFaults) -> Iterator[FaultCase]:
    gaps = faults.gaps
    if gaps.dead:
        yield DeadBuses(FindingKind.DEAD_BUSES, gaps.dead)
    if gaps.infinite:
        yield InfiniteBuses(FindingKind.INFINITE_BUS, gaps.infinite)
    if gaps.ungrounded:
        yield UngroundedBuses(FindingKind.UNGROUNDED_BUSES, gaps.ungrounded)
    for missing, only_minimum in ((gaps.without_z0, False), (gaps.minimum_without_z0, True)):
        if missing:
            # An element may have the id of a bus, and the finding would then point at that bus.
            elements = (element for element in missing.elements if element not in faults.network.index)
            ids = (*missing.buses, *elements)
            yield GroundFaultsUnknown(FindingKind.MISSING_ZERO_SEQUENCE, ids, missing, only_minimum)


def _differences(comparison: ProgramComparison) -> Iterator[DiffersFromProgram]:
    differing = (current.bus for current in comparison.currents if abs(current.difference) > NOTABLE_DIFFERENCE)
    buses = tuple(dict.fromkeys(differing))
    if buses and (worst := comparison.worst):
        yield DiffersFromProgram(
            FindingKind.DIFFERS_FROM_OTHER_PROGRAM,
            buses,
            program=comparison.name,
            limit=NOTABLE_DIFFERENCE,
            worst=worst,
        )
