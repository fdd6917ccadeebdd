"""Voltage profiles."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.analysis.loadflow.profile import Route, have_lengths, route
from reportgen.network.arrays import Indices
from reportgen.report.kit.charts import BAD, INK, SERIES, chart, legend_above, to_svg

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BUSES = 1500
_MOST_MARKERS = 150
_LONGEST_LABEL = 42
_WHITE = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}


class Profile(NamedTuple):
    svg: str
    note: str


def short(label: str, most: int = _LONGEST_LABEL) -> str:
    return label if len(label) <= most else label[: most - 1] + "…"


def _drawn(flow: LoadFlow, way: Route) -> Indices:
    """Every live bus; in a large network, the ways to the extreme voltages and to an even sample of the rest."""
    live = np.flatnonzero(np.isfinite(flow.voltage_pu))
    if len(live) <= _MOST_BUSES:
        return live
    ranked = live[np.argsort(flow.voltage_pu[live], kind="stable")]
    kept: dict[int, None] = {}
    previous = way.previous.tolist()
    for rank, bus in enumerate([ranked[0], ranked[-1], *live[:: len(live) // 200]]):
        while bus >= 0 and bus not in kept and (rank < 2 or len(kept) < _MOST_BUSES or previous[bus] >= 0):
            kept[int(bus)] = None
            bus = previous[bus]
        if rank and len(kept) >= _MOST_BUSES:
            break
    return np.array(list(kept), np.intp)


def _tree(axes: "Axes", label: str, flow: LoadFlow, way: Route, colour: str) -> bool:
    """Gives whether a transformer was drawn."""
    buses, x, y = _drawn(flow, way), way.position, flow.voltage_pu
    ends = buses[way.previous[buses] >= 0]
    nominal_v = flow.network.nominal_v
    steps = nominal_v[ends] != nominal_v[way.previous[ends]]
    for chosen, style, width in ((ends[~steps], "-", 1.3), (ends[steps], ":", 0.8)):
        gap = np.full(len(chosen), np.nan)
        across, up = (np.stack([v[way.previous[chosen]], v[chosen], gap], axis=1).ravel() for v in (x, y))
        axes.plot(across, up, style, color=colour, linewidth=width if len(buses) <= _MOST_MARKERS else 0.6)
    if len(buses) <= _MOST_MARKERS:
        axes.plot(x[buses], y[buses], "o", color=colour, markersize=2.6, clip_on=False)
    axes.plot([], [], "o-", color=colour, markersize=2.6, label=short(label))
    return bool(steps.any())


def _name_extremes(axes: "Axes", flows: Sequence[LoadFlow], ways: Sequence[Route]) -> None:
    """The lowest and the highest voltage of all the curves, unless it is a supply's: nothing lies beyond them."""
    for side in (-1, 1):
        points = [
            (flow, way, flow.lowest_bus if side < 0 else flow.highest_bus)
            for flow, way in zip(flows, ways, strict=True)
        ]
        flow, way, bus = max(points, key=lambda point: side * point[0].voltage_pu[point[2]])
        if way.previous[bus] < 0:
            continue
        x, y = float(way.position[bus]), float(flow.voltage_pu[bus])
        across = x / axes.get_xlim()[1]
        axes.annotate(
            f"Barra {short(flow.network.bus_ids[bus], 18)}: {flow.network.study.numbers.fixed(y, 4)}",
            (x, y),
            xytext=(0, 4 * side),
            textcoords="offset points",
            ha="right" if across > 0.85 else "left" if across < 0.15 else "center",
            va="bottom" if side > 0 else "top",
            color=INK,
            fontsize=7.5,
            bbox=_WHITE,
        )


def voltage_profile(curves: Sequence[tuple[str, LoadFlow]]) -> Profile:
    """Each flow as a tree of voltages against distance, over the band that the criteria allow."""
    flows = [flow for _, flow in curves]
    study, in_km = flows[0].network.study, have_lengths([flow.network for flow in flows])
    ways = [route(flow.network, in_km=in_km) for flow in flows]
    limits = 1 - study.criteria.voltage_tolerance, 1 + study.criteria.voltage_tolerance
    with chart(study.numbers, 74, margins_mm=(17, 11, 4, 3 + 5 * ((len(curves) + 2) // 3))) as (figure, axes):
        stepped = [_tree(axes, *curve, way, colour) for curve, way, colour in zip(curves, ways, SERIES, strict=False)]
        for limit, label in zip(limits, ("Límites", None), strict=True):
            axes.axhline(limit, color=BAD, linewidth=0.8, linestyle="--", label=label)
        low = min(limits[0], *(np.nanmin(flow.voltage_pu) for flow in flows))
        high = max(limits[1], *(np.nanmax(flow.voltage_pu) for flow in flows))
        axes.set(ylim=(low - 0.14 * (high - low), high + 0.14 * (high - low)), ylabel="Tensión (pu)")
        axes.set_xlabel("Distancia desde la fuente (km)" if in_km else "Número de ramas desde la fuente")
        axes.set_xlim(left=0)
        axes.locator_params(axis="x", integer=not in_km)
        axes.yaxis.set_major_formatter(lambda value, _: study.numbers.fixed(value, 3 if high - low < 0.08 else 2))
        axes.locator_params(axis="y", steps=[1, 2, 5, 10])
        _name_extremes(axes, flows, ways)
        legend_above(axes, 3)
        svg = to_svg(figure)
    notes = ["Cada trazo es una rama" + ("; los punteados son transformadores." if any(stepped) else ".")]
    if any(np.isfinite(flow.voltage_pu).sum() > _MOST_BUSES for flow in flows):
        notes.append("Se dibujan las trayectorias de las tensiones extremas y una muestra de las demás.")
    return Profile(svg, " ".join(notes))
