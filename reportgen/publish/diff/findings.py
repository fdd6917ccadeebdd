"""Findings that appeared, were resolved, or changed in severity or reach."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from reportgen.analysis.export import JsonObject
from reportgen.analysis.findings.registry import SEVERITIES

Status = Literal["appeared", "changed", "resolved"]
STATUSES: tuple[Status, ...] = ("appeared", "changed", "resolved")


class Identity(NamedTuple):
    """What makes a finding the same in two revisions.

    `about` is its elements. The message stands in only where it has none, because a message carries figures, which
    move while the finding stays.
    """

    code: str
    severity: str
    about: frozenset[str] | str


def _identity(finding: JsonObject) -> Identity:
    return Identity(finding["codigo"], finding["severidad"], frozenset(finding["elementos"]) or finding["mensaje"])


def _subject(finding: JsonObject) -> tuple[str, ...]:
    """A finding's code and its first element, which is the one that it is about."""
    return finding["codigo"], *finding["elementos"][:1]


@dataclass(frozen=True, eq=False)
class FindingChange:
    """A finding as each side's `resultados.json` has it in one scenario; None on the side that lacks it."""

    scenario: str
    old: JsonObject | None
    new: JsonObject | None

    @property
    def status(self) -> Status:
        if self.old is None:
            return "appeared"
        return "resolved" if self.new is None else "changed"

    @property
    def finding(self) -> JsonObject:
        """The new finding, or the old one if it was resolved."""
        return self.new or self.old or {}

    @property
    def key(self) -> tuple[object, ...]:
        """A key that is the same in every scenario where the finding changes alike."""
        old_severity = self.old["severidad"] if self.old else None
        return old_severity, self.status, _identity(self.finding)


class FindingIndex:
    """The findings of one `resultados.json`, by scenario and identity."""

    def __init__(self, document: JsonObject) -> None:
        self._present: set[tuple[str, Identity]] = set()
        self._by_subject: dict[tuple[str, ...], set[Identity]] = defaultdict(set)
        for name, scenario in document["escenarios"].items():
            for finding in scenario.get("hallazgos", ()):
                identity = _identity(finding)
                self._present.add((name, identity))
                self._by_subject[name, *_subject(finding)].add(identity)

    def shows(self, change: FindingChange) -> bool:
        """Whether the change has happened here: the old finding is gone or, if there was none, the new one is there."""
        if change.old is not None:
            return (change.scenario, _identity(change.old)) not in self._present
        return (change.scenario, _identity(change.finding)) in self._present

    def similar_to(self, change: FindingChange) -> set[Identity]:
        """The findings of its code about its first element, whatever their severity and their other elements."""
        return self._by_subject.get((change.scenario, *_subject(change.finding)), set())


def finding_changes(old: JsonObject, new: JsonObject) -> list[FindingChange]:
    """The findings that differ, by status and severity.

    A new scenario's findings have appeared. Those of a scenario that was dropped are not thereby resolved.
    """
    changes: list[FindingChange] = []
    for name, scenario in new["escenarios"].items():
        before = old["escenarios"].get(name, {}).get("hallazgos", [])
        changes += _scenario_changes(name, before, scenario.get("hallazgos", []))
    return sorted(
        changes, key=lambda change: (STATUSES.index(change.status), SEVERITIES.index(change.finding["severidad"]))
    )


def _scenario_changes(scenario: str, old: list[JsonObject], new: list[JsonObject]) -> Iterator[FindingChange]:
    """Pairs the findings from the closest likeness to the loosest. What finds no partner was resolved, or appeared."""
    left = _Unpaired(old, new)
    # Those that stay the same, first word for word and then with other figures, are no change.
    left.take_equal(lambda finding: (_identity(finding), finding["mensaje"]))
    left.take_equal(_identity)
    changed = left.take_equal(lambda finding: (finding["codigo"], _identity(finding).about))
    changed += left.take_overlapping(_subject)
    changed += left.take_overlapping(lambda finding: finding["codigo"])
    yield from (FindingChange(scenario, was, now) for was, now in changed)
    yield from (FindingChange(scenario, finding, None) for finding in left.old)
    yield from (FindingChange(scenario, None, finding) for finding in left.new)


_Key = Callable[[JsonObject], object]
_Pairs = list[tuple[JsonObject, JsonObject]]


@dataclass
class _Unpaired:
    """The findings of each side that have no partner yet. Each method takes out pairs of an old and a new one."""

    old: list[JsonObject]
    new: list[JsonObject]

    def take_equal(self, key: _Key) -> _Pairs:
        """The pairs whose key is equal."""
        waiting = _grouped(self.old, key)
        pairs, alone = [], []
        for finding in self.new:
            if partners := waiting.get(key(finding)):
                pairs.append((partners.pop(0), finding))
            else:
                alone.append(finding)
        self.old, self.new = [finding for findings in waiting.values() for finding in findings], alone
        return pairs

    def take_overlapping(self, key: _Key) -> _Pairs:
        """The pairs that are alone with their key on each side, and whose lists of elements are much the same."""
        old_groups, new_groups = _grouped(self.old, key), _grouped(self.new, key)
        pairs = []
        self.old, self.new = [], []
        for shared_key in old_groups | new_groups:
            match old_groups.get(shared_key, []), new_groups.get(shared_key, []):
                case [was], [now] if _is_same_list(set(was["elementos"]), set(now["elementos"])):
                    pairs.append((was, now))
                case old, new:
                    self.old += old
                    self.new += new
        return pairs


def _grouped(findings: list[JsonObject], key: _Key) -> dict[object, list[JsonObject]]:
    groups: dict[object, list[JsonObject]] = {}
    for finding in findings:
        groups.setdefault(key(finding), []).append(finding)
    return groups


def _is_same_list(old: set[str], new: set[str]) -> bool:
    """Whether it is one list of buses that grew or shrank. Two pairs of devices with one in common are two lists."""
    return bool(old & new) and (old <= new or new <= old or len(old & new) > 1)
