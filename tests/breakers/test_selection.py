"""Choosing breakers and reactors, judging installed ones, and refusing bad data."""

import math

import pytest

import reportgen
from reportgen.analysis.breakers.text.assumptions import assumptions
from reportgen.study.problems import StudyError
from tests.helpers import STUDIES, calculate, write_study


def plant(kv=13.8, ka=19, x_r=10, **more):
    supply = {"id": "Q", "barra": "A", "corriente_3f": f"{ka} kA", "corriente_1f": f"{ka / 2} kA", "x_r": x_r}
    feeder = {"id": "L", "de": "A", "a": "B", "z1": "0.01+0.01j ohm", "z0": "0.03+0.03j ohm"}
    return {"barras": [{"id": "A", "tension": f"{kv} kV"}], "acometidas": [supply], "lineas": [feeder]} | more


def chosen(results, bus="A"):
    return results.to_dict()["escenarios"]["base"]["barras"][bus]["interruptor"]


def findings(results, code):
    return [finding for finding in results.findings["base"] if finding.code == code]


@pytest.mark.parametrize(
    ("kv", "ka", "x_r", "criteria", "model"),
    [
        (13.8, 19, 10, {}, "Interior 15 kV 20 kA"),
        (13.8, 19, 40, {}, "Interior 15 kV 25 kA"),
        (13.8, 19, 10, {"margen_de_seleccion": "20 %"}, "Interior 15 kV 25 kA"),
        (13.8, 11, 10, {"servicio_de_interruptor": "exterior"}, "Exterior 15.5 kV 12.5 kA"),
        (6.9, 45, 10, {}, "Interior 15 kV 50 kA"),
        (69, 25, 10, {}, "Exterior 72.5 kV 31.5 kA"),
        (13.8, 55, 10, {}, None),
        (0.48, 9.5, 1.5, {}, "Caja moldeada 480 V 10 kA"),
        (0.48, 9.5, 3, {}, "Caja moldeada 480 V 14 kA"),
        (0.48, 45, 6, {"interruptor_de_baja_tension": "potencia"}, "Potencia 480 V 50 kA"),
        (0.22, 45, 6, {"interruptor_de_baja_tension": "potencia"}, "Potencia 240 V 65 kA"),
    ],
)
def test_the_smallest_breaker_that_will_do(tmp_path, kv, ka, x_r, criteria, model):
    results = calculate(tmp_path, **plant(kv, ka, x_r, criterios={"ciclos_de_interruptor": 5} | criteria))
    assert chosen(results)["modelo"] == model
    assert bool(findings(results, "sin_interruptor_adecuado")) == (model is None)


def test_one_scenario_may_set_the_fault_and_another_the_load(tmp_path):
    own = [
        {"id": f"{ka}/{a}", "tension_maxima": "15 kV", "interruptiva": f"{ka} kA", "corriente_nominal": f"{a} A"}
        for ka, a in ((20, 2000), (40, 600), (50, 2000))
    ]
    load = {"id": "C", "barra": "B", "potencia": "20 MVA", "fp": 0.9}
    strong = {"id": "fuerte", "fuera_de_servicio": ["C"], "cambios": {"Q": {"corriente_3f": "30 kA"}}}
    keys = plant(cargas=[load], catalogo={"interruptores": own}, escenarios=[{"id": "base"}, strong])
    breakers = calculate(tmp_path, **keys).breakers
    assert [scenario.selection.rating(0).id for scenario in breakers.scenarios.values()] == ["20/2000", "40/600"]
    assert breakers.in_every_scenario[0].id == "50/2000"


def test_what_the_users_catalog_leaves_out_is_an_assumption(tmp_path):
    def assumed(kv, **ratings):
        own = [{"id": "VCP", "tension_maxima": "15 kV", "interruptiva": "28 kA"} | ratings]
        return {
            a.subject: a.value for a in calculate(tmp_path, **plant(kv, catalogo={"interruptores": own})).assumptions
        }

    assert assumed(13.8)["Capacidad de cierre del modelo «VCP»"].startswith("2.6 veces")
    assert "Capacidad de cierre del modelo «VCP»" not in assumed(13.8, momentanea="73 kA")
    assert any("no cubre esa tensión" in value for value in assumed(115).values())


def test_the_users_catalog_replaces_the_standard_one(tmp_path):
    own = [{"id": f"VCP {ka}", "tension_maxima": "15 kV", "interruptiva": f"{ka} kA"} for ka in (63, 28)]
    assert chosen(calculate(tmp_path, **plant(catalogo={"interruptores": own})))["modelo"] == "VCP 28"
    assert chosen(calculate(tmp_path, **plant(ka=55, catalogo={"interruptores": own})))["modelo"] == "VCP 63"
    assert chosen(calculate(tmp_path, **plant(kv=115, catalogo={"interruptores": own})))["tension_maxima_kv"] == 123


@pytest.mark.parametrize(
    ("kv", "ratings", "capability_ka", "code"),
    [
        (13.8, {"interruptiva": "25 kA"}, 25, None),
        (13.8, {"interruptiva": "20 kA"}, 20, "capacidad_justa"),
        (13.8, {"interruptiva": "18 kA"}, 18, "capacidad_insuficiente"),
        (13.8, {"interruptiva": "18 kA", "k": 1.3}, 18 * 15 / 13.8, "capacidad_justa"),
        (6.9, {"interruptiva": "18 kA", "k": 1.3}, 18 * 1.3, "capacidad_justa"),
        (13.8, {"modelo": "anterior 15 kV 28 kA"}, 28 * 15 / 13.8, None),
        (13.8, {"interruptiva": "40 kA", "momentanea": "40 kA"}, 40, "capacidad_insuficiente"),
        (23, {"interruptiva": "40 kA"}, 40, "capacidad_insuficiente"),
    ],
)
def test_installed_breakers(tmp_path, kv, ratings, capability_ka, code):
    breaker = {"id": "52", "en": "L", "tension_maxima": "15 kV"} | ratings
    results = calculate(tmp_path, **plant(kv, interruptores=[breaker]))
    checks = results.to_dict()["escenarios"]["base"]["interruptores"]["52"]
    assert checks["interruptiva"]["uso_pct"] == pytest.approx(100 * 19 / capability_ka)
    assert [f.code for f in results.findings["base"] if f.code.startswith("capacidad")] == ([code] if code else [])


def test_a_bare_feeder_has_duties_but_no_subject():
    results = reportgen.calculate(reportgen.load(STUDIES / "ldv-4160"))
    assert not results.breakers.is_subject
    assert not list(assumptions(results.breakers))
    assert all(bus["interruptor"]["modelo"] for bus in results.to_dict()["escenarios"]["base"]["barras"].values())


@pytest.mark.parametrize(
    ("target", "x_ohm", "code"),
    [
        ({"corriente": "20 kA"}, 0.315, "reactor_elegido"),  # 0.25 Ω leaves 20.9 kA
        ({"interruptiva": "31.5 kA"}, 0.125, "reactor_elegido"),  # 0.1 Ω leaves 34.2 kA
        ({}, 0.031, "reactor_elegido"),
        ({"corriente": "2 kA"}, 0.8, "sin_reactor_adecuado"),
        ({"corriente": "2 kA", "valores": ["5 ohm", "3 ohm", "4 ohm"]}, 4, "reactor_elegido"),
    ],
)
def test_the_smallest_reactor_that_meets_the_target(tmp_path, target, x_ohm, code):
    reactors = [{"id": "R", "de": "A", "a": "C", "x": "auto", "x_r": 10}]
    results = calculate(tmp_path, **plant(ka=60, reactores=reactors, criterios={"reactores": target} if target else {}))
    document, volts = results.to_dict(), 13800 / math.sqrt(3)
    assert document["reactores"][0]["x_ohm"] == x_ohm
    assert findings(results, code)
    expected_a = volts / (volts / 60e3 + x_ohm * math.hypot(1, 0.1))
    assert document["escenarios"]["base"]["barras"]["C"]["maxima"]["trifasica_a"] == pytest.approx(expected_a)


def test_every_typical_value_is_an_assumption(tmp_path):
    machines = {
        "generadores": [{"id": "G", "barra": "B", "potencia": "2 MVA", "neutro": "10 ohm"}],
        "motores": [{"id": "M", "barra": "B", "potencia": "500 hp"}],
    }
    subjects = {a.subject for a in calculate(tmp_path, **plant(**machines)).assumptions}
    assert subjects >= {
        "Reactancia subtransitoria de los generadores",
        "Reactancia de secuencia cero de los generadores",
        "Relación X/R de los generadores",
        "Corriente de arranque de los motores",
        "Relación X/R de los motores",
        "Potencia eléctrica de los motores",
        "Velocidad de los motores",
    }


def motor(**fields):
    return {"motores": [{"id": "M", "barra": "B", "potencia": "500 hp"} | fields]}


def generator(**fields):
    return {"generadores": [{"id": "G", "barra": "B", "potencia": "5 MVA"} | fields]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (motor(neutro="solido"), "se calcula con el neutro aislado"),
        (motor(xd2="0.2 pu", corriente_de_arranque="6 pu"), "Deje solo uno"),
        (motor(xd2="0 pu"), "no puede ser cero"),
        (motor(potencia="0 hp"), "cero"),
        (motor(tension="480 V"), "Revise la tensión o la barra"),
        (generator(r_rotor="0.01 pu"), "no se le aplica"),
        (generator(xd2="0.3 pu", xd1="0.2 pu"), "es menor que su «xd2»"),
        (generator(amortiguadores="no"), "Indique «xd1»"),
        (generator(transformador_de_bloque="L"), "no es un transformador"),
        ({"criterios": {"ciclos_de_interruptor": 4}}, "2, 3, 5 u 8"),
        ({"criterios": {"reactores": {"barras": ["Z"]}}}, "«Z», que no existe"),
        ({"interruptores": [{"id": "52", "en": "L", "modelo": "Interior 15 kV 21 kA"}]}, "¿Quiso decir"),
        ({"interruptores": [{"id": "52", "en": "L", "interruptiva": "18 kA", "k": 1.3}]}, "«tension_maxima»"),
    ],
)
def test_bad_data_is_refused_with_its_place(tmp_path, keys, message):
    with pytest.raises(StudyError, match=rf"estudio\.yaml:\d+: .*{message}"):
        reportgen.load(write_study(tmp_path, **plant(**keys)))


@pytest.mark.parametrize(("load_a", "frame_a", "code"), [(1500, 2000, None), (3500, None, "sin_interruptor_adecuado")])
def test_the_load_current_sets_the_frame(tmp_path, load_a, frame_a, code):
    load = {"id": "C", "barra": "B", "potencia": f"{math.sqrt(3) * 13.8 * load_a} kVA", "fp": 1}
    breaker = {"id": "52", "en": "L", "interruptiva": "40 kA", "corriente_nominal": "1200 A"}
    results = calculate(tmp_path, **plant(cargas=[load], interruptores=[breaker]))
    assert chosen(results)["corriente_nominal_a"] == frame_a
    assert results.breakers.scenarios["base"].installed["52"].checks["continua"].duty == pytest.approx(load_a, rel=0.01)
    assert "corriente nominal" in findings(results, "capacidad_insuficiente")[0].message
    assert code is None or "no conducen la carga" in findings(results, code)[0].message


def test_a_scenario_may_ask_for_a_reactor_between_two_sources(tmp_path):
    keys = plant(
        reactores=[{"id": "R", "de": "A", "a": "C", "x": "0.01 ohm"}],
        generadores=[{"id": "G", "barra": "C", "potencia": "50 MVA", "xd2": "0.1 pu"}],
        criterios={"reactores": {"corriente": "32 kA"}},
        escenarios=[{"id": "base"}, {"id": "nuevo", "cambios": {"R": {"x": "auto"}}}],
    )
    results = calculate(tmp_path, **keys)
    (sweep,) = results.breakers.sweeps
    assert (sweep.buses, sweep.scenarios) == (("A", "C"), ("nuevo",))
    # The generator's bus is the harder: 20.9 kA of its own, and 11.9 kA through 0.25 Ω or 10.9 kA through 0.315 Ω.
    assert [state.network.reactors[0].x.value for state in results.states.values()] == [0.01, 0.315]


@pytest.mark.parametrize("ka", [8, 12.5, 16, 20, 25, 31.5, 40])
def test_a_breaker_exactly_at_its_rating_is_tight_in_its_table_and_in_its_chart(tmp_path, ka):
    breaker = {"id": "D", "en": "L", "tension_maxima": "15 kV", "interruptiva": f"{ka} kA"}
    installed = calculate(tmp_path, **plant(ka=ka, interruptores=[breaker])).breakers.scenarios["base"].installed["D"]
    assert installed.check("interruptiva").verdict == installed.demands.interrupting.verdict == "justo"
