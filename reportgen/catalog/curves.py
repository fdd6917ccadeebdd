"""Inverse-time curves of relays and reclosers."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reportgen.catalog.points import Floats, PointCurve
from reportgen.catalog.shelf import Entry, Shelf, read_table

DEFAULT_CURVE = "US U4 SEL-421"
DIAL_RANGE = (0.05, 15.0)
_MANUALS = "según manuales de fabricantes de relevadores"


class _Family(NamedTuple):
    """Where a family of curves is published, and the dials among which its settings are sought."""

    source: str
    dial_range: tuple[float, float]


_FAMILIES = {
    "IEC": _Family(f"IEC 60255-151, {_MANUALS}", (0.05, 1.0)),
    "IEEE": _Family(f"IEEE C37.112, {_MANUALS}", (0.1, 15.0)),
    "US": _Family(f"Curvas estadounidenses, {_MANUALS}", (0.5, 15.0)),
    "IAC": _Family("Manuales de relevadores GE", (0.5, 15.0)),
    "ANSI": _Family("Manuales de relevadores GE", (0.5, 15.0)),
}


@dataclass(frozen=True, kw_only=True)
class Curve(Entry):
    """An inverse-time curve.

    It has `constants`, either (A, B, p) or GE's (A, B, C, D, E); or `points`, (multiple of the pickup, seconds) at
    dial 1.
    """

    name: str = ""
    constants: tuple[float, ...] = ()
    points: tuple[tuple[float, float], ...] = ()
    dial_range: tuple[float, float] = DIAL_RANGE

    @cached_property
    def table(self) -> PointCurve:
        return PointCurve.through(self.points)

    @property
    def first_multiple(self) -> float:
        """The multiple of the pickup below which it does not operate."""
        return max(1.0, self.table.first_a) if self.points else 1.0

    def time_s(self, multiple: ArrayLike, dial: float = 1.0) -> Floats:
        """t = dial·(A/(M^p − 1) + B), or dial·(A + B/(M − C) + D/(M − C)² + E/(M − C)³); infinite up to M = 1."""
        m = np.asarray(multiple, float)
        with np.errstate(all="ignore"):
            if self.points:
                time = self.table.time_s(m)
            elif len(self.constants) == 3:
                a, b, p = self.constants
                time = a / (m**p - 1) + b
            else:
                a, b, c, d, e = self.constants
                time = a + b / (m - c) + d / (m - c) ** 2 + e / (m - c) ** 3
            return np.where(m > 1, dial * time, np.inf)


@cache
def builtin_curves() -> Shelf[Curve]:
    curves = []
    for row in read_table("curves.csv"):
        family = row["id"].split()[0]
        curves.append(
            Curve(
                id=row["id"],
                name=row["name"],
                aliases=(f"{family} {row['name']}", *filter(None, row["aliases"].split(";"))),
                constants=tuple(float(row[name]) for name in ("a", "b", "p", "c", "d", "e") if row[name]),
                dial_range=_FAMILIES[family].dial_range,
                source=_FAMILIES[family].source,
            )
        )
    return Shelf(curves)
