"""What counts as a change of the data, and how it reads."""

import pytest

import reportgen
from reportgen.publish.diff.inputs import input_changes
from reportgen.publish.diff.wording import label_of
from reportgen.study.fields import fields_of
from reportgen.study.schema.document import Document
from tests.diff.revisions import PLANT, changes, edited
from tests.helpers import STUDIES

BASE = edited(
    cargas=[{"id": "K", "barra": "D", "potencia": "100 kVA", "fp": 0.8}],
    generadores=[{"id": "G", "barra": "B", "potencia": "2 MVA", "xd2": "20 %", "x_r": 20}],
    fusibles=[{"id": "F", "en": "T", "eslabon": "65K"}],
)
RETYPED = {
    "row order": BASE | {"lineas": BASE["lineas"][::-1]},
    "units": edited(BASE, L2={"longitud": "1200 m"}, T={"potencia": "1000 kVA", "tensiones": "13800/480 V"}),
    "catalog spelling": edited(BASE, L2={"conductor": "266,8 aac", "estructura": "ts3n"}, F={"eslabon": "K 65"}),
    "stated defaults": edited(
        BASE,
        L2={"fases": "ABC", "en_servicio": "si", "neutro": "ACSR 1/0"},
        T={"z0": "3+4j %", "neutro_baja": "solido"},
        G={"tension": "13.8 kV", "x2": "0.2 pu"},
        F={"lado": "C"},
        sistema={"potencia_base": "100 MVA"},
        barras=[{"id": "D", "tension": "480 V"}],
        escenarios=[{"id": "base"}],
    ),
    "total for per length": edited(BASE, L1={"z1": "1j ohm", "z0": "1.575299j pu"}),
    "magnitude and r": edited(BASE, T={"z": "5 %", "r": "3 %"}),
    "ohms for per cent": edited(BASE, T={"z": "5.7132+7.6176j ohm"}, G={"xd2": "19.044 ohm"}),
    "source by power": edited(BASE, Q={"z1": None, "potencia_3f": "190.44 MVA", "x_r": 1e9}),
    "load by p and q": edited(BASE, K={"potencia": None, "fp": None, "p": "80 kW", "q": "60 kvar"}),
    "direction": edited(BASE, L1={"de": "B", "a": "A"}),
    "implied clock": edited(BASE, T={"conexion": "Dyn"}),
}


@pytest.mark.parametrize("name", RETYPED)
def test_the_same_in_other_words_is_no_change(tmp_path, name):
    diff = changes(tmp_path, BASE, RETYPED[name], threshold=1e-4)
    assert (diff["datos"], diff["corrientes"]) == ([], [])


def test_old_and_new_values_have_their_units(tmp_path):
    new = edited(
        BASE,
        L1={"longitud": "2500 m", "z1": "0.1+0.4j ohm/km"},
        L2={"conductor": "1/0 aac"},
        G=None,
        sistema={"resistividad": "200 ohm-m"},
        criterios={"interruptor_de_baja_tension": "potencia_con_fusible"},
        estudio={"cliente": "Ingenio", "revision": "B"},
        textos={"objetivo": "Un texto nuevo."},
        escenarios=[{"id": "base", "cambios": {"T": {"derivacion": "2.5 %"}}}],
    )
    values = {
        (change["id"], field["campo"]): (field["anterior"], field["nuevo"])
        for change in changes(tmp_path, BASE, new)["datos"]
        for field in change["campos"]
    }
    assert values == {
        (None, "cliente"): (None, "Ingenio"),
        (None, "resistividad"): ("100 Ω·m", "200 Ω·m"),
        (None, "interruptor_de_baja_tension"): ("caja moldeada", "potencia con fusible"),
        ("L1", "longitud"): ("2 km", "2.5 km"),
        ("L1", "z1"): ("j0.5 Ω/km", "0.1 + j0.4 Ω/km"),
        ("L2", "conductor"): ("AAC 266.8", "AAC 1/0"),
        ("G", "barra"): ("B", None),
        ("G", "xd2"): ("20 %", None),
        ("G", "x_r"): ("20", None),
        ("G", "potencia"): ("2 MVA", None),
        ("base", "cambios.T.derivacion"): ("0 %", "2.5 %"),
        ("objetivo", "reemplazar"): (None, "Un texto nuevo."),
    }


def test_a_catalog_entry_is_a_change_and_a_cause(tmp_path):
    def with_resistance(value):
        own = {"conductores": [{"id": "AAC 266.8", "resistencia": value, "rmg": "6 mm"}]}
        return edited(catalogo=own, Q={"z1": "1j ohm" if value == "0.2 ohm/km" else "0.9j ohm"})

    diff = changes(tmp_path, with_resistance("0.2 ohm/km"), with_resistance("2 ohm/km"))
    entry = next(change for change in diff["datos"] if change["seccion"] == "catalogo.conductores")
    affected = {row["ruta"][3] for row in diff["corrientes"] if entry["causa"] in [c["causa"] for c in row["causas"]]}
    assert affected == {"C", "D"}


def test_reversing_a_line_moves_its_device(tmp_path):
    old = edited(PLANT, fusibles=[{"id": "F", "en": "L1", "eslabon": "65K"}])
    assert [change["id"] for change in changes(tmp_path, old, edited(old, L1={"de": "B", "a": "A"}))["datos"]] == ["L1"]


def every_field(model=Document):
    for field in fields_of(model).values():
        yield field
        for shape in (field.shape, field.shape.item, field.shape.entry and field.shape.entry[1]):
            if shape and shape.model:
                yield from every_field(shape.model)


def test_every_key_has_a_readable_name():
    assert not [label for label in map(label_of, every_field()) if "_" in label or "«" in label or not label]


def test_any_two_studies_can_be_compared():
    studies = [reportgen.load(path) for path in sorted(STUDIES.glob("*/estudio.yaml"))]
    for old, new in zip(studies, studies[1:] + studies[:1], strict=True):
        assert input_changes(old, old) == []
        texts = [text for change in input_changes(old, new) for f in change.fields for text in (f.old, f.new) if text]
        assert texts
        assert not [text for text in texts if "None" in text or "_" in text]
