"""A sectionaliser: it counts the interruptions of a device upstream, and opens in a dead time."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.protection.devices.base import PassiveDevice, Protector, Ratings, Service, TerminalOrder
from reportgen.analysis.protection.results.checks import Check, CheckKind, FuseCount
from reportgen.analysis.protection.results.devices import DeviceKind
from reportgen.study.schema.devices import Sectionaliser


class CountingSectionaliser(PassiveDevice):
    kind = DeviceKind.SECTIONALISER
    terminal_order = TerminalOrder.SECTIONALISER
    lacks_settings = False
    element: Sectionaliser

    @classmethod
    def ratings(cls, element: Sectionaliser) -> Ratings:
        return {CheckKind.VOLTAGE: element.max_voltage_v, CheckKind.CONTINUOUS: element.continuous_a}

    def checks(self, service: Service, recloser: Protector | None) -> Iterator[Check]:
        counts, pickup_a = self.element.counts, self.element.pickup_a
        yield Check(self.id, CheckKind.LOAD, service.load_a, pickup_a)
        if service.in_mesh:
            yield Check(self.id, CheckKind.COUNTS, None, None)
        elif recloser:
            yield Check(self.id, CheckKind.COUNTS, counts, len(recloser.shots) - 1, subject=(recloser.id,))
        else:
            yield Check(self.id, CheckKind.COUNTS, counts, 0)
        least = service.least_fault
        yield Check(self.id, CheckKind.COUNTING_CURRENT, pickup_a, least.current_a, point=least.point)

    def counts_to_open(self, current_a: float) -> int | None:
        return self.element.counts if current_a >= self.element.pickup_a else None

    def fuse_count(self, upstream: Protector, downstream: Sequence[Protector]) -> FuseCount | None:
        """A link that outlasts the fast operations melts in the next one, and that interruption is counted too."""
        if not upstream.fast:
            return None
        fast_operations = upstream.shots.count(upstream.fast)
        fuses = tuple(device.id for device in downstream if device.traits.can_be_saved)
        if fuses and self.element.counts <= fast_operations + 1:
            return FuseCount(self.id, self.element.counts, upstream.id, fast_operations, fuses)
        return None
