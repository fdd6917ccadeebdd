"""The values that a setting can take. A device with steps of its own gives a `SettingRange` of just those."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from reportgen.analysis.protection.results.changes import AdjustableSetting, Change
from reportgen.study.schema.base import Element

# The size of blocking a unit, which makes it comparable with the logarithm of a figure's ratio.
BLOCKING_SIZE = 1.5
# Pickups are sought within this factor of the study's.
PICKUP_SPAN = 5.0
# From this current up, a pickup is a whole number of amperes.
_WHOLE_AMPERES_FROM = 20


class SettingRange(NamedTuple):
    """One setting, and the values that it can take in rising order."""

    setting: AdjustableSetting
    values: Sequence[float]


class UnitRanges(NamedTuple):
    """The settings of one unit. `time` is its dial or its delay, if it has one to set."""

    pickup: SettingRange
    time: SettingRange | None


@lru_cache(maxsize=256)
def round_values(low: float, high: float) -> list[float]:
    """Figures that a person would set, from 1 to 2.5 % apart and of no more than two decimals, between two limits."""
    decades = range(math.floor(math.log10(max(low, 0.01))) - 2, math.ceil(math.log10(high)))
    digits = (*range(100, 200, 2), *range(200, 500, 5), *range(500, 1000, 10))
    values = {round(figure * 10.0**decade, 2) for decade in decades for figure in digits}
    return sorted(value for value in values if low <= value <= high and value > 0)


def round_range(setting: AdjustableSetting, low: float, high: float) -> SettingRange:
    return SettingRange(setting, round_values(low, high))


def pickup_range(setting: AdjustableSetting, original: Element, highest_a: float | None = None) -> SettingRange:
    """Round pickups near the study's own, or up to `highest_a`. A unit that only a scenario gives has none."""
    if (stated_a := setting.value_in(original)) is None:
        return SettingRange(setting, ())
    values_a = round_values(stated_a / PICKUP_SPAN, highest_a or stated_a * PICKUP_SPAN)
    return SettingRange(setting, [a for a in values_a if a < _WHOLE_AMPERES_FROM or a.is_integer()])


def blocked(setting: AdjustableSetting, original: Element) -> Change:
    """The change that takes a whole group out of service."""
    return Change(setting, setting.value_in(original), None, BLOCKING_SIZE)
