"""OpenDSS lines, switches and series elements."""

from collections import defaultdict

import numpy as np
from scipy.linalg import block_diag

from reportgen.network.arrays import Complexes
from reportgen.publish.importers.draft import Draft, Quantity
from reportgen.publish.importers.opendss.circuit import PHASE_NODES, DssElement, sequence_impedances

_KM_PER_UNIT = {
    "mi": 1.609344, "kft": 0.3048, "km": 1.0, "m": 1e-3, "ft": 3.048e-4, "in": 2.54e-5, "cm": 1e-5, "mm": 1e-6,
}  # fmt: skip
_DEFAULT_AMPACITY_A = 400.0
_ROUNDING = 1e-6


def phase_letters(nodes: set[int]) -> str | None:
    """The value of «fases» for these nodes; None for all three, which is the default."""
    return None if len(nodes) == 3 else "".join("ABC"[node - 1] for node in sorted(nodes))


def phase_nodes(element: DssElement) -> set[int]:
    return set(element.nodes[0]) & set(PHASE_NODES)


def add_series(draft: Draft, elements: list[DssElement], bridged: set[frozenset[str]]) -> None:
    """Adds lines, switches and other series elements. `bridged` are the pairs of buses that a regulator's tie joins."""
    groups: dict[tuple[object, ...], list[DssElement]] = defaultdict(list)
    for element in elements:
        nodes = phase_nodes(element)
        if not nodes:
            draft.note_omitted("Conductores de neutro definidos como elemento aparte.", element.label)
        elif len(nodes) < 3 and frozenset(element.buses) in bridged:
            draft.note_adapted("El puente de un banco de reguladores queda dentro de su enlace.", element.label)
        else:
            # A three-phase element stands alone; the others may make up one line between their buses.
            alone = element.label if len(nodes) == 3 else None
            groups[frozenset(element.buses), element.in_service, alone].append(element)
    for group in groups.values():
        nodes = set().union(*map(phase_nodes, group))
        if len(group) > 1 and len(nodes) == sum(len(phase_nodes(element)) for element in group):
            text = "Los tramos de fases distintas entre las mismas barras forman uno solo."
            draft.note_adapted(text, *(element.label for element in group))
            _add_line(draft, group[0], nodes, block_diag(*(_phase_matrix(draft, element) for element in group)))
        else:
            for element in group:
                _add_line(draft, element, phase_nodes(element), _phase_matrix(draft, element))


def _phase_matrix(draft: Draft, element: DssElement) -> Complexes:
    """The impedance matrix of the phases, in ohms, by Kron's reduction of the other conductors."""
    start, end = element.nodes
    kept = [position for position, node in enumerate(start) if node in PHASE_NODES]
    if element.kind == "capacitor":
        text = "Los capacitores en serie quedan como enlaces sin impedancia: las corrientes tras ellos cambian."
        draft.note_adapted(text, element.label)
        return np.zeros((len(kept), len(kept)), complex)
    if any(node > 3 for node in (*start, *end)):
        draft.note_adapted("El neutro explícito se toma como puesto a tierra en ambos extremos.", element.label)
    if any(start[position] != end[position] for position in kept):
        draft.note_adapted("Un tramo que cambia de fases conserva las de su primera barra.", element.label)
    if element.has_capacitance:
        draft.note_omitted("La capacitancia de las líneas.")
    if len(kept) == len(start):
        return element.z
    return np.asarray(np.linalg.pinv(np.linalg.pinv(element.z)[np.ix_(kept, kept)]), complex)


def _add_line(draft: Draft, element: DssElement, nodes: set[int], z: Complexes) -> None:
    """Adds a series element whose phase matrix is `z`: as a reactor if it is a plain one, and otherwise as a line."""
    z1, z0 = sequence_impedances(z)
    # How far the matrix is from a transposed line's, which has (Z0 − Z1)/3 throughout and Z1 more on its diagonal.
    unbalance = np.abs(z - z1 * np.eye(len(z)) - (z0 - z1) / 3).max()
    if unbalance > 1e-3 * abs(z1):
        text = "Las líneas con fases desiguales se toman como transpuestas, con el promedio de sus impedancias."
        draft.note_adapted(text, element.label)
    ends = {"de": element.buses[0], "a": element.buses[1]}
    is_uncoupled = len(nodes) == 3 and abs(z0 - z1) <= _ROUNDING * abs(z1)
    if element.kind == "reactor" and is_uncoupled and min(z1.real, z1.imag) > _ROUNDING * abs(z1):
        draft.add(
            "reactores", element.names, element.in_service, **ends, x=Quantity(z1.imag, "ohm"), x_r=z1.imag / z1.real
        )
        return
    length_km = ampacity_a = None
    if element.kind == "line":
        length_km = element.number("length") * _KM_PER_UNIT.get(element.properties["units"].lower(), 0.0)
        ampacity_a = element.number("normamps")
        if ampacity_a == _DEFAULT_AMPACITY_A:
            draft.note_omitted("La ampacidad de las líneas que tienen 400 A, el valor por omisión de OpenDSS.")
            ampacity_a = None
        if not length_km and abs(z1) > 0.01:
            text = "Los tramos sin unidad de longitud llevan su impedancia total, y ninguna longitud."
            draft.note_adapted(text, element.label)
    draft.add(
        "lineas",
        element.names,
        element.in_service,
        **ends,
        fases=phase_letters(nodes),
        longitud=Quantity(length_km, "km") if length_km else None,
        z1=Quantity(z1 / length_km, "ohm/km") if length_km else Quantity(z1, "ohm"),
        z0=Quantity(z0 / length_km, "ohm/km") if length_km else Quantity(z0, "ohm"),
        ampacidad=Quantity(ampacity_a, "A") if ampacity_a and ampacity_a > 0 else None,
    )
