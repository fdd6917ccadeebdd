"""Findings as the reader meets them: once each, whatever the scenarios, and like ones together."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from reportgen.analysis.findings.registry import SEVERITIES, Severity
from reportgen.analysis.results import Results
from reportgen.spanish import join_words, plural

_BRIEF_LETTERS = 220
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÁÉÍÓÚ])")


@dataclass
class Item:
    """`where` names its scenarios, unless it is in all of them. If it `varies`, its figures are the first one's."""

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
        """For the summary: of a long message, the first sentence."""
        words = self.message if len(self.message) <= _BRIEF_LETTERS else _SENTENCE_END.split(self.message)[0]
        return f"{words} {self.where}".rstrip()


@dataclass
class Group:
    """`cases` counts once what several scenarios find at the same elements."""

    severity: Severity
    title: str
    items: list[Item]

    @cached_property
    def distinct(self) -> list[Item]:
        """Without those that only tell another scenario's version of an earlier one."""
        found, scenarios = [], defaultdict[object, set[str]](set)
        for item in self.items:
            earlier = scenarios[item.elements or item.message]
            if not earlier or earlier.intersection(item.scenarios):
                found.append(item)
                earlier.update(item.scenarios)
        return found

    @property
    def cases(self) -> int:
        return len(self.distinct)

    @property
    def shared_where(self) -> str:
        """What every item would say of its scenarios, to say it once."""
        return self.items[0].where if len({item.where for item in self.items}) == 1 else ""

    def by_action(self, most: int) -> dict[str, list[str]]:
        """The messages of the first items, under what to do about them."""
        found: dict[str, list[str]] = {}
        is_said = bool(self.shared_where)
        for item in self.items[:most]:
            found.setdefault(item.action, []).append(item.message if is_said else item.text)
        return found

    @cached_property
    def shared_action(self) -> str | None:
        return self.items[0].action if len({item.action for item in self.items}) == 1 else None

    @cached_property
    def common_action(self) -> str | None:
        """The action, or its first sentence, that holds for every item."""
        openings = {_SENTENCE_END.split(item.action)[0] for item in self.items}
        return self.shared_action or (openings.pop() if len(openings) == 1 else None)


def grouped(results: Results) -> list[Group]:
    """The most severe first. A case found in several scenarios is told once, with the figures of the first."""
    found: dict[tuple[Severity, str], dict[object, Item]] = {}
    for scenario, findings in results.findings.items():
        seen: Counter[object] = Counter()
        for each in findings:
            case = (each.severity, each.title, each.elements or each.message, each.action)
            seen[case] += 1
            items = found.setdefault((each.severity, each.title), {})
            item = items.setdefault((case, seen[case]), Item(each.message, each.action, each.elements))
            item.scenarios.append(f"«{results.states[scenario].scenario.title or scenario}»")
            item.varies |= each.message != item.message
    groups = [Group(severity, title, list(items.values())) for (severity, title), items in found.items()]
    for item in (item for group in groups for item in group.items):
        if len(names := item.scenarios) < len(results.states):
            figures = "; cifras del primero" * item.varies
            item.where = f"({plural(len(names), 'Escenario')} {join_words(names, limit=3)}{figures}.)"
    return sorted(groups, key=lambda group: SEVERITIES.index(group.severity))


def scenario_rule(groups: list[Group]) -> str:
    """How to read the findings that name no scenario."""
    items = [item for group in groups for item in group.items if not item.where and item.scenarios[1:]]
    if not items:
        return ""
    figures = f"; sus cifras son las de {items[0].scenarios[0]}" * any(item.varies for item in items)
    return f"Un caso que se describe sin nombrar escenario ocurre en todos{figures}."


def count(groups: list[Group], severity: Severity) -> int:
    return sum(group.cases for group in groups if group.severity == severity)
