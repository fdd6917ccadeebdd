"""Making changes of settings, and putting them together."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from reportgen.analysis.protection.devices.ranges import SettingRange
from reportgen.analysis.protection.results.changes import AdjustableSetting, Change, Changes, SettingField
from reportgen.study.schema.base import Element

# This is added to a delay before its ratio is taken, so that a change from no delay has a finite size.
_DELAY_OFFSET_S = 0.1


def changed(settings: Mapping[str, Element], changes: Iterable[Change]) -> dict[str, Element]:
    """The devices that the changes touch, with those changes made."""
    elements: dict[str, Element] = {}
    for change in changes:
        element = elements.get(change.device) or settings[change.device]
        elements[change.device] = element.model_copy(update=change.updates(element))
    return elements


def _supersedes(new: AdjustableSetting, old: AdjustableSetting) -> bool:
    return new.device == old.device and new.group is old.group and new.field in (None, old.field)


def merged(changes: Changes, more: Iterable[Change]) -> Changes:
    """Both lots of changes. A setting is changed once, and not at all in a unit that is then blocked."""
    for new in more:
        changes = (*(old for old in changes if not _supersedes(new.setting, old.setting)), new)
    return changes


@dataclass(frozen=True)
class SettingSteps:
    """The values of a setting beyond its present one, the nearest first. `old` is the study's value."""

    setting: AdjustableSetting
    old: float
    values: list[float]

    @classmethod
    def of(cls, allowed: SettingRange, original: Element, present: Element, *, up: bool) -> "SettingSteps":
        old, now = allowed.setting.value_in(original), allowed.setting.value_in(present)
        if old is None or now is None:
            values = []
        elif up:
            values = [value for value in allowed.values if value > now]
        else:
            values = [value for value in reversed(allowed.values) if value < now]
        return cls(allowed.setting, old, values)

    def change(self, value: float) -> Change:
        offset = _DELAY_OFFSET_S if self.setting.field is SettingField.DELAY else 0.0
        return Change(self.setting, self.old, value, size=abs(math.log((value + offset) / (self.old + offset))))
