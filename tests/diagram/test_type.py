"""The layout trusts its own measure of text: hold it to the font, to Chromium and to WeasyPrint."""

import shutil

import pypdfium2
import pytest
from fontTools.ttLib import TTFont

import reportgen
from reportgen.analysis.state import solve_scenarios
from reportgen.report.diagram.drawing import one_line
from reportgen.report.diagram.text import rows
from reportgen.report.kit.metrics import advances
from tests.helpers import ROOT, STUDIES

FACES = {400: "FiraSans-Regular.ttf", 600: "FiraSans-SemiBold.ttf"}
FONTS = ROOT / "templates" / "fonts"


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """A page with one sheet at its top left corner, and the sheet's labels."""
    state = solve_scenarios(reportgen.load(STUDIES / "ramales" / "estudio.yaml"))["base"]
    (sheet,) = one_line(state.network, faults=state.maximum, width_mm=170, height_mm=200).sheets
    faces = "".join(
        f"@font-face {{font-family: 'Fira Sans'; font-weight: {weight}; src: url({(FONTS / name).as_uri()})}}"
        for weight, name in FACES.items()
    )
    page = tmp_path_factory.mktemp("page") / "sheet.html"
    style = f"{faces} @page {{margin: 0}} body {{margin: 0}} svg {{display: block}}"
    page.write_text(f"<meta charset=utf-8><style>{style}</style>{sheet.svg}", "utf-8")
    return page, [shape for shape in sheet.figure if shape.kind in ("text", "letters")]


@pytest.mark.parametrize("weight", FACES)
def test_the_advances_are_the_font_s(weight):
    font = TTFont(FONTS / FACES[weight])
    glyphs = font.getBestCmap()
    table = advances(bold=weight == 600)
    assert table == {letter: font["hmtx"][glyphs[ord(letter)]][0] for letter in table}
    assert set("ñÑáÜΩΔ−×·") <= set(table)


def test_long_text_wraps_at_spaces_and_is_cut_short():
    lines = rows("Tablero general de distribución de la nave de producción número dos, ala norte", most=2)
    assert [line.text for line in lines] == ["Tablero general de", "distribución de la nave d…"]


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_chromium_sets_text_as_measured(drawn):
    from playwright.sync_api import sync_playwright

    path, labels = drawn
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(path.as_uri())
        page.evaluate("document.fonts.ready")
        found = page.eval_on_selector_all("text", "all => all.map(t => [t.textContent, t.getComputedTextLength()])")
    measured = sorted((shape.content.text, shape.right - shape.left) for shape in labels)
    assert [width for _, width in sorted(found)] == pytest.approx([width for _, width in measured], abs=0.3)


def test_the_pdf_has_each_label_in_its_box_and_searchable(drawn):
    from weasyprint import HTML

    path, labels = drawn
    page = pypdfium2.PdfDocument(HTML(path).write_pdf())[0]
    text, height = page.get_textpage(), page.get_height()
    for shape in labels:
        inside = text.get_text_bounded(shape.left, height - shape.bottom + 1, shape.right, height - shape.top - 1)
        assert "".join(inside.split()) == "".join(shape.content.text.split())
    assert text.search("LR3").get_next()
