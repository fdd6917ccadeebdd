"""The change report of two revisions."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.analysis.results import Results
from reportgen.publish.diff.comparison import Comparison, compare
from reportgen.publish.diff.export import to_json
from reportgen.publish.diff.prose import ChangeProse
from reportgen.publish.diff.versions import Version, version_of
from reportgen.report.locations import SITE_LINKS
from reportgen.study.model import Study


@dataclass(frozen=True)
class ChangeReport:
    """The report's `files`, by name, and its `summary` in one Spanish line."""

    files: dict[str, bytes]
    summary: str


def report_of(
    comparison: Comparison, *, templates: Sequence[Path] = (), pdf: bool = True, links: Sequence[tuple[str, str]] = ()
) -> ChangeReport:
    """The change report of a comparison.

    `templates` are folders that override single templates; `links`, (label, address) for the HTML's navigation.
    Raises `StudyError` or `PdfUnavailableError`.
    """
    from reportgen.publish.diff.document import render

    files = render(comparison, to_json(comparison), templates, pdf=pdf, links=links)
    return ChangeReport(files, ChangeProse(comparison).summary())


def change_report(
    old: Study | Results | Version, new: Study | Results | Version, *, templates: Sequence[Path] = (), pdf: bool = True
) -> ChangeReport:
    """The change report for the site, where it lies beside the new revision's memoria."""
    links = (("Memoria", "index.html"), *SITE_LINKS)
    before, after = (side if isinstance(side, Version) else version_of(side) for side in (old, new))
    return report_of(compare(before, after), templates=templates, pdf=pdf, links=links)
