"""A small plant, and two revisions of it compared."""

import copy

import orjson

import reportgen
from reportgen.publish.diff.comparison import compare
from reportgen.publish.diff.export import to_json
from reportgen.publish.diff.versions import version_of
from tests.helpers import write_study

PLANT = {
    "barras": [{"id": "A", "tension": "13.8 kV"}],
    "acometidas": [{"id": "Q", "barra": "A", "z1": "1j ohm", "z0": "2j ohm"}],
    "lineas": [
        {"id": "L1", "de": "A", "a": "B", "longitud": "2 km", "z1": "0.5j ohm/km", "z0": "1.5j ohm/km"},
        {"id": "L2", "de": "B", "a": "C", "longitud": "1.2 km", "conductor": "AAC 266.8", "estructura": "TS3N"},
    ],
    "transformadores": [
        {"id": "T", "alta": "C", "baja": "D", "potencia": "1 MVA", "tensiones": "13.8/0.48 kV", "z": "3+4j %",
         "conexion": "Dyn1"},
    ],
}  # fmt: skip


def edited(keys=PLANT, **edits):
    """`L1={...}` changes that element, with None to drop a key; `L1=None` removes it; a list adds to that key."""
    keys = copy.deepcopy(keys)
    for name, edit in edits.items():
        owners = [
            (rows, row) for rows in keys.values() if isinstance(rows, list) for row in rows if row.get("id") == name
        ]
        if not owners:
            keys[name] = keys.get(name, []) + edit if isinstance(edit, list) else edit
        for rows, row in owners:
            changed = {key: value for key, value in (row | (edit or {})).items() if value is not None}
            rows[rows.index(row) : rows.index(row) + 1] = [changed] if edit else []
    return keys


def compared(folder, old, new, threshold=0.01):
    studies = (write_study(folder / name, **copy.deepcopy(keys)) for name, keys in (("a", old), ("b", new)))
    return compare(*(version_of(reportgen.load(path)) for path in studies), threshold)


def changes(folder, old, new, threshold=0.01):
    return orjson.loads(to_json(compared(folder, old, new, threshold)))


def current(document, bus, key="trifasica_a"):
    return next(row for row in document["corrientes"] if row["ruta"][3:] == [bus, "maxima", key])


def causes(document):
    """The ids in each cause, by its number."""
    ids = {}
    for change in document["datos"]:
        ids.setdefault(change["causa"], set()).add(change["id"] or change["campos"][0]["campo"])
    return ids
