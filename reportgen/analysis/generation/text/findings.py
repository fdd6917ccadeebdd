"""What the generation's impact, its islands and the hosting capacity mean for the engineer."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.findings.registry import Severity
from reportgen.analysis.generation.devices import Blinding
from reportgen.analysis.generation.hosting import HostingCapacity
from reportgen.analysis.generation.impact import Impact, ReversePower
from reportgen.analysis.generation.islands import Island
from reportgen.analysis.generation.limits import Breach, LimitKind
from reportgen.analysis.generation.text.wording import (
    LISTED,
    OBSTACLES,
    breach_told,
    capacity_told,
    functions_named,
    request_named,
)
from reportgen.analysis.loadflow.text.findings import percent
from reportgen.analysis.protection.text.wording import Wording, sentence
from reportgen.spanish import Numbers, join_words, named, plural
from reportgen.study.fields import name_of
from reportgen.study.schema.devices import Fuse
from reportgen.study.schema.grid import Source

_LIMIT_FAULT = "Limitar el aporte de la generación con un reactor o un transformador de mayor impedancia"
_RATING = (
    "capacidad_insuficiente",
    "Capacidades que la generación hace exceder",
    f"{_LIMIT_FAULT}, o sustituir el equipo.",
)
_VOLTAGE = "Tensiones que la generación saca de su intervalo"
_LOADING = (
    "sobrecarga",
    "Sobrecargas que causa la generación",
    "Limitar la potencia que entrega, o reforzar ese elemento.",
)
# Code, title and action. Blinding, reverse currents and a flow with no solution have findings of their own.
_CAUSED: dict[LimitKind, tuple[str, str, str]] = {
    "tension_alta": (
        "tension_fuera_de_rango",
        _VOLTAGE,
        "Operar la generación absorbiendo potencia reactiva, limitar su potencia, o conectarla más cerca de la fuente.",
    ),
    "tension_baja": (
        "tension_fuera_de_rango",
        _VOLTAGE,
        "Compensar en su punto de conexión la potencia reactiva que absorbe la generación.",
    ),
    "ampacidad": _LOADING,
    "carga_de_transformador": _LOADING,
    "carga_de_dispositivo": _LOADING,
    "capacidad_interruptiva": _RATING,
    "capacidad_de_cierre": _RATING,
    "dano_de_cable": ("dano_de_cable", "Cables que la generación desprotege", f"{_LIMIT_FAULT}, o despejar antes."),
    "salvamento": (
        "descoordinacion",
        "Salvamento de fusibles que se pierde con la generación",
        "Usar un eslabón mayor o más lento, acelerar la curva rápida, o aceptar que lo fundan las fallas transitorias.",
    ),
    "coordinacion": (
        "descoordinacion",
        "Coordinación que se pierde con la generación",
        "Aplicar los cambios que se recomiendan para ese par antes de interconectar la generación.",
    ),
}  # fmt: skip


def impact_findings(impact: Impact, numbers: Numbers) -> Iterator[Finding]:
    """The broken limits themselves are errors of their own analyses: these warnings name their cause."""
    yield from (_blinded(blinding, numbers) for blinding in impact.blinded)

    def subject(breach: Breach) -> tuple[LimitKind, tuple[str, ...]]:
        return breach.kind, breach.elements if breach.kind in ("salvamento", "coordinacion") else ()

    for (kind, _), alike in groupby(sorted(impact.broken, key=subject), subject):
        if kind in _CAUSED:
            breaches, (code, title, action) = list(alike), _CAUSED[kind]
            elements = tuple(dict.fromkeys(element for breach in breaches for element in breach.elements))
            message = f"Con la generación, {breach_told(breaches[0], numbers)}; sin ella, ese límite se cumplía."
            if others := list(dict.fromkeys(b.elements[0] for b in breaches))[1:]:
                message += f" Lo mismo ocurre en {join_words(others, limit=LISTED)}."
            yield Finding(code, "aviso", elements, title, message, action)


def _blinded(blinding: Blinding, numbers: Numbers) -> Finding:
    worst, words = blinding.worst, Wording(numbers)
    role = "deja de respaldar" if blinding.as_backup else "deja de detectar"
    message = (
        f"Con la generación, {worst.device} {role} fallas en {named(blinding.buses)}: con "
        f"{words.spot(worst.spot)}, su corriente {'residual' if worst.is_ground else 'de fase'} baja de "
        f"{words.amperes(worst.before_a)} a {words.amperes(worst.after_a)}, y necesita {words.amperes(worst.needed_a)}."
    )
    severity: Severity = "aviso" if blinding.as_backup or blinding.beyond_transformer else "error"
    remedy = "poner una impedancia en el neutro de su transformador" if worst.is_ground else "limitar su aporte"
    action = f"Bajar el arranque si la carga lo permite, instalar otra protección después de la generación, o {remedy}."
    title = "Protecciones cegadas por la generación"
    return Finding("proteccion_cegada", severity, (worst.device, *blinding.buses), title, message, action)


def reverse_power_findings(found: Iterable[ReversePower], numbers: Numbers) -> Iterator[Finding]:
    for element, power_w in found:
        power = numbers.scaled(power_w, "W")
        does = f"recibe {power}" if isinstance(element, Source) else f"entrega {power} a su lado de alta tensión"
        yield Finding(
            "potencia_inversa",
            "aviso",
            (element.id,),
            "Potencia inversa en la subestación",
            sentence(f"{name_of(element)} {does}: la generación supera a la carga"),
            "Acordar esa entrega con el suministrador y comprobar que la medición, los reguladores de tensión y las "
            "protecciones admiten flujo en ambos sentidos; si no, limitar la generación.",
        )


def _balance(island: Island, numbers: Numbers) -> str:
    load = numbers.scaled(island.load_va.real, "W")
    if island.generation_w is None:
        capacity = f"{numbers.scaled(island.capacity_va, 'VA')} de capacidad"
        return f"{capacity} frente a {load} de carga" if island.load_va.real else capacity
    generation = f"{numbers.scaled(island.generation_w, 'W')} de generación"
    if island.ratio is None:
        return f"{generation} y ninguna carga"
    return f"{generation} frente a {load} de carga ({percent(island.ratio, numbers, 0)})"


def island_finding(island: Island, numbers: Numbers) -> Finding:
    units = [unit.id for unit in island.units]
    buses = f"{numbers.fixed(island.bus_count)} {plural(island.bus_count, 'barra')}"
    message = (
        f"Si {'se funde' if isinstance(island.device, Fuse) else 'abre'} {island.device.id}, "
        f"{join_words(units, limit=LISTED)} {plural(len(units), 'puede', 'pueden')} mantener con tensión una isla de "
        f"{buses}, con {_balance(island, numbers)}."
    )
    action = f"Dotar a la generación de {functions_named(island.functions)} que la desconecte al formarse la isla"
    title = "Islas que la generación puede mantener con tensión"
    if island.loses_ground:
        title = "Islas que quedan sin referencia a tierra"
        message += (
            " La isla pierde su referencia a tierra: una falla a tierra eleva las fases sanas a la tensión entre fases."
        )
    if island.recloses:
        action += ", antes del primer recierre"
    action += "."
    if island.has_synchronous and (island.ratio is None or island.ratio >= 1):
        action += " Como puede llevar toda la carga, considerar además un disparo transferido."
    return Finding("riesgo_de_isla", "aviso", (island.device.id, *units), title, message, action)


def hosting_finding(found: HostingCapacity, numbers: Numbers) -> Finding:
    elements = found.request.bus, *(found.binding.elements if found.binding else ())
    code, elements = "capacidad_de_alojamiento", tuple(dict.fromkeys(elements))
    if found.obstacle:
        cause, action = OBSTACLES[found.obstacle]
        message = (
            f"No se calcula cuánta {request_named(found.request, numbers)} admite la barra {elements[0]}: {cause}."
        )
        return Finding(code, "aviso", elements, "Capacidad de alojamiento sin calcular", message, action)
    action = "Para conectar más, resolver primero ese límite y repetir el cálculo."
    if not found.binding:
        action = "Si se piensa conectar más, repetir el cálculo hasta una potencia mayor."
    if found.at_full_load:
        action = f"Repetir el cálculo con la demanda mínima («demanda»), que puede dar una capacidad menor. {action}"
    return Finding(code, "nota", elements, "Capacidad de alojamiento", capacity_told(found, numbers), action)
