"""How a device and its backup coordinate."""

import math
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import NamedTuple, Protocol

from reportgen.analysis.findings.registry import FindingKind
from reportgen.analysis.protection.results.devices import ProtectiveDevice, Unit, UnitId
from reportgen.analysis.protection.results.faults import FaultPoint

# The ids of a device and of its backup.
PairIds = tuple[str, str]
# A rule is broken where its usage passes this, so that rounding fails no pair.
USAGE_LIMIT = 1 + 1e-9


class RuleKind(StrEnum):
    """A criterion of coordination. The values are those of `resultados.json`."""

    MELTING = "fusion"
    MARGIN = "margen"
    INSTANTANEOUS = "instantanea"
    SLOW_CURVE = "lenta"
    FUSE_SAVING = "salvamento"
    BANDS = "bandas"


# What tells one rule of a pair from its others, whatever the settings.
RuleKey = UnitId | RuleKind


class Milestone(StrEnum):
    """The moment of a device's operation that a rule counts from."""

    RESPONSE = auto()  # the trip order, or the start of melting
    CLEARING = auto()  # the end of the current


@dataclass(frozen=True, eq=False)
class Rule:
    """factor·first + margin ≤ share·second, for the times of what must act first and of what must wait.

    The device acts first, at its `milestone`, and the backup's `unit` waits. In fuse saving it is the other way
    round: the backup's `fast` units clear first, and the device waits.
    """

    kind: RuleKind
    unit: Unit
    milestone: Milestone
    margin_s: float = 0.0
    share: float = 1.0
    factor: float = 1.0
    fast: tuple[Unit, ...] = ()

    @property
    def is_fuse_saving(self) -> bool:
        return self.kind is RuleKind.FUSE_SAVING

    @property
    def key(self) -> RuleKey:
        return self.kind if self.is_fuse_saving else self.unit.id

    @property
    def backup_units(self) -> tuple[Unit, ...]:
        """The units of the backup that take part."""
        return self.fast or (self.unit,)


@dataclass(frozen=True, eq=False, kw_only=True)
class Margin:
    """One rule at its worst point. `device_a` is a phase current, and `backup_a` is what the rule's unit measures."""

    rule: Rule
    point: FaultPoint
    device_a: float
    backup_a: float
    first_s: float
    second_s: float
    usage: float

    @property
    def holds(self) -> bool:
        return self.usage <= USAGE_LIMIT

    @property
    def never_acts(self) -> bool:
        """Whether what must act first does not operate at all."""
        return math.isinf(self.first_s)

    @property
    def margin_s(self) -> float:
        """The time between the two; minus infinity where the backup operates and the device does not."""
        return self.second_s - self.first_s

    @property
    def required_s(self) -> float:
        """The least `margin_s` with which the rule would hold here."""
        rule = self.rule
        return rule.margin_s + (1 - rule.share) * self.second_s + (rule.factor - 1) * min(self.first_s, 1e300)

    @property
    def factored_first_s(self) -> float:
        """In fuse saving, the fast curve's time multiplied by K."""
        return self.rule.factor * self.first_s

    @property
    def allowed_s(self) -> float:
        """Under a fuse, the share of its melting time within which the device must clear."""
        return self.rule.share * self.second_s


class CurvePoint(NamedTuple):
    current_a: float
    time_s: float


class MarginEnds(NamedTuple):
    """Where a margin meets the curve of each device, at the current of that device's quickest unit."""

    device: CurvePoint
    backup: CurvePoint


class CurrentRange(NamedTuple):
    least_a: float
    greatest_a: float


class Cause(Enum):
    """Why a pair fails."""

    MARGIN = auto()
    FUSE_SAVING = auto()
    INSTANTANEOUS = auto()
    BANDS = auto()


class PairResult(Protocol):
    """One pair in one scenario. Currents are the device's highest phase."""

    @property
    def ids(self) -> PairIds: ...

    @property
    def device(self) -> ProtectiveDevice: ...

    @property
    def backup(self) -> ProtectiveDevice: ...

    @property
    def rules(self) -> list[Rule]: ...

    @property
    def holds(self) -> bool: ...

    @property
    def is_checked(self) -> bool:
        """False where no fault of the zone has a figure."""

    @property
    def cause(self) -> Cause | None:
        """Why the pair fails, or None if it holds."""

    @property
    def finding_kind(self) -> FindingKind | None:
        """The finding that its failure gives, with its severity, or None if it holds."""

    @property
    def margins(self) -> list[Margin]:
        """The worst point of each rule whose waiting unit operates for some fault of the zone."""

    @property
    def worst(self) -> Margin | None:
        """The margin that decides, or None where the backup operates for no fault of the zone."""

    @property
    def worst_ends(self) -> MarginEnds | None:
        """The two ends of that margin."""

    @property
    def usage(self) -> float:
        """The usage of the margin that decides; above 1 the pair fails."""

    @property
    def range_a(self) -> CurrentRange | None:
        """The currents of the zone's faults."""

    @property
    def failing_a(self) -> CurrentRange | None:
        """The currents with which some rule is broken."""

    @property
    def limit_a(self) -> float | None:
        """The current up to which the pair coordinates, inside the zone's range or not; None for no limit."""

    @property
    def fails_above_limit(self) -> bool:
        """Whether it fails among the stronger faults, so that `limit_a` tells which of the zone's are safe."""

    @property
    def fails_from_pickup(self) -> bool:
        """Whether it fails as soon as the backup picks up, so that `limit_a` says little."""

    @property
    def backup_sees_ground(self) -> bool:
        """Whether any fault of the zone sends residual current through the backup."""
