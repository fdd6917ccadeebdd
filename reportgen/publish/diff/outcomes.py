"""What differs between two `resultados.json`. Working on the public format lets a delivered PDF take part."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from reportgen.analysis.export import JsonObject
from reportgen.analysis.faults.results.fault import Fault
from reportgen.publish.diff.settings import ChoiceKey, JsonPath, choices
from reportgen.publish.diff.versions import Version
from reportgen.spanish import natural_key

# The keys of a bus's two fault levels, and their adjectives.
LEVELS = {"maxima": "máxima", "minima": "mínima"}
# A voltage lives within a few per cent of 1 pu, so it is held to a tenth of the currents' threshold.
VOLTAGE_SHARE = 0.1
# The last of the eight digits that the file keeps.
_ROUNDING = 2e-7


def current_key(fault: Fault) -> str:
    """The key of a fault's current within a level."""
    return f"{fault.key}_a"


# The name of each current that is compared, with a place for the level's adjective.
_CURRENT_LABELS = {current_key(fault): f"{fault.label} {{}}" for fault in Fault} | {
    "tierra_a": "bifásica a tierra {}, 3·I0"
}


@dataclass(frozen=True, eq=False, kw_only=True)
class ResultChange:
    """A result that changed, at `path` in `resultados.json`. `old` or `new` is None where that side lacks it."""

    path: JsonPath
    scenario: str | None
    subject: str
    label: str
    unit: str
    old: Any
    new: Any

    @property
    def is_numeric(self) -> bool:
        """Whether the change has a size."""
        return self.old is not None and self.new is not None

    @property
    def relative(self) -> float | None:
        """The size of the change, per unit of the old value."""
        return self.new / self.old - 1 if self.is_numeric and self.old else None


@dataclass(frozen=True, eq=False, kw_only=True)
class CurrentChange(ResultChange):
    """A fault current that changed. Its subject is the bus; `level` and `current` are keys of `resultados.json`."""

    level: str
    current: str


@dataclass(frozen=True, eq=False, kw_only=True)
class ChoiceChange(ResultChange):
    """A selection, setting or verdict that changed. `bus` is set where the subject is a bus."""

    bus: str | None

    @property
    def is_numeric(self) -> bool:
        return False

    @property
    def key(self) -> ChoiceKey:
        return ChoiceKey(self.scenario, self.subject, self.label)


ChangeT = TypeVar("ChangeT", bound=ResultChange)


def value_at(document: JsonObject, path: JsonPath) -> Any:
    """The value that the path leads to; None if there is none."""
    value: Any = document
    for step in path:
        try:
            value = value[step]
        except (LookupError, TypeError):
            return None
    return value


def aligned(document: JsonObject, new: JsonObject) -> JsonObject:
    """The document, with its first scenario named as the first of `new` if the two have no scenario in common."""
    scenarios = document["escenarios"]
    if scenarios.keys() & new["escenarios"].keys():
        return document
    names = [next(iter(new["escenarios"])), *list(scenarios)[1:]]
    return document | {"escenarios": dict(zip(names, scenarios.values(), strict=True))}


def _shared(old: JsonObject | None, new: JsonObject | None) -> Iterator[tuple[str, Any, Any]]:
    """The keys that both have, in the new one's order, each with its old and its new value."""
    return ((key, old[key], value) for key, value in (new or {}).items() if old and key in old)


def moved(old: Any, new: Any, threshold: float) -> bool:
    """Whether two numbers differ by more than `threshold`, per unit of the old one; or two other values at all."""
    if not isinstance(old, int | float) or not isinstance(new, int | float):
        return bool(old != new)
    return abs(new - old) > max(threshold, _ROUNDING) * abs(old)


def _largest_first(changes: Iterable[ChangeT]) -> list[ChangeT]:
    """The changes by size. A figure that appears, vanishes or leaves zero comes before any other."""

    def size(change: ResultChange) -> float:
        return float("inf") if change.relative is None else round(abs(change.relative), 5)

    return sorted(changes, key=lambda change: (-size(change), natural_key(change.subject)))


def moved_currents(old: JsonObject, new: JsonObject, threshold: float) -> list[CurrentChange]:
    """The fault currents that moved, at the buses and in the scenarios that both sides have."""
    return _largest_first(
        CurrentChange(
            path=("escenarios", scenario, "barras", bus, level, key),
            scenario=scenario,
            subject=bus,
            label=_CURRENT_LABELS[key].format(adjective),
            unit="A",
            old=was,
            new=now,
            level=level,
            current=key,
        )
        for scenario, before, after in _shared(old["escenarios"], new["escenarios"])
        for bus, old_bus, new_bus in _shared(before["barras"], after["barras"])
        for level, adjective in LEVELS.items()
        for key, was, now in _shared(old_bus.get(level), new_bus.get(level))
        if key in _CURRENT_LABELS and was != now and moved(was, now, threshold)
    )


def moved_flow(old: JsonObject, new: JsonObject, threshold: float) -> list[ResultChange]:
    """The whole system's figures, then voltages, then the loading of transformers and the currents of lines."""
    flows = [_FlowPair(*scenario, threshold) for scenario in _shared(old["escenarios"], new["escenarios"])]
    # Where only one revision has a load flow, the losses say so, and every bus need not repeat it.
    solved = [flow for flow in flows if flow.both_are_solved]
    return [
        *(change for flow in flows for change in flow.losses()),
        *_largest_first(change for flow in solved for change in flow.voltages()),
        *_largest_first(change for flow in solved for change in flow.loadings()),
    ]


@dataclass(frozen=True)
class _FlowPair:
    """The old and the new load flow of one scenario. Each method yields the figures that moved."""

    scenario: str
    old: JsonObject
    new: JsonObject
    threshold: float

    @property
    def both_are_solved(self) -> bool:
        return all(value_at(side, ("flujo", "perdidas_kw")) is not None for side in (self.old, self.new))

    def losses(self) -> Iterator[ResultChange]:
        yield from self._if_moved(("flujo", "perdidas_kw"), "Red", "pérdidas activas", "kW")
        yield from self._if_moved(("flujo", "perdidas_kvar"), "Red", "pérdidas reactivas", "kvar")

    def voltages(self) -> Iterator[ResultChange]:
        for bus in self._ids("barras"):
            path = ("barras", bus, "flujo", "tension_pu")
            yield from self._if_moved(path, f"Barra {bus}", "tensión", "pu", share=VOLTAGE_SHARE)

    def loadings(self) -> Iterator[ResultChange]:
        for transformer in self._ids("flujo", "transformadores"):
            path = ("flujo", "transformadores", transformer, "carga_pct")
            yield from self._if_moved(path, f"Transformador {transformer}", "carga", "%")
        for line in self._ids("lineas"):
            yield from self._if_moved(("lineas", line, "corriente_a"), f"Tramo {line}", "corriente", "A")

    def _ids(self, *path: str) -> list[str]:
        """The ids that both sides list at this path."""
        return [name for name, _, _ in _shared(value_at(self.old, path), value_at(self.new, path))]

    def _if_moved(
        self, path: JsonPath, subject: str, label: str, unit: str, share: float = 1.0
    ) -> Iterator[ResultChange]:
        """The change of one figure, if it passes `share` of the threshold."""
        was, now = value_at(self.old, path), value_at(self.new, path)
        if moved(was, now, self.threshold * share):
            yield ResultChange(
                path=("escenarios", self.scenario, *path),
                scenario=self.scenario,
                subject=subject,
                label=label,
                unit=unit,
                old=was,
                new=now,
            )


def changed_choices(old: Version, new: Version, threshold: float) -> list[ChoiceChange]:
    """The choices that differ, grouped by subject, for the subjects that both sides have.

    A setting that one side lacks, such as that of a blocked unit, is None there.
    """
    before, after = choices(old.figures, old.study), choices(new.figures, new.study)
    in_both = {(key.scenario, key.subject) for key in before} & {(key.scenario, key.subject) for key in after}
    only_before = {key: choice for key, choice in before.items() if key not in after}
    by_subject: dict[str, list[ChoiceChange]] = {}
    for key, choice in (after | only_before).items():
        was, now = (side[key].value if key in side else None for side in (before, after))
        if (key.scenario, key.subject) in in_both and moved(was, now, threshold if choice.is_calculated else 0.0):
            change = ChoiceChange(
                path=choice.path,
                scenario=choice.scenario,
                subject=choice.subject,
                label=choice.label,
                unit=choice.unit,
                old=was,
                new=now,
                bus=choice.bus,
            )
            by_subject.setdefault(choice.subject, []).append(change)
    return [change for changes in by_subject.values() for change in changes]
