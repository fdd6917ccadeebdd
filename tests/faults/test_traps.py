"""Mistakes that fault programs are known to make. Expected values are closed forms."""

import math

import numpy as np
import pytest

from reportgen.analysis.faults.results.fault import Fault
from reportgen.study.connectivity import Terminal
from reportgen.study.problems import StudyError
from tests.helpers import calculate

SQRT3 = math.sqrt(3)
Z1, Z0 = 0.2 + 2j, 0.9 + 5j
V = 13800 / SQRT3
SUPPLY = {"id": "red", "barra": "A", "z1": "0.2+2j ohm", "z0": "0.9+5j ohm"}
LINE = {"id": "L", "de": "A", "a": "B", "z1": "1+1.5j ohm", "z0": "2+6j ohm"}
# Ohms on the 4.16 kV side.
RATIO = 13.8 / 4.16
ZT = (0.005 + 0.06j) * 4.16**2 / 5
V_LOW = 4160 / SQRT3


def solve(folder, standard="ansi", supply=SUPPLY, buses=(), **keys):
    results = calculate(
        folder, standard, barras=[{"id": "A", "tension": "13.8 kV"}, *buses], acometidas=[supply], **keys
    )
    return results, next(iter(results.to_dict()["escenarios"].values()))


def transformer(connection, **more):
    rating = {"potencia": "5 MVA", "tensiones": "13.8/4.16 kV", "z": "0.5+6j %"}
    return [{"id": "T", "alta": "A", "baja": "B", "conexion": connection} | rating | more]


def named(scenario, code):
    return {
        element for finding in scenario["hallazgos"] if finding["codigo"] == code for element in finding["elementos"]
    }


def magnitudes(results, terminal, bus, fault):
    state = results.states["base"]
    return np.abs(state.maximum.through(terminal, np.array([state.network.index[bus]]))[fault, 0])


@pytest.mark.parametrize("connection", ["Dd0", "Yd1", "YNd1", "Dy1", "Yy0", "Yyn0", "YNy0", "ZNd0"])
def test_no_zero_sequence_path_gives_no_ground_current(tmp_path, connection):
    lateral = LINE | {"de": "B", "a": "C", "fases": "AB"}
    _, scenario = solve(tmp_path, transformadores=transformer(connection), lineas=[lateral])
    for bus in "BC":
        currents = scenario["barras"][bus]["maxima"]
        assert (currents["monofasica_a"], currents["tierra_a"]) == (0, 0)
        assert currents["bifasica_tierra_a"] == pytest.approx(currents["bifasica_a"])
        assert currents["tension_fase_sana_pu"] == pytest.approx(SQRT3)
    assert scenario["barras"]["B"]["z0_ohm"] is None
    assert named(scenario, "sin_tierra") == {"B", "C"}


def test_each_sequence_keeps_its_own_impedance(tmp_path):
    _, scenario = solve(tmp_path, lineas=[LINE], sistema={"resistencia_de_falla": "10 ohm"})
    z1, z0, a = Z1 + 1 + 1.5j, Z0 + 2 + 6j, np.exp(2j * np.pi / 3)
    for level, rf in (("maxima", 0), ("minima", 10)):
        zg = z0 + 3 * rf
        assert scenario["barras"]["B"][level] == pytest.approx(
            {
                "trifasica_a": V / abs(z1 + rf),
                "bifasica_a": SQRT3 * V / abs(2 * z1 + rf),
                "bifasica_tierra_a": SQRT3 * V * max(abs(zg - a * z1), abs(zg - a * a * z1)) / abs(z1 * (z1 + 2 * zg)),
                "tierra_a": 3 * V / abs(z1 + 2 * zg),
                "monofasica_a": 3 * V / abs(2 * z1 + zg),
                "tension_fase_sana_pu": max(
                    *(abs(phase - (z0 - z1) / (2 * z1 + zg)) for phase in (a, a * a)),
                    abs((3 * z0 + 6 * rf) / (z1 + 2 * zg)),
                ),
            }
        )


def test_a_missing_z0_is_never_guessed(tmp_path):
    bare = {key: value for key, value in LINE.items() if key != "z0"}
    _, scenario = solve(tmp_path, lineas=[bare, bare | {"id": "R", "a": "C", "fases": "BC"}])
    buses = scenario["barras"]
    assert buses["A"]["maxima"]["monofasica_a"] == pytest.approx(3 * V / abs(2 * Z1 + Z0))
    for bus in "BC":
        assert [buses[bus]["maxima"][key] for key in ("monofasica_a", "bifasica_tierra_a", "tierra_a")] == [None] * 3
        assert buses[bus]["maxima"]["bifasica_a"] == pytest.approx(SQRT3 * V / abs(2 * (Z1 + 1 + 1.5j)))
    assert named(scenario, "sin_secuencia_cero") == {"B", "C", "L", "R"}


def test_a_delta_hides_the_supplys_missing_z0(tmp_path):
    supply = {"id": "red", "barra": "A", "z1": SUPPLY["z1"]}
    _, scenario = solve(tmp_path, supply=supply, transformadores=transformer("Dyn1"))
    assert scenario["barras"]["A"]["maxima"]["monofasica_a"] is None
    assert scenario["barras"]["B"]["maxima"]["monofasica_a"] == pytest.approx(
        3 * V_LOW / abs(2 * Z1 / RATIO**2 + 3 * ZT)
    )
    assert named(scenario, "sin_secuencia_cero") == {"A", "red"}


@pytest.mark.parametrize("standard", ["ansi", "iec"])
def test_a_supply_gives_back_the_currents_that_describe_it(tmp_path, standard):
    weak = {"potencia_3f": "100 MVA", "potencia_1f": "80 MVA"}
    supply = {"id": "red", "barra": "A", "corriente_3f": "10 kA", "corriente_1f": "11 kA", "x_r": 12, "minima": weak}
    bus = solve(tmp_path, standard, supply)[1]["barras"]["A"]
    currents = [bus[level][key] for level in ("maxima", "minima") for key in ("trifasica_a", "monofasica_a")]
    assert currents == pytest.approx([10e3, 11e3, 100e6 / (3 * V), 80e6 / (3 * V)])
    assert bus["z1_ohm"][1] / bus["z1_ohm"][0] == pytest.approx(12)


def test_the_rated_ratio_counts_on_a_bus_of_another_voltage(tmp_path):
    _, scenario = solve(tmp_path, buses=[{"id": "B", "tension": "4 kV"}], transformadores=transformer("Dyn1"))
    assert scenario["barras"]["B"]["maxima"]["trifasica_a"] == pytest.approx(4000 / SQRT3 / abs(Z1 / RATIO**2 + ZT))


def test_kt_corrects_maximum_currents_alone_and_never_the_neutral(tmp_path):
    bus = solve(tmp_path, "iec", transformadores=transformer("Dyn1", neutro_baja="0.5 ohm"))[1]["barras"]["B"]
    for level, c, kt in (("maxima", 1.1, 0.95 * 1.1 / (1 + 0.6 * 0.06)), ("minima", 1.0, 1.0)):
        z1 = Z1 / RATIO**2 + kt * ZT
        assert bus[level]["trifasica_a"] == pytest.approx(c * V_LOW / abs(z1))
        assert bus[level]["monofasica_a"] == pytest.approx(3 * c * V_LOW / abs(2 * z1 + kt * ZT + 1.5))


@pytest.mark.parametrize(
    ("connection", "data", "z0"),
    [
        ("Dyn11", {"neutro_baja": "4 ohm"}, ZT + 12),
        ("YNyn0", {"neutro_alta": "7j ohm", "neutro_baja": "1 ohm"}, (Z0 + 21j) / RATIO**2 + ZT + 3),
        ("Dyn1", {"z0": "0.4+5j %"}, (0.004 + 0.05j) * 4.16**2 / 5),
        ("Yzn11", {"z0": "0.25+3j %", "neutro_baja": "1 ohm"}, ZT / 2 + 3),
        ("Yyn0", {"z0": "5+60j %"}, 10 * ZT),
    ],
)
def test_zero_sequence_follows_the_connection(tmp_path, connection, data, z0):
    _, scenario = solve(tmp_path, transformadores=transformer(connection, **data))
    assert complex(*scenario["barras"]["B"]["z0_ohm"]) == pytest.approx(z0)


def test_a_transformer_open_on_its_delta_side_still_grounds_the_other(tmp_path):
    breaker = {"id": "52", "en": "T", "lado": "B"}
    _, scenario = solve(
        tmp_path,
        transformadores=transformer("YNd1"),
        interruptores=[breaker],
        escenarios=[{"id": "abierto", "fuera_de_servicio": ["52"]}, {"id": "cerrado"}],
    )
    assert complex(*scenario["barras"]["A"]["z0_ohm"]) == pytest.approx(1 / (1 / Z0 + 1 / (ZT * RATIO**2)))
    assert named(scenario, "sin_tension") == {"B"}


@pytest.mark.parametrize("connection", ["Dyn1", "Dyn5", "Dyn11", "Yd1"])
def test_two_phases_behind_a_delta_star_give_two_one_one(tmp_path, connection):
    results, _ = solve(tmp_path, transformadores=transformer(connection))
    three_phase_a = V_LOW / abs(Z1 / RATIO**2 + ZT) / RATIO
    primary = magnitudes(results, Terminal("T", "A"), "B", Fault.LINE_TO_LINE)
    assert sorted(primary) == pytest.approx([three_phase_a / 2, three_phase_a / 2, three_phase_a])


@pytest.mark.parametrize(("connection", "phase"), [("YNyn0", 0), ("YNyn6", 0), ("YNyn4", 1), ("YNyn2", 2)])
def test_a_ground_fault_crosses_star_star_in_one_phase(tmp_path, connection, phase):
    results, scenario = solve(tmp_path, transformadores=transformer(connection))
    expected = np.eye(3)[phase] * scenario["barras"]["B"]["maxima"]["monofasica_a"] / RATIO
    assert magnitudes(results, Terminal("T", "A"), "B", Fault.LINE_TO_GROUND) == pytest.approx(expected)


def test_switching_a_line_out_leaves_dead_buses(tmp_path):
    _, scenario = solve(
        tmp_path,
        lineas=[LINE, LINE | {"id": "L2", "de": "B", "a": "C"}],
        motores=[{"id": "M", "barra": "C", "potencia": "2 MVA", "xd2": "0.2 pu", "x_r": 10}],
        escenarios=[{"id": "abierto", "fuera_de_servicio": ["L"]}, {"id": "cerrado"}],
    )
    assert named(scenario, "sin_tension") == {"B", "C"}
    assert set(scenario["barras"]["C"]["maxima"].values()) == {None}
    assert scenario["barras"]["A"]["maxima"]["trifasica_a"] == pytest.approx(V / abs(Z1))


def test_a_tie_with_no_impedance_carries_the_whole_fault(tmp_path):
    results, _ = solve(tmp_path, lineas=[LINE | {"z1": "0 ohm", "z0": "0 ohm"}])
    assert magnitudes(results, Terminal("L", "A"), "B", Fault.THREE_PHASE) == pytest.approx([V / abs(Z1)] * 3)


def test_no_resistance_gives_full_asymmetry_and_no_infinite_figure(tmp_path):
    results, scenario = solve(tmp_path, supply=SUPPLY | {"z1": "2j ohm", "z0": "5j ohm"})
    first_cycle = scenario["barras"]["A"]["ansi"]["momentanea"]
    assert first_cycle["x_r"] is None
    assert first_cycle["pico_a"] == pytest.approx(2 * math.sqrt(2) * V / 2)
    assert "Infinity" not in results.to_json() and "NaN" not in results.to_json()


def test_an_inverter_adds_its_current_to_maximum_faults_alone(tmp_path):
    inverter = {"id": "FV", "barra": "B", "potencia": "2 MVA", "aporte": "1.2 pu"}
    bus = solve(tmp_path, lineas=[LINE], inversores=[inverter])[1]["barras"]["A"]
    assert bus["maxima"]["trifasica_a"] == pytest.approx(V / abs(Z1) + 1.2 * 2e6 / (3 * V))
    assert bus["minima"]["trifasica_a"] == pytest.approx(V / abs(Z1))


def test_a_fault_that_draws_nothing_does_not_stir_an_inverter(tmp_path):
    inverter = {"id": "FV", "barra": "B", "potencia": "2 MVA"}
    results, _ = solve(tmp_path, transformadores=transformer("YNd1"), inversores=[inverter])
    assert list(magnitudes(results, Terminal("T", "A"), "B", Fault.LINE_TO_GROUND)) == [0, 0, 0]


def test_a_tap_changer_that_does_nothing_is_not_silently_accepted(tmp_path):
    results, _ = solve(tmp_path, transformadores=transformer("Dyn1", cambiador_bajo_carga="sí"))
    [warning] = results.study.origin.warnings
    assert "el cambiador bajo carga del transformador T no se simula" in warning.message


def test_impedances_too_far_apart_to_solve_are_a_located_error(tmp_path):
    supply = SUPPLY | {"z1": "1000000000000j ohm"}
    with pytest.raises(StudyError, match=r"estudio\.yaml: la red no se puede resolver"):
        solve(tmp_path, supply=supply, lineas=[LINE | {"z1": "0.000001j ohm"}])
