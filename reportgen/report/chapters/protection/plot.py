"""Log-log paper as inline SVG, in points. Matplotlib would take ten times as long, and a study has many of these."""

import math
from collections.abc import Sequence
from html import escape
from typing import Literal, NamedTuple

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from reportgen.network.arrays import Floats
from reportgen.report.kit.charts import INK, MUTED
from reportgen.spanish import Numbers

TIMES_S = (0.01, 1000.0)
_LEFT, _RIGHT, _TOP, _BOTTOM = 36.0, 14.0, 17.0, 25.0
_TAG, _LETTER = 14.0, 9.0
# A decade this wide has room to label its 2 and its 5.
_ROOMY_DECADE = 105.0
_DASHES = {"dashed": ' stroke-dasharray="5 2.5"', "dotted": ' stroke-dasharray="1.3 1.7"'}

Point = tuple[float, float]
Range = tuple[float, float]


class Pen(NamedTuple):
    """The styles of a line are named as in CSS, which draws their samples in the key."""

    colour: str
    style: Literal["solid", "dashed", "dotted", "band", "crosses"] = "solid"
    width: float = 1.4


def _steps(limits: Range, multiples: Sequence[int]) -> list[float]:
    decades = range(math.floor(math.log10(limits[0])), math.ceil(math.log10(limits[1])) + 1)
    values = (multiple * 10.0**decade for decade in decades for multiple in multiples)
    return [value for value in values if limits[0] * 0.999 <= value <= limits[1] * 1.001]


def _share(values: ArrayLike, limits: Range) -> Floats:
    return np.asarray(np.log(np.clip(values, *limits) / limits[0]) / math.log(limits[1] / limits[0]))


def _through(xs: Floats, ys: Floats) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in zip(xs.tolist(), ys.tolist(), strict=True))


class Plot:
    """What is drawn later lies on top. Anything beyond the limits stops at the frame."""

    def __init__(self, width: float, height: float, least_a: float, most_a: float, numbers: Numbers) -> None:
        self.width, self.height, self.numbers = width, height, numbers
        self.right, self.foot = width - _RIGHT, height - _BOTTOM
        start = _steps((least_a / 10, least_a / 1.1), (1, 2, 5))[-1]
        end = max(1.1 * most_a, 100 * start)
        self.currents_a = start, _steps((end, 10 * end), (1, 2, 5))[0]
        self._parts: list[str] = []
        self._inked: list[Point] = []
        self._tags: list[Point] = []

    def x(self, current_a: ArrayLike) -> Floats:
        return _LEFT + _share(current_a, self.currents_a) * (self.right - _LEFT)

    def y(self, time_s: ArrayLike) -> Floats:
        return self.foot - _share(time_s, TIMES_S) * (self.foot - _TOP)

    def _stroke(self, path: str, pen: Pen) -> None:
        dashes = _DASHES.get(pen.style, "")
        self._parts.append(f'<path d="{path}" fill="none" stroke="{pen.colour}" stroke-width="{pen.width}"{dashes}/>')

    def _text(self, x: float | Floats, y: float | Floats, words: str, anchor: str = "middle", more: str = "") -> None:
        self._parts.append(f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{more}>{escape(words)}</text>')

    def _dot(self, at: Point, radius: float, colour: str) -> None:
        self._parts.append(f'<circle cx="{at[0]:.1f}" cy="{at[1]:.1f}" r="{radius}" fill="{colour}"/>')

    def grid(self, x_title: str) -> None:
        for multiples, pen in ((range(2, 10), Pen("#e6eaef", width=0.35)), ((1,), Pen("#b9c2cc", width=0.55))):
            upright = (f"M{x:.1f} {_TOP}V{self.foot:.1f}" for x in self.x(_steps(self.currents_a, multiples)))
            level = (f"M{_LEFT} {y:.1f}H{self.right:.1f}" for y in self.y(_steps(TIMES_S, multiples)))
            self._stroke("".join((*upright, *level)), pen)
        self._stroke(f"M{_LEFT} {_TOP}H{self.right:.1f}V{self.foot:.1f}H{_LEFT}Z", Pen(MUTED, width=0.6))
        decade = float(np.diff(self.x([self.currents_a[0], 10 * self.currents_a[0]]))[0])
        for current_a in _steps(self.currents_a, (1, 2, 5) if decade > _ROOMY_DECADE else (1,)):
            self._text(self.x(current_a), self.foot + 10.5, self.numbers.plain(round(current_a, 10)))
        for time_s in _steps(TIMES_S, (1,)):
            self._text(_LEFT - 4, self.y(time_s) + 2.5, self.numbers.plain(round(time_s, 10)), "end")
        self._text((_LEFT + self.right) / 2, self.height - 3, x_title)
        self._text(-(_TOP + self.foot) / 2, 7, "Tiempo (s)", more=' transform="rotate(-90)"')

    def curve(self, current_a: Floats, time_s: Floats, pen: Pen) -> None:
        """A time of zero runs just over the foot of the chart."""
        xs, ys = self.x(current_a), np.minimum(self.y(time_s), self.foot - (pen.style != "band"))
        if pen.style == "crosses":
            self._stroke(
                "".join(f"M{x - 2.5:.1f} {y - 2.5:.1f}l5 5m0 -5l-5 5" for x, y in zip(xs, ys, strict=True)), pen
            )
        else:
            first = max(0, int(np.argmax(ys > _TOP)) - 1)
            self._stroke(_through(xs[first:], ys[first:]), pen)
        self._inked += zip(xs.tolist(), ys.tolist(), strict=True)

    def band(self, current_a: Floats, lower_s: Floats, upper_s: Floats, pen: Pen) -> None:
        outline = _through(self.x([*current_a, *current_a[::-1]]), self.y([*lower_s, *upper_s[::-1]]))
        self._parts.append(f'<path d="{outline}Z" fill="{pen.colour}" fill-opacity="0.22"/>')
        self.curve(current_a, lower_s, pen)
        self.curve(current_a, upper_s, pen)

    def marks(self, marks: Sequence[tuple[float, str]]) -> None:
        """Rising currents, each an upright line under its letter. Letters that would touch are spread."""
        exact = self.x([current_a for current_a, _ in marks]).tolist()
        spread = list(exact)
        for _ in range(60):
            for n in range(1, len(spread)):
                push = max(0.0, _LETTER - (spread[n] - spread[n - 1])) / 2
                spread[n - 1], spread[n] = spread[n - 1] - push, spread[n] + push
        shift = min(0.0, self.right - max(spread, default=0.0))
        for x, letter_x, (_, letter) in zip(exact, spread, marks, strict=True):
            self._stroke(f"M{x:.1f} {self.foot:.1f}V{_TOP}L{letter_x + shift:.1f} {_TOP - 6}", Pen(MUTED, width=0.45))
            self._text(letter_x + shift, _TOP - 8, letter, more=' font-weight="600"')

    def gap(self, currents_a: Range, times_s: Range, colour: str, tag: str) -> None:
        """A line between two points, with its tag clear of the other tags first, and then of the curves."""
        xs, ys, inked = self.x(currents_a), self.y(times_s), np.array(self._inked)
        x, y = float(xs.mean()), float(ys.mean())

        def clearance(at: Point) -> tuple[float, float]:
            from_tags = min([_TAG, *(math.dist(at, other) for other in self._tags)])
            return from_tags, min(_TAG / 1.5, float(np.hypot(*(inked - at).T).min()))

        options = ((x + side * far, y + rise) for far in (14, 28, 42) for rise in (0, -14, 14, -28) for side in (1, -1))
        spot = max(
            ((a, b) for a, b in options if _LEFT + 6 < a < self.right - 6 and _TOP + 6 < b < self.foot - 6),
            key=clearance,
        )
        self._tags.append(spot)
        self._stroke(_through(xs, ys), Pen(colour, width=1.6))
        self._stroke(f"M{x:.1f} {y:.1f}L{spot[0]:.1f} {spot[1]:.1f}", Pen(colour, width=0.5))
        for end in zip(xs.tolist(), ys.tolist(), strict=True):
            self._dot(end, 1.9, colour)
        self._dot(spot, 5.5, colour)
        self._text(spot[0], spot[1] + 2.7, tag, more=' fill="#fff" font-weight="600"')

    def svg(self, label: str, style: str = "") -> Markup:
        return Markup(
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(label)}" style="{style}" '
            f'width="{self.width:.1f}pt" height="{self.height:.1f}pt" viewBox="0 0 {self.width:.1f} {self.height:.1f}" '
            f'font-family="Fira Sans" font-size="8" fill="{INK}" stroke-linejoin="round">{"".join(self._parts)}</svg>'
        )
