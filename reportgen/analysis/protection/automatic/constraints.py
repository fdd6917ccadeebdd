"""What automatic settings are judged by, and how a conflict between two demands is found."""

from collections.abc import Collection, Iterable, Sequence

from reportgen.analysis.protection.checker import CheckFlaw, CoordinationChecker, PairFlaw
from reportgen.analysis.protection.results.automatic import Conflict, Constraint, Demand
from reportgen.analysis.protection.results.checks import DAMAGE_CHECKS
from reportgen.analysis.protection.results.pairs import PairIds, RuleKind
from reportgen.study.schema.base import Element


def of_check(flaw: CheckFlaw) -> Constraint:
    return Constraint(Demand(flaw.kind), flaw.subject[0] if flaw.kind in DAMAGE_CHECKS else "")


def of_pair(flaw: PairFlaw, name: str) -> Constraint:
    """The constraint that a pair's flaw puts on one of its two devices."""
    device, backup = flaw.pair
    if name != device:
        return Constraint(Demand.WAIT_FOR_DOWNSTREAM, device)
    if flaw.rule is RuleKind.FUSE_SAVING:
        return Constraint(Demand.OUTLAST_FAST_CURVE, backup)
    return Constraint(Demand.CLEAR_BEFORE_UPSTREAM, backup)


def unmet_by(checker: CoordinationChecker, element: Element, pairs: Iterable[PairIds]) -> list[Constraint]:
    """What a device with these settings does not meet, of its own checks and of those pairs."""
    trial = {element.id: element}
    constraints = [of_check(flaw) for flaw in checker.check_flaws(element.id, trial)]
    constraints += (of_pair(flaw, element.id) for ids in pairs for flaw in checker.pair_flaws(ids, trial))
    return list(dict.fromkeys(constraints))


def count_of(constraints: Iterable[Constraint], *demands: Demand) -> int:
    return sum(constraint.demand in demands for constraint in constraints)


def settled_pairs(checker: CoordinationChecker, name: str, pending: Collection[str]) -> list[PairIds]:
    """A device's pairs with the devices that already have their settings."""
    return [ids for ids in checker.pairs_of(name) if all(other == name or other not in pending for other in ids)]


def conflicts(chosen: Sequence[Constraint], tried: Sequence[Sequence[Constraint]]) -> list[Conflict]:
    """The conflicts, from what the chosen setting leaves unmet and what each setting that was tried does."""

    def cheapest_cost(wanted: Constraint) -> list[Constraint]:
        costs = ([other for other in unmet if other not in chosen] for unmet in tried if wanted not in unmet)
        return min((cost for cost in costs if cost), key=len, default=[])

    return [Conflict(constraint, tuple(cheapest_cost(constraint))) for constraint in chosen]
