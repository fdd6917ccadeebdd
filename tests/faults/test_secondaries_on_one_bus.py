"""A three-winding transformer with both secondaries on one bus. Expected values are closed forms."""

import itertools
import math

import pytest

import reportgen
from reportgen.report.diagram import one_line
from reportgen.report.render import render
from tests.diagram.inspection import assert_faithful
from tests.helpers import calculate

SQRT3 = math.sqrt(3)
BASE_A = 1e6 / (SQRT3 * 480)
UNIT = {
    "id": "T",
    "alta": "MT",
    "media": "X",
    "baja": "X",
    "potencias": "2/1/1 MVA",
    "tensiones": "13.8/0.48/0.48 kV",
    "conexion": "Dyn1yn1",
    "alta_media": {"z": "6j %"},
    "alta_baja": {"z": "6j %"},
    "media_baja": {"z": "11j %"},
}
MAIN = {"id": "Q", "en": "T", "lado": "X", "corriente_nominal": "2500 A", "interruptiva": "65 kA"}
MAIN |= {"largo": {"arranque": "2500 A", "retardo": "10 s"}, "instantaneo": {"arranque": "20 kA"}}


def solve(folder, unit=UNIT, standard="ansi", **keys):
    """The supply is j0.005 pu on 1 MVA."""
    supply = {"id": "red", "barra": "MT", "z1": "0.9522j ohm", "z0": "0.9522j ohm"}
    buses = [{"id": "MT", "tension": "13.8 kV"}]
    return calculate(
        folder, standard, barras=buses, acometidas=[supply], transformadores_de_tres_devanados=[unit], **keys
    )


def base(results):
    return results.to_dict()["escenarios"]["base"]


def test_the_two_legs_are_in_parallel(tmp_path):
    """The star is 0.5 %, 5.5 % and 5.5 %, which gives 32 075 A."""
    maximum = base(solve(tmp_path))["barras"]["X"]["maxima"]
    transformer_pu = 0.005 + 0.055 / 2
    assert maximum["trifasica_a"] == pytest.approx(BASE_A / (0.005 + transformer_pu))
    assert maximum["monofasica_a"] == pytest.approx(3 * BASE_A / (2 * 0.005 + 3 * transformer_pu))


def test_the_main_breaker_carries_both_and_each_winding_has_its_own_loading(tmp_path):
    """The star is 0 %, 4 % and 8 %, so the first secondary takes two thirds."""
    unit = UNIT | {"alta_media": {"z": "4j %"}, "alta_baja": {"z": "8j %"}, "media_baja": {"z": "12j %"}}
    load = {"id": "C", "barra": "X", "potencia": "1800 kVA", "fp": 1}
    scenario = base(solve(tmp_path, unit, cargas=[load], interruptores=[MAIN]))
    load_pu = 1.8 / scenario["barras"]["X"]["flujo"]["tension_pu"]
    assert scenario["interruptores"]["Q"]["continua"]["uso_pct"] == pytest.approx(100 * load_pu * BASE_A / 2500)
    assert scenario["flujo"]["transformadores"]["T"]["carga_pct"] == pytest.approx(100 * load_pu * 2 / 3, rel=1e-4)
    assert scenario["flujo"]["perdidas_kw"] == pytest.approx(0, abs=1e-3)
    fault_a = scenario["barras"]["X"]["maxima"]["trifasica_a"]
    assert scenario["operacion"]["X"]["trifasica"]["Q"]["corriente_a"] == pytest.approx(fault_a)
    assert "coordinacion_sin_verificar" not in {finding["codigo"] for finding in scenario["hallazgos"]}


def test_an_open_main_opens_both(tmp_path):
    scenario = base(solve(tmp_path, interruptores=[MAIN | {"en_servicio": "no"}]))
    assert scenario["barras"]["X"]["maxima"]["trifasica_a"] is None


@pytest.mark.parametrize("standard", ["ansi", "iec"])
@pytest.mark.parametrize("sections", [0, 8], ids=["plant", "feeder"])
def test_it_is_drawn_and_reported(standard, sections, tmp_path):
    buses = ["MT", *(f"N{n}" for n in range(sections))]
    lines = [{"id": f"L{b}", "de": a, "a": b, "z1": "0.1+0.2j ohm"} for a, b in itertools.pairwise(buses)]
    motor = {"id": "M", "barra": "X", "potencia": "300 hp"}
    keys = {"lineas": lines, "motores": [motor], "interruptores": [MAIN], "estudio": {"barra_de_ejemplo": "X"}}
    results = solve(tmp_path, UNIT | {"alta": buses[-1]}, standard, **keys)
    diagram = one_line(results.study, width_mm=170, height_mm=220)
    assert_faithful(diagram, results.study)
    assert "secundarios en paralelo" in diagram.sheets[0].svg
    wires = [shape for shape in diagram.sheets[0].figure if shape.kind == "wire" and shape.owner == "T"]
    assert len(wires) == 1, "a second wire would seem to bypass the main breaker"
    assert "Transformadores de tres devanados" in render(results, pdf=False)["index.html"].decode()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"conexion": "Dyn1yn11"}, "quedan desfasados"),
        ({"tensiones": "13.8/0.48/0.46 kV"}, "sus tensiones difieren"),
        ({"media": "MT"}, "dos devanados en la misma barra"),
    ],
)
def test_windings_that_cannot_be_joined_are_refused(change, message, tmp_path):
    with pytest.raises(reportgen.StudyError, match=message):
        solve(tmp_path, UNIT | change)
