"""How each kind of protector is drawn, and what the key says of its settings."""

from collections.abc import Callable
from typing import NamedTuple

from reportgen.analysis.protection.results.devices import DeviceKind, ProtectiveDevice, Unit
from reportgen.analysis.protection.results.zones import DeviceCurve
from reportgen.analysis.protection.text.wording import Phrases
from reportgen.spanish import NBSP

# The letters in one line of the key, which has two columns.
KEY_LETTERS = 62


class ChartStyle(NamedTuple):
    """A band runs from the start of operation to total clearing. `settings` words one curve for the key."""

    is_band: bool
    settings: Callable[[ProtectiveDevice, DeviceCurve, Phrases], str]


def _link_named(device: ProtectiveDevice, curve: DeviceCurve, phrases: Phrases) -> str:
    assert device.link
    return f"eslabón {device.link.id} genérico" if device.link.is_generic else f"eslabón {device.link.id}"


def _unit_named(unit: Unit, phrases: Phrases) -> str:
    setting = unit.setting
    pickup = f"{unit.name}{NBSP}{phrases.setting(setting.pickup_a)}"
    if setting.curve:
        return f"{pickup}, {setting.curve.id[:KEY_LETTERS]}, dial{NBSP}{phrases.numbers.plain(setting.dial)}"
    return f"{pickup}, {phrases.setting(setting.delay_s, 's')}" if setting.delay_s else pickup


def _units_named(device: ProtectiveDevice, curve: DeviceCurve, phrases: Phrases) -> str:
    return "; ".join(_unit_named(unit, phrases) for unit in curve.units)


# A row for each kind that operates on a fault.
CHART_STYLES = {
    DeviceKind.RELAY: ChartStyle(is_band=False, settings=_units_named),
    DeviceKind.RECLOSER: ChartStyle(is_band=False, settings=_units_named),
    DeviceKind.TRIP_UNIT: ChartStyle(is_band=True, settings=_units_named),
    DeviceKind.FUSE: ChartStyle(is_band=True, settings=_link_named),
}
