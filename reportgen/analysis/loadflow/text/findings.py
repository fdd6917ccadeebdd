"""The wording of the load flow's findings."""

from typing import NamedTuple, assert_never

from reportgen.analysis.findings.model import Wording
from reportgen.analysis.findings.registry import FindingKind
from reportgen.analysis.loadflow.findings import (
    AtReactiveLimit,
    ConflictingVoltages,
    FlowCase,
    HighVoltage,
    LowVoltage,
    Motoring,
    NoConvergence,
    OutputUnstated,
    Overload,
    VoltageOutOfBand,
)
from reportgen.spanish import LISTED, Numbers, capital, join_words, named, plural
from reportgen.study.model import Study

_NO_FIGURES = (
    "No se dan tensiones ni corrientes de carga; las corrientes de falla no dependen de ellas y siguen siendo válidas."
)
_REPLACE = "Sustituir por uno de mayor capacidad o transferir parte de la carga."


class _OverloadWords(NamedTuple):
    one: str
    many: str
    rating: str
    action: str


_OVERLOAD_WORDS = {
    FindingKind.LINE_OVERLOAD: _OverloadWords(
        "el tramo", "los tramos", "ampacidad", "Aumentar el calibre del conductor o transferir parte de la carga."
    ),
    FindingKind.TRANSFORMER_OVERLOAD: _OverloadWords(
        "el transformador", "los transformadores", "corriente nominal", _REPLACE
    ),
    FindingKind.GENERATOR_OVERLOAD: _OverloadWords("el generador", "los generadores", "potencia nominal", _REPLACE),
}


def describe(case: FlowCase, study: Study) -> Wording:
    numbers = study.numbers
    match case:
        case NoConvergence():
            return Wording(
                "El flujo de carga no converge: la red no puede transportar esa carga o esa generación con una "
                f"tensión aceptable. {_NO_FIGURES}",
                "Revisar las potencias y las impedancias, y sus unidades; si son correctas, reducir la carga o "
                "reforzar la red.",
            )
        case ConflictingVoltages():
            return Wording(
                f"El flujo de carga no tiene solución: {join_words(case.elements)} sostienen un mismo punto a "
                f"tensiones distintas. {_NO_FIGURES}",
                "Indicar la misma tensión de operación en todos ellos.",
            )
        case LowVoltage():
            return Wording(
                _out_of_band(case, numbers, side="por debajo", worst_is="la menor"),
                "Elevar la tensión con las derivaciones, capacitores o un regulador, o aumentar el calibre del "
                "conductor.",
            )
        case HighVoltage():
            return Wording(
                _out_of_band(case, numbers, side="por encima", worst_is="la mayor"),
                "Reducir la tensión con las derivaciones, retirar capacitores, o hacer que la generación absorba "
                "potencia reactiva o entregue menos.",
            )
        case Overload():
            return _overload(case, numbers)
        case AtReactiveLimit():
            reach = plural(len(case.elements), "llega a su límite", "llegan a su límite")
            return Wording(
                f"{join_words(case.elements, limit=LISTED)} {reach} de potencia reactiva sin alcanzar la tensión "
                "indicada.",
                "Confirmar la tensión de operación y los límites de potencia reactiva.",
            )
        case Motoring():
            return Wording(
                f"El generador {case.elements[0]} tendría que absorber {numbers.scaled(case.absorbed_w, 'W')}: su red "
                "no tiene acometida y la demás generación supera a la carga.",
                "Reducir la generación o conectar más carga.",
            )
        case OutputUnstated():
            deliver = named(case.elements, "entrega el generador", "entregan los generadores")
            return Wording(
                f"No se indica qué potencia {deliver}; el flujo de carga la toma como nula.",
                "Indicar la potencia que entrega cada generador: de ella dependen las tensiones y las cargas "
                "calculadas.",
            )
        case _:
            assert_never(case)


def _out_of_band(case: VoltageOutOfBand, numbers: Numbers, *, side: str, worst_is: str) -> str:
    worst_bus, worst = case.elements[0], numbers.per_unit(case.worst_pu)
    beyond = f"{side} de {numbers.quantity(case.limit_pu, 'pu')}"
    if len(case.elements) == 1:
        return f"La tensión en la barra {worst_bus} es de {worst}, {beyond}."
    return f"La tensión queda {beyond} en {named(case.elements)}; {worst_is} es de {worst}, en la barra {worst_bus}."


def _overload(case: Overload, numbers: Numbers) -> Wording:
    words, worst = _OVERLOAD_WORDS[case.kind], case.elements[0]
    works_at = f"trabaja al {numbers.percent(case.worst_loading)} de su {words.rating}"
    if len(case.elements) == 1:
        return Wording(f"{capital(words.one)} {worst} {works_at}.", words.action)
    overloaded = named(case.elements, words.one, words.many)
    return Wording(f"Exceden su carga admisible {overloaded}; {worst}, el más cargado, {works_at}.", words.action)
