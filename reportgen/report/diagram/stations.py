"""A symbol with its label, drawn about a point of a wire; and several of them down one wire."""

from collections.abc import Iterable, Sequence

from reportgen.report.diagram.graph import Branch, End, Node, Part, Winding
from reportgen.report.diagram.shapes import Shape, Shapes, bounds, label, moved, stroke, symbol
from reportgen.report.diagram.symbols import DOWN, RING
from reportgen.report.diagram.text import LEADING, Label

PAD = 3.5  # between a symbol and its label
WINDING_OFFSET = 5.6  # of each winding from the centre of its transformer
THIRD_WINDING_OFFSET = 9.7
_RELAY_OFFSET = 17.0


def station(part: Part, way: int = DOWN, *, label_below: bool = False) -> Shapes:
    """The label goes right of a wire that runs down, and over or under one that runs across."""
    figure = symbol(part.symbol, 0, 0, part.id, part.ink, way) if part.symbol else []
    box = bounds(figure)
    if way == DOWN:
        # A connector's last line stays empty in a diagram of one sheet.
        empty_line = LEADING if part.symbol == "connector" else 0.0
        middle = (box.top + box.bottom + empty_line) / 2
        figure += label(part.label, box.right + PAD, middle, part.id)
    elif label_below or part.relays or part.symbol == "connector":
        figure += label(part.label, 0, box.bottom + 2, part.id, align=0.5, rise=0)
    else:
        figure += label(part.label, 0, box.top - 2, part.id, align=0.5, rise=1)
    return figure + _relays(part, way) if part.relays else figure


def _relays(breaker: Part, way: int) -> Shapes:
    """A breaker's relays, one beyond another, on the side that its label leaves free."""
    figure: Shapes = []
    start, centre = -4.0, -_RELAY_OFFSET
    for relay in breaker.relays:
        x, y = (centre, 0.0) if way == DOWN else (0.0, centre)
        drawn = symbol(relay.symbol, x, y, relay.id, relay.ink)
        if way == DOWN:
            drawn += label(relay.label, x - 6 - PAD, 0, relay.id, align=1)
        else:
            drawn += label(relay.label, 6 + PAD, y + 6, relay.id, rise=1)
        if not figure:
            ends = (start, 0.0, centre + 6, 0.0) if way == DOWN else (0.0, start, 0.0, centre + 6)
            drawn.append(stroke("lead", *ends, relay.id, relay.ink))
        figure += drawn
        box = bounds(figure)
        centre = (box.left if way == DOWN else box.top) - 10
    return figure


def body(branch: Branch, way: int = DOWN, *, third_side: int = 1) -> Shapes:
    """The element itself, its first end upstream. A third winding goes to `third_side` of a wire that runs down."""
    part = branch.body
    windings = [end.winding for end in branch.ends if end.winding]
    if branch.kind != "transformer":
        figure = station(part, way, label_below=branch.kind in ("line", "reactor"))
        return figure + _winding(windings[0], 0, 0, part, aside=way == DOWN) if windings else figure
    figure = []
    for winding, along in zip(windings, (-WINDING_OFFSET, WINDING_OFFSET), strict=False):
        x, y = (0.0, along) if way == DOWN else (way * along, 0.0)
        mirror = len(windings) == 3 and third_side < 0
        figure += _winding(winding, x, y, part, aside=way == DOWN, label_side=1 if x > 0 else -1, mirror=mirror)
    if way != DOWN:
        return figure + label(part.label, 0, -RING - 2, part.id, align=0.5, rise=1)
    if len(windings) == 2:
        return figure + label(part.label, RING + PAD, 0, part.id)
    box = bounds(figure)
    figure += _winding(windings[2], third_side * THIRD_WINDING_OFFSET, 0, part, aside=False, label_side=third_side)
    if third_side > 0:
        return figure + label(part.label, box.left - PAD, 0, part.id, align=1)
    return figure + label(part.label, box.right + PAD, 0, part.id)


def _winding(
    winding: Winding, x: float, y: float, part: Part, *, aside: bool, label_side: int = -1, mirror: bool = False
) -> Shapes:
    figure = symbol(winding.symbol, x, y, part.id, part.ink) if winding.symbol else []
    if not winding.grounding:
        return figure
    place = "below" if not aside else "right" if mirror else "left"
    figure += symbol(f"{winding.grounding} {place}", x, y, part.id, part.ink)
    earth = figure[-1]
    if aside:
        label_side = 1 if mirror else -1
    at = earth.right + 2 if label_side > 0 else earth.left - 2
    return figure + label(winding.label, at, y + (2 if aside else RING + 7), part.id, align=1 if label_side < 0 else 0)


def far_stations(end: End, way: int = DOWN) -> list[Shapes]:
    """What follows an element's body on the way to an end: its devices, or its connector."""
    parts = [end.connector] if end.connector else end.devices[::-1]
    return [station(part, way) for part in parts]


def stations(branch: Branch, way: int = DOWN) -> list[Shapes]:
    """Everything on a branch of one or two ends, from its first bus outwards."""
    figures = [station(device, way) for device in branch.ends[0].devices] + [body(branch, way)]
    return figures + far_stations(branch.ends[1], way) if len(branch.ends) > 1 else figures


def stack(figures: Iterable[Shapes], top: float, gap: float = 2.5) -> tuple[Shapes, float, float]:
    """Figures one under another from `top`: the whole, the point on which the last is drawn, and where it ends."""
    whole: Shapes = []
    centre, bottom = top, top - gap
    for figure in figures:
        box = bounds(figure)
        centre = bottom + gap - box.top
        bottom = centre + box.bottom
        whole += moved(figure, 0, centre)
    return whole, centre, bottom


def wire(part: Part, x0: float, y0: float, x1: float, y1: float) -> Shape:
    return stroke("wire", x0, y0, x1, y1, part.id, part.ink)


def hanging(branch: Branch, top: float) -> Shapes:
    """A branch that ends in its own symbol or a connector, under a bus at the origin."""
    figure, end, _ = stack(stations(branch), top)
    return [*figure, wire(branch.body, 0, 0, 0, end)]


def side_by_side(first: Label, second: Label, x: float, y: float, owner: str) -> Shapes:
    """Two labels of one line each, on one line."""
    figure = label(first, x, y, owner)
    return figure + label(second, figure[0].right + PAD, y, owner)


def bus_label(node: Node, x: float, y: float, *, voltage: bool, align: float = 0.0, rise: float = 0.5) -> Shapes:
    """The id, with the voltage beside it if there is room; then the notes and the fault currents."""
    under = node.notes + node.currents
    if not voltage:
        return label(node.title + under, x, y, node.id, align=align, rise=rise)
    if len(node.title) > 1 or node.title[0].width > 50:
        return label(node.title + node.voltage + under, x, y, node.id, align=align, rise=rise)
    top = y - rise * LEADING * (1 + len(under))
    left = x - align * (node.title[0].width + PAD + node.voltage[0].width)
    figure = side_by_side(node.title, node.voltage, left, top + LEADING / 2, node.id)
    return figure + label(under, x, top + LEADING, node.id, align=align, rise=0)


def height_of(figures: Sequence[Shapes], gap: float = 2.5) -> float:
    return sum(bounds(figure).height + gap for figure in figures) - gap if figures else 0.0
