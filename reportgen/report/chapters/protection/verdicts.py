"""The badges of pairs, checks and reverse currents. A badge is red only for what the findings call an error."""

from collections.abc import Sequence

from reportgen.analysis.findings.registry import ERROR, WARNING
from reportgen.analysis.protection.results.operation import ReverseCurrent, ReverseOutcome
from reportgen.analysis.protection.results.pairs import PairResult
from reportgen.report.kit.table import FAILS, SEVERITY_BADGES, Badge, verdict

WARNS = SEVERITY_BADGES[WARNING]


def pair_badge(pair: PairResult) -> Badge:
    if kind := pair.finding_kind:
        return FAILS if kind.severity == ERROR else WARNS
    return verdict(True if pair.is_checked else None)


def reverse_badge(reverse: ReverseCurrent) -> Badge:
    if reverse.outcome is ReverseOutcome.OPERATES_FIRST:
        return Badge("Opera", "fail" if reverse.is_unwanted else "warn")
    return Badge("No opera", "ok") if reverse.outcome is ReverseOutcome.HOLDS else Badge("Puede operar", "warn")


def hardest_first(usages: Sequence[float]) -> list[int]:
    """The rows of a table, from the highest usage."""
    return sorted(range(len(usages)), key=lambda row: -usages[row])
