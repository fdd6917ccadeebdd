"""The order in which automatic settings are chosen, and who chooses those of each kind of device."""

from collections.abc import Callable, Collection
from typing import Any

from reportgen.analysis.protection.automatic.link import choose_link
from reportgen.analysis.protection.automatic.relay import set_relay
from reportgen.analysis.protection.checker import CoordinationChecker
from reportgen.analysis.protection.devices.registry import classified
from reportgen.analysis.protection.results.automatic import AutomaticChoice
from reportgen.analysis.protection.results.devices import DeviceKind

# A chooser takes the element, and the ids of the devices that have no settings yet.
Chooser = Callable[[CoordinationChecker, Any, Collection[str]], AutomaticChoice]

# A row for each kind whose class can say that it `is_automatic`.
CHOOSERS: dict[DeviceKind, Chooser] = {
    DeviceKind.FUSE: choose_link,
    DeviceKind.RELAY: set_relay,
}


def choose_settings(checker: CoordinationChecker) -> dict[str, AutomaticChoice]:
    """Chooses them from the leaves to the source, once for all the scenarios, and has the checker adopt them."""
    pending = {
        element.id: CHOOSERS[device_class.kind]
        for element, device_class in classified(checker.study)
        if device_class.is_automatic(element)
    }
    if not pending:
        return {}
    chosen = {}
    for name in checker.leaves_first:
        if choose := pending.get(name):
            chosen[name] = choose(checker, checker.settings[name], pending)
            checker.adopt(chosen[name].element)
            del pending[name]
    return chosen
