"""The protection's part of `resultados.json`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from reportgen.analysis.export import JsonObject, column
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.changes import Change
from reportgen.analysis.protection.layout import MAXIMUM
from reportgen.analysis.protection.pairs import PairResult
from reportgen.analysis.protection.protectors import RELAY_UNITS, Protective, Protector, response_s
from reportgen.analysis.protection.scenario import ScenarioProtection
from reportgen.analysis.protection.sequence import OperatingSequence
from reportgen.analysis.protection.sweep import Spot
from reportgen.network.arrays import Floats, Indices, Mask
from reportgen.study.fields import fields_of, key_of
from reportgen.study.schema.base import Model
from reportgen.study.schema.devices import Fuse, Relay

if TYPE_CHECKING:
    from reportgen.analysis.protection.results.study import ProtectionResults

_FAULT_KEYS = tuple(fault.key for fault in Fault)
_SUFFIXES = ("_a", "_s")
_SETTING_ATTRIBUTES = {
    *RELAY_UNITS, "long_time", "short_time", "instantaneous", "ground_fault", "pickup_a", "ground_pickup_a", "fast",
    "slow", "ground_fast", "ground_slow", "reclose_intervals_s",
}  # fmt: skip


def _rounded(values: dict[str, float | None]) -> JsonObject:
    return dict(zip(values, column([np.nan if v is None else v for v in values.values()]), strict=True))


def _records(protector: Protector | None, currents: Floats) -> list[JsonObject]:
    """One for each fault, from currents by measure and fault. None is a device that only carries them."""
    if protector is None:
        return [{"corriente_a": current_a} for current_a in column(currents[0])]
    if protector.link:
        rows = zip(*column([currents[0], protector.responds(currents), protector.clears(currents)]), strict=True)
        return [{"corriente_a": i, "fusion_s": melts, "despeje_s": clears} for i, melts, clears in rows]
    if protector.kind == "relevador":
        groups = {name: [unit for unit in protector.units if unit.name == name] for name in RELAY_UNITS.values()}
    elif protector.kind == "restaurador":
        groups = {"rapida": list(protector.fast), "lenta": [u for u in protector.units if u not in protector.fast]}
    else:
        groups = {"disparo": list(protector.units)}
    columns = [*currents, protector.clears(currents), *(response_s(units, currents) for units in groups.values())]
    return [
        {"corriente_a": phase, "tierra_a": ground, **{n: {"tiempo_s": t} for n, t in zip(groups, times, strict=True)}}
        | {"despeje_s": clears}
        for phase, ground, clears, *times in zip(*column(columns), strict=True)
    ]


def _operation(results: ScenarioProtection) -> JsonObject:
    """The maximum faults. Devices go from the source to the fault, and then those with reverse current."""
    network, exists = results.network, ~np.isnan(results.scene.state.maximum.current_a)
    count = len(network.bus_ids)
    cells: list[JsonObject] = [{} for _ in range(len(Fault) * count)]
    listed = np.zeros(count, bool)

    def add(name: str, buses: Indices, currents: Floats, chosen: Mask, **marks: bool) -> None:
        faults, columns = np.nonzero(chosen)
        records = _records(results.protectors.get(name), currents[:, MAXIMUM][:, faults, columns])
        for cell, record in zip((faults * count + buses[columns]).tolist(), records, strict=True):
            cells[cell][name] = record | marks if marks else record
        listed[buses] = True

    for name, (buses, currents) in results.reaches.items():
        add(name, buses, currents, exists[:, buses])
    for place in results.layout.passive:
        add(place.id, place.fed, results.layout.forward(place), exists[:, place.fed])
    for name, found in results.reverse.items():
        add(name, *found.reach, found.picked, inversa=True)
    values: list[JsonObject | None] = [cell if real else None for cell, real in zip(cells, exists.flat, strict=True)]
    return {
        network.bus_ids[bus]: dict(zip(_FAULT_KEYS, values[bus::count], strict=True))
        for bus in np.flatnonzero(listed).tolist()
    }


def _spot(spot: Spot) -> JsonObject:
    level = "reducida" if spot.reduced else "intermedia" if spot.level is None else ("maxima", "minima")[spot.level]
    return {"barra": spot.bus, "falla": spot.fault.key, "nivel": level}


def _pair(result: PairResult) -> JsonObject:
    worst = result.worst
    figures = {
        "margen_s": worst.margin_s if worst else None,
        "margen_requerido_s": worst.required_s if worst else None,
        "corriente_a": float(worst.currents[0]) if worst else None,
        "coordina_hasta_a": result.limit_a,
    }
    return {
        "dispositivo": result.device.id,
        "respaldo": result.backup.id,
        "coordina": result.holds if result.is_checked else None,
        "criterio": worst and worst.rule.kind,
        **(_spot(worst.spot) if worst else dict.fromkeys(("barra", "falla", "nivel"))),
        **_rounded(figures),
    }


def _checks(results: ScenarioProtection) -> JsonObject:
    every = [check for checks in results.checks.values() for check in checks]
    usages = column([np.nan if check.usage is None else 100 * check.usage for check in every])
    found: JsonObject = {name: [] for name in results.checks}
    for check, usage in zip(every, usages, strict=True):
        found[check.device].append(
            {"revision": check.kind, "elementos": check.subject, "cumple": check.holds, "uso_pct": usage}
        )
    return found


def _sequence(sequence: OperatingSequence) -> JsonObject:
    times = column([event.time_s for event in sequence.events])
    events = [
        {"tiempo_s": time_s, "dispositivo": event.device, "accion": event.action}
        for event, time_s in zip(sequence.events, times, strict=True)
    ]
    return {**_spot(sequence.spot), "resultado": sequence.outcome, "abiertos": sequence.opened, "eventos": events}


def _key(item: Model, attribute: str) -> str:
    return key_of(item, attribute) + (attribute[-2:] if attribute.endswith(_SUFFIXES) else "")


def _plain(value: Any) -> Any:
    if isinstance(value, Model):
        return {_key(value, attribute): getattr(value, attribute) for attribute in fields_of(type(value))}
    return value


def _settings(element: Protective, label: str) -> JsonObject:
    if isinstance(element, Fuse):
        return {"eslabon": label}
    attributes = [attribute for attribute in fields_of(type(element)) if attribute in _SETTING_ATTRIBUTES]
    found = {_key(element, attribute): _plain(getattr(element, attribute)) for attribute in attributes}
    if isinstance(element, Relay):
        found["tc_a"] = ratio = element.ct_ratio
        for unit in filter(None, (found[name] for name in RELAY_UNITS.values())):
            unit |= _rounded({"tap_a": unit["arranque_a"] * ratio[1] / ratio[0] if ratio else None})
    return found


def _change(change: Change, element: Protective) -> JsonObject:
    _, attribute, field = change.knob
    path = [_key(element, attribute), *([_key(getattr(element, attribute), field)] if field else [])]
    return {"dispositivo": change.device, "ajuste": "/".join(path), "actual": _plain(change.old), "nuevo": change.new}


def export_protection(protection: ProtectionResults, document: JsonObject) -> None:
    for scenario, results in protection.scenarios.items():
        document["escenarios"][scenario]["operacion"] = _operation(results)
        document["escenarios"][scenario]["coordinacion"] = {
            "pares": [_pair(result) for result in results.pairs.values()],
            "dispositivos": _checks(results),
            "secuencias": [_sequence(sequence) for sequence in protection.requested_sequences(scenario)],
        }

    def changes(found: tuple[Change, ...]) -> list[JsonObject]:
        return [_change(change, protection.settings[change.device]) for change in found]

    document["protecciones"] = {
        "ajustes": {
            name: _settings(element, protection.labels[name]) | {"automatico": name in protection.automatic}
            for name, element in protection.settings.items()
        },
        "recomendaciones": [
            {"dispositivo": ids[0], "respaldo": ids[1], "estado": found.status, "cambios": changes(found.changes)}
            for ids, found in protection.recommendations.items()
        ],
        "cambios_conjuntos": changes(protection.plan.changes),
    }
