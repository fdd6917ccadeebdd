"""The list of what an interconnection study looks for, each with what was found."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.generation.impact import Impact
from reportgen.analysis.generation.limits import LimitKind
from reportgen.analysis.generation.results.study import GenerationResults
from reportgen.analysis.generation.text.wording import breach_told
from reportgen.analysis.protection.text.wording import sentence
from reportgen.report.kit.table import Badge
from reportgen.spanish import Numbers, join_words, plural

Effect = tuple[str, Badge, str]
CLEAR, FOUND, WATCH = Badge("No ocurre", "ok"), Badge("Ocurre", "fail"), Badge("Ocurre", "warn")
UNCHECKED, PARTLY = Badge("Sin verificar", "note"), Badge("Verificado en parte", "note")
_LISTED = 6
_OPERATES_FIRST = ("opera antes de que se despeje la falla", "operan antes de que se despeje la falla")
_MAY_OPERATE = (
    "puede operar con fallas que el estudio no despeja",
    "pueden operar con fallas que el estudio no despeja",
)
_HOLDS = ("no llega a operar", "no llegan a operar")
_LOADINGS: tuple[LimitKind, ...] = ("ampacidad", "carga_de_transformador", "carga_de_dispositivo")
_RATINGS: tuple[LimitKind, ...] = ("capacidad_interruptiva", "capacidad_de_cierre", "dano_de_cable")


def _listed(ids: Sequence[str]) -> str:
    return join_words(dict.fromkeys(ids), limit=_LISTED)


def _limit(name: str, kinds: Sequence[LimitKind], impact: Impact, numbers: Numbers) -> Effect:
    if broken := [breach for breach in impact.broken if breach.kind in kinds]:
        others = len({breach.elements for breach in broken}) - 1
        more = f" Hay {numbers.fixed(others)} {plural(others, 'caso')} más." if others else ""
        return name, FOUND, sentence(breach_told(broken[0], numbers)) + more
    before, after = (
        len({b.elements for b in side.breaches if b.is_told and b.kind in kinds})
        for side in (impact.before, impact.after)
    )
    detail = ""
    if before:
        detail = f"Ningún caso nuevo: había {numbers.fixed(before)} y "
        detail += f"{plural(after, 'queda', 'quedan')} {numbers.fixed(after)}." if after else "no queda ninguno."
    return name, CLEAR, detail


def _of_the_flow(study: GenerationResults, scenario: str, numbers: Numbers) -> Iterator[Effect]:
    impact, names = study.impacts[scenario], ("Tensión que sale de su intervalo", "Sobrecarga", "Potencia inversa")
    if not (impact.before.flow and impact.after.flow):
        lacking = impact.before.state.flow is None or impact.after.state.flow is None
        why = "No hay datos para el flujo de carga." if lacking else "El flujo de carga no tiene solución."
        yield from ((name, UNCHECKED, why) for name in names)
        return
    yield _limit(names[0], ("tension_alta", "tension_baja"), impact, numbers)
    name, result, detail = _limit(names[1], _LOADINGS, impact, numbers)
    if result is CLEAR and (unrated := impact.after.flow.unrated_lines):
        network = impact.after.state.network
        result = UNCHECKED if len(unrated) == len(network.lines) and not network.transformers else PARTLY
        detail += f" No se conoce la ampacidad de {numbers.fixed(len(unrated))} {plural(len(unrated), 'tramo')}."
    yield name, result, detail.strip()
    told = [f"{numbers.scaled(power_w, 'W')} en {element.id}" for element, power_w in study.reverse_power[scenario]]
    yield names[2], WATCH if told else CLEAR, sentence(_listed(told)) if told else ""


def _of_the_devices(impact: Impact, numbers: Numbers) -> Iterator[Effect]:
    blind = [blinding.worst.device for blinding in impact.blinded]
    grave = any(not (blinding.as_backup or blinding.beyond_transformer) for blinding in impact.blinded)
    yield "Protección cegada", FOUND if grave else WATCH if blind else CLEAR, f"{_listed(blind)}." * bool(blind)
    yield _limit("Pérdida de coordinación", ("coordinacion",), impact, numbers)
    if impact.after.state.study.reclosers:
        yield _limit("Pérdida del salvamento de fusibles", ("salvamento",), impact, numbers)
    by_outcome: dict[tuple[str, str], list[str]] = {}
    for found in (caused := list(filter(impact.causes, impact.reverse_currents))):
        outcome = _OPERATES_FIRST if found.operates else _HOLDS if found.cleared_by or found.decays else _MAY_OPERATE
        by_outcome.setdefault(outcome, []).append(found.device)
    told = [f"{_listed(ids)} {plural(len(ids), *outcome)}." for outcome, ids in by_outcome.items()]
    result = FOUND if any(found.is_unwanted for found in caused) else WATCH if told else CLEAR
    if old := [found.device for found in impact.reverse_currents if not impact.causes(found)]:
        told.append(f"En {_listed(old)} ya la había sin la generación.")
    yield "Corriente inversa sobre el arranque", result, " ".join(told)


def effects(study: GenerationResults, scenario: str, numbers: Numbers) -> Iterator[Effect]:
    impact, islands = study.impacts[scenario], study.islands[scenario]
    yield from _of_the_flow(study, scenario, numbers)
    has_devices = any(True for _ in study.study.devices())
    if not has_devices:
        yield "Protecciones e islas", UNCHECKED, "El estudio no incluye interruptores ni protecciones."
        return
    if any(device.interrupting_a for device in (*study.study.fuses, *study.study.reclosers)) or study.study.breakers:
        yield _limit("Capacidad de un equipo excedida", _RATINGS, impact, numbers)
    else:
        yield "Capacidad de un equipo excedida", UNCHECKED, "No se indican capacidades interruptivas."
    if impact.after.devices:
        yield from _of_the_devices(impact, numbers)
    else:
        yield "Efectos en las protecciones", UNCHECKED, "El estudio no incluye sus ajustes."
    for name, found in (("Isla con generación", islands), ("Isla sin tierra", [i for i in islands if i.loses_ground])):
        opening = f"Al abrir {join_words((island.device.id for island in found), 'o', _LISTED)}." if found else ""
        yield name, WATCH if found else CLEAR, opening
