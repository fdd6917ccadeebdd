"""The coordination chapter."""

import pytest

from reportgen.report.chapters.protection.chapter import ProtectionChapter
from reportgen.report.chapters.protection.figures.paths import MOST_CHARTS, chosen_paths
from reportgen.report.chapters.protection.figures.plot import Plot
from reportgen.report.render import render
from reportgen.spanish import Numbers
from tests.protection.feeders import chain, fuse, line, protect, recloser, relay, transformer


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return protect(
        tmp_path_factory.mktemp("chapter"),
        lineas=[*chain(2, 2), line(3, "N1")],
        transformadores=[transformer("T", "N3", 500)],
        restauradores=[recloser("RA", "L2")],
        fusibles=[fuse("F1", "L3", "10K"), fuse("<b>$F2$", "T", "auto")],
        **relay(ajuste="auto", carga="4 MVA"),
    )


def test_the_chapter_has_every_part_and_keeps_text_as_text(results):
    html = render(results, pdf=False)["index.html"].decode()
    for title in ("Hoja de ajustes", "Cálculo de los ajustes", "Cambios recomendados", "Secuencias de operación"):
        assert title in html
    assert "son genéricas" in html and "<b>$F2$" not in html and "&lt;b&gt;$F2$" in html


def test_each_path_has_a_chart(results):
    assert [chart.title for chart in ProtectionChapter(results).charts] == [
        "Curvas de RA y R",
        "Curvas de <b>$F2$, F1 y R",
    ]


def test_a_large_study_draws_its_hardest_unlike_paths(tmp_path):
    numbers = range(2, MOST_CHARTS + 5)
    fuses = [fuse("A", "L1", "65K"), *(fuse(f"F{n}", f"L{n}", "65K" if n == 9 else "10K") for n in numbers)]
    results = protect(tmp_path, lineas=[*chain(2), *(line(n, "N1") for n in numbers)], fusibles=fuses)
    paths, total = chosen_paths(results.protection)
    assert total == len(numbers) and len(paths) == 2 and paths[0].ids == ("F9", "A")


def test_only_what_the_findings_call_an_error_is_red(tmp_path):
    results = protect(
        tmp_path,
        lineas=chain(2),
        transformadores=[transformer(name, "N1", 45) for name in ("T1", "T2")],
        fusibles=[fuse("F", "L1", "65K")],
    )
    assert {finding.severity for finding in results.findings["base"]} == {"aviso", "nota"}
    tones = {badge.tone for table in ProtectionChapter(results).check_tables for badge in table.columns[-1].values}
    assert tones == {"ok", "warn"}


def test_the_key_figure_counts_the_pairs_that_the_findings_tell(results):
    (figure,) = ProtectionChapter(results).key_figures()
    told = [finding for finding in results.findings["base"] if finding.code == "descoordinacion"]
    assert figure.label == "Pares que no coordinan" and figure.value.startswith(f"{len(told)} de ")


def test_the_paper_is_logarithmic_and_holds_every_current():
    plot = Plot(450, 300, 12, 900, Numbers())
    assert plot.currents_a == (10, 1000)
    assert plot.x(100) == pytest.approx(plot.x([10, 1000]).mean())
    assert plot.y(1) == pytest.approx(plot.y([0.1, 10]).mean()) and plot.y(0) == plot.foot
