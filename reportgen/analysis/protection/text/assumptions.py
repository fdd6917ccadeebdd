"""The defaults and generic data that the protection's figures rest on."""

from collections.abc import Iterator

from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.protection import damage, protectors
from reportgen.analysis.protection.protectors import Protector, Workshop
from reportgen.analysis.protection.relay_setting import LEAST_TAP, RelaySetting
from reportgen.analysis.protection.scenario import ScenarioProtection
from reportgen.analysis.protection.text.wording import Wording
from reportgen.study.model import Study
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.devices import Recloser


def _of_device(protector: Protector, results: ScenarioProtection, workshop: Workshop) -> Iterator[tuple[str, str]]:
    study, place, element = workshop.study, results.layout.places[protector.id], protector.element
    numbers, words, duty = study.numbers, Wording(study.numbers), results.scene.duty(place)
    if link := protector.link:
        if link.is_generic:
            yield "Curvas de los eslabones", "Modelo genérico, no el de un fabricante"
        if (duty.fault_a or 0.0) > min(link.melting.last_a, link.clearing.last_a):
            yield "Fusible más allá del último punto de su curva", "Despeje constante; fusión con I²t constante"
    if isinstance(breaker := place.device, Breaker) and not workshop.stated_cycles(breaker):
        cycles = workshop.cycles(breaker, study.nominal_v[place.terminal.bus])
        yield "Tiempo de interrupción del interruptor", f"{numbers.plain(cycles)} ciclos"
    if protector.kind == "interruptor":
        tolerance = numbers.quantity(100 * study.criteria.trip_tolerance, "%")
        yield "Banda de disparo en baja tensión", f"Genérica: ±{tolerance} en corriente, más el tiempo de interrupción"
    if isinstance(element, Recloser):
        if element.interrupting_time_s is None:
            yield "Tiempo de interrupción del restaurador", words.seconds(protectors.RECLOSER_INTERRUPTING_S)
        if len(protector.shots) > 1 and not element.reclose_intervals_s:
            yield "Tiempos muertos del restaurador", words.seconds(protectors.RECLOSE_INTERVAL_S)
        if element.ground_pickup_a and not (element.ground_fast or element.ground_slow):
            yield "Curvas de tierra del restaurador", "Las de fase, con el arranque de tierra"
    if any(unit.curve and unit.curve.points for shot in protector.shots for unit in shot):
        yield "Curva tabulada fuera de sus puntos", "No opera antes del primero; tiempo constante tras el último"
    if results.scene.loading.source == "suma":
        yield "Corriente de carga de las protecciones", "Suma de las cargas aguas abajo, a falta de flujo de carga"


def protection_assumptions(results: ScenarioProtection, workshop: Workshop) -> Iterator[Assumption]:
    study = workshop.study
    for name, protector in results.protectors.items():
        yield from (Assumption(*found, (name,)) for found in _of_device(protector, results, workshop))
        for line, withstand, _ in results.scene.duty(results.layout.places[name]).cables:
            cable = study.catalog.cables[line.cable or ""]
            for subject, stated, usual_c in (
                ("Temperatura de operación del cable", cable.operating_temperature_c, damage.OPERATING_C),
                ("Temperatura de daño del cable", cable.damage_temperature_c, damage.DAMAGE_C),
            ):
                if withstand and stated is None:
                    yield Assumption(subject, study.numbers.quantity(usual_c, "°C"), (line.id,))
    for result in results.pairs.values():
        quick = study.criteria.quick_reclose_factor
        if not study.criteria.states("quick_reclose_factor") and any(rule.factor == quick for rule in result.rules):
            value = f"{study.numbers.plain(quick)}, valor sin confirmar"
            yield Assumption("Factor K con recierre en menos de 1 s", value, (result.backup.id,))


def setting_assumptions(settings: list[RelaySetting], study: Study) -> Iterator[Assumption]:
    """What `ajuste: auto` takes the relay to offer. `study` is as the user wrote it."""
    numbers, stated = study.numbers, {relay.id for relay in study.relays if relay.curve}
    for setting in (setting for setting in settings if setting.time_units):
        name, (low, high) = setting.element.id, map(numbers.plain, setting.curve.dial_range)
        if name not in stated:
            yield Assumption("Curva del ajuste automático", setting.curve.id, (name,))
        taps = f"tap desde el {numbers.quantity(100 * LEAST_TAP, '%')} de la corriente secundaria del TC"
        yield Assumption("Intervalos del ajuste automático", f"Dial de {low} a {high}; {taps}", (name,))
