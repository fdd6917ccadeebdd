"""The chapter's sentences that are written from the results."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.breakers.example import HardestBus
from reportgen.analysis.breakers.installed import Verdict
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.breakers.text.findings import describe_target
from reportgen.analysis.breakers.waveforms.closed_forms import Decrement, Waveform
from reportgen.analysis.breakers.waveforms.induction import InductionModel
from reportgen.report.chapter import Chapter, Symbol
from reportgen.spanish import Numbers, capital, join_words, named, plural

_SCENARIOS_TOLD = 4


def _opening(chapter: Chapter, scenario: str, sentence: str) -> str:
    if chapter.has_scenarios:
        return f"En el escenario «{chapter.scenario_name(scenario)}», {sentence}"
    return capital(sentence)


def _selection(breakers: ScenarioBreakers, numbers: Numbers) -> str | None:
    found, ids = breakers.selection, breakers.network.bus_ids
    if unmet := [ids[bus] for bus in np.flatnonzero(found.unmet).tolist()]:
        return f"ningún interruptor del catálogo sirve en {named(unmet)}."
    if not found.fits.any():
        return None
    tightest = int(np.nanargmax(found.usage))
    margin = numbers.quantity(round(100 * (1 - found.usage[tightest]), 1), "%")
    where = "todas las barras" + " con corriente de falla conocida" * (not found.fits[breakers.network.energised].all())
    return f"hay un interruptor adecuado para {where}; el menor margen es de {margin}, en la barra {ids[tightest]}."


def _installed(chapter: Chapter) -> Iterator[str]:
    verdicts: dict[str, set[Verdict]] = {}
    for breakers in chapter.results.breakers.scenarios.values():
        for name, found in breakers.installed.items():
            verdicts.setdefault(name, set()).add(found.verdict)
    phrases: dict[Verdict, tuple[str, str]] = {
        "excedido": ("tiene capacidad insuficiente", "tienen capacidad insuficiente"),
        "justo": ("cumple con poco margen", "cumplen con poco margen"),
        "sin_verificar": ("no pudo verificarse", "no pudieron verificarse"),
        "cumple": ("tiene capacidad suficiente", "tienen capacidad suficiente"),
    }
    worst = {name: next(verdict for verdict in phrases if verdict in found) for name, found in verdicts.items()}
    groups = {verdict: [name for name in worst if worst[name] == verdict] for verdict in phrases}
    parts = [f"{join_words(ids, limit=5)} {plural(len(ids), *phrases[v])}" for v, ids in groups.items() if ids]
    if len(worst) == 1:
        yield f"El interruptor instalado {parts[0]}."
    elif parts:
        yield f"De los interruptores instalados, {'; '.join(parts)}."


def _reactors(chapter: Chapter) -> Iterator[str]:
    for sweep in chapter.results.breakers.sweeps:
        x, target = chapter.numbers.quantity(sweep.chosen.x_ohm, "Ω"), describe_target(sweep, chapter.numbers)
        reactors = named(sweep.reactors, "el reactor", "los reactores")
        if sweep.chosen.meets:
            yield f"Con {x} por fase en {reactors} se logra que {target}."
        else:
            yield f"Ni con {x} por fase en {reactors}, el mayor valor probado, se logra que {target}."


def summary(chapter: Chapter) -> Iterator[str]:
    yield from _installed(chapter)
    scenarios = chapter.results.breakers.scenarios
    clear = [name for name, b in scenarios.items() if b.selection.fits.any() and not b.selection.unmet.any()]
    if len(clear) == len(scenarios) and not chapter.study.breakers:
        yield "El catálogo tiene un interruptor adecuado para cada barra con corriente de falla conocida."
    elif 0 < len(clear) < len(scenarios):
        names = named([f"«{chapter.scenario_name(name)}»" for name in clear], "el escenario", "los escenarios")
        yield f"Solo en {names} hay un interruptor adecuado para cada barra."


def conclusions(chapter: Chapter) -> Iterator[str]:
    scenarios = sorted(chapter.results.breakers.scenarios.items(), key=lambda pair: not pair[1].selection.unmet.any())
    for scenario, breakers in scenarios[:_SCENARIOS_TOLD]:
        if sentence := _selection(breakers, chapter.numbers):
            yield _opening(chapter, scenario, sentence)
    yield from _installed(chapter)
    yield from _reactors(chapter)


def _milliseconds(time_s: float, numbers: Numbers) -> str:
    return numbers.quantity(time_s * 1e3, "ms", 3)


def _kiloamperes(current_a: float, numbers: Numbers) -> str:
    return numbers.quantity(current_a / 1e3, "kA", 3)


def fault_wave(hardest: HardestBus, numbers: Numbers) -> str:
    peak = _kiloamperes(hardest.breakers.peak_a[hardest.bus], numbers)
    decay = "no decae, porque la red no tiene resistencia"
    if np.isfinite(hardest.x_r):
        decay = f"decae con una constante de tiempo de {_milliseconds(hardest.time_constant_s, numbers)}"
    return (
        f"Si la falla en la barra {hardest.id} empieza cuando la tensión pasa por cero, la corriente alcanza su mayor "
        f"pico. Su componente directa {decay}; la alterna se dibuja constante. La fórmula de la norma, que es la que "
        f"se usa para elegir el interruptor, da un pico de {peak}."
    )


def decrement(curve: Decrement, numbers: Numbers) -> str:
    subtransient, transient, steady = (_kiloamperes(current_a, numbers) for current_a in curve.currents_a)
    generator, fast, slow = curve.generator, numbers.quantity(curve.td2_s, "s"), numbers.quantity(curve.td1_s, "s")
    assumed = None in (generator.xd1, generator.xd, generator.td2_s, generator.td1_s)
    return (
        f"En vacío y con excitación constante, el generador {generator.id} aporta a una falla trifásica en sus "
        f"terminales una corriente subtransitoria de {subtransient}, una transitoria de {transient} y una permanente "
        f"de {steady}, con T″d = {fast} y T′d = {slow}."
        + " La curva es ilustrativa: parte de sus datos son supuestos."
        * assumed
    )


def induction(model: InductionModel, wave: Waveform, numbers: Numbers) -> str:
    return (
        f"La máquina de inducción {model.machine.id} alimenta la falla solo mientras conserva flujo en su rotor. "
        f"Simulada desde su corriente nominal, da un primer pico de {_kiloamperes(wave.peak_a, numbers)}, frente a "
        f"{_kiloamperes(model.closed_form_peak_a, numbers)} de la expresión analítica, y su componente alterna decae "
        f"con T″ = {_milliseconds(model.ac_time_constant_s, numbers)}."
        + " La curva es ilustrativa: la resistencia del rotor es supuesta."
        * (model.machine.rotor_r is None)
    )


def symbols(is_iec: bool, *, high_voltage: bool, weighted: bool) -> Iterator[Symbol]:
    yield Symbol("E", "Tensión de fase tras la impedancia, en el cálculo de los interruptores", "V")
    if is_iec:
        yield Symbol("I_b", "Corriente simétrica de corte", "kA")
        yield Symbol("I_k", "Corriente permanente de cortocircuito", "kA")
        yield Symbol("I_{th}", "Corriente térmica equivalente", "kA")
        yield Symbol("m", "Efecto térmico de la componente de corriente directa")
        return
    yield Symbol("F", "Factor de multiplicación de la corriente simétrica")
    yield Symbol("I_{req}", "Capacidad interruptiva simétrica requerida", "kA")
    if high_voltage:
        yield Symbol("C", "Tiempo de separación de los contactos", "ciclos")
        yield Symbol("S", "Asimetría incluida en la capacidad del interruptor")
    if weighted:
        yield Symbol("\\text{NACD}", "Parte de la corriente sin decremento de la componente alterna")


def decay_symbols() -> Iterator[Symbol]:
    yield Symbol("\\mu", "Factor de decaimiento del aporte de una máquina")
    yield Symbol("q", "Factor adicional de decaimiento de una máquina de inducción")
    yield Symbol("w", "Parte del decaimiento de una máquina que se descuenta de la falla")


def correction_symbols(corrections: set[str]) -> Iterator[Symbol]:
    if corrections - {"KT"}:
        yield Symbol("U_{rG}", "Tensión asignada de la máquina síncrona", "V")
        yield Symbol("p_G", "Rango de regulación de tensión del generador", "pu")
        yield Symbol("x''_d", "Reactancia subtransitoria de la máquina, en su propia base", "pu")
        yield Symbol("\\cos\\varphi", "Factor de potencia asignado de la máquina")
    if corrections & {"KS", "KSO"}:
        yield Symbol("U_{nQ}", "Tensión nominal de la red a la que se conecta el bloque", "V")
        yield Symbol("U_{rT}", "Tensión asignada del transformador de bloque, en alta (AT) o en baja (BT)", "V")
