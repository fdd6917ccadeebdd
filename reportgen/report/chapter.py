"""What a chapter is, and what it may give to the others."""

from collections.abc import Iterable, Mapping
from typing import ClassVar, NamedTuple

from reportgen.analysis.results import Results
from reportgen.catalog.shelf import Entry
from reportgen.report.kit.captions import ScenarioCaptions
from reportgen.report.kit.table import Table
from reportgen.study.schema.document import ChapterName


class KeyFigure(NamedTuple):
    """A tile of the executive summary: «Falla máxima», «7 277 A», «Monofásica, barra SE»."""

    label: str
    value: str
    detail: str = ""


class Reference(NamedTuple):
    """A standard, and what the study takes from it."""

    name: str
    use: str


class Symbol(NamedTuple):
    """A row of the annex of symbols."""

    tex: str
    meaning: str
    unit: str = ""


class Chapter:
    """A chapter of the memoria.

    The template `chapters/<template>.html` gets the chapter as `c`; so does `<template>.method.html`, if it exists,
    which becomes part of the methodology. `key` is the chapter's name in the study's `textos`.

    The methods from `key_figures` on are hooks: other chapters gather them from every chapter that appears, in order.
    Their text is plain Spanish, and any of them may give nothing.
    """

    key: ClassVar[ChapterName]
    title: ClassVar[str]
    template: ClassVar[str]
    numbered: ClassVar[bool] = True

    def __init__(self, results: Results) -> None:
        self.results = results
        self.study = results.study
        self.numbers = results.study.numbers
        self.is_iec = self.study.system.standard == "iec"
        self.captions = ScenarioCaptions.of(results)
        self.has_scenarios = self.captions.are_several
        # Every chapter that appears, this one included.
        self.chapters: list[Chapter] = []

    def scenario_name(self, scenario: str) -> str:
        """`captions.name`, as templates call it."""
        return self.captions.name(scenario)

    def in_scenario(self, scenario: str) -> str:
        """`captions.suffix`, as templates call it."""
        return self.captions.suffix(scenario)

    def appears(self) -> bool:
        """Whether the study has this chapter's subject."""
        return True

    def key_figures(self) -> Iterable[KeyFigure]:
        """The chapter's tiles at the head of the executive summary, the most telling first; one or two are enough."""
        return ()

    def summary(self) -> Iterable[str]:
        """A sentence or two for the executive summary, which is one page. Findings get there by themselves."""
        return ()

    def scope(self) -> Iterable[str]:
        """The chapter's items in the list after «El estudio comprende:», each a sentence."""
        return ()

    def references(self) -> Iterable[Reference]:
        """The standards that the chapter applies, for the table in «Objetivo y alcance»."""
        return ()

    def inputs(self) -> Iterable[Table]:
        """Tables of the input data that only this chapter uses, for the system description."""
        return ()

    def device_labels(self) -> Mapping[str, str]:
        """What the one-line diagram prints under a device's id, by id, where the study does not say it."""
        return {}

    def conclusions(self) -> Iterable[str]:
        """The chapter's items in the list of conclusions. Recommendations come from the findings by themselves."""
        return ()

    def sources(self) -> Iterable[tuple[str, Entry]]:
        """The catalog entries used, for the annex of sources, each with its kind: («Eslabón fusible», entry)."""
        return ()

    def symbols(self) -> Iterable[Symbol]:
        """The symbols of the chapter's equations, for the annex of symbols."""
        return ()

    def sheets(self) -> Iterable[Table]:
        """Tables for the workbook alone. One that a template shows goes there if it has a `sheet` or is too long."""
        return ()
