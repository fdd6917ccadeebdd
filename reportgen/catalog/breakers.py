"""Standard breaker ratings, and commercial reactors."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from reportgen.catalog.shelf import Entry, Shelf, read_table

LowVoltageKind = Literal["caja_moldeada", "potencia", "potencia_con_fusible"]
KIND_NAMES: dict[LowVoltageKind, str] = {
    "caja_moldeada": "caja moldeada",
    "potencia": "de potencia",
    "potencia_con_fusible": "de potencia con fusibles",
}
OWN_SERIES = "propio"
COMMERCIAL_REACTORS_OHM = (
    0.0125, 0.016, 0.02, 0.025, 0.031, 0.04, 0.05, 0.063, 0.08, 0.1, 0.125, 0.16, 0.2, 0.25, 0.315, 0.4, 0.5, 0.63, 0.8,
)  # fmt: skip

_LOW_VOLTAGE_CLASSES_V = (240, 480, 600)
_MOULDED_CASE_KA = (10, 14, 18, 22, 25, 30, 35, 42, 50, 65, 85, 100, 125, 150, 200)


class _PowerBreaker(NamedTuple):
    """Low-voltage power breakers of one rating: their frames, and what they interrupt in each voltage class."""

    frames_a: tuple[int, ...]
    ka_by_volts: dict[int, int]


_POWER_BREAKERS = (
    _PowerBreaker((225,), {240: 25, 480: 22, 600: 14}),
    _PowerBreaker((600, 800), {240: 42, 480: 30, 600: 22}),
    _PowerBreaker((1600, 2000), {240: 65, 480: 50, 600: 42}),
    _PowerBreaker((3000, 3200), {240: 85, 480: 65, 600: 65}),
    _PowerBreaker((4000,), {240: 130, 480: 85, 600: 85}),
)
_IEC_KV = (3.6, 7.2, 12, 17.5, 24, 36, 52, 72.5, 123, 145, 245, 420)
_IEC_KA = (6.3, 8, 10, 12.5, 16, 20, 25, 31.5, 40, 50, 63, 80)
_IEC_LOW_VOLTAGE_KA = (10, 16, 25, 36, 50, 70, 100, 150)
_THESIS = (
    "ANSI C37.06-2000, según la tesis «Revisión y especificación de capacidades interruptivas y esfuerzos momentáneos "
    "en sistemas eléctricos industriales»"
)
_UNCONFIRMED = "Valores sin confirmar en la norma: deben verificarse con el fabricante"


@dataclass(frozen=True, kw_only=True)
class BreakerRating(Entry):
    """The ratings of a model of breaker.

    `interrupting_a` is symmetrical, at `max_voltage_v`; with no such voltage, at the service voltage.
    `k` is the voltage range factor, and `cycles` the interrupting time.
    `peak_a` is the close-and-latch or making current; None where the standard derives it from the interrupting one.
    `continuous_a` lists the frames that are made, if known. `series` says which selection an entry takes part in.
    """

    max_voltage_v: float | None
    interrupting_a: float
    peak_a: float | None = None
    k: float = 1.0
    cycles: float | None = None
    continuous_a: tuple[float, ...] = ()
    kind: LowVoltageKind | None = None
    series: str = OWN_SERIES


def iec_making_ratio(interrupting_a: float, frequency_hz: float, *, low_voltage: bool) -> float:
    """Rated making peak over rated breaking current."""
    if low_voltage:
        for limit_a, ratio in ((10e3, 1.7), (20e3, 2.0), (50e3, 2.1)):
            if interrupting_a <= limit_a:
                return ratio
        return 2.2
    return 2.5 if frequency_hz <= 50 else 2.6


def _ansi_high_voltage() -> Iterator[BreakerRating]:
    for row in read_table("breakers.csv"):
        is_from_thesis = (row["max_kv"], row["interrupting_ka"]) == ("123", "31.5")
        yield BreakerRating(
            id=f"{row['series'].capitalize()} {row['max_kv']} kV {row['interrupting_ka']} kA",
            series=row["series"],
            max_voltage_v=float(row["max_kv"]) * 1e3,
            interrupting_a=float(row["interrupting_ka"]) * 1e3,
            peak_a=float(row["peak_ka"]) * 1e3,
            k=float(row["k"]),
            cycles=float(row["cycles"]),
            continuous_a=tuple(map(float, row["continuous_a"].split())),
            source=_THESIS if is_from_thesis else "ANSI C37.06-1997, según el boletín 1724E-300 de USDA RUS",
            caveat="Su tiempo de interrupción y sus corrientes continuas son supuestos" if is_from_thesis else None,
        )


def _ansi_low_voltage() -> Iterator[BreakerRating]:
    def rating(name: str, kind: LowVoltageKind, volts: int, ka: int, frames: tuple[int, ...] = ()) -> BreakerRating:
        return BreakerRating(
            id=f"{name} {volts} V {ka} kA",
            series=kind,
            kind=kind,
            max_voltage_v=volts,
            interrupting_a=ka * 1e3,
            continuous_a=frames,
            source="Capacidades usuales en baja tensión según la práctica ANSI",
            caveat=_UNCONFIRMED if kind == "potencia_con_fusible" else None,
        )

    for volts in _LOW_VOLTAGE_CLASSES_V:
        for ka in _MOULDED_CASE_KA:
            yield rating("Caja moldeada", "caja_moldeada", volts, ka)
        for breaker in _POWER_BREAKERS:
            yield rating("Potencia", "potencia", volts, breaker.ka_by_volts[volts], breaker.frames_a)
    yield rating("Potencia con fusibles", "potencia_con_fusible", 600, 200)


@cache
def ansi_breakers() -> Shelf[BreakerRating]:
    return Shelf([*_ansi_high_voltage(), *_ansi_low_voltage()])


@cache
def iec_breakers() -> Shelf[BreakerRating]:
    """Every pairing of the preferred voltages and currents; not all of them are made."""
    high = (
        BreakerRating(
            id=f"IEC {kv} kV {ka} kA",
            series="iec",
            max_voltage_v=kv * 1e3,
            interrupting_a=ka * 1e3,
            source="Serie de valores asignados usual en la práctica IEC",
            caveat=_UNCONFIRMED,
        )
        for kv in _IEC_KV
        for ka in _IEC_KA
    )
    low = (
        BreakerRating(
            id=f"IEC baja tensión {ka} kA",
            series="iec",
            max_voltage_v=None,
            interrupting_a=ka * 1e3,
            source="Poderes de corte Icu usuales entre los fabricantes",
            caveat=_UNCONFIRMED,
        )
        for ka in _IEC_LOW_VOLTAGE_KA
    )
    return Shelf([*high, *low])


def builtin_breakers(standard: str) -> Shelf[BreakerRating]:
    return iec_breakers() if standard == "iec" else ansi_breakers()
