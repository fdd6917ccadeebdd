"""Log-log paper as inline SVG, in points. Matplotlib would take ten times as long, and a study has many of these."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from reportgen.network.arrays import Floats
from reportgen.report.kit import svg
from reportgen.report.kit.charts import INK, MUTED
from reportgen.spanish import Numbers

TIMES_S = (0.01, 1000.0)
_LEFT, _RIGHT, _TOP, _BOTTOM = 36.0, 14.0, 17.0, 25.0
# The room that a margin's tag and a fault's letter need, and the least distance from a tag to the frame.
_TAG, _LETTER, _TAG_INSET = 14.0, 9.0, 6
# A decade this wide has room to label its 2 and its 5.
_ROOMY_DECADE = 105.0
_ROUND_MULTIPLES = (1, 2, 5)
_DASHES = {"dashed": "5 2.5", "dotted": "1.3 1.7"}

Range = tuple[float, float]


class Point(NamedTuple):
    x: float
    y: float


class Pen(NamedTuple):
    """How a line is drawn. The styles are named as in CSS, which draws their samples in the key."""

    colour: str
    style: Literal["solid", "dashed", "dotted", "band", "crosses"] = "solid"
    width: float = 1.4


def _ticks(limits: Range, multiples: Sequence[int]) -> list[float]:
    """These multiples of each power of ten, within the limits."""
    low, high = limits
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = (multiple * 10.0**decade for decade in decades for multiple in multiples)
    return [value for value in values if low * 0.999 <= value <= high * 1.001]


def _share(values: ArrayLike, limits: Range) -> Floats:
    """How far along a logarithmic axis the values lie, from 0 to 1."""
    low, high = limits
    return np.asarray(np.log(np.clip(values, low, high) / low) / math.log(high / low))


def _through(xs: Floats, ys: Floats) -> str:
    return svg.polyline(xs.tolist(), ys.tolist())


class Plot:
    """One chart. What is drawn later lies on top, and anything beyond the limits stops at the frame."""

    def __init__(self, width: float, height: float, least_a: float, most_a: float, numbers: Numbers) -> None:
        self.width, self.height, self.numbers = width, height, numbers
        self.right, self.foot = width - _RIGHT, height - _BOTTOM
        # The axis starts and ends at round currents clear of the curves, and spans two decades at least.
        start_a = _ticks((least_a / 10, least_a / 1.1), _ROUND_MULTIPLES)[-1]
        end_a = max(1.1 * most_a, 100 * start_a)
        self.currents_a = start_a, _ticks((end_a, 10 * end_a), _ROUND_MULTIPLES)[0]
        self._parts: list[str] = []
        self._inked: list[tuple[float, float]] = []
        self._tags: list[Point] = []

    def x(self, current_a: ArrayLike) -> Floats:
        return _LEFT + _share(current_a, self.currents_a) * (self.right - _LEFT)

    def y(self, time_s: ArrayLike) -> Floats:
        return self.foot - _share(time_s, TIMES_S) * (self.foot - _TOP)

    def _stroke(self, path: str, pen: Pen) -> None:
        self._parts.append(svg.stroke(path, pen.colour, pen.width, _DASHES.get(pen.style)))

    def _text(self, x: float, y: float, words: str, anchor: str = "middle", **style: svg.Attribute) -> None:
        self._parts.append(svg.text(x, y, words, anchor, **style))

    def grid(self, x_title: str) -> None:
        for multiples, pen in ((range(2, 10), Pen("#e6eaef", width=0.35)), ((1,), Pen("#b9c2cc", width=0.55))):
            upright = (f"M{x:.1f} {_TOP}V{self.foot:.1f}" for x in self.x(_ticks(self.currents_a, multiples)))
            level = (f"M{_LEFT} {y:.1f}H{self.right:.1f}" for y in self.y(_ticks(TIMES_S, multiples)))
            self._stroke("".join((*upright, *level)), pen)
        self._stroke(f"M{_LEFT} {_TOP}H{self.right:.1f}V{self.foot:.1f}H{_LEFT}Z", Pen(MUTED, width=0.6))
        start_a, _ = self.currents_a
        decade = float(self.x(10 * start_a) - self.x(start_a))
        for current_a in _ticks(self.currents_a, _ROUND_MULTIPLES if decade > _ROOMY_DECADE else (1,)):
            self._text(float(self.x(current_a)), self.foot + 10.5, self.numbers.plain(round(current_a, 10)))
        for time_s in _ticks(TIMES_S, (1,)):
            self._text(_LEFT - 4, float(self.y(time_s)) + 2.5, self.numbers.plain(round(time_s, 10)), "end")
        self._text((_LEFT + self.right) / 2, self.height - 3, x_title)
        self._text(-(_TOP + self.foot) / 2, 7, "Tiempo (s)", transform="rotate(-90)")

    def curve(self, current_a: Floats, time_s: Floats, pen: Pen) -> None:
        """A line or its crosses. Unless it edges a band, a time of zero runs just over the foot of the chart."""
        lowest = self.foot if pen.style == "band" else self.foot - 1
        xs, ys = self.x(current_a), np.minimum(self.y(time_s), lowest)
        if pen.style == "crosses":
            crosses = (f"M{x - 2.5:.1f} {y - 2.5:.1f}l5 5m0 -5l-5 5" for x, y in zip(xs, ys, strict=True))
            self._stroke("".join(crosses), pen)
        else:
            # The line starts where it comes down from the top of the frame.
            first = max(0, int(np.argmax(ys > _TOP)) - 1)
            self._stroke(_through(xs[first:], ys[first:]), pen)
        self._inked += zip(xs.tolist(), ys.tolist(), strict=True)

    def band(self, current_a: Floats, lower_s: Floats, upper_s: Floats, pen: Pen) -> None:
        outline = _through(self.x([*current_a, *current_a[::-1]]), self.y([*lower_s, *upper_s[::-1]]))
        self._parts.append(svg.path(f"{outline}Z", fill=pen.colour, fill_opacity=0.22))
        self.curve(current_a, lower_s, pen)
        self.curve(current_a, upper_s, pen)

    def marks(self, currents_a: Sequence[float], letters: Sequence[str]) -> None:
        """Rising currents, each an upright line under its letter. Letters that would touch are spread."""
        exact = self.x(currents_a).tolist()
        spread = list(exact)
        for _ in range(60):
            for n in range(1, len(spread)):
                push = max(0.0, _LETTER - (spread[n] - spread[n - 1])) / 2
                spread[n - 1], spread[n] = spread[n - 1] - push, spread[n] + push
        shift = min(0.0, self.right - max(spread, default=0.0))
        for x, letter_x, letter in zip(exact, spread, letters, strict=True):
            self._stroke(f"M{x:.1f} {self.foot:.1f}V{_TOP}L{letter_x + shift:.1f} {_TOP - 6}", Pen(MUTED, width=0.45))
            self._text(letter_x + shift, _TOP - 8, letter, font_weight=600)

    def gap(self, currents_a: Range, times_s: Range, colour: str, tag: str) -> None:
        """A line between two points, with a tag beside it."""
        xs, ys = self.x(currents_a), self.y(times_s)
        middle = Point(float(xs.mean()), float(ys.mean()))
        at = self._room_near(middle)
        self._tags.append(at)
        self._stroke(_through(xs, ys), Pen(colour, width=1.6))
        self._stroke(svg.polyline((middle.x, at.x), (middle.y, at.y)), Pen(colour, width=0.5))
        self._parts += (svg.circle(x, y, 1.9, fill=colour) for x, y in zip(xs.tolist(), ys.tolist(), strict=True))
        self._parts.append(svg.circle(at.x, at.y, 5.5, fill=colour))
        self._text(at.x, at.y + 2.7, tag, fill="#fff", font_weight=600)

    def _room_near(self, middle: Point) -> Point:
        """Where a tag is clear of the other tags first, and then of the curves."""
        inked = np.array(self._inked)

        def is_inside(at: Point) -> bool:
            return (
                _LEFT + _TAG_INSET < at.x < self.right - _TAG_INSET
                and _TOP + _TAG_INSET < at.y < self.foot - _TAG_INSET
            )

        def clearance(at: Point) -> tuple[float, float]:
            from_tags = min([_TAG, *(math.dist(at, other) for other in self._tags)])
            return from_tags, min(_TAG / 1.5, float(np.hypot(*(inked - at).T).min()))

        options = (
            Point(middle.x + side * far, middle.y + rise)
            for far in (14, 28, 42)
            for rise in (0, -14, 14, -28)
            for side in (1, -1)
        )
        return max(filter(is_inside, options), key=clearance)

    def drawing(self, label: str, css: str = "") -> Markup:
        content = "".join(self._parts)
        return svg.drawing(content, label, self.width, self.height, css, font_size=8, fill=INK, stroke_linejoin="round")
