"""Cross-checks of machines, breakers and their criteria."""

import math

from reportgen.catalog.breakers import builtin_breakers
from reportgen.study.checks.sink import Sink
from reportgen.study.checks.wording import check_neutral
from reportgen.study.fields import key_of, name_of, of
from reportgen.study.model import Study
from reportgen.study.schema.base import Model
from reportgen.study.schema.breakers import Breaker, OwnBreaker
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V, Transformer
from reportgen.study.schema.machines import AnyMachine, Generator, Motor

_ANSI_CRITERIA = (
    "magnitude", "weigh_nacd", "stated_factor", "breaker_cycles", "low_voltage_breaker", "breaker_service",
)  # fmt: skip
_IEC_CRITERIA = ("minimum_delay_s", "fault_duration_s")
_SYNCHRONOUS_ONLY = (
    "x0", "xd1", "xd", "td2_s", "td1_s", "ta_s", "dampers", "steady_factor", "unit_transformer", "voltage_range",
)  # fmt: skip
_INDUCTION_ONLY = ("rotor_r", "xm", "inertia_s")
_REACTANCES = ("xd2", "xd1", "xd", "x2", "x0", "xm", "rotor_r")
_USUAL_PU = {"xd2": (0.05, 0.6), "xd1": (0.08, 0.9), "xd": (0.4, 5.0), "x2": (0.05, 0.8), "r": (0.0, 0.15)}


def check(study: Study, sink: Sink) -> None:
    """Runs on the study as written, and again on each scenario that has `cambios`."""
    machines: list[AnyMachine] = [*study.generators, *study.motors]
    for machine in machines:
        _machine_keys(machine, sink)
        _machine_figures(machine, study, sink)
    _generators(study, sink)
    _tap_changers(study, sink)
    for breaker in study.breakers:
        _installed(breaker, study, sink)
    for own in study.catalog.own_breakers:
        _ratings(own, f"el modelo de interruptor «{own.id}»", own.max_voltage_v, study, sink)
    _criteria(study, sink)
    _reactors(study, sink)


def _given(item: Model, *attributes: str) -> list[str]:
    return [name for name in attributes if item.states(name) and getattr(item, name) is not None]


def _one_of(item: Model, name: str, first: str, second: str, sink: Sink) -> None:
    if len(_given(item, first, second)) == 2:
        sink.error(item, second, f"{name} tiene «{key_of(item, first)}» y «{key_of(item, second)}». Deje solo uno.")


def _machine_keys(machine: AnyMachine, sink: Sink) -> None:
    name, synchronous = name_of(machine), machine.kind == "sincrono"
    _one_of(machine, name, "xd2", "starting_current_pu", sink)
    _one_of(machine, name, "x_r", "r", sink)
    kind = "una máquina síncrona" if synchronous else "una máquina de inducción"
    for attribute in _given(machine, *(_INDUCTION_ONLY if synchronous else _SYNCHRONOUS_ONLY)):
        key = key_of(machine, attribute)
        sink.error(machine, attribute, f"{name} es {kind}, y «{key}» no se le aplica. Quite el dato o cambie «tipo».")
    if not synchronous and machine.is_grounded:
        sink.error(machine, "neutral", f"{name} es {kind}, que se calcula con el neutro aislado. Quite «neutro».")
    # Format 1 takes any ohms here, a negative reactance too.
    if synchronous and not isinstance(machine.neutral, complex):
        check_neutral(machine, name, "neutral", sink)
    if synchronous and machine.x0 is not None and machine.neutral is None:
        message = (
            f"{name} tiene «x0», pero no «neutro», y se toma aislado. Indique «solido», «aislado» o su impedancia."
        )
        sink.warn(machine, "x0", message)
    for attribute in _given(machine, *_REACTANCES):
        if getattr(machine, attribute).value.real == 0:
            message = f"«{key_of(machine, attribute)}» {of(name)} no puede ser cero. Corrija el dato o quítelo."
            sink.error(machine, attribute, message)
    if isinstance(machine, Motor) and machine.power.value == 0:
        sink.error(machine, "power", f"la potencia {of(name)} no puede ser cero. Corríjala o quite el motor.")


def _machine_figures(machine: AnyMachine, study: Study, sink: Sink) -> None:
    name, numbers, bus_v = name_of(machine), study.numbers, study.nominal_v.get(machine.bus, math.nan)
    rated_v = machine.voltage_v or bus_v
    if abs(rated_v / bus_v - 1) > 0.15:
        voltages = f"{numbers.scaled(rated_v, 'V')} y su barra, de {numbers.scaled(bus_v, 'V')}"
        report = sink.error if abs(rated_v / bus_v - 1) > 0.35 else sink.warn
        report(machine, "voltage_v", f"{name} es de {voltages}. Revise la tensión o la barra.")
    power_va = machine.power_va if isinstance(machine, Generator) else machine.power.value
    if not power_va:
        return
    base_ohm = rated_v**2 / power_va
    pu = {a: getattr(machine, a).ohms(base_ohm).real / base_ohm for a in _given(machine, *_USUAL_PU)}
    for attribute, value in pu.items():
        low, high = _USUAL_PU[attribute]
        if value and (value < low or value > high):
            message = (
                f"«{key_of(machine, attribute)}» {of(name)} equivale a {numbers.plain(value, 3)} pu de su potencia"
            )
            sink.warn(machine, attribute, f"{message}, fuera de lo habitual. Revise el dato y su unidad.")
    for smaller, larger in (("xd2", "xd1"), ("xd1", "xd"), ("xd2", "xd")):
        if pu.get(smaller, 0.0) > pu.get(larger, float("inf")):
            sink.error(machine, larger, f"«{larger}» {of(name)} es menor que su «{smaller}». Revise ambas reactancias.")
    if (starting := machine.starting_current_pu) and not 2 <= starting <= 12:
        message = f"{name} arranca con {numbers.plain(starting, 3)} veces su corriente nominal, fuera de lo habitual."
        sink.warn(machine, "starting_current_pu", f"{message} Seis veces se escribe «6 pu» o «600 %».")
    if starting and pu.get("r", 0.0) >= 0.7 / starting:
        sink.error(machine, "r", f"«r» {of(name)} es demasiado alta para su corriente de arranque. Revise ambos datos.")
    if machine.speed_rpm and machine.speed_rpm > 1.1 * 60 * study.system.frequency_hz:
        speed = numbers.quantity(machine.speed_rpm, "rpm")
        sink.warn(
            machine, "speed_rpm", f"{name} gira a {speed}, más que una máquina de dos polos. Revise la velocidad."
        )


def _generators(study: Study, sink: Sink) -> None:
    iec = study.system.standard == "iec"
    units: dict[str, str] = {}
    for generator in study.generators:
        name = name_of(generator)
        if not generator.dampers and (generator.xd1 is None or _given(generator, "xd2", "starting_current_pu")):
            message = f"{name} no tiene amortiguadores y se calcula con 0.75·X′d. Indique «xd1» y no «xd2»."
            sink.error(generator, "dampers", message)
        if generator.td2_s and generator.td1_s and generator.td2_s >= generator.td1_s:
            sink.error(generator, "td2_s", f"«td2» {of(name)} no es menor que su «td1». Revise ambas constantes.")
        if generator.voltage_range > 0.2:
            sink.error(generator, "voltage_range", f"el rango de tensión {of(name)} pasa del 20 %. Revise su unidad.")
        for attribute in () if iec else _given(generator, "steady_factor", "unit_transformer", "voltage_range"):
            _other_standard(generator, attribute, f" {of(name)}", study, sink)
        if generator.unit_transformer is not None:
            _unit(generator, units.setdefault(generator.unit_transformer, generator.id), study, sink)


def _unit(generator: Generator, first_user: str, study: Study, sink: Sink) -> None:
    name, wanted = name_of(generator), generator.unit_transformer or ""
    transformer = sink.elements.get(wanted)
    if not isinstance(transformer, Transformer):
        hint = sink.suggestion(wanted, [t.id for t in study.transformers]) or " Corrija el nombre o quite el dato."
        problem = f"forma bloque con «{wanted}», que no es un transformador de dos devanados del estudio.{hint}"
    elif transformer.low_bus != generator.bus:
        problem = f"no está en la barra de baja de {wanted}, con el que forma bloque. Revise «barra» y «baja»."
    elif first_user != generator.id:
        problem = f"comparte {wanted} con {first_user}, y un bloque tiene un solo generador. Quite el dato de ambos."
    else:
        if transformer.on_load_tap_changer and generator.voltage_range:
            message = f"el rango de tensión {of(name)} no interviene en KS: {wanted} tiene cambiador bajo carga."
            sink.warn(generator, "voltage_range", f"{message} Puede quitarlo.")
        return
    sink.error(generator, "unit_transformer", f"{name} {problem}")


def _tap_changers(study: Study, sink: Sink) -> None:
    in_units = {generator.unit_transformer for generator in study.generators}
    for transformer in study.transformers:
        if transformer.on_load_tap_changer and transformer.id not in in_units:
            message = f"el cambiador bajo carga {of(name_of(transformer))} no se simula: solo cuenta en un bloque IEC."
            sink.warn(transformer, "on_load_tap_changer", f"{message} Indique su posición con «derivacion» y quítelo.")


def _other_standard(item: Model, attribute: str, whose: str, study: Study, sink: Sink) -> None:
    """A warning, not an error: changing `norma` alone must give the other study."""
    standard = study.system.standard.upper()
    message = f"«{key_of(item, attribute)}»{whose} no interviene en un estudio con la norma {standard}. Puede quitarlo."
    sink.warn(item, attribute, message)


def _installed(breaker: Breaker, study: Study, sink: Sink) -> None:
    name, model = name_of(breaker), None
    if breaker.model is not None:
        shelf = builtin_breakers(study.system.standard).extended(own.entry() for own in study.catalog.own_breakers)
        if (model := shelf.get(breaker.model)) is None:
            hint = shelf.suggestion(breaker.model) or " Agréguelo en «catalogo», o indique sus valores nominales."
            sink.error(breaker, "model", f"{name} es del modelo «{breaker.model}», que no está en el catálogo.{hint}")
    if (breaker.k or 1) > 1 and breaker.max_voltage_v is None and breaker.model is None:
        sink.error(breaker, "k", f"{name} tiene «k», que se aplica a partir de su «tension_maxima». Indíquela.")
    buses = getattr(sink.elements.get(breaker.on), "buses", ())
    if not buses or (bus_v := study.nominal_v.get(breaker.side or buses[0])) is None:
        return
    if model and model.max_voltage_v is None and bus_v > LOW_VOLTAGE_LIMIT_V:
        sink.error(breaker, "model", f"{name} es de un modelo de baja tensión, y su barra no. Revise «modelo».")
    _ratings(breaker, name, bus_v, study, sink)


def _ratings(item: Breaker | OwnBreaker, name: str, voltage_v: float, study: Study, sink: Sink) -> None:
    if study.system.standard == "iec" and (item.k or 1) > 1:
        sink.error(item, "k", f"{name} tiene un factor K, que no existe en IEC. Indique su capacidad a esta tensión.")
    elif study.system.standard == "iec" and item.kind is not None:
        _other_standard(item, "kind", f" {of(name)}", study, sink)
    elif voltage_v <= LOW_VOLTAGE_LIMIT_V and (item.k or 1) > 1:
        sink.error(item, "k", f"{name} es de baja tensión, donde no hay factor K. Quite «k».")
    elif voltage_v > LOW_VOLTAGE_LIMIT_V and item.kind is not None:
        sink.error(item, "kind", f"{name} no es de baja tensión, y «clase» no se le aplica. Quite el dato.")
    if study.system.standard == "iec" and voltage_v > LOW_VOLTAGE_LIMIT_V and (study.generators or study.motors):
        _faster_than_delay(item, name, study, sink)
    if (item.k or 1) > 3.75:
        sink.warn(item, "k", f"el factor K {of(name)} es más alto de lo habitual. Revise la placa.")
    if item.interrupting_a and not 1e3 <= item.interrupting_a <= 300e3:
        rating = study.numbers.scaled(item.interrupting_a, "A")
        sink.warn(item, "interrupting_a", f"{name} interrumpe {rating}, fuera de lo habitual. Revise la unidad.")
    lowest_peak_a = 2.2 * (item.k or 1) * (item.interrupting_a or 0.0)
    if item.peak_a and voltage_v > LOW_VOLTAGE_LIMIT_V and item.peak_a < lowest_peak_a:
        message = f"«momentanea» {of(name)} es baja para ser un valor pico. Si la placa da el valor eficaz"
        sink.warn(item, "peak_a", f"{message} asimétrico, indique el pico que le corresponde.")


def _faster_than_delay(item: Breaker | OwnBreaker, name: str, study: Study, sink: Sink) -> None:
    """Its contacts part before tmin, when the machines have decayed less than Ib supposes."""
    delay_s = study.criteria.minimum_delay_s
    if item.cycles and item.cycles / study.system.frequency_hz <= delay_s:
        message = (
            f"{name} separa sus contactos antes del retardo mínimo, de {study.numbers.quantity(delay_s, 's')}, "
            "con el que se calcula la corriente de corte. Reduzca «retardo_minimo» si su protección es instantánea."
        )
        sink.warn(item, "cycles", message)


def _criteria(study: Study, sink: Sink) -> None:
    criteria = study.criteria
    for attribute in _given(criteria, *(_ANSI_CRITERIA if study.system.standard == "iec" else _IEC_CRITERIA)):
        _other_standard(criteria, attribute, "", study, sink)
    if criteria.breaker_cycles not in (2, 3, 5, 8):
        sink.error(criteria, "breaker_cycles", "«ciclos_de_interruptor» debe ser 2, 3, 5 u 8. Elija uno de ellos.")
    if criteria.weigh_nacd and criteria.stated_factor is not None:
        message = "«factor_de_multiplicacion» sustituye al factor que calcula «ponderar_nacd». Deje solo uno."
        sink.error(criteria, "stated_factor", message)
    elif criteria.weigh_nacd and criteria.breaker_cycles in (2, 3):
        message = "«ponderar_nacd» solo se aplica a interruptores de 5 y 8 ciclos; los demás llevan el factor remoto."
        sink.warn(criteria, "weigh_nacd", f"{message} Puede quitarlo.")


def _reactors(study: Study, sink: Sink) -> None:
    if (target := study.criteria.reactor_target) is None:
        return
    _one_of(target, "el criterio de los reactores", "current_a", "rating_a", sink)
    for bus in target.buses:
        if bus not in study.nominal_v:
            hint = sink.suggestion(bus, list(study.nominal_v)) or " Corrija el nombre."
            sink.error(target, "buses", f"el criterio de los reactores nombra la barra «{bus}», que no existe.{hint}")
    if any(value <= 0 for value in target.values_ohm) or len(target.values_ohm) > 100:
        sink.error(target, "values_ohm", "«valores» admite hasta 100 reactancias, mayores que cero. Corrija la lista.")
    changed = (values.get("x") for scenario in study.scenarios for values in scenario.changes.values())
    if not sink.is_in_scenario and "auto" not in (*(reactor.x for reactor in study.reactors), *changed):
        message = "ningún reactor tiene «x: auto», así que el criterio de los reactores no se usa. Puede quitarlo."
        sink.warn(study.criteria, "reactor_target", message)
