"""The entry to the report. Importing this module costs nothing."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.report.locations import SITE_LINKS

if TYPE_CHECKING:
    from reportgen.analysis.results import Results


def render(
    results: "Results",
    *,
    templates: Sequence[Path] = (),
    pdf: bool = True,
    link_pdf: bool = False,
    links: Sequence[tuple[str, str]] = SITE_LINKS,
) -> dict[str, bytes]:
    """The report's files by name. Nothing is written.

    `templates` are folders that override single templates, the nearest first. `link_pdf` makes the HTML link to
    a PDF that is not made here. `links` are (label, address) for the HTML's navigation.
    Raises `StudyError`, or `PdfUnavailableError` before any work is done.
    """
    from reportgen.report.memoria import Memoria

    return Memoria(results, templates).files(pdf=pdf, link_pdf=link_pdf, links=links)


def print_html(results: "Results", *, templates: Sequence[Path] = ()) -> str:
    """The self-contained HTML that becomes the PDF."""
    from reportgen.report.memoria import Memoria

    return Memoria(results, templates).html("print")
