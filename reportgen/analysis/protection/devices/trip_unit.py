"""A low-voltage breaker's own trip unit: long time, short time, instantaneous and ground fault."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reportgen.analysis.export import JsonObject
from reportgen.analysis.protection.devices.base import (
    STRICTLY,
    Installation,
    Protector,
    Ratings,
    Service,
    TerminalOrder,
)
from reportgen.analysis.protection.devices.breaker import InterruptingTime
from reportgen.analysis.protection.devices.ranges import UnitRanges, blocked, pickup_range, round_range
from reportgen.analysis.protection.devices.records import attributes_record, trip_records
from reportgen.analysis.protection.devices.units import definite_time
from reportgen.analysis.protection.results.changes import AdjustableSetting, Change, SettingField, SettingGroup
from reportgen.analysis.protection.results.constants import METHOD
from reportgen.analysis.protection.results.defaults import Default, DefaultUsed
from reportgen.analysis.protection.results.devices import (
    UNIT_NAMES,
    Characteristic,
    DeviceKind,
    Traits,
    Unit,
    UnitId,
    UnitSetting,
)
from reportgen.analysis.protection.results.faults import Measure
from reportgen.analysis.protection.results.pairs import Milestone, Rule, RuleKind
from reportgen.network.arrays import Floats
from reportgen.study.schema.base import Element
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.devices import DelayedElement, InstantaneousElement

# A transformer's low-voltage breaker is not set above this multiple of the winding's rated current.
SECONDARY_PICKUP = 1.25


class _Function(NamedTuple):
    """One function of a trip unit: where its settings are, and the least and greatest delay that it can be set to."""

    group: SettingGroup
    measure: Measure
    delays_s: tuple[float, float] | None


_FUNCTIONS = {
    UnitId.LONG_TIME: _Function(SettingGroup.LONG_TIME, Measure.PHASE, delays_s=(0.5, 30.0)),
    UnitId.SHORT_TIME: _Function(SettingGroup.SHORT_TIME, Measure.PHASE, delays_s=(0.05, 0.5)),
    UnitId.INSTANTANEOUS_TRIP: _Function(SettingGroup.INSTANTANEOUS_TRIP, Measure.PHASE, delays_s=None),
    UnitId.GROUND_TRIP: _Function(SettingGroup.GROUND_TRIP, Measure.GROUND, delays_s=(0.05, 1.0)),
}


def _constant_i2t(pickup_a: float, delay_s: float, shortest_s: float, opening_s: float) -> Characteristic:
    """t = delay·(6·Ir/I)² above Ir, and no less than the short-time delay."""

    def time_s(current_a: Floats) -> Floats:
        heating_s = delay_s * (METHOD.long_time_multiple * pickup_a / np.fmax(current_a, pickup_a)) ** 2
        return np.where(current_a > pickup_a, np.maximum(heating_s, shortest_s) + opening_s, np.inf)

    return time_s


class TripUnitProtector(Protector):
    kind = DeviceKind.TRIP_UNIT
    terminal_order = TerminalOrder.SWITCHGEAR
    traits = Traits(
        has_band=True,
        can_be_saved=False,
        keeps_heat=False,
        is_remote_backup=True,
        # Low-voltage faults are calculated bolted, far above the currents at which two bands usually overlap.
        grades_below_faults=True,
        anchors_dials=False,
        is_adjustable=True,
        bears_joint_inrush=False,
    )
    element: Breaker

    def __init__(self, element: Breaker, installation: Installation) -> None:
        super().__init__(element, installation)
        self._interrupting = InterruptingTime.of(installation)
        self.opening_s = self._interrupting.seconds
        self.units = tuple(
            self._band(unit, stated)
            for unit, function in _FUNCTIONS.items()
            if (stated := getattr(element, function.group))
        )
        self.shots = (self.units,)

    def _band(self, unit: UnitId, stated: DelayedElement | InstantaneousElement) -> Unit:
        """A band from the pickup less its tolerance, to the pickup plus it and the breaker's own time."""
        tolerance, delay_s = self.criteria.trip_tolerance, stated.delay_s
        low_a, high_a = stated.pickup_a * (1 - tolerance), stated.pickup_a * (1 + tolerance)
        if unit is UnitId.LONG_TIME:
            shortest_s = self.element.short_time.delay_s if self.element.short_time else 0.0
            responds = _constant_i2t(low_a, delay_s, shortest_s, opening_s=0.0)
            clears = _constant_i2t(high_a, delay_s, shortest_s, self.opening_s)
        else:
            responds, clears = definite_time(low_a, delay_s), definite_time(high_a, delay_s + self.opening_s)
        return Unit(
            id=unit,
            name=UNIT_NAMES[unit],
            measure=_FUNCTIONS[unit].measure,
            setting=UnitSetting(stated.pickup_a, delay_s=delay_s),
            pickup_a=low_a,
            sure_a=high_a,
            responds=responds,
            clears=clears,
            is_instantaneous=unit is UnitId.INSTANTANEOUS_TRIP,
        )

    @classmethod
    def describes(cls, element: Breaker) -> bool:
        return element.trips

    @classmethod
    def ratings(cls, element: Breaker) -> Ratings:
        return {}

    def rules_as_backup(self, device: Protector, *, is_remote: bool) -> Iterator[Rule]:
        for unit in self.units:
            yield Rule(RuleKind.BANDS, unit, device.milestone_under(self.kind), factor=STRICTLY)

    def milestone_under(self, backup: DeviceKind) -> Milestone:
        return Milestone.CLEARING

    def defaults(self, service: Service) -> Iterator[DefaultUsed]:
        yield from self._interrupting.defaults(self.id)
        yield DefaultUsed(Default.GENERIC_TRIP_BAND, self.id, self.criteria.trip_tolerance)

    def ranges(self, unit: Unit, original: Element) -> UnitRanges:
        """The long-time pickup goes up to the breaker's continuous rating."""
        assert isinstance(original, Breaker)
        function = _FUNCTIONS[unit.id]
        highest_a = original.continuous_a if unit.id is UnitId.LONG_TIME else None
        pickup = pickup_range(AdjustableSetting(self.id, function.group, SettingField.PICKUP), original, highest_a)
        if function.delays_s is None:
            return UnitRanges(pickup, time=None)
        delay = AdjustableSetting(self.id, function.group, SettingField.DELAY)
        return UnitRanges(pickup, round_range(delay, *function.delays_s))

    def blocking(self, unit: Unit, original: Element) -> Change | None:
        """The instantaneous trip can be blocked where there is a short-time one."""
        if unit.is_instantaneous and self.element.short_time:
            return blocked(AdjustableSetting(self.id, SettingGroup.INSTANTANEOUS_TRIP), original)
        return None

    def highest_pickup_a(self, service: Service) -> float | None:
        if (rated_a := service.winding_rated_a) is not None:
            return SECONDARY_PICKUP * rated_a
        return service.ampacity_a

    def time_records(self, currents: Floats) -> list[JsonObject]:
        return trip_records(currents, self.clears(currents), {"disparo": self.units})

    def settings_record(self, element: Breaker) -> JsonObject:
        return attributes_record(element, [function.group for function in _FUNCTIONS.values()])
