"""A load has one power, however it is spelled. Expected values are closed forms."""

import json
import math

import pytest

import reportgen
from reportgen.publish.diff import change_report
from tests.helpers import calculate, write_study

SUPPLY = {
    "barras": [{"id": "A", "tension": "480 V"}],
    "acometidas": [{"id": "red", "barra": "A", "corriente_3f": "20 kA", "x_r": 6}],
}
ONE_MVA = [
    {"potencia": "1000 kVA", "fp": 0.8},
    {"potencia": "800 kW", "fp": 0.8},
    {"p": "800 kW", "fp": 0.8},
    {"p": "800 kW", "q": "600 kvar"},
]
# With no power factor, 0.9 is assumed.
ASSUMED_ONE_MVA = [{"potencia": "1000 kVA"}, {"potencia": "900 kW"}, {"p": "900 kW"}]


def motors(spelling):
    return [{"id": "C", "barra": "A", "motor": "100 %", **spelling}]


@pytest.mark.parametrize("spelling", ONE_MVA + ASSUMED_ONE_MVA, ids=str)
def test_the_motor_share_is_of_the_apparent_power_that_the_load_flow_takes(spelling, tmp_path):
    results = calculate(tmp_path, **SUPPLY, cargas=motors(spelling))
    rated_a = 1e6 / (math.sqrt(3) * 480)
    # The motors start at six times their current, and have the supply's X/R.
    maximum = results.to_dict()["escenarios"]["base"]["barras"]["A"]["maxima"]
    assert maximum["trifasica_a"] == pytest.approx(20e3 + 6 * rated_a, rel=1e-7)
    assumed = [each for each in results.assumptions if "actor de potencia" in each.subject and "C" in each.elements]
    assert bool(assumed) == (spelling in ASSUMED_ONE_MVA)


@pytest.mark.parametrize("spelling", ONE_MVA[1:], ids=str)
def test_another_spelling_is_no_change_and_another_power_factor_is_one(spelling, tmp_path):
    def changes(old, new):
        sides = (reportgen.load(write_study(tmp_path, **SUPPLY, cargas=motors(each))) for each in (old, new))
        return json.loads(change_report(*sides, pdf=False).files["cambios.json"])["datos"]

    assert not changes(ONE_MVA[0], spelling)
    assert changes({"p": "800 kW", "fp": 0.9}, spelling)
