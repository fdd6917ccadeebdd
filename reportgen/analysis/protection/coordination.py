"""Whether a device and its backup coordinate, with given settings."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.findings.registry import FindingKind
from reportgen.analysis.protection import verdicts
from reportgen.analysis.protection.devices.base import Protector
from reportgen.analysis.protection.devices.units import clearing_s, response_s
from reportgen.analysis.protection.pairs import Pair
from reportgen.analysis.protection.results.devices import Unit
from reportgen.analysis.protection.results.faults import Measure
from reportgen.analysis.protection.results.pairs import (
    USAGE_LIMIT,
    Cause,
    CurrentRange,
    CurvePoint,
    Margin,
    MarginEnds,
    PairIds,
    Rule,
    RuleKey,
)
from reportgen.network.arrays import Floats, Mask
from reportgen.study.schema.grid import Series

# The limit of coordination is sought up to this current, or down to a failing one divided by this ratio.
HIGHEST_A = 100e3
_DOWNWARD_RATIO = 1000
_LIMIT_GRID_POINTS = 96
# A failure is among a zone's strongest faults if it reaches this share of the greatest.
_STRONG_SHARE = 0.9
# A time of zero counts as this, so that it can divide.
_SHORTEST_S = 1e-9


class _Race(NamedTuple):
    """The times of what must act first and of what must wait, at each point."""

    first_s: Floats
    second_s: Floats


class _Evaluation(NamedTuple):
    """The worst point of each rule, as a position in the sweep, and all the points at which some rule is broken."""

    worst_points: dict[Margin, int]
    failing: Mask


def _race(rule: Rule, device_s: Floats, backup_currents: Floats) -> _Race:
    if not rule.is_fuse_saving:
        return _Race(device_s, rule.unit.responds(backup_currents[rule.unit.measure]))
    fast_s = clearing_s(rule.fast, backup_currents)
    return _Race(fast_s, np.where(np.isinf(fast_s), np.inf, device_s))


def _usage(rule: Rule, race: _Race) -> Floats:
    """(factor·first + margin) / (share·second). Above 1 the rule is broken; 0 where what must wait never operates."""
    waits = np.isfinite(race.second_s)
    needed_s = np.where(waits, rule.factor * race.first_s + rule.margin_s, 0.0)
    return np.asarray(needed_s / np.where(waits, np.maximum(rule.share * race.second_s, _SHORTEST_S), 1.0))


def _range_of(current_a: Floats) -> CurrentRange | None:
    return CurrentRange(float(current_a.min()), float(current_a.max())) if len(current_a) else None


def _quickest_current_a(units: tuple[Unit, ...], currents: Floats) -> float:
    """The current that the first of these units to clear one fault measures."""
    quickest = min(units, key=lambda unit: float(unit.clears(currents[unit.measure])))
    return float(currents[quickest.measure])


class PairCoordination:
    """One pair in one scenario. It meets `PairResult`, which documents its members.

    Only `broken` is computed at once, which is all that a search reads. With `only`, it has just that rule.
    """

    def __init__(self, pair: Pair, device: Protector, backup: Protector, only: RuleKey | None = None) -> None:
        self.pair, self.device, self.backup = pair, device, backup
        rules = backup.rules_as_backup(device, is_remote=pair.is_remote)
        self.rules = [rule for rule in rules if only is None or rule.key is only]
        pickups = ((rule.unit.measure, rule.unit.pickup_a) for rule in self.rules)
        self.sweep = pair.sweep.around(own=dict.fromkeys(device.jumps), other=dict.fromkeys(pickups))
        milestones = {rule.milestone for rule in self.rules}
        self._device_s = {milestone: device.time_to(milestone, self.sweep.own) for milestone in milestones}
        self.broken = [rule for rule in self.rules if (_usage(rule, self._swept_race(rule)) > USAGE_LIMIT).any()]

    def _swept_race(self, rule: Rule) -> _Race:
        race = _race(rule, self._device_s[rule.milestone], self.sweep.other)
        location = self.pair.device
        if rule.is_fuse_saving and not isinstance(location.element, Series) and not location.at_far_end:
            # A fault inside a transformer or a load is permanent: there is no link to save.
            is_inside = self.pair.layout.on_level_of(location, self.pair.buses[self.sweep.bus_position])
            return _Race(race.first_s, np.where(is_inside, np.inf, race.second_s))
        return race

    @property
    def ids(self) -> PairIds:
        return self.pair.ids

    @property
    def holds(self) -> bool:
        return not self.broken

    @property
    def is_checked(self) -> bool:
        return len(self.sweep) > 0

    @property
    def cause(self) -> Cause | None:
        return None if self.holds else verdicts.cause_of(self.margins)

    @property
    def finding_kind(self) -> FindingKind | None:
        return None if self.holds else verdicts.of_pair(self.margins)

    @cached_property
    def _evaluation(self) -> _Evaluation:
        sweep, worst_points, failing = self.sweep, {}, np.zeros(len(self.sweep), bool)
        for rule in self.rules:
            race = self._swept_race(rule)
            usage = _usage(rule, race)
            broken = usage > USAGE_LIMIT
            failing |= broken
            # A failure at a calculated fault is the graver one.
            calculated = broken & ~sweep.reduced
            points = np.flatnonzero(calculated if calculated.any() else np.isfinite(race.second_s))
            if not len(points):
                continue
            badness = race.first_s[points] - race.second_s[points] if rule.margin_s else usage[points]
            tied = points[badness >= badness.max()]
            # Of equally bad points, a calculated fault is named, and then the strongest.
            point = int(tied[np.lexsort((sweep.own_phase_a[tied], sweep.exact[tied]))[-1]])
            margin = Margin(
                rule=rule,
                point=self.pair.fault_point(sweep, point),
                device_a=float(sweep.own_phase_a[point]),
                backup_a=float(sweep.other[rule.unit.measure, point]),
                first_s=float(race.first_s[point]),
                second_s=float(race.second_s[point]),
                usage=float(usage[point]),
            )
            worst_points[margin] = point
        return _Evaluation(worst_points, failing)

    @property
    def margins(self) -> list[Margin]:
        return list(self._evaluation.worst_points)

    @cached_property
    def worst(self) -> Margin | None:
        def gravity(margin: Margin) -> tuple[bool, float]:
            return not margin.holds and not margin.point.reduced, margin.usage

        return max(self.margins, key=gravity, default=None)

    @property
    def worst_ends(self) -> MarginEnds | None:
        if (worst := self.worst) is None:
            return None
        point = self._evaluation.worst_points[worst]
        device_a = _quickest_current_a(self.device.units, self.sweep.own[:, point])
        backup_a = _quickest_current_a(worst.rule.backup_units, self.sweep.other[:, point])
        if worst.rule.is_fuse_saving:
            return MarginEnds(device=CurvePoint(device_a, worst.second_s), backup=CurvePoint(backup_a, worst.first_s))
        return MarginEnds(device=CurvePoint(device_a, worst.first_s), backup=CurvePoint(backup_a, worst.second_s))

    @property
    def usage(self) -> float:
        return self.worst.usage if self.worst else 0.0

    @property
    def backup_sees_ground(self) -> bool:
        return bool(self.pair.sweep.other[Measure.GROUND].any())

    @property
    def range_a(self) -> CurrentRange | None:
        return _range_of(self.sweep.own_phase_a)

    @property
    def failing_a(self) -> CurrentRange | None:
        return _range_of(self.sweep.own_phase_a[self._evaluation.failing])

    @property
    def _on_strongest_level(self) -> Mask:
        """The points on the voltage level of the greatest fault."""
        levels = self.sweep.voltage_level
        return np.asarray(levels == levels[np.argmax(self.sweep.own_phase_a)])

    @property
    def _weakest_failing_point(self) -> int:
        failing = np.flatnonzero(self._evaluation.failing)
        return int(failing[np.argmin(self.sweep.own_phase_a[failing])])

    @property
    def fails_above_limit(self) -> bool:
        if (failing := self.failing_a) is None or self.fails_from_pickup:
            return False
        current_a = self.sweep.own_phase_a
        spares_the_weakest = failing.least_a > current_a[self._on_strongest_level].min()
        return bool(spares_the_weakest and failing.greatest_a > _STRONG_SHARE * current_a.max())

    @property
    def fails_from_pickup(self) -> bool:
        if self.holds or self.limit_a is None:
            return False
        point = self._weakest_failing_point
        backup_at_limit = self.sweep.other[:, [point]] * self.limit_a / self.sweep.own_phase_a[point]
        return bool(np.isinf(response_s((*self.backup.fast, *self.backup.units), backup_at_limit)).all())

    @cached_property
    def limit_a(self) -> float | None:
        """The least failing fault is scaled down until it holds; with none, the greatest of each type is scaled up."""
        sweep = self.sweep
        if not self.is_checked:
            return None
        if self.holds:
            ends_a_run = np.append(sweep.run[1:] != sweep.run[:-1], True)
            points = np.flatnonzero(ends_a_run & self._on_strongest_level).tolist()
            low_a, high_a = float(sweep.own_phase_a.max()), HIGHEST_A
        else:
            points = [self._weakest_failing_point]
            high_a = float(sweep.own_phase_a[points[0]])
            low_a = high_a / _DOWNWARD_RATIO
        for _ in range(2):
            grid_a = np.exp(np.linspace(math.log(low_a), math.log(max(low_a, high_a)), _LIMIT_GRID_POINTS))
            fails = self._fails_when_scaled(points, grid_a)
            if not fails.any():
                return None if self.holds else high_a
            # Going up, the first current that fails; going down, the last of those that fail from the top.
            step = int(np.argmax(fails)) if self.holds else len(fails) - int(np.argmin(fails[::-1]))
            if not 0 < step < len(grid_a):
                break
            low_a, high_a = float(grid_a[step - 1]), float(grid_a[step])
        return low_a

    def _fails_when_scaled(self, points: list[int], grid_a: Floats) -> Mask:
        """For each current of the grid, whether a rule is broken by some of those faults scaled to that current."""
        phase_a = self.sweep.own_phase_a[points]
        own = (self.sweep.own[:, points] / phase_a)[..., None] * grid_a
        other = (self.sweep.other[:, points] / phase_a)[..., None] * grid_a
        has_link_to_save = any(margin.rule.is_fuse_saving for margin in self.margins)
        fails = np.zeros(len(grid_a), bool)
        for rule in self.rules:
            if has_link_to_save or not rule.is_fuse_saving:
                race = _race(rule, self.device.time_to(rule.milestone, own), other)
                fails |= (_usage(rule, race) > USAGE_LIMIT).any(axis=0)
        return fails
