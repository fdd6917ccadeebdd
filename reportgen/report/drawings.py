"""The figures of the impedance and fault chapters."""

import math
from collections import Counter
from collections.abc import Sequence
from html import escape
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from reportgen.analysis.faults.comparison import ProgramComparison
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.state import ScenarioState
from reportgen.catalog.structures import Structure
from reportgen.network.arrays import Floats, Indices
from reportgen.report.kit import charts
from reportgen.report.kit.formats import METRES, CurrentUnit
from reportgen.spanish import Numbers
from reportgen.study.schema.grid import Line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 24
MOST_SECTIONS = 300
_PANEL, _PER_ROW = 160.0, 3


def structures_svg(structures: Sequence[Structure], numbers: Numbers) -> Markup:
    """A panel for each, to its own scale, in points."""
    rows, panels, top = [structures[n : n + _PER_ROW] for n in range(0, len(structures), _PER_ROW)], [], 0.0
    for row in rows:
        drawn = [_structure(structure, numbers) for structure in row]
        height = max(bottom for _, bottom in drawn)
        for place, (structure, (shapes, _)) in enumerate(zip(row, drawn, strict=True)):
            name = _label(-6, height + 12, _shortened(structure.id, 30), 'font-weight="600" font-size="8.5"')
            panels.append(f'<g transform="translate({(place + 0.5) * _PANEL} {top})">{shapes}{name}</g>')
        top += height + 18
    width = _PANEL * len(rows[0])
    return Markup(
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="Estructuras" width="{width}pt" '
        f'height="{top:.1f}pt" viewBox="0 0 {width} {top:.1f}" font-family="Fira Sans" font-size="7.5" '
        f'fill="{charts.INK}">{"".join(panels)}</svg>'
    )


def _shortened(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}…"


def _label(x: float, y: float, words: str, style: str = "", anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def _structure(structure: Structure, numbers: Numbers) -> tuple[str, float]:
    names = "ABC" if len(structure.phases) == 3 else ["F"] * len(structure.phases)
    wires = [*zip(names, structure.phases, strict=True), *([("N", structure.neutral)] if structure.neutral else [])]
    xs, ys = (sorted({round(point[axis], 3) for _, point in wires}) for axis in (0, 1))
    pole = 0.0 if xs[0] - 1 <= 0 <= xs[-1] + 1 else (xs[0] + xs[-1]) / 2
    left, right = min(xs[0], pole), max(xs[-1], pole)
    scale = min(104 / max(right - left, 1.0), 62 / max(ys[-1] - ys[0], 1.0))

    def place(x: float, y: float) -> tuple[float, float]:
        return (x - (left + right) / 2) * scale - 6, 36 + (ys[-1] - y) * scale

    pole_x, lowest = place(pole, ys[0])
    wood, thin, marks = f"M{pole_x:.1f} 39V{lowest + 34:.1f}", "", ""
    for name, point in wires:
        x, y = place(*point)
        wood += f"M{pole_x:.1f} {y + 8:.1f}H{x + math.copysign(4, x - pole_x):.1f}" if abs(x - pole_x) > 1 else ""
        thin += f"M{x:.1f} {y:.1f}v8"
        paint = 'fill="#fff"' if name == "N" else f'fill="{charts.BRAND}"'
        marks += f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" {paint} stroke="{charts.BRAND}"/>'
        marks += _label(x - 8, y + 2.5, name, 'font-weight="600"')
    for a, b in pairwise(xs):
        start, end = place(a, 0)[0], place(b, 0)[0]
        thin += f"M{start:.1f} 16v12m0-8H{end:.1f}m0-4v12"
        marks += _label((start + end) / 2, 14, numbers.fixed(b - a, 2))
    edge = place(right, 0)[0] + 14
    for a, b in pairwise(ys):
        start, end = place(0, a)[1], place(0, b)[1]
        thin += f"M{edge - 6:.1f} {start:.1f}h9m-3 0V{end:.1f}m-6 0h9"
        marks += _label(edge + 3, (start + end) / 2 + 2.5, numbers.fixed(b - a, 2), anchor="start")
    frame = f'<path d="{wood}" fill="none" stroke="#b9c2cc" stroke-width="4"/>'
    return f'{frame}<path d="{thin}" fill="none" stroke="{charts.MUTED}" stroke-width="0.5"/>{marks}', lowest + 34


def feeder_buses(state: ScenarioState) -> Indices | None:
    """The far ends of the sections at the voltage with most of them; in a large feeder, those of its longest path."""
    network = state.network
    if not network.is_radial or sum(generator.kind == "sincrono" for generator in network.generators) > 1:
        return None
    ends = [
        int(network.tree.deeper_end[edge])
        for edge, link in enumerate(network.links)
        if isinstance(link.element, Line) and network.distance_m[network.tree.deeper_end[edge]] > 0
    ]
    levels = Counter(network.nominal_v[ends].tolist()).most_common(1)
    if not levels or levels[0][1] < 2:
        return None
    buses = np.array(ends)[network.nominal_v[ends] == levels[0][0]]
    if len(buses) > MOST_SECTIONS:
        farthest = network.bus_ids[buses[network.distance_m[buses].argmax()]]
        buses = np.intersect1d(buses, [node for link in network.path_to(farthest) for node in (link.start, link.end)])
    return np.asarray(buses[np.argsort(network.tree.entry[buses])])


def _series(state: ScenarioState) -> list[tuple[str, Floats]]:
    minimum = state.minimum.current_a
    every = [
        ("Trifásica máxima", state.maximum.current_a[Fault.THREE_PHASE]),
        ("Monofásica máxima", state.maximum.current_a[Fault.LINE_TO_GROUND]),
        ("Mínima, de cualquier tipo", np.fmin.reduce(np.where(minimum > 0, minimum, np.nan))),
    ]
    return [(name, np.where(values > 0, values, np.nan)) for name, values in every]


def _log_y(axes: "Axes", values: Floats, state: ScenarioState) -> None:
    low, high = 0.75 * values.min(), 1.25 * values.max()
    ticks = (m * 10.0**e for e in range(-4, 8) for m in ((1, 2, 5) if high < 1e3 * low else (1,)))
    axes.set_yscale("log")
    axes.minorticks_off()
    axes.set(yticks=[tick for tick in ticks if low <= tick <= high], ylim=(low, high))
    axes.yaxis.set_major_formatter(lambda value, _: state.study.numbers.plain(value))


def distance_chart(state: ScenarioState, buses: Indices, unit: CurrentUnit, other: ProgramComparison | None) -> str:
    """Another program's currents are rings."""
    network, study = state.network, state.study
    nodes: list[int] = []
    for bus, parent in zip(buses.tolist(), network.tree.parent[buses].tolist(), strict=True):
        nodes += [bus] if nodes[-1:] == [parent] else [-1, parent, bus]
    gaps = np.where(np.array(nodes) < 0, np.nan, 1.0)
    distance = gaps * network.distance_m[nodes] / METRES[study.header.length_unit]
    on_chart = set(nodes)
    rings = [
        (network.distance_m[bus] / METRES[study.header.length_unit], each.theirs_a / unit.amperes)
        for each in (other.currents if other else ())
        if each.fault in (Fault.THREE_PHASE, Fault.LINE_TO_GROUND) and (bus := network.index[each.bus]) in on_chart
    ]
    with charts.chart(study.numbers, 76) as (figure, axes):
        drawn = [(name, gaps * values[nodes] / unit.amperes) for name, values in _series(state)]
        for (name, values), colour, marker, dashes in zip(drawn, charts.SERIES, "os.", ("-", "-", "--"), strict=False):
            if (values > 0).any():
                marks = marker if len(buses) <= 25 and not rings else ""
                axes.plot(distance, values, color=colour, label=name, marker=marks, linestyle=dashes)
        if other and rings:
            x, y = zip(*rings, strict=True)
            axes.plot(x, y, "o", color=charts.INK, mfc="none", mew=0.5, label=_shortened(other.name, 24))
        known = np.concatenate([*(values[values > 0] for _, values in drawn), [y for _, y in rings]])
        if len(known) and known.max() > 15 * known.min():
            _log_y(axes, known, state)
        else:
            axes.set_ylim(bottom=0)
        axes.set_xlim(left=0)
        axes.set(xlabel=f"Distancia desde la fuente ({study.header.length_unit})", ylabel=f"Corriente ({unit.name})")
        charts.legend_above(axes)
        return charts.to_svg(figure)


def bus_chart(state: ScenarioState, unit: CurrentUnit) -> str | None:
    """The buses with the highest currents, as groups of bars."""
    highest = np.nan_to_num(np.fmax.reduce(state.maximum.current_a))
    buses = [bus for bus in np.argsort(-highest.round(3), kind="stable")[:MOST_BARS].tolist() if highest[bus] > 0]
    if len(buses) < 2:
        return None
    series = [
        (name, values[buses], colour) for (name, values), colour in zip(_series(state), charts.SERIES, strict=False)
    ]
    series = [each for each in series if (each[1] > 0).any()]
    names = [_shortened(state.network.bus_ids[bus], 14) for bus in buses]
    slanted = max(map(len, names)) * len(names) > 85
    with charts.chart(state.study.numbers, 74 if slanted else 62, margins_mm=(17, 23 if slanted else 11, 3, 8)) as (
        figure,
        axes,
    ):
        width = min(0.8, 0.13 * len(buses)) / len(series)
        for place, (name, values, colour) in enumerate(series):
            centres = np.arange(len(buses)) + (place - (len(series) - 1) / 2) * width
            axes.bar(centres, np.nan_to_num(values) / unit.amperes, width, color=colour, label=name)
        axes.set_xticks(range(len(buses)), names, rotation=40 * slanted, ha="right" if slanted else "center")
        axes.set(xlabel="Barra", ylabel=f"Corriente ({unit.name})", xlim=(-0.6, len(buses) - 0.4))
        if highest[buses[0]] > 20 * highest[buses[-1]]:
            _log_y(axes, np.concatenate([values[values > 0] for _, values, _ in series]) / unit.amperes, state)
        axes.grid(False, axis="x")
        charts.legend_above(axes)
        return charts.to_svg(figure)
