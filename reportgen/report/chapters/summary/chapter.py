"""Resumen ejecutivo: the verdict, the extreme currents and the findings, on one page."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from reportgen.analysis.findings.registry import Severity
from reportgen.report.chapter import Chapter, KeyFigure
from reportgen.report.chapters.conclusions.chapter import Conclusions
from reportgen.report.chapters.faults.chapter import Faults
from reportgen.report.diagram.text import SIZE, text_width
from reportgen.report.findings import Group, count
from reportgen.report.kit.table import Table, Tone
from reportgen.report.pages import Media, paper_of
from reportgen.spanish import plural

MOST_TILES, MOST_CITED, MOST_NAMED, EXTREME_BUSES = 4, 3, 8, 6
# Heights in points, as report.css and print.css give them. The fixed part is the heading, the verdict and the tiles.
_FIXED, _SUBHEADING, _FINDING, _TABLE, _ROW, _ADVICE = 162.0, 28.0, 7.0, 90.0, 15.0, 135.0
_TYPE, _LEADING, _BADGE, _LABEL, _CELL = 9.0, 12.2, 38.0, 78.0, 80.0
_TOPICS = {"descripcion": "Sistema", "coordinacion": "Coordinación", "generacion": "Generación"}


class Verdict(NamedTuple):
    tone: Tone
    headline: str
    detail: str


@dataclass(frozen=True)
class Told:
    """A group of findings with what to do, and the first `cited` of its cases."""

    group: Group
    cited: int

    @property
    def cases(self) -> list[str]:
        return [item.brief for item in self.group.distinct[: self.cited]]

    @property
    def action(self) -> str:
        return self.group.items[0].action if self.cited == 1 else self.group.common_action or ""


class Page(NamedTuple):
    """`named` has the groups that did not fit. The table and the advice take what the findings leave."""

    told: list[Told]
    named: list[tuple[Severity, str]]
    table: Table | None
    advice: Conclusions | None


def _lines(words: str, width: float) -> float:
    """Of a paragraph, broken at its spaces."""
    width, lines, used = width * SIZE / _TYPE, 1.0, 0.0
    for word in words.split(" "):
        length = text_width(word)
        if used and used + length > width:
            lines, used = lines + 1, 0.0
        lines += length // width
        used += length % width + text_width(" ")
    return lines


class Summary(Chapter):
    key, title, template, numbered = "resumen", "Resumen ejecutivo", "summary", False

    @cached_property
    def closing(self) -> Conclusions:
        return next(chapter for chapter in self.chapters if isinstance(chapter, Conclusions))

    @property
    def groups(self) -> list[Group]:
        return self.closing.groups

    @property
    def verdict(self) -> Verdict:
        errors, warnings = count(self.groups, "error"), count(self.groups, "aviso")
        notices = f"{self.numbers.fixed(warnings)} {plural(warnings, 'aviso')} que conviene atender"
        if errors:
            found = plural(errors, "Se encontró", "Se encontraron")
            failing = plural(errors, "condición que no cumple", "condiciones que no cumplen")
            detail = f"{found} {self.numbers.fixed(errors)} {failing} los criterios del estudio"
            return Verdict(
                "fail", "Se requieren acciones correctivas", detail + (f", y {notices}." if warnings else ".")
            )
        judges_equipment = any(chapter.key in ("interruptores", "coordinacion") for chapter in self.chapters)
        limit = "" if judges_equipment else " No se evaluaron interruptores ni protecciones."
        if warnings:
            detail = f"No se encontraron incumplimientos de los criterios evaluados, pero hay {notices}."
            return Verdict("warn", "Resultados con observaciones", detail + limit)
        detail = "Dentro del alcance del estudio no se encontró ninguna condición que requiera corrección."
        return Verdict("ok", "Sin hallazgos que requieran atención", detail + limit)

    @cached_property
    def tiles(self) -> list[KeyFigure]:
        """The two extreme currents, then each later chapter's first figure, then whatever else there is room for."""
        figures = [(list(chapter.key_figures()), chapter.key == "cortocircuito") for chapter in self.chapters]
        ranked = [
            (0 if is_fault and n < 2 else 3 if is_fault else 1 + min(n, 1), figure)
            for own, is_fault in figures
            for n, figure in enumerate(own)
        ]
        return [figure for _, figure in sorted(ranked, key=lambda pair: pair[0])[:MOST_TILES]]

    @cached_property
    def topics(self) -> list[tuple[str, str]]:
        """What each chapter found, under a short name."""
        found = ((_TOPICS.get(each.key, each.title), " ".join(each.summary())) for each in self.chapters)
        return [(name, words) for name, words in found if words]

    @property
    def _width(self) -> float:
        return paper_of(self.study).text_width_mm * 72 / 25.4

    def _height(self, words: str, indent: float = _BADGE) -> float:
        return _LEADING * _lines(words, self._width - indent)

    @property
    def _room(self) -> float:
        """What the prose leaves of the page."""
        own = self.study.texts.get(self.key)
        texts = [words for words in ((own.replace, own.append) if own else ()) if words]
        heights = [1.25 * self._height(line, 0) + 4 for words in texts for line in words.splitlines() if line]
        if not (own and own.replace):
            heights += [self._height(words, _LABEL) + 3 for _, words in self.topics]
        heights.append(self._height(self.verdict.detail, _LABEL) - _LEADING)
        details = (_lines(tile.detail[:70], self._width / len(self.tiles)) for tile in self.tiles)
        heights.append(_LEADING * (max(details, default=1) - 1))
        return paper_of(self.study).text_height_mm * 72 / 25.4 - _FIXED - sum(heights)

    def _names(self, groups: list[Group]) -> list[tuple[Severity, str]]:
        found = []
        for severity, same in groupby(groups, lambda group: group.severity):
            names = [f"{g.title[:1].lower()}{g.title[1:]} ({self.numbers.fixed(g.cases)})" for g in same]
            words = "; ".join(names[:MOST_NAMED]) + ", entre otros" * (len(names) > MOST_NAMED)
            found.append((severity, f"{words[:1].upper()}{words[1:]}."))
        return found

    def _told_height(self, each: Told) -> float:
        head, action = f"{each.group.title} · 00 casos; se cita uno", f"Acción: {each.action}"
        paragraphs = [head, *each.cases, action] if each.cited else [f"{each.group.title} · 00 casos. {action}"]
        return _FINDING + sum(self._height(words) for words in paragraphs)

    def _findings_height(self, told: list[Told]) -> float:
        if not self.groups:
            return 0.0
        named = sum(_FINDING + self._height(words) for _, words in self._names(self.groups[len(told) :]))
        return _SUBHEADING + sum(map(self._told_height, told)) + named + 2 * _LEADING

    def _told(self, room: float) -> list[Told]:
        """Each group gets its action before any but an error gets a case; then the cases, the most severe first."""
        told: list[Told] = []
        for group in self.groups:
            each = Told(group, int(group.severity == "error" or not group.common_action))
            if told and self._findings_height([*told, each]) > room:
                break
            told.append(each)
        for cited in range(1, MOST_CITED + 1):
            for place, each in enumerate(told):
                if each.cited == cited - 1 < each.group.cases and (cited == 1 or each.group.shared_action):
                    longer = [*told[:place], replace(each, cited=cited), *told[place + 1 :]]
                    told = longer if self._findings_height(longer) <= room else told
        return told

    def page(self, media: Media) -> Page:
        """On screen there is room for everything."""
        faults = next(chapter for chapter in self.chapters if isinstance(chapter, Faults))
        room = self._room if media == "print" else math.inf
        told = self._told(room)
        room -= self._findings_height(told)
        table = faults.overview if faults.ranges[1:] else faults.extreme_buses(EXTREME_BUSES)
        rows = table.text_rows(self.numbers)
        table_height = _TABLE + _ROW * sum(max(_lines(cell, _CELL) for cell in row) for row in rows)
        has_table = bool(faults.ranges) and table_height < room
        has_advice = room - table_height * has_table > _ADVICE
        named = self._names(self.groups[len(told) :])
        return Page(told, named, table if has_table else None, self.closing if has_advice else None)


CHAPTER = Summary
