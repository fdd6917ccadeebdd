"""Resumen ejecutivo: the verdict, the extreme currents and the findings, on one page."""

import math
from functools import cached_property
from typing import NamedTuple

from reportgen.report.chapter import Chapter, KeyFigure
from reportgen.report.chapters.conclusions.chapter import Conclusions
from reportgen.report.chapters.faults.chapter import Faults
from reportgen.report.chapters.summary import wording
from reportgen.report.chapters.summary.layout import ADVICE_HEIGHT, CitedGroup, SummaryLayout
from reportgen.report.findings import Group
from reportgen.report.kit.table import Table
from reportgen.report.pages import Media

MOST_TILES = 4
EXTREME_BUSES = 6
# Shorter names for the chapters whose titles do not fit the margin.
_TOPIC_NAMES = {"descripcion": "Sistema", "coordinacion": "Coordinación", "generacion": "Generación"}


class Topic(NamedTuple):
    """What a chapter has to say, under a short name."""

    name: str
    words: str


class Page(NamedTuple):
    """`named` has the groups that did not fit. The table and the advice take what the findings leave."""

    told: list[CitedGroup]
    named: list[wording.NamedGroups]
    table: Table | None
    advice: Conclusions | None


class Summary(Chapter):
    key, title, template, numbered = "resumen", "Resumen ejecutivo", "summary", False

    @cached_property
    def closing(self) -> Conclusions:
        return next(chapter for chapter in self.chapters if isinstance(chapter, Conclusions))

    @cached_property
    def _faults(self) -> Faults:
        return next(chapter for chapter in self.chapters if isinstance(chapter, Faults))

    @property
    def groups(self) -> list[Group]:
        return self.closing.groups

    @property
    def verdict(self) -> wording.Verdict:
        judges_equipment = self.closing.has("interruptores") or self.closing.has("coordinacion")
        return wording.verdict(self.groups, self.numbers, judges_equipment=judges_equipment)

    @cached_property
    def tiles(self) -> list[KeyFigure]:
        """The two extreme currents, then each other chapter's first figure, then whatever else there is room for."""
        currents = list(self._faults.key_figures())
        others = [list(chapter.key_figures()) for chapter in self.chapters if chapter is not self._faults]
        firsts = [figure for figures in others for figure in figures[:1]]
        seconds = [figure for figures in others for figure in figures[1:]]
        return [*currents[:2], *firsts, *seconds, *currents[2:]][:MOST_TILES]

    @cached_property
    def topics(self) -> list[Topic]:
        return [
            Topic(_TOPIC_NAMES.get(chapter.key, chapter.title), words)
            for chapter in self.chapters
            if (words := " ".join(chapter.summary()))
        ]

    def page(self, media: Media) -> Page:
        """What follows the prose. On screen there is room for everything."""
        layout, faults, room = SummaryLayout(self.study, self.groups), self._faults, math.inf
        if media == "print":
            prose = [topic.words for topic in self.topics]
            room = layout.room(self.verdict, self.tiles, prose, self.study.texts.get(self.key))
        told = layout.fit(room)
        room -= layout.findings_height(told)
        table = faults.overview if len(faults.ranges) > 1 else faults.extreme_buses(EXTREME_BUSES)
        table_height = layout.table_height(table)
        has_table = bool(faults.ranges) and table_height < room
        if has_table:
            room -= table_height
        return Page(
            told,
            named=wording.named_groups(self.groups[len(told) :], self.numbers),
            table=table if has_table else None,
            advice=self.closing if room > ADVICE_HEIGHT else None,
        )


CHAPTER = Summary
