"""OpenDSS transformers: three-phase units, banks of single-phase ones, and regulators."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean

from reportgen.publish.importers.draft import Draft, Quantity, Row, links_between
from reportgen.publish.importers.opendss.branches import phase_letters, phase_nodes
from reportgen.publish.importers.opendss.circuit import PHASE_NODES, DssElement

_SIDES = {2: ("alta", "baja"), 3: ("alta", "media", "baja")}
_TWO_WINDINGS = frozenset((0, 1))
# A transformer whose rated voltages are closer than this is a regulator.
_REGULATOR_RATIO = 1.001


class Grounding:
    """What ties each neutral node to ground: reactors, by their admittance, and lines that carry it."""

    def __init__(self, admittances: Mapping[tuple[str, int], complex], carried: set[tuple[str, int]]) -> None:
        self._admittances, self._carried = admittances, carried

    def impedance(self, draft: Draft, element: DssElement, terminal: int) -> complex | None:
        """The ohms to ground of the neutral of a wye terminal; None if it is isolated."""
        node = element.nodes[terminal][-1]
        # A negative resistance is OpenDSS's way to say that the neutral has no impedance of its own.
        own = element.neutrals[terminal] if element.neutrals else complex(-1)
        place = element.buses[terminal], node
        if node == 0 and own.real >= 0 and own:
            text = "«Rneut» y «Xneut» de un neutro unido al nodo 0: OpenDSS también lo trata como sólido."
            draft.note_omitted(text, element.label)
        if node == 0 or own == 0:
            return 0j
        admittance = self._admittances.get(place, 0j) + (1 / own if own.real >= 0 else 0)
        if not admittance and place in self._carried:
            draft.note_assumed("Un neutro unido al de una línea se toma como sólido a tierra.", element.label)
            return 0j
        return 1 / admittance if admittance else None


@dataclass(frozen=True)
class Winding:
    """One winding of a three-phase unit. `neutral` is None in a delta and in an isolated wye."""

    position: int
    bus: str
    kv: float
    kva: float
    tap: float
    is_delta: bool
    neutral: complex | None

    @property
    def letters(self) -> str:
        """Its letters in a vector group."""
        if self.is_delta:
            return "d"
        return "y" if self.neutral is None else "yn"


def add_transformers(draft: Draft, elements: list[DssElement], grounding: Grounding) -> set[frozenset[str]]:
    """Adds the transformers, and returns the pairs of buses that a regulator now joins with a tie."""
    banks: dict[tuple[object, ...], list[DssElement]] = defaultdict(list)
    for element in elements:
        if element.number("%imag") or element.number("%noloadloss"):
            draft.note_omitted("La rama de magnetización y las pérdidas en vacío.", element.label)
        if element.phases == 3 and len(element.buses) in _SIDES:
            _add_unit(draft, element, _windings(draft, element, grounding), _impedances(element))
        elif element.phases == 1 and len(element.buses) == 2:
            banks[*element.buses, element.in_service].append(element)
        else:
            _omit(draft, [element])
    bridged = set()
    for bank in banks.values():
        kvs = bank[0].numbers("kvs")
        is_whole_bank = len(bank) == 3 and len({frozenset(element.nodes[0]) for element in bank}) == 3
        if is_whole_bank:
            _add_bank(draft, bank, grounding)
        elif max(kvs) / min(kvs) < _REGULATOR_RATIO:
            _add_tie(draft, bank)
            bridged.add(frozenset(bank[0].buses))
        else:
            _omit(draft, bank)
    return bridged


def _omit(draft: Draft, elements: list[DssElement]) -> None:
    text = "Transformadores monofásicos, bancos incompletos y unidades de más de tres devanados, con sus secundarios."
    draft.note_omitted(text, *(element.label for element in elements))
    draft.gaps += [link for element in elements if element.in_service for link in links_between(element.buses)]


def _add_tie(draft: Draft, bank: list[DssElement]) -> None:
    text = "Los reguladores de una fase o en delta abierta quedan como enlaces, sin impedancia ni derivación."
    draft.note_adapted(text, *(element.label for element in bank))
    start, end = bank[0].buses
    letters = phase_letters(set().union(*map(phase_nodes, bank)))
    draft.add("lineas", bank[0].names, bank[0].in_service, de=start, a=end, fases=letters, z1=Quantity(0.0, "ohm"))


def _windings(draft: Draft, element: DssElement, grounding: Grounding) -> list[Winding]:
    windings = []
    ratings = zip(element.numbers("kvs"), element.numbers("kvas"), element.numbers("taps"), strict=True)
    for position, (kv, kva, tap) in enumerate(ratings):
        if element.phases == 3:
            is_delta = element.words("conns")[position] == "delta"
        else:
            is_delta = element.nodes[position][-1] in PHASE_NODES  # its winding lies between two phases
        neutral = None if is_delta else grounding.impedance(draft, element, position)
        windings.append(
            Winding(
                position=position,
                bus=element.buses[position],
                kv=kv,
                kva=kva,
                tap=tap,
                is_delta=is_delta,
                neutral=neutral,
            )
        )
    return windings


def _impedances(element: DssElement) -> dict[frozenset[int], complex]:
    """The leakage impedance of each pair of windings, in per cent on the first winding's rating."""
    r = element.numbers("%rs")
    pairs = zip(combinations(range(len(r)), 2), element.numbers("xscarray"), strict=True)
    return {frozenset((one, other)): complex(r[one] + r[other], x) for (one, other), x in pairs}


def _add_bank(draft: Draft, bank: list[DssElement], grounding: Grounding) -> None:
    text = "Tres unidades monofásicas forman un transformador trifásico, con el promedio de sus datos y derivaciones."
    draft.note_adapted(text, *(element.label for element in bank))
    by_unit = [_windings(draft, element, grounding) for element in bank]
    windings = [_bank_winding(of_each_unit) for of_each_unit in zip(*by_unit, strict=True)]
    if windings[0].is_delta != windings[1].is_delta:
        draft.note_assumed("En un banco delta-estrella, la baja tensión se atrasa 30°.", bank[0].label)
    mean_z = sum(_impedances(element)[_TWO_WINDINGS] for element in bank) / len(bank)
    _add_unit(draft, bank[0], windings, {_TWO_WINDINGS: mean_z})


def _bank_winding(windings: tuple[Winding, ...]) -> Winding:
    """The three-phase winding that the same winding of three single-phase units makes."""
    first = windings[0]
    line_kv = fmean(winding.kv for winding in windings) * (1 if first.is_delta else math.sqrt(3))
    return replace(
        first,
        kv=round(line_kv, 4),
        kva=sum(winding.kva for winding in windings),
        tap=fmean(winding.tap for winding in windings),
    )


def _add_unit(draft: Draft, element: DssElement, windings: list[Winding], z: dict[frozenset[int], complex]) -> None:
    """Adds a three-phase transformer. Only its high side keeps its tap; the other taps go into the rated voltages."""
    base_kva = windings[0].kva
    windings = sorted(windings, key=lambda winding: -winding.kv * winding.tap)
    high = windings[0]
    kvs = [winding.kv * winding.tap for winding in windings]
    tap = high.tap - 1 if high.kv >= kvs[1] else 0.0
    kvs[0] /= 1 + tap
    if any(not math.isclose(kv, winding.kv) for kv, winding in zip(kvs, windings, strict=True)):
        draft.note_adapted("La derivación que no está en alta va incluida en «tensiones».", element.label)
    sides = _SIDES[len(windings)]
    row: Row = {
        side: draft.open_end(element.name, winding.bus) if element.opened[winding.position] else winding.bus
        for side, winding in zip(sides, windings, strict=True)
    }
    if len(windings) == 2:
        row |= {"potencia": Quantity(base_kva, "kVA"), "z": Quantity(z[_TWO_WINDINGS], "%")}
    else:
        row["potencias"] = Quantity(tuple(winding.kva for winding in windings), "kVA")
        for (one, first), (other, second) in combinations(zip(sides, windings, strict=True), 2):
            percent = z[frozenset((first.position, second.position))] * min(first.kva, second.kva) / base_kva
            row[f"{one}_{other}"] = {"z": Quantity(percent, "%")}
    row |= {"tensiones": Quantity(tuple(kvs), "kV"), "conexion": _vector_group(element, windings)}
    for side, winding in zip(sides, windings, strict=True):
        if winding.neutral:
            row[f"neutro_{side}"] = Quantity(winding.neutral, "ohm")
    row["derivacion"] = Quantity(100 * tap, "%") if tap else None
    key = "transformadores" if len(windings) == 2 else "transformadores_de_tres_devanados"
    draft.add(key, element.names, element.enabled, **row)


def _vector_group(element: DssElement, windings: list[Winding]) -> str:
    """«Dyn1», from the windings in falling order of voltage."""
    high, *others = windings
    shifted_clock = 11 if element.properties["leadlag"].lower() in ("lead", "euro") else 1
    group = high.letters.upper()
    for winding in others:
        group += f"{winding.letters}{0 if winding.is_delta == high.is_delta else shifted_clock}"
    return group
