"""A feeder as a straight trunk that folds back at the margins, in strips, with its laterals hanging from it."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from reportgen.report.diagram import stations as st
from reportgen.report.diagram.graph import Branch, Graph, Node, Part
from reportgen.report.diagram.laterals import HALF_BAR, Laterals, Spacing, Tree, is_plain_load
from reportgen.report.diagram.shapes import Profile, Shape, Shapes, label, moved, stroke, symbol
from reportgen.report.diagram.sheets import FOLD_MARGIN, Fold, Strip
from reportgen.report.diagram.symbols import RIGHT

_UNDER_LABELS = 20.0  # a lateral starts under the labels of the trunk's sections
_AT_THE_BUS = -1
_MOST_STRETCH = 16.0
_STRIP_OVERHEAD = 110.0  # the trunk's own labels, and a continuation mark above and below


class Stop(NamedTuple):
    """A place on the trunk: a bus (each of its taps, if it has several), or a symbol or label of a branch.

    `branch` leads to it, and is None along a bar. `station` counts that branch's stations, or is _AT_THE_BUS.
    """

    branch: Branch | None
    station: int
    node: Node
    hanging: Shapes
    is_first: bool = True  # of a bus's taps
    is_wide: bool = False
    load: Part | None = None  # drawn upwards, to leave the way down to a lateral


def feeder_strips(graph: Graph, width: float, height: float, spacing: Spacing, *, all_bars: bool) -> list[Strip]:
    """The main trunk's strips; then, as trunks of their own, the laterals too large to hang from another."""
    tree = Tree(graph)
    laterals = Laterals(tree, 0.62 * width, min(spacing.drop * height, height - _STRIP_OVERHEAD), all_bars, spacing)
    feeds = (b for kind in ("supply", "arrival", "generator") for b in tree.below[tree.root] if b.kind == kind)
    feed = next(feeds, None)
    if feed:
        tree.below[tree.root].remove(feed)
    pending: deque[tuple[Branch | None, str]] = deque([(feed, tree.root)])
    strips: list[Strip] = []
    while pending:
        stops = list(_stops(*pending.popleft(), laterals, pending))
        strips += _fold(stops, width, laterals)
    return strips


def _stops(
    branch: Branch | None, bus: str, laterals: Laterals, pending: deque[tuple[Branch | None, str]]
) -> Iterator[Stop]:
    tree = laterals.tree
    while True:
        node, onward = tree.nodes[bus], _onward(tree, bus)
        if branch:
            count = 1 + sum(len(end.devices) for end in branch.ends)
            yield from (Stop(branch, number, node, []) for number in range(count))
        sides = [side for side in tree.below[bus] if side is not onward]
        loads = [side for side in sides if is_plain_load(side)] if len(sides) > 1 and not laterals.all_bars else []
        load = sides.pop(sides.index(loads[0])).body if len(loads) == 1 else None
        figures = []
        for side in sides:
            figure, arrivals = laterals.hang(side, _UNDER_LABELS + 1.5 * laterals.spacing.down)
            figures.append(figure)
            pending.extend((arrival, arrival.ends[0].bus) for arrival in arrivals)
        for number, figure in enumerate(figures or [[]]):
            is_first = number == 0
            yield Stop(
                branch=branch if is_first else None,
                station=_AT_THE_BUS,
                node=node,
                hanging=figure,
                is_first=is_first,
                is_wide=len(figures) > 1,
                load=load if is_first else None,
            )
        if onward is None:
            return
        branch, bus = onward, onward.ends[1].bus


def _onward(tree: Tree, bus: str) -> Branch | None:
    """The trunk follows three phases and most buses, and leaves a last transformer to hang like the others."""
    options = [
        branch
        for branch in tree.below[bus]
        if len(branch.ends) == len(branch.buses) == 2
        and (branch.kind != "transformer" or tree.weight_of(branch) > 1 or len(tree.below[branch.ends[1].bus]) > 3)
    ]
    return max(options, key=lambda b: (b.phases, tree.weight_of(b)), default=None)


def _figure(stop: Stop, way: int, *, starts_strip: bool, all_bars: bool) -> Shapes:
    branch, node = stop.branch, stop.node
    if branch and stop.station != _AT_THE_BUS:
        near = branch.ends[0].devices if len(branch.ends) > 1 else ()
        parts = (*near, None, *branch.ends[-1].devices[::-1])
        part = parts[stop.station]
        return st.station(part, way) if part else st.body(branch, way)
    is_bar = node.is_bar or all_bars
    if stop.is_wide:
        figure, top = [stroke("bar", -5, 0, 5, 0, node.id, node.ink)], -3.5
    elif is_bar:
        figure, top = [stroke("bar", 0, -HALF_BAR, 0, HALF_BAR, node.id, node.ink)], -HALF_BAR - 1.5
    else:
        figure, top = symbol("node", 0, 0, node.id, node.ink), -3.5
    if stop.load:
        load = stop.load
        figure += [*symbol("rising load", 0, -15, load.id, load.ink), st.wire(load, 0, -15, 0, 0)]
        figure += label(load.label, 6, top, load.id, rise=1)
        figure += st.bus_label(node, -6, top, voltage=is_bar, align=1, rise=1)
    elif stop.is_first or starts_strip:
        figure += st.bus_label(node, 0, top, voltage=is_bar, align=0.5, rise=1)
    return figure + stop.hanging


def _fold(stops: list[Stop], width: float, laterals: Laterals) -> Iterator[Strip]:
    start, way = 0, RIGHT
    entry: Fold | None = None
    while start < len(stops):
        figures, places, slack = _fill(stops, start, way, width - 4 * FOLD_MARGIN, laterals)
        end = start + len(figures)
        is_alone = start == 0 and end == len(stops)
        stretch = max(0.0, min(slack / max(1, len(figures) - 1), _MOST_STRETCH))
        if is_alone:
            stretch = min(stretch, 4.0)
        origin, far = (0.0, width) if way == RIGHT else (width, 0.0)
        xs = [origin + way * (2 * FOLD_MARGIN + place + n * stretch) for n, place in enumerate(places)]
        whole: Shapes = []
        before = entry.x if entry else None
        for stop, figure, x in zip(stops[start:end], figures, xs, strict=True):
            whole += moved(figure, x, 0)
            if before is not None:
                whole.append(_lead_to(stop, before, x))
            before = x
        leaving = None
        if end < len(stops):
            lead = _lead_to(stops[end], xs[-1], far - way * FOLD_MARGIN)
            whole.append(lead)
            onward = stops[end]
            source = onward.branch.ends[0].bus if onward.branch else onward.node.id
            leaving = Fold(far - way * FOLD_MARGIN, lead, source, onward.node.id)
        yield Strip(_joined(whole), entry, leaving)
        start, way, entry = end, -way, leaving


def _fill(
    stops: list[Stop], start: int, way: int, room: float, laterals: Laterals
) -> tuple[list[Shapes], list[float], float]:
    """As many stops as fit: their figures, their places, and the room left."""
    figures: list[Shapes] = []
    outlines: list[Profile] = []
    places: list[float] = []
    reaches = [0.0]
    profile, gap = Profile(way), laterals.spacing.across
    for position in range(start, len(stops)):
        figure = _figure(stops[position], way, starts_strip=position == start, all_bars=laterals.all_bars)
        outline = Profile(way, figure)
        place = max(profile.clearance(outline) + gap, -min(outline.back.values()))
        if places:
            place = max(place, places[-1] + 14)
        reach = max(reaches[-1], place + max(outline.front.values()))
        if reach > room * laterals.spacing.fill and figures:
            folds = (n for n in range(len(figures), 0, -1)[:5] if _may_fold_before(stops[start + n]))
            kept = next(
                (n for n in folds if any(s.station == _AT_THE_BUS for s in stops[start : start + n])), len(figures)
            )
            del figures[kept:], places[kept:], outlines[kept:], reaches[kept + 1 :]
            break
        profile.advance(outline, place)
        figures.append(figure)
        outlines.append(outline)
        places.append(place)
        reaches.append(reach)
    _centre_bodies(stops[start : start + len(places)], outlines, places, gap)
    return figures, places, room - reaches[-1]


def _may_fold_before(stop: Stop) -> bool:
    """A device stays on the strip of its bus: the trunk folds beside a branch's body, if it can."""
    if stop.branch is None:
        return False
    near, far = stop.branch.ends[0].devices, stop.branch.ends[-1].devices
    body = len(near) if len(stop.branch.ends) > 1 else 0
    return stop.station in (body, body + 1) or (stop.station == _AT_THE_BUS and not far)


def _centre_bodies(stops: list[Stop], outlines: list[Profile], places: list[float], gap: float) -> None:
    """Where a wide lateral has lengthened a section, move its body to the middle and its far devices to the end."""
    for n in range(len(stops) - 2, 0, -1):
        branch = stops[n].branch
        if branch is None or len(branch.ends) < 2 or stops[n].station < len(branch.ends[0].devices):
            continue
        following = range(n + 1, len(stops))
        latest = min(places[n + 1] - 14, *(places[k] - outlines[n].clearance(outlines[k]) - gap for k in following[:4]))
        is_body = stops[n].station == len(branch.ends[0].devices)
        wanted = (places[n - 1] + places[n + 1]) / 2 if is_body else latest
        places[n] = max(places[n], min(wanted, latest))


def _lead_to(stop: Stop, x0: float, x1: float) -> Shape:
    if stop.branch:
        return st.wire(stop.branch.body, x0, 0, x1, 0)
    return stroke("bar", x0, 0, x1, 0, stop.node.id, stop.node.ink)


def _joined(figure: Shapes) -> Shapes:
    """The figure with each element's stretches of the trunk made one, so that dashes run evenly along it."""
    stretches: dict[tuple[str, str], Shape] = {}
    rest = []
    for shape in figure:
        if shape.kind in ("wire", "bar") and shape.top == shape.bottom == 0:
            other = stretches.get((shape.kind, shape.owner), shape)
            left, right = min(shape.left, other.left), max(shape.right, other.right)
            stretches[shape.kind, shape.owner] = shape._replace(left=left, right=right)
        else:
            rest.append(shape)
    return [*stretches.values(), *rest]
