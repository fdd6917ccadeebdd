"""The impedance of each element as the maximum faults take it, and the line types behind the sections."""

import cmath
import math
from dataclasses import dataclass, field
from typing import NamedTuple

from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.state import States
from reportgen.network.components import OPEN
from reportgen.network.elements.line import LineConstants, OverheadType, Temperature
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import Line, ThreeWindingTransformer, Transformer


def maximum_constants(study: Study) -> LineConstants:
    return LineConstants(study, Temperature.REFERENCE if study.system.standard == "iec" else Temperature.AS_GIVEN)


@dataclass
class LineType:
    overhead: OverheadType
    sections: dict[str, float] = field(default_factory=dict)

    @property
    def length_m(self) -> float:
        return math.fsum(self.sections.values())


def line_types(states: States) -> list[LineType]:
    """Those of every scenario, the longest first."""
    found: dict[tuple[str | None, ...], LineType] = {}
    for state in states.values():
        constants = maximum_constants(state.study)
        for line in state.study.lines:
            if kind := constants.overhead_type(line):
                name = kind.conductor.id, kind.structure.id, kind.neutral.id if kind.neutral else None, kind.phases
                found.setdefault(name, LineType(kind)).sections[line.id] = line.length_m or 0.0
    return sorted(found.values(), key=lambda kind: (-round(kind.length_m, 3), kind.overhead.conductor.id))


def mean_self_and_mutual(overhead: OverheadType) -> tuple[complex, complex]:
    """Zs and Zm of the transposed three-phase line, in ohms per metre."""
    z = overhead.phase_matrix
    return complex(z.trace() / 3), complex((z.sum() - z.trace()) / 6)


class ElementImpedance(NamedTuple):
    """Ohms at `voltage_v`, and per unit there. `end` is None at the reference, and `start` at a star point."""

    element: Element
    start: str | None
    end: str | None
    voltage_v: float
    z1: complex
    z2: complex
    z0: complex
    z1_pu: complex


def element_impedances(level: FaultLevel) -> list[ElementImpedance]:
    """Every branch of the positive-sequence network: sources and machines, then transformers, then sections."""
    network, (zero, positive, negative) = level.network, level.networks.branches
    found = []
    for row, owner in enumerate(positive.owners):
        element, z1 = network.elements[owner], complex(positive.z[row])
        start, end = (
            network.bus_ids[node] if node < len(network.bus_ids) else None
            for node in (positive.start[row], positive.end[row])
        )
        z2, z0, bus = complex(negative.z[row]), _zero_sequence(level, row), element.buses[0]
        if isinstance(element, Transformer) and any(
            zero.start[each] == positive.end[row] for each in zero.by_owner.get(element.id, ())
        ):
            # It grounds only its low side, so the whole row goes to that voltage.
            z1 = z2 = z1 / float(positive.ratio[row]) ** 2
            bus = element.low_bus
        voltage_v = network.study.nominal_v[bus]
        z1_pu = z1 * network.study.system.base_power_va / voltage_v**2
        found.append(ElementImpedance(element, start, end, voltage_v, z1, z2, z0, z1_pu))
    return sorted(found, key=lambda each: (len(each.element.buses) > 1, isinstance(each.element, Line)))


def _zero_sequence(level: FaultLevel, row: int) -> complex:
    """With 3·Zn. A transformer that grounds only its low side has it at that voltage."""
    zero, positive, _ = level.networks.branches
    element, start, end = level.network.elements[positive.owners[row]], positive.start[row], positive.end[row]
    rows = zero.by_owner.get(element.id, [])
    if isinstance(element, ThreeWindingTransformer):
        # The legs are written in the order of the windings, and a delta's goes from the star point to the reference.
        kinds = [winding.kind for winding in element.connection.windings]
        leg = positive.by_owner[element.id].index(row)
        deltas = [r for r in rows if zero.start[r] == start and zero.end[r] == level.networks.size - 1]
        rows = [deltas[kinds[:leg].count("D")]] if kinds[leg] == "D" else [r for r in rows if zero.end[r] == end]
    if not rows:
        return OPEN
    return complex(zero.z[rows[0]] + zero.neutral[rows[0]])


def differ(a: complex, b: complex) -> bool:
    return not (cmath.isclose(a, b, rel_tol=1e-7) or (cmath.isnan(a) and cmath.isnan(b)))
