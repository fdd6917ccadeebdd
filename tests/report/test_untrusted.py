"""A study's text stays text, and its templates and pictures reach nothing outside it."""

import base64
import io
import re
import sys
import zipfile
from html import escape
from html.parser import HTMLParser

import pytest
from PIL import Image
from pyhanko.pdf_utils.reader import PdfFileReader

from reportgen.report import pdf, prose
from reportgen.report.attachments import Attachment
from reportgen.report.environment import data_uri
from reportgen.report.errors import PdfUnavailableError
from reportgen.report.kit import tex
from reportgen.report.render import print_html, render
from reportgen.study.problems import StudyError
from tests.helpers import calculate

NETWORK = {
    "barras": [{"id": "A", "tension": "13.8 kV"}],
    "acometidas": [{"id": "red", "barra": "A", "corriente_3f": "8 kA"}],
}
ODD = ["<u>x</u>", "=1+1", "{{ 7*7 }}", r"$\frac{a}$", '"><u>', "<r><u/></r>"]


def tags(html):
    start_tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: start_tags.append((tag, dict(attributes)))
    parser.feed(html)
    return start_tags


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return calculate(tmp_path_factory.mktemp("study"), **NETWORK)


def test_text_stays_text_everywhere(tmp_path):
    line = {"longitud": "1 km", "conductor": ODD[0], "estructura": ODD[4]}
    structure = {"id": ODD[4], "fases": [{"x": f"{x} m", "y": "9 m"} for x in (-1, 0, 1)]}
    results = calculate(
        tmp_path,
        estudio={"titulo": ODD[2] + ODD[0], "cliente": ODD[0], "empresa": ODD[4], "responsables": [{"rol": ODD[0]}]},
        catalogo={
            "conductores": [{"id": ODD[0], "resistencia": "1 ohm/km", "rmg": "3 mm"}],
            "estructuras": [structure],
        },
        lineas=[line | {"id": f"{name}{n}", "de": end, "a": name} for name in ODD for n, end in enumerate("AA")],
        escenarios=[{"id": "uno", "titulo": ODD[0]}, {"id": ODD[4]}],
        comparacion=[{"nombre": ODD[0], "tabla": [{"barra": ODD[1], "trifasica": "1 kA"}]}],
        textos={"objetivo": {"agregar": " ".join(ODD)}},
        **NETWORK,
    )
    files = render(results, pdf=False)
    for html in (files["index.html"].decode(), print_html(results)):
        assert "u" not in dict(tags(html))
        assert all(escape(name, quote=False) in html for name in ODD[:4])
    book = zipfile.ZipFile(io.BytesIO(files["resultados.xlsx"]))
    assert not any(b"<f>" in book.read(name) for name in book.namelist())
    assert b"=1+1" in book.read("xl/sharedStrings.xml")
    assert b"<u/>" not in book.read("xl/sharedStrings.xml")


@pytest.mark.parametrize("name", [*ODD, "a}b\\"])
def test_a_name_in_an_equation_is_printed_as_it_is(name):
    assert tex.to_text(tex.literal(name)) == name
    assert [tag for tag, _ in tags(tex.to_html(tex.literal(name)))] == ["span"]


def test_an_unknown_tex_command_is_refused():
    with pytest.raises(ValueError, match="unknown TeX command"):
        tex.to_html(r"\oint x")


def test_markdown_keeps_its_format_and_only_the_study_s_pictures():
    source = "# Uno\n\n**dos** <script>3</script> [a](javascript:x) [b](file:x) ![c](fuera.png) ![d](./plano.png)"
    start_tags = tags(prose.to_html(source, {"plano.png": b"png"}))
    assert [tag for tag, _ in start_tags] == ["div", "h3", "p", "strong", "a", "a", "em", "img"]
    assert not any("href" in attributes for _, attributes in start_tags)
    assert start_tags[-1][1]["src"] == "data:image/png;base64,cG5n"


def test_a_picture_is_read_from_beside_the_markdown_that_names_it(tmp_path):
    for folder, colour in (("uno", "red"), ("dos", "blue")):
        (tmp_path / folder).mkdir()
        Image.new("RGB", (8, 8), colour).save(tmp_path / folder / "plano.png")
        (tmp_path / folder / "texto.md").write_text(f"![{folder}](plano.png)")
    results = calculate(tmp_path, textos={"objetivo": "uno/texto.md", "descripcion": "dos/texto.md"}, **NETWORK)
    shown = {each["alt"]: each["src"] for tag, each in tags(print_html(results)) if tag == "img"}
    for folder in ("uno", "dos"):
        data = (tmp_path / folder / "plano.png").read_bytes()
        assert results.study.origin.files[f"{folder}/plano.png"] == data
        assert base64.b64decode(shown[folder].partition(",")[2]) == data


def test_own_text_replaces_or_extends_a_chapter(tmp_path):
    texts = {"objetivo": "Mi *objetivo*.", "conclusiones": {"agregar": "Mi cierre."}, "flujo": "Sin cargas."}
    html = print_html(calculate(tmp_path, textos=texts, **NETWORK))
    assert "Mi <em>objetivo</em>." in html
    assert "Determinar las corrientes" not in html
    assert html.index("Recomendaciones generales</h2>") < html.index("Mi cierre.")
    assert "Sin cargas." in html


def test_a_template_overrides_one_file(results, tmp_path):
    (tmp_path / "cover.html").write_text('<p>Portada de {{ header.code }}</p>{% include "original/cover.html" %}')
    (tmp_path / "custom.css").write_text(":root { --brand: #123456; }")
    html = print_html(results, templates=[tmp_path])
    assert all(part in html for part in ("Portada de prueba", 'id="firma-1"', "#123456"))


@pytest.mark.parametrize(
    "line",
    [
        "{% if %}",
        "{{ desconocido }}",
        "{{ 1 / 0 }}",
        "{{ study.__class__.__mro__ }}",
        "{{ study.origin.folder.joinpath('estudio.yaml').read_text() }}",
        "{{ study.parse_file('estudio.yaml') }}",
        "{{ results.states.base.network.nominal_v.tofile }}",
        "{% include '../fuera.txt' %}",
        "{% include 'enlace.txt' %}",
        "{% include 'cover.html' %}",
    ],
)
def test_a_faulty_template_is_a_located_error(results, tmp_path, line):
    folder = tmp_path / "templates"
    folder.mkdir()
    (tmp_path / "fuera.txt").write_text("fuera")
    (folder / "enlace.txt").symlink_to(tmp_path / "fuera.txt")
    (folder / "cover.html").write_text(f"<p>\n{line}")
    with pytest.raises(StudyError, match=r"cover\.html:2: la plantilla"):
        print_html(results, templates=[folder])


def test_the_pdf_takes_embedded_pictures_and_no_file(results, tmp_path):
    Image.new("RGB", (8, 8)).save(tmp_path / "logo.png")
    with_logo = calculate(tmp_path, estudio={"logotipo": "logo.png"}, **NETWORK)
    (logo,) = (each["src"] for tag, each in tags(print_html(with_logo)) if each.get("class") == "logo")
    assert b"/Image" in pdf.to_pdf(f'<img src="{logo}">', results.study)
    with pytest.raises(StudyError, match="fuera del estudio"):
        pdf.to_pdf(f'<img src="{(tmp_path / "logo.png").as_uri()}">', results.study)
    with pytest.raises(StudyError, match="dañado"):
        pdf.to_pdf('<img src="data:image/png;base64,cG5n">', results.study)


def test_pictures_and_attachments_keep_to_pdf_a(results):
    out = io.BytesIO()
    Image.new("CMYK", (8, 8)).save(out, "JPEG")
    html = f'<img src="{data_uri("foto.jpg", out.getvalue())}">'
    data = pdf.to_pdf(html, results.study, [Attachment("datos/estudio.yaml", b"formato: 1", "Datos", "Source")])
    assert b"/DeviceRGB" in data
    assert b"/DeviceCMYK" not in data
    assert re.findall(rb"/Interpolate (\w+)", data) == [b"false"]
    (attached,) = (each.get_object() for each in PdfFileReader(io.BytesIO(data)).root["/AF"])
    assert (attached["/AFRelationship"], attached["/EF"]["/F"]["/Subtype"]) == ("/Source", "/application/yaml")
    assert "/ModDate" in attached["/EF"]["/F"]["/Params"]


def test_without_pango_the_html_builds_and_the_message_names_the_packages(results, tmp_path, monkeypatch):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    pdf.load_weasyprint.cache_clear()
    with pytest.raises(PdfUnavailableError, match=r"libpango-1\.0-0"):
        render(results)
    assert b"memoria.pdf" not in render(results, pdf=False)["index.html"]
