"""A part of the network that one device's opening leaves with generation and with no supply."""

from dataclasses import dataclass

from reportgen.analysis.loadflow.results.output import Unit
from reportgen.study.schema.devices import Device
from reportgen.study.schema.machines import Generator


@dataclass(frozen=True)
class Island:
    """`bus` is the first past the device. `generation_w` is None where some machine has no stated output.

    The island is `grounded` if the voltage level of that bus keeps a path to ground once the device has opened.
    A device that `recloses` closes again by itself.
    """

    device: Device
    bus: str
    bus_count: int
    units: tuple[Unit, ...]
    generation_w: float | None
    load_va: complex
    was_grounded: bool
    grounded: bool
    recloses: bool

    @property
    def capacity_va(self) -> float:
        return sum(unit.power_va for unit in self.units)

    @property
    def ratio(self) -> float | None:
        """Generation over load: also the share of its load at which the island balances."""
        return None if self.generation_w is None or not self.load_va.real else self.generation_w / self.load_va.real

    @property
    def may_sustain_itself(self) -> bool:
        """It has a synchronous machine, which alone holds a voltage with no help, and is not known to lack power."""
        has_synchronous = any(isinstance(unit, Generator) and unit.kind == "sincrono" for unit in self.units)
        return has_synchronous and (self.ratio is None or self.ratio >= 1)

    @property
    def loses_ground(self) -> bool:
        return self.was_grounded and not self.grounded

    @property
    def functions(self) -> tuple[str, ...]:
        """The device numbers of the protection that its generation needs."""
        voltage_and_frequency = ("27", "59", "81")
        return voltage_and_frequency if self.grounded else (*voltage_and_frequency, "59N")
