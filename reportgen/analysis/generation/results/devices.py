"""What generation changes in a protective device's current and time."""

from dataclasses import dataclass
from typing import NamedTuple

from reportgen.analysis.protection.results.faults import FaultPoint


@dataclass(frozen=True, kw_only=True)
class Response:
    """One device in one fault, before and after. Currents are those of the unit that is nearest to operating.

    Times are of clearing, on a recloser's slow curve, and infinite where the device does not operate.
    """

    device: str
    spot: FaultPoint
    is_ground: bool
    needed_a: float
    before_a: float
    after_a: float
    before_s: float
    after_s: float

    @property
    def time_change(self) -> float:
        """The change in the clearing time, per unit of the time before; infinite if it no longer operates."""
        return self.after_s / self.before_s - 1


class Blinding(NamedTuple):
    """Faults that a device saw and no longer sees: at `buses` of its own zone, or of those that it backs up."""

    worst: Response
    buses: tuple[str, ...]
    as_backup: bool
    beyond_transformer: bool

    @property
    def in_own_zone(self) -> bool:
        """Whether the faults are those that it alone must clear: of its own zone, on its own voltage level."""
        return not (self.as_backup or self.beyond_transformer)
