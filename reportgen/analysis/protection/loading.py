"""The load current of each device."""

from functools import cached_property

import numpy as np

from reportgen.analysis.loadflow.dispatch import drawn_va
from reportgen.analysis.protection.layout import Layout, Location
from reportgen.network.arrays import Floats
from reportgen.network.components import SQRT3
from reportgen.study.schema.grid import Line


class Loading:
    """The load currents of the flow; with none, or no convergence, those of the sum of the loads' apparent powers."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.network = layout, layout.network
        flow = layout.state.flow
        self._flow = flow if flow is not None and flow.converged else None
        has_loads = bool(self.network.loads or self.network.motors)
        self.is_summed = has_loads and not self._flow

    @cached_property
    def _drawn_va(self) -> dict[str, float]:
        consumers = (*self.network.loads, *self.network.motors)
        return {consumer.id: abs(power) for consumer, power in zip(consumers, drawn_va(self.network), strict=True)}

    @cached_property
    def _bus_va(self) -> Floats:
        network, total = self.network, np.zeros(len(self.network.bus_ids))
        for name, power_va in self._drawn_va.items():
            total[network.index[network.elements[name].buses[0]]] += power_va
        return total

    def through(self, location: Location) -> float | None:
        """The device's load current, or None where the study gives nothing to find it from."""
        if self._flow:
            return self._flow.current_a(location.terminal)
        if not self.is_summed or location.in_mesh:
            return None
        power_va = float(self._bus_va[location.fed].sum()) + self._drawn_va.get(location.element.id, 0.0)
        return self.current_a(location, power_va) or None

    def current_a(self, location: Location, power_va: float) -> float:
        """I = S/(√3·U); on a lateral, S/U between two phases and √3·S/U from one phase to the neutral."""
        phases = len(location.element.phases) if isinstance(location.element, Line) else 3
        return power_va / float(self.network.nominal_v[location.bus]) * (SQRT3, 1.0, 1 / SQRT3)[phases - 1]

    def installed_a(self, location: Location) -> float | None:
        """The rated current of the transformers that it feeds on its own voltage level."""
        fed, power_va = set(location.fed.tolist()), 0.0
        for transformer in self.network.transformers:
            bus = self.network.index[transformer.high_bus]
            if transformer.id == location.element.id or (bus in fed and self.layout.on_level_of(location, bus)):
                power_va += transformer.winding_powers_va[0]
        return self.current_a(location, power_va) or None
