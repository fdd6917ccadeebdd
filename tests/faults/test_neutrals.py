"""A neutral given in ohms, per unit of its equipment, or by its current. Expected values are closed forms."""

import json
import math

import pytest

import reportgen
from reportgen.publish.diff import change_report
from reportgen.report.render import render
from tests.helpers import calculate, write_study

SQRT3 = math.sqrt(3)
SUPPLY = {
    "barras": [{"id": "A", "tension": "115 kV"}, {"id": "B", "tension": "13.2 kV"}],
    "acometidas": [{"id": "red", "barra": "A", "potencia_3f": "infinita", "potencia_1f": "infinita"}],
}
UNIT = {"id": "T", "alta": "A", "baja": "B", "potencia": "20 MVA", "tensiones": "115/13.8 kV", "conexion": "Dyn1"}
BASE_OHM = 13.8**2 / 20


def substation(neutral):
    return SUPPLY | {"transformadores": [UNIT | {"z": "9j %", "neutro_baja": neutral}]}


def ground_fault_a(results, bus):
    return results.to_dict()["escenarios"]["base"]["barras"][bus]["maxima"]["monofasica_a"]


@pytest.mark.parametrize(
    ("neutral", "zn"),
    [
        ("5j %", 0.05j * BASE_OHM),
        ("0.01+0.05j pu", (0.01 + 0.05j) * BASE_OHM),
        ("200 %", 2 * BASE_OHM),
        ("0 %", 0),
        ("400 A", 13200 / SQRT3 / 400),
        ("1.2 kA", 13200 / SQRT3 / 1200),
    ],
)
def test_per_unit_is_on_the_winding_and_a_current_on_the_bus(neutral, zn, tmp_path):
    expected_a = 13200 / SQRT3 / abs(0.09j * BASE_OHM + zn)
    assert ground_fault_a(calculate(tmp_path, **substation(neutral)), "B") == pytest.approx(expected_a, rel=1e-6)


def test_each_of_three_windings_has_its_own_base(tmp_path):
    unit = {"id": "T", "alta": "A", "media": "B", "baja": "C", "potencias": "30/20/10 MVA", "conexion": "Dyn1yn1"}
    unit |= {"tensiones": "115/13.8/4.16 kV", "neutro_baja": "20j %"}
    unit |= dict.fromkeys(("alta_media", "alta_baja", "media_baja"), {"z": "8j %"})  # noqa: RUF024
    results = calculate(tmp_path, **SUPPLY, transformadores_de_tres_devanados=[unit])
    assert ground_fault_a(results, "C") == pytest.approx(10e6 / (SQRT3 * 4160) / (0.08 + 0.20), rel=1e-6)


def test_a_generator_and_a_motor_grounded_through_a_reactor_in_per_unit(tmp_path):
    """The usual textbook system: all of 100 MVA, with the motor's neutral at j0.05 pu and 1.05 pu before the fault."""
    machine = {"tipo": "sincrono", "potencia": "100 MVA", "r": "0 pu"}
    step_up = {"potencia": "100 MVA", "tensiones": "138/13.8 kV", "conexion": "YNd1", "z": "0.1j pu"}
    generator = {"id": "G", "barra": "1", "xd2": "0.15 pu", "x2": "0.17 pu", "x0": "0.05 pu", "neutro": "solido"}
    motor = {"id": "M", "barra": "2", "xd2": "0.2 pu", "x2": "0.21 pu", "x0": "0.1 pu", "neutro": "0.05j pu"}
    results = calculate(
        tmp_path,
        sistema={"tension_de_prefalla": "1.05 pu"},
        barras=[{"id": "1", "tension": "13.8 kV"}],
        generadores=[machine | generator],
        motores=[machine | motor],
        transformadores=[
            step_up | {"id": "T1", "alta": "3", "baja": "1"},
            step_up | {"id": "T2", "alta": "4", "baja": "2"},
        ],
        lineas=[{"id": "L", "de": "3", "a": "4", "z1": "20j ohm", "z0": "60j ohm"}],
    )
    between = 0.1 + 20 / (138**2 / 100) + 0.1
    x1, x2 = (1 / (1 / (own + between) + 1 / motor) for own, motor in ((0.15, 0.2), (0.17, 0.21)))
    expected_pu = 3 * 1.05 / (x1 + x2 + 0.1 + 3 * 0.05)
    assert ground_fault_a(results, "2") == pytest.approx(expected_pu * 100e6 / (SQRT3 * 13800), rel=1e-6)


@pytest.mark.parametrize("neutral", ["10j %", "300 A"])
def test_each_motor_of_a_group_has_its_own_neutral(neutral, tmp_path):
    motor = {"barra": "B", "tipo": "sincrono", "potencia": "2 MVA", "xd2": "0.2 pu", "neutro": neutral}
    network = substation("aislado")
    group = calculate(tmp_path, **network, motores=[motor | {"id": "M", "cantidad": 2}])
    apart = calculate(tmp_path, **network, motores=[motor | {"id": "M1"}, motor | {"id": "M2"}])
    assert ground_fault_a(group, "B") == pytest.approx(ground_fault_a(apart, "B"), rel=1e-7)


@pytest.mark.parametrize(
    ("neutral", "label", "ohms"), [("400 A", "400\u00a0A", "19.05"), ("200 %", "200\u00a0%", "19.04")]
)
def test_the_report_shows_it_as_stated_and_says_which_resistor_it_took(neutral, label, ohms, tmp_path):
    page = render(calculate(tmp_path, **substation(neutral)), pdf=False)["index.html"].decode()
    assert f"eutro de baja: {label}" in page
    assert f">{label}</text>" in page
    assert f"Resistor de {ohms}\u00a0Ω" in page


@pytest.mark.parametrize(("new", "count"), [("19.05256 ohm", 0), ("200.0899 %", 0), ("600 A", 1), ("aislado", 1)])
def test_a_diff_compares_the_ohms(new, count, tmp_path):
    sides = (reportgen.load(write_study(tmp_path, **substation(neutral))) for neutral in ("400 A", new))
    assert len(json.loads(change_report(*sides, pdf=False).files["cambios.json"])["datos"]) == count


@pytest.mark.parametrize(
    ("neutral", "message"),
    [
        ("0 A", "mayor que cero"),
        ("400j A", "corriente real"),
        ("-5j %", "reactancia negativa"),
        ("-5 %", "negativo"),
        ("400", "«400 ohm» o «400 A»"),
        ("400 V", "Use ohm, A, %, pu"),
    ],
)
def test_a_bad_neutral_is_refused_at_its_line(neutral, message, tmp_path):
    with pytest.raises(reportgen.StudyError) as error:
        calculate(tmp_path, **substation(neutral))
    (problem,) = error.value.problems
    assert message in problem.message
    assert "neutro_baja" in (tmp_path / "estudio.yaml").read_text("utf-8").splitlines()[problem.location.line - 1]


def test_kiloamperes_for_amperes_are_doubted(tmp_path):
    findings = calculate(tmp_path, **substation("400 kA")).findings["base"]
    assert any(finding.code == "dato_inusual" and "resistor de neutro" in finding.message for finding in findings)
