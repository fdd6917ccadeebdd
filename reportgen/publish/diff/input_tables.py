"""The tables of what changed in the data, and of the files that were compared."""

import hashlib

from reportgen.publish.diff.inputs import ChangeKind, InputChange
from reportgen.publish.diff.prose import ChangeProse
from reportgen.publish.diff.wording import lower
from reportgen.report.kit.table import Badge, Table, Tone, text

VERBS: dict[ChangeKind, str] = {"added": "Se agrega", "removed": "Se elimina", "changed": "Se modifica"}
_TONES: dict[ChangeKind, Tone] = {"added": "ok", "removed": "fail"}


def modified_table(prose: ChangeProse) -> Table:
    """A row for each field that changed in an item that both sides have."""
    changes = [change for change in prose.comparison.changes if change.kind == "changed"]
    fields = [field for change in changes for field in change.fields]
    columns = [
        text("Elemento", (change.title for change in changes for _ in change.fields)),
        text("Dato", (field.label for field in fields)),
        text(prose.sides.old, (field.old for field in fields)),
        text(prose.sides.new, (field.new for field in fields)),
    ]
    return Table("modificados", "Datos modificados", columns)


def added_and_removed_table(prose: ChangeProse, *, badges: bool = False) -> Table:
    """A row for each item that only one side has. With `badges`, what happened to it is coloured."""
    changes = [change for change in prose.comparison.changes if change.kind != "changed"]
    kinds = [change.kind for change in changes]
    columns = [
        text("Elemento", (change.title for change in changes)),
        text("Cambio", (Badge(VERBS[kind], _TONES[kind]) if badges else VERBS[kind] for kind in kinds)),
        text("Datos", map(_stated_data, changes)),
    ]
    return Table("agregados", "Elementos agregados y eliminados", columns)


def _stated_data(change: InputChange) -> str:
    return "; ".join(f"{lower(field.label)}: {field.new or field.old}" for field in change.fields)


def files_table(prose: ChangeProse) -> Table:
    """Every file of both studies, with its digest."""
    sides, names, digests = [], [], []
    for side, version in ((prose.sides.old, prose.comparison.old), (prose.sides.new, prose.comparison.new)):
        for name, data in sorted(version.study.origin.files.items()):
            sides.append(side)
            names.append(name)
            digests.append(hashlib.sha256(data).hexdigest())
    columns = [text("Estudio", sides), text("Archivo", names), text("SHA-256", digests)]
    return Table("archivos", "Archivos comparados", columns)
