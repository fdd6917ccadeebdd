"""A finding before and after it is put into words, and an assumption."""

from dataclasses import dataclass
from typing import NamedTuple

from reportgen.analysis.findings.registry import FindingKind, Severity

# Follows the value of an `Assumption` that is typical of such equipment, and comes from no nameplate or standard.
TYPICAL_MARK = "(valor típico supuesto)"


@dataclass(frozen=True)
class Case:
    """What an analysis judged, with no sentence in it. A subclass adds the evidence that its wording needs."""

    kind: FindingKind
    elements: tuple[str, ...]


class Wording(NamedTuple):
    """In Spanish, what was found and what to do about it."""

    message: str
    action: str


@dataclass(frozen=True)
class Finding:
    """A case with its wording."""

    case: Case
    message: str
    action: str

    @property
    def kind(self) -> FindingKind:
        return self.case.kind

    @property
    def elements(self) -> tuple[str, ...]:
        return self.case.elements

    @property
    def code(self) -> str:
        return self.kind.code

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    @property
    def title(self) -> str:
        return self.kind.title


@dataclass(frozen=True)
class Assumption:
    """A default or typical value that affects a figure. The report joins those that differ only in `elements`."""

    subject: str
    value: str
    elements: tuple[str, ...] = ()
