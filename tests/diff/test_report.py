"""The change report's files, and delivered PDFs as inputs."""

import orjson
import pypdfium2
import pytest

import reportgen
from reportgen.publish.diff.comparison import compare
from reportgen.publish.diff.export import to_json
from reportgen.publish.diff.report import change_report, report_of
from reportgen.publish.diff.versions import open_version
from reportgen.publish.signing.document import Pdf
from reportgen.report.attachments import RESULTS, Attachment, study_attachments
from reportgen.report.pdf import to_pdf
from tests.diff.revisions import PLANT, compared, current, edited
from tests.helpers import STUDIES, run, write_study

FEEDER = STUDIES / "ldv-4160"


@pytest.fixture(scope="module")
def report():
    return change_report(reportgen.load(FEEDER), reportgen.calculate(reportgen.load(FEEDER / "revision-b.yaml")))


def test_the_pdf_has_every_part_and_stays_on_its_pages(report, tmp_path):
    texts = []
    for page in pypdfium2.PdfDocument(report.files["cambios.pdf"]):
        words = page.get_textpage()
        texts.append(" ".join(words.get_text_range().split()))
        right = max(words.get_rect(n)[2] for n in range(words.count_rects()))
        assert right < page.get_width() - 19 * 72 / 25.4
    text = " ".join(texts)
    for expected in ("Cambios de la revisión A a la B", "AAC 3/0", "L52 y L53", "+25.0 %", "se agrega", "Interacción"):
        assert expected in text
    assert "None" not in text
    assert "_" not in text
    attached = Pdf(tmp_path / "cambios.pdf", report.files["cambios.pdf"]).attachments()
    assert attached == {"cambios.json": report.files["cambios.json"]}


def test_the_summary_is_one_line(report):
    assert report.summary == "7 cambios en los datos; cambian las corrientes de 52 barras, hasta +25.0\u00a0%."


def test_a_study_s_text_stays_text(tmp_path):
    name = "<script>alert(1)</script>"
    new = edited(lineas=[{"id": name, "de": "A", "a": "C", "z1": "1j ohm", "z0": "3j ohm"}], textos={"objetivo": name})
    html = report_of(compared(tmp_path, PLANT, new), pdf=False).files["cambios.html"].decode()
    assert "&lt;script&gt;alert(1)" in html
    assert name not in html


def test_a_template_can_be_overridden(tmp_path):
    (tmp_path / "templates" / "diff").mkdir(parents=True)
    (tmp_path / "templates" / "diff" / "changes.css").write_text(".propio { color: red }")
    study = write_study(tmp_path / "a", **PLANT)
    done = run("diff", study, study, "-o", tmp_path / "out", "--no-pdf")
    assert "Sin cambios en los datos ni en los resultados." in done.stdout
    assert ".propio" in (tmp_path / "out" / "cambios.html").read_text("utf-8")
    assert run("diff", study, study, "-o", tmp_path / "out", "--no-pdf").returncode == 0


def test_someone_else_s_file_is_kept(tmp_path):
    (tmp_path / "cambios.html").write_text("mío")
    assert run("diff", FEEDER, FEEDER, "-o", tmp_path, "--no-pdf").returncode == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mío"]


def delivered(folder, keys, three_phase_at_b=None):
    """A PDF with a report's attachments, as another release of the program might have computed them."""
    study = reportgen.load(write_study(folder, **keys))
    figures = reportgen.calculate(study).to_dict()
    if three_phase_at_b:
        figures["escenarios"]["base"]["barras"]["B"]["maxima"]["trifasica_a"] = three_phase_at_b
    attachments = [
        *study_attachments(study.origin.entry, study.origin.files),
        Attachment(RESULTS, orjson.dumps(figures), ""),
    ]
    (folder / "memoria.pdf").write_bytes(to_pdf("<title>m</title><p>m", study, attachments))
    return folder / "memoria.pdf"


def test_a_pdf_stands_for_its_study(tmp_path):
    new = write_study(tmp_path / "b", **edited(Q={"z1": "0.5j ohm"}))
    pdf = delivered(tmp_path / "a", PLANT)
    from_pdf, from_study = (
        orjson.loads(to_json(compare(open_version(old), open_version(new)))) for old in (pdf, pdf.parent)
    )
    assert from_pdf["anterior"].pop("origen") == "a/memoria.pdf"
    del from_study["anterior"]["origen"]
    assert from_pdf == from_study


def test_the_delivered_figure_is_the_one_compared(tmp_path):
    volts = 13800 / 3**0.5
    new = delivered(tmp_path / "b", edited(Q={"z1": "0.5j ohm"}))
    comparison = compare(open_version(delivered(tmp_path / "a", PLANT, 3000.0)), open_version(new))
    diff = orjson.loads(to_json(comparison))
    row = current(diff, "B")
    assert (diff["anterior"]["cifras_no_reproducidas"], row["anterior"], row["recalculo_difiere"]) == (1, 3000, True)
    assert [cause["efecto"] for cause in row["causas"]] == pytest.approx([volts / 1.5 - volts / 2])
    assert "no se atribuye a ningún dato" in report_of(comparison, pdf=False).files["cambios.html"].decode()
