"""A one-phase cutout is held to U/√3 only on an effectively grounded system: X0/X1 ≤ 3 and R0/X1 ≤ 1."""

import math

import pytest

from tests.helpers import calculate

U = 13800


def lateral(folder, phases="A", **supply):
    section = {"id": "L", "de": "S", "a": "R", "fases": phases, "z1": "0.3+0.4j ohm", "z0": "0.6+1.3j ohm"}
    cutout = {"interruptiva": "10 kA", "tension_maxima": "8.7 kV"}
    return calculate(
        folder,
        barras=[{"id": "S", "tension": "13.8 kV"}],
        acometidas=[{"id": "red", "barra": "S", "z1": "0.2+2j ohm", **supply}],
        lineas=[section],
        cargas=[{"id": "C", "barra": "R", "potencia": "30 kVA", "fp": 0.9}],
        fusibles=[
            cutout | {"id": "F1", "en": "L", "eslabon": "15K"},
            cutout | {"id": "F2", "en": "C", "eslabon": "6K"},
        ],
    )


def voltage_usages(results):
    checks = results.to_dict()["escenarios"]["base"]["coordinacion"]["dispositivos"]
    return [check["uso_pct"] for name in ("F1", "F2") for check in checks[name] if check["revision"] == "tension"]


def exceeded(results):
    return [finding for finding in results.findings["base"] if finding.code == "capacidad_insuficiente"]


@pytest.mark.parametrize("z0", ["0.2+2j ohm", "2+6j ohm"])
def test_effectively_grounded_up_to_both_limits(z0, tmp_path):
    results = lateral(tmp_path, z0=z0)
    assert voltage_usages(results) == pytest.approx([100 * U / math.sqrt(3) / 8700] * 2)
    assert not exceeded(results)


@pytest.mark.parametrize(
    ("supply", "cause"),
    [
        ({"z0": "2+6.2j ohm"}, "X0/X1 = 3.1 y R0/X1 = 1,"),
        ({"z0": "2.2+6j ohm"}, "X0/X1 = 3 y R0/X1 = 1.1,"),
        ({"z0": "120+2j ohm"}, "no está efectivamente aterrizado"),
        ({}, "sin datos de secuencia cero"),
    ],
)
def test_otherwise_both_cutouts_fail_and_the_finding_says_why(supply, cause, tmp_path):
    results = lateral(tmp_path, **supply)
    assert voltage_usages(results) == pytest.approx([100 * U / 8700] * 2)
    assert [finding.elements for finding in exceeded(results)] == [("F1",), ("F2",)]
    assert all(cause in finding.message for finding in exceeded(results))


def test_two_phases_are_always_held_to_the_voltage_between_them(tmp_path):
    assert voltage_usages(lateral(tmp_path, "AB", z0="0.2+2j ohm")) == pytest.approx([100 * U / 8700] * 2)
