"""What generation changes between two conditions of a network."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.generation.condition import Condition
from reportgen.analysis.generation.devices import Blinding, Response, blindings, time_changes
from reportgen.analysis.generation.limits import Breach, new_breaches
from reportgen.analysis.loadflow.dispatch import Unit
from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.analysis.protection.scenario import ReverseCurrent
from reportgen.network.arrays import Floats
from reportgen.study.schema.base import Element, Shunt
from reportgen.study.schema.devices import Device
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V, AnyTransformer, Source

# Under this, a power is the rounding of the load flow.
_NO_POWER_W = 1.0
_FLOW_KINDS = ("tension_alta", "tension_baja", "ampacidad", "carga_de_transformador", "carga_de_dispositivo")


class FaultChange(NamedTuple):
    bus: str
    fault: Fault
    before_a: float
    after_a: float

    @property
    def change(self) -> float:
        return self.after_a / self.before_a - 1


class VoltageChange(NamedTuple):
    bus: str
    change_pu: float


class ReversePower(NamedTuple):
    """What a supply receives, or a substation's transformer sends to its high side."""

    element: Source | AnyTransformer
    power_w: float


def reverse_power(flow: LoadFlow | None, before: LoadFlow | None = None) -> Iterator[ReversePower]:
    """A substation's transformer is one that fed a medium-voltage network before; a unit's own step-up never did."""
    if flow is None:
        return
    for source, power_w in zip(flow.network.sources, flow.sources.power_va.real.tolist(), strict=False):
        # With no generation, what one supply receives from another is not reverse power.
        if power_w < -_NO_POWER_W and flow.generation_va.real > 0:
            yield ReversePower(source, -power_w)
    if before is None:
        return
    useful_w = (before.transformers.power_va - before.transformers.losses_va).real
    fed = {t.id for t, power_w in zip(before.network.transformers, useful_w, strict=True) if power_w > _NO_POWER_W}
    for transformer, power_w in zip(flow.network.transformers, flow.transformers.power_va.real.tolist(), strict=True):
        if power_w < -_NO_POWER_W and transformer.id in fed and transformer.voltages_v[1] > LOW_VOLTAGE_LIMIT_V:
            yield ReversePower(transformer, -power_w)


@dataclass(frozen=True, eq=False)
class Impact:
    """`base` is the scenario of `before`; None where that is the scenario itself with these `units` switched out."""

    base: str | None
    units: tuple[Unit, ...]
    before: Condition
    after: Condition

    @cached_property
    def is_mixed(self) -> bool:
        """The two sides differ in more than the units and what only connects them."""
        before, after = self.before.state.network, self.after.state.network
        own, fresh = {unit.id for unit in self.units}, after.energised & ~before.energised

        def only_connects(element: Element) -> bool:
            if isinstance(element, Device):
                return element.on in own or only_connects(after.elements[element.on])
            return not isinstance(element, Shunt) and any(fresh[after.index[bus]] for bus in element.buses)

        changed = (e for name, e in after.elements.items() if e is not before.elements[name] and name not in own)
        return any(e != before.elements[e.id] and not only_connects(e) for e in changed)

    @cached_property
    def fault_change(self) -> Floats:
        """Per unit of the maximum fault before, by fault type and bus; NaN where there was no current."""
        before_a, after_a = self.before.state.maximum.current_a, self.after.state.maximum.current_a
        return np.asarray(np.round(after_a / np.where(before_a > 0, before_a, np.nan) - 1, 9))

    @cached_property
    def own_buses(self) -> list[int]:
        """Those that have units and a transformer, and nothing else. They change most, and concern no one else."""
        network, units, found = self.after.state.network, {unit.id for unit in self.units}, []
        for bus in dict.fromkeys(unit.bus for unit in self.units):
            others = [network.elements[t.element] for t in network.terminals[bus] if t.element not in units]
            if len(others) == 1 and isinstance(others[0], AnyTransformer):
                found.append(network.index[bus])
        return found

    def _largest(self, change: Floats) -> tuple[int, ...] | None:
        """Where an array whose last axis is by bus changes most, outside `own_buses`."""
        size = np.abs(change).round(9)
        size[..., self.own_buses] = np.nan
        return None if np.isnan(size).all() else tuple(map(int, np.unravel_index(np.nanargmax(size), size.shape)))

    @cached_property
    def largest_fault_change(self) -> FaultChange | None:
        if (point := self._largest(self.fault_change)) is None:
            return None
        currents = (float(side.state.maximum.current_a[point]) for side in (self.before, self.after))
        return FaultChange(self.after.state.network.bus_ids[point[1]], Fault(point[0]), *currents)

    @cached_property
    def largest_voltage_change(self) -> VoltageChange | None:
        before, after = self.before.flow, self.after.flow
        if not before or not after or (point := self._largest(change := after.voltage_pu - before.voltage_pu)) is None:
            return None
        return VoltageChange(after.network.bus_ids[point[0]], round(float(change[point]), 8))

    @cached_property
    def broken(self) -> list[Breach]:
        """Limits that held before. With no load flow before, none of its limits is known to have held."""
        found = new_breaches(self.before.breaches, self.after.breaches)
        return found if self.before.flow else [breach for breach in found if breach.kind not in _FLOW_KINDS]

    @cached_property
    def times(self) -> list[Response]:
        before, after = self.before.devices, self.after.devices
        return list(time_changes(before, after)) if before and after else []

    @cached_property
    def blinded(self) -> list[Blinding]:
        before, after = self.before.devices, self.after.devices
        return list(blindings(before, after)) if before and after else []

    @property
    def reverse_currents(self) -> list[ReverseCurrent]:
        return list(self.after.devices.reverse.values()) if self.after.devices else []

    def causes(self, reverse: ReverseCurrent) -> bool:
        """False where motors or a grounding transformer already had the device pick up, or open, backwards."""
        old = self.before.devices.reverse.get(reverse.device) if self.before.devices else None
        return old is None or (reverse.operates and not old.operates) or (old.decays and not reverse.decays)
