"""The IEC currents that pandapower does not compute, against closed forms."""

import math

import numpy as np
import pytest

import reportgen
from reportgen.analysis.standards.iec import factors
from tests.helpers import STUDIES, calculate

E = 1.1 * 10e3 / math.sqrt(3)
PLANT = {
    "sistema": {"frecuencia": "50 Hz"},
    "barras": [{"id": "A", "tension": "10 kV"}],
    "acometidas": [{"id": "Q", "barra": "A", "z1": "0.05+0.5j ohm", "z0": "0.1+1j ohm"}],
}
FEEDER_A = E / abs(0.05 + 0.5j)
MOTOR = {
    "id": "M", "barra": "A", "potencia": "3.6 MW", "fp": 0.9, "eficiencia": "80 %",
    "corriente_de_arranque": "5 pu", "x_r": 10, "velocidad": "1480 rpm",
}  # fmt: skip
GENERATOR = {"id": "G", "barra": "A", "potencia": "10 MVA", "xd2": "0.125 pu", "x_r": 10, "fp": 0.8}


def bus(results, name="A"):
    return results.to_dict()["escenarios"]["base"]["barras"][name]


def line(name, start="A", end="B", z="1+10j ohm"):
    return {"id": name, "de": start, "a": end, "z1": z, "z0": z}


def test_a_motor_decays_by_mu_and_q_and_the_feeder_does_not(tmp_path):
    at_bus = bus(calculate(tmp_path, "iec", motores=[MOTOR], criterios={"retardo_minimo": "0.1 s"}, **PLANT))
    motor_a = E / (10e3**2 / 5e6 / 5)
    mu, q = 0.62 + 0.72 * math.exp(-0.32 * 5.5), 0.57 + 0.12 * math.log(1.8)
    assert at_bus["maxima"]["trifasica_a"] == pytest.approx(FEEDER_A + motor_a)
    assert at_bus["iec"]["ib_a"] == pytest.approx(FEEDER_A + mu * q * motor_a)
    assert at_bus["iec"]["ik_a"] == pytest.approx(FEEDER_A)
    assert at_bus["iec"]["monofasica"]["ib_a"] == at_bus["maxima"]["monofasica_a"]
    assert at_bus["iec"]["monofasica"]["ip_a"] == pytest.approx(
        (1.02 + 0.98 * math.exp(-0.3)) * 2**0.5 * at_bus["maxima"]["monofasica_a"]
    )
    assert at_bus["minima"]["trifasica_a"] == pytest.approx(FEEDER_A / 1.1)


def test_a_far_fault_never_breaks_less_than_the_feeder_alone_gives(tmp_path):
    at_bus = bus(calculate(tmp_path, "iec", motores=[MOTOR], lineas=[line("L")], **PLANT), "B")
    assert E / abs(1.05 + 10.5j) * (1 - 1e-7) <= at_bus["iec"]["ib_a"] < at_bus["maxima"]["trifasica_a"]


def test_a_loop_matters_only_to_the_faults_fed_through_it(tmp_path):
    radial = bus(calculate(tmp_path, "iec", motores=[MOTOR], **PLANT))
    looped = calculate(tmp_path, "iec", motores=[MOTOR], lineas=[line("L1"), line("L2")], **PLANT)
    assert bus(looped)["iec"]["ib_a"] == pytest.approx(radial["iec"]["ib_a"])
    assert bus(looped, "B")["iec"]["ib_a"] == bus(looped, "B")["maxima"]["trifasica_a"]


def test_a_generator_that_shares_its_path_loses_in_the_ratio_of_its_dip(tmp_path):
    at_bus = bus(
        calculate(tmp_path, "iec", generadores=[GENERATOR], lineas=[line("L", z="0.03+0.3j ohm")], **PLANT), "B"
    )
    x_g = 1.1 / (1 + 0.125 * 0.6) * 1.25
    total_a = E / abs(0.1 + 1j) / (0.3 + 1 / (1 / 0.5 + 1 / x_g))
    generator_a = total_a * 0.5 / (0.5 + x_g)
    mu = 0.71 + 0.51 * math.exp(-0.3 * generator_a / (10e6 / (math.sqrt(3) * 10e3)))
    assert at_bus["iec"]["ib_a"] == pytest.approx(total_a - x_g * generator_a / E * (1 - mu) * generator_a)


def test_the_motors_of_a_load_are_gone_when_the_contacts_part(tmp_path):
    load = {"id": "C", "barra": "A", "potencia": "5 MVA", "fp": 0.9, "motor": "80 %"}
    keys = PLANT | {"motores": [MOTOR], "lineas": [line("L", z="0.03+0.3j ohm")]}
    loaded, bare = (bus(calculate(tmp_path, "iec", **keys, **more), "B") for more in ({"cargas": [load]}, {}))
    assert loaded["maxima"]["trifasica_a"] > bare["maxima"]["trifasica_a"]
    assert loaded["iec"]["ib_a"] == pytest.approx(bare["iec"]["ib_a"])


def test_the_test_network_breaks_no_less_than_its_reference(tmp_path):
    """Buses 1 to 8 and the two generators' terminals at 0.1 s, as pandapower's test of IEC TR 60909-4 quotes them."""
    text = (STUDIES / "iec-60909-4" / "estudio.yaml").read_text("utf-8") + "criterios: {retardo_minimo: 0.1 s}\n"
    (tmp_path / "estudio.yaml").write_text(text, "utf-8")
    results = reportgen.calculate(reportgen.load(tmp_path))
    buses = [bus(results, name) for name in (*"12345678", "G1-B", "G2-B")]
    quoted_ka = [40.645, 31.570, 19.388, 16.017, 32.795, 34.028, 23.212, 13.578, 42.3867, 68.4172]
    ratio = np.array([at_bus["iec"]["ib_a"] / 1e3 for at_bus in buses]) / quoted_ka
    assert ratio.min() > 0.9999
    assert [at_bus["iec"]["ib_a"] for at_bus in buses] == [at_bus["maxima"]["trifasica_a"] for at_bus in buses]
    assert [at_bus["maxima"]["trifasica_a"] for at_bus in buses[-2:]] == pytest.approx([52443.8, 80572.0], rel=1e-5)


def test_a_breaker_faster_than_the_minimum_delay_is_warned_of(tmp_path):
    def warnings(cycles):
        breaker = {"id": "52", "en": "L", "interruptiva": "25 kA", "ciclos": cycles}
        results = calculate(tmp_path, "iec", motores=[MOTOR], lineas=[line("L")], interruptores=[breaker], **PLANT)
        return [warning for warning in results.study.origin.warnings if "retardo_minimo" in warning.message]

    assert warnings(2)
    assert not warnings(5)


def test_a_generator_decays_by_mu_and_settles_at_lambda(tmp_path):
    rated_a = 10e6 / (math.sqrt(3) * 10e3)
    generator_a = E / (1.1 / (1 + 0.125 * 0.6) * abs(0.125 + 1.25j))
    bounded = calculate(tmp_path, "iec", generadores=[GENERATOR], **PLANT)
    mu = 0.71 + 0.51 * math.exp(-0.3 * generator_a / rated_a)
    assert bus(bounded)["iec"]["ib_a"] == pytest.approx(FEEDER_A + mu * generator_a)
    assert bus(bounded)["iec"]["ik_a"] == pytest.approx(FEEDER_A + generator_a)
    assert any("cota superior" in assumption.value for assumption in bounded.assumptions)
    stated = calculate(tmp_path, "iec", generadores=[GENERATOR | {"lambda": 1.8}], **PLANT)
    assert bus(stated)["iec"]["ik_a"] == pytest.approx(FEEDER_A + 1.8 * rated_a)


def test_a_unit_is_corrected_by_where_the_fault_is(tmp_path):
    def transformer(name, high, low, voltages, z, **more):
        data = {"potencia": "100 MVA", "tensiones": voltages, "z": f"0+{z}j %", "conexion": "Dd0"}
        return {"id": name, "alta": high, "baja": low} | data | more

    generator = {"potencia": "100 MVA", "tension": "21 kV", "xd2": "0.2 pu", "r": "0 ohm", "fp": 0.8}
    results = calculate(
        tmp_path,
        "iec",
        barras=[{"id": "Q", "tension": "110 kV"}, {"id": "G", "tension": "20 kV"}, {"id": "X", "tension": "10 kV"}],
        acometidas=[{"id": "red", "barra": "Q", "z1": "0+5j ohm"}],
        generadores=[{"id": "G1", "barra": "G", "transformador_de_bloque": "T"} | generator],
        transformadores=[
            transformer("T", "Q", "G", "115/21 kV", 12, cambiador_bajo_carga="si"),
            transformer("AT", "G", "X", "21/10.5 kV", 10),
        ],
    )
    x_g, x_t, x_q = 0.2 * 4.41, 0.12 * 4.41, 5 * (21 / 115) ** 2
    k_s, k_gs, k_ts = (110 / 115) ** 2 * 1.1 / (1 + 0.08 * 0.6), 1.1 / (1 + 0.2 * 0.6), 1.1 / (1 - 0.12 * 0.6)
    outside = 110e3 * (1 / 5 + (21 / 115) ** 2 / (k_s * (x_g + x_t)))
    terminals = 21e3 * (1 / (k_gs * x_g) + 1 / (x_t + x_q))
    behind = 1 / (1 / (k_gs * x_g) + 1 / (k_ts * x_t + x_q)) + 0.95 * 1.1 / 1.06 * 0.441
    expected = np.array([outside, terminals, 10e3 / (behind / 4)]) * 1.1 / math.sqrt(3)
    assert [bus(results, name)["maxima"]["trifasica_a"] for name in "QGX"] == pytest.approx(expected)


def test_factors_between_the_curves_and_at_their_limits():
    ratio = np.array([1.9, 6.0])
    assert factors.mu(ratio, 0.075) == pytest.approx((factors.mu(ratio, 0.05) + factors.mu(ratio, 0.1)) / 2)
    assert factors.mu(ratio, 1.0) == pytest.approx([1, 0.56 + 0.94 * math.exp(-0.38 * 6)])
    assert (factors.q(10, 0.02), factors.q(0.01, 0.25)) == (1, 0)
    assert factors.dc_heat(np.array(2.0), 50, 1) == pytest.approx(2)


def test_the_making_current_can_decide_the_breaker(tmp_path):
    plant = PLANT | {"acometidas": [{"id": "Q", "barra": "A", "corriente_3f": "24 kA", "x_r": 40}]}
    at_bus = bus(calculate(tmp_path, "iec", **plant))
    assert 2.5 * 25e3 < at_bus["iec"]["ip_a"] < 2.5 * 31.5e3
    assert [at_bus["interruptor"][key] for key in ("tension_maxima_kv", "interruptiva_ka", "momentanea_ka")] == [
        12,
        31.5,
        78.75,
    ]
    assert at_bus["ansi"] is None


def test_kappa_does_not_apply_to_the_share_of_an_inverter(tmp_path):
    """At its own bus, an inverter adds its whole current, and √2 times that to the peak."""
    network = {
        "barras": [{"id": "A", "tension": "400 V"}],
        "acometidas": [{"id": "red", "barra": "A", "corriente_3f": "20 kA", "x_r": 5}],
        "inversores": [{"id": "FV", "barra": "A", "potencia": "400 kVA", "aporte": "1.3 pu"}],
    }
    bus = calculate(tmp_path, "iec", **network).to_dict()["escenarios"]["base"]["barras"]["A"]
    inverter_a, kappa = 1.3 * 400e3 / (math.sqrt(3) * 400), 1.02 + 0.98 * math.exp(-3 / 5)
    assert bus["maxima"]["trifasica_a"] == pytest.approx(20e3 + inverter_a)
    assert bus["iec"]["ip_a"] == pytest.approx(math.sqrt(2) * (kappa * 20e3 + inverter_a))
    assert bus["iec"]["bifasica"]["ip_a"] == pytest.approx(math.sqrt(3) / 2 * bus["iec"]["ip_a"])
