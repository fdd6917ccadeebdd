"""The chapters, in the report's order. Each module has a `CHAPTER`, a subclass of `Chapter`."""

from importlib import import_module

from reportgen.report.chapter import Chapter

ORDER = (
    "summary", "objective", "system", "method", "impedances", "example", "faults",
    "breakers", "protection", "loadflow", "generation", "conclusions", "annexes",
)  # fmt: skip


def chapter_types() -> list[type[Chapter]]:
    return [import_module(f"{__package__}.{name}.chapter").CHAPTER for name in ORDER]
