"""Puts the chapters together as HTML, PDF and workbook."""

from collections.abc import Callable, Sequence
from pathlib import Path

from markupsafe import Markup

from reportgen.analysis.results import Results
from reportgen.report import prose
from reportgen.report.attachments import RESULTS, WORKBOOK, Attachment, study_attachments
from reportgen.report.chapter import Chapter
from reportgen.report.chapters.order import ORDER
from reportgen.report.environment import Templates
from reportgen.report.kit.table import Table
from reportgen.report.pages import ROW_LIMITS, Media, Pages
from reportgen.report.pdf import load_weasyprint, to_pdf
from reportgen.report.signature_fields import signature_fields
from reportgen.report.workbook import to_workbook
from reportgen.study.problems import Location, Problem, StudyError

PAGE, PDF = "index.html", "memoria.pdf"
Links = Sequence[tuple[str, str]]


class Memoria:
    """Chapters keep their tables and charts, so the second medium costs only its templates."""

    def __init__(self, results: Results, overrides: Sequence[Path] = ()) -> None:
        self._results, self._study = results, results.study
        self._templates, self._overrides = Templates(overrides), overrides
        self._every = [chapter_type(results) for chapter_type in ORDER]
        self._chapters = [chapter for chapter in self._every if chapter.appears()]
        for chapter in self._chapters:
            chapter.chapters = self._chapters

    def files(self, *, pdf: bool, link_pdf: bool, links: Links) -> dict[str, bytes]:
        """The report's files by name; `render.render` tells of the arguments."""
        if pdf:
            load_weasyprint()
        study, json = self._study, self._results.json_bytes
        downloads = [("Libro de Excel", WORKBOOK), ("JSON", RESULTS)]
        if pdf or link_pdf:
            downloads.insert(0, ("Memoria en PDF", PDF))
        screen = Pages(study, self._templates, "screen")
        files = {PAGE: self._write(screen, links, downloads).encode(), RESULTS: json}
        files[WORKBOOK] = to_workbook(study, self._sheets(screen.shown))
        if pdf:
            printed = Pages(study, self._templates, "print")
            html = self._write(printed)
            attached = [*study_attachments(study.origin.entry, study.origin.files)]
            attached.append(Attachment(RESULTS, json, "Resultados completos"))
            if printed.was_cut:
                attached.append(Attachment(WORKBOOK, files[WORKBOOK], "Tablas completas"))
            files[PDF] = to_pdf(html, study, attached, signature_fields(study.header.signers))
        return files

    def html(self, media: Media) -> str:
        return self._write(Pages(self._study, self._templates, media))

    def _sheets(self, shown: Sequence[Table]) -> list[Table]:
        """The tables of the workbook: results first, then the input data."""
        inputs = {table.key for chapter in self._chapters for table in chapter.inputs()}
        most_rows = ROW_LIMITS["print"].most
        tables = [table for table in shown if table.sheet or table.key in inputs or len(table) > most_rows]
        tables += [table for chapter in self._chapters for table in chapter.sheets() if table]
        return sorted({table.key: table for table in tables}.values(), key=lambda table: table.key in inputs)

    def _write(self, pages: Pages, links: Links = (), downloads: Links = ()) -> str:
        # The engineer's text for a subject that the study lacks still gets its chapter.
        wanted = [chapter for chapter in self._every if chapter in self._chapters or chapter.key in self._study.texts]
        bodies = {chapter.key: self._chapter(pages, chapter) for chapter in wanted}
        html = pages.render("memoria.html", bodies=bodies, links=links, downloads=downloads, results=self._results)
        try:
            return pages.finish(html)
        except KeyError as error:
            if not self._overrides:
                raise
            message = f"la memoria remite a «{error.args[0]}», pero ninguna plantilla pone esa tabla, figura o sección."
            raise StudyError([Problem(Location(str(self._overrides[0])), message)]) from None

    def _chapter(self, pages: Pages, chapter: Chapter) -> Markup:
        """The heading, the template and the engineer's own text. A replacement that no `prose` takes goes first."""
        own, files = self._study.texts.get(chapter.key), self._study.origin.files
        replacement = [prose.to_html(own.replace, files)] if own and own.replace else []
        is_replaced = bool(replacement)

        def replaceable(caller: Callable[[], Markup]) -> Markup:
            if not is_replaced:
                return caller()
            return replacement.pop() if replacement else Markup()

        def render(name: str, of: Chapter) -> Markup:
            return pages.render(
                f"chapters/{name}.html", c=of, results=self._results, prose=replaceable, methods=methods
            )

        def methods() -> Markup:
            return Markup().join(
                render(f"{other.template}.method", other)
                for other in self._chapters
                if self._templates.has(f"chapters/{other.template}.method.html")
            )

        heading = pages.chapter(chapter.title, chapter.key, chapter.numbered)
        body = render(chapter.template, chapter) if chapter in self._chapters else Markup()
        appended = prose.to_html(own.append, files) if own and own.append else Markup()
        return Markup().join([heading, *replacement, body, appended])
