"""Which breakers a voltage level may take, and what each of them can bear."""

from reportgen.analysis.breakers.results.method import VoltageClass
from reportgen.catalog.breakers import BreakerRating, LowVoltageKind, builtin_breakers, iec_making_ratio
from reportgen.catalog.shelf import Shelf
from reportgen.study.model import Study
from reportgen.study.schema.breakers import DutyCriteria
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V

# ANSI has indoor breakers up to this voltage.
INDOOR_LIMIT_V = 38e3
# An ANSI breaker closes on a peak of this many times its greatest interrupting current.
ANSI_PEAK_RATIO = 2.6
# A bus may take a breaker of up to twice the lowest voltage class that suits it.
_CLASS_REACH = 2.0
# The user's catalog serves a bus unless its entries are for a voltage this many times higher.
_OWN_REACH = 4.0


def is_low_voltage(nominal_v: float) -> bool:
    return nominal_v <= LOW_VOLTAGE_LIMIT_V


def voltage_classes(study: Study) -> set[VoltageClass]:
    """The classes of voltage that the study's buses have."""
    return {"low" if is_low_voltage(level_v) else "high" for level_v in set(study.nominal_v.values())}


def has_indoor_voltage(study: Study) -> bool:
    """Whether some bus is at a voltage for which ANSI has both indoor and outdoor breakers."""
    return any(LOW_VOLTAGE_LIMIT_V < level_v <= INDOOR_LIMIT_V for level_v in study.nominal_v.values())


def low_voltage_kind(rating: BreakerRating | None, criteria: DutyCriteria) -> LowVoltageKind:
    """The class that a low-voltage breaker is judged as: its own, or else that of the criteria."""
    return rating.kind if rating and rating.kind else criteria.low_voltage_breaker


def breaker_shelf(study: Study) -> Shelf[BreakerRating]:
    """Every model that an installed breaker may name."""
    return builtin_breakers(study.system.standard).extended(own.entry() for own in study.catalog.own_breakers)


def operating_v(nominal_v: float, study: Study) -> float:
    """The voltage that a breaker must bear: the nominal or, under ANSI and above 1 kV, a higher prefault one."""
    if study.system.standard == "iec" or is_low_voltage(nominal_v):
        return nominal_v
    return nominal_v * max(1.0, study.system.prefault_pu)


def _suits(rating: BreakerRating, nominal_v: float, study: Study) -> bool:
    max_v = rating.max_voltage_v or LOW_VOLTAGE_LIMIT_V
    return is_low_voltage(max_v) == is_low_voltage(nominal_v) and max_v >= operating_v(nominal_v, study) * (1 - 1e-9)


def _series(nominal_v: float, study: Study) -> str:
    if study.system.standard == "iec":
        return "iec"
    if is_low_voltage(nominal_v):
        return study.criteria.low_voltage_breaker
    return study.criteria.breaker_service if operating_v(nominal_v, study) <= INDOOR_LIMIT_V else "exterior"


def _voltage_class_v(rating: BreakerRating) -> float:
    return rating.max_voltage_v or 0.0


def _own_candidates(nominal_v: float, study: Study) -> list[BreakerRating]:
    own = (entry.entry() for entry in study.catalog.own_breakers)
    suitable = (rating for rating in own if _suits(rating, nominal_v, study))
    return [rating for rating in suitable if _voltage_class_v(rating) <= _OWN_REACH * nominal_v]


def _standard_candidates(nominal_v: float, study: Study) -> list[BreakerRating]:
    series, standard = _series(nominal_v, study), builtin_breakers(study.system.standard)
    suitable = [rating for rating in standard if rating.series == series and _suits(rating, nominal_v, study)]
    lowest_v = min(map(_voltage_class_v, suitable), default=0.0)
    return [rating for rating in suitable if _voltage_class_v(rating) <= _CLASS_REACH * lowest_v]


def candidates(nominal_v: float, study: Study) -> list[BreakerRating]:
    """The breakers that a bus may take, from the smallest up.

    The user's catalog replaces the standard one at the voltages that it covers.
    """
    return sorted(
        _own_candidates(nominal_v, study) or _standard_candidates(nominal_v, study),
        key=lambda rating: (_voltage_class_v(rating), rating.interrupting_a, rating.continuous_a, rating.id),
    )


def interrupting_capability_a(rating: BreakerRating, nominal_v: float, study: Study) -> float:
    """What a breaker can interrupt, min(I·Vmax/V, K·I): with K > 1 it grows as the voltage falls, and never below I."""
    if rating.max_voltage_v is None:
        return rating.interrupting_a
    return rating.interrupting_a * min(rating.k, max(1.0, rating.max_voltage_v / operating_v(nominal_v, study)))


def peak_capability_a(rating: BreakerRating, nominal_v: float, study: Study) -> float | None:
    """The peak that a breaker can close on, as stated or as the standard derives it.

    ANSI low-voltage breakers have none: the X/R of their test covers it.
    """
    if rating.peak_a is not None:
        return rating.peak_a
    low = is_low_voltage(nominal_v)
    if study.system.standard == "iec":
        return rating.interrupting_a * iec_making_ratio(
            rating.interrupting_a, study.system.frequency_hz, low_voltage=low
        )
    return None if low else ANSI_PEAK_RATIO * rating.k * rating.interrupting_a
