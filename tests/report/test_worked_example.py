"""The worked example must come out of a calculator, line by line, from the numbers as printed."""

import cmath
import math
import re

import pytest

import reportgen
from reportgen.report.chapters.example.chapter import Example
from reportgen.report.kit.tex import to_html
from tests.helpers import STUDIES, calculate

FEEDER = {
    "barras": [{"id": "AT", "tension": "115 kV"}, {"id": "SE", "tension": "20 kV"}],
    "acometidas": [{"id": "red", "barra": "AT", "potencia_3f": "2500 MVA", "corriente_1f": "10 kA", "x_r": 12}],
    "transformadores": [
        {"id": "T1", "alta": "AT", "baja": "SE", "potencia": "20 MVA", "tensiones": "115/21 kV", "z": "9 %"}
        | {"conexion": "YNyn0", "neutro_baja": "5 ohm", "derivacion": "2.5 %"}
    ],
    "lineas": [
        {"id": "L1", "de": "SE", "a": "N1", "longitud": "3 km", "conductor": "ACSR 266.8", "estructura": "TS3N"},
        {"id": "L2", "de": "N1", "a": "N2", "longitud": "2 km", "z1": "0.3+0.4j ohm/km", "z0": "0.7+1.5j ohm/km"}
        | {"en_paralelo": 2},
    ],
}
INVERTER = {"inversores": [{"id": "FV", "barra": "N1", "potencia": "5 MVA"}]}


def calculator(tex, decimal_sign):
    """Evaluate the printed TeX as Python."""
    code = tex.replace("\u00a0", "").replace(decimal_sign, ".").replace("−", "-")
    code = re.sub(r"j([\d.]+)", r"\1j", re.sub(r"\|([^|]*)\|", r"abs(\1)", code))
    for old, new in ((r"\cdot", "*"), (r"\left", ""), (r"\right", ""), (r"\frac", ""), ("}{", "}/{"), ("\\", "")):
        code = code.replace(old, new)
    code = code.replace("^", "**").replace("{", "(").replace("}", ")")
    return eval(code, {"sqrt": cmath.sqrt, "ln": cmath.log, "pi": math.pi, "e": math.e})


def check_example(results):
    chapter, numbers = Example(results), results.study.numbers
    worked = [step for step in chapter.steps if step.numbers]
    assert len(worked) >= 4
    for step in worked:
        printed = calculator(step.result, numbers.decimal_sign)
        assert calculator(step.numbers, numbers.decimal_sign) == pytest.approx(printed, rel=3e-4), step
        assert "\\" not in to_html(step.tex)
    for table in chapter.path_tables:
        check_sum(table, numbers)
    return chapter


def check_sum(table, numbers):
    *rows, total = (
        {c.label: calculator(cell, numbers.decimal_sign) for c, cell in cells if c.numeric and cell != "—"}
        for cells in (zip(table.columns, row, strict=True) for row in table.text_rows(numbers))
    )
    (last,) = total
    assert sum(row[last] for row in rows) == pytest.approx(total[last], rel=3e-4)
    for row in rows:
        per_length = next((value for label, value in row.items() if label.startswith("z")), None)
        own = row.get("A su tensión (Ω)", row[last])
        if per_length:
            length = next(value for label, value in row.items() if label.startswith("Longitud"))
            assert per_length * length / row.get("Circuitos", 1) == pytest.approx(own, rel=2e-3)
        assert own * row.get("n2", 1) == pytest.approx(row[last], abs=3e-4 * abs(total[last]))


@pytest.mark.parametrize("path", sorted(STUDIES.glob("*/estudio.yaml")), ids=lambda path: path.parent.name)
def test_every_line_of_each_study(path, results_of):
    check_example(results_of(path.parent.name))


@pytest.mark.parametrize(
    ("name", "bus"),
    [("ramales", "R1"), ("ramales", "R2"), ("ramales", "BT"), ("iec-60909-4", "G1-B"), ("xilitla", "1")],
)
def test_the_bus_that_the_engineer_names(name, bus):
    study = reportgen.load(STUDIES / name)
    study = study.model_copy(update={"header": study.header.model_copy(update={"example_bus": bus})})
    assert check_example(reportgen.calculate(study)).example.bus_id == bus


@pytest.mark.parametrize("standard", ["ansi", "iec"])
@pytest.mark.parametrize("more", [{}, INVERTER], ids=["alone", "inverter"])
def test_rated_source_off_nominal_transformer_miles_and_decimal_comma(tmp_path, standard, more):
    header, system = {"pais": "AR", "unidad_de_longitud": "mi"}, {"resistencia_de_falla": "20 ohm"}
    chapter = check_example(calculate(tmp_path, standard, estudio=header, sistema=system, **FEEDER, **more))
    assert chapter.example.bus_id == "N2"
    assert len(chapter.path_tables) == 2
    assert {"|Z_1|", "|2Z_1 + Z_0|", "z_0"} <= {step.symbol for step in chapter.steps}


def test_matrices_of_a_chain_equal_their_closed_forms(tmp_path):
    """At 10 kV and 100 MVA, an ohm is one per unit."""
    lines = [{"id": f"L{n}", "de": a, "a": b, "z1": f"{n}j ohm"} for n, a, b in ((2, "A", "B"), (4, "B", "C"))]
    supply = {"id": "red", "barra": "A", "z1": "1j ohm", "z0": "4j ohm"}
    keys = {"barras": [{"id": "A", "tension": "10 kV"}], "acometidas": [supply], "lineas": lines}
    results = calculate(tmp_path, sistema={"resistencia_de_falla": "40 ohm"}, **keys)
    faults = results.short_circuit.scenarios["base"]
    matrices = faults.bus_matrices
    assert matrices.zbus.imag.ravel() == pytest.approx([1, 1, 1, 1, 3, 3, 1, 3, 7])
    assert matrices.ybus.imag.ravel() == pytest.approx([-1.5, 0.5, 0, 0.5, -0.75, 0.25, 0, 0.25, -0.25])
    assert faults.path_matrix.k == [[1, 0], [1, 1]]
    assert Example(results).example.mva.power_va == pytest.approx(100e6 / 7)
    (point,) = results.short_circuit.connection_points
    assert point.minimum.three_phase_va == pytest.approx(100e6)
    assert point.maximum.line_to_ground_a == pytest.approx(10e3 * math.sqrt(3) / 6)
