"""Automatic settings and recommendations, each proven by a new calculation."""

import math

import pytest

import reportgen
from reportgen.analysis.protection.checker import flaws_of
from reportgen.analysis.protection.results.automatic import Constraint, Demand, LinkChoice
from reportgen.analysis.protection.results.checks import DAMAGE_CHECKS
from reportgen.study.loading import recheck
from tests.helpers import STUDIES
from tests.protection.feeders import PHASE_V, base, chain, found, fuse, protect, random_feeder, relay, transformer, unit


def failures(results):
    """Pairs and checks that fail, by scenario."""
    failed = set()
    for scenario, protection in results.protection.scenarios.items():
        failed |= {(scenario, ids) for ids, pair in protection.all_pairs.items() if not pair.holds}
        flaws = (flaw for check in protection.every_check for flaw in flaws_of(check, scenario))
        failed |= {(scenario, (flaw.device,), flaw) for flaw in flaws}
    return failed


def test_the_relay_of_the_xilitla_thesis(tmp_path):
    """5 MVA at 34.5 kV; 763 A and 619 A at the next device: taps of 8.37 and 1.67 A, and dials of 2.26 and 9.80."""
    volts = 34500 / 3**0.5
    x1, x0 = volts / 763 - 12, 3 * volts / 619 - 2 * volts / 763 - 12
    results = protect(
        tmp_path,
        barras=[{"id": "N0", "tension": "34.5 kV"}],
        acometidas=[{"id": "red", "barra": "N0", "z1": "0+12j ohm", "z0": "0+12j ohm"}],
        lineas=[chain(x1)[0] | {"z0": f"0+{x0}j ohm"}, chain(1, 1)[1]],
        fusibles=[fuse("F", "L2", "10K")],
        **relay(ajuste="auto", carga="5 MVA"),
    )
    settings = results.to_dict()["protecciones"]["ajustes"]["R"]
    assert settings["tc_a"] == [100, 5]
    assert [(settings[u]["tap_a"], settings[u]["dial"]) for u in ("51F", "51N")] == [(8.37, 2.26), (1.67, 9.80)]
    assert settings["50F"]["arranque_a"] == pytest.approx(volts / (12 + 0.8 * x1), abs=1)
    assert not results.protection.automatic["R"].conflicts


def test_an_instantaneous_unit_is_blocked_on_a_short_line(tmp_path):
    keys = {"fusibles": [fuse("F", "L2", "10K")], **relay(ajuste="auto", carga="3 MVA")}
    near, far = (protect(tmp_path, lineas=chain(x, 2), **keys).protection.settings["R"] for x in (1.1, 1.3))
    assert near.phase_instantaneous is None
    assert far.phase_instantaneous.pickup_a == pytest.approx(PHASE_V / (2 + 0.8 * 1.3), abs=1)


def test_a_pickup_stays_under_the_ampacity(tmp_path):
    lines = [chain(2)[0] | {"ampacidad": "300 A"}]
    results = protect(tmp_path, lineas=lines, **relay(ajuste="auto", carga="5 MVA"))
    assert 295 < results.protection.settings["R"].phase_time.pickup_a <= 300


def test_the_smallest_transformer_gets_the_nearest_link_and_a_warning(tmp_path):
    results = protect(tmp_path, transformadores=[transformer("T", "N0", 45)], fusibles=[fuse("F", "T", "Auto")])
    (conflict,) = results.protection.automatic["F"].conflicts
    assert conflict.unmet == Constraint(Demand.TRANSFORMER_DAMAGE, "T")
    assert Constraint(Demand.INRUSH) in conflict.opposed
    assert results.protection.labels["F"] == "3K" and found(results, "ajuste_sin_solucion")[0].severity == "aviso"


@pytest.mark.parametrize("seed", range(25))
def test_automatic_settings_pass_every_check_or_name_the_conflict(tmp_path, seed):
    results = protect(tmp_path, **random_feeder(seed, automatic=True))
    automatic = results.protection.automatic
    named = {(name, *conflict.unmet) for name, choice in automatic.items() for conflict in choice.conflicts}
    again = reportgen.calculate(recheck(results.protection.study))
    assert not again.protection.automatic
    explained = set()
    for _, devices, *flaws in failures(again):
        if flaws:
            options = {
                (flaw.device, flaw.kind, flaw.subject[0] if flaw.kind in DAMAGE_CHECKS else "") for flaw in flaws
            }
        else:
            low, high = devices
            options = {(high, "aguas_abajo", low), (low, "aguas_arriba", high), (low, "salvamento", high)}
        assert options & named or not automatic.keys() & set(devices), (devices, flaws)
        explained |= options
    assert {conflict for conflict in named if conflict[1] not in ("ampacidad", "carga")} <= explained
    warned = {finding.elements[0] for finding in found(results, "ajuste_sin_solucion")}
    assert warned == {name for name, *_ in named}
    for choice in automatic.values():
        if isinstance(choice, LinkChoice) and choice.conflicts:
            assert all(missing for _, missing in choice.tried)


@pytest.mark.parametrize("seed", range(10))
def test_a_recommendation_mends_its_pair_and_breaks_nothing(tmp_path, seed):
    results = protect(tmp_path, **random_feeder(seed, automatic=False))
    protection, before = results.protection, failures(results)
    for ids, recommendation in protection.recommendations.items():
        assert bool(recommendation.changes) == (recommendation.status == "resuelto")
        if recommendation.changes:
            after = failures(reportgen.calculate(recheck(protection.applying(recommendation.changes))))
            assert after < before and all(failure[1] != ids for failure in after)
    after = failures(reportgen.calculate(recheck(protection.applying(protection.plan.changes))))
    assert after <= before and {failure[1] for failure in after if len(failure) == 2} == set(protection.plan.left)


def test_the_recommended_link_is_the_nearest_that_will_do(tmp_path):
    def with_links(upper, lower):
        return protect(tmp_path, lineas=chain(6, 2), fusibles=[fuse("A", "L1", upper), fuse("B", "L2", lower)])

    (change,) = with_links("40K", "30K").protection.recommendations["B", "A"].changes
    options = [(abs(math.log(a / 40)), "A", f"{a}K") for a in (50, 65, 80)]
    options += [(abs(math.log(a / 30)), "B", f"{a}K") for a in (25, 20, 15)]
    options += [(0.3, "A", "40T")]
    for _, device, link in sorted(options):
        if base(with_links(*({"A": "40K", "B": "30K"} | {device: link}).values())).pairs["B", "A"].holds:
            break
    assert (change.device, change.new) == (device, link)


def test_where_no_change_will_do_it_says_so(tmp_path):
    """At 80 kA every link melts before any other clears."""
    source = [{"id": "red", "barra": "N0", "z1": "0+0.05j ohm", "z0": "0+0.05j ohm"}]
    results = protect(
        tmp_path, acometidas=source, lineas=chain(0.05, 1), fusibles=[fuse("A", "L1", "40K"), fuse("B", "L2", "10K")]
    )
    assert results.protection.recommendations["B", "A"].status == "sin_solucion"
    assert found(results, "descoordinacion")[0].action.startswith("Ningún cambio de eslabón")


def test_xilitla_revision_b_is_the_plan_of_revision_a():
    a, b = (
        reportgen.calculate(reportgen.load(STUDIES / "xilitla" / name)) for name in ("estudio.yaml", "revision-b.yaml")
    )
    published = {
        ("F5", "F3"),
        ("F1", "R1"),
        ("F14", "R1"),
        ("F3", "R1"),
        ("F10", "RA1"),
        ("F11", "RA1"),
        ("F12", "RA1"),
    }
    assert published <= a.protection.recommendations.keys()
    planned = reportgen.calculate(a.protection.applying(a.protection.plan.changes))
    assert planned.to_dict()["protecciones"] == b.to_dict()["protecciones"]
    assert not b.protection.recommendations and failures(b) < failures(a)


def _relay_under_relay(folder, **stated):
    """Faults of 150 times the lower relay's pickup, where an extremely inverse curve is flat and fast."""
    return protect(
        folder,
        acometidas=[{"id": "red", "barra": "N0", "z1": "0+0.8j ohm", "z0": "0+0.8j ohm"}],
        lineas=chain(0.03, 0.05),
        transformadores=[transformer("T", "N2", 1000)],
        cargas=[{"id": f"C{n}", "barra": bus, "potencia": kva, "fp": 0.9} for n, (bus, kva) in enumerate(_PLANT_LOADS)],
        fusibles=[fuse("F", "T", "50T")],
        interruptores=[{"id": f"Q{n}", "en": f"L{n}", "ciclos": 5} for n in (1, 2)],
        relevadores=[{"id": f"R{n}", "interruptor": f"Q{n}", "ajuste": "auto", **stated} for n in (1, 2)],
    )


_PLANT_LOADS = ("N1", "3000 kVA"), ("T-BT", "700 kVA")


def test_a_relay_that_runs_out_of_dial_takes_a_less_inverse_curve(tmp_path):
    results = _relay_under_relay(tmp_path)
    assert all(pair.holds for pair in base(results).pairs.values())
    upper, lower = (results.protection.automatic[name] for name in ("R1", "R2"))
    assert upper.curve_is_changed and upper.element.phase_time.pickup_a == pytest.approx(2 * upper.load_a, rel=0.01)
    assert all(working.dial < 15 and working.tap_a >= 0.25 for working in (*upper.time_units, *lower.time_units))


def test_with_its_curve_stated_it_raises_both_pickups_instead(tmp_path):
    results = _relay_under_relay(tmp_path, curva="US U4")
    assert results.protection.automatic["R1"].curve.id == "US U4" and base(results).pairs["R2", "R1"].holds


def test_a_recommendation_names_the_failing_pair_that_it_makes_worse(tmp_path):
    results = protect(
        tmp_path,
        lineas=chain(4, 4, 4),
        cargas=[{"id": "C", "barra": "N3", "potencia": "900 kVA", "fp": 0.9}],
        fusibles=[fuse("F1", "L1", "25K"), fuse("F2", "L2", "40K"), fuse("F3", "L3", "40K")],
    )
    # F3 needs its 40 A for the load, so F2 has to grow, further past F1.
    assert results.protection.recommendations["F3", "F2"].worsens.pairs == (("F2", "F1"),)
    (finding,) = (f for f in found(results, "descoordinacion") if f.elements == ("F3", "F2"))
    assert "agrava lo que ya no cumplía: el par F2 con F1" in finding.action


def test_a_scenarios_own_settings_are_named_where_they_are_the_obstacle(tmp_path):
    results = protect(
        tmp_path,
        lineas=chain(2, 2),
        fusibles=[fuse("F", "L2", "25K")],
        escenarios=[{"id": "base"}, {"id": "rapido", "cambios": {"R": {"51F": unit(200, 0.05)}}}],
        **relay(**{"51F": unit(200, 0.5)}),
    )
    (finding,) = found(results, "descoordinacion", "rapido")
    assert "sus propios ajustes de R" in finding.action and not found(results, "descoordinacion")
