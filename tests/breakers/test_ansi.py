"""ANSI duties against closed forms and published figures."""

import math

import numpy as np
import pytest

import reportgen
from reportgen.analysis.breakers.text.wording import MACHINE_CLASS_NAMES
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.ansi import factors
from reportgen.analysis.standards.ansi.machines import MULTIPLIERS, MachineClass
from tests.helpers import STUDIES, calculate

E = 13800 / math.sqrt(3)
BUS = [{"id": "A", "tension": "13.8 kV"}]
SUPPLY = [{"id": "Q", "barra": "A", "z1": "0.05+1j ohm", "z0": "0.3+3j ohm"}]


def bus(results, name="A"):
    return results.to_dict()["escenarios"]["base"]["barras"][name]


def generator(**more):
    data = {"potencia": "19.044 MVA", "xd2": "0.1 pu", "x_r": 80}  # X″d = 1 Ω
    return {"id": "G", "barra": "A"} | data | more


@pytest.mark.parametrize(
    ("motor", "first_cycle", "interrupting"),
    [
        ({"potencia": "100 hp", "tipo": "sincrono"}, 1, 1.5),
        ({"potencia": "1001 hp", "velocidad": "1780 rpm"}, 1, 1.5),
        ({"potencia": "1000 hp", "velocidad": "1780 rpm"}, 1.2, 3),
        ({"potencia": "300 hp", "velocidad": "3560 rpm"}, 1, 1.5),
        ({"potencia": "250 hp", "velocidad": "3560 rpm"}, 1.2, 3),
        ({"potencia": "50 hp", "cantidad": 30}, 1.2, 3),
        ({"potencia": "40 hp", "cantidad": 30}, math.inf, math.inf),
    ],
)
def test_motor_multipliers_follow_the_size_of_one_motor(tmp_path, motor, first_cycle, interrupting):
    motors = [{"id": "M", "barra": "A", "xd2": "0.2 pu", "x_r": 20} | motor]
    at_bus = bus(calculate(tmp_path, barras=BUS, acometidas=SUPPLY, motores=motors, criterios={"magnitud": "E/X"}))
    x = 0.2 * 13800**2 / (float(motor["potencia"].split()[0]) * 1000 * motor.get("cantidad", 1))
    assert at_bus["ansi"]["momentanea"]["trifasica_a"] == pytest.approx(E + E / (x * first_cycle))
    assert at_bus["ansi"]["interruptiva"]["trifasica_a"] == pytest.approx(E + E / (x * interrupting))
    assert at_bus["ansi"]["treinta_ciclos"]["trifasica_a"] == pytest.approx(E)


def test_every_class_of_machine_has_its_multipliers_and_its_name():
    assert set(MULTIPLIERS) == set(MACHINE_CLASS_NAMES) == set(MachineClass)


def test_small_motors_count_only_for_low_voltage_faults(tmp_path):
    transformer = {"potencia": "1 MVA", "tensiones": "13.8/0.48 kV", "z": "0.5+5j %", "conexion": "Dyn1"}
    plant = {
        "barras": BUS,
        "acometidas": SUPPLY,
        "transformadores": [{"id": "T", "alta": "A", "baja": "B"} | transformer],
    }
    motors = [{"id": "M", "barra": "B", "potencia": "25 hp", "cantidad": 20, "xd2": "0.2 pu", "x_r": 10}]
    bare, loaded = calculate(tmp_path, **plant), calculate(tmp_path, motores=motors, **plant)
    assert bus(loaded)["maxima"] == bus(bare)["maxima"]
    assert bus(loaded)["ansi"] == bus(bare)["ansi"]
    y = 1 / complex(*bus(bare, "B")["z1_ohm"]) + 1 / ((0.02 + 0.2j) * 480**2 / 500e3)
    assert bus(loaded, "B")["maxima"]["trifasica_a"] == pytest.approx(480 / math.sqrt(3) * abs(y))


def test_x_r_comes_from_separate_networks(tmp_path):
    at_bus = bus(calculate(tmp_path, barras=BUS, acometidas=SUPPLY, generadores=[generator()]))["ansi"]
    x_r = 0.5 * (1 / 0.05 + 80)
    tau = 0.49 - 0.1 * math.exp(-x_r / 3)
    current = E * abs(1 / (0.05 + 1j) + 1 / (0.0125 + 1j))
    assert at_bus["momentanea"]["x_r"] == pytest.approx(x_r)
    assert at_bus["momentanea"]["pico_a"] == pytest.approx(2**0.5 * (1 + math.exp(-2 * math.pi * tau / x_r)) * current)
    assert at_bus["momentanea"]["asimetrica_a"] == pytest.approx(
        (1 + 2 * math.exp(-2 * math.pi / x_r)) ** 0.5 * current
    )
    assert at_bus["interruptiva"]["factor"] == pytest.approx((1 + 2 * math.exp(-12 * math.pi / x_r)) ** 0.5 / 1.1)


def test_a_generator_turns_remote_at_40_percent_of_its_terminal_current(tmp_path):
    # A fault behind x draws 1/(1 + 2·x) of the generator's terminal current: 40 % at x = 0.75 Ω.
    reactors = [{"id": f"R{name}", "de": "A", "a": name, "x": x} for name, x in (("B", "0.74 ohm"), ("C", "0.76 ohm"))]
    criteria = {"magnitud": "E/X", "ponderar_nacd": "si"}
    results = calculate(
        tmp_path, barras=BUS, acometidas=SUPPLY, generadores=[generator()], reactores=reactors, criterios=criteria
    )
    assert [bus(results, name)["ansi"]["interruptiva"]["nacd"] for name in "ABC"] == pytest.approx([0.5, 0.5, 1])
    remote, local = (1 + 2 * math.exp(-12 * math.pi / 50)) ** 0.5 / 1.1, 1.241 / 1.1
    assert bus(results)["ansi"]["interruptiva"]["factor"] == pytest.approx((remote + local) / 2)


def test_nacd_refers_a_generator_across_its_transformer(tmp_path):
    data = {"potencia": "19.044 MVA", "tensiones": "13.8/4 kV", "z": "0.1+10j %", "conexion": "Dd0"}
    results = calculate(
        tmp_path,
        barras=[*BUS, {"id": "B", "tension": "4.16 kV"}],
        acometidas=SUPPLY,
        transformadores=[{"id": "T", "alta": "A", "baja": "B"} | data],
        generadores=[generator(barra="B", tension="4 kV")],
        criterios={"magnitud": "E/X"},
    )
    assert bus(results)["ansi"]["interruptiva"]["nacd"] == pytest.approx(1 / 1.5)


def test_hydro_without_dampers_and_a_stated_factor(tmp_path):
    hydro = {"id": "G", "barra": "A", "potencia": "19.044 MVA", "xd1": "0.4 pu", "amortiguadores": "no", "x_r": 50}
    criteria = {"magnitud": "E/X", "factor_de_multiplicacion": 1.07}
    at_bus = bus(calculate(tmp_path, barras=BUS, generadores=[hydro], criterios=criteria))["ansi"]
    assert at_bus["momentanea"]["trifasica_a"] == pytest.approx(E / 3)
    assert at_bus["interruptiva"]["requerida_a"] == pytest.approx(1.07 * E / 3)
    assert at_bus["treinta_ciclos"]["trifasica_a"] == pytest.approx(E / 4)


def test_a_grounded_generator_makes_the_ground_fault_the_worst(tmp_path):
    at_bus = bus(calculate(tmp_path, barras=BUS, generadores=[generator(x0="0.05 pu", neutro="solido")]))
    assert at_bus["interruptor"]["falla"] == at_bus["ansi"]["momentanea"]["falla"] == "monofasica"
    assert at_bus["maxima"]["monofasica_a"] == pytest.approx(3 * E / 2.5, rel=1e-3)


@pytest.mark.parametrize(
    ("kind", "rating_a", "x_r", "expected"),
    [("caja_moldeada", 10e3, 1.73, 1), ("potencia", 65e3, 20, 1.144), ("potencia_con_fusible", 200e3, 20, 1.255)],
)
def test_low_voltage_factors(kind, rating_a, x_r, expected):
    assert factors.low_voltage_factor(np.array(x_r), kind, rating_a) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("standard", ["ansi", "iec"])
@pytest.mark.filterwarnings("error")
def test_degenerate_buses_give_null_or_the_limit(tmp_path, standard):
    lines = [
        {"id": "L1", "de": "A", "a": "B", "z1": "0+2j ohm", "z0": "0+4j ohm"},
        {"id": "L2", "de": "B", "a": "C", "z1": "1+1j ohm"},
        {"id": "L3", "de": "B", "a": "D", "z1": "1+1j ohm", "z0": "4+4j ohm", "fases": "B"},
        {"id": "L4", "de": "B", "a": "E", "z1": "1+1j ohm", "z0": "4+4j ohm", "en_servicio": "no"},
    ]
    results = calculate(
        tmp_path,
        standard,
        barras=BUS,
        acometidas=[{"id": "Q", "barra": "A", "potencia_3f": "infinita", "potencia_1f": "infinita"}],
        lineas=lines,
        generadores=[generator(barra="A")],
        inversores=[{"id": "I", "barra": "C", "potencia": "1 MVA"}],
        interruptores=[{"id": "52", "en": "L1", "interruptiva": "25 kA"}],
        escenarios=[{"id": "base"}, {"id": "todo", "en_servicio": ["L4"]}],
    )
    first = results.breakers.scenarios["base"].asymmetry
    assert bus(results, "A")["interruptor"]["requerida_a"] is bus(results, "E")["interruptor"]["requerida_a"] is None
    # With no resistance the dc component doubles the peak, but IEC gives none to the inverter's current.
    without_dc_a = 1.2e6 / (3**0.5 * 13800) if standard == "iec" else 0.0
    peak_a = 2**0.5 * (2 * first.symmetrical_a[Fault.THREE_PHASE, 1] - without_dc_a)
    assert first.peak_a[Fault.THREE_PHASE, 1] == pytest.approx(peak_a)
    assert first.x_r[Fault.LINE_TO_GROUND, 3] == pytest.approx((8 / 3 + 2) / 2)
    assert bus(results, "D")["interruptor"]["falla"] == "monofasica"
    codes = {finding.code: finding.elements for finding in results.findings["base"]}
    assert codes["seleccion_sin_fallas_a_tierra"] == ("C",)
    assert codes["capacidad_sin_verificar"] == ("52",)


def test_the_reactor_sweep_gives_the_published_currents():
    (sweep,) = reportgen.calculate(reportgen.load(STUDIES / "planta-industrial")).breakers.sweeps
    base_a = 10e6 / (math.sqrt(3) * 13800)
    currents_pu = {row.x_ohm: row.current_a[sweep.buses.index("1")] / base_a for row in sweep.rows[-5:]}
    assert currents_pu == pytest.approx({0.315: 98.04, 0.4: 92.11, 0.5: 87.32, 0.63: 83.08, 0.8: 79.40}, abs=0.02)
    assert sweep.chosen.x_ohm == 0.5
