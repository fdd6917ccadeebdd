"""The typical values behind machines, and the defaults behind breaker duties."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.breakers.ratings import ANSI_PEAK_RATIO, INDOOR_LIMIT_V, is_low_voltage
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.standards.ansi.factors import PARTING, standard_cycles
from reportgen.analysis.standards.iec.corrections import Corrections
from reportgen.catalog.breakers import KIND_NAMES, OWN_SERIES
from reportgen.network.elements import machine as machines
from reportgen.network.elements.load import load_x_r
from reportgen.network.topology import Network
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator, Motor

Stated = Iterator[tuple[str, str]]
_TYPICAL = "(valor típico supuesto)"


def machine_assumptions(network: Network) -> Iterator[Assumption]:
    study, numbers = network.study, network.study.numbers
    every: list[AnyMachine] = [*network.generators, *network.motors]
    for machine in every:
        for subject, value in (*_impedance(machine, study), *_rating(machine, study)):
            yield Assumption(subject, value, (machine.id,))
    for load in network.loads:
        if load.motor_share and load.starting_current_pu is None:
            value = f"{numbers.plain(machines.TYPICAL_STARTING_CURRENT_PU)} veces la nominal {_TYPICAL}"
            yield Assumption("Corriente de arranque de los motores de las cargas", value, (load.id,))
        if load.motor_share and load.x_r is None:
            value = f"{numbers.plain(load_x_r(load, study), 3)} {_TYPICAL}"
            yield Assumption("Relación X/R de los motores de las cargas", value, (load.id,))
    if study.system.standard == "iec":
        if tapped := tuple(transformer.id for transformer in network.transformers if transformer.tap):
            yield Assumption(
                "Derivaciones en las fallas", "IEC 60909 usa la relación de transformación nominal", tapped
            )
        if units := tuple(unit.generator.id for unit in Corrections(network).units):
            value = "KG,S en el generador; KT,S en el transformador solo para fallas en los auxiliares (sin confirmar)"
            yield Assumption("Fallas dentro de un bloque de generación", value, units)


def _impedance(machine: AnyMachine, study: Study) -> Stated:
    numbers, plate = study.numbers, machines.nameplate(machine, study)
    whose = "de los generadores" if isinstance(machine, Generator) else "de los motores"
    if _lacks_reactance(machine) and machine.kind == "sincrono":
        yield (
            f"Reactancia subtransitoria {whose}",
            f"{numbers.plain(plate.xd2_pu, 3)} pu (valor típico de IEEE Std 141)",
        )
    elif _lacks_reactance(machine):
        starting = numbers.plain(machines.TYPICAL_STARTING_CURRENT_PU)
        yield f"Corriente de arranque {whose}", f"{starting} veces la nominal {_TYPICAL}"
    elif isinstance(machine, Generator) and not machine.dampers:
        yield f"Reactancia subtransitoria {whose} sin amortiguadores", f"{numbers.plain(0.75)} veces la transitoria"
    if machine.x_r is None and machine.r is None:
        yield f"Relación X/R {whose}", f"{numbers.plain(machines.typical_x_r(machine, study), 3)} {_TYPICAL}"
    if machine.kind != "sincrono":
        return
    if machine.x2 is None:
        yield f"Reactancia de secuencia negativa {whose}", "Igual a la subtransitoria"
    if machine.neutral is None:
        yield f"Neutro {whose}", "Aislado"
    elif machine.neutral != "aislado" and machine.x0 is None:
        share = numbers.plain(machines.TYPICAL_X0_OVER_XD2)
        yield f"Reactancia de secuencia cero {whose}", f"{share} veces la subtransitoria {_TYPICAL}"
    if isinstance(machine, Generator) and machine.xd1 is None:
        when = "las fallas mínimas" if study.system.standard == "iec" else "las fallas mínimas y a 30 ciclos"
        yield (
            f"Reactancia de los generadores en {when}",
            "La subtransitoria, a falta de X′d: sobrestima esas corrientes",
        )


def _lacks_reactance(machine: AnyMachine) -> bool:
    by_transient = isinstance(machine, Generator) and not machine.dampers
    return machine.xd2 is None and machine.starting_current_pu is None and not by_transient


def _rating(machine: AnyMachine, study: Study) -> Stated:
    numbers, iec, synchronous = study.numbers, study.system.standard == "iec", machine.kind == "sincrono"
    whose = "de los generadores" if isinstance(machine, Generator) else "de los motores"
    needs_power_factor, needs_efficiency = iec, False
    needs_speed = (iec and not synchronous) or (synchronous and _lacks_reactance(machine))
    if machine.voltage_v is None:
        yield f"Tensión nominal {whose}", "La de su barra"
    if isinstance(machine, Motor):
        if machines.takes_kva_per_hp(machine):
            yield "Potencia eléctrica de los motores", f"1 kVA por hp {_TYPICAL}"
            needs_power_factor = iec and synchronous
        elif machine.power.unit == "W":
            needs_power_factor = needs_efficiency = True
        else:
            needs_efficiency = iec and not synchronous
        if needs_efficiency and machine.efficiency is None:
            yield "Eficiencia de los motores", f"{numbers.quantity(100 * machines.TYPICAL_EFFICIENCY, '%')} {_TYPICAL}"
        needs_speed |= not synchronous and 250 < machines.horsepower(machine) <= 1000
    if needs_power_factor and machine.power_factor is None:
        yield f"Factor de potencia nominal {whose}", f"{numbers.plain(machines.rated_power_factor(machine))} {_TYPICAL}"
    if needs_speed and machine.speed_rpm is None:
        speed = numbers.quantity(60 * study.system.frequency_hz / machines.TYPICAL_POLE_PAIRS, "rpm")
        yield f"Velocidad {whose}", f"{speed} {_TYPICAL}"


def duty_assumptions(breakers: ScenarioBreakers) -> Iterator[Assumption]:
    study, criteria = breakers.study, breakers.study.criteria
    for subject, value in _iec_criteria(study) if study.system.standard == "iec" else _ansi_criteria(study):
        yield Assumption(subject, value)
    if not criteria.states("selection_margin"):
        yield Assumption("Margen al elegir interruptores", "Ninguno: se elige el menor que soporta la falla")
    if study.breakers and not criteria.states("breaker_warning"):
        share = study.numbers.quantity(100 * criteria.breaker_warning, "%")
        yield Assumption("Aviso en interruptores instalados", f"Arriba del {share} de su capacidad")
    if study.system.standard == "iec":
        bounded = (g.id for g in breakers.network.generators if g.kind == "sincrono" and g.steady_factor is None)
        if ids := tuple(bounded):
            value = "Sin el factor λ se toma su aporte inicial, que es una cota superior"
            yield Assumption("Corriente permanente Ik de los generadores", value, ids)
    yield from (Assumption(subject, value) for subject, value in _compared(breakers))
    yield from _installed(breakers)


def _derived_peak(peak_a: float, interrupting_a: float, study: Study) -> str:
    iec = study.system.standard == "iec"
    ratio = study.numbers.plain(peak_a / interrupting_a if iec else ANSI_PEAK_RATIO)
    return f"{ratio} veces su capacidad interruptiva{'' if iec else ' máxima'} {_TYPICAL}"


def _compared(breakers: ScenarioBreakers) -> Stated:
    """What the catalogs leave open about the models that the selection names."""
    study, found = breakers.study, breakers.selection
    for position, bus in zip(*np.unique(found.compared, return_index=True), strict=True):
        if position < 0:
            continue
        rating, peak_a = found.ratings[position], float(found.peak_capability_a[bus])
        if rating.caveat and rating.series == "iec":
            yield "Capacidades normalizadas de interruptores IEC", rating.caveat
        elif rating.caveat:
            yield f"Interruptor «{rating.id}»", rating.caveat
        if rating.series == OWN_SERIES and rating.peak_a is None and peak_a > 0:
            yield f"Capacidad de cierre del modelo «{rating.id}»", _derived_peak(peak_a, rating.interrupting_a, study)
        if rating.series != OWN_SERIES and study.catalog.own_breakers:
            voltage = study.numbers.scaled(float(breakers.network.nominal_v[bus]), "V")
            yield f"Interruptores de {voltage}", "Los normalizados: el catálogo del estudio no cubre esa tensión"


def _ansi_criteria(study: Study) -> Stated:
    criteria, levels = study.criteria, set(study.nominal_v.values())
    high = [level for level in levels if not is_low_voltage(level)]
    if not criteria.states("magnitude"):
        yield "Corriente simétrica para los interruptores", "E/Z, de la red de impedancias complejas"
    if len(high) < len(levels) and not criteria.states("low_voltage_breaker"):
        yield "Clase de los interruptores de baja tensión", KIND_NAMES[criteria.low_voltage_breaker].capitalize()
    if not high:
        return
    if not criteria.states("breaker_cycles"):
        yield "Tiempo de interrupción de los interruptores por elegir", f"{criteria.breaker_cycles} ciclos"
    if min(high) <= INDOOR_LIMIT_V and not criteria.states("breaker_service"):
        yield "Servicio de los interruptores de hasta 38 kV", "Interior"
    if criteria.stated_factor is None and not criteria.states("weigh_nacd") and study.generators:
        yield "Factor de multiplicación", "El de fuentes remotas, que es el mayor, para todos los generadores"
    if criteria.weigh_nacd and PARTING[criteria.breaker_cycles].cycles >= 3 and study.generators:
        yield "Curva del factor de generadores locales", "Ajustada a puntos publicados; sin confirmar en la norma"


def _iec_criteria(study: Study) -> Stated:
    criteria, numbers = study.criteria, study.numbers
    if not criteria.states("minimum_delay_s"):
        yield "Retardo mínimo de los interruptores, tmin", numbers.quantity(criteria.minimum_delay_s, "s")
    if not criteria.states("fault_duration_s"):
        yield "Duración de la falla para la corriente térmica", numbers.quantity(criteria.fault_duration_s, "s")


def _installed(breakers: ScenarioBreakers) -> Iterator[Assumption]:
    study = breakers.study
    for name, found in breakers.installed.items():
        breaker, peak = found.breaker, found.checks.get("momentanea")
        iec, low = study.system.standard == "iec", is_low_voltage(study.nominal_v[found.bus])
        if found.model and found.model.caveat:
            yield Assumption(f"Interruptor «{found.model.id}»", found.model.caveat, (name,))
        if peak and peak.rating and breaker.peak_a is None and breaker.interrupting_a:
            value = _derived_peak(peak.rating, breaker.interrupting_a, study)
            yield Assumption("Capacidad de cierre de los interruptores instalados", value, (name,))
        if iec:
            continue
        if low and breaker.kind is None:
            kind = KIND_NAMES[study.criteria.low_voltage_breaker].capitalize()
            yield Assumption("Clase de los interruptores instalados de baja tensión", kind, (name,))
        if not low and breaker.k is None:
            yield Assumption("Factor de rango de tensión K", "1", (name,))
        if not low and breaker.cycles not in PARTING:
            cycles = standard_cycles(breaker.cycles or study.criteria.breaker_cycles)
            yield Assumption("Tiempo de interrupción con que se revisa la capacidad", f"{cycles} ciclos", (name,))
