"""The names and phrases that the findings and the report share."""

from reportgen.analysis.breakers.results.installed import Quantity
from reportgen.analysis.breakers.results.method import AppliedCorrection
from reportgen.analysis.breakers.results.reactors import ReactorSweep
from reportgen.analysis.standards.ansi.machines import MEDIUM_MOTOR_HP, MachineClass
from reportgen.analysis.standards.iec.corrections import WindingPair
from reportgen.catalog.breakers import KIND_NAMES, LowVoltageKind
from reportgen.spanish import Numbers, capital, named
from reportgen.study.model import Study

_ANSI_QUANTITY_NAMES: dict[Quantity, str] = {
    "tension": "tensión máxima",
    "interruptiva": "capacidad interruptiva",
    "momentanea": "capacidad de cierre",
    "continua": "corriente nominal",
}
_IEC_QUANTITY_NAMES: dict[Quantity, str] = {
    "tension": "tensión asignada",
    "interruptiva": "poder de corte",
    "momentanea": "poder de cierre",
    "continua": "corriente asignada",
}
SMALL_MOTOR_SIZE = f"menos de {MEDIUM_MOTOR_HP} hp"
MACHINE_CLASS_NAMES = {
    MachineClass.SYNCHRONOUS_GENERATOR: "Generador síncrono",
    MachineClass.HYDRO_WITHOUT_DAMPERS: "Hidrogenerador sin amortiguadores",
    MachineClass.INDUCTION_GENERATOR: "Generador de inducción",
    MachineClass.SYNCHRONOUS_MOTOR: "Motor síncrono",
    MachineClass.LARGE_MOTOR: "Motor de inducción grande",
    MachineClass.MEDIUM_MOTOR: "Motor de inducción mediano",
    MachineClass.SMALL_MOTOR: f"Motor de inducción de {SMALL_MOTOR_SIZE}",
}
_PAIR_NAMES = {
    WindingPair.HIGH_MIDDLE: "alta-media",
    WindingPair.HIGH_LOW: "alta-baja",
    WindingPair.MIDDLE_LOW: "media-baja",
}


def quantity_names(study: Study) -> dict[Quantity, str]:
    """A breaker's ratings, in the words of the study's standard."""
    return _IEC_QUANTITY_NAMES if study.system.standard == "iec" else _ANSI_QUANTITY_NAMES


def duty_names(study: Study) -> tuple[str, str]:
    """The interrupting duty and the peak, in the words of the study's standard."""
    return ("corte", "cresta") if study.system.standard == "iec" else ("interrupción", "pico")


def kind_name(kind: LowVoltageKind) -> str:
    """The class of a low-voltage breaker, for a cell of a table."""
    return capital(KIND_NAMES[kind])


def corrected_element(applied: AppliedCorrection) -> str:
    """What an IEC factor applies to: «T1», «T3 (alta-media)» or «G1 con T1»."""
    element, pair = applied.correction.element, applied.correction.pair
    if applied.unit_transformer:
        return f"{element} con {applied.unit_transformer}"
    return f"{element} ({_PAIR_NAMES[pair]})" if pair else element


def kiloamperes(current_a: float, numbers: Numbers) -> str:
    """A fault current for a sentence, to three digits."""
    return numbers.quantity(current_a / 1e3, "kA", 3)


def swept_reactors(sweep: ReactorSweep) -> str:
    """The reactors of a sweep: «los reactores R1 y R2»."""
    return named(sweep.reactors, "el reactor", "los reactores")


def sweep_target(sweep: ReactorSweep, numbers: Numbers) -> str:
    """The target of a sweep, as the clause that follows «para que»."""
    where = named(sweep.buses)
    if sweep.target.current_a is not None:
        return f"la corriente simétrica inicial no exceda de {numbers.scaled(sweep.target.current_a, 'A')} en {where}"
    if sweep.target.rating_a is not None:
        return f"baste un interruptor de {numbers.scaled(sweep.target.rating_a, 'A')} en {where}"
    return f"algún interruptor del catálogo soporte la falla en {where}"
