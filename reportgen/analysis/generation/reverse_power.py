"""Active power that flows back towards the utility."""

from collections.abc import Iterator

from reportgen.analysis.generation.results.impact import ReversePower
from reportgen.analysis.loadflow.results.flow import Flow
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V

# Under this, a power is the rounding of the load flow.
_NO_POWER_W = 1.0


def find_reverse_power(flow: Flow | None, before: Flow | None) -> Iterator[ReversePower]:
    """`before` is the flow without the generation, which tells the substation's transformers from the others."""
    if flow is None:
        return
    yield from _into_supplies(flow)
    if before is not None:
        yield from _through_substations(flow, before)


def _into_supplies(flow: Flow) -> Iterator[ReversePower]:
    """With no generation, what one supply receives from another is not reverse power."""
    for supply, delivered_w in zip(flow.network.sources, flow.sources.power_va.real.tolist(), strict=False):
        if delivered_w < -_NO_POWER_W and flow.balance.generation_va.real > 0:
            yield ReversePower(supply, -delivered_w)


def _through_substations(flow: Flow, before: Flow) -> Iterator[ReversePower]:
    """A substation's transformer is one that fed a medium-voltage network before; a unit's own step-up never did."""
    passed_on_w = (before.transformers.power_va - before.transformers.losses_va).real
    fed_before = {
        transformer.id
        for transformer, power_w in zip(before.transformers.elements, passed_on_w, strict=True)
        if power_w > _NO_POWER_W
    }
    for transformer, taken_w in zip(flow.transformers.elements, flow.transformers.power_va.real.tolist(), strict=True):
        secondary_v = transformer.voltages_v[1]
        if taken_w < -_NO_POWER_W and transformer.id in fed_before and secondary_v > LOW_VOLTAGE_LIMIT_V:
            yield ReversePower(transformer, -taken_w)
