"""The typical values behind machines and their curves, and the defaults behind breaker duties."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reportgen.analysis.breakers import machine_data
from reportgen.analysis.breakers.ratings import (
    ANSI_PEAK_RATIO,
    INDOOR_LIMIT_V,
    has_indoor_voltage,
    is_low_voltage,
    voltage_classes,
)
from reportgen.analysis.breakers.results.installed import InstalledBreaker
from reportgen.analysis.breakers.results.scenario import ScenarioBreakerResults
from reportgen.analysis.breakers.results.study import BreakerResults
from reportgen.analysis.breakers.text.wording import kind_name
from reportgen.analysis.breakers.waveforms.machines import generator_decrements, induction_models
from reportgen.analysis.findings.model import TYPICAL_MARK, Assumption
from reportgen.analysis.standards.ansi.factors import PARTING, has_local_curve, standard_cycles
from reportgen.analysis.standards.iec.corrections import Corrections
from reportgen.catalog.breakers import OWN_SERIES
from reportgen.network.elements import machine as machines
from reportgen.network.elements.load import load_x_r
from reportgen.network.topology import Network
from reportgen.spanish import Numbers, join_words
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator, Motor

# Assumptions as subject and value, before they are given their elements.
Statements = Iterator[tuple[str, str]]


def assumptions(results: BreakerResults) -> Iterator[Assumption]:
    """Those on machines hold for every study, since machines feed its faults; those on duties, for its chapter."""
    networks = [breakers.network for breakers in results.scenarios.values()]
    for network in networks:
        yield from _machines(network)
        yield from _motors_of_loads(network)
        if results.study.system.standard == "iec":
            yield from _iec_network(network)
    if results.is_subject:
        for breakers in results.scenarios.values():
            yield from _duties(breakers)
    yield from _curves(networks, results.study.numbers)


# Machines.


def _machines(network: Network) -> Iterator[Assumption]:
    every: list[AnyMachine] = [*network.generators, *network.motors]
    for machine in every:
        for subject, value in (*_impedance(machine, network.study), *_rating(machine, network.study)):
            yield Assumption(subject, value, (machine.id,))


def _motors_of_loads(network: Network) -> Iterator[Assumption]:
    study, numbers = network.study, network.study.numbers
    for load in network.loads:
        if load.motor_share and load.starting_current_pu is None:
            yield Assumption("Corriente de arranque de los motores de las cargas", _typical_start(numbers), (load.id,))
        if load.motor_share and load.x_r is None:
            value = f"{numbers.plain(load_x_r(load, study), 3)} {TYPICAL_MARK}"
            yield Assumption("Relación X/R de los motores de las cargas", value, (load.id,))


def _iec_network(network: Network) -> Iterator[Assumption]:
    if tapped := tuple(transformer.id for transformer in network.transformers if transformer.tap):
        yield Assumption("Derivaciones en las fallas", "IEC 60909 usa la relación de transformación nominal", tapped)
    if units := tuple(unit.generator.id for unit in Corrections(network).units):
        value = "KG,S en el generador; KT,S en el transformador solo para fallas en los auxiliares (sin confirmar)"
        yield Assumption("Fallas dentro de un bloque de generación", value, units)


def _whose(machine: AnyMachine) -> str:
    return "de los generadores" if isinstance(machine, Generator) else "de los motores"


def _typical_start(numbers: Numbers) -> str:
    return f"{numbers.plain(machines.TYPICAL_STARTING_CURRENT_PU)} veces la nominal {TYPICAL_MARK}"


def _impedance(machine: AnyMachine, study: Study) -> Statements:
    numbers, whose = study.numbers, _whose(machine)
    if machine_data.lacks_reactance(machine) and machine.kind == "sincrono":
        xd2 = numbers.plain(machines.nameplate(machine, study).xd2_pu, 3)
        yield f"Reactancia subtransitoria {whose}", f"{xd2} pu (valor típico de IEEE Std 141)"
    elif machine_data.lacks_reactance(machine):
        yield f"Corriente de arranque {whose}", _typical_start(numbers)
    elif machine_data.lacks_dampers(machine):
        yield (
            f"Reactancia subtransitoria {whose} sin amortiguadores",
            f"{numbers.plain(machines.UNDAMPED_XD2_OVER_XD1)} veces la transitoria",
        )
    if machine.x_r is None and machine.r is None:
        yield f"Relación X/R {whose}", f"{numbers.plain(machines.typical_x_r(machine, study), 3)} {TYPICAL_MARK}"
    if machine.kind != "sincrono":
        return
    if machine.x2 is None:
        yield f"Reactancia de secuencia negativa {whose}", "Igual a la subtransitoria"
    if machine.neutral is None:
        yield f"Neutro {whose}", "Aislado"
    elif machine.neutral != "aislado" and machine.x0 is None:
        share = numbers.plain(machines.TYPICAL_X0_OVER_XD2)
        yield f"Reactancia de secuencia cero {whose}", f"{share} veces la subtransitoria {TYPICAL_MARK}"
    if isinstance(machine, Generator) and machine.xd1 is None:
        when = "las fallas mínimas" if study.system.standard == "iec" else "las fallas mínimas y a 30 ciclos"
        yield (
            f"Reactancia de los generadores en {when}",
            "La subtransitoria, a falta de X′d: sobrestima esas corrientes",
        )


def _rating(machine: AnyMachine, study: Study) -> Statements:
    numbers, whose = study.numbers, _whose(machine)
    if machine.voltage_v is None:
        yield f"Tensión nominal {whose}", "La de su barra"
    if isinstance(machine, Motor):
        if machines.takes_kva_per_hp(machine):
            yield "Potencia eléctrica de los motores", f"1 kVA por hp {TYPICAL_MARK}"
        if machine.efficiency is None and machine_data.uses_efficiency(machine, study):
            yield "Eficiencia de los motores", f"{numbers.plain_percent(machines.TYPICAL_EFFICIENCY)} {TYPICAL_MARK}"
    if machine.power_factor is None and machine_data.uses_power_factor(machine, study):
        yield (
            f"Factor de potencia nominal {whose}",
            f"{numbers.plain(machines.rated_power_factor(machine))} {TYPICAL_MARK}",
        )
    if machine.speed_rpm is None and machine_data.uses_speed(machine, study):
        speed = numbers.quantity(60 * study.system.frequency_hz / machines.TYPICAL_POLE_PAIRS, "rpm")
        yield f"Velocidad {whose}", f"{speed} {TYPICAL_MARK}"


# Duties and ratings.


def _duties(breakers: ScenarioBreakerResults) -> Iterator[Assumption]:
    study = breakers.network.study
    is_iec = study.system.standard == "iec"
    for subject, value in (*(_iec_criteria(study) if is_iec else _ansi_criteria(study)), *_margins(study)):
        yield Assumption(subject, value)
    if is_iec:
        yield from _steady_current(breakers.network)
    for subject, value in _compared_models(breakers):
        yield Assumption(subject, value)
    for name, installed in breakers.installed.items():
        for subject, value in _installed(installed, study):
            yield Assumption(subject, value, (name,))


def _ansi_criteria(study: Study) -> Statements:
    criteria, classes = study.criteria, voltage_classes(study)
    if not criteria.states("magnitude"):
        yield "Corriente simétrica para los interruptores", "E/Z, de la red de impedancias complejas"
    if "low" in classes and not criteria.states("low_voltage_breaker"):
        yield "Clase de los interruptores de baja tensión", kind_name(criteria.low_voltage_breaker)
    if "high" not in classes:
        return
    if not criteria.states("breaker_cycles"):
        yield "Tiempo de interrupción de los interruptores por elegir", f"{criteria.breaker_cycles} ciclos"
    if has_indoor_voltage(study) and not criteria.states("breaker_service"):
        yield f"Servicio de los interruptores de hasta {study.numbers.plain(INDOOR_LIMIT_V / 1e3)} kV", "Interior"
    if criteria.stated_factor is None and not criteria.states("weigh_nacd") and study.generators:
        yield "Factor de multiplicación", "El de fuentes remotas, que es el mayor, para todos los generadores"
    if criteria.weigh_nacd and has_local_curve(criteria.breaker_cycles) and study.generators:
        yield "Curva del factor de generadores locales", "Ajustada a puntos publicados; sin confirmar en la norma"


def _iec_criteria(study: Study) -> Statements:
    criteria, numbers = study.criteria, study.numbers
    if not criteria.states("minimum_delay_s"):
        yield "Retardo mínimo de los interruptores, tmin", numbers.quantity(criteria.minimum_delay_s, "s")
    if not criteria.states("fault_duration_s"):
        yield "Duración de la falla para la corriente térmica", numbers.quantity(criteria.fault_duration_s, "s")


def _margins(study: Study) -> Statements:
    criteria = study.criteria
    if not criteria.states("selection_margin"):
        yield "Margen al elegir interruptores", "Ninguno: se elige el menor que soporta la falla"
    if study.breakers and not criteria.states("breaker_warning"):
        share = study.numbers.plain_percent(criteria.breaker_warning)
        yield "Aviso en interruptores instalados", f"Arriba del {share} de su capacidad"


def _steady_current(network: Network) -> Iterator[Assumption]:
    synchronous = (generator for generator in network.generators if generator.kind == "sincrono")
    if without_lambda := tuple(generator.id for generator in synchronous if generator.steady_factor is None):
        value = "Sin el factor λ se toma su aporte inicial, que es una cota superior"
        yield Assumption("Corriente permanente Ik de los generadores", value, without_lambda)


def _derived_peak(peak_a: float, interrupting_a: float, study: Study) -> str:
    if study.system.standard == "iec":
        return f"{study.numbers.plain(peak_a / interrupting_a)} veces su capacidad interruptiva {TYPICAL_MARK}"
    return f"{study.numbers.plain(ANSI_PEAK_RATIO)} veces su capacidad interruptiva máxima {TYPICAL_MARK}"


def _compared_models(breakers: ScenarioBreakerResults) -> Statements:
    """What the catalogs leave open about the models that the selection names."""
    study, selection = breakers.network.study, breakers.selection
    for rating, bus in selection.comparisons():
        closing = selection.demands(bus).closing
        if rating.caveat and rating.series == "iec":
            yield "Capacidades normalizadas de interruptores IEC", rating.caveat
        elif rating.caveat:
            yield f"Interruptor «{rating.id}»", rating.caveat
        if rating.series == OWN_SERIES and rating.peak_a is None and closing.is_rated:
            value = _derived_peak(closing.rating_a, rating.interrupting_a, study)
            yield f"Capacidad de cierre del modelo «{rating.id}»", value
        if rating.series != OWN_SERIES and study.catalog.own_breakers:
            voltage = study.numbers.scaled(float(breakers.network.nominal_v[bus]), "V")
            yield f"Interruptores de {voltage}", "Los normalizados: el catálogo del estudio no cubre esa tensión"


def _installed(installed: InstalledBreaker, study: Study) -> Statements:
    breaker, peak_a = installed.breaker, installed.check("momentanea").rating
    if installed.model and installed.model.caveat:
        yield f"Interruptor «{installed.model.id}»", installed.model.caveat
    if peak_a and breaker.peak_a is None and breaker.interrupting_a:
        value = _derived_peak(peak_a, breaker.interrupting_a, study)
        yield "Capacidad de cierre de los interruptores instalados", value
    if study.system.standard == "iec":
        return
    if is_low_voltage(study.nominal_v[installed.bus]):
        if breaker.kind is None:
            yield "Clase de los interruptores instalados de baja tensión", kind_name(study.criteria.low_voltage_breaker)
        return
    if breaker.k is None:
        yield "Factor de rango de tensión K", "1"
    if breaker.cycles not in PARTING:
        cycles = standard_cycles(breaker.cycles or study.criteria.breaker_cycles)
        yield "Tiempo de interrupción con que se revisa la capacidad", f"{cycles} ciclos"


# Curves.


class _CurveDatum(NamedTuple):
    """A figure that shapes a curve: what the study gives for it, if anything, and the value used."""

    name: str
    given: object
    used: float
    unit: str


def _curves(networks: Sequence[Network], numbers: Numbers) -> Iterator[Assumption]:
    for decrement in generator_decrements(networks):
        generator = decrement.generator
        data = [
            _CurveDatum("X′d", generator.xd1, decrement.xd1, "pu"),
            _CurveDatum("Xd", generator.xd, decrement.xd, "pu"),
            _CurveDatum("T″d", generator.td2_s, decrement.td2_s, "s"),
            _CurveDatum("T′d", generator.td1_s, decrement.td1_s, "s"),
        ]
        yield from _missing_data("Curva de decremento del generador", data, generator.id, numbers)
    for model in induction_models(networks):
        machine = model.machine
        rotor = "Rr" if model.rated_slip is None else "Rr = deslizamiento nominal"
        data = [
            _CurveDatum(rotor, machine.rotor_r, model.rr, "pu"),
            _CurveDatum("Xm", machine.xm, model.xm, "pu"),
            _CurveDatum("H", machine.inertia_s, model.inertia_s, "s"),
        ]
        yield from _missing_data("Modelo d-q de la máquina de inducción", data, machine.id, numbers)


def _missing_data(subject: str, data: list[_CurveDatum], machine: str, numbers: Numbers) -> Iterator[Assumption]:
    missing = [f"{datum.name} = {numbers.quantity(datum.used, datum.unit, 3)}" for datum in data if datum.given is None]
    if missing:
        yield Assumption(subject, f"{join_words(missing)} (valores supuestos, solo para la gráfica)", (machine,))
