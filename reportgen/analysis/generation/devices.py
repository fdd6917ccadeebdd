"""How each protective device's current and time change, with its settings unchanged."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.layout import Place
from reportgen.analysis.protection.scenario import ScenarioProtection
from reportgen.analysis.protection.sweep import Spot
from reportgen.network.arrays import Floats, Indices, Mask


@dataclass(frozen=True)
class Response:
    """One device in one fault, before and after. Currents are those of the unit that is nearest to operating.

    Times are of clearing, on a recloser's slow curve, and infinite where the device does not operate.
    """

    device: str
    spot: Spot
    is_ground: bool
    needed_a: float
    before_a: float
    after_a: float
    before_s: float
    after_s: float


class Blinding(NamedTuple):
    """Faults that a device saw and no longer sees: at `buses` of its own zone, or of those that it backs up."""

    worst: Response
    buses: tuple[str, ...]
    as_backup: bool
    beyond_transformer: bool


class _Device:
    """One device's currents on both sides of the comparison, for faults at some buses."""

    def __init__(self, name: str, sides: tuple[ScenarioProtection, ScenarioProtection], buses: Indices) -> None:
        self.name, self.buses, self.ids = name, buses, sides[1].network.bus_ids
        self.protectors = [side.protectors[name] for side in sides]
        self.currents = [side.layout.at(side.layout.places[name], buses) for side in sides]
        pairs = list(zip(self.protectors, self.currents, strict=True))
        self.multiples = [protector.detects(currents) for protector, currents in pairs]
        self.times_s = [protector.clears(currents) for protector, currents in pairs]

    def at_highest(self, score: Floats, among: Mask) -> Response:
        """Of equal scores, the first: the maximum fault, the three-phase one, and the nearest bus."""
        point = np.unravel_index(np.argmax(np.where(among, score.round(9), -np.inf)), score.shape)
        level, fault, column = (int(index) for index in point)
        before_a, after_a = (currents[:, level, fault, column] for currents in self.currents)
        unit = max(self.protectors[1].units, key=lambda u: (before_a[u.measures] / u.sure_a, -u.measures))
        spot = Spot(self.ids[self.buses[column]], Fault(fault), level)
        currents = float(before_a[unit.measures]), float(after_a[unit.measures])
        times = (float(time_s[point]) for time_s in self.times_s)
        return Response(self.name, spot, bool(unit.measures), unit.sure_a, *currents, *times)


def _shared(before: ScenarioProtection, after: ScenarioProtection) -> Iterator[tuple[Place, Place]]:
    old = before.layout.places
    return ((old[name], place) for name, place in after.layout.places.items() if name in old)


def _common(old: Indices, new: Indices) -> Indices:
    return new if np.array_equal(old, new) else new[np.isin(new, old)]


def time_changes(before: ScenarioProtection, after: ScenarioProtection) -> Iterator[Response]:
    """For each device, the fault of its zone whose clearing time changes most, on its own voltage level if possible."""
    level = after.layout.level
    for old, place in _shared(before, after):
        zone = _common(old.zone, place.zone)
        own = zone[level[zone] == level[place.bus]]
        if not len(zone):
            continue
        device = _Device(place.id, (before, after), own if len(own) else zone)
        if (operates := np.isfinite(device.times_s[0]) & np.isfinite(device.multiples[1])).any():
            with np.errstate(all="ignore"):
                yield device.at_highest(np.abs(np.log(device.times_s[1] / device.times_s[0])), operates)


def blindings(before: ScenarioProtection, after: ScenarioProtection) -> Iterator[Blinding]:
    """Fuses are looked at in their own zone; other devices also as backups, on their own voltage level."""
    level = after.layout.level
    for old, place in _shared(before, after):
        is_fuse = after.protectors[place.id].link is not None
        buses = _common(old.zone, place.zone) if is_fuse or place.in_mesh else _common(old.fed, place.fed)
        if not len(buses):
            continue
        device = _Device(place.id, (before, after), buses)
        blind = (device.multiples[0] > 1) & (device.multiples[1] <= 1)
        if not blind.any():
            continue
        in_zone, own_level = np.isin(buses, place.zone), level[buses] == level[place.bus]
        for as_backup, beyond in ((False, False), (False, True), (True, False)):
            if (lost := blind & (in_zone != as_backup) & (own_level != beyond)).any():
                ids = tuple(device.ids[bus] for bus in buses[lost.any(axis=(0, 1))].tolist())
                yield Blinding(device.at_highest(-device.multiples[1], lost), ids, as_backup, beyond)
