"""An OpenDSS model as a draft study under ANSI."""

import math
from collections import defaultdict
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from reportgen.publish.importers.draft import (
    TRANSFORMER_LISTS,
    Draft,
    Quantity,
    Row,
    buses_of,
    is_in_service,
)
from reportgen.publish.importers.errors import first_line
from reportgen.publish.importers.opendss import shunts
from reportgen.publish.importers.opendss.branches import add_series, phase_nodes
from reportgen.publish.importers.opendss.circuit import DssElement, fault_currents, list_elements, read_connections
from reportgen.publish.importers.opendss.script import compiled
from reportgen.publish.importers.opendss.transformers import Grounding, add_transformers
from reportgen.study.graph import reach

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
            draft.note_omitted(f"El multiplicador de carga, LoadMult = {dss.Solution.LoadMult():g}.")
        elements = list_elements(dss)
        try:
            draft.references = fault_currents(dss, elements)
        except dss.DSSException as error:
            draft.note_omitted(f"Las corrientes de OpenDSS, que no pudo calcularlas: {first_line(error)}")
        read_connections(dss, elements)
    _convert(draft, elements)
    return draft


def _convert(draft: Draft, elements: list[DssElement]) -> None:
    by_role: dict[str, list[DssElement]] = defaultdict(list)
    for element in elements:
        by_role[_role(element)].append(element)
        if element.partly_open:
            draft.note_adapted("Un elemento con solo algunas fases abiertas queda cerrado.", element.label)
    for element in by_role["other"]:
        draft.note_omitted(_LEFT_OUT.get(element.kind, "Elementos sin equivalente en un estudio."), element.label)
    grounding = _grounding(by_role["grounding"], by_role["series"])
    for element in by_role["vsource"]:
        shunts.add_source(draft, element)
    _set_system(draft, by_role["vsource"])
    bridged = add_transformers(draft, by_role["transformer"], grounding)
    add_series(draft, by_role["series"], bridged)
    _set_no_load_voltages(draft)
    for element in by_role["generator"]:
        shunts.add_generator(draft, element, grounding)
    for role, add in (
        ("indmach012", shunts.add_motor),
        ("pvsystem", shunts.add_inverter),
        ("storage", shunts.add_inverter),
        ("load", shunts.add_load),
        ("capacitor", shunts.add_capacitor),
        ("reactor", shunts.add_shunt_reactor),
    ):
        for element in by_role[role]:
            add(draft, element)
    if by_role["load"] or by_role["capacitor"]:
        text = "Las cargas y los capacitores no entran en las fallas, como pide ANSI; en OpenDSS sí, y las modifican."
        draft.note_adapted(text)


def _role(element: DssElement) -> str:
    """What an element is to the study: "series", "grounding", "other", which is left out, or else its own class."""
    if not element.nodes:
        return "other"
    if (
        element.kind in ("line", "reactor")
        and element.phases == 1
        and not phase_nodes(element)
        and element.nodes[-1] == [0]
    ):
        return "grounding"
    if element.kind in ("line", "reactor", "capacitor") and len(set(element.buses)) == 2 and any(element.nodes[1]):
        return "series"
    return "other" if element.kind == "line" else element.kind


def _grounding(reactors: list[DssElement], series: list[DssElement]) -> Grounding:
    """The grounding of the neutrals, from the grounding reactors and from the series elements that carry a neutral."""
    admittances: dict[tuple[str, int], complex] = defaultdict(complex)
    for element in reactors:
        if element.in_service:
            admittances[element.buses[0], element.nodes[0][0]] += 1 / complex(element.z[0, 0])
    ends = (end for element in series for end in zip(element.buses, element.nodes, strict=True))
    return Grounding(admittances, {(bus, node) for bus, nodes in ends for node in nodes if node > 3})


def _set_system(draft: Draft, sources: list[DssElement]) -> None:
    """Takes the frequency and the prefault voltage from the first source in service."""
    live = [element for element in sources if element.in_service] or sources
    pu = live[0].number("pu")
    draft.system = {"norma": "ansi", "frecuencia": Quantity(live[0].number("basefreq"), "Hz")}
    if pu != 1:
        draft.system["tension_de_prefalla"] = Quantity(pu, "pu")
    if others := [element.label for element in live if element.number("pu") != pu]:
        draft.note_adapted("La tensión de prefalla es la de la primera fuente, y no la de las demás.", *others)


class _Ratio(NamedTuple):
    """A way through a transformer, from the voltage zone of one winding to that of another."""

    to_zone: str
    from_turns: float
    to_turns: float
    rated_kv: float
    is_closed: bool


def _set_no_load_voltages(draft: Draft) -> None:
    """Gives each bus the voltage that the sources and the turns ratios give it, since OpenDSS has no nominal one."""
    transformers = [row for key in TRANSFORMER_LISTS for row in draft.lists[key]]
    zone_of = draft.zones([*draft.bus_kv, *(bus for row in (*transformers, *draft.rows()) for bus in buses_of(row))])
    ratios = _ratios_by_zone(transformers, zone_of)
    zone_kv = {bus: kv for bus, kv in draft.bus_kv.items() if zone_of[bus] == bus}
    # An open transformer gives its voltage only to what no closed one reaches.
    closed = {zone: [ratio for ratio in ways if ratio.is_closed] for zone, ways in ratios.items()}
    _carry_voltages(draft, zone_kv, closed)
    _carry_voltages(draft, zone_kv, ratios)
    draft.bus_kv = zone_kv | {bus: zone_kv[zone] for bus, zone in zone_of.items() if zone in zone_kv}


def _ratios_by_zone(transformers: list[Row], zone_of: dict[str, str]) -> dict[str, list[_Ratio]]:
    """The ways out of each voltage zone. A winding's turns are its rated voltage, with the tap on the high side."""
    ratios: dict[str, list[_Ratio]] = defaultdict(list)
    for transformer in transformers:
        zones = [zone_of[bus] for bus in buses_of(transformer)]
        high_kv, *other_kv = rated_kv = transformer["tensiones"].value
        tap_percent = transformer["derivacion"].value if "derivacion" in transformer else 0
        turns = [high_kv * (1 + tap_percent / 100), *other_kv]
        for near, far in permutations(range(len(zones)), 2):
            ratio = _Ratio(
                to_zone=zones[far],
                from_turns=turns[near],
                to_turns=turns[far],
                rated_kv=rated_kv[far],
                is_closed=is_in_service(transformer),
            )
            ratios[zones[near]].append(ratio)
    return ratios


def _carry_voltages(draft: Draft, zone_kv: dict[str, float], ratios: dict[str, list[_Ratio]]) -> None:
    """Adds to `zone_kv` each zone that the ratios lead to, with the voltage that its nearest known zone gives it."""
    for zone in reach(zone_kv, lambda zone: (ratio.to_zone for ratio in ratios.get(zone, ()))):
        for ratio in ratios.get(zone, ()):
            if ratio.to_zone not in zone_kv:
                no_load_kv = zone_kv[zone] * ratio.to_turns / ratio.from_turns
                zone_kv[ratio.to_zone] = _bus_voltage(draft, ratio.to_zone, no_load_kv, ratio.rated_kv)


def _bus_voltage(draft: Draft, bus: str, no_load_kv: float, rated_kv: float) -> float:
    """The winding's rated voltage if the no-load one is the same; otherwise the no-load one, with a remark."""
    if math.isclose(no_load_kv, rated_kv, rel_tol=_SAME_VOLTAGE):
        return rated_kv
    text = (
        "Hay barras que llevan como nominal su tensión en vacío, para dar las corrientes de OpenDSS: sus fallas y sus "
        "tensiones por unidad se refieren a ella. Escriba en «barras» la nominal verdadera."
    )
    draft.note_assumed(text, f"{bus} ({no_load_kv:.5g} kV; devanado de {rated_kv:.5g} kV)")
    return float(f"{no_load_kv:.6g}")
