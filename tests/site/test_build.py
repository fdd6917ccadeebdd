import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import reportgen
from reportgen.publish.site.api import build
from reportgen.publish.site.recipes import template_places
from reportgen.publish.site.workers import JobFailure, run_jobs
from tests.helpers import run, write_study
from tests.signing.edits import paint_over_cover
from tests.site.projects import contents, messages, page, write

REPORT = ["index.html", "memoria.pdf", "resultados.json", "resultados.xlsx"]


def test_layout(project):
    assert sorted(file.name for file in project.report.iterdir()) == REPORT
    assert (project.report / "resultados.json").read_bytes() == reportgen.calculate(
        reportgen.load(project.alfa)
    ).json_bytes
    assert "Estudio alfa" in page(project.output) and "Revisión A" in page(project.output / "alfa")


def test_nothing_changed_writes_nothing_and_imports_nothing_heavy(project):
    (project.alfa / "estudio.yaml").touch()
    times = {name: (project.output / name).stat().st_mtime_ns for name in contents(project.output)}
    done = run("build", cwd=project.root, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0 and "1 memoria sin cambios" in done.stdout
    assert times == {name: (project.output / name).stat().st_mtime_ns for name in times}
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "reportgen.publish.site" in imported
    assert not imported & {"numpy", "scipy", "weasyprint", "pyhanko", "yaml", "jinja2", "reportgen.study.model"}


def test_a_change_without_pdf_leaves_no_stale_pdf_and_keeps_other_studies(project):
    write(project.studies / "beta", "beta")
    assert project.build().unchanged == (project.report,) and project.pdf.exists()
    before = contents(project.output)
    result = project.build(write(project.alfa, reactance=3))
    assert result.built == (project.report,) and not project.pdf.exists()
    assert (project.report / "resultados.json").read_bytes() != before["alfa/A/resultados.json"]
    assert "Estudio beta" in page(project.output)
    assert not any('memoria.pdf"' in page(folder) for folder in (project.output, project.report, project.report.parent))
    assert project.build(project.alfa, pdf=True).built and project.pdf.exists()


def test_damaged_files_are_made_again(project):
    before = contents(project.output)
    (project.report / "resultados.xlsx").unlink()
    (project.report / "index.html").write_bytes(b"x" * len(before["alfa/A/index.html"]))
    project.pdf.write_bytes(before["alfa/A/memoria.pdf"][:5000])
    (project.output / "index.html").unlink()
    assert project.build(pdf=True).ok
    assert contents(project.output) == before


def test_a_bad_study_keeps_its_output_and_stops_no_other(project):
    before = contents(project.report)
    write(project.alfa, reactance="mucho")
    write(project.studies / "beta", "beta")
    done = run("build", "--no-pdf", cwd=project.root)
    assert done.returncode == 2 and "estudio.yaml:" in done.stderr and "Traceback" not in done.stderr
    assert "[1/1] beta/A: memoria lista" in done.stdout
    assert contents(project.report) == before
    assert "Estudio alfa" in page(project.output) and "Estudio beta" in page(project.output)


def test_strict_fails_on_findings_of_severity_error_even_when_nothing_changed(tmp_path):
    write_study(
        tmp_path / "studies/corto",
        barras=[{"id": "SE", "tension": "13.8 kV"}],
        acometidas=[{"id": "CFE", "barra": "SE", "z1": "0.03+0.4j ohm", "z0": "0.03+0.4j ohm"}],
        lineas=[{"id": "L1", "de": "SE", "a": "B1", "z1": "1+2j ohm", "z0": "3+6j ohm"}],
        interruptores=[{"id": "52", "en": "L1", "tension_maxima": "15 kV", "interruptiva": "12.5 kA"}],
    )
    assert build(tmp_path / "studies", tmp_path / "output", pdf=False).with_errors
    assert [run("build", "--no-pdf", *flag, cwd=tmp_path).returncode for flag in ((), ("--strict",))] == [0, 1]


@pytest.mark.parametrize("key", ["code", "revision"])
@pytest.mark.parametrize("name", ["..", "../../fuera", "a/b", "a\\b", ".reportgen", "C:x"])
def test_no_clave_or_revision_writes_outside_and_bad_input_creates_nothing(tmp_path, key, name):
    study = write(tmp_path / "a/b/estudio", **{key: name})
    assert not build(study, tmp_path / "a/b/output", pdf=False).ok
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [study]


def test_a_clave_cannot_take_a_name_of_the_portal(project):
    assert project.build(write(project.studies / "x", "index.html", "index.html")).ok
    assert (project.output / "-index.html/-index.html/resultados.json").exists()


def test_nothing_to_build(tmp_path):
    with pytest.raises(reportgen.StudyError, match="ningún estudio"):
        build(tmp_path, tmp_path / "output")
    with pytest.raises(reportgen.StudyError, match="debe ser una carpeta"):
        build(study := write(tmp_path / "x"), study)


def test_the_same_clave_and_revision_twice(project):
    before = contents(project.output)
    twin = write(project.studies / "otra", "ALFA", "a", reactance=3)
    assert messages(project.build().problems).count("la misma clave y la misma revisión") == 2
    assert "la misma clave" in messages(project.build(twin).problems)
    assert contents(project.output) == before
    shutil.rmtree(project.alfa)
    assert project.build().built == (project.report,)


def test_history_outlives_the_file_and_runs_by_date_then_natural_order(project):
    for revision, date, reactance in (("10", "2027-01-05", 4), ("9", "2027-01-05", 3)):
        assert project.build(write(project.alfa, revision=revision, fecha=date, reactance=reactance)).ok
    history = page(project.output / "alfa")
    assert history.index(">Revisión 10<") < history.index(">Revisión 9<") < history.index(">Revisión A<")
    assert "Diferencias con la revisión 9" in history and "Diferencias con la revisión A" in history
    assert "L1" in (project.output / "alfa/9/cambios.html").read_text("utf-8")

    write(project.alfa, revision="10", fecha="2027-01-05", reactance=4)
    shutil.rmtree(project.output / "alfa/9")
    shutil.rmtree(project.report)
    assert project.build().ok
    assert "Diferencias" not in page(project.output / "alfa") and not list(project.output.rglob("cambios.*"))


def test_files_that_the_build_did_not_write_are_left_alone(project):
    notes = [project.output / "notas.txt", project.report / "plano.dwg", project.output / "beta/A/resultados.xlsx"]
    for file in notes:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("mío")
    write(project.alfa, reactance=3)
    write(project.studies / "beta", "beta")
    result = project.build()
    assert result.built == (project.report,) and "reportgen no escribió este archivo" in messages(result.problems)
    assert [file.read_text() for file in notes] == ["mío"] * 3
    assert list(notes[2].parent.iterdir()) == [notes[2]]


def test_a_pdf_that_someone_edited_and_a_foreign_index_are_left_alone(project):
    paint_over_cover(project.pdf)
    shutil.rmtree(project.output / ".reportgen")
    (project.output / "index.html").write_text("mi página")
    write(project.studies / "beta", "beta")
    before = contents(project.report)
    for _ in range(2):
        assert messages(project.build().problems).count("reportgen no escribió este archivo") == 2
    assert contents(project.report) == before and page(project.output) == "mi página"


def test_lost_records_are_made_again(project):
    before = contents(project.report)
    shutil.rmtree(project.output / ".reportgen")
    assert project.build(write(project.alfa, revision="B", reactance=3)).ok
    assert contents(project.report) == before and "Diferencias con la revisión A" in page(project.output / "alfa")
    for record in (project.output / ".reportgen").rglob("*.json"):
        record.write_text("[1")
    result = project.build(write(project.alfa, revision="B", reactance=4))
    assert result.ok and not result.warnings


@pytest.mark.parametrize("link", ["alfa", "alfa/A", "alfa/A/index.html", "_sitio", "index.html", ".reportgen/records"])
def test_links_in_the_output_are_not_followed(project, tmp_path, link):
    outside = tmp_path / "fuera"
    outside.mkdir()
    (project.output / link).rename(outside / "destino")
    (project.output / link).symlink_to(outside / "destino")
    before = contents(outside)
    write(project.alfa, reactance=3, line="L2", cliente="Otro")
    try:
        problems = project.build().problems
    except reportgen.StudyError as error:
        problems = error.problems
    assert "enlace simbólico" in messages(problems) and contents(outside) == before


def test_a_file_that_cannot_be_replaced_leaves_the_report_whole(project, monkeypatch):
    before, replace = contents(project.report), Path.replace

    def open_in_excel(source, target):
        if source.name == "resultados.xlsx" and target.parent.name == "old":
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", open_in_excel)
    assert "Cierre los archivos abiertos" in messages(project.build(write(project.alfa, reactance=3)).problems)
    assert contents(project.report) == before


@pytest.mark.parametrize("has_subfolder", [False, True])
def test_a_build_killed_between_two_renames_mixes_no_versions_and_the_next_mends_it(project, tmp_path, has_subfolder):
    """The output is copied after each rename, which is what a kill there would leave."""
    (project.report / "plano.dwg").write_text("mío")
    if has_subfolder:
        (project.report / "planos").mkdir()
    old, inode, replace, states = contents(project.report), project.report.stat().st_ino, Path.replace, []

    def watched(source, target):
        replace(source, target)
        if source.parent.name == "new" and not (tmp_path / "killed").exists():
            shutil.copytree(project.output, tmp_path / "killed")
        states.append(contents(project.report))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", watched)
        assert project.build(write(project.alfa, reactance=3)).ok
    new = contents(project.report)
    assert new != old and new["plano.dwg"] == old["plano.dwg"] and project.report.stat().st_ino == inode
    assert all(state.items() <= old.items() or state.items() <= new.items() for state in states)
    if sys.platform == "linux" and not has_subfolder:
        assert all(state in (old, new) for state in states)
    shutil.rmtree(project.output)
    (tmp_path / "killed").rename(project.output)
    assert project.build().built == (project.report,) and contents(project.report) == new


def test_two_parallel_builds_at_once_from_a_script_with_no_main_guard(project):
    shutil.rmtree(project.output)
    write(project.studies / "beta", "beta")
    script = project.root / "publicar.py"
    script.write_text("import reportgen\nr = reportgen.build(pdf=False, jobs=2)\nprint(r.ok, len(r.built))")
    builds = [subprocess.Popen([sys.executable, script], cwd=project.root, stdout=subprocess.PIPE) for _ in range(2)]
    assert sorted(each.communicate()[0].strip() for each in builds) == [b"True 0", b"True 2"]
    assert build(project.studies, project.root / "serial", pdf=False, jobs=1).ok
    assert contents(project.output) == contents(project.root / "serial")


def test_a_worker_that_dies_costs_only_its_job():
    outcomes = dict(run_jobs([partial(os._exit, 1), partial(int, "x"), partial(abs, -3), partial(abs, -4)], 2))
    assert [type(outcomes[0]), type(outcomes[1]), outcomes[2], outcomes[3]] == [JobFailure, JobFailure, 3, 4]


def test_templates_beside_the_studies_override_single_templates(project):
    (project.root / "templates/site").mkdir(parents=True)
    (project.root / "templates/site/layout.html").write_text('{% include "original/site/layout.html" %}Pie propio')
    (project.root / "templates/custom.css").write_text("h1 { color: teal }")
    assert project.build(project.alfa).built
    assert "Pie propio" in page(project.output) and "color: teal" in page(project.report)
    assert project.build().unchanged
    (project.root / "templates/site/layout.html").write_text("{{ ''.__class__.__mro__ }}")
    assert "layout.html" in messages(project.build().problems) and "Pie propio" in page(project.output)


def test_where_templates_are_looked_for(tmp_path):
    def places(study, *tops):
        found = template_places(tmp_path / study, [tmp_path / top for top in tops])
        return [place.parent.relative_to(tmp_path).as_posix() for place in found]

    assert places("p/q/r/s/estudio.yaml") == ["p/q/r/s", "p/q/r", "p/q"]
    assert places("p/q/r/s/estudio.yaml", "p/q")[-1] == "p"
    assert places("p/studies/r/s/estudio.yaml")[-1] == "p"
