"""Each Python call that the README and the docs of release 0.1.0 show, written as they write it."""

import json
import re
import shutil

import pytest

import reportgen
from tests.helpers import STUDIES
from tests.released.frozen import FROZEN, STUDY

SMALL_STUDY = FROZEN / "corrected/cutout-voltage"


def test_the_names():
    names = {"load", "calculate", "build", "Study", "Results", "BuildResult", "StudyError", "__version__"}
    assert names <= set(reportgen.__all__) and all(hasattr(reportgen, name) for name in names)
    assert re.fullmatch(r"\d+\.\d+\.\d+", reportgen.__version__)


def test_the_example_of_the_readme(monkeypatch):
    monkeypatch.chdir(STUDIES.parent)
    study = reportgen.load("studies/ldv-4160")
    buses = reportgen.calculate(study).to_dict()["escenarios"]["base"]["barras"]
    assert buses["51"]["maxima"]["trifasica_a"] == pytest.approx(4775, rel=1e-3)  # Neplan's


def test_load_and_calculate_take_their_arguments_by_name():
    study = reportgen.load(path=SMALL_STUDY / "estudio.yaml")
    assert isinstance(study, reportgen.Study) and isinstance(reportgen.calculate(study=study), reportgen.Results)
    with pytest.raises((AttributeError, TypeError, ValueError)):
        study.lines = ()


def test_results(results):
    assert json.loads(results.to_json()) == results.to_dict() and isinstance(results.to_json(), str)
    assert results.has_errors is True


def test_a_study_error_says_where(tmp_path):
    path = tmp_path / "estudio.yaml"
    path.write_text((SMALL_STUDY / "estudio.yaml").read_text("utf-8").replace("60 Hz", "60 kV"), "utf-8")
    with pytest.raises(reportgen.StudyError) as raised:
        reportgen.load(str(path))
    [problem] = raised.value.problems
    assert (problem.location.file, problem.location.line) == (str(path), 3)
    assert problem.message in str(problem)


def test_build_and_its_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(FROZEN / "corrected/load-power-factor", "studies/p")
    report = tmp_path / "output/p/A"

    result = reportgen.build("studies", "output", pdf=True, jobs=None)
    assert isinstance(result, reportgen.BuildResult) and result.ok and not result.problems and not result.warnings
    assert result.index.samefile("output/index.html") and (report / "memoria.pdf").is_file()
    assert [folder.resolve() for folder in result.built] == [report.resolve()]
    assert not result.unchanged and not result.with_errors

    assert reportgen.build().unchanged == result.built
    assert reportgen.build("studies", "output").unchanged == result.built

    (tmp_path / "studies/mal.yaml").write_text("formato: 1\n", "utf-8")
    result = reportgen.build(paths=["studies"], output=tmp_path / "output", pdf=False, jobs=1)
    assert not result.ok and len(result.unchanged) == 1
    assert all(problem.location.file.endswith("mal.yaml") and problem.message for problem in result.problems)
    with pytest.raises(reportgen.StudyError):
        reportgen.build("no-existe")


def test_change_report(monkeypatch):
    from reportgen.publish.diff import change_report

    monkeypatch.chdir(STUDY)
    report = change_report(reportgen.load("estudio.yaml"), reportgen.load("revision-b.yaml"))
    assert isinstance(report.summary, str) and report.summary
    assert report.files["cambios.pdf"].startswith(b"%PDF")
    assert report.files.keys() >= {"cambios.html", "cambios.json"}


def test_the_sequence_of_operation(results, project):
    events = results.protection.sequence("12", "monofasica", scenario="base", minimum=True).events
    assert events and [event.time_s for event in events] == sorted(event.time_s for event in events)
    for event in events:
        assert event.device in ("R1", "RA1", "F1") and isinstance(event.unit, str)
        assert event.ordinal >= 1 and event.is_reverse is False

    released = json.loads((project.signed / "resultados.json").read_bytes())
    [sequence] = released["escenarios"]["base"]["coordinacion"]["secuencias"]
    is_minimum = sequence["nivel"] == "minima"
    events = results.protection.sequence("12", "monofasica", scenario="base", minimum=is_minimum).events
    assert [(event.time_s, event.device, event.action) for event in events] == [
        (pytest.approx(event["tiempo_s"]), event["dispositivo"], event["accion"]) for event in sequence["eventos"]
    ]


def test_the_one_line_diagram(results):
    from reportgen.report.diagram import one_line

    diagram = one_line(results.study, width_mm=170, height_mm=220)
    assert diagram.sheets[0].svg.startswith("<svg")
    assert {bus for sheet in diagram.sheets for bus in sheet.buses} == set(results.study.nominal_v)
