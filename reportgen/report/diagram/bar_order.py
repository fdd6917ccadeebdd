"""A plant's arrangement, before any length is known: each bar's row, and the order of its wires from left to right.

Bars are laid from the top down. A bar takes in the wires that come down to it, so it spans whatever lies between
them: it goes under what has ended there, and crosses what has not. A seeded search picks the order of the wires
under each bar, the order in which bars are laid, and which ties lie level between two bars of one row.
"""

import heapq
import random
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from reportgen.report.diagram.graph import Graph

_TRIALS_PER_LOOP, _MOST_TRIALS, _RESTARTS = 60, 300, 4
_CANDIDATES = 10


class Slot(NamedTuple):
    """Something with an x of its own: an end of a bar, a level tie, or a wire from `bus` down to `target`.

    A `third` is the wire from a transformer's third winding.
    """

    kind: Literal["left", "right", "tie", "wire", "third"]
    bus: str
    branch: int = -1
    target: str = ""


class Choices(NamedTuple):
    side: dict[int, float]  # by branch: its place among those under the same bar, from 0 to 1
    delay: dict[str, float]  # by bus: added to its distance from the supply
    level: frozenset[int]  # the ties that lie level
    flipped: frozenset[int]  # the transformers whose third winding is on the left


@dataclass
class Arrangement:
    slots: list[Slot] = field(default_factory=list)
    groups: list[list[str]] = field(default_factory=list)  # bars joined by level ties, in the order laid
    above: dict[str, set[str]] = field(default_factory=dict)  # the bars that each must lie under
    enclosed: dict[str, set[str]] = field(default_factory=dict)  # those whose loads it must clear, too
    crossings: list[tuple[Slot, str]] = field(default_factory=list)
    row: dict[str, int] = field(default_factory=dict)


class ArrangementSearch:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.links = {p: b.buses for p, b in enumerate(graph.branches) if not b.is_shunt}
        self.at = {bus: [p for p in graph.at[bus] if p in self.links] for bus in graph.nodes}
        self.roots = self._roots()
        self.distance = graph.reach(self.roots)
        self.pendant = self._pendant()
        self.generating = [b.ends[0].bus for b in graph.branches if b.kind == "generator"]
        side = {position: (n + 0.5) / len(self.links) for n, position in enumerate(self.links)}
        self.start = Choices(side, dict.fromkeys(graph.nodes, 0.0), frozenset(), frozenset())
        first = self._arrange(self.start)
        assert first is not None, "only level ties can make an arrangement impossible"
        self.first = first

    def _roots(self) -> list[str]:
        """The head, and the other supplies but those at a level that a transformer feeds from above."""
        graph = self.graph
        series = Graph(graph.nodes, [b for b in graph.branches if b.kind != "transformer"])
        fed = series.reach(
            e.bus for b in graph.branches if b.kind == "transformer" for e in b.ends[1:] if not e.connector
        )
        supplied = (b.ends[0].bus for b in graph.branches if b.kind == "supply")
        return list(dict.fromkeys([graph.head(), *(bus for bus in supplied if bus not in fed)]))

    def _pendant(self) -> set[str]:
        """The buses on no loop and on no path between supplies."""
        members = {position: set(buses) for position, buses in self.links.items()}
        pendant: set[str] = set()
        for bus in reversed(self.distance):
            if bus not in self.roots and sum(len(members[p]) > 1 for p in self.at[bus]) <= 1:
                pendant.add(bus)
                for position in self.at[bus]:
                    members[position].discard(bus)
        return pendant

    def best(self) -> list[Arrangement]:
        """A few good arrangements, the best first: it may be too wide for the sheet."""
        start, first = self.start, self.first
        by_cost = {self._cost(first, start): first}
        loops = sum(len(buses) - 1 for buses in self.links.values()) - len(self.graph.nodes) + len(self.roots)
        trials = min(_TRIALS_PER_LOOP * loops, _MOST_TRIALS)
        draw = random.Random(0)
        for _ in range(_RESTARTS):
            choices, cost = start, self._cost(first, start)
            for step in range(trials):
                trial = self._varied(choices, draw)
                while draw.random() < 0.45:
                    trial = self._varied(trial, draw)
                if arranged := self._arrange(trial):
                    trial_cost = self._cost(arranged, trial)
                    by_cost.setdefault(trial_cost, arranged)
                    # Annealing: early on, a step may make things somewhat worse.
                    if trial_cost <= cost + 0.05 + 4 * draw.random() * (1 - step / trials) ** 2:
                        choices, cost = trial, trial_cost
        distinct: dict[float, Arrangement] = {}
        for cost in sorted(by_cost):
            distinct.setdefault(round(cost * 4), by_cost[cost])
        ranked = list(distinct.values())[:_CANDIDATES]
        return [arranged for arranged in ranked if len(arranged.crossings) <= len(ranked[0].crossings)]

    def _varied(self, choices: Choices, draw: random.Random) -> Choices:
        core = [bus for bus in self.graph.nodes if bus not in self.pendant]
        bus = core[int(draw.random() * len(core))]
        position = self.at[bus][int(draw.random() * len(self.at[bus]))]
        chance, buses = draw.random(), self.links[position]
        if chance < 0.2:
            return choices._replace(delay=choices.delay | {bus: 4 * draw.random() - 2})
        if chance < 0.5 and len(self.graph.branches[position].ends) == 3:
            return choices._replace(flipped=choices.flipped ^ {position})
        if chance < 0.5 and self.graph.branches[position].kind != "transformer" and self.pendant.isdisjoint(buses):
            return choices._replace(level=choices.level ^ {position})
        return choices._replace(side=choices.side | {position: draw.random()})

    def _cost(self, arranged: Arrangement, choices: Choices) -> float:
        """Crossings cost most; then many rows, long wires, generators in several rows, and ids out of order."""
        row = arranged.row
        wires = [slot for slot in arranged.slots if slot.target]
        voltage = {bus: self.graph.nodes[bus].voltage_v for bus in self.generating}
        return (
            10 * len(arranged.crossings)
            + 1.2 * max(row.values())
            + 0.7 * sum(row[slot.target] - row[slot.bus] - 1 for slot in wires)
            + 0.5 * sum(map(len, arranged.enclosed.values()))
            + sum(0.3 if self._are_peers(*self.links[position]) else 1.8 for position in sorted(choices.level))
            + 2.5 * len({(voltage[bus], row[bus]) for bus in self.generating})
            + 3 * sum(bool(arranged.above[bus]) for bus in self.roots)
            + 0.02 * sum(a.branch > b.branch for a, b in pairwise(wires))
        )

    def _are_peers(self, a: str, b: str) -> bool:
        """Whether a tie between two bars is a bus tie, which is drawn level, rather than a feeder."""
        if a in self.generating or b in self.generating:
            return a in self.generating and b in self.generating
        return self.distance[a] == self.distance[b]

    def _groups(self, level: frozenset[int]) -> dict[str, list[str]] | None:
        """The chain of bars that level ties string each bus into; None unless they make simple chains."""
        group = {bus: [bus] for bus in self.graph.nodes}
        for position in sorted(level):
            a, b = self.links[position]
            left = group[a] if group[a][-1] == a else group[a][::-1]
            right = group[b] if group[b][0] == b else group[b][::-1]
            if group[a] is group[b] or left[-1] != a or right[0] != b:
                return None
            chain = left + right
            group.update(dict.fromkeys(chain, chain))
        for position, buses in self.links.items() if level else ():
            if position not in level and len({id(group[bus]) for bus in buses}) < len(buses):
                return None
        return group

    def _arrange(self, choices: Choices) -> Arrangement | None:
        groups = self._groups(choices.level)
        if groups is None:
            return None
        arranged, used = Arrangement(), set(choices.level)
        queue = [(0, 0.0, n + choices.delay[bus], bus) for n, bus in enumerate(self.roots)]
        heapq.heapify(queue)
        while queue:
            bus = heapq.heappop(queue)[-1]
            if bus in arranged.row:
                continue
            leaving = {member: self._leaving(member, choices, used) for member in groups[bus]}
            if not self._lay(arranged, groups[bus], leaving, choices):
                return None
            for target in (slot.target for slots in leaving.values() for slot in slots if slot.target):
                turn = self.distance[target] + choices.delay[target]
                urgency = 1 if target in self.pendant else 2
                heapq.heappush(queue, (urgency, -self.graph.nodes[target].voltage_v, turn, target))
        return arranged

    def _leaving(self, bus: str, choices: Choices, used: set[int]) -> list[Slot]:
        slots = []
        for position in sorted((p for p in self.at[bus] if p not in used), key=choices.side.__getitem__):
            used.add(position)
            ends = self.graph.branches[position].seen_from(bus).ends
            legs = [
                Slot("third" if n else "wire", bus, position, "" if end.connector else end.bus)
                for n, end in enumerate(ends[1:])
            ]
            slots += legs[::-1] if position in choices.flipped else legs
        return slots

    def _lay(self, arranged: Arrangement, group: list[str], leaving: dict[str, list[Slot]], choices: Choices) -> bool:
        """Put a group's bars among the slots. False if the wires that feed them interleave."""
        slots = arranged.slots
        arriving = {bus: [n for n, slot in enumerate(slots) if slot.target == bus] for bus in group}
        fed = [arriving[bus] for bus in group if arriving[bus]]
        if len(fed) > 1:
            is_backwards = fed[0][0] > fed[-1][0]
        else:
            is_backwards = len(group) > 1 and choices.delay[group[0]] > choices.delay[group[-1]]
        if is_backwards:
            group, fed = group[::-1], fed[::-1]
        if any(a[-1] > b[0] for a, b in pairwise(fed)):
            return False
        start, end = (fed[0][0], fed[-1][-1] + 1) if fed else (len(slots), len(slots))
        above, enclosed = self._spanned(arranged, group, slots[start:end])
        laid: list[Slot] = []
        cursor = start
        for number, bus in enumerate(group):
            first, last = (arriving[bus][0], arriving[bus][-1] + 1) if arriving[bus] else (cursor, cursor)
            if number:
                tie = next(p for p in self.at[bus] if p in choices.level and group[number - 1] in self.links[p])
                laid.append(Slot("tie", group[number - 1], tie))
            early = [slot for slot in leaving[bus] if choices.side[slot.branch] < 0.5]
            inner = slots[first:last]
            laid += [*slots[cursor:first], Slot("left", bus), *inner[:1], *early, *inner[1:]]
            laid += [*leaving[bus][len(early) :], Slot("right", bus)]
            cursor = last
        slots[start:end] = laid
        row = max((arranged.row[bus] + 1 for bus in above), default=0)
        for bus in group:
            arranged.row[bus], arranged.above[bus], arranged.enclosed[bus] = row, above, enclosed
        arranged.groups.append(group)
        return True

    def _spanned(self, arranged: Arrangement, group: list[str], slots: list[Slot]) -> tuple[set[str], set[str]]:
        above = {slot.bus for slot in slots}
        above.update(crossed for slot, crossed in arranged.crossings if slot.target in group)
        for slot in slots:
            if slot.target and slot.target not in group and slot.target not in arranged.row:
                arranged.crossings.append((slot, group[0]))
        return above, {slot.bus for slot in slots if slot.kind == "right"}
