"""`ajuste: auto`: a relay's CT, pickups, taps and dials, with each figure that led to them."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.choices import Conflict, Constraint, conflicts, settled_pairs, unmet
from reportgen.analysis.protection.judge import Judge
from reportgen.analysis.protection.layout import MAXIMUM, MINIMUM
from reportgen.analysis.protection.protectors import GROUND, PHASE, Protector
from reportgen.catalog.curves import DEFAULT_CURVE, Curve
from reportgen.network.arrays import Floats
from reportgen.study.schema.devices import InstantaneousElement, Recloser, Relay, TimeElement

CT_PRIMARIES_A = (
    50, 100, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1200, 1500, 2000, 2500, 3000, 4000, 5000, 6000, 8000, 10000,
)  # fmt: skip
CT_SECONDARY_A = 5.0
# No tap is chosen under this share of the CT's secondary current: a relay's range is assumed to end there.
LEAST_TAP = 0.05
# Ever less inverse, so ever slower at a given dial for faults of many times the pickup.
CURVES = (DEFAULT_CURVE, "US U3", "US U2")
# Up to this multiple, a higher pickup buys time at less cost than a slower curve does.
_FAR = 1.5
# An instantaneous pickup stays this far above a transformer's inrush, and a phase pickup above the load.
CLEARANCE = 1.1
_TIME_UNITS, _INSTANTANEOUS_UNITS = ("phase_time", "ground_time"), ("phase_instantaneous", "ground_instantaneous")
# Pickups to try, as multiples of the one that the criteria give, the nearest first.
_PICKUP_STEPS = sorted((1.12**step for step in range(-12, 25)), key=lambda factor: abs(math.log(factor * 1.001)))

LoadSource = Literal["diseno", "carga", "transformadores", "ampacidad", "falla"]


class Landmark(NamedTuple):
    """The relay's current for a fault at the next device, or with none at a bus that ends its zone."""

    current_a: float
    device: str | None
    bus: str


@dataclass(frozen=True)
class TimeWorking:
    """`wanted_a` is `share` of the load; `base_dial` gives `target_s` at the landmark; `raised_by` asked for more.

    `moved_by` is what the criteria's own pickup and dial did not meet, and these do.
    """

    measures: int
    share: float
    wanted_a: float
    pickup_a: float
    tap_a: float
    landmark: Landmark | None
    target_s: float
    base_dial: float
    dial: float
    raised_by: str | None
    is_moved: bool
    moved_by: tuple[Constraint, ...] = ()


@dataclass(frozen=True)
class InstantaneousWorking:
    """`reach_a` is the fault part of the way to the landmark. Blocked, it has no `pickup_a`."""

    measures: int
    head_a: float
    landmark: Landmark
    reach_a: float
    inrush_a: float
    pickup_a: float | None


@dataclass(frozen=True)
class RelaySetting:
    element: Relay
    curve: Curve
    load_a: float
    load_source: LoadSource
    ampacity_a: float | None
    fault_a: float | None
    ct_is_chosen: bool
    time_units: list[TimeWorking]
    instantaneous_units: list[InstantaneousWorking]
    conflicts: list[Conflict]
    curve_is_changed: bool = False

    @property
    def strain(self) -> tuple[int, int]:
        """What another curve might spare it: devices that it cannot wait for; units that ran out of dial."""

        def ran_out(w: TimeWorking) -> bool:
            waits = any(constraint.kind == "aguas_abajo" for constraint in w.moved_by)
            return self.curve.dial_range[1] in (w.base_dial, w.dial) or (waits and w.pickup_a > _FAR * w.wanted_a)

        return sum(c.unmet.kind == "aguas_abajo" for c in self.conflicts), sum(map(ran_out, self.time_units))


def dial_for(curve: Curve, pickup_a: float, current_a: float, time_s: float) -> float:
    """dial = t / f(I/pickup), to two decimals and within the curve's range."""
    low, high = curve.dial_range
    return min(high, max(low, round(time_s / float(curve.time_s(current_a / pickup_a)), 2)))


def fault_along(head_a: float, next_a: float, share: float) -> float:
    """The fault that share of the way between two others, whose impedances add: 1/I = (1 − s)/I1 + s/I2."""
    return 1 / ((1 - share) / head_a + share / next_a)


def _greatest(currents: Floats) -> float:
    return float(np.max(currents, initial=0.0, where=~np.isnan(currents)))


class RelaySetter:
    def __init__(self, judge: Judge, relay: Relay, pending: Collection[str], curve: str) -> None:
        self.judge, self.criteria, self.stated = judge, judge.criteria, relay
        self.scenes = list(judge.scenes_of(relay.id))
        self.duties = [scene.duty(place) for scene, place in self.scenes]
        self.curve = judge.workshop.curves[curve]
        self.pairs = settled_pairs(judge, relay.id, pending)
        below = [ids for ids in self.pairs if ids[1] == relay.id]
        self.below = [
            (pair, judge.protector(scene, ids[0]))
            for scene, _ in self.scenes
            for ids in below
            if (pair := scene.pairs.get(ids))
        ]
        self.ampacity_a = min(filter(None, (duty.ampacity_a for duty in self.duties)), default=None)
        self.fault_a = max(filter(None, (duty.fault_a for duty in self.duties)), default=None)
        self.load_a, self.load_source = self._load()
        self.ct = relay.ct_ratio or self._current_transformer()
        self.tried: list[list[Constraint]] = []

    def _load(self) -> tuple[float, LoadSource]:
        design_va, share = self.stated.design_load_va or 0.0, self.criteria.phase_pickup
        least = np.concatenate([duty.currents[PHASE, MINIMUM].ravel() for duty in self.duties])
        options: dict[LoadSource, float] = {
            "diseno": max(scene.loading.current_a(place, design_va) for scene, place in self.scenes),
            "carga": max(duty.load_a or 0.0 for duty in self.duties),
            "transformadores": max(scene.loading.installed_a(place) or 0.0 for scene, place in self.scenes),
            "ampacidad": (self.ampacity_a or 0.0) / share,
            "falla": float(np.min(least, initial=1e5, where=least > 0)) / 2 / share,
        }
        return next(((load_a, source) for source, load_a in options.items() if load_a > 1e-3), (1e-3, "falla"))

    def _current_transformer(self) -> tuple[float, float]:
        ratio = max(self.load_a / self.criteria.ct_load_a, (self.fault_a or 0.0) / self.criteria.ct_fault_a)
        needed_a = ratio * CT_SECONDARY_A
        return float(
            next((a for a in CT_PRIMARIES_A if a >= needed_a), math.ceil(needed_a / 1e3) * 1e3)
        ), CT_SECONDARY_A

    def _on_tap(self, pickup_a: float) -> tuple[float, float]:
        """The pickup that a tap of two decimals gives, and that tap."""
        ratio = self.ct[0] / self.ct[1]
        tap_a = round(max(LEAST_TAP * self.ct[1], pickup_a / ratio), 2)
        return round(tap_a * ratio, 6), tap_a

    def _landmark(self, measures: int, *, for_dial: bool) -> Landmark | None:
        """A dial is set at the nearest relay or recloser, before any fuse. A 50 unit must stop short of them all."""
        fault = Fault.LINE_TO_GROUND if measures == GROUND else Fault.THREE_PHASE
        found = []
        for pair, device in self.below:
            if device.kind == "fusible" and self.criteria.fuse_saving and not for_dial:
                continue
            currents = pair.layout.in_zone(pair.device, pair.backup)[measures, MAXIMUM]
            current_a = (for_dial and _greatest(currents[fault, :1])) or _greatest(currents)
            landmark = Landmark(current_a, device.id, pair.device.terminal.bus)
            found += [(for_dial and isinstance(device.element, Relay | Recloser), landmark)] if current_a else []
        if found:
            return max(found)[1]
        ends = []
        for duty in self.duties:
            currents = np.fmax.reduce(duty.currents[measures, MAXIMUM])
            beyond, own = (np.flatnonzero((duty.on_own_level == side) & (currents > 0)) for side in (False, True))
            if len(beyond) or len(own):
                spot = beyond[np.argmax(currents[beyond])] if len(beyond) else own[np.argmin(currents[own])]
                ends.append(Landmark(float(currents[spot]), None, duty.network.bus_ids[duty.place.spots[spot]]))
        if for_dial and all(end.bus == self.duties[0].place.terminal.bus for end in ends):
            return None
        return max(ends, key=lambda landmark: landmark.current_a, default=None)

    def _instantaneous(self, measures: int, floor_a: float) -> InstantaneousWorking | None:
        if (landmark := self._landmark(measures, for_dial=False)) is None:
            return None
        head_a = max(landmark.current_a, *(_greatest(duty.currents[measures, MAXIMUM]) for duty in self.duties))
        reach_a = fault_along(head_a, landmark.current_a, self.criteria.instantaneous_reach)
        rated_a = max((t.rated_a for duty in self.duties for t in duty.transformers), default=0.0)
        inrush_a = rated_a * self.criteria.inrush_100ms if measures == PHASE else 0.0
        pickup_a = float(math.ceil(max(reach_a, CLEARANCE * inrush_a, floor_a)))
        blocked = head_a < self.criteria.instantaneous_ratio * landmark.current_a or pickup_a >= head_a
        return InstantaneousWorking(measures, head_a, landmark, reach_a, inrush_a, None if blocked else pickup_a)

    @cached_property
    def _waits(self) -> list[tuple[str, Floats, Floats]]:
        """For each device below: the relay's currents, and the time that it must not respond before."""

        def wait(device: Protector, currents: Floats) -> Floats:
            if device.kind == "relevador":
                return device.responds(currents) + self.criteria.relay_relay_margin_s
            return device.clears(currents) + self.criteria.relay_margin_s

        found = []
        for pair, device in self.below:
            currents = pair.sweep.around((unit.measures, unit.sure_a) for unit in device.units).currents
            found.append((device.id, currents[2:], wait(device, currents[:2])))
        return found

    def _needed_dials(self, measures: int, pickup_a: float) -> dict[str, float]:
        needed: dict[str, float] = {}
        for name, currents, wait_s in self._waits:
            time_s = self.curve.time_s(currents[measures] / pickup_a)
            live = np.isfinite(time_s)
            needed[name] = max(needed.get(name, 0.0), float(np.max(wait_s[live] / time_s[live], initial=0.0)))
        return needed

    def _options(self, measures: int) -> Iterator[tuple[TimeWorking, list[Constraint]]]:
        """Pickups and dials in order of preference, each with the limits and the devices below that it fails."""
        criteria, (low, high) = self.criteria, self.curve.dial_range
        share = (criteria.phase_pickup, criteria.ground_pickup)[measures]
        target_s, wanted_a = (criteria.phase_time_s, criteria.ground_time_s)[measures], share * self.load_a
        landmark, ceiling_a = self._landmark(measures, for_dial=True), self.ampacity_a or math.inf
        least_a = LEAST_TAP * self.ct[0]
        first_a = max(least_a, min(wanted_a, ceiling_a - 0.005 * self.ct[0] / self.ct[1]))
        for factor in (step for step in _PICKUP_STEPS if first_a * step >= least_a):
            pickup_a, tap_a = self._on_tap(first_a * factor)
            limits = [Constraint("ampacidad")] if pickup_a > ceiling_a else []
            if measures == PHASE and pickup_a < self.load_a * (CLEARANCE if factor < 1 else 1):
                limits.append(Constraint("carga"))
            base = dial_for(self.curve, pickup_a, landmark.current_a, target_s) if landmark else low
            needed = self._needed_dials(measures, pickup_a)
            limits += [Constraint("aguas_abajo", name) for name, dial in needed.items() if dial > high]
            dial, raised_by = max(((d, name) for name, d in needed.items() if d <= high), default=(0.0, ""))
            least = min(high, max(low, math.ceil(dial * 1.002 * 100) / 100))
            for chosen in dict.fromkeys((max(base, least), least, min(high, round(1.5 * max(base, least), 2)))):
                cause = raised_by if chosen == least > base else None
                figures = wanted_a, pickup_a, tap_a, landmark, target_s, base, chosen, cause
                yield TimeWorking(measures, share, *figures, is_moved=factor != 1), limits

    def _with(self, relay: Relay, working: TimeWorking) -> Relay:
        element = TimeElement.model_construct(curve=self.curve.id, pickup_a=working.pickup_a, dial=working.dial)
        return relay.model_copy(update={_TIME_UNITS[working.measures]: element})

    def _best(self, relay: Relay, measures: int, others: list[Constraint]) -> tuple[TimeWorking, list[Constraint]]:
        """`others` are the limits that the other time unit fails."""
        above, options = [ids for ids in self.pairs if ids[0] == relay.id], []
        for working, limits in self._options(measures):
            missing = [*limits, *others, *unmet(self.judge, relay.id, above, {relay.id: self._with(relay, working)})]
            self.tried.append(missing := list(dict.fromkeys(missing)))
            hard = sum(constraint.kind in ("carga", "ampacidad", "energizacion") for constraint in missing)
            soft = sum(
                constraint.kind in ("dano_de_transformador", "sensibilidad_secundaria") for constraint in missing
            )
            blind = Constraint("sensibilidad") in missing
            # Its own limits count apart: while the other unit fails the same one, mending it shortens no list.
            loss = hard, blind, len(missing) - soft, len(limits), soft * self._is_dedicated
            options.append((loss, working, limits, missing))
            if not any(options[-1][0]):
                break
        _, working, limits, missing = min(options, key=lambda option: option[0])
        mended = [*(c for c in options[0][2] if c not in limits), *(c for c in options[0][3] if c not in missing)]
        return replace(working, moved_by=tuple(dict.fromkeys(mended))), limits

    @cached_property
    def _is_dedicated(self) -> bool:
        return any(duty.is_dedicated for duty in self.duties)

    def run(self) -> RelaySetting:
        stated = self.stated
        relay = stated.model_copy(update={"setting": None, "curve": None, "design_load_va": None, "ct_ratio": self.ct})
        grounded = any(_greatest(duty.currents[GROUND]) for duty in self.duties)
        sides = (PHASE, GROUND) if grounded else (PHASE,)
        chosen = {m: next(self._options(m)) for m in sides if getattr(stated, _TIME_UNITS[m]) is None}
        for working, _ in chosen.values():
            relay = self._with(relay, working)
        quick = []
        for measures in (m for m in sides if getattr(stated, _INSTANTANEOUS_UNITS[m]) is None):
            if found := self._instantaneous(measures, getattr(relay, _TIME_UNITS[measures]).pickup_a):
                quick.append(found)
                element = found.pickup_a and InstantaneousElement.model_construct(pickup_a=found.pickup_a)
                relay = relay.model_copy(update={_INSTANTANEOUS_UNITS[measures]: element})
        for measures in (*reversed(chosen), *chosen):
            others = [limit for other, (_, limits) in chosen.items() if other != measures for limit in limits]
            chosen[measures] = self._best(relay, measures, others)
            relay = self._with(relay, chosen[measures][0])
        limits = [limit for _, found in chosen.values() for limit in found if limit.kind != "aguas_abajo"]
        missing = list(dict.fromkeys([*limits, *unmet(self.judge, relay.id, self.pairs, {relay.id: relay})]))
        loads = self.load_a, self.load_source, self.ampacity_a, self.fault_a
        workings = [working for working, _ in chosen.values()]
        return RelaySetting(
            relay, self.curve, *loads, stated.ct_ratio is None, workings, quick, conflicts(missing, self.tried)
        )


def set_relay(judge: Judge, relay: Relay, pending: Collection[str]) -> RelaySetting:
    """Unless the relay states its curve, a less inverse one is taken where it eases the strain and adds no conflict."""
    first, *others = (relay.curve,) if relay.curve else CURVES
    best = RelaySetter(judge, relay, pending, first).run()
    for curve in others:
        if not any(best.strain):
            break
        found = RelaySetter(judge, relay, pending, curve).run()
        if found.strain < best.strain and len(found.conflicts) <= len(best.conflicts):
            best = replace(found, curve_is_changed=True)
    return best
