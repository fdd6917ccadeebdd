"""Sizes the reactors that have `x: auto`, all at one value."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from reportgen.analysis.breakers.duty import Duties
from reportgen.analysis.breakers.ratings import candidates, peak_capability_a
from reportgen.analysis.breakers.results.reactors import ReactorSweep, SweepRow
from reportgen.analysis.breakers.selection import select
from reportgen.analysis.state import ScenarioState
from reportgen.catalog.breakers import COMMERCIAL_REACTORS_OHM, BreakerRating
from reportgen.network.topology import Network
from reportgen.spanish import natural_key
from reportgen.study.connectivity import Terminal
from reportgen.study.model import Study
from reportgen.study.schema.breakers import ReactorTarget
from reportgen.study.schema.grid import Reactor
from reportgen.study.values import Impedance


class _BusFigures(NamedTuple):
    """One bus in one scenario: the figures of a `SweepRow`."""

    current_a: float
    required_a: float
    peak_a: float
    usage: float


def _sized(study: Study, x_ohm: float) -> Study:
    """The study with this reactance in place of every `x: auto`, those of the scenarios too."""
    x = Impedance(complex(x_ohm), "ohm")

    def filled(values: Mapping[str, object]) -> dict[str, object]:
        return {name: x if name == "x" and value == "auto" else value for name, value in values.items()}

    scenarios = tuple(
        scenario.model_copy(
            update={"changes": {element: filled(values) for element, values in scenario.changes.items()}}
        )
        for scenario in study.scenarios
    )
    changes = {reactor.id: {"x": x} for reactor in study.reactors if reactor.x == "auto"}
    return study.with_changes(changes).model_copy(update={"scenarios": scenarios})


def _against_rating(duties: Duties, bus: int, rating_a: float) -> tuple[float, float]:
    """The interrupting duty of a breaker of this rating, and the higher of its interrupting and closing usage."""
    study, nominal_v = duties.study, float(duties.network.nominal_v[bus])
    generic = BreakerRating(id="", max_voltage_v=None, interrupting_a=rating_a)
    rating = next((model for model in candidates(nominal_v, study) if model.interrupting_a == rating_a), generic)
    required_a = np.fmax.reduce(duties.interrupting_a(rating, np.array([bus]))[:, 0])
    peak_usage = duties.peak_a[bus] / (peak_capability_a(rating, nominal_v, study) or np.inf)
    return required_a, max(required_a / rating_a, peak_usage)


def _in_scenario(state: ScenarioState, bus_ids: list[str], target: ReactorTarget) -> list[_BusFigures]:
    duties, network = Duties(state, with_load=False), state.network
    buses = [network.index[bus] for bus in bus_ids]
    if target.rating_a is not None:
        against_breaker = [_against_rating(duties, bus, target.rating_a) for bus in buses]
    else:
        selection = select(duties)
        against_breaker = [(selection.required_a[bus], selection.usage[bus]) for bus in buses]
    usable = 1 - state.study.criteria.selection_margin
    figures = []
    for bus, (required_a, breaker_usage) in zip(buses, against_breaker, strict=True):
        current_a = np.fmax.reduce(duties.asymmetry.symmetrical_a[:, bus])
        usage = breaker_usage / usable if target.current_a is None else current_a / target.current_a
        if np.isnan(usage) and network.energised[bus]:
            # A live bus with no figure is an infinite one, or has no breaker at all: neither meets anything.
            usage = np.inf
        figures.append(_BusFigures(current_a, required_a, duties.peak_a[bus], usage))
    return figures


def _row(study: Study, x_ohm: float, scenarios: list[str], buses: list[str], target: ReactorTarget) -> SweepRow:
    sized = _sized(study, x_ohm)
    states = (ScenarioState.of(sized, scenario) for scenario in sized.scenarios if scenario.id in scenarios)
    by_scenario = np.array([_in_scenario(state, buses, target) for state in states])
    current_a, required_a, peak_a, usage = np.fmax.reduce(by_scenario, axis=0).T
    return SweepRow(x_ohm=x_ohm, current_a=current_a, required_a=required_a, peak_a=peak_a, usage=usage)


def _protected_buses(study: Study, scenarios: list[str], reactors: Collection[Reactor]) -> list[str]:
    """Both ends of each reactor; but only the far end of one that feeds no generator, which is all that it shields."""
    protected: set[str] = set()
    for scenario in study.scenarios:
        if scenario.id not in scenarios:
            continue
        network = Network(study.in_scenario(scenario))
        generating = {network.index[generator.bus] for generator in network.generators}
        for reactor in reactors:
            fed = network.fed_through(Terminal(reactor.id, reactor.from_bus))
            if fed is not None and generating.isdisjoint(fed.tolist()):
                protected.update(bus for bus in reactor.buses if network.index[bus] in fed)
            else:
                protected.update(reactor.buses)
    return sorted(protected or {bus for reactor in reactors for bus in reactor.buses}, key=natural_key)


def size_reactors(study: Study) -> tuple[Study, tuple[ReactorSweep, ...]]:
    """The study with a value in place of every `x: auto`, judged in the scenarios that have one in service."""
    if not study.reactors:
        return study, ()
    automatic_in = {
        scenario.id: [reactor for reactor in study.in_scenario(scenario).reactors if reactor.x == "auto"]
        for scenario in study.scenarios
    }
    reactors = {reactor.id: reactor for automatic in automatic_in.values() for reactor in automatic}
    if not reactors:
        return study, ()
    in_service = [name for name, automatic in automatic_in.items() if any(reactor.in_service for reactor in automatic)]
    scenarios = in_service or list(automatic_in)
    target = study.criteria.reactor_target or ReactorTarget.model_construct()
    buses = list(dict.fromkeys(target.buses)) or _protected_buses(study, scenarios, reactors.values())
    values_ohm = sorted(set(target.values_ohm or COMMERCIAL_REACTORS_OHM))
    sweep = ReactorSweep(
        reactors=tuple(sorted(reactors, key=natural_key)),
        buses=tuple(buses),
        scenarios=tuple(scenarios),
        target=target,
        rows=tuple(_row(study, x_ohm, scenarios, buses, target) for x_ohm in values_ohm),
    )
    return _sized(study, sweep.chosen.x_ohm), (sweep,)
