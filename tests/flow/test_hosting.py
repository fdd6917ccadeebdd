"""Hosting capacity, checked by writing that generation into the study and reading its findings."""

import math

import pytest

from reportgen.analysis.generation.hosting import first_failure
from tests.flow.feeders import feeder, findings, line, load, step_up
from tests.flow.protected import long_feeder, relay, saved_fuse, tight_breaker, two_feeders

LIMIT_CODES = {
    "tension_fuera_de_rango", "sobrecarga", "capacidad_insuficiente", "descoordinacion", "falla_no_detectada",
    "sensibilidad_insuficiente", "flujo_sin_solucion",
}  # fmt: skip
WEAK = {"lineas": [line("L1", "S", "A", 6), line("L2", "A", "B", 10)], "cargas": [load("C", "B", 300)]}
THIN = {"lineas": [line("L1", "S", "A", 1, ampacidad="90 A"), line("L2", "A", "B", 1)], "cargas": [load("C", "B", 300)]}
SMALL = {"transformadores": [step_up("T", "B", "BT", 0.5, "Dyn1")], "cargas": [load("C", "BT", 100)]}
GROUND_RELAY = relay("R", "52", 200) | {"51N": {"curva": "IEC VI", "arranque": "330 A", "dial": 0.3}}
GROUNDED = {"transformador": {"conexion": "YNd1"}}


def hosting(folder, keys, **request):
    return feeder(folder, **keys, capacidad_de_alojamiento=[request]).generation.hosting[0]


def broken_with(folder, keys, request, power_w):
    """The limits broken in a study that has this generation as an element of its own."""
    factor = request.get("fp", 0.85 if request["tipo"] == "induccion" else 1)
    rating_mva, keys = power_w / factor / 1e6, dict(keys)
    unit = {"id": "G", "barra": request["barra"], "potencia": f"{rating_mva} MVA", "generacion": f"{power_w} W"}
    if "transformador" in request:
        keys["transformadores"] = [step_up("TG", request["barra"], "GD", rating_mva, "YNd1") | {"z": "6 %"}]
        unit["barra"] = "GD"
    if request["tipo"] == "inversor":
        keys["inversores"] = [unit | {"q": f"{-power_w * math.tan(math.acos(factor))} var"}]
    else:
        keys["generadores"] = [unit | {"tipo": request["tipo"], "fp": factor, "xd2": "0.17 pu"}]
    every_finding = feeder(folder, **keys).findings["base"]
    return {
        (finding.code, finding.elements[0])
        for finding in every_finding
        if finding.code in LIMIT_CODES or (finding.code, finding.severity) == ("corriente_inversa", "error")
        if not {"GD", "TG"} & set(finding.elements)
    }


@pytest.mark.parametrize(
    ("keys", "request_", "limit", "code", "element"),
    [
        (WEAK, {"barra": "B", "tipo": "inversor"}, "tension_alta", "tension_fuera_de_rango", "B"),
        (WEAK, {"barra": "B", "tipo": "induccion", "fp": 0.7}, "tension_baja", "tension_fuera_de_rango", "B"),
        (THIN, {"barra": "B", "tipo": "inversor", "fp": 0.9, "reactivos": "absorbe"}, "ampacidad", "sobrecarga", "L1"),
        (SMALL, {"barra": "BT", "tipo": "inversor"}, "carga_de_transformador", "sobrecarga", "T"),
        (tight_breaker(), {"barra": "A", "tipo": "sincrono"}, "capacidad_interruptiva", "capacidad_insuficiente", "52"),
        (saved_fuse(), {"barra": "A", "tipo": "sincrono"}, "salvamento", "descoordinacion", "F"),
        (two_feeders(), {"barra": "B", "tipo": "sincrono"}, "corriente_inversa", "corriente_inversa", "R2"),
        (
            long_feeder(),
            {"barra": "A", "tipo": "sincrono"},
            "sensibilidad",
            "falla_no_detectada",
            "R",
        ),
        (
            long_feeder() | {"relevadores": [GROUND_RELAY | {"51F": relay("R", "52", 480)["51F"]}]},
            {"barra": "A", "tipo": "inversor", **GROUNDED},
            "sensibilidad",
            "falla_no_detectada",
            "R",
        ),
    ],
)
def test_just_under_every_limit_holds_and_just_over_the_named_one_breaks(
    tmp_path, keys, request_, limit, code, element
):
    capacity = hosting(tmp_path, keys, **request_)
    assert (capacity.binding.kind, capacity.binding.elements[0], capacity.prior) == (limit, element, ())
    assert capacity.capacity_w < capacity.exceeded_w <= 1.01 * capacity.capacity_w
    assert broken_with(tmp_path, keys, request_, capacity.capacity_w) == set()
    assert broken_with(tmp_path, keys, request_, capacity.exceeded_w) == {(code, element)}


def test_the_voltage_limit_agrees_with_the_closed_form(tmp_path):
    """With U at its limit, |U² − Z·P|² = E²·U² for the power P exported through Z."""
    z, e, u = 16 * (0.3 + 0.4j), 13800, 1.05 * 13800
    exported_w = (u**2 * z.real - math.sqrt((u**2 * z.real) ** 2 - abs(z) ** 2 * u**2 * (u**2 - e**2))) / abs(z) ** 2
    for demand, load_w in ((None, 300e3), ("25 %", 75e3)):
        capacity = hosting(tmp_path, WEAK, barra="B", demanda=demand)
        assert capacity.capacity_w <= exported_w + load_w < capacity.exceeded_w


def test_a_ground_fault_that_draws_nothing_is_no_limit_for_an_inverter(tmp_path):
    keys = saved_fuse() | {"transformadores": [step_up("T", "B", "BT", 1.5, "Yd1")]}
    assert hosting(tmp_path, keys, barra="B").capacity_w > 100e3


def test_a_limit_that_was_already_broken_does_not_bind(tmp_path):
    capacity = hosting(tmp_path, WEAK | {"cargas": [load("C", "B", 2500, 500)]}, barra="B")
    assert [breach.kind for breach in capacity.prior] == ["tension_baja"]
    assert capacity.binding.kind == "tension_alta"


def test_automatic_settings_are_chosen_once_and_then_held(tmp_path):
    def with_link(link):
        return saved_fuse() | {"fusibles": [{"id": "F", "en": "L2", "eslabon": link}]}

    results = feeder(tmp_path, **with_link("auto"), capacidad_de_alojamiento=[{"barra": "A", "tipo": "sincrono"}])
    stated = hosting(tmp_path, with_link(results.protection.labels["F"]), barra="A", tipo="sincrono")
    assert stated.binding.elements[0] == "F"
    assert results.generation.hosting[0].capacity_w == stated.capacity_w


def test_it_says_when_nothing_binds_up_to_the_bound(tmp_path):
    results = feeder(tmp_path, **WEAK, capacidad_de_alojamiento=[{"barra": "A", "hasta": "750 kW"}])
    (exported,) = results.to_dict()["capacidad_de_alojamiento"]
    assert (exported["capacidad_kw"], exported["limite"]) == (750, None)
    assert "al menos 750" in findings(results, "capacidad_de_alojamiento")[0].message


@pytest.mark.parametrize(
    ("section", "kw", "obstacle"),
    [({"fases": "AB"}, 300, "ramal"), ({"en_servicio": "no"}, 300, "sin_tension"), ({}, 90000, "flujo_sin_solucion")],
)
def test_where_there_is_no_capacity_to_give_it_says_why(tmp_path, section, kw, obstacle):
    keys = {"lineas": [line("L1", "S", "A"), line("L2", "A", "B", **section)], "cargas": [load("C", "A", kw)]}
    results = feeder(tmp_path, **keys, capacidad_de_alojamiento=[{"barra": "B"}])
    assert results.generation.hosting[0].obstacle == obstacle
    assert results.to_dict()["capacidad_de_alojamiento"][0]["capacidad_kw"] is None
    assert findings(results, "capacidad_de_alojamiento")[0].severity == "aviso"


def test_the_search_stops_at_the_first_limit_even_if_larger_sizes_hold():
    assert first_failure(lambda power_w: not 1.234e6 < power_w < 1.7e6, 20e6) == (1.23e6, 1.24e6)
    assert first_failure(lambda power_w: False, 20e6) == (0, 100)


@pytest.mark.parametrize(("demand", "warned"), [({}, True), ({"demanda": "30 %"}, False)])
def test_a_capacity_at_full_load_says_that_light_load_may_give_less(tmp_path, demand, warned):
    results = feeder(tmp_path, **WEAK, capacidad_de_alojamiento=[{"barra": "B", "tipo": "inversor", **demand}])
    (finding,) = (f for f in results.findings["base"] if f.code == "capacidad_de_alojamiento")
    assert ("demanda mínima" in finding.action) == warned
