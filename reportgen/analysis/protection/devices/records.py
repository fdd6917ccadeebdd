"""How devices write their times and settings in `resultados.json`."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from reportgen.analysis.export import JsonObject, column
from reportgen.analysis.protection.devices.units import response_s
from reportgen.analysis.protection.results.devices import Unit
from reportgen.analysis.protection.results.faults import Measure
from reportgen.network.arrays import Floats
from reportgen.study.fields import fields_of, key_of
from reportgen.study.schema.base import Model

_UNIT_SUFFIXES = ("_a", "_s")


def exported_key(model: Model, attribute: str) -> str:
    """The study's key for an attribute, with the attribute's suffix for its unit: `arranque_a`."""
    suffix = next((suffix for suffix in _UNIT_SUFFIXES if attribute.endswith(suffix)), "")
    return key_of(model, attribute) + suffix


def exported_value(value: Any) -> Any:
    """A setting as plain data."""
    if isinstance(value, Model):
        return {exported_key(value, attribute): getattr(value, attribute) for attribute in fields_of(type(value))}
    return value


def attributes_record(element: Model, attributes: Collection[str]) -> JsonObject:
    """Those attributes of an element, in the schema's order."""
    return {
        exported_key(element, attribute): exported_value(getattr(element, attribute))
        for attribute in fields_of(type(element))
        if attribute in attributes
    }


def trip_records(currents: Floats, clears_s: Floats, groups: Mapping[str, Sequence[Unit]]) -> list[JsonObject]:
    """For each fault: both currents, the response of each group of units under its key, and the clearing time."""
    responses_s = (response_s(units, currents) for units in groups.values())
    columns = column([currents[Measure.PHASE], currents[Measure.GROUND], clears_s, *responses_s])
    return [
        {
            "corriente_a": phase_a,
            "tierra_a": ground_a,
            **{key: {"tiempo_s": time_s} for key, time_s in zip(groups, times_s, strict=True)},
            "despeje_s": cleared_s,
        }
        for phase_a, ground_a, cleared_s, *times_s in zip(*columns, strict=True)
    ]
