"""Numbers with a decimal point or a decimal comma, and what a file shows about which one it uses."""

import re
from dataclasses import dataclass, field

NUMBER = r"(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]+)?|[0-9]+(?:[.,][0-9]+)*\.?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
SIGNED = rf"[+-]? ?{NUMBER}"
# Beyond these no quantity of a power system lies, and products of them would overflow.
LARGEST, SMALLEST = 1e13, 1e-30
TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_OTHER = {".": ",", ",": "."}

# Units in which thousands are everyday figures and thousandths are not. So are metres and feet, for a section.
_SMALL_UNIT = r"(?<![a-z/])(?:v|a|k?va|k?w|k?var|hp|cp|rpm{})$"


def is_counted_in_thousands(text: str, key: str) -> bool:
    """Whether the text ends in a unit in which «1.200» is likelier to mean 1200, whatever the file's other numbers."""
    lengths = "|m|mts?|metros|ft|pies" if key == "longitud" else ""
    return re.search(_SMALL_UNIT.format(lengths), text, re.I) is not None


def doubt_about(number: str) -> str:
    sign, name = (",", "coma") if "," in number else (".", "punto")
    return (
        f"«{number}» se leyó con {name} decimal, como las demás cifras del archivo. Si son miles, escriba "
        f"«{number.replace(sign, '')}»; si no, «{_unmistakable(number, sign)}»."
    )


def _unmistakable(number: str, sign: str) -> str:
    """The decimal reading, with other than three decimals."""
    return number.rstrip("0").rstrip(sign) if number.endswith("0") else f"{number}0"


class UnreadableError(Exception):
    """Why a text is not a value: a Spanish predicate, to follow the key and the text."""


@dataclass
class DecimalStyle:
    """One file's decimal sign.

    «1,200» and «1.200» have two readings, and only the file's other numbers tell which. A first pass takes the sign
    as decimal and gathers `signs`; if they do not bear that out, the file is read again with `settled` set.
    """

    point_is_usual: bool = True
    settled: bool = False
    signs: set[str] = field(default_factory=set)
    groups_thousands: bool = False
    assumed: set[str] = field(default_factory=set)
    remark: str | None = None
    # The last number with two readings that was taken as decimal, with no remark.
    doubtful: str | None = None

    @property
    def misread(self) -> bool:
        return any(self.signs != {sign} for sign in self.assumed)

    def number(self, text: str) -> float:
        """The value of a text that matches `SIGNED`."""
        text = text.replace(" ", "").replace("'", "")
        points, commas = text.count("."), text.count(",")
        if points + commas > 1:
            text = self._ungrouped(text)
        elif points or commas:
            sign = "." if points else ","
            if TWO_READINGS.fullmatch(text):
                text = self._chosen(text, sign)
            elif not self.settled:
                self.signs.add(sign)
        value = float(text.replace(",", "."))
        if value and not SMALLEST <= abs(value) <= LARGEST:
            raise UnreadableError("queda fuera de todo intervalo razonable. Revise la cifra.")
        return value + 0.0  # no negative zero

    def _ungrouped(self, text: str) -> str:
        match = _GROUPED.fullmatch(text)
        if not match:
            raise UnreadableError("no es un número válido: revise sus puntos y comas.")
        if not self.settled:
            self.signs.add(_OTHER[match[1]])
            self.groups_thousands = True
        return text.replace(match[1], "")

    def _chosen(self, text: str, sign: str) -> str:
        if not self.settled:
            self.assumed.add(sign)
        if not self.settled or self.signs == {sign}:
            self.doubtful = text
            return text
        whole = text.replace(sign, "")
        decimal = _unmistakable(text, sign)
        if self.signs == {_OTHER[sign]} and self.groups_thousands:
            return whole
        if self.signs == {"."}:
            self.remark = f"«{text}» se leyó como {whole}, porque el archivo usa punto decimal. Escriba «{whole}»."
            return whole
        if not self.signs and sign == "." and self.point_is_usual:
            self.remark = f"«{text}» se leyó con punto decimal. Si el punto separa miles, escriba «{whole}»."
            return text
        causes = ("nada en el archivo indica cuál es el signo decimal", "el archivo usa coma decimal")
        cause = causes[len(self.signs)] if len(self.signs) < 2 else "el archivo mezcla punto y coma decimales"
        raise UnreadableError(
            f"es ambiguo: {cause}, y «{text}» puede llevar decimales o separador de miles. "
            f"Escriba «{decimal.replace(sign, ',') if self.signs == {','} else decimal}» o «{whole}»."
        )
