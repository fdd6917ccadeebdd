"""Whether a device and the one behind it coordinate."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.layout import Layout, Place
from reportgen.analysis.protection.protectors import Protector, Unit, clearing_s, response_s
from reportgen.analysis.protection.sweep import Spot, Sweep
from reportgen.network.arrays import Floats, Indices, Mask
from reportgen.study.schema.devices import Fuse, ProtectionCriteria, Recloser, TripUnit
from reportgen.study.schema.grid import Series

RuleKind = Literal["fusion", "margen", "instantanea", "lenta", "salvamento", "bandas"]
QUICK_RECLOSE_S = 1.0
# The limit of coordination is sought up to this current.
HIGHEST_A = 100e3
_TOLERANCE = 1e-9
# Where no margin is asked, equal times still fail.
_STRICTLY = 1 + 1e-7


@dataclass(frozen=True, eq=False)
class Pair:
    """`is_remote`: fuses lie between the two. Such a pair matters where a ground unit outruns those fuses."""

    layout: Layout
    device: Place
    backup: Place
    is_remote: bool = False
    named_buses: tuple[int, ...] = ()

    @property
    def ids(self) -> tuple[str, str]:
        return self.device.id, self.backup.id

    @cached_property
    def buses(self) -> Indices:
        return np.array(self.named_buses, np.intp) if self.named_buses else self.device.spots

    @cached_property
    def sweep(self) -> Sweep:
        layout, places = self.layout, (self.device, self.backup)
        own, other = (layout.at(p, self.buses) if self.named_buses else layout.in_zone(self.device, p) for p in places)
        sweep, level = Sweep.of(own, other, layout.level[self.buses]), int(layout.level[self.device.bus])
        # Low-voltage faults are calculated bolted, far above the currents at which two bands usually overlap.
        has_band = isinstance(self.backup.device, TripUnit) and self.backup.device.trips
        return sweep.downwards(level) if has_band and level == layout.level[self.backup.bus] else sweep

    def spot(self, sweep: Sweep, point: int) -> Spot:
        spot, fault, level = sweep.describe(point)
        close_in = not self.named_buses and self.device.is_close_in(spot)
        return Spot(self.layout.network.bus_ids[self.buses[spot]], fault, level, close_in, bool(sweep.reduced[point]))


def find_pairs(layout: Layout, criteria: ProtectionCriteria) -> list[Pair]:
    """From the source outwards."""
    pairs: dict[tuple[str, str], Pair] = {}
    for place in layout.ordered:
        if place.parent:
            pairs[place.id, place.parent.id] = Pair(layout, place, place.parent)
            beyond = next((p for p in place.upstream() if not isinstance(p.device, Fuse)), place.parent)
            pairs.setdefault((place.id, beyond.id), Pair(layout, place, beyond, is_remote=True))
    by_name = {place.device.id: place for place in layout.ordered} | layout.places
    for named in criteria.pairs:
        if (device := by_name.get(named.device)) and (backup := by_name.get(named.backup)):
            buses = [layout.network.index[bus] for bus in named.buses]
            if buses and (known := pairs.get((device.id, backup.id))):
                buses += known.buses.tolist()
            pairs[device.id, backup.id] = Pair(layout, device, backup, named_buses=tuple(dict.fromkeys(buses)))
    return list(pairs.values())


@dataclass(frozen=True, eq=False)
class Rule:
    """factor·first + margin ≤ share·second, for the time of what must act first and of what must wait.

    That is the device and then its backup's `unit`, but in `salvamento`, where the backup's fast curve goes first.
    """

    kind: RuleKind
    unit: Unit
    device_time: Callable[[Floats], Floats]
    margin_s: float = 0.0
    share: float = 1.0
    factor: float = 1.0
    fast: tuple[Unit, ...] = ()

    @property
    def key(self) -> str:
        return self.kind if self.kind in ("fusion", "salvamento") else self.unit.name

    def times(self, currents: Floats, own: Floats | None = None) -> tuple[Floats, Floats]:
        """`own` is the device's time, where it is already known."""
        own = self.device_time(currents[:2]) if own is None else own
        if self.kind != "salvamento":
            return own, self.unit.responds(currents[2 + self.unit.measures])
        fast = clearing_s(self.fast, currents[2:])
        return fast, np.where(np.isinf(fast), np.inf, own)

    def usage(self, first: Floats, second: Floats) -> Floats:
        """Above 1 the rule is broken; 0 where what must wait never operates."""
        waits = np.isfinite(second)
        needed = np.where(waits, self.factor * first + self.margin_s, 0.0)
        return np.asarray(needed / np.where(waits, np.maximum(self.share * second, _TOLERANCE), 1.0))


def saving_factor(recloser: Protector, criteria: ProtectionCriteria) -> float:
    """K, for the heat that a link keeps from one fast operation to the next."""
    assert isinstance(recloser.element, Recloser) and recloser.element.fast
    if (count := recloser.element.fast.operations) == 1:
        return criteria.one_fast_factor
    quick = min(recloser.dead_times_s[: count - 1]) < QUICK_RECLOSE_S
    return criteria.quick_reclose_factor if quick else criteria.two_fast_factor


def rules_for(device: Protector, backup: Protector, criteria: ProtectionCriteria, *, remote: bool) -> Iterator[Rule]:
    alike = device.kind == backup.kind
    for unit in backup.units:
        if backup.kind == "fusible":
            yield Rule("fusion", unit, device.clears, share=criteria.melting_share)
        elif backup.kind == "interruptor":
            yield Rule("bandas", unit, device.clears, factor=_STRICTLY)
        elif backup.kind == "restaurador" and device.kind in ("fusible", "interruptor"):
            yield Rule("lenta", unit, device.clears, factor=_STRICTLY)
        elif backup.kind == "restaurador":
            yield Rule("margen", unit, device.responds if alike else device.clears, criteria.recloser_margin_s)
        elif not (unit.is_instantaneous and device.kind == "fusible" and criteria.fuse_saving):
            time = device.responds if alike else device.clears
            margin_s = criteria.relay_relay_margin_s if alike else criteria.relay_margin_s
            yield Rule("instantanea" if unit.is_instantaneous else "margen", unit, time, margin_s)
    if backup.fast and device.kind == "fusible" and not remote:
        factor = saving_factor(backup, criteria)
        yield Rule("salvamento", backup.fast[0], device.responds, factor=factor, fast=backup.fast)


@dataclass(frozen=True, eq=False)
class Margin:
    """One rule at its worst point. `currents` are phase and ground of the device, then of its backup."""

    rule: Rule
    spot: Spot
    currents: Floats
    first_s: float
    second_s: float
    usage: float

    @property
    def holds(self) -> bool:
        return self.usage <= 1 + _TOLERANCE

    @property
    def margin_s(self) -> float:
        """Minus infinity where the backup operates and the device does not."""
        return self.second_s - self.first_s

    @property
    def required_s(self) -> float:
        rule = self.rule
        return rule.margin_s + (1 - rule.share) * self.second_s + (rule.factor - 1) * min(self.first_s, 1e300)


class PairResult:
    """One pair in one scenario. Only `broken` is computed at once, which is all that a search reads."""

    def __init__(
        self, pair: Pair, device: Protector, backup: Protector, criteria: ProtectionCriteria, only: str | None = None
    ) -> None:
        """`only` is the key of the one rule to judge."""
        self.pair, self.device, self.backup = pair, device, backup
        every = rules_for(device, backup, criteria, remote=pair.is_remote)
        self.rules = [rule for rule in every if only in (None, rule.key)]
        jumps = {(unit.measures, unit.sure_a): None for unit in device.units}
        jumps |= {(2 + rule.unit.measures, rule.unit.pickup_a): None for rule in self.rules}
        self.sweep = pair.sweep.around(jumps)
        times = dict.fromkeys(rule.device_time for rule in self.rules)
        self._own_s = {time: time(self.sweep.currents[:2]) for time in times}
        self.broken = [rule for rule in self.rules if (self._usage(rule)[0] > 1 + _TOLERANCE).any()]

    def _usage(self, rule: Rule) -> tuple[Floats, Floats, Floats]:
        first, second = rule.times(self.sweep.currents, self._own_s[rule.device_time])
        place = self.pair.device
        if rule.kind == "salvamento" and not isinstance(place.element, Series) and not place.at_far_end:
            # A fault inside a transformer or a load is permanent: there is no link to save.
            own = self.pair.layout.level[self.pair.buses[self.sweep.spot]] == self.pair.layout.level[place.bus]
            second = np.where(own, np.inf, second)
        return rule.usage(first, second), first, second

    @property
    def ids(self) -> tuple[str, str]:
        return self.pair.ids

    @property
    def holds(self) -> bool:
        return not self.broken

    @property
    def is_checked(self) -> bool:
        """False where no fault of the zone has a figure."""
        return len(self.sweep) > 0

    @cached_property
    def _judged(self) -> tuple[list[Margin], Mask]:
        margins, failing = [], np.zeros(len(self.sweep), bool)
        for rule in self.rules:
            usage, first, second = self._usage(rule)
            failing |= (broken := usage > 1 + _TOLERANCE)
            # A failure at a calculated fault is the graver one.
            calculated = broken & ~self.sweep.reduced
            if not len(live := np.flatnonzero(calculated if calculated.any() else np.isfinite(second))):
                continue
            badness = first[live] - second[live] if rule.margin_s else usage[live]
            tied = live[badness >= badness.max()]
            point = int(tied[np.lexsort((self.sweep.currents[0, tied], self.sweep.exact[tied]))[-1]])
            figures = float(first[point]), float(second[point]), float(usage[point])
            margins.append(Margin(rule, self.pair.spot(self.sweep, point), self.sweep.currents[:, point], *figures))
        return margins, failing

    @property
    def margins(self) -> list[Margin]:
        """Of each rule whose waiting unit operates for some fault of the zone."""
        return self._judged[0]

    @cached_property
    def worst(self) -> Margin | None:
        """None where the backup operates for no fault of the zone."""
        return max(self.margins, key=lambda m: (not m.holds and not m.spot.reduced, m.usage), default=None)

    @property
    def usage(self) -> float:
        return self.worst.usage if self.worst else 0.0

    @property
    def saves_fuse(self) -> bool | None:
        """None unless it is a fuse under a recloser whose fast curve operates for its faults."""
        return next((margin.holds for margin in self.margins if margin.rule.kind == "salvamento"), None)

    @property
    def range_a(self) -> tuple[float, float] | None:
        """The device's least and greatest current."""
        currents = self.sweep.currents[0]
        return (float(currents.min()), float(currents.max())) if len(currents) else None

    @property
    def failing_a(self) -> tuple[float, float] | None:
        currents = self.sweep.currents[0, self._judged[1]]
        return (float(currents.min()), float(currents.max())) if len(currents) else None

    @property
    def fails_above_limit(self) -> bool:
        """Its failures are among the stronger faults, so that `limit_a` tells which of the zone's are safe."""
        failing, currents = self._judged[1], self.sweep.currents[0]
        if not failing.any() or self.fails_from_pickup:
            return False
        level = self.sweep.run // len(Fault)
        own = level == level[np.argmax(currents)]
        return bool(currents[failing].min() > currents[own].min() and currents[failing].max() > 0.9 * currents.max())

    @property
    def fails_from_pickup(self) -> bool:
        """Scaled down, its least failing fault holds only once the backup no longer operates: `limit_a` says little."""
        if self.holds or self.limit_a is None:
            return False
        failing = self.sweep.currents[:, self._judged[1]]
        least = failing[:, np.argmin(failing[0])]
        at_limit = least[2:, None] * self.limit_a / least[0]
        return bool(np.isinf(response_s((*self.backup.fast, *self.backup.units), at_limit)).all())

    @cached_property
    def limit_a(self) -> float | None:
        """The device's current up to which the pair coordinates, inside the zone's range or not; None for no limit.

        The least failing fault is scaled down until it holds; with none, the greatest of each type is scaled up.
        """
        currents, run = self.sweep.currents, self.sweep.run
        if not len(run):
            return None
        if self.holds:
            tops = np.flatnonzero(np.append(run[1:] != run[:-1], True))
            tops = tops[run[tops] // len(Fault) == run[np.argmax(currents[0])] // len(Fault)]
            rays, low, high = currents[:, tops], float(currents[0].max()), HIGHEST_A
        else:
            failing = np.flatnonzero(self._judged[1])
            rays = currents[:, [failing[np.argmin(currents[0, failing])]]]
            low, high = float(rays[0, 0]) / 1000, float(rays[0, 0])
        rules = [r for r in self.rules if r.kind != "salvamento" or self.saves_fuse is not None]
        for _ in range(2):
            steps = np.exp(np.linspace(math.log(low), math.log(max(low, high)), 96))
            points = (rays / rays[0])[..., None] * steps
            bad = np.zeros(len(steps), bool)
            for rule in rules:
                bad |= (rule.usage(*rule.times(points)) > 1 + _TOLERANCE).any(axis=0)
            if not bad.any():
                return None if self.holds else high
            step = int(np.argmax(bad)) if self.holds else len(bad) - int(np.argmin(bad[::-1]))
            if not 0 < step < len(steps):
                break
            low, high = float(steps[step - 1]), float(steps[step])
        return low
