"""What differs between two `resultados.json`. Working on the public format lets a delivered PDF take part."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from reportgen.analysis.export import JsonObject
from reportgen.analysis.faults.results.fault import Fault
from reportgen.publish.diff.settings import choices
from reportgen.publish.diff.versions import Version
from reportgen.spanish import natural_key

Topic = Literal["current", "flow", "choice"]
LEVELS = {"maxima": "máxima", "minima": "mínima"}
CURRENTS = {**{f"{fault.key}_a": fault.label for fault in Fault}, "tierra_a": "bifásica a tierra"}
# A voltage lives within a few per cent of 1 pu, so it is held to a tenth of the currents' threshold.
VOLTAGE_SHARE = 0.1
# The last of the eight digits that the file keeps.
_ROUNDING = 2e-7


@dataclass(frozen=True, eq=False)
class Outcome:
    """A figure or a choice that changed, by its `path` in `resultados.json`. None where a side does not have it."""

    topic: Topic
    path: tuple[str | int, ...]
    scenario: str | None
    subject: str
    label: str
    unit: str
    old: Any
    new: Any

    @property
    def is_numeric(self) -> bool:
        return self.topic != "choice" and self.old is not None and self.new is not None

    @property
    def change(self) -> float | None:
        """Per unit of the old value."""
        return self.new / self.old - 1 if self.is_numeric and self.old else None


def value_at(document: JsonObject, path: tuple[str | int, ...]) -> Any:
    found: Any = document
    for step in path:
        try:
            found = found[step]
        except (LookupError, TypeError):
            return None
    return found


def aligned(document: JsonObject, new: JsonObject) -> JsonObject:
    """With no scenario in common with the new figures, its first one is taken to have been renamed."""
    scenarios = document["escenarios"]
    if scenarios.keys() & new["escenarios"].keys():
        return document
    names = [next(iter(new["escenarios"])), *list(scenarios)[1:]]
    return document | {"escenarios": dict(zip(names, scenarios.values(), strict=True))}


def shared(old: JsonObject | None, new: JsonObject | None) -> Iterator[tuple[str, Any, Any]]:
    """The keys that both have, in the new one's order, with their values."""
    return ((key, old[key], value) for key, value in (new or {}).items() if old and key in old)


def moved(old: Any, new: Any, threshold: float) -> bool:
    if not isinstance(old, int | float) or not isinstance(new, int | float):
        return bool(old != new)
    return abs(new - old) > max(threshold, _ROUNDING) * abs(old)


def _largest_first(outcomes: Iterator[Outcome]) -> list[Outcome]:
    """A figure that appears, vanishes or leaves zero comes before any other."""

    def size(outcome: Outcome) -> float:
        return float("inf") if outcome.change is None else round(abs(outcome.change), 5)

    return sorted(outcomes, key=lambda outcome: (-size(outcome), natural_key(outcome.subject)))


def moved_currents(old: JsonObject, new: JsonObject, threshold: float) -> list[Outcome]:
    def found() -> Iterator[Outcome]:
        for scenario, before, after in shared(old["escenarios"], new["escenarios"]):
            for bus, one, other in shared(before["barras"], after["barras"]):
                for level, adjective in LEVELS.items():
                    for key, was, now in shared(one.get(level), other.get(level)):
                        if key in CURRENTS and was != now and moved(was, now, threshold):
                            path = ("escenarios", scenario, "barras", bus, level, key)
                            yield Outcome("current", path, scenario, bus, _name(key, adjective), "A", was, now)

    return _largest_first(found())


def _name(key: str, adjective: str) -> str:
    return f"{CURRENTS[key]} {adjective}" + ", 3·I0" * (key == "tierra_a")


def moved_flow(old: JsonObject, new: JsonObject, threshold: float) -> list[Outcome]:
    """The whole system's figures, then voltages, then the loading of transformers and the currents of lines."""
    totals, voltages, currents = [], [], []
    for scenario, before, after in shared(old["escenarios"], new["escenarios"]):

        def compare(subject: str, label: str, unit: str, limit: float, *steps: str) -> list[Outcome]:
            path = ("escenarios", scenario, *steps)  # noqa: B023 (called within the iteration)
            was, now = value_at(old, path), value_at(new, path)
            return [Outcome("flow", path, path[1], subject, label, unit, was, now)] if moved(was, now, limit) else []

        totals += compare("Red", "pérdidas activas", "kW", threshold, "flujo", "perdidas_kw")
        totals += compare("Red", "pérdidas reactivas", "kvar", threshold, "flujo", "perdidas_kvar")
        # Where only one revision has a load flow, the totals say so, and every bus need not repeat it.
        if all(value_at(side, ("flujo", "perdidas_kw")) is not None for side in (before, after)):
            for bus, *_ in shared(before["barras"], after["barras"]):
                limit = threshold * VOLTAGE_SHARE
                voltages += compare(f"Barra {bus}", "tensión", "pu", limit, "barras", bus, "flujo", "tension_pu")
            for unit, *_ in shared(*(side["flujo"].get("transformadores") for side in (before, after))):
                steps = "flujo", "transformadores", unit, "carga_pct"
                currents += compare(f"Transformador {unit}", "carga", "%", threshold, *steps)
            for line, *_ in shared(before.get("lineas"), after.get("lineas")):
                currents += compare(f"Tramo {line}", "corriente", "A", threshold, "lineas", line, "corriente_a")
    return [*totals, *_largest_first(iter(voltages)), *_largest_first(iter(currents))]


def changed_choices(old: Version, new: Version, threshold: float) -> list[Outcome]:
    """Of what both sides have. A setting that one of them lacks, as a blocked unit, is None there."""
    before, after = choices(old.figures, old.study), choices(new.figures, new.study)
    in_both = {key[:2] for key in before} & {key[:2] for key in after}
    found = []
    for key, (path, scenario, subject, label, unit, _) in (after | before | after).items():
        was, now = (side[key].value if key in side else None for side in (before, after))
        if key[:2] in in_both and moved(was, now, threshold if path[0] == "capacidad_de_alojamiento" else 0.0):
            found.append(Outcome("choice", path, scenario, subject, label, unit, was, now))
    first = {subject: n for n, subject in enumerate(dict.fromkeys(outcome.subject for outcome in found))}
    return sorted(found, key=lambda outcome: first[outcome.subject])
