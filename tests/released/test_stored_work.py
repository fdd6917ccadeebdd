"""A PDF and a site that release 0.1.0 built and signed open whole today."""

import json
import re
import shutil
from urllib.parse import unquote

import pytest
from cryptography import x509

import reportgen
from tests.released.frozen import AUTHORITY, FROZEN
from tests.signing import edits
from tests.signing.credentials import Holder
from tests.site.projects import contents, page


def broken_links(output):
    pages = {file: file.read_text("utf-8") for file in output.rglob("*.html")}
    return [
        (file, address)
        for file, html in pages.items()
        for address in re.findall(r'(?:href|src)="([^"#:]+)"', html)
        if not (file.parent / unquote(address)).is_file()
    ]


def test_the_authority_outlasts_these_tests():
    certificate = x509.load_der_x509_certificate(AUTHORITY.read_bytes())
    assert certificate.not_valid_before_utc.year < 2020 and certificate.not_valid_after_utc.year > 7000


def test_verify_accepts_the_pdf(project, command):
    code, text = command("verify", project.pdf, "--trust", AUTHORITY, "--recalculate")
    assert code == 0, text
    assert "Elaboró: Certificado de prueba" in text and "son los que se firmaron" in text
    assert "coinciden" in text and "1 firma válida y de confianza" in text


def test_verify_still_catches_a_figure_altered_in_the_pdf(project, command):
    def lower_a_current(results):
        results["escenarios"]["base"]["barras"]["12"]["maxima"]["trifasica_a"] *= 0.999

    unsigned = project.output / "norte/B/memoria.pdf"
    edits.edit_results(unsigned, lower_a_current)
    p12 = Holder("Otro certificado").p12(project.root / "otro.p12")
    assert command("sign", unsigned, "--role", "Elaboró", "--cert", p12, "--yes")[0] == 0
    code, text = command("verify", unsigned, "--recalculate")
    assert code == 1 and "escenarios/base/barras/12/maxima/trifasica_a" in text


def test_a_second_signature_leaves_the_first_valid(project, command):
    before, reviewer = project.pdf.read_bytes(), Holder("Otro certificado")
    p12, cer = reviewer.p12(project.root / "otro.p12"), reviewer.cer(project.root / "otro.cer")
    assert command("sign", project.pdf, "--role", "Revisó", "--cert", p12, "--yes")[0] == 0
    assert project.pdf.read_bytes().startswith(before)
    code, text = command("verify", project.pdf, "--trust", AUTHORITY, "--trust", cer, "--recalculate")
    assert code == 0 and "2 firmas válidas y de confianza" in text


def test_diff_reads_the_pdf(project, command):
    code, text = command("diff", project.pdf, project.study / "revision-b.yaml", "--json")
    changes, released = json.loads(text), json.loads((project.output / "norte/B/cambios.json").read_bytes())
    assert code == 0 and not changes["anterior"]["cifras_no_reproducidas"]
    assert {change["id"] for change in changes["datos"]} >= {"L2", "F1"}
    assert key_paths(changes) >= key_paths(released)
    assert moved_currents(changes) == pytest.approx(moved_currents(released))


def key_paths(node, path=()):
    if isinstance(node, list):
        return {found for item in node for found in key_paths(item, path)}
    if isinstance(node, dict):
        return {found for key, value in node.items() for found in key_paths(value, (*path, key))} | {path}
    return {path}


def moved_currents(changes):
    return {(*row["ruta"], side): row[side] for row in changes["corrientes"] for side in ("anterior", "nuevo")}


def test_build_keeps_the_signed_pdf_and_the_whole_site(project):
    before = contents(project.output)
    result = reportgen.build(project.studies, project.output, jobs=1)
    assert (result.problems, result.warnings) == ((), ())
    assert (result.unchanged, result.built) == ((project.signed,), (project.output / "norte/B",))

    after = contents(project.output)
    assert after.keys() >= before.keys() and not broken_links(project.output)
    for name in ("norte/A/memoria.pdf", "norte/A/resultados.json"):
        assert after[name] == before[name]
    assert "Resumen ejecutivo" in page(project.signed)
    history = page(project.output / "norte")
    assert "Firmada 1 de 3" in history and "Certificado de prueba" in history
    assert "Diferencias con la revisión A" in history

    again = reportgen.build(project.studies, project.output, jobs=1)
    assert (again.ok, again.built, contents(project.output)) == (True, (), after)


def test_build_reads_the_records_of_revisions_whose_studies_are_gone(project):
    before = contents(project.output / "norte")
    shutil.rmtree(project.study)
    shutil.copytree(FROZEN / "corrected/cutout-voltage", project.studies / "otro")
    assert reportgen.build(project.studies, project.output, pdf=False, jobs=1).ok
    after = contents(project.output / "norte")
    assert after | {"index.html": b""} == before | {"index.html": b""}
    assert "Firmada 1 de 3" in page(project.output / "norte")
    assert "Diferencias con la revisión A" in page(project.output / "norte")


def test_build_recovers_the_signed_revision_without_the_state_folder(project):
    before = contents(project.signed)
    shutil.rmtree(project.output / ".reportgen")
    shutil.rmtree(project.output / "norte/B")
    result = reportgen.build(project.study / "estudio.yaml", project.output, jobs=1)
    assert (result.problems, result.warnings) == ((), ())
    after = contents(project.signed)
    assert after.keys() == before.keys() and after["memoria.pdf"] == before["memoria.pdf"]
    assert "Firmada 1 de 3" in page(project.output) and not broken_links(project.output)
