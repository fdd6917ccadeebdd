"""What the duties mean for the engineer."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.breakers.installed import InstalledBreaker, Quantity, quantity_names
from reportgen.analysis.breakers.reactors import ReactorSweep
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.findings.legacy import Finding
from reportgen.network.arrays import Indices
from reportgen.spanish import Numbers, join_words, named
from reportgen.study.model import Study


def _ids(breakers: ScenarioBreakers, buses: Indices) -> tuple[str, ...]:
    return tuple(breakers.network.bus_ids[bus] for bus in buses.tolist())


def _ka(current_a: float, numbers: Numbers) -> str:
    return numbers.quantity(current_a / 1e3, "kA", 3)


def selection_findings(breakers: ScenarioBreakers) -> Iterator[Finding]:
    """One finding for each voltage level and cause."""
    found, nominal_v = breakers.selection, breakers.network.nominal_v
    by_current = ~(found.usage <= 1 - breakers.study.criteria.selection_margin)
    for level_v in np.unique(nominal_v[found.unmet]).tolist()[::-1]:
        for cause in (by_current, ~by_current):
            if len(buses := np.flatnonzero(found.unmet & (nominal_v == level_v) & cause)):
                message, action = _why_none(breakers, buses, by_current=cause is by_current)
                title = "Barras sin interruptor adecuado"
                yield Finding("sin_interruptor_adecuado", "error", _ids(breakers, buses), title, message, action)
    if partial := _ids(breakers, np.flatnonzero(breakers.lacks_ground_faults)):
        yield Finding(
            "seleccion_sin_fallas_a_tierra",
            "nota",
            partial,
            "Interruptores evaluados sin las fallas a tierra",
            f"En {named(partial)}, la selección y la revisión de interruptores se apoyan solo en las fallas entre "
            "fases, porque faltan datos de secuencia cero.",
            "Completar esos datos antes de comprar: una falla a tierra puede exigir un interruptor mayor.",
        )


def _why_none(breakers: ScenarioBreakers, buses: Indices, *, by_current: bool) -> tuple[str, str]:
    found, numbers, ids = breakers.selection, breakers.study.numbers, _ids(breakers, buses)
    voltage = numbers.scaled(float(breakers.network.nominal_v[buses[0]]), "V")
    start, up_to = f"Ningún interruptor del catálogo sirve en {named(ids)} ({voltage})", "hasta " * (len(ids) > 1)
    if found.compared[buses[0]] < 0:
        return f"{start}: no hay modelos para esa tensión.", "Agregar al catálogo del estudio modelos de esa tensión."
    if not by_current:
        load = numbers.quantity(found.load_a[buses].max(), "A")
        return (
            f"{start}: los que soportan la falla no conducen la carga, de {up_to}{load}.",
            "Repartir la carga entre más circuitos, o agregar al catálogo del estudio un modelo de mayor corriente.",
        )
    worst = buses[found.usage[buses].argmax()]
    duty, rating = _ka(found.required_a[buses].max(), numbers), _ka(found.capability_a[worst], numbers)
    if not np.isnan(found.peak_capability_a[worst]):
        cut, peak = ("corte", "cresta") if breakers.study.system.standard == "iec" else ("interrupción", "pico")
        duty += f" de {cut} y {_ka(found.peak_a[buses].max(), numbers)} de {peak}"
        rating += f" y {_ka(found.peak_capability_a[worst], numbers)}"
    margin = breakers.study.criteria.selection_margin
    kept = f", de los que debe quedar libre el {numbers.quantity(100 * margin, '%')}" if margin else ""
    action = (
        "Reducir la corriente de falla con reactores limitadores, separando barras o con transformadores de mayor "
        "impedancia, o especificar un interruptor especial."
    )
    if {generator.bus for generator in breakers.network.generators if generator.unit_transformer}.issuperset(ids):
        action = "Si el bloque lleva interruptor de generador, especificarlo con el mayor aporte de sus dos lados."
    return f"{start}: se requieren {up_to}{duty}, y el mayor es de {rating}{kept}.", action


def _comparison(found: InstalledBreaker, quantity: Quantity, study: Study) -> str:
    numbers = study.numbers
    check, unit = found.checks[quantity], "V" if quantity == "tension" else "A"
    duty, rating = (numbers.scaled(value or 0.0, unit) for value in (check.duty, check.rating))
    percent = numbers.fixed(100 * (check.usage or 0.0), 1)
    return f"al {percent}\u00a0% de su {quantity_names(study)[quantity]} ({duty} de {rating})"


def installed_findings(breakers: ScenarioBreakers) -> Iterator[Finding]:
    for name, found in breakers.installed.items():
        if found.verdict not in ("excedido", "justo"):
            continue
        failing = [quantity for quantity, check in found.checks.items() if check.verdict == found.verdict]
        figures = join_words(_comparison(found, quantity, breakers.study) for quantity in failing)
        message = f"El interruptor {name}, en la barra {found.bus}, queda {figures}."
        if found.verdict == "excedido":
            title, action = "Interruptores con capacidad insuficiente", _replacement(breakers, found, failing)
            yield Finding("capacidad_insuficiente", "error", (name,), title, message, action)
        else:
            action = "Confirmar los datos de placa y repetir el estudio antes de agregar fuentes, motores o carga."
            yield Finding("capacidad_justa", "aviso", (name,), "Interruptores con poco margen", message, action)
    checks = {name: found.checks["interruptiva"] for name, found in breakers.installed.items()}
    for names, cause, action in (
        (
            tuple(n for n, c in checks.items() if c.rating is None),
            "falta el dato de placa",
            "Tomar el dato de la placa.",
        ),
        (
            tuple(n for n, c in checks.items() if c.rating is not None and c.duty is None),
            "no se conoce la corriente de falla en su barra",
            "Completar los datos de la acometida y de secuencia cero.",
        ),
    ):
        if names:
            subject = named(names, "del interruptor", "de los interruptores")
            message = f"No se verificó la capacidad {subject}: {cause}."
            yield Finding("capacidad_sin_verificar", "aviso", names, "Interruptores sin verificar", message, action)


def _replacement(breakers: ScenarioBreakers, found: InstalledBreaker, failing: list[Quantity]) -> str:
    if failing == ["continua"]:
        return "Reducir la carga del circuito, o sustituir el interruptor por uno de mayor corriente nominal."
    if rating := breakers.selection.rating(breakers.network.index[found.bus]):
        other = "" if "tension" in failing else ", o reducir la corriente de falla"
        return f"Sustituirlo por uno no menor que «{rating.id}»{other}."
    return (
        "Reducir la corriente de falla o especificar un interruptor especial: ninguno del catálogo sirve en su barra."
    )


def describe_target(sweep: ReactorSweep, numbers: Numbers) -> str:
    """What follows «para que»."""
    where = named(sweep.buses)
    if sweep.target.current_a is not None:
        return f"la corriente simétrica inicial no exceda de {numbers.scaled(sweep.target.current_a, 'A')} en {where}"
    if sweep.target.rating_a is not None:
        return f"baste un interruptor de {numbers.scaled(sweep.target.rating_a, 'A')} en {where}"
    return f"algún interruptor del catálogo soporte la falla en {where}"


def sweep_finding(sweep: ReactorSweep, numbers: Numbers) -> Finding:
    x, target = numbers.quantity(sweep.chosen.x_ohm, "Ω"), describe_target(sweep, numbers)
    reactors = named(sweep.reactors, "el reactor", "los reactores")
    if sweep.chosen.meets:
        message = f"Para {reactors} se eligen {x} por fase, el menor valor probado con el que se logra que {target}."
        action = "Especificar cada reactor con esa reactancia y revisar la caída de tensión que causa con carga."
        return Finding("reactor_elegido", "nota", sweep.reactors, "Reactores limitadores elegidos", message, action)
    return Finding(
        "sin_reactor_adecuado",
        "error",
        sweep.reactors,
        "Ningún reactor basta",
        f"Ningún valor probado para {reactors} logra que {target}; el estudio se calculó con el mayor, {x}.",
        "Probar reactancias mayores, cambiar los reactores de lugar o separar las barras.",
    )
