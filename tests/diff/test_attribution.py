"""Causes and effects, against closed forms: on a radial line of reactances, I = V/(√3·ΣX)."""

from dataclasses import replace

import orjson
import pytest

from reportgen.publish.diff.comparison import compare
from reportgen.publish.diff.export import to_json
from reportgen.publish.diff.findings import finding_changes
from reportgen.publish.diff.prose import ChangeProse
from tests.diff.revisions import PLANT, causes, changes, compared, current, edited

V = 13800 / 3**0.5
SECTION = {"longitud": "1 km", "z1": "1j ohm/km", "z0": "3j ohm/km"}


def effects(document, row):
    names = causes(document)
    return {" ".join(sorted(names[cause["causa"]])): cause["efecto"] for cause in row["causas"]}


def test_each_change_alone_and_their_interaction(tmp_path):
    diff = changes(tmp_path, PLANT, edited(Q={"z1": "0.5j ohm"}, L1={"longitud": "0.8 km"}))
    at_b = current(diff, "B")
    assert (at_b["anterior"], at_b["nuevo"]) == pytest.approx((V / 2, V / 0.9))
    assert effects(diff, at_b) == pytest.approx({"L1": V / 1.4 - V / 2, "Q": V / 1.5 - V / 2})
    assert at_b["interaccion"] == pytest.approx(V / 0.9 - V / 1.4 - V / 1.5 + V / 2)
    assert at_b["interactuan"]
    at_a = current(diff, "A")
    assert (effects(diff, at_a), at_a["interactuan"]) == (pytest.approx({"Q": V}), False)
    sizes = [abs(row["cambio_pct"]) for row in diff["corrientes"]]
    assert sizes == pytest.approx(sorted(sizes, reverse=True), abs=1e-3)


def test_the_threshold(tmp_path):
    new = edited(Q={"z1": "0.97j ohm"})
    moved = [{row["ruta"][3] for row in changes(tmp_path, PLANT, new, limit)["corrientes"]} for limit in (0.02, 0.05)]
    assert moved == [{"A"}, set()]


def test_changes_that_cannot_stand_alone_go_together(tmp_path):
    new = edited(
        Q={"z1": "0.9j ohm"},
        lineas=[{"id": "R1", "de": "B", "a": "X", **SECTION}, {"id": "R2", "de": "X", "a": "Y", **SECTION}],
        generadores=[{"id": "G", "barra": "Y", "potencia": "5 MVA", "xd2": "2 ohm", "x_r": 1e9}],
        fusibles=[{"id": "F", "en": "R1", "eslabon": "100K"}],
    )
    diff = changes(tmp_path, PLANT, new)
    assert effects(diff, current(diff, "B")) == pytest.approx({"F G R1 R2": V / 4, "Q": V / 1.9 - V / 2})
    assert diff["barras"] == {"agregadas": ["X", "Y"], "eliminadas": []}


@pytest.mark.parametrize("old_feed", [None, {"en_servicio": "no"}])
def test_a_feed_and_its_replacement_go_together(tmp_path, old_feed):
    new = edited(L1=old_feed, lineas=[{"id": "N", "de": "A", "a": "B", **SECTION, "longitud": "3 km"}], T={"z": "6j %"})
    diff = changes(tmp_path, PLANT, new)
    assert effects(diff, current(diff, "B")) == pytest.approx({"L1 N": V / 4 - V / 2})


def test_a_new_base_takes_its_retyped_values_along(tmp_path):
    old = edited(Q={"z1": "0.5j pu"})
    new = edited(Q={"z1": "0.05j pu"}, sistema={"potencia_base": "10 MVA"}, L1={"longitud": "4 km"})
    diff = changes(tmp_path, old, new)
    assert set(effects(diff, current(diff, "B"))) == {"L1"}


def test_too_many_changes_are_grouped_and_it_is_said(tmp_path):
    def chain(length, source):
        lines = [{"id": f"S{n}", "de": n or "A", "a": n + 1, **SECTION, "longitud": length} for n in range(50)]
        return edited(Q={"z1": source}, L1=None, L2=None, T=None, lineas=lines)

    comparison = compared(tmp_path, chain("1 km", "1j ohm"), chain("2 km", "2j ohm"))
    diff = orjson.loads(to_json(comparison))
    assert diff["separacion_de_causas"] == "por_semejanza"
    assert sorted(effects(diff, current(diff, "50")).values()) == pytest.approx([V / 101 - V / 51, V / 52 - V / 51])
    assert "demasiados" in ChangeProse(comparison).cautions()[0]


def test_findings_and_breakers_with_their_causes(tmp_path):
    old = edited(
        T={"conexion": "Dy1"},
        interruptores=[{"id": "I", "en": "L1", "interruptiva": "20 kA", "tension_maxima": "15 kV"}],
    )
    diff = changes(tmp_path, old, edited(old, T={"conexion": "Dyn1"}, Q={"z1": "0.03+0.3j ohm"}))
    seen = {(f["estado"], (f["nuevo"] or f["anterior"])["codigo"], *effects(diff, f)) for f in diff["hallazgos"]}
    assert {("resuelto", "sin_tierra", "T"), ("nuevo", "capacidad_insuficiente", "Q")} <= seen
    chosen = next(row for row in diff["selecciones"] if row["ruta"][3:] == ["A", "interruptor", "modelo"])
    assert chosen["anterior"] != chosen["nuevo"]
    assert effects(diff, chosen) == {"Q": None}


def test_a_finding_that_takes_two_changes(tmp_path):
    old = edited(interruptores=[{"id": "I", "en": "L2", "interruptiva": "12 kA", "tension_maxima": "15 kV"}])
    diff = changes(tmp_path, old, edited(old, Q={"z1": "0.02+0.2j ohm"}, L1={"z1": "0.02+0.1j ohm/km"}))
    finding = next(f for f in diff["hallazgos"] if f["nuevo"] and f["nuevo"]["codigo"] == "capacidad_insuficiente")
    assert (finding["causas"], finding["interactuan"]) == ([], True)


def test_a_delivered_figure_that_is_not_reproduced_blames_no_input(tmp_path):
    honest = compared(tmp_path, PLANT, edited(T={"z": "8j %"}))
    delivered = orjson.loads(orjson.dumps(honest.old.figures))
    delivered["escenarios"]["base"]["barras"]["B"]["maxima"]["trifasica_a"] = 3000.0
    comparison = compare(replace(honest.old, figures=delivered, drift=1), honest.new)
    row = current(orjson.loads(to_json(comparison)), "B")
    assert (row["anterior"], row["causas"], row["recalculo_difiere"]) == (3000.0, [], True)
    assert "1 cifra no coincide" in ChangeProse(comparison).cautions()[0]


def test_scenarios_that_come_and_go(tmp_path):
    old = edited(escenarios=[{"id": "base"}, {"id": "viejo"}])
    new = edited(escenarios=[{"id": "base"}, {"id": "abierto", "fuera_de_servicio": ["L2"]}])
    diff = changes(tmp_path, old, new)
    assert diff["escenarios"] == {"agregados": ["abierto"], "eliminados": ["viejo"]}
    finding = next(f for f in diff["hallazgos"] if f["nuevo"]["codigo"] == "sin_tension")
    assert effects(diff, finding) == {"abierto": None}


def test_an_automatic_link_follows_its_transformer(tmp_path):
    old = edited(T={"potencia": "300 kVA"}, fusibles=[{"id": "F", "en": "T", "eslabon": "auto"}])
    diff = changes(tmp_path, old, edited(old, T={"potencia": "750 kVA"}, L2={"longitud": "1.21 km"}))
    link = next(row for row in diff["selecciones"] if row["ruta"] == ["protecciones", "ajustes", "F", "eslabon"])
    assert int(link["anterior"][:-1]) < int(link["nuevo"][:-1])
    assert effects(diff, link) == {"T": None}


def test_hosting_capacity_is_followed_when_its_request_moves_in_the_list(tmp_path):
    old = edited(L2={"ampacidad": "100 A"}, capacidad_de_alojamiento=[{"barra": "C"}])
    new = edited(L2={"ampacidad": "50 A"}, capacidad_de_alojamiento=[{"barra": "B"}, {"barra": "C"}])
    diff = changes(tmp_path, old, new)
    (row,) = diff["selecciones"]
    assert (row["anterior"], row["nuevo"]) == pytest.approx((3**0.5 * 13.8 * 100, 3**0.5 * 13.8 * 50), rel=0.02)
    assert effects(diff, row) == {"L2": None}


def test_two_requests_at_one_bus_are_not_taken_for_each_other(tmp_path):
    requests = [{"barra": "C"}, {"barra": "C", "hasta": "1 MW"}]
    old = edited(L2={"ampacidad": "100 A"}, capacidad_de_alojamiento=requests)
    for others in (requests[::-1], requests[1:]):
        assert not changes(tmp_path, old, old | {"capacidad_de_alojamiento": others})["selecciones"]
    rows = changes(tmp_path, old, edited(old, L2={"ampacidad": "20 A"}))["selecciones"]
    assert [(row["anterior"], row["nuevo"]) for row in rows if row["ruta"][-1] == "limite"] == [(None, "ampacidad")]


def test_a_smaller_transformer_is_more_loaded(tmp_path):
    old = edited(cargas=[{"id": "K", "barra": "D", "potencia": "200 kVA", "fp": 1}])
    diff = changes(tmp_path, old, edited(old, T={"potencia": "500 kVA"}))
    row = next(row for row in diff["flujo"] if row["ruta"][-1] == "carga_pct")
    assert (row["anterior"], row["nuevo"]) == pytest.approx((20, 40), rel=0.03)


def test_automatic_relays_and_reactors_follow_the_source(tmp_path):
    old = edited(
        Q={"barra": "S"},
        reactores=[{"id": "X", "de": "S", "a": "A", "x": "auto", "x_r": 80}],
        criterios={"reactores": {"corriente": "6 kA", "barras": ["A"]}},
        interruptores=[{"id": "52", "en": "L1", "tension_maxima": "15 kV", "interruptiva": "25 kA"}],
        relevadores=[{"id": "R", "interruptor": "52", "ajuste": "auto"}],
    )
    diff = changes(tmp_path, old, edited(old, Q={"z1": "0.7j ohm"}, T={"potencia": "2 MVA"}))
    reactor = next(row for row in diff["selecciones"] if row["ruta"][0] == "reactores")
    assert reactor["anterior"] < reactor["nuevo"] and effects(diff, reactor) == {"Q": None}
    pickup = next(row for row in diff["selecciones"] if row["ruta"][2:] == ["R", "51F", "arranque_a"])
    assert pickup["anterior"] < pickup["nuevo"] and effects(diff, pickup) == {"T": None}


def finding(code, severity, *elements):
    return {"codigo": code, "severidad": severity, "elementos": elements, "mensaje": " ".join(elements)}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (finding("par", "error", "F1", "F2"), finding("par", "error", "F1", "F2") | {"mensaje": "otra cifra"}, []),
        (finding("par", "error", "F1", "F2"), finding("par", "aviso", "F1", "F2"), ["changed"]),
        (finding("par", "error", "F1", "F2"), finding("par", "error", "F1", "F3"), ["appeared", "resolved"]),
        (finding("isla", "aviso", "I", "G1", "G2"), finding("isla", "aviso", "I", "G1"), ["changed"]),
    ],
)
def test_a_finding_that_only_shrinks_is_not_resolved(old, new, expected):
    documents = ({"escenarios": {"base": {"hallazgos": [side]}}} for side in (old, new))
    assert [change.status for change in finding_changes(*documents)] == expected


def test_a_renamed_scenario_is_still_compared(tmp_path):
    diff = changes(tmp_path, PLANT, edited(Q={"z1": "0.5j ohm"}, escenarios=[{"id": "normal"}]))
    assert effects(diff, current(diff, "A")) == pytest.approx({"Q": V})
