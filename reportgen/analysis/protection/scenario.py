"""The protection of one scenario, with its settings fixed."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.checks import Check
from reportgen.analysis.protection.judge import Judge, Scene
from reportgen.analysis.protection.layout import MAXIMUM, MINIMUM, Place
from reportgen.analysis.protection.pairs import PairResult
from reportgen.analysis.protection.protectors import PHASE, Protector, response_s
from reportgen.analysis.protection.sweep import Spot
from reportgen.network.arrays import Floats, Indices, Mask
from reportgen.study.schema.devices import Relay, Sectionaliser
from reportgen.study.schema.loads import Inverter
from reportgen.study.schema.machines import Generator

# A device in a loop is on the way to the faults of which it carries this share, or that pick it up.
MESH_SHARE = 0.05
# A device is looked at for reverse current if the fault right behind it brings it this near to picking up.
_NEAR_PICKUP = 0.7


class Reach(NamedTuple):
    """A device's currents, as `Layout` orders them, for the faults at these buses."""

    buses: Indices
    currents: Floats


class Operation(NamedTuple):
    """One device in one fault, as if no other opened. Times are infinite where it does not operate.

    `responds_s` is a link's melting, or the trip order; both times are on a recloser's slow curve.
    """

    device: str
    current_a: float
    ground_a: float
    responds_s: float
    clears_s: float
    is_reverse: bool = False


@dataclass(frozen=True, eq=False)
class ReverseCurrent:
    """A device that picks up for maximum faults not downstream of it. The figures are those of the worst such fault.

    `cleared_s` is when `cleared_by` clears that fault. It is infinite if the study clears none of those faults,
    and then whether the device `operates` first is not known. `decays`: only motors feed it.
    `picked` is by fault type and bus of `reach`.
    """

    device: str
    spot: Spot
    current_a: float
    pickup_a: float
    responds_s: float
    cleared_s: float
    cleared_by: str | None
    operates: bool
    decays: bool
    reach: Reach
    picked: Mask
    on_unit: bool

    @property
    def is_unwanted(self) -> bool:
        """To open for a fault that nothing else clears, or on a generating unit's own terminals, is its job."""
        return self.operates and self.cleared_by is not None and not self.on_unit


class Undetected(NamedTuple):
    """Buses of one device's zone, or of a mesh, with a fault for which no device operates."""

    device: str | None
    buses: tuple[str, ...]
    beyond_transformer: bool


class ScenarioProtection:
    """Each part is computed when first asked for."""

    def __init__(self, judge: Judge, scene: Scene) -> None:
        self._judge, self.scene, self.layout, self.network = judge, scene, scene.layout, scene.layout.network

    @cached_property
    def protectors(self) -> dict[str, Protector]:
        """Those closed and energised, from the source outwards."""
        return {name: self._judge.protector(self.scene, name) for name in self.layout.places}

    @cached_property
    def all_pairs(self) -> dict[tuple[str, str], PairResult]:
        """By (device, backup)."""
        return {ids: self._judge.pair(self.scene, pair) for ids, pair in self.scene.pairs.items()}

    @cached_property
    def pairs(self) -> dict[tuple[str, str], PairResult]:
        """Those worth telling: a remote pair only if it fails while the fuse right under its backup does not."""

        def is_news(result: PairResult) -> bool:
            backup = result.pair.backup
            first = next(place for place in result.pair.device.upstream() if place.parent is backup)
            return not result.holds and self.all_pairs[first.id, backup.id].holds

        return {ids: result for ids, result in self.all_pairs.items() if not result.pair.is_remote or is_news(result)}

    @cached_property
    def unpaired(self) -> list[str]:
        """Devices in a loop that no named pair checks."""
        return [place.id for place in self.layout.meshed if not self.scene.pairs_of[place.id]]

    def recloser_of(self, place: Place) -> Protector | None:
        return next((p for above in place.upstream() if len((p := self.protectors[above.id]).shots) > 1), None)

    @cached_property
    def checks(self) -> dict[str, list[Check]]:
        """By device, sectionalisers included."""
        found: dict[str, list[Check]] = {}
        for place in self.layout.ordered:
            duty, element = self.scene.duty(place), self.protectors[place.id].element
            found[place.id] = [*duty.ratings(), *self._judge.checks(self.scene, place)]
            if isinstance(element, Relay):
                found[place.id] += duty.current_transformer(element)
        for place in self.layout.passive:
            duty = self.scene.duty(place)
            found[place.id] = list(duty.ratings())
            if isinstance(place.device, Sectionaliser):
                found[place.id] += duty.sectionaliser(self.recloser_of(place))
        return found

    @cached_property
    def reaches(self) -> dict[str, Reach]:
        """For each protector, the faults that it is between the sources and."""
        layout, found = self.layout, {}
        live = np.flatnonzero(self.network.energised)
        for place in layout.ordered:
            if not place.in_mesh:
                found[place.id] = Reach(place.fed, layout.forward(place))
                continue
            currents = layout.measure(place, live)
            ratio = self.network.nominal_v[live] / self.network.nominal_v[place.bus]
            carries = currents[PHASE, MAXIMUM] > MESH_SHARE * ratio * self.scene.state.maximum.current_a[:, live]
            kept = carries.any(axis=0) | (self.protectors[place.id].picks_up(currents) > 1).any(axis=(0, 1))
            found[place.id] = Reach(live[kept], currents[..., kept])
        return found

    @cached_property
    def _clearing(self) -> tuple[Floats, Indices]:
        shape = 2, len(Fault), len(self.network.bus_ids)
        earliest, who = np.full(shape, np.inf), np.full(shape, -1)
        for position, (name, (buses, currents)) in enumerate(self.reaches.items()):
            time_s = self.protectors[name].clears(currents)
            who[..., buses] = np.where(time_s < earliest[..., buses], position, who[..., buses])
            earliest[..., buses] = np.minimum(time_s, earliest[..., buses])
        return earliest, who

    @property
    def clearing_s(self) -> Floats:
        """By level, fault type and bus: when the first device clears, on its slow curve; infinite if none does."""
        return self._clearing[0]

    @property
    def clearer(self) -> Indices:
        """As `clearing_s`, that device's position in the layout, or −1."""
        return self._clearing[1]

    def cleared_by(self, bus: int, fault: Fault, level: int = MAXIMUM) -> str | None:
        position = self.clearer[level, fault, bus]
        return self.layout.ordered[position].id if position >= 0 else None

    def operations(self, bus: str, fault: Fault, *, minimum: bool = False) -> list[Operation]:
        """The devices between the sources and a fault, nearest first, then those with reverse current."""
        index, level = self.network.index[bus], MINIMUM if minimum else MAXIMUM
        meshed = [place for place in self.layout.meshed if index in self.reaches[place.id].buses]
        back = [self.layout.places[name] for name, r in self.reverse.items() if index in r.reach.buses]
        found = []
        for place in (*self.layout.path_to(index), *meshed, *back):
            currents, protector = self.layout.at(place, np.array([index]))[:, level, fault], self.protectors[place.id]
            if currents[PHASE, 0] > 0 and (place not in back or protector.picks_up(currents)[0] > 1):
                times = float(protector.responds(currents)[0]), float(protector.clears(currents)[0])
                found.append(Operation(place.id, float(currents[0, 0]), float(currents[1, 0]), *times, place in back))
        return found

    @cached_property
    def reverse(self) -> dict[str, ReverseCurrent]:
        """By device. One in a loop has no upstream side, and is not looked at."""
        suspects = (
            place
            for place in self.layout.ordered
            if not place.in_mesh
            and (self.protectors[place.id].picks_up(self.layout.behind(place)[:, MAXIMUM]) > _NEAR_PICKUP).any()
        )
        return {found.device: found for place in suspects if (found := self._reverse(place))}

    def feeds_back(self, place: Place) -> list[Generator | Inverter]:
        """The generating units downstream of a device."""
        units: list[Generator | Inverter] = [*self.network.generators, *self.network.inverters]
        return [unit for unit in units if unit.id == place.element.id or self.network.index[unit.bus] in place.fed]

    def _reverse(self, place: Place) -> ReverseCurrent | None:
        protector, outside = self.protectors[place.id], self.network.energised.copy()
        outside[place.fed] = False
        currents = self.layout.measure(place, buses := np.flatnonzero(outside))
        picked = protector.picks_up(currents[:, MAXIMUM]) > 1
        if not (kept := picked.any(axis=0)).any():
            return None
        buses, currents, picked = buses[kept], currents[..., kept], picked[:, kept]
        fed = currents[:, MAXIMUM]
        decays = not self.feeds_back(place) and not (self.layout.behind(place)[PHASE, MINIMUM] > 0).any()
        responds_s = np.minimum(protector.responds(fed), response_s(protector.shots[0], fed))
        cleared_s = self.clearing_s[MAXIMUM][:, buses]
        lasts_s = np.minimum(cleared_s, self._judge.criteria.motor_infeed_s if decays else math.inf)
        cleared = picked & np.isfinite(cleared_s)
        operates = (picked if decays else cleared) & (responds_s < lasts_s)
        chosen = next(mask for mask in (operates & cleared, operates, cleared, picked) if mask.any())
        multiples = np.where(chosen, protector.picks_up(fed), 0)
        fault, column = (int(i) for i in np.unravel_index(np.argmax(multiples), multiples.shape))
        unit = max(protector.units, key=lambda u: fed[u.measures, fault, column] / u.pickup_a)
        return ReverseCurrent(
            device=place.id,
            spot=Spot(self.network.bus_ids[buses[column]], Fault(fault), MAXIMUM),
            current_a=float(fed[unit.measures, fault, column]),
            pickup_a=unit.pickup_a,
            responds_s=float(responds_s[fault, column]),
            cleared_s=float(cleared_s[fault, column]),
            cleared_by=self.cleared_by(int(buses[column]), Fault(fault)),
            operates=bool(operates.any()),
            decays=decays,
            reach=Reach(buses, currents),
            picked=picked,
            on_unit=isinstance(place.element, Generator | Inverter),
        )

    def _names(self, buses: Indices) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.network.bus_ids[bus] for bus in buses.tolist()))

    @cached_property
    def _unzoned(self) -> tuple[Indices, Indices]:
        """Live buses in no device's zone: those that some device is on the way to, and the others."""
        unzoned, reached = self.network.energised.copy(), np.zeros(len(self.network.bus_ids), bool)
        for place in self.layout.ordered:
            unzoned[place.spots if place.at_far_end else place.spots[1:]] = False
            reached[self.reaches[place.id].buses] = True
        return np.flatnonzero(unzoned & reached), np.flatnonzero(unzoned & ~reached)

    @property
    def unprotected(self) -> tuple[str, ...]:
        """Live buses with no device between them and the sources."""
        return self._names(self._unzoned[1])

    @cached_property
    def undetected(self) -> list[Undetected]:
        found = []
        for place in self.layout.ordered:
            if not any(check.buses for check in self.checks[place.id]):
                continue
            duty = self.scene.duty(place)
            missed = duty.missed(self.protectors[place.id])
            for other in (*place.upstream(), *(p for p in self.layout.meshed if p is not place)):
                missed &= ~(self.protectors[other.id].detects(self.layout.in_zone(place, other)) > 1)
            for own in (True, False):
                if buses := self._names(place.spots[missed.any(axis=(0, 1)) & (duty.on_own_level == own)]):
                    found.append(Undetected(place.id, buses, beyond_transformer=not own))
        if len(meshed := self._unzoned[0]):
            uncleared = (self.layout.totals(meshed)[PHASE] > 0) & np.isinf(self.clearing_s[..., meshed])
            if buses := self._names(meshed[uncleared.any(axis=(0, 1))]):
                found.append(Undetected(None, buses, beyond_transformer=False))
        return found
