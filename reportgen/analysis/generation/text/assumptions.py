"""The defaults behind a hosting capacity."""

from collections.abc import Iterator

from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.generation.candidate import power_factor
from reportgen.analysis.generation.hosting import HostingCapacity
from reportgen.spanish import Numbers

_NEW = "en la capacidad de alojamiento"


def hosting_assumptions(found: HostingCapacity, numbers: Numbers) -> Iterator[Assumption]:
    request, typical = found.request, "(valor típico supuesto)"
    if found.at_full_load:
        yield Assumption(f"Demanda {_NEW}", "Las cargas a toda su potencia; con demanda mínima puede ser menor")
    if request.power_factor is None:
        machine = "de las máquinas de inducción" if request.kind == "induccion" else "de la generación"
        yield Assumption(f"Factor de potencia {machine} {_NEW}", numbers.plain(power_factor(request)))
    if request.kind == "inversor":
        if not request.states("fault_current_pu"):
            value = f"{numbers.plain(request.fault_current_pu)} veces su corriente nominal {typical}"
            yield Assumption(f"Aporte del inversor a las fallas {_NEW}", value)
    else:
        if not request.states("xd2_pu"):
            yield Assumption(f"Reactancia subtransitoria {_NEW}", f"{numbers.quantity(request.xd2_pu, 'pu')} {typical}")
        yield Assumption(f"Demás impedancias de la máquina {_NEW}", "Las típicas de su tipo y de su potencia")
    if request.transformer is None:
        yield Assumption(f"Conexión de la generación {_NEW}", "Directa a la barra, con el neutro aislado")
        return
    impedance = (
        "" if request.transformer.states("z_pu") else f", {numbers.quantity(100 * request.transformer.z_pu, '%')}"
    )
    yield Assumption(
        f"Transformador de interconexión {_NEW}",
        f"De la potencia de la generación{impedance and impedance + ' de impedancia'}, X/R típica y neutros sólidos",
    )
