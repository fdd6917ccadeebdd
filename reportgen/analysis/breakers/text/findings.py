"""The wording of the findings on breakers and reactors."""

from typing import assert_never

from reportgen.analysis.breakers.findings import (
    BreakerCase,
    BreakerExceeded,
    BreakerNearRating,
    DutyUnknown,
    GroundFaultsLeftOut,
    NoBreakerForFault,
    NoBreakerForLoad,
    NoBreakerForVoltage,
    NoReactorFits,
    RatingUnknown,
    ReactorChosen,
)
from reportgen.analysis.breakers.results.installed import Check, Quantity
from reportgen.analysis.breakers.results.reactors import ReactorSweep
from reportgen.analysis.breakers.text.wording import (
    duty_names,
    kiloamperes,
    quantity_names,
    sweep_target,
    swept_reactors,
)
from reportgen.analysis.findings.model import Case, Wording
from reportgen.spanish import Numbers, join_words, named
from reportgen.study.model import Study


def describe(case: BreakerCase, study: Study) -> Wording:
    numbers = study.numbers
    match case:
        case NoBreakerForVoltage():
            return Wording(
                f"{_none_fits(case, numbers)}: no hay modelos para esa tensión.",
                "Agregar al catálogo del estudio modelos de esa tensión.",
            )
        case NoBreakerForLoad():
            load = _up_to(case, numbers.quantity(case.load_a, "A"))
            return Wording(
                f"{_none_fits(case, numbers)}: los que soportan la falla no conducen la carga, de {load}.",
                "Repartir la carga entre más circuitos, "
                "o agregar al catálogo del estudio un modelo de mayor corriente.",
            )
        case NoBreakerForFault():
            return Wording(_fault_too_high(case, study), _how_to_bear_the_fault(case))
        case GroundFaultsLeftOut():
            return Wording(
                f"En {named(case.elements)}, la selección y la revisión de interruptores se apoyan solo en las fallas "
                "entre fases, porque faltan datos de secuencia cero.",
                "Completar esos datos antes de comprar: una falla a tierra puede exigir un interruptor mayor.",
            )
        case BreakerExceeded():
            return Wording(_usage(case, study), _replacement(case))
        case BreakerNearRating():
            return Wording(
                _usage(case, study),
                "Confirmar los datos de placa y repetir el estudio antes de agregar fuentes, motores o carga.",
            )
        case RatingUnknown():
            return Wording(_unchecked(case, "falta el dato de placa"), "Tomar el dato de la placa.")
        case DutyUnknown():
            return Wording(
                _unchecked(case, "no se conoce la corriente de falla en su barra"),
                "Completar los datos de la acometida y de secuencia cero.",
            )
        case ReactorChosen():
            return _reactor_chosen(case.sweep, numbers)
        case NoReactorFits():
            return _no_reactor_fits(case.sweep, numbers)
        case _:
            assert_never(case)


def _none_fits(case: NoBreakerForVoltage | NoBreakerForLoad | NoBreakerForFault, numbers: Numbers) -> str:
    return f"Ningún interruptor del catálogo sirve en {named(case.elements)} ({numbers.scaled(case.nominal_v, 'V')})"


def _up_to(case: Case, highest: str) -> str:
    """The highest figure of a case's buses, with «hasta» if they are several."""
    return f"hasta {highest}" if len(case.elements) > 1 else highest


def _fault_too_high(case: NoBreakerForFault, study: Study) -> str:
    numbers, margin = study.numbers, study.criteria.selection_margin
    duty, rating = kiloamperes(case.required_a, numbers), kiloamperes(case.capability_a, numbers)
    if case.peak_capability_a is not None:
        interrupting, peak = duty_names(study)
        duty += f" de {interrupting} y {kiloamperes(case.peak_a, numbers)} de {peak}"
        rating += f" y {kiloamperes(case.peak_capability_a, numbers)}"
    if margin:
        rating += f", de los que debe quedar libre el {numbers.plain_percent(margin)}"
    return f"{_none_fits(case, numbers)}: se requieren {_up_to(case, duty)}, y el mayor es de {rating}."


def _how_to_bear_the_fault(case: NoBreakerForFault) -> str:
    if case.at_unit_generators:
        return "Si el bloque lleva interruptor de generador, especificarlo con el mayor aporte de sus dos lados."
    return (
        "Reducir la corriente de falla con reactores limitadores, separando barras o con transformadores de mayor "
        "impedancia, o especificar un interruptor especial."
    )


def _usage(case: BreakerExceeded | BreakerNearRating, study: Study) -> str:
    (breaker,) = case.elements
    figures = join_words(_comparison(quantity, check, study) for quantity, check in case.checks)
    return f"El interruptor {breaker}, en la barra {case.bus}, queda {figures}."


def _comparison(quantity: Quantity, check: Check, study: Study) -> str:
    numbers, unit = study.numbers, "V" if quantity == "tension" else "A"
    duty, rating = numbers.scaled(check.duty or 0.0, unit), numbers.scaled(check.rating or 0.0, unit)
    return f"al {numbers.percent(check.usage or 0.0)} de su {quantity_names(study)[quantity]} ({duty} de {rating})"


def _replacement(case: BreakerExceeded) -> str:
    exceeded = {quantity for quantity, _ in case.checks}
    if exceeded == {"continua"}:
        return "Reducir la carga del circuito, o sustituir el interruptor por uno de mayor corriente nominal."
    if case.replacement:
        alternative = "" if "tension" in exceeded else ", o reducir la corriente de falla"
        return f"Sustituirlo por uno no menor que «{case.replacement.id}»{alternative}."
    return (
        "Reducir la corriente de falla o especificar un interruptor especial: ninguno del catálogo sirve en su barra."
    )


def _unchecked(case: Case, cause: str) -> str:
    return f"No se verificó la capacidad {named(case.elements, 'del interruptor', 'de los interruptores')}: {cause}."


def _reactor_chosen(sweep: ReactorSweep, numbers: Numbers) -> Wording:
    x, target = numbers.quantity(sweep.chosen.x_ohm, "Ω"), sweep_target(sweep, numbers)
    return Wording(
        f"Para {swept_reactors(sweep)} se eligen {x} por fase, "
        f"el menor valor probado con el que se logra que {target}.",
        "Especificar cada reactor con esa reactancia y revisar la caída de tensión que causa con carga.",
    )


def _no_reactor_fits(sweep: ReactorSweep, numbers: Numbers) -> Wording:
    x, target = numbers.quantity(sweep.chosen.x_ohm, "Ω"), sweep_target(sweep, numbers)
    return Wording(
        f"Ningún valor probado para {swept_reactors(sweep)} logra que {target}; "
        f"el estudio se calculó con el mayor, {x}.",
        "Probar reactancias mayores, cambiar los reactores de lugar o separar las barras.",
    )
