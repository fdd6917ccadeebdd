"""The time that a breaker takes to interrupt, whether a relay or its own trip unit opens it."""

from typing import NamedTuple

from reportgen.analysis.breakers.ratings import breaker_shelf
from reportgen.analysis.protection.devices.base import Installation
from reportgen.analysis.protection.results.defaults import Default, DefaultUsed
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V

LOW_VOLTAGE_CYCLES = 3.0


class InterruptingTime(NamedTuple):
    cycles: float
    seconds: float
    is_assumed: bool

    @classmethod
    def of(cls, installation: Installation) -> "InterruptingTime":
        """The breaker's own time, or else its model's, or else the usual one at its voltage."""
        breaker, study = installation.switch, installation.catalog.study
        assert isinstance(breaker, Breaker)
        stated = breaker.cycles or (breaker_shelf(study)[breaker.model].cycles if breaker.model else None)
        usual = study.criteria.breaker_cycles if installation.nominal_v > LOW_VOLTAGE_LIMIT_V else LOW_VOLTAGE_CYCLES
        cycles = stated or usual
        return cls(cycles, cycles / study.system.frequency_hz, is_assumed=not stated)

    def defaults(self, device: str) -> list[DefaultUsed]:
        return [DefaultUsed(Default.BREAKER_CYCLES, device, self.cycles)] if self.is_assumed else []
