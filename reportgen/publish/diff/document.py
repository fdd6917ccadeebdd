"""The change report, in HTML and PDF, on the memoria's own templates."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from reportgen.publish.diff.comparison import Comparison
from reportgen.publish.diff.outcomes import value_at
from reportgen.publish.diff.tables import KINDS, STATUSES, FindingText, Grid, Tables
from reportgen.publish.diff.versions import Version
from reportgen.report.attachments import Attachment
from reportgen.report.diagram.describe import Mark
from reportgen.report.diagram.one_line import Diagram, one_line
from reportgen.report.environment import Templates
from reportgen.report.kit.table import Badge, Table, Tone, from_rows
from reportgen.report.pages import Media, Pages, paper_of
from reportgen.report.pdf import load_weasyprint, to_pdf
from reportgen.study.kinds import ELEMENT_LISTS
from reportgen.study.model import Study

PAGE, PDF, JSON = "cambios.html", "cambios.pdf", "cambios.json"
_MOST_ROWS: dict[Media, int] = {"print": 120, "screen": 2000}
_MOST_SHEETS = 6
_SHARE_ROWS = 12
# What a chapter's heading, its first lines and a caption take of a page.
_AROUND_A_SHEET_MM = 48
_TONES: dict[str, Tone] = {KINDS["added"]: "ok", KINDS["removed"]: "fail"}


class ChangeDocument:
    """What the template reads, as `d`."""

    def __init__(self, comparison: Comparison, templates: Sequence[Path]) -> None:
        self.comparison, self._templates = comparison, Templates(templates)
        self._tables = Tables(comparison)
        self.prose = self._tables.prose

    @cached_property
    def _grids(self) -> dict[str, Grid]:
        tables = self._tables
        return {
            "modificados": tables.modified(),
            "agregados": tables.added_and_removed(),
            "selecciones": tables.choices(),
            "corrientes": tables.currents(),
            "maximas": tables.level("maxima"),
            "minimas": tables.level("minima"),
            "nuevas": tables.buses(added=True),
            "eliminadas": tables.buses(added=False),
            "flujo": tables.flow(),
            "causas": tables.causes(),
            "aportes": tables.shares(_SHARE_ROWS),
            "archivos": self._files(),
        }

    @cached_property
    def findings(self) -> list[tuple[str, list[FindingText]]]:
        """By title, the lists that are not empty."""
        every = self._tables.findings()
        lists = ((title, [each for each in every if each.status == status]) for status, title in STATUSES.items())
        return [(title, found) for title, found in lists if found]

    def _files(self) -> Grid:
        rows: list[Sequence[str]] = [
            (side, name, hashlib.sha256(data).hexdigest())
            for side, version in zip(self.prose.sides, (self.comparison.old, self.comparison.new), strict=True)
            for name, data in sorted(version.study.origin.files.items())
        ]
        return Grid("Archivos comparados", ("Estudio", "Archivo", "SHA-256"), rows)

    @cached_property
    def diagram(self) -> Diagram | None:
        """The new network with what was removed from the old one. None if no element or bus changed."""
        c = self.comparison
        elements: dict[str, Mark] = {}
        buses: dict[str, Mark] = {**dict.fromkeys(c.added_buses, "added"), **dict.fromkeys(c.removed_buses, "removed")}
        for change in c.changes:
            if change.id is not None and change.path[0] in ELEMENT_LISTS:
                elements[change.id] = "changed" if change.id in elements else change.kind
            elif change.id is not None and change.path == ("buses",):
                buses[change.id] = "changed"
        if not elements and not buses:
            return None
        paper = paper_of(c.new.study)
        settings = value_at(c.new.figures, ("protecciones", "ajustes")) or {}
        return one_line(
            _union(c.old, c.new),
            width_mm=paper.text_width_mm,
            height_mm=paper.text_height_mm - _AROUND_A_SHEET_MM,
            device_labels={name: found["eslabon"] for name, found in settings.items() if found.get("eslabon")},
            element_marks=elements,
            bus_marks=buses,
            only_marked=True,
            max_sheets=_MOST_SHEETS,
        )

    @property
    def tone(self) -> str:
        """Of the summary: by the worst finding that is new."""
        fresh = {each.finding["severidad"] for each in self.comparison.findings if each.status != "resolved"}
        return "fail" if "error" in fresh else "warn" if "aviso" in fresh else ""

    @property
    def descriptions(self) -> list[Any]:
        """What the author says of the revisions that the old one did not have."""
        old, new = self.comparison.old.study.header, self.comparison.new.study.header
        known = {old.revision, *(entry.revision for entry in old.revisions)}
        return [entry for entry in new.revisions if entry.revision not in known]

    def html(
        self, media: Media, downloads: Sequence[tuple[str, str]] = (), links: Sequence[tuple[str, str]] = ()
    ) -> str:
        pages = Pages(self.comparison.new.study, self._templates, media)
        tables = {key: _table(key, grid, _MOST_ROWS[media]) for key, grid in self._grids.items()}
        return pages.finish(
            pages.render(
                "diff/changes.html", d=self, t=tables, most=_MOST_ROWS[media], downloads=downloads, links=links
            )
        )


def _union(old: Version, new: Version) -> Study:
    kept = {element.id for element in new.study.elements()}
    lists = {
        name: (*getattr(new.study, name), *(e for e in getattr(old.study, name) if e.id not in kept))
        for name in ELEMENT_LISTS
    }
    return new.study.model_copy(update={**lists, "nominal_v": old.study.nominal_v | new.study.nominal_v})


def _table(key: str, grid: Grid, most: int) -> Table:
    note = grid.note
    if len(grid.rows) > most:
        note = f"Se muestran las primeras {most} de {len(grid.rows)} filas; todas están en {JSON}. {note}"
    marked = 1 if key == "agregados" else None
    rows = (
        [Badge(cell, _TONES[cell]) if n == marked else cell for n, cell in enumerate(row)] for row in grid.rows[:most]
    )
    table = from_rows(key, grid.title, grid.heads, rows, grid.figures, note=note.strip(), whole=True)
    return replace(table, columns=[replace(c, group=grid.groups.get(n, "")) for n, c in enumerate(table.columns)])


def render(
    comparison: Comparison, data: bytes, templates: Sequence[Path], *, pdf: bool, links: Sequence[tuple[str, str]]
) -> dict[str, bytes]:
    """`data` is the JSON, which the PDF carries attached. Raises `StudyError` or `PdfUnavailableError`."""
    document = ChangeDocument(comparison, templates)
    files = {}
    if pdf:
        load_weasyprint()
        attached = Attachment(JSON, data, "Todos los cambios, en JSON", "Data")
        files[PDF] = to_pdf(document.html("print"), comparison.new.study, [attached])
    downloads = [*[("Informe de cambios en PDF", PDF)] * pdf, ("JSON", JSON)]
    return {PAGE: document.html("screen", downloads, links).encode(), **files, JSON: data}
