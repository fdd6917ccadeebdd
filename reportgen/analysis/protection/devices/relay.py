"""An overcurrent relay, with the breaker that it trips."""

from collections.abc import Iterator
from typing import NamedTuple

from reportgen.analysis.export import JsonObject, number
from reportgen.analysis.protection.devices.base import Installation, Protector, Ratings, Service, TerminalOrder
from reportgen.analysis.protection.devices.breaker import InterruptingTime
from reportgen.analysis.protection.devices.ranges import UnitRanges, blocked, pickup_range, round_range
from reportgen.analysis.protection.devices.records import attributes_record, exported_key, trip_records
from reportgen.analysis.protection.devices.units import definite_time, inverse_time_unit
from reportgen.analysis.protection.results.changes import AdjustableSetting, Change, SettingField, SettingGroup
from reportgen.analysis.protection.results.checks import Check, CheckKind
from reportgen.analysis.protection.results.defaults import DefaultUsed
from reportgen.analysis.protection.results.devices import UNIT_NAMES, DeviceKind, Traits, Unit, UnitId, UnitSetting
from reportgen.analysis.protection.results.faults import Measure
from reportgen.analysis.protection.results.pairs import Milestone, Rule, RuleKind
from reportgen.network.arrays import Floats
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import InstantaneousElement, ProtectionCriteria, Relay, TimeElement

# The criteria for a CT are stated for this secondary current, and scale with it.
CT_SECONDARY_A = 5.0
SHORTEST_DELAY_S, LONGEST_DELAY_S = 0.05, 0.6


class RelayUnit(NamedTuple):
    """One of the units that a relay may have, and the group that holds its settings."""

    id: UnitId
    group: SettingGroup
    measure: Measure


PHASE_TIME = RelayUnit(UnitId.PHASE_TIME, SettingGroup.PHASE_TIME, Measure.PHASE)
PHASE_INSTANTANEOUS = RelayUnit(UnitId.PHASE_INSTANTANEOUS, SettingGroup.PHASE_INSTANTANEOUS, Measure.PHASE)
GROUND_TIME = RelayUnit(UnitId.GROUND_TIME, SettingGroup.GROUND_TIME, Measure.GROUND)
GROUND_INSTANTANEOUS = RelayUnit(UnitId.GROUND_INSTANTANEOUS, SettingGroup.GROUND_INSTANTANEOUS, Measure.GROUND)
_UNITS = {unit.id: unit for unit in (PHASE_TIME, PHASE_INSTANTANEOUS, GROUND_TIME, GROUND_INSTANTANEOUS)}


class Grading(NamedTuple):
    """How long a relay waits after which moment of a device downstream."""

    milestone: Milestone
    margin_s: float


def grading_over(device: Protector, criteria: ProtectionCriteria) -> Grading:
    milestone = device.milestone_under(DeviceKind.RELAY)
    between_relays = milestone is Milestone.RESPONSE
    return Grading(milestone, criteria.relay_relay_margin_s if between_relays else criteria.relay_margin_s)


def may_overreach(device: Protector, criteria: ProtectionCriteria) -> bool:
    """Whether a 50 unit is meant to reach past that device, to save it."""
    return device.traits.can_be_saved and criteria.fuse_saving


def secondary_a(relay: Relay, current_a: float | None) -> float | None:
    """A primary current in the amperes of the relay's CT, or None if either is not known."""
    if relay.ct_ratio is None or current_a is None:
        return None
    ct_primary_a, ct_secondary_a = relay.ct_ratio
    return current_a * ct_secondary_a / ct_primary_a


class RelayProtector(Protector):
    kind = DeviceKind.RELAY
    terminal_order = TerminalOrder.SWITCHGEAR
    traits = Traits(
        has_band=False,
        can_be_saved=False,
        keeps_heat=False,
        is_remote_backup=True,
        grades_below_faults=False,
        anchors_dials=True,
        is_adjustable=True,
        bears_joint_inrush=False,
    )
    element: Relay

    def __init__(self, element: Relay, installation: Installation) -> None:
        super().__init__(element, installation)
        self._interrupting = InterruptingTime.of(installation)
        self.opening_s = self._interrupting.seconds
        self.units = tuple(
            self._unit(unit, stated) for unit in _UNITS.values() if (stated := getattr(element, unit.group))
        )
        self.dead_times_s = element.reclose_intervals_s
        self.shots = (self.units,) * (len(self.dead_times_s) + 1)

    def _unit(self, unit: RelayUnit, stated: TimeElement | InstantaneousElement) -> Unit:
        pickup_a, tap_a = stated.pickup_a, secondary_a(self.element, stated.pickup_a)
        if isinstance(stated, TimeElement):
            setting = UnitSetting(pickup_a, curve=self.catalog.curves[stated.curve], dial=stated.dial, tap_a=tap_a)
            return inverse_time_unit(unit.id, unit.measure, setting, self.opening_s)
        return Unit(
            id=unit.id,
            name=UNIT_NAMES[unit.id],
            measure=unit.measure,
            setting=UnitSetting(pickup_a, delay_s=stated.delay_s, tap_a=tap_a),
            pickup_a=pickup_a,
            sure_a=pickup_a,
            responds=definite_time(pickup_a, stated.delay_s),
            clears=definite_time(pickup_a, stated.delay_s + self.opening_s),
            is_instantaneous=True,
        )

    @classmethod
    def is_automatic(cls, element: Relay) -> bool:
        return bool(element.setting)

    @classmethod
    def ratings(cls, element: Relay) -> Ratings:
        return {}

    @classmethod
    def switch_id(cls, element: Relay) -> str:
        return element.breaker

    def rules_as_backup(self, device: Protector, *, is_remote: bool) -> Iterator[Rule]:
        milestone, margin_s = grading_over(device, self.criteria)
        for unit in self.units:
            if not unit.is_instantaneous:
                yield Rule(RuleKind.MARGIN, unit, milestone, margin_s)
            elif not may_overreach(device, self.criteria):
                yield Rule(RuleKind.INSTANTANEOUS, unit, milestone, margin_s)

    def milestone_under(self, backup: DeviceKind) -> Milestone:
        """The margin between two relays already allows for the breaker, so it counts from the trip order."""
        return Milestone.RESPONSE if backup is DeviceKind.RELAY else Milestone.CLEARING

    def accessory_checks(self, service: Service) -> Iterator[Check]:
        """The checks of its CT, in secondary amperes."""
        if self.element.ct_ratio is None:
            return
        _, ct_secondary_a = self.element.ct_ratio
        for kind, current_a, limit_a in (
            (CheckKind.CT_ON_LOAD, service.load_a, self.criteria.ct_load_a),
            (CheckKind.CT_ON_FAULT, service.fault_a, self.criteria.ct_fault_a),
        ):
            yield Check(self.id, kind, secondary_a(self.element, current_a), limit_a * ct_secondary_a / CT_SECONDARY_A)

    def defaults(self, service: Service) -> list[DefaultUsed]:
        return self._interrupting.defaults(self.id)

    def ranges(self, unit: Unit, original: Element) -> UnitRanges:
        group = _UNITS[unit.id].group
        if curve := unit.setting.curve:
            time = round_range(AdjustableSetting(self.id, group, SettingField.DIAL), *curve.dial_range)
        else:
            time = round_range(AdjustableSetting(self.id, group, SettingField.DELAY), SHORTEST_DELAY_S, LONGEST_DELAY_S)
        return UnitRanges(pickup_range(AdjustableSetting(self.id, group, SettingField.PICKUP), original), time)

    def blocking(self, unit: Unit, original: Element) -> Change | None:
        """A 50 unit can be blocked where a 51 unit measures the same current."""
        has_time_unit = any(other.measure is unit.measure and not other.is_instantaneous for other in self.units)
        if unit.is_instantaneous and has_time_unit:
            return blocked(AdjustableSetting(self.id, _UNITS[unit.id].group), original)
        return None

    def highest_pickup_a(self, service: Service) -> float | None:
        return service.ampacity_a

    def time_records(self, currents: Floats) -> list[JsonObject]:
        groups = {UNIT_NAMES[wanted]: [unit for unit in self.units if unit.id is wanted] for wanted in _UNITS}
        return trip_records(currents, self.clears(currents), groups)

    def settings_record(self, element: Relay) -> JsonObject:
        groups = [unit.group for unit in _UNITS.values()]
        record = attributes_record(element, [*groups, "reclose_intervals_s"])
        for group in groups:
            if stated := getattr(element, group):
                record[exported_key(element, group)]["tap_a"] = number(secondary_a(element, stated.pickup_a))
        return record | {"tc_a": element.ct_ratio}
