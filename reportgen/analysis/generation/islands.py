"""The islands that one device's opening leaves with generation in them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.generation.units import in_parallel, units_of
from reportgen.analysis.loadflow.dispatch import Unit, active_output_w, drawn_va
from reportgen.analysis.state import ScenarioState
from reportgen.network.graph import islands as connected
from reportgen.network.sequence.networks import ZERO
from reportgen.network.topology import Network
from reportgen.study.schema.base import Shunt
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.devices import Device, Recloser
from reportgen.study.schema.machines import Generator


@dataclass(frozen=True)
class Island:
    """`bus` is its first. `generation_w` is None where some machine has no stated output.

    `grounded`: the first bus's voltage level keeps a path to ground. `recloses`: the device closes again by itself.
    """

    device: Device
    bus: str
    bus_count: int
    units: tuple[Unit, ...]
    generation_w: float | None
    load_va: complex
    was_grounded: bool
    grounded: bool
    recloses: bool

    @property
    def capacity_va(self) -> float:
        return sum(unit.power_va for unit in self.units)

    @property
    def ratio(self) -> float | None:
        """Generation over load: also the share of its load at which the island balances."""
        return None if self.generation_w is None or not self.load_va.real else self.generation_w / self.load_va.real

    @property
    def has_synchronous(self) -> bool:
        """Only a synchronous machine holds a voltage with no help."""
        return any(isinstance(unit, Generator) and unit.kind == "sincrono" for unit in self.units)

    @property
    def loses_ground(self) -> bool:
        return self.was_grounded and not self.grounded

    @property
    def functions(self) -> tuple[str, ...]:
        """The device numbers of the protection that its generation needs."""
        return ("27", "59", "81", *(() if self.grounded else ("59N",)))


class _Grounds:
    """Where zero-sequence current can leave for the ground, by zone of the zero-sequence network."""

    def __init__(self, state: ScenarioState) -> None:
        network, networks = state.network, state.maximum.networks
        b, reference, buses = networks.branches[ZERO], networks.size - 1, len(network.bus_ids)
        series = b.end != reference
        self._zone = connected(networks.size, b.start[series], b.end[series])
        self._trunk = network.trunk_bus
        self._points: dict[int, list[tuple[int, str]]] = defaultdict(list)
        for branch in np.flatnonzero(~series).tolist():
            owner, node = b.owners[branch], int(b.start[branch])
            # A delta grounds a transformer's star point, and so each bus whose winding reaches it.
            reached = [node] if node < buses else [int(b.end[leg]) for leg in b.by_owner[owner] if series[leg]]
            for bus in (bus for bus in reached if bus < buses):
                self._points[int(self._zone[bus])].append((int(network.tree.entry[bus]), owner))
        for points in self._points.values():
            points.sort()

    def reach(self, bus: int, entries: range, without: str | None = None) -> bool:
        """Whether the bus has a ground among those entries of the tree, leaving one element aside."""
        points = self._points.get(int(self._zone[self._trunk[bus]]), [])
        first = bisect_left(points, (entries.start, ""))
        return any(entry < entries.stop and owner != without for entry, owner in points[first : first + 4])


def _recloses(device: Device, reclosing: set[str]) -> bool:
    if isinstance(device, Recloser):
        return sum(curve.operations for curve in (device.fast, device.slow) if curve) != 1
    return isinstance(device, Breaker) and device.id in reclosing


def _entries(network: Network, shunts: list[Shunt] | list[Unit]) -> list[int]:
    return [int(network.tree.entry[network.index[shunt.bus]]) for shunt in shunts]


def find_islands(state: ScenarioState) -> Iterator[Island]:
    """From the supply outwards. A device in a loop, or on a unit's own terminals, leaves none."""
    network, tree = state.network, state.network.tree
    units = in_parallel(network, units_of(network))
    units.sort(key=lambda unit: tree.entry[network.index[unit.bus]])
    unit_entries = _entries(network, units)
    load_at = np.zeros(len(tree.entry) + 1, complex)
    np.add.at(load_at, _entries(network, [*network.loads, *network.motors]), drawn_va(network))
    load_before = np.concatenate([[0], np.cumsum(load_at)])
    buses_before = np.concatenate([[0], np.cumsum(tree.order < len(network.bus_ids))])
    reclosing = {relay.breaker for relay in state.study.relays if relay.in_service and relay.reclose_intervals_s}

    cuts: list[tuple[int, Device]] = []
    for device in state.study.devices():
        edge = network.edge_at(network.terminal_of(device)) if device.in_service else None
        if edge is not None and tree.is_bridge[edge]:
            cuts.append((int(tree.deeper_end[edge]), device))
    grounds = _Grounds(state) if cuts and units else None
    for top, device in sorted(cuts, key=lambda cut: (tree.entry[cut[0]], cut[1].id)):
        entries = range(tree.entry[top], tree.entry[top] + tree.size[top])
        inside = units[bisect_left(unit_entries, entries.start) : bisect_left(unit_entries, entries.stop)]
        if not inside or grounds is None:
            continue
        bus = top if top < len(network.bus_ids) else int(tree.order[entries.start + 1])
        opened = device.on if network.index[network.terminal_of(device).bus] == top else None
        unknown = any(isinstance(unit, Generator) and unit.output_w is None for unit in inside)
        yield Island(
            device=device,
            bus=network.bus_ids[bus],
            bus_count=int(buses_before[entries.stop] - buses_before[entries.start]),
            units=tuple(inside),
            generation_w=None if unknown else sum(map(active_output_w, inside)),
            load_va=complex(np.round(load_before[entries.stop] - load_before[entries.start], 3)),
            was_grounded=grounds.reach(bus, range(len(tree.entry))),
            grounded=grounds.reach(bus, entries, opened),
            recloses=_recloses(device, reclosing),
        )
