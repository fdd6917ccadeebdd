"""How the worked example names elements and the entries of a lateral's matrix."""

from collections.abc import Sequence

from reportgen.spanish import capital, join_words
from reportgen.study.kinds import kind_of
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import Line

_LISTED_SECTIONS = 16


def alike_name(elements: Sequence[Element]) -> str:
    """«Transformador T1», or «Tramos L1 y L2 (ACSR 266.8)» for sections of one type."""
    first = elements[0]
    if len(elements) > 1:
        name = f"Tramos {join_words((element.id for element in elements), limit=_LISTED_SECTIONS)}"
    else:
        name = f"{capital(kind_of(first).noun.one)} {first.id}"
    if isinstance(first, Line) and (wire := first.conductor or first.cable):
        return f"{name} ({wire})"
    return name


def series_name(elements: Sequence[Element]) -> str:
    """One element, or «Tramos L1 a L9, en serie»."""
    return alike_name(elements) if len(elements) == 1 else f"Tramos {elements[0].id} a {elements[-1].id}, en serie"


def lateral_symbol(p: int, q: int) -> str:
    """The TeX of an entry of the phase matrix: Z_{ab}."""
    return f"Z_{{{'abc'[p]}{'abc'[q]}}}"
