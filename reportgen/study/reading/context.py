"""The state of one pass over a study's files, and the reading of a single value."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from reportgen.spanish import did_you_mean
from reportgen.study import limits
from reportgen.study.fields import Field
from reportgen.study.notation.base import Notation
from reportgen.study.notation.numerals import DecimalStyle, UnreadableError, doubt_about, is_counted_in_thousands
from reportgen.study.problems import Location, Problem, StudyError
from reportgen.study.reading.drafts import Draft, Placeholder
from reportgen.study.reading.files import Files

_LONGEST_QUOTE = 60
_MOST_CHOICES = 1000
_ERRORS_WITH_SUGGESTIONS = 50


def quoted(text: str) -> str:
    """A user's text as a message can show it: on one line, short, and with nothing that a terminal would obey."""
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text[:_LONGEST_QUOTE])
    return f"{shown}…" if len(text) > _LONGEST_QUOTE else shown


@dataclass
class Log:
    """The problems of a study. `clues` are the warnings that may explain an error, and are shown with the errors."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    clues: list[Problem] = field(default_factory=list)

    def error(self, location: Location, message: str) -> None:
        self.errors.append(Problem(location, message))
        if len(self.errors) >= limits.PROBLEMS:
            notice = f"la revisión se detuvo tras {limits.PROBLEMS} errores; puede haber más."
            raise StudyError([*self.errors, Problem(max(problem.location for problem in self.errors), notice)])

    def suggestion(self, name: str, choices: Collection[str]) -> str:
        """« ¿Quiso decir…?» among many ids, at a bounded cost."""
        if len(self.errors) >= _ERRORS_WITH_SUGGESTIONS:
            return ""
        if len(choices) > _MOST_CHOICES:
            choices = [choice for choice in choices if choice[-2:].lower() == name[-2:].lower()][:_MOST_CHOICES]
        return did_you_mean(name, choices)

    def clue(self, location: Location, message: str) -> None:
        self.warn(location, message)
        self.clues.append(Problem(location, f"aviso: {message}"))

    def warn(self, location: Location, message: str) -> None:
        if len(self.warnings) == limits.PROBLEMS:
            message = f"hay más de {limits.PROBLEMS} avisos; los demás no se muestran."
        if len(self.warnings) <= limits.PROBLEMS:
            self.warnings.append(Problem(location, message))


@dataclass
class Context:
    """One pass over a study's files. `styles` has the decimal style of each file or sheet, and outlives the pass."""

    files: Files
    styles: dict[str, DecimalStyle]
    log: Log = field(default_factory=Log)
    records: int = 0

    def count_records(self, records: int, location: Location) -> None:
        """Adds elements or rows to those read, which have a limit."""
        self.records += records
        if self.records > limits.RECORDS:
            raise StudyError([Problem(location, f"el estudio excede el límite de {limits.RECORDS} elementos.")])

    def read_value(
        self, text: str, notation: Notation, key: Field, owner: Draft, at: Location, style: DecimalStyle, unit: str = ""
    ) -> Any:
        """The value that a text gives to `owner`'s `key`, or UNREAD once its error is logged. `unit` is a heading's."""
        try:
            if len(text) > limits.TEXT_CHARACTERS:
                raise UnreadableError(f"excede el límite de {limits.TEXT_CHARACTERS} caracteres.")
            value = notation.read(text, style, unit)
            if key.bounds:
                key.check_range(notation, value)
        except UnreadableError as error:
            self.log.error(at, f"{owner.prefix}«{key.key}: {quoted(text)}» {error}")
            value = Placeholder.UNREAD
        if style.doubtful:
            if is_counted_in_thousands(text, key.key):
                style.remark = doubt_about(style.doubtful)
            style.doubtful = None
        if style.remark:
            self.log.warn(at, owner.prefix + style.remark)
            style.remark = None
        return value
