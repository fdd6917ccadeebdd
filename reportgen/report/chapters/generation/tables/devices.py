"""The tables of what an impact does to the protective devices."""

from collections.abc import Iterator, Sequence

import numpy as np

from reportgen.analysis.generation.results.devices import Response
from reportgen.analysis.generation.results.impact import Impact
from reportgen.analysis.protection.results.devices import DeviceKind
from reportgen.analysis.protection.results.faults import FaultPoint
from reportgen.analysis.protection.text.wording import LEVEL_NAMES
from reportgen.report.chapters.generation.wording import AFTER, BEFORE
from reportgen.report.chapters.protection.verdicts import reverse_badge
from reportgen.report.kit.table import Column, Table, number, text
from reportgen.spanish import NO_VALUE, capital


def time_table(key: str, title: str, impact: Impact) -> Table:
    note = "De cada equipo, la falla de su zona cuyo tiempo cambia más; en los restauradores, con la curva lenta."
    return _response_table(key, title, impact.times, note)


def blinding_table(key: str, title: str, impact: Impact) -> Table:
    note = "De cada equipo, la falla que queda más lejos de hacerlo operar."
    return _response_table(key, title, [blinding.worst for blinding in impact.blinded], note)


def _response_table(key: str, title: str, responses: Sequence[Response], note: str) -> Table:
    changes_pct = np.array([100 * response.time_change for response in responses])
    clearing = "Tiempo de despeje"
    columns = [
        text("Equipo", (response.device for response in responses)),
        *_fault_columns([response.spot for response in responses]),
        text("Mide", ("Neutro" if response.is_ground else "Fase" for response in responses)),
        number(BEFORE, (response.before_a for response in responses), "A", 1, group="Corriente"),
        number(AFTER, (response.after_a for response in responses), "A", 1, group="Corriente"),
        number(BEFORE, (_time(response.before_s) for response in responses), "s", digits=4, group=clearing),
        number(AFTER, (_time(response.after_s) for response in responses), "s", digits=4, group=clearing),
        number(
            "Cambio", np.where(np.isfinite(changes_pct), changes_pct, np.nan), "%", 1, group=clearing, optional=True
        ),
    ]
    critical = np.argsort(-np.abs(changes_pct), kind="stable").tolist()
    return Table(key, title, columns, note, critical=critical, criterion="las de mayor cambio")


def reverse_table(key: str, title: str, impact: Impact) -> Table:
    currents, clearing = impact.reverse_currents, "Despeja la falla"
    columns = [
        text("Equipo", (reverse.device for reverse in currents)),
        *_fault_columns([reverse.spot for reverse in currents]),
        number("Corriente inversa", (reverse.current_a for reverse in currents), "A", digits=3),
        number("Arranque", (reverse.pickup_a for reverse in currents), "A", digits=3),
        number("Operaría en", (_time(reverse.responds_s) for reverse in currents), "s", digits=3),
        text("Equipo", (reverse.cleared_by or "Ninguno" for reverse in currents), group=clearing),
        number("Tiempo", (_time(reverse.cleared_s, NO_VALUE) for reverse in currents), "s", digits=3, group=clearing),
        text("Resultado", map(reverse_badge, currents)),
    ]
    critical = sorted(range(len(currents)), key=lambda row: not currents[row].operates)
    note = "Cada equipo, con la falla ajena a su zona que más lo exige."
    if any(reverse.device_kind is DeviceKind.FUSE for reverse in currents):
        note += " El arranque de un fusible es su menor corriente de fusión."
    return Table(key, title, columns, note, critical=critical, criterion="primero las de los equipos que operan")


def _fault_columns(points: Sequence[FaultPoint]) -> Iterator[Column]:
    yield text("Falla", map(_fault_name, points))
    yield text("Barra", (point.bus for point in points))


def _fault_name(point: FaultPoint) -> str:
    """«Trifásica máxima»."""
    assert point.level is not None, "an impact is measured only at calculated faults"
    return f"{capital(point.fault.label)} {LEVEL_NAMES[point.level]}"


def _time(time_s: float, never: str = "No opera") -> float | str:
    return time_s if np.isfinite(time_s) else never
