"""The protection paths that get a time-current chart."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.protection.layout import Place
from reportgen.analysis.protection.pairs import PairResult
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.protection.scenario import ScenarioProtection

MOST_CHARTS = 16
MOST_CHARTS_IF_CUT = 8
MOST_DEVICES = 5


@dataclass(frozen=True, eq=False)
class Path:
    """Devices in series, from the load towards the source."""

    scenario: str
    results: ScenarioProtection
    places: tuple[Place, ...]

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(place.id for place in self.places)

    @property
    def pairs(self) -> list[PairResult]:
        ids, pairs = self.ids, self.results.pairs
        return [pairs[device, backup] for device in ids for backup in ids if (device, backup) in pairs]

    @property
    def usage(self) -> float:
        return max((pair.usage for pair in self.pairs), default=0.0)


def _chains(results: ScenarioProtection) -> Iterator[tuple[Place, ...]]:
    """A long chain goes on in another chart, which repeats one device."""
    drawn: set[tuple[str, str]] = set()
    for leaf in results.layout.ordered:
        if leaf.children or (leaf.in_mesh and results.scene.pairs_of[leaf.id]):
            continue
        chain = (leaf, *leaf.upstream())
        for start in range(0, max(1, len(chain) - 1), MOST_DEVICES - 1):
            part = chain[start : start + MOST_DEVICES]
            if start and (part[0].id, part[1].id) in drawn:
                continue
            drawn.update((a.id, b.id) for n, a in enumerate(part) for b in part[n + 1 :])
            yield part
    yield from ((r.pair.device, r.pair.backup) for ids, r in results.pairs.items() if ids not in drawn)


def chosen_paths(protection: ProtectionResults) -> tuple[list[Path], int]:
    """Each in the scenario that tries it most, and how many there are. Too many are cut to the hardest unlike ones."""
    distinct: dict[object, Path] = {}
    for scenario, results in protection.scenarios.items():
        for chain in _chains(results):
            path, key = Path(scenario, results, chain), tuple(results.protectors[p.id].element for p in chain)
            if key not in distinct or path.usage > distinct[key].usage * 1.001:
                distinct[key] = path
    paths = list(distinct.values())
    if len(paths) <= MOST_CHARTS:
        return paths, len(paths)
    unlike: dict[object, Path] = {}
    for path in sorted(paths, key=lambda path: -path.usage):
        pair = max(path.pairs, key=lambda pair: pair.usage, default=None)
        protectors = (pair.device, pair.backup) if pair else (path.results.protectors[path.ids[0]],)
        unlike.setdefault(tuple(protector.link or protector.id for protector in protectors), path)
    return list(unlike.values())[:MOST_CHARTS_IF_CUT], len(paths)
