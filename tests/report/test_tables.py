"""The input data and the findings, as the report tells them."""

import pytest

import reportgen
from reportgen.report.chapters.faults.chapter import Faults
from reportgen.report.chapters.impedances.chapter import Impedances
from reportgen.report.chapters.summary.chapter import Summary
from reportgen.report.chapters.system.tables import input_tables
from reportgen.report.findings import count, grouped, scenario_rule
from reportgen.report.memoria import Memoria
from tests.helpers import STUDIES, calculate


def rows_of(study, key):
    table = next(table for table in input_tables(study) if table.key == key)
    labels = [column.label for column in table.columns]
    return {row[0]: dict(zip(labels, row, strict=True)) for row in table.text_rows(study.numbers)}


def test_a_shared_unit_goes_to_the_heading_and_a_key_with_no_column_is_still_printed():
    study = reportgen.load(STUDIES / "iec-60909-4")
    assert rows_of(study, "datos-tramos")["L1"]["Z1 (Ω/km)"] == "0,120\u00a0+\u00a0j0,390"
    generator = rows_of(study, "datos-generadores")["G2"]
    assert generator["Tensión (kV)"] == "10,5"
    assert "rango de tensión: 7,5\u00a0%" in generator["Otros datos"]
    assert rows_of(study, "datos-transformadores")["T1"]["Tensiones"] == "115/21\u00a0kV"


def test_a_finding_is_told_once_and_names_its_scenarios(tmp_path):
    results = calculate(
        tmp_path,
        barras=[{"id": "A", "tension": "13.8 kV"}],
        acometidas=[{"id": "red", "barra": "A", "corriente_3f": "8 kA"}],
        lineas=[{"id": "L1", "de": "A", "a": "B", "z1": "1j ohm"}],
        escenarios=[{"id": "uno"}, {"id": "dos"}, {"id": "tres", "titulo": "Abierto", "fuera_de_servicio": ["L1"]}],
    )
    groups = grouped(results)
    assert [group.severity for group in groups] == ["aviso", "nota"]
    assert count(groups, "nota") == 1
    assert groups[0].items[0].text.endswith("(Escenarios «uno» y «dos».)")
    assert groups[1].items[0].text.endswith("(Escenario «Abierto».)")


def test_a_finding_of_every_scenario_names_none(results_of):
    groups = grouped(results_of("baran-wu-33"))
    missing = next(group for group in groups if group.title == "Faltan datos de secuencia cero")
    assert "scenario" not in missing.items[0].text
    assert "ocurre en todos" in scenario_rule(groups)
    assert scenario_rule(grouped(results_of("baja-tension"))) == ""


def test_the_summary_gives_every_error_its_action_and_leaves_out_no_group(results_of):
    summary = next(each for each in Memoria(results_of("xilitla"))._chapters if isinstance(each, Summary))
    printed = summary.page("print")
    named = " ".join(words for _, words in printed.named).lower()
    assert all(severity != "error" for severity, _ in printed.named)
    assert all(group.title.lower() in named for group in summary.groups[len(printed.told) :])
    assert [each.group for each in summary.page("screen").told if each.action] == summary.groups


def test_buses_are_in_natural_order(results_of):
    (tables,) = Faults(results_of("ldv-4160")).scenarios
    assert tables.currents.columns[0].values == [*map(str, range(1, 52)), "SE"]


@pytest.mark.parametrize(("name", "charts"), [("baran-wu-33", 1), ("xilitla", 1), ("planta-industrial", 2)])
def test_a_scenario_gets_a_chart_only_if_it_would_look_different(results_of, name, charts):
    assert len(Faults(results_of(name)).charts) == charts


def test_a_transformer_s_row_is_all_at_the_voltage_that_it_states(results_of):
    """1.6 MVA at 220 V, with 1 % of resistance in both sequences."""
    table = Impedances(results_of("baja-tension")).elements[0]
    row = table.columns[0].values.index("T1")
    voltage_kv, r1, _, r0, *_ = (column.values[row] for column in table.columns[2:])
    assert (voltage_kv, r1, r0) == pytest.approx((0.22, 0.01 * 0.22**2 / 1.6, 0.01 * 0.22**2 / 1.6))
