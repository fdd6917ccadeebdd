"""Insulated cables."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from reportgen.catalog.shelf import Entry, Shelf, read_table

Metal = Literal["cobre", "aluminio"]
_METALS: dict[str, Metal] = {"Cu": "cobre", "Al": "aluminio"}


@dataclass(frozen=True, kw_only=True)
class Cable(Entry):
    """An insulated cable. Its resistances hold at `temperature_c`, and its reactances at `frequency_hz`.

    With no frequency, they hold at the study's own.
    """

    z1_ohm_m: complex
    z0_ohm_m: complex | None
    temperature_c: float
    frequency_hz: float | None = None
    ampacity_a: float | None = None
    metal: Metal | None = None
    area_m2: float | None = None
    operating_temperature_c: float | None = None
    damage_temperature_c: float | None = None
    max_voltage_v: float | None = None


@cache
def builtin_cables() -> Shelf[Cable]:
    """600 V cables, named by metal, size and conduit. The table has no zero-sequence data."""
    return Shelf(
        Cable(
            id=row["id"],
            z1_ohm_m=complex(float(row["r_ohm_km"]), float(row["x_ohm_km"])) / 1000,
            z0_ohm_m=None,
            temperature_c=75.0,
            frequency_hz=60.0,
            metal=_METALS[row["metal"]],
            area_m2=float(row["area_mm2"]) * 1e-6,
            max_voltage_v=600.0,
            source="NOM-001-SEDE-2012, tabla 9, según una transcripción no oficial",
        )
        for row in read_table("cables.csv")
    )
