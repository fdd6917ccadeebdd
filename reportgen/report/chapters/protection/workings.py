"""The arithmetic of automatic settings, for a reviewer with a calculator."""

from collections.abc import Iterator
from typing import NamedTuple

from reportgen.analysis.protection.link_choice import LinkChoice
from reportgen.analysis.protection.relay_setting import (
    LEAST_TAP,
    InstantaneousWorking,
    Landmark,
    RelaySetting,
    TimeWorking,
)
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.protection.text.wording import Wording, conflicts_named, constraints_named
from reportgen.catalog.curves import DEFAULT_CURVE
from reportgen.report.kit.table import PASSES, Badge, Table, number, text
from reportgen.study.model import Study

_LOADS = {
    "diseno": "La carga de diseño es de {}",
    "carga": "La mayor corriente de carga es de {}",
    "transformadores": "Sin cargas en el estudio, se toma la corriente nominal de los transformadores que alimenta, {}",
    "ampacidad": "Sin datos de carga, se supone la que lleva el arranque a la ampacidad del conductor, {}",
    "falla": "Sin datos de carga, se supone la que lleva el arranque a la mitad de la falla mínima, {}",
}


class Step(NamedTuple):
    """A sentence, and the equation that follows it."""

    text: str
    tex: str = ""


def link_table(protection: ProtectionResults) -> Table:
    choices = [choice for choice in protection.automatic.values() if isinstance(choice, LinkChoice)]

    def smaller(choice: LinkChoice) -> str:
        position = [link for link, _ in choice.tried].index(choice.link)
        if not position:
            return "Es el menor"
        link, missing = choice.tried[position - 1]
        kept = [conflict.unmet for conflict in choice.conflicts]
        return f"El {link.id} no logra {constraints_named([c for c in missing if c not in kept] or missing)}"

    body = [
        text("Fusible", (c.element.id for c in choices)),
        number("Carga", (c.load_a for c in choices), "A", 1),
        text("Eslabón", (c.link.id for c in choices)),
        text("Por qué no uno menor", map(smaller, choices)),
        text("Lo que no logra", (constraints_named([k.unmet for k in c.conflicts]) for c in choices), optional=True),
        text("Resultado", (Badge("En conflicto", "warn") if c.conflicts else PASSES for c in choices)),
    ]
    note = "Sin cargas aguas abajo, la carga es la nominal de sus transformadores." * any(
        c.load_is_installed for c in choices
    )
    if any(choice.link.family != protection.study.criteria.link_family.upper() for choice in choices):
        note = f"Se elige un eslabón T donde cumple todo y ningún K lo hace. {note}".strip()
    critical = sorted(range(len(choices)), key=lambda row: not choices[row].conflicts)
    title = "Selección automática de eslabones"
    return Table("protection-links", title, body, note, "Selección de eslabones", critical, "las que tienen conflicto")


class RelaySteps:
    def __init__(self, setting: RelaySetting, study: Study) -> None:
        self.setting, self.criteria, self.n, self.words = setting, study.criteria, study.numbers, Wording(study.numbers)

    def _a(self, current_a: float, decimals: int = 2) -> str:
        return rf"{self.n.fixed(current_a, decimals)}\,\text{{A}}"

    def _at(self, landmark: Landmark) -> str:
        if landmark.device:
            return f"en el equipo siguiente, {landmark.device}"
        return f"en la barra {landmark.bus}, a falta de otro equipo"

    def steps(self) -> Iterator[Step]:
        setting, words = self.setting, self.words
        assert setting.element.ct_ratio
        primary_a, secondary_a = setting.element.ct_ratio
        fault = f", y la falla máxima, de {words.amperes(setting.fault_a)}" if setting.fault_a else ""
        ratio = f"{self.n.plain(primary_a)}/{self.n.plain(secondary_a)}"
        ct = f"El TC es de {ratio}:"
        if setting.ct_is_chosen:
            limits = (
                f"{words.amperes(self.criteria.ct_load_a)} con carga ni de {words.amperes(self.criteria.ct_fault_a)}"
            )
            ct = f"El menor TC que no pasa de {limits} con falla es el de {ratio}:"
        load = _LOADS[setting.load_source].format(self.n.quantity(setting.load_a, "A"))
        rtc = self.n.plain(primary_a / secondary_a)
        yield Step(
            f"{load}{fault}. {ct}",
            rf"\mathrm{{RTC}} = \frac{{{self.n.plain(primary_a)}}}{{{self.n.plain(secondary_a)}}} = {rtc}",
        )
        if setting.curve_is_changed:
            yield Step(f"Con la curva {DEFAULT_CURVE} no alcanza el intervalo del dial, y se toma una menos inversa.")
        for working in setting.time_units:
            yield from self._time(working, rtc)
        for quick in setting.instantaneous_units:
            yield from self._instantaneous(quick)
        if setting.conflicts:
            yield Step(f"Ningún ajuste cumple todos los criterios: {conflicts_named(setting.conflicts)}.")

    def _time(self, w: TimeWorking, rtc: str) -> Iterator[Step]:
        n, name, ampacity_a = self.n, "51" + "FN"[w.measures], self.setting.ampacity_a
        wanted = rf"{n.plain(w.share)} \times {n.fixed(self.setting.load_a, 2)}"
        cause = f"para {constraints_named(w.moved_by) or 'cumplir los demás criterios'}"
        opening = f"La unidad {name} arranca al {n.quantity(100 * w.share, '%')} de la carga"
        assert self.setting.element.ct_ratio
        is_least = w.wanted_a < LEAST_TAP * self.setting.element.ct_ratio[0]
        if w.is_moved or is_least or (ampacity_a and w.wanted_a > ampacity_a):
            yield Step(f"{opening}:", rf"I_a = {wanted} = {self._a(w.wanted_a)}")
            bound = (
                "bajar del menor tap que se supone disponible" if is_least else "pasar de la ampacidad del conductor"
            )
            why = cause if w.is_moved else f"para no {bound}"
            opening, wanted = f"Ese arranque se lleva a {self.words.setting(w.pickup_a)} {why}", n.fixed(w.pickup_a, 2)
        elif ampacity_a and not w.measures:
            opening += f", bajo la ampacidad del conductor, de {self.words.amperes(ampacity_a)}"
        tap = rf"\text{{tap}} = \frac{{{wanted}}}{{{rtc}}} = {self._a(w.tap_a)}"
        yield Step(f"{opening}:", rf"{tap}, \qquad I_a = {n.fixed(w.tap_a, 2)} \times {rtc} = {self._a(w.pickup_a)}")
        if w.landmark and w.landmark.current_a > w.pickup_a * self.setting.curve.first_multiple:
            multiple = w.landmark.current_a / w.pickup_a
            unit_s = float(self.setting.curve.time_s(multiple))
            currents = rf"\frac{{{n.fixed(w.landmark.current_a, 1)}}}{{{n.fixed(w.pickup_a, 2)}}}"
            times = rf"\frac{{{n.plain(w.target_s)}}}{{{n.significant(unit_s)}}}"
            yield Step(
                f"Con una falla {self._at(w.landmark)}, debe operar en {self.words.seconds(w.target_s)}:",
                rf"M = {currents} = {n.significant(multiple)}, \qquad "
                rf"\text{{dial}} = \frac{{t}}{{f(M)}} = {times} = {n.fixed(w.target_s / unit_s, 2)}",
            )
            if w.dial == round(w.target_s / unit_s, 2):
                return
        dial = n.fixed(w.dial, 2)
        if w.raised_by:
            yield Step(f"El dial de {name} sube a {dial} para guardar el margen con {w.raised_by}.")
        elif w.landmark is None and w.dial == w.base_dial:
            yield Step(f"Sin equipo al que esperar, {name} queda con el menor dial, {dial}.")
        elif w.dial == w.base_dial:
            yield Step(f"El dial de {name} queda en {dial}, un extremo del intervalo de la curva.")
        else:
            yield Step(f"El dial de {name} se lleva a {dial} {cause}.")

    def _instantaneous(self, w: InstantaneousWorking) -> Iterator[Step]:
        n, name, share = self.n, "50" + "FN"[w.measures], self.criteria.instantaneous_reach
        head, following = n.fixed(w.head_a, 1), n.fixed(w.landmark.current_a, 1)
        ratio = w.head_a / w.landmark.current_a
        levels = (
            f"La falla {'a tierra ' * w.measures}a la salida, de {head}\u00a0A, es {n.fixed(ratio, 2)} veces la mayor "
            f"{self._at(w.landmark)}, de {following}\u00a0A"
        )
        if ratio < self.criteria.instantaneous_ratio:
            yield Step(
                f"{levels}. Por no llegar a {n.plain(self.criteria.instantaneous_ratio)} veces, {name} se bloquea."
            )
            return
        parts = f"{n.plain(1 - share)}/{head} + {n.plain(share)}/{following}"
        yield Step(
            f"{levels}. La unidad {name} cubre el {n.quantity(100 * share, '%')} del camino:",
            rf"I_{{50}} = \frac{{1}}{{{parts}}} = {self._a(w.reach_a, 1)}",
        )
        above = "quedar sobre la energización y el arranque de tiempo"
        if w.pickup_a is None:
            yield Step(f"Al {above} no vería falla alguna, por lo que {name} se bloquea.")
        elif w.pickup_a > w.reach_a + 1:
            yield Step(f"Se sube a {self.words.setting(w.pickup_a)} para {above}.")
