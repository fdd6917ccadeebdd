r"""Worked examples: sentences and equations with their numbers put in, for a reviewer with a calculator.

A chapter's `steps.py` yields `Step`s, made with `heading`, `say`, `equation` and `show`:

    yield heading("Primer ciclo")
    yield say("La corriente es:")
    yield equation("I", fraction("E", "X"), fraction(write.trimmed(e), write.trimmed(x)), write.kiloamperes(i))

An equation whose sides are kept apart, so that a test can evaluate it, is a `Calculation`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from reportgen.report.kit.formats import decimals_for
from reportgen.report.kit.table import Table
from reportgen.report.kit.tex import literal
from reportgen.spanish import Numbers

# With this many digits in each figure, a calculator gives the printed result.
DIGITS = 5


@dataclass(frozen=True)
class Step:
    """One thing to print. `content` is plain text for a heading or a sentence, TeX for an equation, or a table.

    `tex` is the equation that a sentence introduces, where the two are printed together.
    """

    kind: Literal["heading", "text", "equation", "table"]
    content: str | Table
    tex: str = ""

    @property
    def text(self) -> str:
        """The words of a heading or a sentence; empty for the other kinds."""
        return str(self.content) if self.kind in ("heading", "text") else ""


def heading(words: str) -> Step:
    return Step("heading", words)


def say(words: str, tex: str = "") -> Step:
    """A sentence and, if given, the equation that it introduces."""
    return Step("text", words, tex)


def equation(*sides: str) -> Step:
    """These pieces of TeX, joined by equals signs."""
    return Step("equation", " = ".join(sides))


def show(table: Table) -> Step:
    return Step("table", table)


class Calculation(NamedTuple):
    """`symbol = formula = numbers = result unit`, all TeX but the unit. An empty or repeated side is left out.

    With no `numbers`, it states a figure that comes from a table.
    """

    symbol: str
    result: str
    unit: str = ""
    formula: str = ""
    numbers: str = ""

    @property
    def tex(self) -> str:
        sides = (self.symbol, self.formula, self.numbers.replace(r"\cdot", r"\times"), self.result)
        equality = " = ".join(dict.fromkeys(side for side in sides if side))
        return with_unit(equality, self.unit) if self.unit else equality


class Block(NamedTuple):
    """A sentence, and the calculations that it introduces."""

    lead: str
    steps: list[Calculation]


def blocks(*parts: tuple[str, Iterable[Calculation]]) -> list[Block]:
    """A block for each sentence that has some calculation to introduce."""
    every = (Block(lead, list(calculations)) for lead, calculations in parts)
    return [block for block in every if block.steps]


def fraction(top: str, bottom: str) -> str:
    return rf"\frac{{{top}}}{{{bottom}}}"


def with_unit(tex: str, unit: str, space: str = r"\;") -> str:
    r"""The unit goes upright, after a space; `\,` is a thin one."""
    return f"{tex}{space}{literal(unit)}"


@dataclass(frozen=True)
class TexNumbers:
    """Writes the figures that go into an equation."""

    numbers: Numbers

    def given(self, value: float) -> str:
        """A datum or a constant, as it would be typed: 13.8."""
        return self.numbers.plain(value)

    def real(self, value: float) -> str:
        """A calculated figure with its trailing zeros: 13.800."""
        return self.numbers.significant(value, DIGITS)

    def trimmed(self, value: float, digits: int = DIGITS) -> str:
        """A calculated figure without trailing zeros: 13.8."""
        return self.numbers.plain(float(value), digits)

    def quantity(self, value: float, unit: str, digits: int = DIGITS) -> str:
        """A `trimmed` figure with its unit."""
        return with_unit(self.trimmed(value, digits), unit)

    def kiloamperes(self, current_a: float) -> str:
        return self.quantity(current_a / 1e3, "kA")

    def amperes(self, current_a: float, decimals: int = 2) -> str:
        """A current to fixed decimals, as a setting is written: 4.50 A."""
        return with_unit(self.numbers.fixed(current_a, decimals), "A", space=r"\,")

    def impedance(self, z: complex) -> str:
        """Both parts to the same decimals: 0.30000 + j0.40000."""
        return self.numbers.rectangular(z, decimals_for([z], DIGITS, least=1, most=12))

    def trimmed_impedance(self, z: complex) -> str:
        """Each part `trimmed`, and no real part if it is zero: 0.3 + j0.4, or j0.4."""
        if not z.real:
            return f"j{self.trimmed(z.imag)}"
        sign = "-" if z.imag < 0 else "+"
        return f"{self.trimmed(z.real)} {sign} j{self.trimmed(abs(z.imag))}"
