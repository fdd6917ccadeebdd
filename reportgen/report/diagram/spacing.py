"""Where a plant's columns go across the sheet: clear of each other, with short bars centred on their wires."""

from typing import Literal, NamedTuple

import numpy as np

from reportgen.network.arrays import Floats
from reportgen.report.diagram.shapes import Shapes, bounds
from reportgen.report.diagram.symbols import Box

_OVERHANG = 12.0  # of a bar past its last wire
_LABEL_GAP = 5.0
_JOG = 15.0
LEAST_GAP, _ROOMY_GAP = 4.5, 22.0

Touching = dict[tuple[int, int], float]  # by pair of columns, a distance from the left one to the right one
Offset = tuple[float, Floats, float]  # its weight; and its coefficient of each x, and constant


class Column(NamedTuple):
    """A figure that slides sideways. It joins the bars of `upper` and `lower`; a bar's end belongs to `upper`."""

    figure: Shapes
    kind: Literal["left", "right", "tie", "wire", "third", "shunt", "label"]
    upper: str = ""
    lower: str = ""
    branch: int = -1


class Limit(NamedTuple):
    """terms · x + constant ≤ 0. One with a `price` may be passed, at that cost per point."""

    terms: Floats
    constant: float
    price: float = 0.0


def _separations(columns: list[Column], touching: Touching, gap: float) -> Touching:
    """The least distance between each two columns that reach the same height, the left one first."""
    separations = {}
    for (a, b), distance in touching.items():
        one, other = columns[a], columns[b]
        if one.kind == "left" and one.upper in (other.upper, other.lower):
            distance = max(distance + _LABEL_GAP, 0.0 if other.kind == "label" else _OVERHANG)
        elif other.kind == "right" and other.upper in (one.upper, one.lower):
            distance += 0.0 if one.kind == "label" else _OVERHANG
        elif (one.lower and one.lower == other.upper) or (one.upper and one.upper == other.lower):
            continue  # they meet only at their bar, one from above and one from below
        elif "label" in (one.kind, other.kind) and one.lower == other.lower:
            distance += _LABEL_GAP if other.kind == "label" else gap
        else:
            distance += max(gap, 16.0) if (one.kind, other.kind) == ("right", "left") else gap
        separations[a, b] = distance
    return separations


def _touching(columns: list[Column]) -> Touching:
    owner = np.array([n for n, column in enumerate(columns) for _ in column.figure])
    shapes = [shape for column in columns for shape in column.figure]
    left, top, right, bottom = np.array([(s.left, s.top, s.right, s.bottom) for s in shapes]).T
    first, second = np.nonzero((top[:, None] < bottom + 3.2) & (top < bottom[:, None] + 3.2) & (owner[:, None] < owner))
    distance = np.full((len(columns), len(columns)), -np.inf)
    np.maximum.at(distance, (owner[first], owner[second]), right[first] - left[second])
    return {(a, b): float(distance[a, b]) for a, b in np.argwhere(np.isfinite(distance)).tolist()}


def _packed_width(boxes: list[Box], separations: Touching) -> float:
    xs = [-box.left for box in boxes]
    for (a, b), distance in separations.items():
        xs[b] = max(xs[b], xs[a] + distance)
    return max(x + box.right for x, box in zip(xs, boxes, strict=True))


def least_width(columns: list[Column]) -> float:
    separations = _separations(columns, _touching(columns), LEAST_GAP)
    return _packed_width([bounds(column.figure) for column in columns], separations)


def space_out(columns: list[Column], width: float, gap: float) -> list[float] | None:
    """Each column's x, at least `gap` apart and more where there is room; None if the sheet is too narrow."""
    boxes, touching = [bounds(column.figure) for column in columns], _touching(columns)
    separations = _separations(columns, touching, gap)
    if _packed_width(boxes, separations) > width - 4:
        return None
    ranges = [(1.5 - box.left, width - 2 - box.right) for box in boxes]
    lengths, offsets = _aims(columns)
    unit = np.eye(len(columns))
    limits = [Limit(unit[a] - unit[b], distance) for (a, b), distance in separations.items()]
    # Two steps of comfort, so that what room there is gets shared out.
    for wanted, weight in ((_ROOMY_GAP * 0.6, 5.0), (_ROOMY_GAP, 2.5)):
        roomy = _separations(columns, touching, wanted).items()
        limits += [Limit(unit[a] - unit[b], d, weight) for (a, b), d in roomy if d > separations[a, b]]
    xs = _solve(lengths, limits + _both_ways(offsets), ranges)
    jogs = _jogs(columns, xs)
    return _solve(lengths, limits + _both_ways(offsets + jogs), ranges) if jogs else xs


def _both_ways(offsets: list[Offset]) -> list[Limit]:
    return [Limit(sign * terms, sign * constant, weight) for weight, terms, constant in offsets for sign in (1, -1)]


def _solve(lengths: Floats, limits: list[Limit], ranges: list[tuple[float, float]]) -> list[float]:
    """A linear programme: the least length of bar, plus what it costs to pass the limits that have a price."""
    from scipy import sparse
    from scipy.optimize import linprog

    matrix = sparse.hstack([sparse.csr_array(np.array([limit.terms for limit in limits])), -sparse.eye(len(limits))])
    costs = np.concatenate([lengths, [limit.price for limit in limits]])
    excess = [(0, None if limit.price else 0) for limit in limits]
    solved = linprog(costs, matrix, [-limit.constant for limit in limits], bounds=ranges + excess, method="highs-ds")
    return [round(float(x), 2) for x in solved.x[: len(lengths)]]


def _aims(columns: list[Column]) -> tuple[Floats, list[Offset]]:
    """The cost of each x, and the offsets to keep small."""
    count = len(columns)

    def mean(numbers: list[int]) -> Floats:
        return np.bincount(numbers, minlength=count) / len(numbers)

    # A slight pull to the left settles what nothing else does.
    lengths = np.array([{"left": -1.0, "right": 1.0}.get(column.kind, 0.0) + 0.001 for column in columns])
    offsets = []
    for number, column in enumerate(columns):
        if column.kind == "left":
            bus = column.upper
            over = [n for n, c in enumerate(columns) if c.lower == bus and c.kind != "label"]
            under = [n for n, c in enumerate(columns) if c.upper == bus and c.kind in ("wire", "shunt")]
            feeds = [n for n in over if columns[n].kind != "shunt"] or over
            feeders = [n for n in under if columns[n].kind != "shunt"] or under
            if feeds and feeders:
                offsets.append((2.5 if len(feeds) == len(feeders) == 1 else 1.1, mean(feeds) - mean(feeders), 0.0))
        elif column.kind == "label":
            start = next(n for n, c in enumerate(columns) if c.kind == "left" and c.upper == column.lower)
            offsets.append((0.05, mean([number]) - mean([start]), 0.0))
        elif column.kind == "third":
            main = next(n for n, c in enumerate(columns) if c.kind == "wire" and c.branch == column.branch)
            offsets.append((1.2, mean([number]) - mean([main]), 0.0))
        elif column.kind == "tie":
            ends = [number - 1, next(n for n in range(number, count) if _starts_bar_beside(columns[n], column))]
            box = bounds(column.figure)
            offsets.append((1.2, mean(ends[1:]) - mean(ends[:1]), 0.0))
            offsets.append((0.5, mean([number]) - mean(ends), (box.left + box.right) / 2))
    return lengths, offsets


def _jogs(columns: list[Column], xs: list[float]) -> list[Offset]:
    """Wires that meet a bar from above and from below almost in line: they look better quite in line."""
    unit = np.eye(len(columns))
    wires = [(n, column) for n, column in enumerate(columns) if column.kind in ("wire", "third", "shunt")]
    pairs = [(a, b) for a, over in wires for b, under in wires if over.lower and over.lower == under.upper]
    near = [(a, b) for a, b in pairs if abs(xs[a] - xs[b]) < _JOG]
    return [(8.0, unit[a] - unit[b], 0.0) for a, b in near] if any(xs[a] != xs[b] for a, b in near) else []


def _starts_bar_beside(column: Column, tie: Column) -> bool:
    return column.kind == "left" and column.figure[0].top == tie.figure[-1].top
