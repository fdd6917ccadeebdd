"""Findings as the reader meets them: once each, whatever the scenarios, and like ones together."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

from reportgen.analysis.findings.registry import SEVERITIES, Severity
from reportgen.analysis.results import Results
from reportgen.report.kit.captions import ScenarioCaptions
from reportgen.spanish import join_words, plural

_BRIEF_LETTERS = 220
_NAMED_SCENARIOS = 3
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÁÉÍÓÚ])")


def _first_sentence(words: str) -> str:
    return _SENTENCE_END.split(words, maxsplit=1)[0]


@dataclass
class Item:
    """A finding with the quoted names of the `scenarios` that have it.

    `where` is a sentence that names them, unless it is in all. If it `varies`, its figures are the first one's.
    """

    message: str
    action: str
    elements: tuple[str, ...]
    scenarios: list[str] = field(default_factory=list)
    varies: bool = False
    where: str = ""

    @property
    def text(self) -> str:
        return f"{self.message} {self.where}".rstrip()

    @property
    def brief(self) -> str:
        """The text for the summary, which keeps only the first sentence of a long message."""
        words = self.message if len(self.message) <= _BRIEF_LETTERS else _first_sentence(self.message)
        return f"{words} {self.where}".rstrip()


@dataclass
class Group:
    """The findings that share a severity and a title."""

    severity: Severity
    title: str
    items: list[Item]

    @cached_property
    def distinct(self) -> list[Item]:
        """The items, without those that only tell another scenario's version of an earlier one."""
        distinct, scenarios_by_subject = [], defaultdict[Hashable, set[str]](set)
        for item in self.items:
            earlier = scenarios_by_subject[item.elements or item.message]
            if not earlier or earlier.intersection(item.scenarios):
                distinct.append(item)
                earlier.update(item.scenarios)
        return distinct

    @property
    def cases(self) -> int:
        """The number of items, counting once what several scenarios find at the same elements."""
        return len(self.distinct)

    @property
    def shared_where(self) -> str:
        """What every item would say of its scenarios, to say it once."""
        return self.items[0].where if len({item.where for item in self.items}) == 1 else ""

    def by_action(self, most: int) -> dict[str, list[str]]:
        """The messages of the first items, under what to do about them."""
        messages: dict[str, list[str]] = {}
        is_where_said = bool(self.shared_where)
        for item in self.items[:most]:
            messages.setdefault(item.action, []).append(item.message if is_where_said else item.text)
        return messages

    @cached_property
    def shared_action(self) -> str | None:
        """The action, if every item has the same."""
        return self.items[0].action if len({item.action for item in self.items}) == 1 else None

    @cached_property
    def common_action(self) -> str | None:
        """The action, or its first sentence, that holds for every item."""
        openings = {_first_sentence(item.action) for item in self.items}
        return self.shared_action or (openings.pop() if len(openings) == 1 else None)


def grouped(results: Results) -> list[Group]:
    """The groups, the most severe first. A case of several scenarios is told once, with the figures of the first."""
    captions = ScenarioCaptions.of(results)
    items_by_heading: dict[tuple[Severity, str], dict[Hashable, Item]] = {}
    for scenario, findings in results.findings.items():
        # A scenario's second finding of one case is matched with another scenario's second.
        repeats: Counter[Hashable] = Counter()
        for finding in findings:
            heading = (finding.severity, finding.title)
            case = (heading, finding.elements or finding.message, finding.action)
            repeats[case] += 1
            items = items_by_heading.setdefault(heading, {})
            item = items.setdefault((case, repeats[case]), Item(finding.message, finding.action, finding.elements))
            item.scenarios.append(captions.quoted(scenario))
            item.varies |= finding.message != item.message
    groups = [Group(severity, title, list(items.values())) for (severity, title), items in items_by_heading.items()]
    for group in groups:
        for item in group.items:
            if len(item.scenarios) < len(results.states):
                item.where = _where(item)
    return sorted(groups, key=lambda group: SEVERITIES.index(group.severity))


def _where(item: Item) -> str:
    """«(Escenarios «uno» y «dos»; cifras del primero.)»."""
    names = join_words(item.scenarios, limit=_NAMED_SCENARIOS)
    figures = "; cifras del primero" if item.varies else ""
    return f"({plural(len(item.scenarios), 'Escenario')} {names}{figures}.)"


def scenario_rule(groups: list[Group]) -> str:
    """How to read the findings that name no scenario."""
    in_all = [item for group in groups for item in group.items if not item.where and len(item.scenarios) > 1]
    if not in_all:
        return ""
    figures = f"; sus cifras son las de {in_all[0].scenarios[0]}" if any(item.varies for item in in_all) else ""
    return f"Un caso que se describe sin nombrar escenario ocurre en todos{figures}."


def count(groups: list[Group], severity: Severity) -> int:
    """The number of cases of one severity."""
    return sum(group.cases for group in groups if group.severity == severity)
