"""Who operates, and when, for one permanent fault.

Currents stay at their first value. A link keeps its heat between reclosings, a relay or recloser resets fully, and a
sectionaliser counts only the openings of a device upstream of it.
"""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.layout import MAXIMUM, MINIMUM, Place
from reportgen.analysis.protection.protectors import PHASE, Protector, clearing_s
from reportgen.analysis.protection.scenario import Operation, ScenarioProtection
from reportgen.analysis.protection.sweep import Spot
from reportgen.study.schema.devices import Sectionaliser

Action = Literal["funde", "despeja", "dispara", "abre", "bloquea", "recierra", "cuenta", "secciona"]
Outcome = Literal["aislada", "no_detectada", "malla", "sin_falla"]


class Event(NamedTuple):
    """`bloquea` is the opening after which a device that recloses stays open. `ordinal` is its opening, or count."""

    time_s: float
    device: str
    action: Action
    unit: str = ""
    ordinal: int = 1
    is_reverse: bool = False


@dataclass(frozen=True)
class OperatingSequence:
    """`opened` are the devices left open. With `malla` it stops at the first opening, which changes every current."""

    spot: Spot
    current_a: float
    operations: list[Operation]
    events: list[Event]
    outcome: Outcome
    opened: tuple[str, ...]
    # When each device on the way that did not operate would have started to, had the fault stayed.
    waiting_s: dict[str, float] = field(default_factory=dict)

    @property
    def ends_s(self) -> float | None:
        """When the fault's current flows for the last time."""
        openings = [e.time_s for e in self.events if e.action in ("despeja", "abre", "bloquea") and not e.is_reverse]
        return max(openings, default=None)


@dataclass
class _Actor:
    protector: Protector
    operation: Operation
    place: Place
    shot: int = 0
    heat: float = 0.0
    is_open: bool = False

    def times(self) -> tuple[float, float, str]:
        """From the start of this shot: when it commits, when it clears, and by which unit."""
        currents = np.array([[self.operation.current_a], [self.operation.ground_a]])
        units = self.protector.shots[self.shot]
        responds_s, name = min((float(unit.responds(currents[unit.measures])[0]), unit.name) for unit in units)
        spent_s = self.heat * responds_s if self.heat else 0.0
        clears_s = float(clearing_s(units, currents)[0])
        return min(responds_s, clears_s) - spent_s, clears_s - spent_s, name


@dataclass
class _Run:
    actors: list[_Actor]
    counters: dict[Place, int]
    infeed_s: dict[str, float]
    now_s: float = 0.0
    events: list[Event] = field(default_factory=list)
    opened: list[str] = field(default_factory=list)

    def shot(self) -> Outcome | None:
        """One spell of fault current. None if a device recloses on the fault."""
        timed = [(actor, *actor.times()) for actor in self.actors if not actor.is_open]
        lasts_s = min((clears for actor, _, clears, _ in timed if not actor.operation.is_reverse), default=math.inf)
        if math.isinf(lasts_s):
            return "no_detectada"
        openers, closes_s = [], self.now_s
        for actor, responds_s, clears_s, unit in timed:
            fed_s = min(lasts_s, self.infeed_s.get(actor.place.id, math.inf)) if actor.operation.is_reverse else lasts_s
            if responds_s <= fed_s:
                closes_s = max(closes_s, self._open(actor, responds_s, min(clears_s, lasts_s), clears_s, unit))
                openers += [] if actor.operation.is_reverse else [actor]
            elif actor.protector.link and math.isfinite(responds_s):
                actor.heat += (1 - actor.heat) * fed_s / responds_s
        if not openers:
            return "no_detectada"
        if any(actor.place.in_mesh for actor in openers):
            return "malla" if all(actor.place.in_mesh for actor in openers) else "aislada"
        sectioned = self._count(openers, self.now_s + lasts_s)
        self.now_s = closes_s
        return "aislada" if sectioned or any(actor.is_open for actor in openers) else None

    def _open(self, actor: _Actor, responds_s: float, ceases_s: float, clears_s: float, unit: str) -> float:
        """When it is closed again, or else the present."""
        protector, reverse = actor.protector, actor.operation.is_reverse
        actor.shot += 1
        actor.is_open = actor.shot == len(protector.shots)

        def tell(after_s: float, action: Action) -> None:
            self.events.append(Event(self.now_s + after_s, protector.id, action, unit, actor.shot, reverse))

        tell(responds_s, "funde" if protector.link else "dispara")
        if protector.link:
            tell(ceases_s, "despeja")
        else:
            clears_s = clears_s if math.isfinite(clears_s) else responds_s + protector.opening_s
            tell(clears_s, "bloquea" if actor.is_open and actor.shot > 1 else "abre")
        if actor.is_open:
            self.opened.append(protector.id)
            return self.now_s
        if actor.place.in_mesh:
            return self.now_s
        tell(closed_s := clears_s + protector.dead_times_s[actor.shot - 1], "recierra")
        return self.now_s if reverse else self.now_s + closed_s

    def _count(self, openers: list[_Actor], time_s: float) -> bool:
        sectioned = False
        for place in self.counters:
            assert isinstance(place.device, Sectionaliser)
            if any(actor.place in place.upstream() for actor in openers):
                self.counters[place] += 1
                done = self.counters[place] == place.device.counts
                self.events.append(
                    Event(time_s, place.id, "secciona" if done else "cuenta", ordinal=self.counters[place])
                )
                self.opened += [place.id] if done else []
                sectioned |= done
        return sectioned


def sequence_of(
    protection: ScenarioProtection, bus: str, fault: Fault | None = None, *, minimum: bool = False
) -> OperatingSequence:
    """With no type given, of the bus's greatest maximum fault, or of its least minimum one."""
    layout, state, index = protection.layout, protection.scene.state, protection.network.index[bus]
    currents = (state.minimum if minimum else state.maximum).current_a[:, index]
    if fault is None:
        fault = Fault(int(np.argmin(np.where(currents > 0, currents if minimum else -currents, np.inf))))
    spot = Spot(bus, fault, MINIMUM if minimum else MAXIMUM)
    if not currents[fault] > 0:
        return OperatingSequence(spot, float(currents[fault]), [], [], "sin_falla", ())
    operations = protection.operations(bus, fault, minimum=minimum)
    counting = [
        place
        for place in layout.passive
        if isinstance(place.device, Sectionaliser)
        and index in place.fed
        and layout.at(place, np.array([index]))[PHASE, spot.level, fault, 0] >= place.device.pickup_a
    ]
    run = _Run(
        [_Actor(protection.protectors[o.device], o, layout.places[o.device]) for o in operations],
        dict.fromkeys(counting, 0),
        {name: state.study.criteria.motor_infeed_s for name, found in protection.reverse.items() if found.decays},
    )
    first_s = {actor.place.id: actor.times()[0] for actor in run.actors if not actor.operation.is_reverse}
    while (outcome := run.shot()) is None:
        pass
    events = sorted(run.events, key=lambda event: event.time_s)
    acted = {event.device for event in events}
    waiting_s = {name: time_s for name, time_s in first_s.items() if name not in acted and math.isfinite(time_s)}
    return OperatingSequence(spot, float(currents[fault]), operations, events, outcome, tuple(run.opened), waiting_s)
