"""Spanish text: matching names as people type them, lists, plurals, dates, and numbers by country."""

import datetime
import difflib
import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

NO_VALUE = "—"
# How many ids a sentence names before it says «y 7 más».
LISTED = 8
NBSP = "\u00a0"
MONTHS = (
    "enero", "febrero", "marzo", "abril", "mayo", "junio",
    "julio", "agosto", "septiembre", "octubre", "noviembre", "diciembre",
)  # fmt: skip
_DIGIT_RUNS = re.compile(r"([0-9]{1,18})")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Drop case, accents and stray spaces, so that « Tensión » matches «tension»."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join("".join(letters).casefold().split())


def natural_key(text: str) -> tuple[list[str | int], str]:
    """Sort key that puts L2 before L10."""
    parts: list[str | int] = list(_DIGIT_RUNS.split(text.casefold()))
    parts[1::2] = map(int, parts[1::2])
    return parts, text


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return « ¿Quiso decir «x»?», with its leading space, or nothing if no choice is close."""
    by_folded = {fold(choice): choice for choice in choices}
    close = difflib.get_close_matches(fold(word), by_folded, n=1, cutoff=0.6)
    return f" ¿Quiso decir «{by_folded[close[0]]}»?" if close else ""


def join_words(words: Iterable[str], conjunction: str = "y", limit: int | None = None) -> str:
    """«A, B y C»; past `limit` words, «A, B y 7 más»."""
    items: Sequence[str] = list(words)
    if limit is not None and len(items) > limit + 1:
        items = [*items[:limit], f"{len(items) - limit} más"]
    if len(items) < 2:
        return "".join(items)
    last = fold(items[-1])
    if conjunction == "y" and re.match(r"h?i(?![aeo])", last):
        conjunction = "e"
    elif conjunction == "o" and re.match(r"h?o", last):
        conjunction = "u"
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def plural(count: int, one: str, many: str | None = None) -> str:
    """The form that agrees with `count`; `many` defaults to `one` plus s or es."""
    if count == 1:
        return one
    return many or one + ("s" if one[-1] in "aeiou" else "es")


def named(ids: Collection[str], one: str = "la barra", many: str = "las barras", limit: int = LISTED) -> str:
    """«las barras 1, 2 y 3»."""
    return f"{plural(len(ids), one, many)} {join_words(ids, limit=limit)}"


def capital(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters, such as an id's, as they are."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    """The text with a capital and a full stop."""
    return f"{capital(text)}."


def shortened(text: str, most: int) -> str:
    """The text in at most `most` letters, the last of them «…» if it was cut."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def long_date(date: datetime.date) -> str:
    """«5 de marzo de 2024»."""
    return f"{date.day} de {MONTHS[date.month - 1]} de {date.year}"


def short_date(date: datetime.date) -> str:
    """«5 mar 2024»."""
    return f"{date.day} {MONTHS[date.month - 1][:3]} {date.year}"


@dataclass(frozen=True)
class Numbers:
    """Writes numbers with a country's decimal sign.

    Thousands are set apart by a space from five digits on, as SI asks, so no figure can be misread abroad.
    What does not exist (None, NaN) prints as a dash.
    """

    decimal_sign: str = "."

    def fixed(self, value: float | None, decimals: int = 0) -> str:
        if value is None or math.isnan(value):
            return NO_VALUE
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        text = f"{abs(value):,.{decimals}f}"
        sign = "−" if value < 0 and text.strip("0.,") else ""
        separator = NBSP if len(text.partition(".")[0]) > len("9,999") else ""
        return sign + text.replace(",", separator).replace(".", self.decimal_sign)

    def significant(self, value: float | None, digits: int = 4) -> str:
        """At least `digits` significant digits, trailing zeros kept, never in exponent form."""
        if not value or not math.isfinite(value):
            return self.fixed(value)
        return self.fixed(value, min(12, max(0, digits - 1 - math.floor(math.log10(abs(value))))))

    def plain(self, value: float | None, digits: int = 6) -> str:
        """As a person would type it: no trailing zeros."""
        text = self.significant(value, digits)
        return text.rstrip("0").rstrip(self.decimal_sign) if self.decimal_sign in text else text

    def quantity(self, value: float | None, unit: str, digits: int = 4) -> str:
        """«13.8 kV», from a value already in that unit."""
        text = self.plain(value, digits)
        return text if text == NO_VALUE else f"{text}{NBSP}{unit}"

    def percent(self, ratio: float, decimals: int = 1) -> str:
        """A calculated ratio, to fixed decimals: 0.05 is «5.0 %»."""
        return f"{self.fixed(100 * ratio, decimals)}{NBSP}%"

    def plain_percent(self, ratio: float, digits: int = 4) -> str:
        """A ratio as a person would type it, such as a criterion: 0.05 is «5 %»."""
        return self.quantity(100 * ratio, "%", digits)

    def per_unit(self, value: float, decimals: int = 4) -> str:
        """«0.9500 pu»."""
        return f"{self.fixed(value, decimals)}{NBSP}pu"

    def scaled(self, value: float, unit: str, digits: int = 4) -> str:
        """An SI value with the prefix that suits it: 480 V, 13.8 kV, 20 MVA."""
        prefix, factor = ("M", 1e6) if abs(value) >= 1e6 else ("k", 1e3) if abs(value) >= 1e3 else ("", 1.0)
        return self.quantity(value / factor, prefix + unit, digits)

    def rectangular(self, value: complex | None, decimals: int = 4) -> str:
        """«0.3000 + j0.4000»."""
        if value is None or not math.isfinite(abs(value)):
            return self.fixed(None if value is None else abs(value))
        imaginary = self.fixed(value.imag, decimals)
        sign = "−" if imaginary.startswith("−") else "+"
        return f"{self.fixed(value.real, decimals)}{NBSP}{sign}{NBSP}j{imaginary.lstrip('−')}"


@cache
def numbers_for(country: str) -> Numbers:
    """The number style of an ISO 3166 country code."""
    from babel import Locale, UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    try:
        locale = Locale("es", country)
    except UnknownLocaleError:
        locale = Locale.parse(f"und_{country}")
    return Numbers(get_decimal_symbol(locale))
