"""What a drawing is made of, and how figures are packed without touching. Points; y grows downwards."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from reportgen.report.diagram.symbols import DOWN, DRAWINGS, Box, Glyph, glyph
from reportgen.report.diagram.text import BLACK, GREY, LEADING, Label, Row

_SLAB = 2.0


class Ink(NamedTuple):
    colour: str = BLACK
    dashed: bool = False
    heavy: bool = False


LIVE, OFF = Ink(), Ink(GREY, dashed=True)


class Shape(NamedTuple):
    """A box and what fills it. Wires, leads and bars are the box's diagonal, always level or plumb.

    `owner` is the id of the bus (for a bar, a node and their labels) or of the element.
    """

    kind: Literal["wire", "lead", "bar", "symbol", "text", "letters"]
    left: float
    top: float
    right: float
    bottom: float
    owner: str
    ink: Ink
    content: Glyph | Row | None = None


Shapes = list[Shape]


def stroke(
    kind: Literal["wire", "lead", "bar"], x0: float, y0: float, x1: float, y1: float, owner: str, ink: Ink
) -> Shape:
    return Shape(kind, min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1), owner, ink)


def symbol(name: str, x: float, y: float, owner: str, ink: Ink, way: int = DOWN) -> Shapes:
    drawn = glyph(name, way)
    left, top, right, bottom = drawn.box
    figure = [Shape("symbol", x + left, y + top, x + right, y + bottom, owner, ink, drawn)]
    if letters := DRAWINGS[name].letters:
        (text,) = label((Row(letters, ink.colour, bold=True),), x, y + 0.2, owner, align=0.5)
        figure.append(text._replace(kind="letters"))
    return figure


def label(lines: Label, x: float, y: float, owner: str, *, align: float = 0.0, rise: float = 0.5) -> Shapes:
    """`align` and `rise` are the shares of the label's width and height that lie left of `x` and above `y`."""
    figure = []
    top = y - rise * LEADING * len(lines)
    for row in lines:
        width = row.width
        left = x - align * width
        figure.append(Shape("text", left, top, left + width, top + LEADING, owner, LIVE, row))
        top += LEADING
    return figure


def moved(figure: Iterable[Shape], dx: float, dy: float) -> Shapes:
    return [
        Shape(kind, left + dx, top + dy, right + dx, bottom + dy, owner, ink, content)
        for kind, left, top, right, bottom, owner, ink, content in figure
    ]


def bounds(figure: Shapes) -> Box:
    if not figure:
        return Box(0, 0, 0, 0)
    _, lefts, tops, rights, bottoms, *_ = zip(*figure, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


class Profile:
    """A figure's outline for packing one way (1: rightwards, -1: leftwards), in thin level slabs.

    `back` and `front` give by slab the least and the most that the figure reaches along that way.
    """

    def __init__(self, way: int, figure: Iterable[Shape] = ()) -> None:
        self.back: dict[int, float] = {}
        self.front: dict[int, float] = {}
        back, front = self.back, self.front
        for shape in figure:
            near, far = (shape.left, shape.right) if way > 0 else (-shape.right, -shape.left)
            margin = 0.0 if shape.kind == "text" else 1.5
            for slab in range(int((shape.top - margin) // _SLAB), int((shape.bottom + margin) // _SLAB) + 1):
                if slab not in back:
                    back[slab], front[slab] = near, far
                    continue
                if near < back[slab]:
                    back[slab] = near
                if far > front[slab]:
                    front[slab] = far

    def clearance(self, following: "Profile") -> float:
        """How far along `following` must go to just touch this; minus infinity if they never meet."""
        front = self.front
        return max([front[slab] - near for slab, near in following.back.items() if slab in front], default=-math.inf)

    def advance(self, placed: "Profile", distance: float) -> None:
        """Take in a figure that was placed beyond everything so far."""
        self.front.update({slab: far + distance for slab, far in placed.front.items()})
