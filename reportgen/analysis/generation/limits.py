"""Every limit that generation can break, as one list that two conditions of a network can be compared by."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from reportgen.analysis.breakers.installed import Quantity
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.analysis.protection.results.checks import SENSITIVITY_CHECKS, CheckKind
from reportgen.analysis.protection.results.scenario import ScenarioProtection

LimitKind = Literal[
    "tension_alta", "tension_baja", "ampacidad", "carga_de_transformador", "carga_de_dispositivo",
    "capacidad_interruptiva", "capacidad_de_cierre", "dano_de_cable", "sensibilidad", "salvamento", "coordinacion",
    "corriente_inversa", "flujo_sin_solucion",
]  # fmt: skip

_OF_BREAKERS: dict[Quantity, LimitKind] = {
    "interruptiva": "capacidad_interruptiva",
    "momentanea": "capacidad_de_cierre",
    "continua": "carga_de_dispositivo",
}
_OF_DEVICES: dict[CheckKind, LimitKind] = {
    CheckKind.INTERRUPTING: "capacidad_interruptiva",
    CheckKind.CONTINUOUS: "carga_de_dispositivo",
    CheckKind.LOAD: "carga_de_dispositivo",
    CheckKind.CABLE_DAMAGE: "dano_de_cable",
}


class Breach(NamedTuple):
    """A limit that does not hold. `elements` is a bus, an element, a device and its backup, or a device and its cable.

    `value` and `limit` are per unit for voltages and loadings, seconds for a cable, and amperes for the rest; None
    where there is no such figure. `bus` is where the fault is, and `rule` tells apart the limits of one kind.
    A pair across fuses is not told while the fuse right under its backup fails too.
    """

    kind: LimitKind
    elements: tuple[str, ...]
    value: float | None = None
    limit: float | None = None
    bus: str | None = None
    rule: str = ""
    is_told: bool = True

    @property
    def key(self) -> tuple[object, ...]:
        """What tells this limit from every other, in any condition of the network."""
        return self.kind, self.elements, self.rule


def new_breaches(before: Iterable[Breach], after: Iterable[Breach]) -> list[Breach]:
    known = {breach.key for breach in before}
    return [breach for breach in after if breach.is_told and breach.key not in known]


def flow_breaches(flow: LoadFlow | None) -> Iterator[Breach]:
    """The limits of the load flow that do not hold; within a kind, the worst first."""
    if flow is None:
        return
    if not flow.converged:
        yield Breach("flujo_sin_solucion", ())
        return
    criteria, ids = flow.network.study.criteria, flow.network.bus_ids
    for bus in flow.high_buses.tolist():
        yield Breach("tension_alta", (ids[bus],), float(flow.voltage_pu[bus]), 1 + criteria.voltage_tolerance)
    for bus in flow.low_buses.tolist():
        yield Breach("tension_baja", (ids[bus],), float(flow.voltage_pu[bus]), 1 - criteria.voltage_tolerance)
    for part in (flow.lines, flow.transformers):
        kind: LimitKind = "ampacidad" if part is flow.lines else "carga_de_transformador"
        for row in flow.overloads(part).tolist():
            yield Breach(kind, (part.elements[row].id,), float(part.loading[row]), criteria.loading_limit)


def breaker_breaches(breakers: ScenarioBreakers) -> Iterator[Breach]:
    for name, installed in breakers.installed.items():
        for quantity, kind in _OF_BREAKERS.items():
            if (check := installed.checks.get(quantity)) and check.verdict == "excedido":
                yield Breach(kind, (name,), check.duty, check.rating)


def device_breaches(devices: ScenarioProtection | None) -> Iterator[Breach]:
    if devices is None:
        return
    for check in devices.every_check:
        if check.holds is not False:
            continue
        if kind := _OF_DEVICES.get(check.kind):
            yield Breach(kind, (check.device, *check.subject), check.demand, check.limit, rule=check.kind)
        elif check.kind in SENSITIVITY_CHECKS:
            yield from (Breach("sensibilidad", (check.device,), bus=bus, rule=bus) for bus in check.buses)
    for ids, pair in devices.all_pairs.items():
        if pair.holds:
            continue
        for margin in pair.margins:
            if not margin.holds:
                kind = "salvamento" if margin.rule.is_fuse_saving else "coordinacion"
                yield Breach(kind, ids, bus=margin.point.bus, rule=margin.rule.key, is_told=ids in devices.pairs)
    for name, reverse in devices.reverse.items():
        if reverse.is_unwanted:
            yield Breach("corriente_inversa", (name,), reverse.current_a, reverse.pickup_a, bus=reverse.spot.bus)
