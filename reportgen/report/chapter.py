"""What a chapter is, and what it may give to the others."""

from collections.abc import Iterable, Mapping
from typing import ClassVar, NamedTuple

from reportgen.analysis.results import Results
from reportgen.catalog.shelf import Entry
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
    tex: str
    meaning: str
    unit: str = ""


class Chapter:
    """The template `chapters/<template>.html` gets the chapter as `c`; so does `<template>.method.html`, if it
    exists, which becomes part of the methodology. Every hook gives plain Spanish text, and may give nothing.
    """

    key: ClassVar[ChapterName]
    title: ClassVar[str]
    template: ClassVar[str]
    numbered: ClassVar[bool] = True

    def __init__(self, results: Results) -> None:
        self.results, self.study, self.numbers = results, results.study, results.study.numbers
        self.is_iec = self.study.system.standard == "iec"
        self.has_scenarios = len(results.states) > 1
        # Every chapter that appears, this one included.
        self.chapters: list[Chapter] = []

    def scenario_name(self, scenario: str) -> str:
        return self.results.states[scenario].scenario.title or scenario

    def in_scenario(self, scenario: str) -> str:
        """«, escenario «Con generación»», to end a caption; nothing where there is only one."""
        return f", escenario «{self.scenario_name(scenario)}»" if self.has_scenarios else ""

    def sheet_name(self, name: str, scenario: str) -> str:
        return f"{name} - {scenario}" if self.has_scenarios else name

    def appears(self) -> bool:
        return True

    def key_figures(self) -> Iterable[KeyFigure]:
        """One or two."""
        return ()

    def summary(self) -> Iterable[str]:
        """A sentence or two for the executive summary, which is one page. Findings get there by themselves."""
        return ()

    def scope(self) -> Iterable[str]:
        """Items of the list after «El estudio comprende:», each a sentence."""
        return ()

    def references(self) -> Iterable[Reference]:
        return ()

    def inputs(self) -> Iterable[Table]:
        """Input data for the system description."""
        return ()

    def device_labels(self) -> Mapping[str, str]:
        """What the one-line diagram prints under a device's id, where the study does not say it."""
        return {}

    def conclusions(self) -> Iterable[str]:
        """The recommendations come from the findings by themselves."""
        return ()

    def sources(self) -> Iterable[tuple[str, Entry]]:
        """The catalog entries used, each with its kind: («Eslabón fusible», entry)."""
        return ()

    def symbols(self) -> Iterable[Symbol]:
        return ()

    def sheets(self) -> Iterable[Table]:
        """For the workbook alone. A table that a template shows goes there if it has a `sheet` or is too long."""
        return ()
