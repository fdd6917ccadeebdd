"""Spanish for what the findings and the report both say."""

from collections.abc import Iterable

from reportgen.analysis.generation.candidate import absorbs, power_factor
from reportgen.analysis.generation.hosting import HostingCapacity, Obstacle
from reportgen.analysis.generation.limits import Breach, LimitKind
from reportgen.analysis.loadflow.text.findings import per_unit, percent
from reportgen.spanish import Numbers, join_words
from reportgen.study.schema.loads import GenerationKind, HostingRequest

LISTED = 8
LIMIT_NAMES: dict[LimitKind, str] = {
    "tension_alta": "Tensión alta",
    "tension_baja": "Tensión baja",
    "ampacidad": "Ampacidad",
    "carga_de_transformador": "Carga del transformador",
    "carga_de_dispositivo": "Carga del dispositivo",
    "capacidad_interruptiva": "Capacidad interruptiva",
    "capacidad_de_cierre": "Capacidad de cierre",
    "dano_de_cable": "Daño del cable",
    "sensibilidad": "Sensibilidad",
    "salvamento": "Salvamento del fusible",
    "coordinacion": "Coordinación",
    "corriente_inversa": "Corriente inversa",
    "flujo_sin_solucion": "Colapso de tensión",
}
FUNCTION_NAMES = {
    "27": "baja tensión",
    "59": "sobretensión",
    "81": "baja y alta frecuencia",
    "59N": "sobretensión residual",
}
OBSTACLES: dict[Obstacle, tuple[str, str]] = {
    "sin_tension": ("no tiene tensión en ese escenario", "Elegir otra barra u otro escenario."),
    "ramal": ("está en un ramal de una o dos fases", "Elegir una barra trifásica."),
    "sin_acometida": ("su red no tiene acometida", "Elegir un escenario en el que esté unida a una acometida."),
    "flujo_sin_solucion": ("el flujo de carga ya no tiene solución sin ella", "Corregir primero el flujo de carga."),
}
_KINDS: dict[GenerationKind, str] = {"inversor": "por inversor", "sincrono": "síncrona", "induccion": "de inducción"}


def functions_named(functions: Iterable[str]) -> str:
    return "protección de " + join_words(f"{FUNCTION_NAMES[number]} ({number})" for number in functions)


def breach_told(breach: Breach, numbers: Numbers) -> str:
    """A clause: «la tensión en la barra 18 llega a 1.0512 pu, por encima de 1.05 pu»."""
    kind, (first, second, *_) = breach.kind, (*breach.elements, "", "")
    value, limit = breach.value or 0.0, breach.limit or 0.0
    if kind in ("tension_alta", "tension_baja"):
        side, bound = "encima" if kind == "tension_alta" else "debajo", numbers.quantity(limit, "pu")
        figure = f"llega a {per_unit(value, numbers)}, por" if abs(value - limit) >= 5e-5 else "queda por"
        return f"la tensión en la barra {first} {figure} {side} de {bound}"
    if kind in ("ampacidad", "carga_de_transformador"):
        noun, rating = ("tramo", "ampacidad") if kind == "ampacidad" else ("transformador", "corriente nominal")
        figure = (
            f"llega al {percent(value, numbers)}" if value - limit >= 5e-4 else f"pasa del {percent(limit, numbers, 0)}"
        )
        return f"el {noun} {first} {figure} de su {rating}"
    duty, rating = numbers.scaled(value, "A"), numbers.scaled(limit, "A")
    more = f"{duty}, más que" if duty != rating else "más que"
    where = f"con una falla en la barra {breach.bus}"
    told: dict[LimitKind, str] = {
        "carga_de_dispositivo": f"{first} conduce {more} los {rating} que admite",
        "capacidad_interruptiva": f"{first} debe interrumpir {more} su capacidad de {rating}",
        "capacidad_de_cierre": f"{first} debe soportar {more} su capacidad de cierre de {rating} de pico",
        "dano_de_cable": f"el cable {second} se daña antes de que {first} despeje la falla",
        "sensibilidad": f"{first} deja de detectar alguna de las fallas de la barra {breach.bus}",
        "salvamento": f"la curva rápida de {second} deja de salvar al fusible {first} {where}",
        "coordinacion": f"{first} deja de coordinar con {second} {where}",
        "corriente_inversa": f"{first} opera por corriente inversa {where}, antes de que otro equipo la despeje",
        "flujo_sin_solucion": "el flujo de carga deja de tener solución",
    }
    return told[kind]


def request_named(request: HostingRequest, numbers: Numbers) -> str:
    """«generación síncrona que entrega potencia reactiva (factor de potencia de 0.9)»."""
    name = f"generación {_KINDS[request.kind]}"
    if (factor := power_factor(request)) == 1:
        return name
    does = "absorbe" if absorbs(request) else "entrega"
    return f"{name} que {does} potencia reactiva (factor de potencia de {numbers.plain(factor)})"


def capacity_told(found: HostingCapacity, numbers: Numbers) -> str:
    request = found.request
    start, what = f"La barra {request.bus}", request_named(request, numbers)
    if request.demand is not None:
        start = f"Con el {numbers.quantity(100 * request.demand, '%')} de la carga, la barra {request.bus}"
    capacity = numbers.scaled(found.capacity_w or 0.0, "W")
    if found.binding is None or found.exceeded_w is None:
        return f"{start} admite al menos {capacity} de {what}, la mayor potencia probada, sin exceder ningún límite."
    admits = f"admite hasta {capacity} de {what}" if found.capacity_w else f"no admite {what}"
    return f"{start} {admits}; con {numbers.scaled(found.exceeded_w, 'W')}, {breach_told(found.binding, numbers)}."
