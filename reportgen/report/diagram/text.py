"""Labels, broken into lines that fit. Lengths are in points."""

import re
from typing import NamedTuple

from reportgen.report.kit.metrics import text_width

LEADING = 8.2
BASELINE = 6.3
WIDEST_LABEL = 92.0
_BLANKS = re.compile(r"[\x00-\x20\x7f-\x9f\u2028\u2029\ufffe\uffff]+")

BLACK, NOTE, GREY, BLUE = "#1c2530", "#46515e", "#737b85", "#17598f"


class Row(NamedTuple):
    """A line of a label. With `jump`, it keeps room for the sheet on which that connector's other half falls."""

    text: str
    colour: str = NOTE
    bold: bool = False
    jump: tuple[str, bool] | None = None

    @property
    def width(self) -> float:
        return text_width(self.text, self.bold)


Label = tuple[Row, ...]


def rows(text: str, colour: str = NOTE, bold: bool = False, *, most: int = 16, width: float = WIDEST_LABEL) -> Label:
    """The text in lines no wider than `width`, cut short with an ellipsis past `most` of them."""
    rest = _BLANKS.sub(" ", text).strip()
    lines: list[str] = []
    while rest and len(lines) < most:
        end = len(rest) if text_width(rest, bold) <= width else _line_end(rest, bold, width)
        lines.append(rest[:end].rstrip())
        rest = rest[end:].lstrip()
    if rest:
        lines[-1] = lines[-1][:-1] + "…"
    return tuple(Row(line, colour, bold) for line in lines)


def _line_end(text: str, bold: bool, width: float) -> int:
    """After the last space or dash that fits; within a word only if there is none."""
    end = 1
    while text_width(text[: end + 1], bold) <= width:
        end += 1
    pause = max(text.rfind(" ", 0, end + 1), text.rfind("-", 0, end), text.rfind("_", 0, end))
    return pause + 1 if pause > end // 3 else end
