"""Which class stands for each device of a study."""

from collections.abc import Iterator
from typing import NamedTuple

from reportgen.analysis.protection.devices.base import InstalledDevice, PassiveDevice, Protector
from reportgen.analysis.protection.devices.fuse import FuseProtector
from reportgen.analysis.protection.devices.recloser import RecloserProtector, RecloserWithoutSettings
from reportgen.analysis.protection.devices.relay import RelayProtector
from reportgen.analysis.protection.devices.sectionaliser import CountingSectionaliser
from reportgen.analysis.protection.devices.trip_unit import TripUnitProtector
from reportgen.study.kinds import Role
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.devices import Device, Fuse, Recloser, Relay, Sectionaliser

# By schema model. An element takes the first class that `describes` it; a breaker with no trip unit takes none.
# The results list the devices that interrupt nothing in the order of these rows.
DEVICE_CLASSES: dict[type[Element], tuple[type[InstalledDevice], ...]] = {
    Breaker: (TripUnitProtector,),
    Relay: (RelayProtector,),
    Sectionaliser: (CountingSectionaliser,),
    Recloser: (RecloserProtector, RecloserWithoutSettings),
    Fuse: (FuseProtector,),
}


class StudyProtector(NamedTuple):
    """A protector of a study: the id that holds its settings, its class, and the device that opens."""

    id: str
    device_class: type[Protector]
    switch: Device


def class_of(element: Element) -> type[InstalledDevice] | None:
    """The class of a device or a relay, or None for one that this analysis has nothing to do with."""
    return next((candidate for candidate in DEVICE_CLASSES[type(element)] if candidate.describes(element)), None)


def classified(study: Study) -> Iterator[tuple[Element, type[InstalledDevice]]]:
    """Each device and relay that has a class, with that class."""
    rows = list(DEVICE_CLASSES)
    for element in sorted(study.with_role(Role.DEVICE, Role.RELAY), key=lambda element: rows.index(type(element))):
        if device_class := class_of(element):
            yield element, device_class


def protectors_of(study: Study) -> Iterator[StudyProtector]:
    """Each device that operates by itself, and each relay in service."""
    switches = {device.id: device for device in study.devices()}
    for element, device_class in classified(study):
        # A device out of service is open, which the network shows. A relay out of service leaves its breaker closed.
        if issubclass(device_class, Protector) and (element.in_service or element.id in switches):
            yield StudyProtector(element.id, device_class, switches[device_class.switch_id(element)])


def passive_devices_of(study: Study) -> Iterator[tuple[Device, PassiveDevice]]:
    """Each device that interrupts no fault, with the object that stands for it."""
    for element, device_class in classified(study):
        if issubclass(device_class, PassiveDevice) and isinstance(element, Device):
            yield element, device_class(element)
