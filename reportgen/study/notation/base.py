"""What every type of value can do: be read from text, be written back, and describe itself."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from reportgen.spanish import Numbers
from reportgen.study.notation.numerals import DecimalStyle, UnreadableError

JsonSchema = dict[str, Any]


class Measure(NamedTuple):
    """One figure, in the unit in which it is written."""

    value: float
    unit: str


class Notation(ABC):
    """`label` is for the reference manual. `stand_in` takes the place of a required value that could not be read."""

    label = "text"
    units: tuple[str, ...] = ()
    is_numeric = False
    stand_in: object = math.nan

    @abstractmethod
    def read(self, text: str, style: DecimalStyle, column_unit: str = "") -> Any:
        """The value of a stripped, non-empty text. Raises `UnreadableError`."""

    def write(self, value: Any, numbers: Numbers) -> str:
        """A text that `read` takes back to the value."""
        return str(value)

    def measure(self, value: Any) -> Measure | None:
        """The figure and the unit that `write` would write; None for anything but one real figure."""
        return None

    @abstractmethod
    def json_schema(self) -> JsonSchema:
        """What an editor's YAML parser makes of the valid texts."""

    def holds(self, value: object) -> bool:
        """Whether the value is of this type, as one side of a union."""
        return not isinstance(value, str)

    def magnitudes(self, value: Any) -> tuple[float, ...]:
        """The figures that a field's range applies to."""
        return (value,) if isinstance(value, int | float) else ()


class Either(Notation):
    """A union, such as a reactance or «auto». Words are tried first, and the last option explains a failure."""

    def __init__(self, *options: Notation) -> None:
        self.options = options
        self.label = " or ".join(option.label for option in reversed(options))
        self.units = tuple(unit for option in options for unit in option.units)
        self.is_numeric = any(option.is_numeric for option in options)
        self.stand_in = options[-1].stand_in

    def read(self, text: str, style: DecimalStyle, column_unit: str = "") -> Any:
        for option in self.options[:-1]:
            try:
                return option.read(text, style, column_unit)
            except UnreadableError:
                continue
        try:
            return self.options[-1].read(text, style, column_unit)
        except UnreadableError as error:
            words = [f"«{word}»" for option in self.options[:-1] for word in getattr(option, "words", ())]
            if words and not any(character.isdigit() for character in text):
                raise UnreadableError(f"{error} También admite {' o '.join(words)}.") from None
            raise

    def _option_of(self, value: object) -> Notation:
        return next((option for option in self.options if option.holds(value)), self.options[-1])

    def write(self, value: Any, numbers: Numbers) -> str:
        return self._option_of(value).write(value, numbers)

    def measure(self, value: Any) -> Measure | None:
        return self._option_of(value).measure(value)

    def magnitudes(self, value: Any) -> tuple[float, ...]:
        return self._option_of(value).magnitudes(value)

    def json_schema(self) -> JsonSchema:
        return {"anyOf": [option.json_schema() for option in self.options]}
