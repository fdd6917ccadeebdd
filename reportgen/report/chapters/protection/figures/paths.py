"""The protection paths that get a time-current chart."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from reportgen.analysis.protection.results.pairs import PairIds, PairResult
from reportgen.analysis.protection.results.scenario import ScenarioProtection
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.protection.results.zones import Zone
from reportgen.report.chapters.protection.worst import NOTICEABLY

MOST_CHARTS = 16
MOST_CHARTS_IF_CUT = 8
MOST_DEVICES = 5


@dataclass(frozen=True, eq=False)
class Path:
    """Devices in series, from the load towards the source."""

    scenario: str
    results: ScenarioProtection
    ids: tuple[str, ...]

    @property
    def zones(self) -> list[Zone]:
        return [self.results.zones[name] for name in self.ids]

    @property
    def pairs(self) -> list[PairResult]:
        pairs = self.results.pairs
        return [pairs[device, backup] for device in self.ids for backup in self.ids if (device, backup) in pairs]

    @property
    def usage(self) -> float:
        return max((pair.usage for pair in self.pairs), default=0.0)


class ChosenPaths(NamedTuple):
    """The paths to draw, and how many the study has."""

    drawn: list[Path]
    total: int


def _chains(results: ScenarioProtection) -> Iterator[tuple[str, ...]]:
    """The devices of each chart. A long chain goes on in another chart, which repeats one device."""
    drawn: set[PairIds] = set()
    for name, zone in results.zones.items():
        if not zone.is_leaf or (zone.in_mesh and name not in results.unpaired):
            continue
        chain = (name, *zone.upstream)
        for start in range(0, max(1, len(chain) - 1), MOST_DEVICES - 1):
            part = chain[start : start + MOST_DEVICES]
            if start == 0 or part[:2] not in drawn:
                drawn.update(combinations(part, 2))
                yield part
    yield from (ids for ids in results.pairs if ids not in drawn)


def _likeness(path: Path) -> tuple[object, ...]:
    """What makes two paths alike: the devices of their hardest pair, where a fuse stands for any of its link."""
    hardest = max(path.pairs, key=lambda pair: pair.usage, default=None)
    devices = (hardest.device, hardest.backup) if hardest else (path.zones[0].device,)
    return tuple(device.link or device.id for device in devices)


def chosen_paths(protection: ProtectionResults) -> ChosenPaths:
    """Each path, in the scenario that tries it most. Too many are cut to the hardest unlike ones."""
    distinct: dict[object, Path] = {}
    for scenario, results in protection.scenarios.items():
        for chain in _chains(results):
            path, settings = Path(scenario, results, chain), tuple(results.protectors[name].element for name in chain)
            if settings not in distinct or path.usage > distinct[settings].usage * NOTICEABLY:
                distinct[settings] = path
    paths = list(distinct.values())
    if len(paths) <= MOST_CHARTS:
        return ChosenPaths(paths, total=len(paths))
    unlike: dict[object, Path] = {}
    for path in sorted(paths, key=lambda path: -path.usage):
        unlike.setdefault(_likeness(path), path)
    return ChosenPaths(list(unlike.values())[:MOST_CHARTS_IF_CUT], total=len(paths))
