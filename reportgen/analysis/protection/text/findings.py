"""What the protection of one scenario tells the engineer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.findings.registry import Severity
from reportgen.analysis.protection.checks import Check, CheckKind
from reportgen.analysis.protection.link_choice import LinkChoice
from reportgen.analysis.protection.pairs import PairResult
from reportgen.analysis.protection.text.wording import LISTED, Wording, conflicts_named, sentence
from reportgen.spanish import join_words, named, plural
from reportgen.study.schema.devices import Sectionaliser

if TYPE_CHECKING:
    from reportgen.analysis.protection.results.study import ProtectionResults

# By check: code, severity, title and what to do.
_RATED = "capacidad_insuficiente", "error"
_CT = "tc_inadecuado", "aviso", "Transformadores de corriente de relación baja", "Usar un TC de mayor relación."
_SECTIONALISER = "descoordinacion", "error", "Seccionalizadores que no llegan a abrir"
_FAILED: dict[CheckKind, tuple[str, ...]] = {
    "tension": (*_RATED, "Protecciones de tensión insuficiente", "Sustituirlo por uno de mayor tensión de diseño."),
    "interruptiva": (
        *_RATED, "Protecciones de capacidad interruptiva insuficiente",
        "Sustituirlo por uno de mayor capacidad, o limitar la corriente de falla.",
    ),
    "continua": (*_RATED, "Protecciones de corriente nominal insuficiente", "Sustituirlo o transferir carga."),
    "carga": (
        "sobrecarga", "error", "Protecciones que no admiten su carga",
        "Aumentar el eslabón o el arranque, o transferir carga, y repetir la revisión.",
    ),
    "energizacion": (
        "opera_al_energizar", "aviso", "Protecciones que pueden operar al energizar un transformador",
        "Usar un eslabón mayor o más lento, o un ajuste más alto, y repetir la revisión.",
    ),
    "dano_de_cable": (
        "cable_sin_proteccion", "error", "Cables que se dañan antes de que opere su protección",
        "Acelerar la protección, usar una limitadora de corriente o aumentar la sección del cable.",
    ),
    "conteos": (*_SECTIONALISER, "Dejarle menos conteos que las operaciones de un equipo con recierre aguas arriba."),
    "corriente_de_conteo": (*_SECTIONALISER, "Bajar su corriente de conteo, sin llegar a la de carga."),
    "tc_carga": _CT,
    "tc_falla": _CT,
}  # fmt: skip


Cause = Literal["margen", "salvamento", "instantanea", "bandas"]
_PAIR_TITLES: dict[Cause, str] = {
    "margen": "Pares de protecciones sin el margen requerido",
    "salvamento": "Fusibles que la curva rápida no salva",
    "instantanea": "Unidades instantáneas que alcanzan otra zona",
    "bandas": "Bandas que se traslapan por debajo de la falla mínima",
}


def cause_of(result: PairResult) -> Cause:
    """Of a failing pair."""
    failing = [margin for margin in result.margins if not margin.holds]
    if all(margin.spot.reduced for margin in failing):
        return "bandas"
    kinds = {margin.rule.kind for margin in failing}
    return "salvamento" if kinds == {"salvamento"} else "instantanea" if kinds == {"instantanea"} else "margen"


def severity_of(result: PairResult) -> Severity:
    """A warning where no calculated fault trips the backup: the device still beats a 50 unit, or it takes an arc."""
    failing = [margin for margin in result.margins if not margin.holds]
    mild = all(m.spot.reduced or (m.rule.kind == "instantanea" and m.margin_s > 0) for m in failing)
    return "aviso" if mild else "error"


class Teller:
    def __init__(self, protection: ProtectionResults, scenario: str) -> None:
        self.protection, self.results = protection, protection.scenarios[scenario]
        self.words = Wording(protection.study.numbers)

    def findings(self) -> Iterator[Finding]:
        yield from (self._pair(result) for result in self.results.pairs.values() if not result.holds)
        for checks in self.results.checks.values():
            for check in checks:
                if check.holds is False and check.kind in _FAILED:
                    code, _, title, action = _FAILED[check.kind]
                    if check.kind == "energizacion" and (better := self._better_links(check.device)):
                        action = better
                    elements, message = (check.device, *check.subject), self._told(check)
                    yield Finding(code, self.severity(check), elements, title, message, action)
        yield from self._sensitivity()
        yield from self._transformers()
        yield from self._sectionalisers()
        yield from self._reverse()
        yield from self._automatic()
        yield from self._unchecked()

    def severity(self, check: Check) -> Severity:
        """Of the finding that tells of a failed check."""
        name = check.device
        if check.kind == "dano_de_transformador":
            is_own = self.results.scene.duty(self.results.layout.places[name]).is_dedicated
            grave = is_own and (not self.results.protectors[name].link or bool(self._better_links(name)))
        elif check.kind == "sensibilidad":
            grave = (name, False) in self._undetected
        else:
            grave = check.kind in _FAILED and _FAILED[check.kind][1] == "error"
        return "error" if grave else "aviso"

    @cached_property
    def _undetected(self) -> dict[tuple[str | None, bool], tuple[str, ...]]:
        return {(u.device, u.beyond_transformer): u.buses for u in self.results.undetected}

    def _better_links(self, name: str) -> str:
        """What to do, if it is a fuse and some link would pass its checks."""
        links = self.protection.links_that_guard(name) if self.results.protectors[name].link else []
        return f"Usar un eslabón {join_words(links[:3], 'o')}, y repetir la revisión." if links else ""

    def _told(self, check: Check) -> str:
        text = self.words.check(check)
        return f"{text}." if text.startswith(f"{check.device} ") else sentence(text)

    def _pair(self, result: PairResult) -> Finding:
        (device, backup), words = result.ids, self.words
        assert result.worst
        title, worst = _PAIR_TITLES[cause_of(result)], sentence(words.margin(result, result.worst))
        message = f"{device} y su respaldo {backup} {words.extent(result)}. {worst}"
        action = words.recommendation(self.protection.recommendations[result.ids])
        return Finding("descoordinacion", severity_of(result), result.ids, title, message, action)

    def _sensitivity(self) -> Iterator[Finding]:
        if buses := self._undetected.get((None, False)):
            message = f"Ningún dispositivo opera con alguna de las fallas de {named(buses)}."
            action = "Bajar los arranques de los equipos de la malla, o agregar protección de neutro."
            yield Finding("falla_no_detectada", "error", buses, "Fallas que nada despeja", message, action)
        for check in (check for checks in self.results.checks.values() for check in checks if check.buses):
            beyond, why = check.kind == "sensibilidad_secundaria", self.words.check(check)
            action = (
                "Dar al transformador un fusible propio o menor, o incluir la protección de su secundario."
                if beyond
                else "Usar un eslabón o un arranque menor, agregar protección de neutro o dividir la zona."
            )
            if buses := self._undetected.get((check.device, beyond)):
                title = "Fallas tras un transformador que nada despeja" if beyond else "Fallas que nada despeja"
                message = f"Ningún dispositivo opera con alguna de las fallas de {named(buses)}: {why}."
                elements = check.device, *buses
                yield Finding("falla_no_detectada", self.severity(check), elements, title, message, action)
            else:
                title = "Fallas que solo despeja el respaldo"
                message = f"En {named(check.buses)} hay fallas que solo despeja otro equipo: {why}."
                yield Finding(
                    "sensibilidad_insuficiente", "aviso", (check.device, *check.buses), title, message, action
                )

    def _transformers(self) -> Iterator[Finding]:
        guarded = []
        for name, checks in self.results.checks.items():
            damage = [check for check in checks if check.kind == "dano_de_transformador"]
            if failed := [check for check in damage if not check.holds]:
                yield self._damage(name, failed)
            elif damage and self.results.protectors[name].link:
                guarded += [check.subject[0] for check in damage]
        if guarded:
            multiple = self.words.numbers.plain(self.protection.study.criteria.damage_from)
            yield Finding(
                "sobrecarga_sin_proteccion",
                "nota",
                tuple(guarded),
                "Sobrecargas que un fusible no cubre",
                f"El fusible primario de {join_words(guarded, limit=LISTED)} se revisa contra la curva de daño desde "
                f"{multiple} veces la corriente nominal: no protege contra sobrecargas menores.",
                "Cubrir la sobrecarga con la protección del secundario.",
            )

    def _damage(self, name: str, failed: list[Check]) -> Finding:
        transformers = tuple(check.subject[0] for check in failed)
        why = self.words.check(max(failed, key=lambda check: check.usage or 0.0))
        severity = self.severity(failed[0])
        if not self.results.scene.duty(self.results.layout.places[name]).is_dedicated:
            title = "Transformadores sin protección propia"
            message = f"La protección más cercana a {join_words(transformers, limit=LISTED)} es {name}: {why}."
            action = "Instalar un fusible en cada transformador, o incluirlo en el estudio si ya existe."
        elif severity == "aviso":
            title, message = "Transformadores que ningún eslabón protege por completo", sentence(why)
            action = (
                "Ningún eslabón queda bajo la curva de daño y a la vez soporta la carga y la energización: "
                "usar un fusible de doble elemento, o confiar ese intervalo a la protección del secundario."
            )
        else:
            title, message = "Transformadores que se dañan antes de que opere su protección", sentence(why)
            action = self._better_links(name) or "Bajar su arranque o su tiempo de operación, y repetir la revisión."
        return Finding("transformador_sin_proteccion", severity, (name, *transformers), title, message, action)

    def _sectionalisers(self) -> Iterator[Finding]:
        """A link that outlasts the fast operations melts in the next one, and that interruption is counted too."""
        for place in self.results.layout.passive:
            device, recloser = place.device, place.parent and self.results.protectors[place.parent.id]
            if not (isinstance(device, Sectionaliser) and place.parent and recloser and recloser.fast):
                continue
            fast, fed = sum(shot == recloser.fast for shot in recloser.shots), set(place.fed.tolist())
            fuses = [p.id for p in place.parent.children if p.bus in fed and self.results.protectors[p.id].link]
            if fuses and device.counts <= fast + 1:
                yield Finding(
                    "descoordinacion",
                    "aviso",
                    (device.id, recloser.id, *fuses),
                    "Seccionalizadores que pueden abrir por fallas tras un fusible",
                    f"{device.id} abre a la cuenta de {device.counts}. Con una falla permanente tras "
                    f"{join_words(fuses, 'o', LISTED)} puede contar {fast} "
                    f"{plural(fast, 'operación rápida', 'operaciones rápidas')} de {recloser.id} y la interrupción "
                    "del fusible, y dejar sin servicio toda su zona.",
                    f"Dejarle al menos dos conteos más que las operaciones rápidas de {recloser.id}"
                    + (", o usar uno con restricción por tensión." if device.counts > fast else "."),
                )

    def _reverse(self) -> Iterator[Finding]:
        for name, found in self.results.reverse.items():
            place = self.results.layout.places[name]
            sources = [unit.id for unit in self.results.feeds_back(place)]
            message = self.words.reverse(found, self.results.protectors[name].element, sources)
            title, action = "Corriente inversa que no llega a operar", "Revisarlo de nuevo si crece ese aporte."
            if found.cleared_by is None and not found.decays:
                title = "Corriente inversa hacia fallas que el estudio no despeja"
                action = "Comparar ese tiempo con el de la protección que despeja esa falla, como la del suministrador."
            elif found.operates:
                title = "Protecciones que operan por corriente inversa"
                action = (
                    "Si no debe abrir por fallas ajenas, subir su eslabón, su arranque o su retardo, usar protección "
                    "direccional, o desconectar antes la generación."
                )
            elif sources and any(above.id == found.cleared_by for above in place.upstream()):
                action = (
                    "Comprobar que la protección de la generación la desconecta antes de ese tiempo: sigue "
                    "alimentando la falla después de que abre el equipo de aguas arriba."
                )
            severity: Severity = (
                "error" if found.is_unwanted else "nota" if found.decays and not found.operates else "aviso"
            )
            yield Finding("corriente_inversa", severity, (name,), title, message, action)

    def _automatic(self) -> Iterator[Finding]:
        for name, choice in self.protection.automatic.items():
            if name not in self.results.protectors:
                continue
            is_link = isinstance(choice, LinkChoice)
            if choice.conflicts:
                others = (c.other for conflict in choice.conflicts for c in (conflict.unmet, *conflict.opposed))
                what = f"eslabón tipo {choice.link.family}" if isinstance(choice, LinkChoice) else "ajuste"
                chosen = f"Se eligió {self.protection.labels[name]}" if is_link else "Se dejó el ajuste más cercano"
                yield Finding(
                    "ajuste_sin_solucion",
                    "aviso",
                    (name, *dict.fromkeys(filter(None, others))),
                    "Selección automática con criterios en conflicto",
                    f"Ningún {what} de {name} cumple todos los criterios: "
                    f"{conflicts_named(choice.conflicts)}. {chosen}.",
                    "Decidir qué criterio cede, o cambiar el equipo que lo impone.",
                )
            if (
                choice.load_a is None
                if isinstance(choice, LinkChoice)
                else choice.load_source in ("ampacidad", "falla")
            ):
                yield Finding(
                    "ajuste_sin_carga",
                    "aviso",
                    (name,),
                    "Selección automática sin datos de carga",
                    f"Aguas abajo de {name} no hay cargas ni transformadores: se ajustó sin conocer su carga.",
                    "Agregar sus cargas, o fijar el eslabón." if is_link else "Agregar sus cargas, o indicar «carga».",
                )

    def _unchecked(self) -> Iterator[Finding]:
        results = self.results
        unrated = [
            c.device for cs in results.checks.values() for c in cs if c.kind == "interruptiva" and c.usage is None
        ]
        if unrated:
            yield Finding(
                "capacidad_sin_verificar",
                "aviso",
                tuple(unrated),
                "Protecciones con capacidad sin verificar",
                f"No se verificó la capacidad interruptiva de {join_words(unrated, limit=LISTED)}: falta ese dato, o "
                "la corriente de falla no tiene un valor finito.",
                "Indicar «interruptiva» y la potencia de falla de la acometida.",
            )
        if names := results.unpaired:
            yield Finding(
                "coordinacion_sin_verificar",
                "aviso",
                tuple(names),
                "Protecciones en malla sin revisar",
                f"{join_words(names, limit=LISTED)} {plural(len(names), 'está', 'están')} en una malla, donde la "
                "topología no define un respaldo: solo se revisan los pares que nombra el estudio, y los demás no.",
                "Nombrar cada par en «pares», dentro de «criterios».",
            )
        if names := [place.id for place in results.layout.meshed]:
            yield Finding(
                "coordinacion_sin_verificar",
                "nota",
                tuple(names),
                "Protecciones en malla, sin dirección",
                f"Por {join_words(names, limit=LISTED)} la corriente de falla puede pasar en ambos sentidos, y el "
                "estudio no representa unidades direccionales: fuera de los pares nombrados, no se revisó la "
                "operación con fallas de otros elementos.",
                "Confirmar que son direccionales, o nombrar en «pares» cada equipo vecino al que deban esperar.",
            )
        if idle := [place.id for place in results.layout.passive if not hasattr(place.device, "counts")]:
            message = f"Sin curvas ni arranque, no se revisó la coordinación de {join_words(idle, limit=LISTED)}."
            title = "Restauradores sin ajustes"
            yield Finding("coordinacion_sin_verificar", "aviso", tuple(idle), title, message, "Indicar sus ajustes.")
        if buses := results.unprotected:
            yield Finding(
                "fuera_de_zona",
                "nota",
                buses,
                "Barras fuera de las zonas de protección",
                f"Ninguna protección del estudio está entre la fuente y {named(buses)}; no se revisó su despeje.",
                "Confirmar que las cubre una protección ajena al estudio, como la del suministrador.",
            )
