"""What the report asks of every kind of element."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Generic, Literal, NamedTuple, TypeVar

from reportgen.report.elements.input_table import InputTable
from reportgen.report.kit.table import Table
from reportgen.spanish import Numbers
from reportgen.study.kinds import Noun, kind_of
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.values import Impedance, NeutralCurrent

ElementT = TypeVar("ElementT", bound=Element)
# How the one-line diagram places an element.
Placement = Literal["line", "reactor", "transformer", "supply", "generator", "motor", "shunt"]


class WindingView(NamedTuple):
    """The symbol of a winding, empty for a machine's, and what grounds it: None if nothing does, 0 if solid."""

    symbol: str
    neutral: complex | Impedance | NeutralCurrent | None


class ElementView(ABC, Generic[ElementT]):
    """One kind of element in the report. `registry.py` has a view for each kind."""

    placement: ClassVar[Placement] = "shunt"

    @abstractmethod
    def symbol(self, element: ElementT) -> str:
        """The name of its drawing in `diagram/symbols.py`; empty where a wire or its windings draw it."""

    @abstractmethod
    def details(self, element: ElementT, numbers: Numbers) -> list[str]:
        """The lines under its id on the diagram: what the study states, and never a default."""

    @abstractmethod
    def input_table(self, elements: Sequence[ElementT], table: InputTable) -> Table | None:
        """The data of these elements, which come in natural order; None if the chapter of its analysis lists them."""

    def caption(self, element: ElementT, numbers: Numbers) -> str | None:
        """A discreet first line for its label, in place of its id in bold."""
        return None

    def windings(self, element: ElementT) -> Sequence[WindingView | None]:
        """What is drawn at each of its buses."""
        return [None] * len(element.buses)

    def phase_count(self, element: ElementT) -> int:
        return 3

    def count(self, elements: Sequence[ElementT]) -> int:
        """How many pieces of equipment these elements stand for."""
        return len(elements)

    def counted_as(self, element: ElementT) -> Noun:
        """The noun with which the description of the system counts them."""
        return kind_of(element).noun

    def total(self, elements: Sequence[ElementT], study: Study) -> str:
        """What the description adds after their count, as « (12 km en total)»."""
        return ""
