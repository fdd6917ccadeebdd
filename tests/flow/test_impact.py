"""A scenario with generation against its base."""

import math

import pytest

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.generation.results.effects import EffectKind, Missing, Verdict
from tests.flow.feeders import SUPPLY, feeder, findings, line, load, step_up
from tests.flow.protected import GENERATOR, breaker, long_feeder, saved_fuse, tight_breaker, two_feeders

PHASE_V = 13800 / math.sqrt(3)
Z_KM, Z_SUPPLY = 0.3 + 0.4j, 0.2 + 2j


def adding(folder, keys, bus, mva, output_kw=100, **more):
    unit = GENERATOR | {"barra": bus, "potencia": f"{mva} MVA", "generacion": f"{output_kw} kW", "en_servicio": "no"}
    scenarios = [{"id": "base"}, {"id": "gd", "en_servicio": ["G"]}]
    return feeder(folder, **keys, generadores=[unit | more], escenarios=scenarios)


def caused(results, code):
    return [f.elements for f in findings(results, code, "gd") if "generación" in f.title]


def relay_current_a(mva):
    """For a three-phase fault at B: the supply's part of what it and the generator at A feed together."""
    z_grid, z_unit = Z_SUPPLY + 6 * Z_KM, (0.0085 + 0.17j) * 13.8**2 / mva
    return abs(PHASE_V / (z_grid * z_unit / (z_grid + z_unit) + 10 * Z_KM) * z_unit / (z_grid + z_unit))


def test_a_large_generator_blinds_the_relay_and_without_it_there_is_no_such_finding(tmp_path):
    keys = long_feeder() | {"acometidas": [SUPPLY | {"z0": None}]}
    results = adding(tmp_path, keys, "A", 10)
    (finding,) = findings(results, "proteccion_cegada", "gd")
    assert (finding.severity, finding.elements) == ("error", ("R", "B"))
    assert findings(results, "falla_no_detectada", "gd")
    assert not findings(results, "proteccion_cegada") + findings(results, "falla_no_detectada")

    worst = results.generation.impacts["gd"].blinded[0].worst
    assert worst.spot.fault is Fault.LINE_TO_LINE
    assert worst.before_a == pytest.approx(13800 / 2 / abs(Z_SUPPLY + 16 * Z_KM))
    assert worst.after_a == pytest.approx(relay_current_a(10) * math.sqrt(3) / 2)
    assert worst.after_a < 450 < worst.before_a
    assert math.isinf(worst.after_s)


def test_a_small_generator_only_slows_the_relay(tmp_path):
    results = adding(tmp_path, long_feeder() | {"acometidas": [SUPPLY | {"z0": None}]}, "A", 1)
    assert not findings(results, "proteccion_cegada", "gd")
    (change,) = results.generation.impacts["gd"].times
    current_a = relay_current_a(1) * math.sqrt(3) / 2
    assert change.after_s == pytest.approx(0.3 * 13.5 / (current_a / 450 - 1) + 5 / 60)
    assert change.after_s > change.before_s


def test_lost_fuse_saving(tmp_path):
    assert not caused(adding(tmp_path, saved_fuse(), "A", 0.2), "descoordinacion")
    results = adding(tmp_path, saved_fuse(), "A", 8)
    assert caused(results, "descoordinacion") == [("F", "RA")]
    assert "salvamento" in {breach.kind for breach in results.generation.impacts["gd"].broken}


def test_a_healthy_feeder_trips_on_reverse_current(tmp_path):
    (reverse,) = adding(tmp_path, two_feeders(), "B", 5).generation.impacts["gd"].reverse_currents
    assert (reverse.device, reverse.spot.bus, reverse.cleared_by, reverse.operates) == ("R2", "A", "R1", True)
    assert not adding(tmp_path, two_feeders(), "B", 0.2).generation.impacts["gd"].reverse_currents


def test_only_a_rating_that_held_before_is_blamed_on_the_generation(tmp_path):
    assert caused(adding(tmp_path, tight_breaker(), "A", 5), "capacidad_insuficiente")[0] == ("52",)
    already = tight_breaker() | {"interruptores": [breaker("52", "L1", 2)]}
    assert not caused(adding(tmp_path, already, "A", 5), "capacidad_insuficiente")


def test_overvoltage_overload_and_reverse_power_at_the_substation(tmp_path):
    substation = step_up("TS", "AT", "S", 20, "Dyn1") | {"tensiones": "115/13.8 kV"}
    keys = {
        "acometidas": [SUPPLY | {"barra": "AT"}],
        "transformadores": [substation],
        "lineas": [line("L1", "S", "A", 2), line("L2", "A", "B", 10, ampacidad="150 A")],
        "cargas": [load("C", "A", 1000)],
    }
    results = adding(tmp_path, keys, "B", 6, 5000)
    flow = results.states["gd"].flow
    assert caused(results, "tension_fuera_de_rango") == [("B",)]
    assert caused(results, "sobrecarga") == [("L2",)]
    assert [f.elements for f in findings(results, "potencia_inversa", "gd")] == [("red",), ("TS",)]
    exported = results.to_dict()["escenarios"]["gd"]["generacion"]["potencia_inversa_kw"]
    assert exported["red"] == pytest.approx(4000 - flow.balance.losses_va.real / 1000)
    assert not findings(adding(tmp_path, keys, "B", 6, 900), "potencia_inversa", "gd")


@pytest.mark.parametrize(
    ("connection", "neutral", "grounded"),
    [("Dyn1", "solido", False), ("YNd1", "aislado", True), ("YNyn0", "solido", True), ("YNyn0", "aislado", False)],
)
def test_islands_with_their_balance_and_their_grounding(tmp_path, connection, neutral, grounded):
    keys = {
        "lineas": [line("L1", "S", "A"), line("L2", "A", "B"), line("L3", "A", "D")],
        "transformadores": [step_up("T", "B", "BT", 1, connection)],
        "cargas": [load("C1", "B", 200), load("C2", "D", 600)],
        "interruptores": [breaker("52", "L1"), breaker("52-G", "G") | {"tension_maxima": "600 V"}],
        "fusibles": [{"id": f"F{n}", "en": f"L{n}", "eslabon": "65K"} for n in (2, 3)],
    }
    results = adding(tmp_path, keys, "BT", 1, 400, neutro=neutral)
    islands = results.generation.islands["gd"]
    assert [(i.device.id, i.bus_count, i.ratio, i.grounded) for i in islands] == [
        ("52", 4, 0.5, grounded),
        ("F2", 2, 2.0, grounded),
    ]
    told = findings(results, "riesgo_de_isla", "gd")
    assert [finding.elements for finding in told] == [("52", "G"), ("F2", "G")]
    assert all(number in told[0].action for number in ("(27)", "(59)", "(81)"))
    assert ("(59N)" in told[0].action) != grounded
    assert not findings(results, "riesgo_de_isla")

    # The solver, with that breaker really open, agrees on the grounding.
    keys["interruptores"][0]["en_servicio"] = "no"
    opened = adding(tmp_path, keys, "BT", 1, 400, neutro=neutral).states["gd"]
    assert (opened.maximum.current_a[Fault.LINE_TO_GROUND, opened.network.index["A"]] > 0) == grounded


def test_a_device_in_a_loop_leaves_no_island(tmp_path):
    keys = tight_breaker() | {"lineas": [line("L1", "S", "A"), line("L2", "A", "B"), line("L3", "S", "B")]}
    assert adding(tmp_path, keys, "B", 1).generation.islands == {"gd": []}


def test_generation_in_the_only_scenario_is_compared_with_its_absence(tmp_path):
    results = feeder(tmp_path, **long_feeder(), inversores=[{"id": "FV", "barra": "B", "potencia": "200 kVA"}])
    impact = results.generation.impacts["base"]
    assert (impact.base, impact.is_mixed) == (None, False)
    assert impact.before.flow.balance.generation_va == 0
    assert impact.after.flow.balance.losses_va.real < impact.before.flow.balance.losses_va.real


def test_the_base_scenario_can_be_named(tmp_path):
    unit = GENERATOR | {"barra": "B", "potencia": "1 MVA"}
    scenarios = [{"id": "con"}, {"id": "sin", "fuera_de_servicio": ["G", "C"]}]
    keys = {"generadores": [unit], "cargas": [load("C", "B", 300)], "escenarios": scenarios}
    assert feeder(tmp_path, **keys).generation is None
    impacts = feeder(tmp_path, **keys, criterios={"escenario_base": "sin"}).generation.impacts
    assert [(name, impact.base, impact.is_mixed) for name, impact in impacts.items()] == [("con", "sin", True)]


def effects_of(results):
    return {effect.kind: effect for effect in results.generation.effects["gd"]}


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ({}, {}, Verdict.UNCHECKED),
        ({"ampacidad": "400 A"}, {}, Verdict.PARTLY_CHECKED),
        ({"ampacidad": "400 A"}, {"ampacidad": "400 A"}, Verdict.ABSENT),
        ({"ampacidad": "20 A"}, {}, Verdict.UNACCEPTABLE),
    ],
)
def test_an_overload_is_absent_only_where_every_ampacity_is_known(tmp_path, first, second, verdict):
    """At 13.8 kV the load takes 13 A, and the 700 kW left over from the generation, 29 A."""
    keys = {"lineas": [line("L1", "S", "A", **first), line("L2", "A", "B", **second)], "cargas": [load("C", "B", 300)]}
    assert effects_of(adding(tmp_path, keys, "B", 2, 1000))[EffectKind.OVERLOAD].verdict is verdict


def test_an_effect_without_its_data_says_what_is_missing(tmp_path):
    no_devices = effects_of(adding(tmp_path, {"cargas": [load("C", "B", 90000)]}, "B", 1))
    assert no_devices[EffectKind.VOLTAGE].missing is Missing.FLOW_SOLUTION
    assert no_devices[EffectKind.PROTECTION_AND_ISLANDS].missing is Missing.DEVICES
    assert effects_of(adding(tmp_path, tight_breaker(), "B", 1))[EffectKind.PROTECTION].missing is Missing.SETTINGS
