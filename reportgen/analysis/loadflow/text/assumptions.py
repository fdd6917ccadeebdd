"""The defaults behind a load flow."""

from collections.abc import Iterable, Iterator

from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.loadflow.dispatch import Output, is_induction
from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.network.elements.load import TYPICAL_LOAD_POWER_FACTOR
from reportgen.network.elements.machine import TYPICAL_MOTOR_POWER_FACTOR
from reportgen.network.topology import Network
from reportgen.spanish import Numbers
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import Source
from reportgen.study.schema.loads import Inverter


def _about(elements: Iterable[Element], subject: str, value: str) -> Iterator[Assumption]:
    if ids := tuple(element.id for element in elements):
        yield Assumption(subject, value, ids)


def flow_assumptions(flow: LoadFlow) -> Iterator[Assumption]:
    network = flow.network
    criteria, numbers = network.study.criteria, network.study.numbers
    if not criteria.states("voltage_tolerance"):
        yield Assumption(
            "Desviación de tensión admisible", f"±{numbers.quantity(100 * criteria.voltage_tolerance, '%')}"
        )
    if not criteria.states("loading_limit"):
        yield Assumption("Carga admisible de tramos y transformadores", "Su ampacidad o su corriente nominal")
    if len(network.sources) > len({network.island[network.index[source.bus]] for source in network.sources}):
        yield from _about(network.sources, "Acometidas en paralelo", "En fase; en una misma barra, a partes iguales")
    yield from _about(flow.unrated_lines, "Tramos sin ampacidad conocida", "No se verifica su carga")
    yield from _consumers(network, numbers)
    for output in flow.outputs:
        for subject, value in _output(output, network, numbers):
            yield Assumption(subject, value, (output.element.id,))


def _consumers(network: Network, numbers: Numbers) -> Iterator[Assumption]:
    yield from _about(
        (load for load in network.loads if load.power_factor is None and load.q_var is None),
        "Factor de potencia de las cargas",
        f"{numbers.plain(TYPICAL_LOAD_POWER_FACTOR)}, atrasado (valor típico supuesto)",
    )
    if not network.study.criteria.states("demand"):
        yield from _about(network.motors, "Motores en el flujo de carga", "Todos en marcha, a su potencia nominal")
    yield from _about(
        (motor for motor in network.motors if motor.kind == "sincrono"),
        "Motores síncronos en el flujo de carga",
        "No entregan ni absorben potencia reactiva",
    )
    yield from _about(
        (motor for motor in network.motors if motor.power_factor is None and motor.kind == "induccion"),
        "Factor de potencia de los motores en el flujo de carga",
        f"{numbers.plain(TYPICAL_MOTOR_POWER_FACTOR)}, atrasado (valor típico supuesto)",
    )
    if not network.laterals:
        return
    yield from _about(
        (e for e in (*network.loads, *network.capacitors) if network.phases[network.index[e.bus]] != "ABC"),
        "Cargas en ramales de una o dos fases",
        "De fase a neutro o entre las dos fases; en la red trifásica se reparten entre las tres",
    )
    yield from _about(
        (
            line
            for _, _, line in network.laterals
            if line.conductor is None and line.z0 is None and len(line.phases) == 1
        ),
        "Retorno de los ramales monofásicos sin secuencia cero",
        "Sin impedancia en el flujo de carga",
    )


def _output(output: Output, network: Network, numbers: Numbers) -> Iterator[tuple[str, str]]:
    unit = output.element
    if isinstance(unit, Source):
        if not unit.states("operating_pu"):
            yield "Tensión de la acometida en el flujo de carga", "La nominal (1 pu)"
        return
    if output.balances:
        voltage = "a la tensión nominal " if unit.operating_pu is None else ""
        yield "Generador que sostiene una red sin acometida", f"Entrega {voltage}la potencia que falte"
        return
    if unit.output_w is None:
        shared = "Su parte de la carga, en proporción a su capacidad" if output.power_va.real else "Nula"
        yield (
            ("Potencia que entregan los inversores", "Toda la que permite su capacidad")
            if isinstance(unit, Inverter)
            else ("Potencia que entregan los generadores", shared)
        )
    subject = "Potencia reactiva de la generación"
    if unit.operating_pu is not None:
        if unit.bus in {source.bus for source in network.sources}:
            yield subject, "Nula: la acometida fija la tensión de su barra"
        elif unit.q_min_var is None or unit.q_max_var is None:
            yield "Límites de potencia reactiva de la generación", "Los que deja libres su potencia nominal"
    elif unit.q_var is None and (unit.output_w or isinstance(unit, Inverter)):
        if is_induction(unit):
            typical = f"de {numbers.plain(TYPICAL_MOTOR_POWER_FACTOR)} (valor típico supuesto)"
            yield (
                subject,
                f"La absorbe con un factor de potencia {'igual al nominal' if unit.power_factor else typical}",
            )
        elif not unit.states("power_factor"):
            yield subject, "Nula: factor de potencia unitario"
        elif not isinstance(unit, Inverter) and unit.power_factor != 1:
            yield subject, "La entrega con su factor de potencia nominal, hasta su potencia nominal"
