"""The tables of pairs, device checks, reverse currents, sequences and recommendations."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.checks import Check, CheckKind
from reportgen.analysis.protection.pairs import PairResult
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.analysis.protection.scenario import ReverseCurrent
from reportgen.analysis.protection.sequence import OperatingSequence
from reportgen.analysis.protection.sweep import Spot
from reportgen.analysis.protection.text.findings import Teller, severity_of
from reportgen.analysis.protection.text.wording import CHECK_NAMES, Wording, event_named, setting_named
from reportgen.report.chapters.protection.settings import Row, columns
from reportgen.report.kit.table import FAILS, PASSES, SEVERITY_BADGES, Badge, Column, Table, number, text, verdict
from reportgen.spanish import capital, join_words, plural

_CRITERIA = {"fusion": "Fusión", "salvamento": "Curva rápida"}
_WARNS = SEVERITY_BADGES["aviso"]
_UNSOLVED = "Ningún cambio de ajustes lo corrige."


def pair_badge(result: PairResult) -> Badge:
    if not result.holds and severity_of(result) == "aviso":
        return _WARNS
    return verdict(result.holds if result.is_checked else None)


def reverse_badge(found: ReverseCurrent) -> Badge:
    if found.operates:
        return Badge("Opera", "fail" if found.is_unwanted else "warn")
    return Badge("No opera", "ok") if found.cleared_by or found.decays else Badge("Puede operar", "warn")


def _gravity(result: PairResult, weight: float = 1.0) -> tuple[bool, float]:
    return pair_badge(result) == FAILS, weight * result.usage


def _hardest_first(usages: Sequence[float]) -> list[int]:
    return sorted(range(len(usages)), key=lambda row: -usages[row])


def _time(time_s: float) -> float | str:
    return "No opera" if math.isinf(time_s) else time_s


def _where(spot: Spot | None, device: str = "") -> str:
    if spot is None:
        return ""
    fault = spot.fault.label.capitalize()
    if spot.reduced:
        return f"{fault} de arco"
    if spot.level is None:
        return f"{fault} intermedia"
    place = f"bornes de {device}" if spot.close_in else f"barra {spot.bus}"
    return f"{fault} {('máx.', 'mín.')[spot.level]}, {place}"


def _key(check: Check) -> object:
    return check.device, check.kind, check.subject if check.kind.startswith("dano") else ()


class Verdicts:
    def __init__(self, protection: ProtectionResults, scenario_name: Callable[[str], str]) -> None:
        self.protection, self.words = protection, Wording(protection.study.numbers)
        self._name = scenario_name
        self._several = len(protection.scenarios) > 1
        self._worst_note = "Cada renglón es del escenario más desfavorable." if self._several else ""

    @cached_property
    def pairs(self) -> list[tuple[str, PairResult]]:
        """Each pair once, in the scenario that tries it most."""
        found: dict[tuple[str, str], tuple[str, PairResult]] = {}
        for scenario, results in self.protection.scenarios.items():
            for ids, result in results.pairs.items():
                if ids not in found or _gravity(result) > _gravity(found[ids][1], 1.001):
                    found[ids] = scenario, result
        return list(found.values())

    def _limit(self, result: PairResult) -> float | str | None:
        if not result.is_checked:
            return None
        if result.limit_a is None:
            return "Sin límite"
        return "Nunca" if result.fails_from_pickup else result.limit_a

    def pair_table(self, key: str, title: str, pairs: list[tuple[str, PairResult]], sheet: str = "") -> Table:
        rows: list[Row] = []
        for scenario, result in pairs:
            figures: Row = ("No opera el respaldo" if result.is_checked else "", *[None] * 4)
            if worst := result.worst:
                margin_s = (worst.margin_s, worst.required_s) if math.isfinite(worst.first_s) else ("No despeja", None)
                rule = _CRITERIA.get(worst.rule.kind, capital(worst.rule.unit.name))
                figures = _where(worst.spot, result.device.id), rule, float(worst.currents[0]), *margin_s
            name = self._name(scenario) if self._several and not sheet else ""
            rows.append((*result.ids, *figures, self._limit(result), pair_badge(result), name))
        device, backup, fault, rules, current, margin, required, limit, badges, scenarios = columns(rows, 10)
        body = [
            text("Equipo", device),
            text("Respaldo", backup),
            text("Resultado", badges),
            text("Criterio", rules),
            text("Falla", fault, group="Punto más desfavorable"),
            number("Corriente", current, "A", 0, group="Punto más desfavorable"),
            number("Real", margin, "s", 3, group="Margen"),
            number("Pedido", required, "s", 3, group="Margen"),
            number("Coordina hasta", limit, "A", 0),
            text("Escenario", scenarios, optional=True),
        ]
        legend = {
            " intermedia": "Una falla intermedia queda entre la mínima y la máxima de la zona.",
            " de arco": "Una falla de arco es menor que la mínima calculada, que es franca.",
        }
        notes = [
            "Las corrientes son las del equipo; el límite de coordinación puede quedar fuera de las de su zona.",
            *(words for ending, words in legend.items() if any(each.endswith(ending) for each in fault)),
            *["«Nunca»: el par falla en cuanto arranca el respaldo."] * ("Nunca" in limit),
            *["«Aviso»: no cumple el criterio, pero el equipo despeja primero las fallas calculadas."]
            * (_WARNS in badges),
        ]
        note = " ".join(notes)
        critical = _hardest_first([result.usage for _, result in pairs])
        return Table(key, title, body, note, sheet, critical, "las de menor margen")

    @cached_property
    def checks(self) -> list[Check]:
        """Each check once, in the scenario that tries it most."""
        found: dict[object, Check] = {}
        for results in self.protection.scenarios.values():
            for check in (check for checks in results.checks.values() for check in checks):
                key = _key(check)
                if key not in found or (check.holds is False, check.usage or 0) > (
                    found[key].holds is False,
                    found[key].usage or 0,
                ):
                    found[key] = check
        return list(found.values())

    @cached_property
    def _errors(self) -> set[object]:
        return {
            _key(check)
            for teller in (Teller(self.protection, scenario) for scenario in self.protection.scenarios)
            for checks in teller.results.checks.values()
            for check in checks
            if check.holds is False and teller.severity(check) == "error"
        }

    def _badge(self, check: Check) -> Badge:
        """Red only for what the findings call an error."""
        return _WARNS if check.holds is False and _key(check) not in self._errors else verdict(check.holds)

    def _of(self, *kinds: CheckKind) -> list[Check]:
        return [check for check in self.checks if check.kind in kinds]

    def _table(
        self, key: str, title: str, checks: list[Check], body: list[Column], sheet: str, note: str = ""
    ) -> Table:
        every = [
            text("Equipo", (c.device for c in checks)),
            *body,
            text("Resultado", map(self._badge, checks)),
        ]
        critical = _hardest_first([check.usage or 0.0 for check in checks])
        note = f"{note} {self._worst_note}".strip()
        return Table(f"protection-{key}", title, every, note, sheet, critical, "las más exigidas")

    def _ratings(self) -> Table:
        groups: dict[CheckKind, tuple[str, str, str, str, float, int]] = {
            "tension": ("Tensión", "De servicio", "Máxima", "kV", 1e3, 2),
            "interruptiva": ("Interrupción", "Falla", "Capacidad", "kA", 1e3, 2),
            "carga": ("Carga", "Corriente", "Admisible", "A", 1.0, 1),
        }
        by_device: dict[str, dict[CheckKind, Check]] = {}
        for check in self._of(*groups):
            by_device.setdefault(check.device, {})[check.kind] = check
        body = [text("Equipo", by_device)]
        for kind, (group, demand, limit, unit, scale, decimals) in groups.items():
            checks = [found.get(kind) for found in by_device.values()]
            if any(check and (check.limit if kind == "tension" else check.demand) is not None for check in checks):
                for head, side in ((demand, "demand"), (limit, "limit")):
                    values = (None if (v := getattr(check, side, None)) is None else v / scale for check in checks)
                    body.append(number(head, values, unit, decimals, group=group))
        verdicts = [{check.holds for check in found.values()} for found in by_device.values()]
        unrated = ["interruptiva" in found and found["interruptiva"].holds is None for found in by_device.values()]
        badges = (
            FAILS if False in v else PASSES if True in v and not u else verdict(None)
            for v, u in zip(verdicts, unrated, strict=True)
        )
        note = (
            "La carga admisible es la del eslabón, o el menor arranque de fase. Sin un dato, esa revisión no se hace."
        )
        if any("tension" not in found for found in by_device.values()):
            note += " La capacidad de los interruptores se revisa en su propio capítulo."
        if not any(check.limit for check in self._of("tension")) and self._of("tension"):
            note += " No se revisó la tensión, porque ningún equipo indica la suya."
        critical = _hardest_first([max(check.usage or 0.0 for check in found.values()) for found in by_device.values()])
        return Table(
            "protection-ratings",
            "Valores nominales y carga de cada equipo",
            [*body, text("Resultado", badges)],
            f"{note} {self._worst_note}".strip(),
            "Capacidad de protecciones",
            critical,
            "las más exigidas",
        )

    def _sensitivity(self, kind: CheckKind, title: str, sheet: str) -> Table:
        checks = self._of(kind)
        body = [
            text("Falla más difícil de detectar", (_where(c.spot, c.device) for c in checks)),
            number("Por el equipo", (c.limit for c in checks), "A", digits=3, group="Corriente"),
            number("Para operar", (c.demand for c in checks), "A", digits=3, group="Corriente"),
        ]
        return self._table(kind, title, checks, body, sheet)

    def check_tables(self) -> Iterator[Table]:
        yield self._ratings()
        yield self._sensitivity("sensibilidad", "Sensibilidad de cada equipo a las fallas de su zona", "Sensibilidad")
        title = "Sensibilidad a las fallas en el secundario de los transformadores"
        yield self._sensitivity("sensibilidad_secundaria", title, "Sensibilidad al secundario")
        checks = self._of("energizacion")
        body = [
            text("Transformadores", (join_words(c.subject, limit=3) for c in checks)),
            number("Tiempo", (c.time_s for c in checks), "s"),
            number("De energización", (c.demand for c in checks), "A", digits=3, group="Corriente"),
            number(
                "Que lo hace operar", (c.limit and _time(c.limit) for c in checks), "A", digits=3, group="Corriente"
            ),
        ]
        yield self._table(
            "inrush", "Energización y carga fría, en el punto más cercano a la curva", checks, body, "Energización"
        )
        checks = self._of("dano_de_transformador", "dano_de_cable")
        body = [
            text(
                "Protege a",
                (f"{'Cable' if c.kind == 'dano_de_cable' else 'Transformador'} {c.subject[0]}" for c in checks),
            ),
            number("Corriente", (c.current_a for c in checks), "A", 1),
            number("De despeje", (c.demand and _time(c.demand) for c in checks), "s", digits=3, group="Tiempo"),
            number("De daño", (c.limit for c in checks), "s", digits=3, group="Tiempo"),
        ]
        note = "Un cable sin material o sin sección no se verifica." * any(c.holds is None for c in checks)
        yield self._table(
            "damage", "Curvas de daño, en el punto más desfavorable", checks, body, "Curvas de daño", note
        )
        checks = [
            c
            for c in self._of("continua", "conteos", "corriente_de_conteo", "tc_carga", "tc_falla")
            if c.holds is not None
        ]
        body = [
            text("Revisión", (CHECK_NAMES[c.kind] for c in checks)),
            number("Valor", (self.words.figure(c, c.demand) for c in checks)),
            number("Límite", (self.words.figure(c, c.limit) for c in checks)),
        ]
        yield self._table("others", "Otras revisiones", checks, body, "Otras revisiones")

    def reverse_table(self) -> Table:
        found = [(s, r) for s, results in self.protection.scenarios.items() for r in results.reverse.values()]
        body = [
            text("Equipo", (r.device for _, r in found)),
            text("Escenario", (self._name(s) if self._several else "" for s, _ in found), optional=True),
            text("Falla", (_where(r.spot) for _, r in found)),
            number("Inversa", (r.current_a for _, r in found), "A", digits=3, group="Corriente"),
            number("De arranque", (r.pickup_a for _, r in found), "A", digits=3, group="Corriente"),
            number("Del equipo", (_time(r.responds_s) for _, r in found), "s", digits=3, group="Tiempo"),
            number("De despeje", (r.cleared_by and r.cleared_s for _, r in found), "s", digits=3, group="Tiempo"),
            text("Resultado", (reverse_badge(r) for _, r in found)),
        ]
        note = "El aporte que solo dan motores se extingue en pocos ciclos." * any(r.decays for _, r in found)
        return Table(
            "protection-reverse", "Equipos que arrancan con corriente inversa", body, note, "Corriente inversa"
        )

    def sequence_table(self, key: str, sequence: OperatingSequence, ending: str) -> Table:
        currents, events = {o.device: o.current_a for o in sequence.operations}, sequence.events
        body = [
            number("Tiempo", (event.time_s for event in events), "s", 4),
            text("Equipo", (event.device for event in events)),
            text("Suceso", map(event_named, events)),
            number(
                "Corriente de fase",
                (currents[e.device] if e.action in ("funde", "dispara") else None for e in events),
                "A",
                0,
            ),
        ]
        waiting = [f"{name} en {self.words.seconds(time_s)}" for name, time_s in sequence.waiting_s.items()]
        note = self.words.outcome(sequence)
        if waiting:
            starts = plural(len(waiting), "empezaría", "empezarían")
            note += f" Con la falla sostenida {starts} a operar {join_words(waiting, limit=5)}."
        return Table(key, f"Secuencia con {self.words.spot(sequence.spot)}{ending}", body, note)

    def clearing_table(self, key: str, title: str, scenario: str, sheet: str) -> Table:
        results = self.protection.scenarios[scenario]
        buses = np.arange(len(results.network.bus_ids))
        body = [text("Barra", (results.network.bus_ids[bus] for bus in buses))]
        names = np.array([*results.layout.places, ""], object)
        for level, name in enumerate(("máxima", "mínima")):
            for fault in Fault:
                group, time_s = f"{fault.label.capitalize()} {name}", results.clearing_s[level, fault, buses]
                body.append(text("Despeja", names[results.clearer[level, fault, buses]], group=group))
                body.append(number("Tiempo", np.where(np.isinf(time_s), np.nan, time_s), "s", 3, group=group))
        return Table(key, title, body, "Los restauradores, con su curva lenta.", sheet)

    def recommendation_table(self) -> Table:
        every = self.protection.recommendations.values()
        done = [found for found in every if found.status != "acotado"]
        alike: dict[str, list[str]] = {}
        for found in done:
            advice = self.words.recommendation(found) if found.changes or found.pinned else _UNSOLVED
            alike.setdefault(advice, []).append(" con ".join(found.pair))
        body = [text("Par", map(join_words, alike.values())), text("Cambio", alike)]
        cut = len(every) - len(done)
        note = f"La búsqueda llegó a su límite sin resolver {cut} {plural(cut, 'par')}." * bool(cut)
        return Table("protection-changes", "Cambio más pequeño que corrige cada par", body, note, "Cambios por par")

    def plan_table(self) -> Table:
        order = {name: position for position, name in enumerate(self.protection.settings)}
        changes = sorted(self.protection.plan.changes, key=lambda c: (order[c.device], c.knob.attribute))
        names = (setting_named(change).split(" ", 1)[1] for change in changes)
        body = [
            text("Equipo", (change.device for change in changes)),
            text("Ajuste", (capital(name) for name in names)),
            number("Actual", (self.words.value(change, change.old) for change in changes)),
            number("Propuesto", (self.words.value(change, change.new) for change in changes)),
        ]
        return Table("protection-plan", "Cambios para aplicar en conjunto", body, sheet="Cambios conjuntos")
