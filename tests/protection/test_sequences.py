"""Who operates and when."""

import pytest

from tests.protection.feeders import PHASE_V, chain, fuse, protect, recloser, relay, unit

CURRENT_A = PHASE_V / 6
UNIT_S = 13.5 / (CURRENT_A / 100 - 1)


def story(results, **options):
    sequence = results.protection.sequence("N2", "trifasica", **options)
    return sequence, [(event.device, event.action) for event in sequence.events]


def test_a_recloser_runs_to_lockout(tmp_path):
    sequence, events = story(
        protect(tmp_path, lineas=chain(2, 2), restauradores=[recloser("RA", "L1", recierres=["1 s", "5 s"])])
    )
    assert [action for _, action in events] == ["dispara", "abre", "recierra"] * 2 + ["dispara", "bloquea"]
    assert sequence.ends_s == pytest.approx((0.01 + 2 * 0.3) * UNIT_S + 3 * 0.03 + 6)


def test_a_sectionaliser_opens_in_the_dead_time(tmp_path):
    devices = {"seccionalizadores": [{"id": "S", "en": "L2", "conteos": 2, "arranque": "80 A"}]}
    sequence, events = story(protect(tmp_path, lineas=chain(2, 2), restauradores=[recloser("RA", "L1")], **devices))
    assert events[-2:] == [("S", "secciona"), ("RA", "recierra")] and sequence.opened == ("S",)


def test_a_saved_link_keeps_its_heat_for_the_slow_shot(tmp_path):
    devices = {"restauradores": [recloser("RA", "L1", recierres=["1 s", "5 s"])], "fusibles": [fuse("F", "L2", "40T")]}
    sequence, events = story(protect(tmp_path, lineas=chain(2, 2), **devices))
    assert events == [("RA", "dispara"), ("RA", "abre"), ("RA", "recierra"), ("F", "funde"), ("F", "despeja")]
    assert sequence.events[3].time_s == pytest.approx(1 + sequence.operations[0].responds_s)


def test_a_breaker_opens_its_own_time_after_the_relay(tmp_path):
    keys = relay(**{"51F": unit(100, 0.2)}) | {"criterios": {"secuencias": [{"barra": "N2", "falla": "trifásica"}]}}
    document = protect(tmp_path, lineas=chain(2, 2), **keys).to_dict()["escenarios"]["base"]
    times = [event["tiempo_s"] for event in document["coordinacion"]["secuencias"][0]["eventos"]]
    assert times == pytest.approx([0.2 * UNIT_S, 0.2 * UNIT_S + 3 / 60])
    operation = document["operacion"]["N2"]["trifasica"]["R"]
    assert operation["51F"]["tiempo_s"] == pytest.approx(0.2 * UNIT_S) and operation["50F"]["tiempo_s"] is None


def test_nothing_operates(tmp_path):
    sequence, events = story(protect(tmp_path, lineas=chain(2, 2), **relay(**{"51F": unit(2000, 0.2)})))
    assert (sequence.outcome, events) == ("no_detectada", [])


def test_a_device_that_motors_feed_back_through_still_clears_its_own_faults(tmp_path):
    motors = [{"id": "M", "barra": "N2", "potencia": "3000 hp"}]
    results = protect(tmp_path, lineas=chain(2, 2), motores=motors, **relay("L2", **{"51F": unit(200, 0.5)}))
    reverse = results.protection.scenarios["base"].reverse["R"]
    assert reverse.decays and not reverse.operates
    assert story(results)[1] == [("R", "dispara"), ("R", "abre")]


def test_an_event_has_six_fields_and_names_its_unit_as_the_study_does(tmp_path):
    sequence, _ = story(protect(tmp_path, lineas=chain(2, 2), **relay(**{"51F": unit(100, 0.2)})))
    assert sequence.events[0] == (pytest.approx(0.2 * UNIT_S), "R", "dispara", "51F", 1, False)
    assert sequence.spot == ("N2", 0, 0, False, False)
