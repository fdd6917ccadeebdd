"""Protective devices on the one-line diagram."""

from collections.abc import Sequence

from reportgen.report.elements import labels
from reportgen.report.elements.input_table import InputTable
from reportgen.report.elements.view import ElementT, ElementView
from reportgen.spanish import Numbers, plural
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.devices import Fuse, Recloser, Relay, Sectionaliser


class DeviceView(ElementView[ElementT]):
    def input_table(self, elements: Sequence[ElementT], table: InputTable) -> None:
        """The chapters on breakers and on coordination list the devices, with their ratings and settings."""


class BreakerView(DeviceView[Breaker]):
    def symbol(self, element: Breaker) -> str:
        return "breaker" if element.in_service else "open breaker"

    def details(self, element: Breaker, numbers: Numbers) -> list[str]:
        return labels.quantities(numbers, (element.interrupting_a, "A"))


class FuseView(DeviceView[Fuse]):
    def symbol(self, element: Fuse) -> str:
        return "fuse"

    def details(self, element: Fuse, numbers: Numbers) -> list[str]:
        return ["por elegir" if element.is_automatic else element.link]


class RecloserView(DeviceView[Recloser]):
    def symbol(self, element: Recloser) -> str:
        return "recloser"

    def details(self, element: Recloser, numbers: Numbers) -> list[str]:
        return [numbers.quantity(element.pickup_a, "A")] if element.pickup_a else []


class SectionaliserView(DeviceView[Sectionaliser]):
    def symbol(self, element: Sectionaliser) -> str:
        return "sectionaliser"

    def details(self, element: Sectionaliser, numbers: Numbers) -> list[str]:
        return [f"{element.counts} {plural(element.counts, 'conteo')}"]


class RelayView(DeviceView[Relay]):
    def symbol(self, element: Relay) -> str:
        is_timed = element.phase_time or element.ground_time or element.setting
        return "relay" if is_timed else "instantaneous relay"

    def details(self, element: Relay, numbers: Numbers) -> list[str]:
        phase = (("50", element.phase_instantaneous), ("51", element.phase_time))
        ground = (("50N", element.ground_instantaneous), ("51N", element.ground_time))
        lines = ["/".join(name for name, unit in units if unit) for units in (phase, ground)]
        if element.ct_ratio:
            lines.append("TC " + "/".join(numbers.plain(amperes) for amperes in element.ct_ratio))
        return [line for line in lines if line]
