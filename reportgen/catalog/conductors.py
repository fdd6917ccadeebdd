"""Bare overhead conductors."""

from dataclasses import dataclass
from functools import cache

from reportgen.catalog.shelf import Entry, Shelf, read_table

DEFAULT_NEUTRAL = "ACSR 1/0"
SOURCE = (
    "J. A. Gallardo Díaz, Desarrollo computacional para el análisis de corto circuito en S.E.D. radiales, "
    "ITCM, 2014, apéndice A"
)
# The source does not state the temperature of its resistances.
UNCONFIRMED_TEMPERATURE_C = 50.0
_INCH_M, _FOOT_M, _MILE_M = 0.0254, 0.3048, 1609.344


@dataclass(frozen=True, kw_only=True)
class Conductor(Entry):
    """A bare conductor. Its resistance holds at `temperature_c`; `gmr_m` is its geometric mean radius."""

    resistance_ohm_m: float
    temperature_c: float
    gmr_m: float
    diameter_m: float | None
    ampacity_a: float | None
    gmr_is_assumed: bool = False


def solid_gmr(diameter_m: float) -> float:
    """GMR of a solid round wire: e^(−1/4) times its radius."""
    return 0.7788 * diameter_m / 2


@cache
def builtin_conductors() -> Shelf[Conductor]:
    return Shelf(
        Conductor(
            id=row["id"],
            aliases=(row["alias"],) if row["alias"] else (),
            resistance_ohm_m=float(row["resistance_ohm_mi"]) / _MILE_M,
            temperature_c=UNCONFIRMED_TEMPERATURE_C,
            gmr_m=float(row["gmr_ft"]) * _FOOT_M,
            diameter_m=float(row["diameter_in"]) * _INCH_M,
            ampacity_a=float(row["ampacity_a"]),
            source=SOURCE,
            caveat=row["caveat"] or None,
        )
        for row in read_table("conductors.csv")
    )
