"""An OpenDSS model as a draft study under ANSI."""

import math
from collections import defaultdict
from pathlib import Path

from reportgen.publish.importers.draft import Draft, Kind, Quantity, Row, buses_of
from reportgen.publish.importers.errors import first_line
from reportgen.publish.importers.opendss import shunts
from reportgen.publish.importers.opendss.branches import add_series, phase_nodes
from reportgen.publish.importers.opendss.circuit import Part, fault_currents, list_parts, read_connections
from reportgen.publish.importers.opendss.script import compiled
from reportgen.publish.importers.opendss.transformers import Grounding, add_transformers

_PROTECTION = "Los dispositivos de protección: añádalos en «fusibles», «restauradores» o «relevadores»."
_CONTROLS = "Los controles: las derivaciones, los capacitores y los interruptores quedan como los dejó el modelo."
_METERS = "Los medidores y monitores."
_LEFT_OUT = {
    **dict.fromkeys(("fuse", "recloser", "relay"), _PROTECTION),
    **dict.fromkeys(("regcontrol", "capcontrol", "swtcontrol", "invcontrol", "expcontrol"), _CONTROLS),
    **dict.fromkeys(("energymeter", "monitor", "sensor"), _METERS),
    "fault": "Las fallas del modelo: el estudio las calcula en todas las barras.",
}
_SAME_VOLTAGE = 2e-4


def read_opendss(path: Path) -> Draft:
    draft = Draft("OpenDSS", reference_name="OpenDSS sin carga")
    with compiled(path) as dss:
        if dss.Solution.LoadMult() != 1:
            draft.note(Kind.OMITTED, f"El multiplicador de carga, LoadMult = {dss.Solution.LoadMult():g}.")
        parts = list_parts(dss)
        try:
            draft.references = fault_currents(dss, parts)
        except dss.DSSException as error:
            draft.note(Kind.OMITTED, f"Las corrientes de OpenDSS, que no pudo calcularlas: {first_line(error)}")
        read_connections(dss, parts)
    _convert(draft, parts)
    return draft


def _convert(draft: Draft, parts: list[Part]) -> None:
    by_role: dict[str, list[Part]] = defaultdict(list)
    for part in parts:
        by_role[_role(part)].append(part)
        if part.partly_open:
            draft.note(Kind.ADAPTED, "Un elemento con solo algunas fases abiertas queda cerrado.", part.label)
    for part in by_role["other"]:
        draft.note(Kind.OMITTED, _LEFT_OUT.get(part.kind, "Elementos sin equivalente en un estudio."), part.label)
    grounding = _grounding(by_role["grounding"], by_role["series"])
    for part in by_role["vsource"]:
        shunts.add_source(draft, part)
    _system(draft, by_role["vsource"])
    add_series(draft, by_role["series"], add_transformers(draft, by_role["transformer"], grounding))
    _no_load_voltages(draft)
    for part in by_role["generator"]:
        shunts.add_generator(draft, part, grounding)
    for role, add in (
        ("indmach012", shunts.add_motor),
        ("pvsystem", shunts.add_inverter),
        ("storage", shunts.add_inverter),
        ("load", shunts.add_load),
        ("capacitor", shunts.add_capacitor),
        ("reactor", shunts.add_shunt_reactor),
    ):
        for part in by_role[role]:
            add(draft, part)
    if by_role["load"] or by_role["capacitor"]:
        text = "Las cargas y los capacitores no entran en las fallas, como pide ANSI; en OpenDSS sí, y las modifican."
        draft.note(Kind.ADAPTED, text)


def _role(part: Part) -> str:
    if not part.nodes:
        return "other"
    if part.kind in ("line", "reactor") and part.phases == 1 and not phase_nodes(part) and part.nodes[-1] == [0]:
        return "grounding"
    if part.kind in ("line", "reactor", "capacitor") and len(set(part.buses)) == 2 and any(part.nodes[1]):
        return "series"
    return "other" if part.kind == "line" else part.kind


def _grounding(reactors: list[Part], series: list[Part]) -> Grounding:
    admittances: dict[tuple[str, int], complex] = defaultdict(complex)
    for part in reactors:
        if part.in_service:
            admittances[part.buses[0], part.nodes[0][0]] += 1 / complex(part.z[0, 0])
    ends = (end for part in series for end in zip(part.buses, part.nodes, strict=True))
    return Grounding(admittances, {(bus, node) for bus, nodes in ends for node in nodes if node > 3})


def _system(draft: Draft, sources: list[Part]) -> None:
    live = [part for part in sources if part.in_service] or sources
    pu = live[0].number("pu")
    draft.system = {"norma": "ansi", "frecuencia": Quantity(live[0].number("basefreq"), "Hz")}
    if pu != 1:
        draft.system["tension_de_prefalla"] = Quantity(pu, "pu")
    if others := [part.label for part in live if part.number("pu") != pu]:
        draft.note(Kind.ADAPTED, "La tensión de prefalla es la de la primera fuente, y no la de las demás.", *others)


def _no_load_voltages(draft: Draft) -> None:
    """OpenDSS has no nominal voltage: a fault starts from what the sources and the turns ratios give each bus."""
    units = [*draft.lists["transformadores"], *draft.lists["transformadores_de_tres_devanados"]]
    zone = draft.zones([*draft.bus_kv, *(bus for row in (*units, *draft.rows()) for bus in buses_of(row))])
    at_zone: dict[str, list[tuple[Row, int]]] = defaultdict(list)
    for unit in units:
        for position, bus in enumerate(buses_of(unit)):
            at_zone[zone[bus]].append((unit, position))
    kv = {bus: value for bus, value in draft.bus_kv.items() if zone[bus] == bus}
    # An open transformer gives its voltage only to what no closed one reaches.
    for takes_open in (False, True):
        queue = list(kv)
        for here in queue:
            for unit, position in at_zone[here]:
                rated = unit["tensiones"].value
                turns = [rated[0] * (1 + unit.get("derivacion", (0,))[0] / 100), *rated[1:]]
                for bus, own_turns, rated_kv in zip(buses_of(unit), turns, rated, strict=True):
                    if zone[bus] not in kv and (takes_open or "en_servicio" not in unit):
                        no_load_kv = kv[here] * own_turns / turns[position]
                        kv[zone[bus]] = _bus_voltage(draft, zone[bus], no_load_kv, rated_kv)
                        queue.append(zone[bus])
    draft.bus_kv = kv | {bus: kv[head] for bus, head in zone.items() if head in kv}


def _bus_voltage(draft: Draft, bus: str, no_load_kv: float, rated_kv: float) -> float:
    if math.isclose(no_load_kv, rated_kv, rel_tol=_SAME_VOLTAGE):
        return rated_kv
    text = (
        "Hay barras que llevan como nominal su tensión en vacío, para dar las corrientes de OpenDSS: sus fallas y sus "
        "tensiones por unidad se refieren a ella. Escriba en «barras» la nominal verdadera."
    )
    draft.note(Kind.ASSUMED, text, f"{bus} ({no_load_kv:.5g} kV; devanado de {rated_kv:.5g} kV)")
    return float(f"{no_load_kv:.6g}")
