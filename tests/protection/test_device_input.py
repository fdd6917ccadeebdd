"""What a study may say of its devices, and what it is told when it is wrong."""

import pytest

from reportgen.analysis.faults.results.fault import Fault
from reportgen.study.problems import StudyError
from tests.protection.feeders import PHASE_V, base, chain, fuse, protect, recloser, relay, unit

POINTS = [{"corriente": "100 A", "tiempo": "10 s"}, {"corriente": "1 kA", "tiempo": "0.1 s"}]
SLOWER = [{"corriente": "200 A", "tiempo": "10 s"}, {"corriente": "2 kA", "tiempo": "0.1 s"}]
TRIP = {"arranque": "100 A", "retardo": "4 s"}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fusibles": [fuse("F", "L1", "26K")]}, "el eslabón «26K», que no está en el catálogo. ¿Quiso decir"),
        (relay(**{"51F": unit(100, 1, "IEC VY")}), "¿Quiso decir «IEC VI»?"),
        (relay(), "no tiene unidades"),
        (relay(carga="1 MVA", **{"51F": unit(100, 1)}), "«carga» no se usaría"),
        (relay(interruptor="Q1", ajuste="auto"), "dispara «Q1», que no es un interruptor"),
        ({"restauradores": [recloser("RA", "L1", recierres=["1 s"])]}, "3 operaciones y 1 recierre"),
        ({"restauradores": [recloser("RA", "L1", lenta_tierra={"curva": "IEC VI"})]}, "falta «arranque_tierra»"),
        ({"interruptores": [{"id": "Q", "en": "L1", "largo": TRIP}]}, "está arriba de 1 kV"),
        ({"catalogo": {"curvas": [{"id": "X", "a": 1}]}}, "de una sola forma"),
        ({"catalogo": {"eslabones": [{"id": "5X", "fusion": SLOWER, "despeje": POINTS}]}}, "despeja antes de fundirse"),
        ({"catalogo": {"eslabones": [{"id": "X", "fusion": POINTS, "despeje": SLOWER}]}}, "«corriente_nominal»"),
        ({"catalogo": {"eslabones": [{"id": "5X", "fusion": POINTS[:1], "despeje": SLOWER}]}}, "menos de dos puntos"),
        ({"criterios": {"pares": [{"dispositivo": "L1", "respaldo": "L1"}]}}, "no es una protección"),
        ({"criterios": {"secuencias": [{"barra": "N7"}]}}, "la barra «N7», que no está"),
        ({"criterios": {"tipo_de_eslabon": "Z"}}, "Use K o T"),
    ],
)
def test_a_mistake_is_named(tmp_path, keys, message):
    with pytest.raises(StudyError) as raised:
        protect(tmp_path, lineas=chain(2), **keys)
    assert message in str(raised.value)


@pytest.mark.parametrize("name", ["15K", "K 15", "k-15", "15 A tipo K"])
def test_links_as_people_type_them(tmp_path, name):
    assert protect(tmp_path, lineas=chain(2), fusibles=[fuse("F", "L1", name)]).protection.labels["F"] == "15K"


def test_a_manufacturers_table_in_files_replaces_the_generic_link(tmp_path):
    for name, factor in (("fusion", 1), ("despeje", 2)):
        (tmp_path / f"{name}.csv").write_text(f"corriente (A),tiempo (s)\n100,{100 * factor}\n10000,{0.01 * factor}\n")
    catalog = {"eslabones": [{"id": "25K", "fusion": "fusion.csv", "despeje": "despeje.csv"}]}
    results = protect(tmp_path, catalogo=catalog, lineas=chain(2), fusibles=[fuse("F", "L1", "25K")])
    (operation,) = base(results).operations("N1", Fault.THREE_PHASE)
    melting_s = 1e6 / (PHASE_V / 4) ** 2
    assert (operation.responds_s, operation.clears_s) == pytest.approx((melting_s, 2 * melting_s))
    assert all("genérico" not in assumption.value for assumption in results.assumptions)


@pytest.mark.parametrize(
    ("curve", "time_s"),
    [
        ({"puntos": [{"multiplo": 1, "tiempo": "10 s"}, {"multiplo": 100, "tiempo": "0.1 s"}]}, lambda m: 10 / m),
        ({"a": 0.1, "b": 2, "c": 0.5, "d": -0.2}, lambda m: 0.1 + 2 / (m - 0.5) - 0.2 / (m - 0.5) ** 2),
    ],
)
def test_a_users_curve(tmp_path, curve, time_s):
    keys = {"catalogo": {"curvas": [{"id": "mía", **curve}]}, **relay(**{"51F": unit(100, 2, "Mia")})}
    (operation,) = base(protect(tmp_path, lineas=chain(2), **keys)).operations("N1", Fault.THREE_PHASE)
    assert operation.responds_s == pytest.approx(2 * time_s(PHASE_V / 400))
