"""The wording of the findings on the data and the fault study."""

from typing import assert_never

from reportgen.analysis.faults.findings import (
    DeadBuses,
    DiffersFromProgram,
    FaultCase,
    GroundFaultsUnknown,
    InfiniteBuses,
    UngroundedBuses,
    UnusualData,
)
from reportgen.analysis.findings.model import Wording
from reportgen.spanish import LISTED, capital, join_words, named
from reportgen.study.model import Study


def describe(case: FaultCase, study: Study) -> Wording:
    match case:
        case UnusualData():
            return Wording(capital(case.warning.message), "Confirmar el dato y su unidad.")
        case DeadBuses():
            return Wording(
                f"Ninguna fuente alimenta {named(case.elements)}, por lo que no se calculan sus fallas.",
                "Confirmar que esa desconexión corresponde a la condición de operación que se quiere estudiar.",
            )
        case InfiniteBuses():
            return Wording(
                f"La acometida se supone de potencia infinita: la corriente de falla en {named(case.elements)} no "
                "tiene un valor finito y en el resto de la red las corrientes quedan sobrestimadas, también las "
                "mínimas.",
                "Solicitar al suministrador las corrientes de falla en el punto de conexión.",
            )
        case UngroundedBuses():
            return Wording(
                f"No hay trayectoria de secuencia cero hacia {named(case.elements)}: una falla monofásica da 0 A, sin "
                "contar las corrientes capacitivas ni las de magnetización, y las fases sanas suben a la tensión "
                "entre fases.",
                "Confirmar la conexión de los neutros; si el sistema es aislado, prever la detección de fallas a "
                "tierra por tensión y el aislamiento para la tensión entre fases.",
            )
        case GroundFaultsUnknown():
            faults = "las fallas mínimas a tierra" if case.only_minimum else "las fallas a tierra"
            return Wording(
                f"No se calculan {faults} en {named(case.missing.buses)}, porque falta la impedancia de secuencia "
                f"cero de {join_words(case.missing.elements, limit=LISTED)}.",
                "Completar esos datos: cerca de un neutro aterrizado, la falla a tierra puede superar a la trifásica.",
            )
        case DiffersFromProgram():
            limit = study.numbers.plain_percent(case.limit)
            largest = study.numbers.plain_percent(abs(case.worst.difference), 3)
            return Wording(
                f"Las corrientes difieren de las de {case.program} en más de {limit} en {named(case.elements)}; "
                f"la mayor diferencia es de {largest}, en la barra {case.worst.bus}.",
                "Verificar que ambos cálculos parten de los mismos datos y de la misma tensión de prefalla.",
            )
        case _:
            assert_never(case)
