"""The chapter's sentences that are written from the results, and its symbols."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.breakers.results.demand import Verdict
from reportgen.analysis.breakers.results.example.common import HardestBus
from reportgen.analysis.breakers.results.installed import WORST_FIRST
from reportgen.analysis.breakers.results.method import Method
from reportgen.analysis.breakers.results.reactors import ReactorSweep
from reportgen.analysis.breakers.results.scenario import ScenarioBreakerResults
from reportgen.analysis.breakers.results.waveforms import FaultCurve, GeneratorCurve, InductionCurve
from reportgen.analysis.breakers.text.wording import kiloamperes, sweep_target, swept_reactors
from reportgen.report.chapter import Chapter, Symbol
from reportgen.spanish import Numbers, join_words, named, plural

_SCENARIOS_TOLD = 4
# What is said of one installed breaker, and of several.
_VERDICT_PHRASES: dict[Verdict, tuple[str, str]] = {
    "excedido": ("tiene capacidad insuficiente", "tienen capacidad insuficiente"),
    "justo": ("cumple con poco margen", "cumplen con poco margen"),
    "sin_verificar": ("no pudo verificarse", "no pudieron verificarse"),
    "cumple": ("tiene capacidad suficiente", "tienen capacidad suficiente"),
}


def limited_current(sweep: ReactorSweep) -> str:
    """The name of the current that a sweep's target is on."""
    return "Corriente simétrica inicial" if sweep.limits_initial_current else "Corriente por interrumpir"


def summary(chapter: Chapter) -> Iterator[str]:
    yield from _installed(chapter)
    scenarios = chapter.results.breakers.scenarios
    served = [scenario for scenario, breakers in scenarios.items() if breakers.selection.meets_every_duty]
    if len(served) == len(scenarios) and not chapter.study.breakers:
        yield "El catálogo tiene un interruptor adecuado para cada barra con corriente de falla conocida."
    elif 0 < len(served) < len(scenarios):
        names = named([chapter.captions.quoted(scenario) for scenario in served], "el escenario", "los escenarios")
        yield f"Solo en {names} hay un interruptor adecuado para cada barra."


def conclusions(chapter: Chapter) -> Iterator[str]:
    scenarios = chapter.results.breakers.scenarios
    unmet_first = sorted(scenarios, key=lambda scenario: not scenarios[scenario].selection.unmet.any())
    for scenario in unmet_first[:_SCENARIOS_TOLD]:
        if sentence := _selection(scenarios[scenario], chapter.numbers):
            yield chapter.captions.opening(scenario, sentence)
    yield from _installed(chapter)
    for sweep in chapter.results.breakers.sweeps:
        yield _reactors(sweep, chapter.numbers)


def _selection(breakers: ScenarioBreakerResults, numbers: Numbers) -> str | None:
    """How the selection of one scenario came out, starting in lower case; None if no bus has a duty."""
    selection, ids = breakers.selection, breakers.network.bus_ids
    if unmet := [ids[bus] for bus in np.flatnonzero(selection.unmet).tolist()]:
        return f"ningún interruptor del catálogo sirve en {named(unmet)}."
    if not selection.fits.any():
        return None
    tightest = int(np.nanargmax(selection.usage))
    margin = numbers.quantity(round(100 * selection.margin[tightest], 1), "%")
    where = "todas las barras"
    if not selection.fits[breakers.network.energised].all():
        where += " con corriente de falla conocida"
    return f"hay un interruptor adecuado para {where}; el menor margen es de {margin}, en la barra {ids[tightest]}."


def _installed(chapter: Chapter) -> Iterator[str]:
    verdicts, clauses = chapter.results.breakers.installed_verdicts, []
    for verdict in WORST_FIRST:
        if ids := [name for name in verdicts if verdicts[name] == verdict]:
            one, many = _VERDICT_PHRASES[verdict]
            clauses.append(f"{join_words(ids, limit=5)} {plural(len(ids), one, many)}")
    if len(verdicts) == 1:
        yield f"El interruptor instalado {clauses[0]}."
    elif clauses:
        yield f"De los interruptores instalados, {'; '.join(clauses)}."


def _reactors(sweep: ReactorSweep, numbers: Numbers) -> str:
    x, target = numbers.quantity(sweep.chosen.x_ohm, "Ω"), sweep_target(sweep, numbers)
    if sweep.chosen.meets:
        return f"Con {x} por fase en {swept_reactors(sweep)} se logra que {target}."
    return f"Ni con {x} por fase en {swept_reactors(sweep)}, el mayor valor probado, se logra que {target}."


def _milliseconds(time_s: float, numbers: Numbers) -> str:
    return numbers.quantity(time_s * 1e3, "ms", 3)


def fault_wave(hardest: HardestBus, curve: FaultCurve, numbers: Numbers) -> str:
    if curve.time_constant_s is None:
        decay = "no decae, porque la red no tiene resistencia"
    else:
        decay = f"decae con una constante de tiempo de {_milliseconds(curve.time_constant_s, numbers)}"
    return (
        f"Si la falla en la barra {hardest.id} empieza cuando la tensión pasa por cero, la corriente alcanza su mayor "
        f"pico. Su componente directa {decay}; la alterna se dibuja constante. La fórmula de la norma, que es la que "
        f"se usa para elegir el interruptor, da un pico de {kiloamperes(hardest.peak_a, numbers)}."
    )


def decrement(curve: GeneratorCurve, numbers: Numbers) -> str:
    subtransient, transient, steady = (kiloamperes(current_a, numbers) for current_a in curve.currents)
    fast, slow = numbers.quantity(curve.td2_s, "s"), numbers.quantity(curve.td1_s, "s")
    words = (
        f"En vacío y con excitación constante, el generador {curve.generator.id} aporta a una falla trifásica en sus "
        f"terminales una corriente subtransitoria de {subtransient}, una transitoria de {transient} y una permanente "
        f"de {steady}, con T″d = {fast} y T′d = {slow}."
    )
    if curve.has_assumed_data:
        words += " La curva es ilustrativa: parte de sus datos son supuestos."
    return words


def induction(curve: InductionCurve, numbers: Numbers) -> str:
    simulated, closed_form = kiloamperes(curve.wave.peak_a, numbers), kiloamperes(curve.closed_form_peak_a, numbers)
    decay = _milliseconds(curve.ac_time_constant_s, numbers)
    words = (
        f"La máquina de inducción {curve.machine.id} alimenta la falla solo mientras conserva flujo en su rotor. "
        f"Simulada desde su corriente nominal, da un primer pico de {simulated}, frente a {closed_form} de la "
        f"expresión analítica, y su componente alterna decae con T″ = {decay}."
    )
    if curve.has_assumed_rotor:
        words += " La curva es ilustrativa: la resistencia del rotor es supuesta."
    return words


def symbols(method: Method, *, is_iec: bool) -> Iterator[Symbol]:
    """The symbols of the equations that this study uses."""
    yield from _machine_symbols(method)
    yield Symbol("E", "Tensión de fase tras la impedancia, en el cálculo de los interruptores", "V")
    if is_iec:
        yield Symbol("I_b", "Corriente simétrica de corte", "kA")
        yield Symbol("I_k", "Corriente permanente de cortocircuito", "kA")
        yield Symbol("I_{th}", "Corriente térmica equivalente", "kA")
        yield Symbol("m", "Efecto térmico de la componente de corriente directa")
        return
    yield Symbol("F", "Factor de multiplicación de la corriente simétrica")
    yield Symbol("I_{req}", "Capacidad interruptiva simétrica requerida", "kA")
    if "high" in method.voltage_classes:
        yield Symbol("C", "Tiempo de separación de los contactos", "ciclos")
        yield Symbol("S", "Asimetría incluida en la capacidad del interruptor")
    if method.is_weighted:
        yield Symbol(r"\text{NACD}", "Parte de la corriente sin decremento de la componente alterna")


def _machine_symbols(method: Method) -> Iterator[Symbol]:
    """The symbols of IEC's corrections and decay of machines."""
    if method.correction_symbols - {"KT"}:
        yield Symbol("U_{rG}", "Tensión asignada de la máquina síncrona", "V")
        yield Symbol("p_G", "Rango de regulación de tensión del generador", "pu")
        yield Symbol("x''_d", "Reactancia subtransitoria de la máquina, en su propia base", "pu")
        yield Symbol(r"\cos\varphi", "Factor de potencia asignado de la máquina")
    if method.correction_symbols & {"KS", "KSO"}:
        yield Symbol("U_{nQ}", "Tensión nominal de la red a la que se conecta el bloque", "V")
        yield Symbol("U_{rT}", "Tensión asignada del transformador de bloque, en alta (AT) o en baja (BT)", "V")
    if method.decay_curves:
        yield Symbol(r"\mu", "Factor de decaimiento del aporte de una máquina")
        yield Symbol("q", "Factor adicional de decaimiento de una máquina de inducción")
        yield Symbol("w", "Parte del decaimiento de una máquina que se descuenta de la falla")
