"""Voltages out of range, overloads, and a load flow with no solution."""

from collections.abc import Iterator

from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.loadflow.flow import LoadFlow, Loadings
from reportgen.spanish import LISTED, NBSP, Numbers, join_words, named, plural
from reportgen.study.schema.machines import Generator


def per_unit(value: float, numbers: Numbers) -> str:
    return f"{numbers.fixed(value, 4)}{NBSP}pu"


def percent(ratio: float, numbers: Numbers, decimals: int = 1) -> str:
    return f"{numbers.fixed(100 * ratio, decimals)}{NBSP}%"


def flow_findings(flow: LoadFlow) -> Iterator[Finding]:
    if not flow.converged:
        yield _no_solution(flow)
        return
    yield from _voltages(flow)
    yield from _overloads(flow, flow.lines, "el tramo", "los tramos", "ampacidad")
    yield from _overloads(flow, flow.transformers, "el transformador", "los transformadores", "corriente nominal")
    yield from _overloads(flow, flow.sources, "el generador", "los generadores", "potencia nominal")
    yield from _units(flow)


def _no_solution(flow: LoadFlow) -> Finding:
    cause = "no converge: la red no puede transportar esa carga o esa generación con una tensión aceptable"
    action = (
        "Revisar las potencias y las impedancias, y sus unidades; si son correctas, reducir la carga o reforzar la red."
    )
    if flow.conflict:
        cause = f"no tiene solución: {join_words(flow.conflict)} sostienen un mismo punto a tensiones distintas"
        action = "Indicar la misma tensión de operación en todos ellos."
    message = (
        f"El flujo de carga {cause}. No se dan tensiones ni corrientes de carga; las corrientes de falla no dependen "
        "de ellas y siguen siendo válidas."
    )
    return Finding("flujo_sin_solucion", "error", flow.conflict, "Flujo de carga sin solución", message, action)


def _voltages(flow: LoadFlow) -> Iterator[Finding]:
    study = flow.network.study
    numbers, tolerance = study.numbers, study.criteria.voltage_tolerance
    raise_it = (
        "Elevar la tensión con las derivaciones, capacitores o un regulador, o aumentar el calibre del conductor."
    )
    lower_it = (
        "Reducir la tensión con las derivaciones, retirar capacitores, o hacer que la generación absorba potencia "
        "reactiva o entregue menos."
    )
    for buses, title, side, extreme, limit, action in (
        (flow.low_buses, "Tensión baja", "por debajo", "la menor", 1 - tolerance, raise_it),
        (flow.high_buses, "Tensión alta", "por encima", "la mayor", 1 + tolerance, lower_it),
    ):
        if ids := tuple(flow.network.bus_ids[bus] for bus in buses.tolist()):
            worst, bound = per_unit(flow.voltage_pu[buses[0]], numbers), f"{side} de {numbers.quantity(limit, 'pu')}"
            message = f"La tensión en la barra {ids[0]} es de {worst}, {bound}."
            if len(ids) > 1:
                message = f"La tensión queda {bound} en {named(ids, '', 'las barras')}; {extreme} es de {worst}, "
                message += f"en la barra {ids[0]}."
            yield Finding("tension_fuera_de_rango", "error", ids, title, message, action)


def _overloads(flow: LoadFlow, loadings: Loadings, one: str, many: str, rating: str) -> Iterator[Finding]:
    rows, numbers = flow.overloads(loadings), flow.network.study.numbers
    if not (ids := tuple(loadings.elements[row].id for row in rows.tolist())):
        return
    worst = f"trabaja al {percent(loadings.loading[rows[0]], numbers)} de su {rating}"
    message = f"{one.capitalize()} {ids[0]} {worst}."
    if len(ids) > 1:
        message = f"Exceden su carga admisible {named(ids, one, many)}; {ids[0]}, el más cargado, {worst}."
    action = "Sustituir por uno de mayor capacidad o transferir parte de la carga."
    if loadings is flow.lines:
        action = "Aumentar el calibre del conductor o transferir parte de la carga."
    yield Finding("sobrecarga", "error", ids, f"Sobrecarga en {many.removeprefix('los ')}", message, action)


def _units(flow: LoadFlow) -> Iterator[Finding]:
    numbers = flow.network.study.numbers
    if flow.limited:
        verb = plural(len(flow.limited), "llega a su límite", "llegan a su límite")
        yield Finding(
            "limite_de_reactivos",
            "nota",
            flow.limited,
            "Generación en su límite de potencia reactiva",
            f"{join_words(flow.limited, limit=LISTED)} {verb} de potencia reactiva sin alcanzar la tensión indicada.",
            "Confirmar la tensión de operación y los límites de potencia reactiva.",
        )
    idle: list[str] = []
    for output, power_va in zip(flow.outputs, flow.sources.power_va.tolist(), strict=True):
        if not isinstance(unit := output.element, Generator):
            continue
        if output.balances and power_va.real < -1e-3 * unit.power_va:
            yield Finding(
                "generador_motorizado",
                "error",
                (unit.id,),
                "Generación excedente en una red aislada",
                f"El generador {unit.id} tendría que absorber {numbers.scaled(-power_va.real, 'W')}: su red no tiene "
                "acometida y la demás generación supera a la carga.",
                "Reducir la generación o conectar más carga.",
            )
        elif unit.output_w is None and not output.balances and not output.power_va.real:
            idle.append(unit.id)
    if ids := tuple(idle):
        yield Finding(
            "generacion_no_indicada",
            "aviso",
            ids,
            "Generadores sin potencia de operación",
            f"No se indica qué potencia {named(ids, 'entrega el generador', 'entregan los generadores')}; el flujo de "
            "carga la toma como nula.",
            "Indicar la potencia que entrega cada generador: de ella dependen las tensiones y las cargas calculadas.",
        )
