"""Which release wrote a `resultados.json`."""

import re
from typing import Any, NamedTuple, Self

VERSION_KEY = "version_de_reportgen"
_NUMBERS = re.compile(r"([0-9]{1,6})\.([0-9]{1,6})\.([0-9]{1,6})")


class Release(NamedTuple):
    """A version of reportgen. Earlier ones compare as less."""

    major: int
    minor: int
    patch: int

    @classmethod
    def parse(cls, text: object) -> Self | None:
        numbers = _NUMBERS.match(text) if isinstance(text, str) else None
        return cls(*map(int, numbers.groups())) if numbers else None

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}.{self.patch}"


FIRST_RELEASE = Release(0, 1, 0)


def release_of(results: dict[str, Any]) -> Release | None:
    """The release that the results name; None if it cannot be read. Only the first release named none.

    The PDF's own metadata is no guide: it comes from `base.html`, which users may replace.
    """
    return Release.parse(results[VERSION_KEY]) if VERSION_KEY in results else FIRST_RELEASE
