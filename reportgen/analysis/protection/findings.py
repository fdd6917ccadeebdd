"""What the protection of one scenario has to tell the engineer."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.findings.model import Case
from reportgen.analysis.findings.registry import FindingKind
from reportgen.analysis.protection.results.automatic import AutomaticChoice
from reportgen.analysis.protection.results.changes import Recommendation
from reportgen.analysis.protection.results.checks import SENSITIVITY_CHECKS, Check, CheckKind, FuseCount
from reportgen.analysis.protection.results.operation import ReverseCurrent
from reportgen.analysis.protection.results.pairs import PairResult
from reportgen.analysis.protection.results.scenario import ScenarioProtection
from reportgen.analysis.protection.results.study import ProtectionResults


@dataclass(frozen=True)
class FailingPair(Case):
    pair: PairResult
    recommendation: Recommendation


@dataclass(frozen=True)
class FailedCheck(Case):
    """A failed check with no case of its own. `better_links` would pass it, the largest first."""

    check: Check
    better_links: tuple[str, ...] = ()


@dataclass(frozen=True)
class MissedFaults(Case):
    """Faults at these buses that a device misses. Its kind tells whether another device clears them."""

    check: Check
    buses: tuple[str, ...]


@dataclass(frozen=True)
class DamagedTransformers(Case):
    """Transformers that their nearest protector does not keep under the damage curve."""

    worst: Check
    transformers: tuple[str, ...]
    better_links: tuple[str, ...]


@dataclass(frozen=True)
class CountedFuse(Case):
    count: FuseCount


@dataclass(frozen=True)
class ReversePickup(Case):
    reverse: ReverseCurrent


@dataclass(frozen=True)
class AutomaticConflict(Case):
    choice: AutomaticChoice


@dataclass(frozen=True)
class AutomaticWithoutLoad(Case):
    choice: AutomaticChoice


@dataclass(frozen=True)
class Listed(Case):
    """A case whose only evidence is the devices, transformers or buses that it lists."""


ProtectionCase = (
    FailingPair
    | FailedCheck
    | MissedFaults
    | DamagedTransformers
    | CountedFuse
    | ReversePickup
    | AutomaticConflict
    | AutomaticWithoutLoad
    | Listed
)


def judge(protection: ProtectionResults, scenario: str) -> Iterator[ProtectionCase]:
    results = protection.scenarios[scenario]
    for ids, pair in results.pairs.items():
        if kind := pair.finding_kind:
            yield FailingPair(kind, ids, pair, protection.recommendations[ids])
    yield from _failed_checks(results)
    yield from _missed_faults(results)
    yield from _transformers(results)
    for count in results.fuse_counts:
        elements = count.sectionaliser, count.recloser, *count.fuses
        yield CountedFuse(FindingKind.SECTIONALISER_COUNTS_FUSE, elements, count)
    for name, reverse in results.reverse.items():
        yield ReversePickup(reverse.finding_kind, (name,), reverse)
    for name, choice in protection.automatic.items():
        if name in results.protectors:
            yield from _automatic(name, choice)
    yield from _unchecked(results)


def _failed_checks(results: ScenarioProtection) -> Iterator[FailedCheck]:
    for check in results.every_check:
        if check.holds is False and check.kind not in (*SENSITIVITY_CHECKS, CheckKind.TRANSFORMER_DAMAGE):
            better_links = results.guarding_links(check.device) if check.kind is CheckKind.INRUSH else ()
            yield FailedCheck(results.finding_kind(check), (check.device, *check.subject), check, tuple(better_links))


def _missed_faults(results: ScenarioProtection) -> Iterator[Listed | MissedFaults]:
    if in_meshes := results.undetected(None):
        yield Listed(FindingKind.FAULT_NOT_CLEARED, in_meshes)
    for check in results.every_check:
        if check.buses:
            beyond_transformer = check.kind is CheckKind.SECONDARY_SENSITIVITY
            buses = results.undetected(check.device, beyond_transformer=beyond_transformer) or check.buses
            yield MissedFaults(results.finding_kind(check), (check.device, *buses), check, buses)


def _transformers(results: ScenarioProtection) -> Iterator[DamagedTransformers | Listed]:
    guarded_by_links: list[str] = []
    for name, protector in results.protectors.items():
        checks = [check for check in results.checks[name] if check.kind is CheckKind.TRANSFORMER_DAMAGE]
        if failed := [check for check in checks if not check.holds]:
            worst = max(failed, key=lambda check: check.usage or 0.0)
            kind, transformers = results.finding_kind(worst), tuple(check.subject[0] for check in failed)
            better_links = results.guarding_links(name) if kind is FindingKind.TRANSFORMER_DAMAGED else ()
            yield DamagedTransformers(kind, (name, *transformers), worst, transformers, tuple(better_links))
        elif not protector.traits.is_adjustable:
            guarded_by_links += (check.subject[0] for check in checks)
    if guarded_by_links:
        yield Listed(FindingKind.OVERLOAD_BEYOND_FUSE, tuple(guarded_by_links))


def _automatic(name: str, choice: AutomaticChoice) -> Iterator[AutomaticConflict | AutomaticWithoutLoad]:
    if choice.conflicts:
        constraints = (constraint for unmet, opposed in choice.conflicts for constraint in (unmet, *opposed))
        others = dict.fromkeys(constraint.other for constraint in constraints if constraint.other)
        yield AutomaticConflict(FindingKind.AUTOMATIC_CONFLICT, (name, *others), choice)
    if choice.lacks_load:
        yield AutomaticWithoutLoad(FindingKind.AUTOMATIC_WITHOUT_LOAD, (name,), choice)


def _unchecked(results: ScenarioProtection) -> Iterator[Listed]:
    unrated = [c.device for c in results.every_check if c.kind is CheckKind.INTERRUPTING and c.holds is None]
    for kind, elements in (
        (FindingKind.DEVICE_UNCHECKED, unrated),
        (FindingKind.MESH_DEVICES_UNPAIRED, results.unpaired),
        (FindingKind.MESH_DEVICES_NOT_DIRECTIONAL, results.meshed),
        (FindingKind.RECLOSER_WITHOUT_SETTINGS, results.without_settings),
        (FindingKind.OUTSIDE_EVERY_ZONE, results.unprotected),
    ):
        if elements:
            yield Listed(kind, tuple(elements))
