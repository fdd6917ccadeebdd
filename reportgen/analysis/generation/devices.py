"""How each protective device's current and time change, with its settings unchanged."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.generation.results.devices import Blinding, Response
from reportgen.analysis.protection.results.faults import FaultPoint, Level, Measure
from reportgen.analysis.protection.results.scenario import ScenarioProtection
from reportgen.analysis.protection.results.zones import Zone
from reportgen.network.arrays import Floats, Indices, Mask


class _Reading(NamedTuple):
    """One device in one condition, for faults at some buses. It operates where `multiples` is above 1."""

    currents: Floats
    multiples: Floats
    clears_s: Floats

    @classmethod
    def of(cls, zone: Zone, buses: Indices) -> "_Reading":
        currents = zone.currents_at(buses)
        return cls(currents, zone.device.detects(currents), zone.device.clears(currents))


class _Comparison:
    """One device before and after, for faults at some buses. Its arrays are by level, fault type and bus."""

    def __init__(self, old: Zone, new: Zone, buses: Indices, protection: ScenarioProtection) -> None:
        self.device, self.buses, self.bus_ids = new.device, buses, protection.bus_ids
        self.before, self.after = _Reading.of(old, buses), _Reading.of(new, buses)

    def at_highest(self, score: Floats, among: Mask) -> Response:
        """The response with the highest score. Of equals, the maximum fault, the three-phase, the nearest bus."""
        index = np.unravel_index(np.argmax(np.where(among, score.round(9), -np.inf)), score.shape)
        level, fault, column = map(int, index)
        before_a, after_a = self.before.currents[:, level, fault, column], self.after.currents[:, level, fault, column]
        unit = self.device.nearest_unit(before_a)
        return Response(
            device=self.device.id,
            spot=FaultPoint(self.bus_ids[self.buses[column]], Fault(fault), Level(level)),
            is_ground=unit.measure is Measure.GROUND,
            needed_a=unit.sure_a,
            before_a=float(before_a[unit.measure]),
            after_a=float(after_a[unit.measure]),
            before_s=float(self.before.clears_s[index]),
            after_s=float(self.after.clears_s[index]),
        )


def _shared_zones(before: ScenarioProtection, after: ScenarioProtection) -> Iterator[tuple[Zone, Zone]]:
    """The zone before and the zone after of each device that both conditions have."""
    return ((before.zones[name], zone) for name, zone in after.zones.items() if name in before.zones)


def _common(old: Indices, new: Indices) -> Indices:
    return new if np.array_equal(old, new) else new[np.isin(new, old)]


def time_changes(before: ScenarioProtection, after: ScenarioProtection) -> Iterator[Response]:
    """For each device, the fault of its zone whose clearing time changes most, on its own voltage level if possible."""
    for old, new in _shared_zones(before, after):
        buses = _common(old.buses, new.buses)
        if not len(buses):
            continue
        own = buses[new.on_own_level(buses)]
        device = _Comparison(old, new, own if len(own) else buses, after)
        operated = np.isfinite(device.before.clears_s) & np.isfinite(device.after.multiples)
        if operated.any():
            with np.errstate(all="ignore"):
                change = np.abs(np.log(device.after.clears_s / device.before.clears_s))
            yield device.at_highest(change, among=operated)


def blindings(before: ScenarioProtection, after: ScenarioProtection) -> Iterator[Blinding]:
    """The faults that each device stops seeing: in its zone and, if it is a remote backup, beyond it on its level."""
    for old, new in _shared_zones(before, after):
        if new.device.traits.is_remote_backup and not new.in_mesh:
            buses = _common(old.fed_buses, new.fed_buses)
        else:
            buses = _common(old.buses, new.buses)
        if not len(buses):
            continue
        device = _Comparison(old, new, buses, after)
        blind = (device.before.multiples > 1) & (device.after.multiples <= 1)
        if not blind.any():
            continue
        in_zone, on_own_level = np.isin(buses, new.buses), new.on_own_level(buses)
        for as_backup, beyond_transformer in ((False, False), (False, True), (True, False)):
            lost = blind & (in_zone != as_backup) & (on_own_level != beyond_transformer)
            if lost.any():
                ids = tuple(after.bus_ids[bus] for bus in buses[lost.any(axis=(0, 1))].tolist())
                worst = device.at_highest(-device.after.multiples, among=lost)
                yield Blinding(worst, ids, as_backup=as_backup, beyond_transformer=beyond_transformer)
