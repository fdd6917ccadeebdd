"""What a reader of the PDF sees."""

import io
import re
import zipfile
from html import unescape

import pypdfium2
import pytest
from python_calamine import CalamineWorkbook

import reportgen
from reportgen.report.attachments import study_files
from reportgen.report.pdf import lay_out
from reportgen.report.render import print_html, render
from reportgen.study.loading import load_files
from tests.helpers import STUDIES, calculate, run, write_study

NAMES = sorted(path.parent.name for path in STUDIES.glob("*/estudio.yaml"))
RAW = re.compile(r"\b(?:None|nan|NaN|inf|True|False|[a-z]+_[a-z0-9_]+)\b|\\[a-z]+|\{\{|x-ref")
MARGIN_PX = 20 / 25.4 * 96
ONE_BUS = {
    "barras": [{"id": "A", "tension": "13.8 kV"}],
    "acometidas": [{"id": "red", "barra": "A", "corriente_3f": "8 kA"}],
}


def words(html):
    return unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", html, flags=re.S))


def check_layout(html):
    """Nothing runs off a page, the summary takes one, and a caption says when its table comes from the page before."""
    pages, captions = lay_out(html).pages, set()
    for number, page in enumerate(pages, 1):
        for box in page._page_box.descendants():
            if type(box).__name__ == "TableRowBox" and box.element.get("class") == "title":
                label, *rest = (each.text for each in box.descendants() if type(each).__name__ == "TextBox")
                assert ("(continuación)" in rest) == (label in captions), f"page {number}: {label}"
                captions.add(label)
            if type(box).__name__ in ("TextBox", "TableBox") or "Replaced" in type(box).__name__:
                where = f"page {number}: {getattr(box, 'text', box)}"
                assert box.position_x >= MARGIN_PX - 2, where
                assert box.position_x + box.width <= page.width - MARGIN_PX + 4, where
                assert box.position_y + box.height <= page.height, where
    starts = {label: number for number, page in enumerate(pages, 1) for _, label, *_ in page.bookmarks}
    assert starts["Contenido"] == starts["Resumen ejecutivo"] + 1
    return pages


@pytest.mark.parametrize("name", NAMES)
def test_each_study_stays_on_its_pages_and_prints_no_raw_value(name, results_of):
    html = print_html(results_of(name))
    check_layout(html)
    assert RAW.findall(words(html)) == []


def test_long_names_dead_buses_and_many_signers_stay_on_the_page(tmp_path):
    a, b, dead = (f"{name}{'W' * 45}" for name in "ABC")
    header = {"titulo": "Estudio " * 30, "cliente": "M" * 150, "pais": "ES", "empresa": "Ingeniería " * 12}
    header["responsables"] = [{"rol": f"Rol {n}", "nombre": "N" * 60} for n in range(5)]
    line = {"de": a, "longitud": "1 km", "conductor": "ACSR 266.8", "estructura": "TS3N"}
    results = calculate(
        tmp_path,
        estudio=header,
        barras=[{"id": a, "tension": "13.8 kV"}],
        acometidas=[{"id": "R" * 50, "barra": a, "z1": "1j ohm", "z0": "2j ohm"}],
        lineas=[line | {"id": "L" * 50, "a": b}, line | {"id": "abierto", "a": dead, "en_servicio": "no"}],
    )
    html = print_html(results)
    assert check_layout(html)[0].width == pytest.approx(210 / 25.4 * 96)
    assert "Sin tensión" in html
    assert "13,8" in words(html)
    assert RAW.findall(words(html)) == []


def test_a_bus_with_no_finite_current_still_gets_a_report(tmp_path):
    supply = {"id": "red", "barra": "A", "potencia_3f": "infinita"}
    text = words(print_html(calculate(tmp_path, **ONE_BUS | {"acometidas": [supply]})))
    assert "ninguna barra tiene una corriente de falla" in text
    assert "Ejemplo de cálculo" not in text
    assert RAW.findall(text) == []


def test_conclusions_follow_the_data(tmp_path):
    for current, printed in (("8 kA", "8000\u00a0A"), ("25 kA", "25.00\u00a0kA")):
        supply = {"id": "red", "barra": "A", "corriente_3f": current}
        html = print_html(calculate(tmp_path, **ONE_BUS | {"acometidas": [supply]}))
        assert printed in html.partition('class="chapter conclusiones"')[2]


def test_a_large_study_keeps_its_critical_buses_in_print_and_all_in_the_workbook(tmp_path):
    lines = [{"id": f"L{n}", "de": "A" if n % 50 == 1 else f"N{n - 1}", "a": f"N{n}"} for n in range(1, 201)]
    lines = [line | {"z1": f"{0.5 if n == 150 else 0.1}j ohm"} for n, line in enumerate(lines, 1)]
    results = calculate(tmp_path, **ONE_BUS, lineas=lines)
    table = print_html(results).partition("Corrientes de cortocircuito en")[2].partition("</p>")[0]
    assert "Se muestran 50 de 201 filas" in table
    assert "<td>A</td>" in table
    assert "<td>N150</td>" in table
    book = CalamineWorkbook.from_filelike(io.BytesIO(render(results, pdf=False)["resultados.xlsx"]))
    rows = book.get_sheet_by_name("Fallas").to_python()[4:]
    assert len(rows) == 201
    assert rows[0][:2] == ["A", pytest.approx(8000)]


def test_the_pdf_is_reproducible_and_carries_its_study(tmp_path):
    (tmp_path / "uno/tablas").mkdir(parents=True)
    (tmp_path / "uno/tablas/líneas.csv").write_text("id,de,a,z1 (ohm)\nL1,A,B,1+2j\n", "utf-8")
    study = reportgen.load(write_study(tmp_path / "uno", **ONE_BUS, lineas="tablas/líneas.csv"))
    files = render(reportgen.calculate(study))
    moved = (tmp_path / "uno").rename(tmp_path / "dos")
    built = run("build", moved, "-o", tmp_path / "out", env={"TZ": "Asia/Tokyo", "PYTHONHASHSEED": "7"})
    assert built.returncode == 0, built.stderr
    for name, data in files.items():
        assert (tmp_path / "out/prueba/A" / name).read_bytes() == data, name
    assert str(tmp_path).encode() not in files["index.html"]
    assert zipfile.is_zipfile(io.BytesIO(files["resultados.xlsx"]))

    pdf = pypdfium2.PdfDocument(files["memoria.pdf"])
    attached = {
        each.get_name(): bytes(each.get_data()) for each in map(pdf.get_attachment, range(pdf.count_attachments()))
    }
    assert reportgen.calculate(load_files(*study_files(attached))).json_bytes == attached["resultados.json"]
    assert f"Página 2 de {len(pdf)}" in pdf[1].get_textpage().get_text_range()
    assert "firmar" not in pdf[0].get_textpage().get_text_range().lower()
