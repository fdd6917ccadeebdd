"""What the program chose or judged, and the settings in force, as `resultados.json` records them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from reportgen.analysis.export import JsonObject
from reportgen.analysis.generation.text.wording import LIMIT_NAMES
from reportgen.catalog.curves import builtin_curves
from reportgen.publish.diff.meaning import Context
from reportgen.publish.diff.wording import value_text, word
from reportgen.spanish import join_words, plural
from reportgen.study.fields import fields_of
from reportgen.study.model import Study
from reportgen.study.schema.loads import HostingRequest

_UNITS = {"_a": "A", "_s": "s"}
_SETTING_NAMES = {
    "eslabon": "eslabón", "tc": "TC", "arranque_tierra": "arranque de tierra", "rapida": "curva rápida",
    "lenta": "curva lenta", "rapida_tierra": "curva rápida de tierra", "lenta_tierra": "curva lenta de tierra",
    "largo": "tiempo largo", "corto": "tiempo corto", "instantaneo": "instantáneo", "tierra": "falla a tierra",
}  # fmt: skip


class Choice(NamedTuple):
    path: tuple[str | int, ...]
    scenario: str | None
    subject: str
    label: str
    unit: str
    value: Any


def _every_choice(document: JsonObject, study: Study) -> Iterator[Choice]:
    for device, settings in ((document.get("protecciones") or {}).get("ajustes") or {}).items():
        yield from _settings(settings, ("protecciones", "ajustes", device), device, ())
    for position, sweep in enumerate(document.get("reactores") or ()):
        subject = f"{plural(len(sweep['elementos']), 'Reactor')} {join_words(sweep['elementos'])}"
        yield Choice(("reactores", position, "x_ohm"), None, subject, "reactancia elegida", "Ω", sweep["x_ohm"])
    for position, found in enumerate(document.get("capacidad_de_alojamiento") or ()):
        subject = _request_name(study.hosting[position], study)
        place, limit = ("capacidad_de_alojamiento", position), LIMIT_NAMES.get(found["limite"], "").lower() or None
        of_request = found["escenario"], subject
        yield Choice((*place, "capacidad_kw"), *of_request, "capacidad de alojamiento", "kW", found["capacidad_kw"])
        yield Choice((*place, "limite"), *of_request, "límite que rige", "", limit)
    for name, scenario in document["escenarios"].items():
        for breaker, found in (scenario.get("interruptores") or {}).items():
            path: tuple[str, ...] = ("escenarios", name, "interruptores", breaker, "dictamen")
            yield Choice(path, name, f"Interruptor {breaker}", "dictamen", "", found["dictamen"])
        for bus, found in scenario["barras"].items():
            path = ("escenarios", name, "barras", bus, "interruptor", "modelo")
            model = (found.get("interruptor") or {}).get("modelo")
            yield Choice(path, name, f"Barra {bus}", "interruptor elegido", "", model)


def _request_name(request: HostingRequest, study: Study) -> str:
    """A bus may have several requests, and only their terms tell them apart."""
    terms = [word(request.kind)]
    for field in fields_of(HostingRequest).values():
        value = getattr(request, field.attribute)
        if field.key not in ("barra", "tipo", "escenario") and value != field.default:
            terms.append(f"{field.key} {value_text(field, value, Context(study))}")
    return f"Generación en la barra {request.bus} ({', '.join(terms)})"


def _settings(values: JsonObject, path: tuple[str, ...], device: str, names: tuple[str, ...]) -> Iterator[Choice]:
    for key, value in values.items():
        unit = _UNITS.get(key[-2:], "")
        stem = key[:-2] if unit else key
        labels = (*names, _SETTING_NAMES.get(stem, stem.replace("_", " ")))
        if isinstance(value, dict):
            yield from _settings(value, (*path, key), device, labels)
        elif key != "automatico":
            yield Choice(
                (*path, key), None, device, ": ".join(labels), unit, _curve(value) if key == "curva" else value
            )


def _curve(name: str) -> str:
    """A curve is recorded as it was typed, and may have several names."""
    curve = builtin_curves().get(name)
    return curve.id if curve else name


def choices(document: JsonObject, study: Study) -> dict[tuple[str | None, str, str], Choice]:
    """By scenario, subject and label, which hold across revisions where a position in a list does not."""
    return {(choice.scenario, choice.subject, choice.label): choice for choice in _every_choice(document, study)}
