"""Spanish for what the findings and the report both say."""

import math

from reportgen.analysis.protection.changes import Change
from reportgen.analysis.protection.checks import Check, CheckKind
from reportgen.analysis.protection.choices import Conflict, Constraint
from reportgen.analysis.protection.pairs import Margin, PairResult
from reportgen.analysis.protection.protectors import GROUND, RELAY_UNITS, Protective
from reportgen.analysis.protection.recommend import Recommendation, Worsened
from reportgen.analysis.protection.scenario import ReverseCurrent
from reportgen.analysis.protection.sequence import Event, OperatingSequence
from reportgen.analysis.protection.sweep import Spot
from reportgen.spanish import NO_VALUE, Numbers, capital, join_words, plural

LISTED = 8
CHECK_NAMES: dict[CheckKind, str] = {
    "tension": "Tensión máxima",
    "interruptiva": "Capacidad interruptiva",
    "continua": "Corriente nominal",
    "carga": "Corriente de carga",
    "sensibilidad": "Sensibilidad",
    "sensibilidad_secundaria": "Sensibilidad a fallas del secundario",
    "energizacion": "Energización y carga fría",
    "dano_de_transformador": "Daño del transformador",
    "dano_de_cable": "Daño del cable",
    "conteos": "Conteos",
    "corriente_de_conteo": "Corriente de conteo",
    "tc_carga": "TC con carga",
    "tc_falla": "TC con falla",
}
_CONSTRAINTS = {
    "carga": "conducir la carga",
    "ampacidad": "arrancar bajo la ampacidad del conductor",
    "sensibilidad": "detectar la falla mínima de su zona",
    "sensibilidad_secundaria": "detectar las fallas del secundario",
    "energizacion": "soportar la energización y la carga fría",
    "dano_de_transformador": "quedar bajo la curva de daño de {}",
    "dano_de_cable": "proteger el cable {}",
    "aguas_abajo": "esperar a {}",
    "aguas_arriba": "despejar antes que {}",
    "salvamento": "resistir la curva rápida de {}",
}
_SETTINGS = {
    **{attribute: f"la unidad {name}" for attribute, name in RELAY_UNITS.items()},
    "long_time": "el disparo largo", "short_time": "el disparo corto", "instantaneous": "el disparo instantáneo",
    "ground_fault": "el disparo de tierra", "fast": "la curva rápida", "slow": "la curva lenta",
    "ground_fast": "la curva rápida de tierra", "ground_slow": "la curva lenta de tierra",
    "pickup_a": "el arranque de fase", "ground_pickup_a": "el arranque de tierra", "link": "el eslabón",
}  # fmt: skip
_FIELDS = {"dial": "el dial", "pickup_a": "el arranque", "delay_s": "el retardo"}
_TRIP_NAMES = {"tierra": "de tierra"}


def sentence(text: str) -> str:
    return f"{capital(text)}."


def constraints_named(constraints: tuple[Constraint, ...] | list[Constraint]) -> str:
    """«conducir la carga y esperar a F2 y F3»."""
    others: dict[str, list[str]] = {}
    for constraint in constraints:
        others.setdefault(constraint.kind, []).append(constraint.other)
    return join_words(_CONSTRAINTS[kind].format(join_words(names, limit=4)) for kind, names in others.items())


def conflicts_named(conflicts: list[Conflict]) -> str:
    """Those that the same demands oppose are told together."""
    by_cause: dict[tuple[Constraint, ...], list[Constraint]] = {}
    for conflict in conflicts:
        by_cause.setdefault(conflict.opposed, []).append(conflict.unmet)
    told = [
        f"para {constraints_named(unmet)} tendría que dejar de {constraints_named(opposed)}"
        if opposed
        else f"ningún valor disponible le permite {constraints_named(unmet)}"
        for opposed, unmet in by_cause.items()
    ]
    return "; ".join(told[:LISTED]) + ("; entre otros" if len(told) > LISTED else "")


def check_named(kind: CheckKind) -> str:
    """Inside a sentence."""
    name = CHECK_NAMES[kind]
    return name if name.startswith("TC") else name.lower()


def worsened_named(worsened: Worsened) -> str:
    """«el par F3 con R1 y la revisión de sensibilidad de F3»."""
    pairs = (f"el par {device} con {backup}" for device, backup in worsened.pairs)
    checks = (f"la revisión de {check_named(kind)} de {name}" for name, kind in worsened.checks)
    return join_words([*pairs, *checks], limit=4)


def setting_named(change: Change) -> str:
    """«el dial de la unidad 51N»."""
    _, attribute, field = change.knob
    return f"{_FIELDS[field]} de {_SETTINGS[attribute]}".replace("de el ", "del ") if field else _SETTINGS[attribute]


def event_named(event: Event) -> str:
    """What a device does, as a phrase of its own."""
    unit = _TRIP_NAMES.get(event.unit, event.unit)
    unit = f"unidad {unit}" if unit[:1].isdigit() else f"curva {unit}" if " de " in unit else f"elemento {unit}"
    text = {
        "funde": "Empieza a fundirse",
        "despeja": "Queda abierto",
        "dispara": f"Ordena el disparo, por su {unit}",
        "abre": "Abre",
        "bloquea": f"Abre y queda bloqueado, en su operación {event.ordinal}",
        "recierra": "Recierra",
        "cuenta": f"Cuenta {event.ordinal} {plural(event.ordinal, 'interrupción', 'interrupciones')}",
        "secciona": f"Llega a la cuenta de {event.ordinal} y abre sin corriente",
    }[event.action]
    return f"{text}, con corriente inversa" if event.is_reverse and event.action in ("funde", "dispara") else text


class Wording:
    def __init__(self, numbers: Numbers) -> None:
        self.numbers = numbers

    def amperes(self, value: float | None) -> str:
        return self.numbers.quantity(value, "A", 3)

    def seconds(self, value: float | None) -> str:
        return self.numbers.quantity(value and round(value, 4), "s", 3)

    def setting(self, value: float, unit: str = "A") -> str:
        """In full, as it is to be set."""
        return self.numbers.quantity(value, unit, 6)

    def spot(self, spot: Spot, device: str = "") -> str:
        """«falla monofásica máxima en la barra 8»."""
        if spot.reduced:
            return f"falla {spot.fault.label} de arco, menor que la mínima calculada"
        level = "" if spot.level is None else (" máxima", " mínima")[spot.level]
        place = f"los bornes de {device}" if spot.close_in else f"la barra {spot.bus}"
        return f"falla {spot.fault.label}{level} en {place}" if level else f"falla {spot.fault.label} intermedia"

    def margin(self, result: PairResult, margin: Margin) -> str:
        """What happens at a rule's worst point, and what the criterion asks."""
        device, backup = result.ids
        rule, first, second = margin.rule, self.seconds(margin.first_s), self.seconds(margin.second_s)
        own_a, other_a = self.amperes(margin.currents[0]), self.amperes(margin.currents[2 + rule.unit.measures])
        residual = " de corriente residual" if rule.unit.measures == GROUND else ""
        currents = own_a if own_a == other_a else f"{own_a} en {device} y {other_a}{residual} en {backup}"
        where = f"con {self.spot(margin.spot, device)} ({currents})"
        if rule.kind == "salvamento":
            return (
                f"{where}, {device} empieza a fundirse en {second} y la curva rápida de {backup} despeja en {first}, "
                f"que con K = {self.numbers.plain(rule.factor)} son {self.seconds(rule.factor * margin.first_s)}"
            )
        waits = {
            "fusible": f"{backup} empieza a fundirse",
            "relevador": f"la unidad {rule.unit.name} de {backup} opera",
            "restaurador": f"la curva {rule.unit.name} de {backup} opera",
            "interruptor": f"el disparo {_TRIP_NAMES.get(rule.unit.name, rule.unit.name)} de {backup} puede operar",
        }[result.backup.kind] + (f" en {second}" if margin.second_s else " sin retardo")
        if math.isinf(margin.first_s):
            return f"{where}, {device} no llega a despejar y {waits}"
        acts = "opera" if rule.margin_s and result.device.kind == result.backup.kind else "despeja"
        text = f"{where}, {device} {acts} en {first} y {waits}"
        if rule.margin_s:
            return f"{text}: el margen es de {self.seconds(margin.margin_s)} y se piden {self.seconds(rule.margin_s)}"
        if rule.kind == "fusion":
            share = self.numbers.quantity(100 * rule.share, "%")
            return f"{text}: debería despejar en {self.seconds(rule.share * margin.second_s)}, el {share} de ese tiempo"
        return text

    def extent(self, result: PairResult) -> str:
        """Of a failing pair."""
        assert result.failing_a and result.range_a
        (low, high), (_, most) = result.failing_a, result.range_a
        if result.fails_above_limit:
            return f"coordinan hasta {self.amperes(result.limit_a)}, y la falla llega a {self.amperes(most)}"
        if self.amperes(low) == self.amperes(high):
            return f"no coordinan con {self.amperes(low)}"
        return f"no coordinan entre {self.amperes(low)} y {self.amperes(high)}"

    def value(self, change: Change, value: object) -> str:
        if value is None or change.new is None:
            return "Fuera de servicio" if value is None else "En servicio"
        if not isinstance(value, float):
            return str(value)
        field = change.knob.field
        return self.numbers.plain(value) if field == "dial" else self.setting(value, "s" if field == "delay_s" else "A")

    def change(self, change: Change) -> str:
        """«subir el dial de la unidad 51N de R1 de 9.8 a 11»."""
        what = f"{setting_named(change)} de {change.device}"
        if change.new is None:
            slow = " y hacer todas sus operaciones con la lenta" if change.knob.attribute == "fast" else ""
            return f"bloquear {what}{slow}"
        verb = "cambiar" if isinstance(change.new, str) else "subir" if change.new > change.old else "bajar"
        return f"{verb} {what} de {self.value(change, change.old)} a {self.value(change, change.new)}"

    def recommendation(self, found: Recommendation) -> str:
        if found.status == "acotado":
            return (
                "La búsqueda de un cambio se detuvo en su límite antes de resolver este par: corregir primero los "
                "demás pares y repetir el cálculo, o revisar este con su gráfica."
            )
        if found.status == "sin_solucion" and found.pinned:
            return (
                f"El par falla en un escenario que fija sus propios ajustes de {join_words(found.pinned)}, y la "
                "búsqueda no los modifica: corregirlos en los «cambios» de ese escenario."
            )
        if found.status == "sin_solucion":
            return (
                "Ningún cambio de eslabón, arranque, dial o retardo lo corrige sin descoordinar otro par o incumplir "
                "otra revisión: cambiar de curva o de tipo de equipo, reubicarlo, o aceptar la falta de selectividad."
            )
        changes = [self.change(change) for change in found.changes]
        worse = worsened_named(found.worsens)
        return sentence(join_words(changes)) + f" Esto agrava lo que ya no cumplía: {worse}." * bool(worse)

    def figure(self, check: Check, value: float | None) -> str:
        """A check's demand or limit, with its unit."""
        if value is None:
            return NO_VALUE
        if math.isinf(value):
            return "no opera"
        if check.kind == "tension":
            return self.numbers.scaled(value, "V")
        if check.kind == "conteos":
            return self.numbers.fixed(value)
        return self.seconds(value) if check.kind.startswith("dano") else self.amperes(value)

    def check(self, check: Check) -> str:
        """Why a check fails."""
        name, subject = check.device, join_words(check.subject, limit=LISTED)
        demand, limit = self.figure(check, check.demand), self.figure(check, check.limit)
        fault = self.spot(check.spot, name) if check.spot else ""
        if check.kind.startswith("dano"):
            clears = "no opera" if check.demand == math.inf else f"despeja en {demand}"
            whose = "el cable" if check.kind == "dano_de_cable" else "el transformador"
            return f"con {self.amperes(check.current_a)}, {name} {clears} y {whose} {subject} soporta {limit}"
        if check.kind.startswith("sensibilidad"):
            return f"con {fault}, por {name} pasan {limit} y necesita {demand} para operar"
        if check.kind == "conteos" and not check.subject:
            return f"{name} no tiene aguas arriba un equipo con recierre, y no puede abrir con corriente de falla"
        return {
            "tension": f"{name} trabaja a {demand} y su tensión máxima es de {limit}",
            "interruptiva": f"{name} debe interrumpir {demand} y su capacidad es de {limit}",
            "continua": f"{name} conduce {demand} de carga y su corriente nominal es de {limit}",
            "carga": f"{name} conduce {demand} de carga y su eslabón o su ajuste admite {limit}",
            "energizacion": f"al energizar {subject} se consideran {demand} durante {self.seconds(check.time_s)}, "
            f"y en ese tiempo {name} opera con {limit}",
            "conteos": f"{name} abre a la cuenta de {demand}, y {subject} queda abierto en su operación "
            f"{self.figure(check, (check.limit or 0) + 1)}",
            "corriente_de_conteo": f"{name} cuenta a partir de {demand}, y con {fault} pasan {limit}",
            "tc_carga": f"con la carga, el TC de {name} entrega {demand} y el criterio admite {limit}",
            "tc_falla": f"con la falla máxima, el TC de {name} entrega {demand} y el criterio admite {limit}",
        }[check.kind]

    def outcome(self, sequence: OperatingSequence) -> str:
        if sequence.outcome == "sin_falla":
            return "Esa falla no tiene corriente, o no se puede calcular en esta barra."
        if sequence.outcome == "no_detectada":
            return "Ningún dispositivo despeja la falla."
        if sequence.outcome == "malla":
            return "La primera apertura cambia las corrientes de la malla, y lo que sigue no se calcula."
        opened = f"{plural(len(sequence.opened), 'queda abierto', 'quedan abiertos')} {join_words(sequence.opened)}"
        return f"La falla se despeja en definitiva a los {self.seconds(sequence.ends_s)} y {opened}."

    def reverse(self, found: ReverseCurrent, element: Protective, sources: list[str]) -> str:
        name, fuse = found.device, hasattr(element, "link")
        origin = "de los motores" if found.decays else f"de {join_words(sources, limit=4)}" if sources else "de la red"
        text = (
            f"Con {self.spot(found.spot)}, que no está aguas abajo de {name}, pasan por él "
            f"{self.amperes(found.current_a)} en sentido inverso, por el aporte {origin} que tiene aguas abajo; su "
            f"{'corriente mínima de fusión' if fuse else 'arranque'} es de {self.amperes(found.pickup_a)}. "
        )
        acts = f"{'empezaría a fundirse' if fuse else 'operaría'} en {self.seconds(found.responds_s)}"
        if found.decays and not found.operates:
            return text + sentence(f"{acts}, pero ese aporte se extingue en pocos ciclos")
        if found.cleared_by is None:
            return text + sentence(f"{acts} si la falla dura tanto: ningún dispositivo del estudio la despeja")
        cleared = f"{found.cleared_by} despeje la falla, en {self.seconds(found.cleared_s)}"
        return text + sentence(
            f"{acts}, antes de que {cleared}" if found.operates else f"no opera antes de que {cleared}: {acts}"
        )
