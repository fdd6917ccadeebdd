"""What release 0.1.0 offered to those who write their own templates and texts."""

import re
import shutil

import pypdfium2
import pytest

import reportgen
from reportgen.publish.diff import change_report
from reportgen.publish.signing.document import Pdf
from reportgen.report.render import print_html, render
from tests.released.frozen import FROZEN, STUDY
from tests.site.projects import page, write

TEXT_KEYS = (
    "resumen", "objetivo", "descripcion", "metodologia", "impedancias", "ejemplo", "cortocircuito", "interruptores",
    "coordinacion", "flujo", "generacion", "conclusiones", "anexos",
)  # fmt: skip
CHAPTERS = (
    "summary", "objective", "system", "method", "impedances", "example", "faults", "breakers", "protection",
    "loadflow", "generation", "conclusions", "annexes",
)  # fmt: skip
METHODS = ("impedances", "faults", "breakers", "protection", "loadflow", "generation")
SHARED_FILES = (
    "memoria.html", "cover.html", "report.css", "custom.css",
    *(f"chapters/{name}.html" for name in CHAPTERS),
    *(f"chapters/{name}.method.html" for name in METHODS),
)  # fmt: skip
SCREEN_FILES = ("screen.css", "navigation.html", "report.js")
PRINT_FILES = ("print.css", "contents.html")
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>'


def write_templates(folder, templates):
    for name, text in templates.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder


def marked(names):
    """Overrides that leave a mark, and then give the built-in template."""
    return {name: f'/*propia {name}*/{{% include "original/{name}" %}}' for name in names}


def with_marked_blocks(name, blocks):
    marks = (f"{{% block {block} %}}/*propia {block}*/{{{{ super() }}}}{{% endblock %}}" for block in blocks)
    return {name: f'{{% extends "original/{name}" %}}' + "".join(marks)}


def marks(html):
    return set(re.findall(r"/\*propia (\S+?)\*/", html))


def screen_html(results, templates):
    return render(results, templates=[templates], pdf=False)["index.html"].decode()


@pytest.fixture
def small(tmp_path):
    """The results of a source and one line."""
    return reportgen.calculate(reportgen.load(write(tmp_path / "studies/alfa")))


def test_each_file_name_overrides_and_reaches_its_original(results, tmp_path):
    write_templates(tmp_path, marked([*SHARED_FILES, *SCREEN_FILES, *PRINT_FILES]))
    assert marks(screen_html(results, tmp_path)) == {*SHARED_FILES, *SCREEN_FILES}
    assert marks(print_html(results, templates=[tmp_path])) == {*SHARED_FILES, *PRINT_FILES}


def test_the_blocks_of_the_frame(small, tmp_path):
    blocks = {"title", "style", "running_title", "running_key"}
    write_templates(tmp_path, with_marked_blocks("base.html", blocks) | with_marked_blocks("memoria.html", ["content"]))
    html = print_html(small, templates=[tmp_path])
    assert marks(html) == {*blocks, "content"} and "Resumen ejecutivo" in html


def test_the_variables_and_helpers(small, tmp_path):
    chapter = r"""{% include "original/chapters/objective.html" %}
        <p>[{{ media }}|{{ c.title }}|{{ header.code }}|{{ study.header.revision }}|{{ results.has_errors }}]</p>
        <p>[{{ results.to_dict().formato }}|{{ n.fixed(3.14159, 2) }}|{{ n.quantity(13.8, "kV") }}]</p>
        <p>[{{ long_date(header.date) }}]</p>
        {{ section("Sección propia") }}
        {{ figure("propia", "Figura propia", '$SVG') }}
        {{ equation("V = Z I", "ohm") }}
        <p>[{{ ref("propia") }}|{{ ref("ohm") }}|{{ ref("cortocircuito") }}]</p>
        <p id="en-linea">{{ math("I_{" ~ literal("a_b}") ~ "}") }}</p>
        <img src="{{ picture("sello.svg") }}">""".replace("$SVG", SVG)
    # The docs name no member of `c`, so the table is one that a built-in chapter gives to the helper.
    faults = """{% set built_in = table %}
        {% macro table(t, numbered=true) %}/*propia tabla*/{{ built_in(t) }}{% endmacro %}
        {% include "original/chapters/faults.html" %}"""
    write_templates(tmp_path, {"chapters/objective.html": chapter, "chapters/faults.html": faults, "sello.svg": SVG})

    for media, html in (("screen", screen_html(small, tmp_path)), ("print", print_html(small, templates=[tmp_path]))):
        text = re.sub(r"<[^>]*>", "", html).replace("\u00a0", " ")
        assert f"[{media}|Objetivo y alcance|alfa|A|False]" in text
        assert "[1|3.14|13.8 kV]" in text and "[20 de diciembre de 2026]" in text
        assert re.search(r"\d\.\d Sección propia", text) and re.search(r"Figura \d+\. Figura propia", text)
        assert re.search(r"\[figura \d+\|ecuación \(\d+\)\|capítulo \d+\]", text)
        assert re.search(r'id="en-linea">.*<sub>.*a_b}', html)
        assert '<img src="data:image/svg+xml;base64,' in html
        assert re.search(r"/\*propia tabla\*/\s*Tabla \d+\.", text)


def test_the_keys_of_textos(tmp_path):
    study = shutil.copytree(STUDY, tmp_path / "norte") / "textos.yaml"
    texts = (f"  {key}: {{reemplazar: Cambio en {key}., agregar: Añadido a {key}.}}\n" for key in TEXT_KEYS)
    study.write_text("formato: 1\nbasado_en: estudio.yaml\ntextos:\n" + "".join(texts), "utf-8")
    html = print_html(reportgen.calculate(reportgen.load(study)))
    for key in TEXT_KEYS:
        assert html.index(f"Cambio en {key}.") < html.index(f"Añadido a {key}.")


def test_copies_of_the_released_cover_frame_and_stylesheets(tmp_path):
    write(tmp_path / "studies/alfa")
    templates = shutil.copytree(FROZEN / "overrides", tmp_path / "templates")
    cover = templates / "cover.html"
    cover.write_text(cover.read_text("utf-8").replace("Clave", "Folio"), "utf-8")
    (templates / "custom.css").write_text(":root { --brand: #005a3c; --accent: #c08400; }", "utf-8")

    result = reportgen.build(tmp_path / "studies", tmp_path / "output", jobs=1)
    assert result.ok, result.problems
    [report] = result.built
    assert "Folio" in page(report) and "--brand: #005a3c" in page(report)
    pages = [sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(report / "memoria.pdf")]
    assert "folio" in pages[0].lower() and "Resumen ejecutivo" in pages[1] and "alfa · Rev. A" in pages[1]
    assert [box.field for box in Pdf(report / "memoria.pdf").boxes()] == ["firma-1", "firma-2", "firma-3"]


def test_the_built_in_styles_take_their_colours_from_the_two_variables(small):
    html = print_html(small)
    assert "var(--brand)" in html and "var(--accent)" in html


def test_the_templates_of_the_change_report(tmp_path):
    old, new = (reportgen.load(write(tmp_path / name, revision=name, reactance=x)) for name, x in (("A", 2), ("B", 3)))
    own = marked(["diff/changes.css"]) | with_marked_blocks("diff/changes.html", ["title", "style", "content"])
    for templates in ([], [FROZEN / "overrides"]):
        report = change_report(old, new, templates=[write_templates(tmp_path / "own", own), *templates], pdf=False)
        assert marks(report.files["cambios.html"].decode()) == {"diff/changes.css", "title", "style", "content"}


def test_the_templates_of_the_portal(tmp_path):
    write(tmp_path / "studies/alfa")
    own = marked(["site/portal.css", "site/portal.js"])
    own["site/layout.html"] = '/*propia layout*/{% extends "original/site/layout.html" %}'
    own |= with_marked_blocks("site/index.html", ["title", "heading", "content", "scripts"])
    own |= with_marked_blocks("site/study.html", ["title", "heading", "content", "scripts"])
    own["site/parts.html"] = "{% macro status(item) %}/*propia status*/{{ item.label }}{% endmacro %}"
    write_templates(tmp_path / "templates", own)
    output = tmp_path / "output"
    assert reportgen.build(tmp_path / "studies", output, pdf=False, jobs=1).ok
    for folder in (output, output / "alfa"):
        assert marks(page(folder)) == {"layout", "title", "heading", "content", "scripts", "status"}
    for name in ("portal.css", "portal.js"):
        assert marks((output / "_sitio" / name).read_text("utf-8")) == {f"site/{name}"}


def test_the_nearest_templates_folder_wins(tmp_path):
    write(tmp_path / "studies/alfa")
    places = {
        "studies/alfa/templates": ["custom.css"],
        "studies/templates": ["custom.css", "screen.css"],
        "templates": ["custom.css", "screen.css", "report.css"],
    }
    for place, names in places.items():
        write_templates(tmp_path / place, {name: f"/*propia {place}/{name}*/" for name in names})
    [report] = reportgen.build(tmp_path / "studies", tmp_path / "output", pdf=False, jobs=1).built
    assert marks(page(report)) == {f"{place}/{names[-1]}" for place, names in places.items()}
