"""What can be read of the breakers of one scenario."""

from typing import Protocol

from reportgen.analysis.breakers.results.currents import AnsiFigures, BusContributions, IecFigures
from reportgen.analysis.breakers.results.installed import InstalledBreaker
from reportgen.analysis.breakers.results.selection import Selection
from reportgen.analysis.standards.asymmetry import Asymmetry
from reportgen.network.arrays import Floats, Mask
from reportgen.network.topology import Network


class ScenarioBreakerResults(Protocol):
    """The figures of one scenario, each computed when it is first read. Arrays follow `network.bus_ids`."""

    @property
    def network(self) -> Network: ...

    @property
    def asymmetry(self) -> Asymmetry:
        """The first cycle of every fault at every bus."""

    @property
    def peak_a(self) -> Floats:
        """The peak current of each bus's most severe fault."""

    @property
    def lacks_ground_faults(self) -> Mask:
        """The buses whose duty rests on the faults between phases, for want of zero-sequence data."""

    @property
    def currents(self) -> AnsiFigures | IecFigures:
        """The figures that are particular to the study's standard."""

    @property
    def selection(self) -> Selection:
        """The smallest breaker of the catalog for each bus."""

    @property
    def installed(self) -> dict[str, InstalledBreaker]:
        """The installed breakers whose bus is energised, by id."""

    def contributions(self, bus: str) -> BusContributions:
        """What each element brings to the maximum faults at a bus."""
