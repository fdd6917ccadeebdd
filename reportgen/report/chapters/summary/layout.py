"""How much of the findings fits on the summary's one page. Lengths are points, as report.css and print.css set them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.findings.registry import ERROR
from reportgen.report.chapter import KeyFigure
from reportgen.report.chapters.summary.wording import Verdict, named_groups
from reportgen.report.findings import Group
from reportgen.report.kit.metrics import SIZE, text_width
from reportgen.report.kit.svg import POINTS_PER_MM
from reportgen.report.kit.table import Table
from reportgen.report.pages import paper_of
from reportgen.study.model import Study
from reportgen.study.schema.document import Prose

MOST_CITED = 3
# Heights. The fixed part is the heading, the verdict and the tiles; `_FINDING` is the space round each one.
_FIXED, _SUBHEADING, _FINDING, _TABLE_HEAD, _ROW = 162.0, 28.0, 7.0, 90.0, 15.0
ADVICE_HEIGHT = 135.0
_TYPE_SIZE, _LEADING = 9.0, 12.2
# Widths: the indents beside a badge and beside a topic's name, and a cell of the table.
_BADGE, _LABEL, _CELL = 38.0, 78.0, 80.0
# The template cuts a tile's detail here.
_TILE_LETTERS = 70


@dataclass(frozen=True)
class CitedGroup:
    """A group of findings with what to do, and the first `cited` of its cases."""

    group: Group
    cited: int

    @property
    def cases(self) -> list[str]:
        return [item.brief for item in self.group.distinct[: self.cited]]

    @property
    def action(self) -> str:
        return self.group.items[0].action if self.cited == 1 else self.group.common_action or ""

    @property
    def can_cite_more(self) -> bool:
        """Several cases are cited only if one action serves them all."""
        return self.cited < self.group.cases and (self.cited == 0 or bool(self.group.shared_action))


def _line_count(words: str, width: float) -> float:
    """The lines that a paragraph takes, broken at its spaces."""
    width, lines, used = width * SIZE / _TYPE_SIZE, 1.0, 0.0
    for word in words.split(" "):
        length = text_width(word)
        if used and used + length > width:
            lines, used = lines + 1, 0.0
        lines += length // width
        used += length % width + text_width(" ")
    return lines


class SummaryLayout:
    """Measures the parts of the summary on the study's paper."""

    def __init__(self, study: Study, groups: list[Group]) -> None:
        paper = paper_of(study)
        self._width, self._page_height = paper.text_width_mm * POINTS_PER_MM, paper.text_height_mm * POINTS_PER_MM
        self._numbers, self._groups = study.numbers, groups

    def _height(self, words: str, indent: float = _BADGE) -> float:
        return _LEADING * _line_count(words, self._width - indent)

    def room(self, verdict: Verdict, tiles: Sequence[KeyFigure], topics: Sequence[str], own: Prose | None) -> float:
        """The height that the verdict, the tiles and the prose leave. `own` is the engineer's text."""
        texts = [words for words in (own.replace, own.append) if words] if own else []
        heights = [1.25 * self._height(line, indent=0) + 4 for words in texts for line in words.splitlines() if line]
        if not (own and own.replace):
            heights += [self._height(words, _LABEL) + 3 for words in topics]
        # The fixed part has one line of the verdict's detail, and one of the tiles'.
        heights.append(self._height(verdict.detail, _LABEL) - _LEADING)
        tile_lines = (_line_count(tile.detail[:_TILE_LETTERS], self._width / len(tiles)) for tile in tiles)
        heights.append(_LEADING * (max(tile_lines, default=1) - 1))
        return self._page_height - _FIXED - sum(heights)

    def table_height(self, table: Table) -> float:
        rows = table.text_rows(self._numbers)
        return _TABLE_HEAD + _ROW * sum(max(_line_count(cell, _CELL) for cell in row) for row in rows)

    def _group_height(self, told: CitedGroup) -> float:
        action = f"Acción: {told.action}"
        if told.cited:
            paragraphs = [f"{told.group.title} · 00 casos; se cita uno", *told.cases, action]
        else:
            paragraphs = [f"{told.group.title} · 00 casos. {action}"]
        return _FINDING + sum(self._height(words) for words in paragraphs)

    def findings_height(self, told: list[CitedGroup]) -> float:
        """The height of the first groups told so, of the names of the rest, and of the closing note."""
        if not self._groups:
            return 0.0
        rest = named_groups(self._groups[len(told) :], self._numbers)
        names = sum(_FINDING + self._height(named.words) for named in rest)
        return _SUBHEADING + sum(map(self._group_height, told)) + names + 2 * _LEADING

    def fit(self, room: float) -> list[CitedGroup]:
        """Each group gets its action before any but an error gets a case; then the cases, the most severe first."""
        told: list[CitedGroup] = []
        for group in self._groups:
            needs_case = group.severity == ERROR or not group.common_action
            longer = [*told, CitedGroup(group, cited=1 if needs_case else 0)]
            if told and self.findings_height(longer) > room:
                break
            told = longer
        for cited in range(MOST_CITED):
            for place, entry in enumerate(told):
                if entry.cited == cited and entry.can_cite_more:
                    longer = [*told[:place], replace(entry, cited=cited + 1), *told[place + 1 :]]
                    if self.findings_height(longer) <= room:
                        told = longer
        return told
