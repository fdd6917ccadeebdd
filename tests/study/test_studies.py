"""Whole studies: their voltages, scenarios and revisions, and the ways to find and load them."""

import itertools
import pickle
import subprocess
import sys

import pytest

from reportgen.study.discovery import find_studies
from reportgen.study.loading import load, load_files, recheck
from reportgen.study.problems import StudyError
from reportgen.study.values import Impedance
from tests.helpers import STUDIES
from tests.study.samples import STUDY, WITHOUT_LINES, errors, meaning, only_error, read, varied, warnings

REVISION = "formato: 1\nbasado_en: a.yaml\nestudio: {revision: B, fecha: 2027-01-05}\n"
RELAY = """interruptores: [{id: I1, en: L1}]
relevadores: [{id: R1, interruptor: I1, tc: 100/5, 51F: {curva: IEC EI, arranque: 200 A, dial: 0.5}}]
"""


@pytest.mark.parametrize("file", find_studies([STUDIES]), ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_an_example_loads_again_from_its_origin_and_from_a_pickle(file):
    study = load(file)
    assert meaning(load_files(study.origin.entry, study.origin.files)) == meaning(study)
    assert meaning(pickle.loads(pickle.dumps(study))) == meaning(recheck(study)) == meaning(study)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_yaml_as_windows_saves_it(encoding):
    text = varied("Prueba", "Línea de Ñuñoa").replace("tension:", "TENSIÓN:").replace("AAC 266.8", "AAC\u00a0266.8")
    assert meaning(read(text.replace("\n", "\r\n").encode(encoding))) == meaning(
        read(varied("Prueba", "Línea de Ñuñoa"))
    )


def test_ids_are_text_as_typed():
    ids = ["1", "010", "1.10", "NO", "null", "1e3"]
    study = read(STUDY + "".join(f"  - {{id: {name}, de: SE, a: {name}, z1: 1j ohm}}\n" for name in ids))
    assert [(line.id, line.to_bus) for line in study.lines[2:]] == list(zip(ids, ids, strict=True))


def test_aliases_share_values():
    text = varied("{id: L1", "&tipo {id: L1") + "  - {<<: *tipo, id: L3, a: N3}"
    line = read(text).lines[2]
    assert (line.id, line.from_bus, line.to_bus, line.length_m) == ("L3", "SE", "N3", 1200)


def test_defaults_are_not_stated():
    system = read().system
    assert (system.resistivity_ohm_m, system.states("resistivity_ohm_m"), system.states("standard")) == (
        100,
        False,
        True,
    )


def test_voltages_pass_along_lines_and_across_transformers_in_any_order():
    head, _, rest = WITHOUT_LINES.partition("transformadores:\n")
    rows = [
        rest,
        "  - {id: T2, alta: AT, baja: SE, potencia: 9 MVA, tensiones: 115/13.2 kV, z: 8 %, conexion: Dyn1}\n",
        "  - {id: T3, alta: BT, baja: X, potencia: 45 kVA, tensiones: 460/220 V, z: 3 %, conexion: Dyn1}\n",
    ]
    for order in itertools.permutations(rows):
        study = read(f"{head}transformadores:\n{''.join(order)}{STUDY.removeprefix(WITHOUT_LINES)}")
        assert study.nominal_v == {"AT": 115e3, "BT": 480, "N1": 13800, "N2": 13800, "SE": 13800, "X": 220}


def test_barras_wins_over_a_rated_voltage():
    assert read(varied("barras:\n", "barras:\n  - {id: BT, tension: 440 V}\n")).nominal_v["BT"] == 440


def test_a_long_chain_needs_no_recursion():
    rows = "".join(f"L{n},N{n},N{n + 1},0.01j,A\n" for n in range(3000, 2, -1))
    table = f"id,de,a,z1 (ohm),fases\nL1,SE,N2,1j,ABC\nL2,N2,N3,1j,ABC\n{rows}"
    study = read(WITHOUT_LINES + "lineas: t.csv", {"t.csv": table})
    assert study.nominal_v["N3001"] == 13800


def test_a_scenario_changes_a_nested_setting_and_drops_a_field():
    changes = "{R1: {51f: {dial: 0.7}}, L1: {conductor: null, estructura: ~, z1: 1+2j ohm}}"
    study = read(f"{STUDY}{RELAY}escenarios: [{{id: a, cambios: {changes}}}]")
    changed = study.in_scenario(study.scenarios[0])
    assert (changed.relays[0].phase_time.dial, changed.relays[0].phase_time.pickup_a) == (0.7, 200)
    assert (changed.lines[0].conductor, changed.lines[0].z1) == (None, Impedance(1 + 2j, "ohm"))
    assert study.relays[0].phase_time.dial == 0.5


def test_a_change_to_one_row_does_not_mark_the_others_as_stated():
    study = read(STUDY + "  - {id: L3, de: N2, a: N3, longitud: 2 km, z1: 1j ohm}")
    changed = study.with_changes({"L2": {"parallel": 2}})
    assert [line.states("parallel") for line in (*changed.lines[1:], study.lines[1])] == [True, False, False]


def test_recheck_gives_new_buses_their_voltage_and_finds_new_errors():
    study = read()
    extra = study.lines[1].model_copy(update={"id": "L3", "from_bus": "BT", "to_bus": "X", "length_m": 10.0})
    assert recheck(study.model_copy(update={"lines": (*study.lines, extra)})).nominal_v["X"] == 480
    with pytest.raises(StudyError, match="ninguna fuente puede llegar a la barra N1"):
        recheck(study.model_copy(update={"lines": study.lines[1:]}))


def test_a_revision_equals_the_study_written_whole():
    base = STUDY + "  - {id: L3, de: N2, a: N3, z1: 1j ohm}\n"
    revision = read(
        REVISION
        + """sistema: {frecuencia: 50 Hz}
lineas:
  - {id: L1, conductor: null, estructura: null, z1: 1+2j ohm}
  - {id: L3, eliminar: si}
  - {id: L4, de: N2, a: N4, z1: 2j ohm}
""",
        {"a.yaml": base},
    )
    whole = varied("conductor: AAC 266.8, estructura: TS3", "z1: 1+2j ohm").replace("60 Hz", "50 Hz")
    whole = read(whole + "  - {id: L4, de: N2, a: N4, z1: 2j ohm}")
    assert (revision.lines, revision.system, revision.nominal_v) == (whole.lines, whole.system, whole.nominal_v)
    assert (revision.header.title, revision.header.revision, warnings(revision)) == ("Prueba", "B", [])
    assert set(revision.origin.files) == {"estudio.yaml", "a.yaml"}


def test_a_revision_merges_or_replaces_with_a_table():
    files = {"a.yaml": STUDY, "t.csv": "id,de,a,longitud (m),z1 (ohm)\nL9,SE,N2,5,1j\n"}
    assert [line.id for line in read(REVISION + "lineas: t.csv", files).lines] == ["L1", "L2", "L9"]
    assert [line.id for line in read(REVISION + "lineas: {reemplazar: t.csv}", files).lines] == ["L9"]
    files["t.csv"] = "id,longitud (m),eliminar\nL1,5,\nL2,7,no\n"
    assert [line.length_m for line in read(REVISION + "lineas: t.csv", files).lines] == [5, 7]


def test_a_revision_merges_a_scenarios_changes():
    base = STUDY + "escenarios: [{id: a, cambios: {L1: {longitud: 5 m}}}]"
    study = read(REVISION + "escenarios: [{id: a, cambios: {L1: {en_paralelo: 2}}}]", {"a.yaml": base})
    assert study.scenarios[0].changes == {"L1": {"length_m": 5, "parallel": 2}}


def test_history_accumulates():
    second = REVISION.replace("}", ", revisiones: [{revision: B, fecha: 2027-01-05, descripcion: Nuevo ramal}]}")
    third = "formato: 1\nbasado_en: viejas/b.yaml\nestudio: {revision: C, fecha: 2027-02-01}"
    files = {"viejas/a.yaml": STUDY, "viejas/b.yaml": second}
    history = read(third, files).header.revisions
    assert [(entry.revision, entry.description) for entry in history] == [
        ("A", "Emisión inicial"),
        ("B", "Nuevo ramal"),
    ]
    assert read(third.replace("revision: C", "clave: otro"), files).header.revisions == ()


@pytest.mark.parametrize(
    ("text", "base", "error"),
    [
        ("", REVISION.replace("a.yaml", "estudio.yaml"), "a.yaml:2: el estudio base «estudio.yaml» cierra un ciclo"),
        ("", varied("1.2 km", "1.2"), "a.yaml:11: en el tramo L1"),
        ("lineas: [{id: L7, eliminar: si}]", STUDY, "estudio.yaml:4: no se puede eliminar el tramo L7"),
        ("lineas: [{id: L1, z1: 1j ohm}]", STUDY, "estudio.yaml:4: el tramo L1 indica"),
        ("lineas: [{id: L1, de: null, conductor: AAC 2}]", STUDY, "estudio.yaml:4: ninguna fuente"),
    ],
)
def test_a_revisions_errors_are_in_the_file_that_has_them(text, base, error):
    assert any(found.startswith(error) for found in errors(REVISION + text, {"a.yaml": base}))


def test_texts_and_logo_are_read_from_their_files():
    text = varied("clave:", r"logotipo: Img\Logo.PNG, clave:") + "textos: {Objetivo: o.md, flujo: {agregar: '**Sí**'}}"
    study = read(text, {"o.md": "Año\r\n\r\nDos".encode("cp1252"), "img/logo.png": b"\x89PNG\r\n\x1a\n"})
    assert (study.texts["objetivo"].replace, study.texts["flujo"].append) == ("Año\n\nDos", "**Sí**")
    assert study.header.logo == "img/logo.png"
    assert set(study.origin.files) == {"estudio.yaml", "o.md", "img/logo.png"}
    assert "no es una imagen" in only_error(text, {"o.md": "x", "img/logo.png": b"hola"})


def test_finding_studies(tmp_path):
    contents = {
        "a/estudio.yaml": b"",
        "a/revision-b.yml": REVISION.encode("utf-16"),
        "b/roto.yaml": b"estudio: {\n  Formato: [",
        "b/mkdocs.yml": b"site_name: x",
        ".git/estudio.yaml": STUDY.encode(),
    }
    for name, data in contents.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    assert find_studies([tmp_path, tmp_path / "a"]) == [tmp_path / name for name in list(contents)[:3]]
    with pytest.raises(StudyError, match="no existe"):
        find_studies([tmp_path / "nada"])
    with pytest.raises(StudyError, match=r"no contiene un archivo estudio\.yaml.*roto\.yaml"):
        load(tmp_path / "b")


def test_finding_and_loading_import_nothing_heavy():
    script = (
        "import sys; from reportgen.study import discovery, loading;"
        "files = discovery.find_studies([sys.argv[1]]);"
        "assert not {'pydantic', 'yaml'} & set(sys.modules); loading.load(files[0]);"
        "assert not {'scipy', 'matplotlib'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, STUDIES / "ldv-4160"]).returncode == 0
