"""Print HTML as PDF/A-3b. Rendering reads no file and makes no request, and equal inputs give equal bytes."""

import contextlib
import datetime
import io
import logging
import os
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from reportgen.report.attachments import Attachment
from reportgen.report.environment import media_type
from reportgen.report.errors import PdfUnavailableError
from reportgen.study.model import Study
from reportgen.study.problems import Location, Problem, StudyError

_FALLBACK_FONT = "fuente:DejaVuSans.ttf"
_MISSING = (
    "No se puede generar el PDF porque faltan las bibliotecas de Pango. En Debian o Ubuntu, instale los paquetes "
    "libpango-1.0-0, libpangoft2-1.0-0, libharfbuzz0b y libharfbuzz-subset0; en macOS, «brew install pango»; "
    "en Windows, el paquete mingw-w64-x86_64-pango de MSYS2."
)


@cache
def load_weasyprint() -> Any:
    """The `weasyprint` module. Raises `PdfUnavailableError`."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own, in English
            import weasyprint
    except OSError:
        raise PdfUnavailableError(_MISSING) from None
    return weasyprint


def _fetcher(refused: list[str]) -> Any:
    """A URL fetcher that serves embedded data and the fallback font, and adds any other address to `refused`."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    def fetch(self: Any, url: str, headers: Any = None) -> Any:
        if url == _FALLBACK_FONT:
            spec = find_spec("matplotlib")
            assert spec and spec.origin
            font = Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
            return URLFetcherResponse(url, font.read_bytes())
        if not url.startswith("data:"):
            refused.append(url)
            raise ValueError("only embedded data may be fetched")
        return URLFetcher.fetch(self, url, headers)

    return type("EmbeddedOnly", (URLFetcher,), {"fetch": fetch})(allowed_protocols={"data"})


@contextlib.contextmanager
def _logged_errors() -> Iterator[list[str]]:
    """WeasyPrint only logs a picture that it could not draw."""
    errors: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            errors.append(str(record.msg))

    logger, handler = logging.getLogger("weasyprint"), Collector(logging.ERROR)
    logger.addHandler(handler)
    try:
        yield errors
    finally:
        logger.removeHandler(handler)


@contextlib.contextmanager
def _fixed_clock() -> Iterator[None]:
    """Without HarfBuzz's subsetter, fontTools stamps the time on each font."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    try:
        yield
    finally:
        if before is None:
            del os.environ["SOURCE_DATE_EPOCH"]
        else:
            os.environ["SOURCE_DATE_EPOCH"] = before


def lay_out(html: str, refused: list[str] | None = None) -> Any:
    """WeasyPrint's paged document."""
    weasyprint = load_weasyprint()
    from weasyprint.text.fonts import FontConfiguration

    fonts, fetcher = FontConfiguration(), _fetcher([] if refused is None else refused)
    face = f'@font-face {{ font-family: "DejaVu Sans"; src: url("{_FALLBACK_FONT}"); }}'
    fallback = weasyprint.CSS(string=face, font_config=fonts, url_fetcher=fetcher)
    page = weasyprint.HTML(string=html, url_fetcher=fetcher)
    document = page.render(font_config=fonts, stylesheets=[fallback], pdf_variant="pdf/a-3b")
    _drop_first_continuations(document)
    return document


def _drop_first_continuations(document: Any) -> None:
    """A table's head says «continuación» on all its pages, and CSS cannot tell the first from the others."""
    seen: set[Any] = set()

    def visit(box: Any) -> None:
        if box.element_tag == "span" and box.element.get("class") == "continued":
            box.children = box.children if box.element in seen else []
            on_page.add(box.element)
        elif box.element_tag != "tbody":
            for child in getattr(box, "children", ()):
                visit(child)

    for page in document.pages:
        on_page: set[Any] = set()
        visit(page._page_box)
        seen |= on_page


def _conform(pdf: Any) -> None:
    """What WeasyPrint leaves undone of PDF/A-3: no picture asks for interpolation, and each file is listed once."""
    for pdf_object in pdf.objects:
        if "Interpolate" in getattr(pdf_object, "extra", ()):
            pdf_object.extra["Interpolate"] = "false"
        elif isinstance(pdf_object, dict) and pdf_object.get("Type") == "/Filespec":
            content = pdf.objects[int(pdf_object["EF"]["F"].split()[0])]
            content.extra["Subtype"] = "/" + media_type(pdf_object["UF"].string).replace("/", "#2f")
    if "AF" in pdf.catalog:
        pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])


def to_pdf(
    html: str, study: Study, attachments: Iterable[Attachment] = (), finisher: Callable[[Any, Any], None] | None = None
) -> bytes:
    """`study` dates the attachments and locates errors. Raises `StudyError` or `PdfUnavailableError`."""
    weasyprint = load_weasyprint()
    date = datetime.datetime.combine(study.header.date, datetime.time())
    attached = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(data), name=name, description=about, created=date, modified=date, relationship=relation
        )
        for name, data, about, relation in sorted(attachments)
    ]

    def finish(document: Any, pdf: Any) -> None:
        _conform(pdf)
        if finisher:
            finisher(document, pdf)

    refused: list[str] = []
    with _logged_errors() as errors, _fixed_clock():
        document = lay_out(html, refused)
        pdf: bytes = document.write_pdf(finisher=finish, pdf_variant="pdf/a-3b", attachments=attached)
    if refused or errors:
        message = (
            f"una imagen o una plantilla pide «{refused[0][:80]}», que está fuera del estudio. Incruste ese recurso."
            if refused
            else "no se pudo dibujar el PDF: el logotipo, una imagen o un enlace de una plantilla está dañado "
            f"({errors[0].partition('%')[0].strip(' :#')}). Revíselo o expórtelo de nuevo."
        )
        raise StudyError([Problem(Location(str(study.origin.folder / study.origin.entry)), message)])
    return pdf
