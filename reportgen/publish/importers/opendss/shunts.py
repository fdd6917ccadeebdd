"""OpenDSS sources, machines, inverters, loads and capacitors."""

import math

from reportgen.publish.importers.draft import Draft, Quantity, Row
from reportgen.publish.importers.opendss.circuit import DssElement
from reportgen.publish.importers.opendss.transformers import Grounding

_UNBALANCED = "Los elementos de una o dos fases se toman como equilibrados, con la misma potencia."
# OpenDSS's generator models that hold a voltage, and that are limited in current as inverters are.
_VOLTAGE_MODEL, _INVERTER_MODEL = 3, 7


def add_source(draft: Draft, element: DssElement) -> None:
    if element.phases != 3 or any(element.nodes[1]):
        draft.note_omitted("Fuentes que no son trifásicas, o que no van de una barra a tierra.", element.label)
        return
    z1, z2, z0 = (complex(*element.numbers(name)) for name in ("z1", "z2", "z0"))
    if z2 != z1:
        draft.note_omitted("La Z2 de una fuente: se toma igual a su Z1.", element.label)
    if element.properties["model"].lower() == "ideal":
        draft.note_adapted("Una fuente ideal lleva las impedancias de su modelo de Thévenin.", element.label)
    pu = element.number("pu")
    draft.bus_kv.setdefault(element.buses[0], element.number("basekv"))
    draft.add(
        "acometidas",
        element.names,
        element.in_service,
        barra=element.buses[0],
        z1=Quantity(z1, "ohm"),
        z0=Quantity(z0, "ohm"),
        tension_de_operacion=None if pu == 1 else Quantity(pu, "pu"),
    )


def add_load(draft: Draft, element: DssElement) -> None:
    if element.number("kw") < 0:
        draft.note_omitted("Cargas de potencia negativa: descríbalas como generación.", element.label)
        return
    if element.phases < 3:
        draft.note_adapted(_UNBALANCED, element.label)
    if element.number("model") != 1:
        draft.note_adapted("Las cargas que dependen de la tensión pasan a potencia constante.", element.label)
    if element.properties["yearly"] or element.properties["daily"]:
        draft.note_omitted("Las curvas de demanda: cada carga lleva su potencia nominal.")
    p, q = Quantity(element.number("kw"), "kW"), Quantity(element.number("kvar"), "kvar")
    draft.add("cargas", element.names, element.in_service, barra=element.buses[0], p=p, q=q)


def add_capacitor(draft: Draft, element: DssElement) -> None:
    """Adds the steps that are closed, with their reactive power at the bus's voltage and not at the nameplate's."""
    if element.phases < 3:
        draft.note_adapted(_UNBALANCED, element.label)
    steps = element.numbers("kvar")
    closed = sum(kvar * state for kvar, state in zip(steps, element.numbers("states"), strict=True))
    is_to_neutral = element.phases == 1 and element.properties["conn"].lower() == "wye"
    rated_kv = element.number("kv") * (math.sqrt(3) if is_to_neutral else 1)
    kvar = (closed or sum(steps)) * (draft.bus_kv.get(element.buses[0], rated_kv) / rated_kv) ** 2
    draft.add(
        "capacitores",
        element.names,
        element.in_service and closed > 0,
        barra=element.buses[0],
        q=Quantity(kvar, "kvar"),
    )


def add_shunt_reactor(draft: Draft, element: DssElement) -> None:
    draft.note_adapted("Los reactores en derivación quedan como cargas, sin efecto en las fallas.", element.label)
    kvar = element.number("kvar")
    if element.z.size and element.buses[0] in draft.bus_kv:
        kvar = 1000 * draft.bus_kv[element.buses[0]] ** 2 * -(1 / element.z[0, 0]).imag * element.phases / 3
    p, q = Quantity(0.0, "kW"), Quantity(kvar, "kvar")
    draft.add("cargas", element.names, element.in_service, barra=element.buses[0], p=p, q=q)


def _add_machine(draft: Draft, key: str, element: DssElement, **values: object) -> None:
    rating = {"potencia": Quantity(element.number("kva"), "kVA"), "tension": Quantity(element.number("kv"), "kV")}
    draft.add(key, element.names, element.in_service, barra=element.buses[0], **rating, **values)


def add_generator(draft: Draft, element: DssElement, grounding: Grounding) -> None:
    if element.number("model") == _INVERTER_MODEL:
        add_inverter(draft, element)
        return
    if element.phases < 3:
        draft.note_omitted("Máquinas de una o dos fases.", element.label)
        return
    text = (
        "Los generadores llevan como subtransitoria su reactancia transitoria («Xdp»), que OpenDSS usa en las tres "
        "secuencias: su aporte queda SUBESTIMADO y no sirve para elegir interruptores. Corrija «xd2» y «x0»."
    )
    draft.note_assumed(text, f"{element.label} (Xdpp = {element.number('xdpp'):g} pu)")
    is_wye = element.properties["conn"].lower() == "wye"
    neutral = grounding.impedance(draft, element, terminal=0) if is_wye else None
    xdp = Quantity(element.number("xdp"), "pu")
    _add_machine(
        draft,
        "generadores",
        element,
        xd2=xdp,
        x0=None if neutral is None else xdp,
        x_r=element.number("xrdp"),
        neutro=_neutral(neutral),
        **_dispatch(draft, element),
    )


def _neutral(impedance_ohm: complex | None) -> Quantity | str:
    if impedance_ohm is None:
        return "aislado"
    return Quantity(impedance_ohm, "ohm") if impedance_ohm else "solido"


def _dispatch(draft: Draft, element: DssElement) -> Row:
    """The keys of what a generator or an inverter delivers in the load flow."""
    kva = element.number("kva")
    kw = (
        min(kva, element.number("pmpp") * element.number("irradiance"))
        if element.kind == "pvsystem"
        else element.number("kw")
    )
    if element.kind == "generator" and element.number("model") == _VOLTAGE_MODEL:
        return draft.dispatch(element.label, kva, kw, q_kvar=None) | {
            "q_minima": Quantity(max(-kva, element.number("minkvar")), "kvar"),
            "q_maxima": Quantity(min(kva, element.number("maxkvar")), "kvar"),
            "tension_de_operacion": Quantity(element.number("vpu"), "pu"),
        }
    return draft.dispatch(element.label, kva, kw, element.number("kvar"))


def add_motor(draft: Draft, element: DssElement) -> None:
    """Adds an induction machine as a motor, with X″ = Xs + Xr·Xm/(Xr + Xm)."""
    if element.phases < 3:
        draft.note_omitted("Máquinas de una o dos fases.", element.label)
        return
    text = (
        "Las máquinas de inducción quedan como motores sin neutro, con los multiplicadores de ANSI. OpenDSS no los "
        "aplica, las une a tierra y, en delta, les da un tercio más de admitancia: su aporte difiere."
    )
    draft.note_adapted(text, element.label)
    stator, rotor, magnetising = map(element.number, ("puxs", "puxr", "puxm"))
    _add_machine(
        draft,
        "motores",
        element,
        xd2=Quantity(stator + rotor * magnetising / (rotor + magnetising), "pu"),
        r=Quantity(element.number("purs"), "pu"),
    )


def add_inverter(draft: Draft, element: DssElement) -> None:
    text = "Los inversores aportan a la falla el valor por omisión de «aporte», y no el del modelo de OpenDSS."
    draft.note_assumed(text, element.label)
    if element.phases < 3:
        draft.note_adapted(_UNBALANCED, element.label)
    rating = Quantity(element.number("kva"), "kVA")
    draft.add(
        "inversores",
        element.names,
        element.in_service,
        barra=element.buses[0],
        potencia=rating,
        **_dispatch(draft, element),
    )
