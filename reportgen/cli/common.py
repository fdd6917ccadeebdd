"""What the commands share: exit codes, and printing that cannot be hijacked by a study's text."""

import re
import sys
from collections.abc import Iterable
from typing import NoReturn

from reportgen.study.problems import Problem

CHECK_FAILED = 1
BAD_INPUT = 2
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """The text without the control characters that would move the cursor or reorder the line."""
    return _CONTROL.sub("\ufffd", text)


def say(text: str = "") -> None:
    print(printable(text), flush=True)


def complain(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def fail(text: str, code: int = BAD_INPUT) -> NoReturn:
    complain(text)
    raise SystemExit(code)


def show_warnings(warnings: Iterable[Problem]) -> None:
    for warning in warnings:
        complain(f"{warning.location}: aviso: {warning.message}")
