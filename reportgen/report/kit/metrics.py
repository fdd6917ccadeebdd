"""The width of a text in Fira Sans, from the font's own advances. Lengths are in points."""

import json
from functools import cache, lru_cache
from pathlib import Path

# The size of type at which widths are given.
SIZE = 7.0
# A letter outside the table may come from the fallback font: allow for a wide one.
_UNKNOWN_ADVANCE = 1100


@cache
def advances(bold: bool) -> dict[str, int]:
    """The advance of each letter in thousandths of an em, in the regular or the semibold face."""
    table = json.loads(Path(__file__).with_name("advances.json").read_text("utf-8"))["600" if bold else "400"]
    return {letter: int(advance) for advance, letters in table.items() for letter in letters}


@lru_cache(maxsize=4096)
def text_width(text: str, bold: bool = False) -> float:
    """The width without kerning, which WeasyPrint does not apply in SVG and the diagram turns off elsewhere."""
    table = advances(bold)
    return sum([table.get(letter, _UNKNOWN_ADVANCE) for letter in text]) * SIZE / 1000
