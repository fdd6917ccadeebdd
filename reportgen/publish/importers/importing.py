"""Turns an OpenDSS or pandapower model into a study, and says what it could not carry over."""

import datetime
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.state import ScenarioState
from reportgen.publish.importers.draft import Draft, Kind, Quantity, Remark, Row, buses_of, clean_name
from reportgen.publish.importers.errors import refusal
from reportgen.publish.importers.writing import StudyFiles, notices, remark_lines
from reportgen.spanish import fold, plural
from reportgen.study.discovery import DEFAULT_NAME
from reportgen.study.loading import load_files
from reportgen.study.model import Study
from reportgen.study.problems import Problem, StudyError

AGREEMENT = 0.001
_FAULTS = {"trifasica": Fault.THREE_PHASE, "monofasica": Fault.LINE_TO_GROUND}


@dataclass(frozen=True)
class Imported:
    """`files` load as they are. `verdict` says how their currents compare with the source program's."""

    files: dict[str, bytes]
    remarks: list[Remark]
    verdict: list[str]


def study_code(path: Path) -> str:
    return re.sub(r"[^a-z0-9]+", "-", fold(path.stem))[:60].strip("-") or "importado"


def import_model(path: Path) -> Imported:
    """Nothing is written. Raises `StudyError`."""
    draft = _read(path)
    header = {
        "titulo": f"Estudio de cortocircuito de {clean_name(path.stem)}",
        "clave": study_code(path),
        "revision": "A",
        "fecha": datetime.date.today().isoformat(),
    }
    study = _made_valid(draft, header, path)
    comparison, verdict = _compare(draft, study)
    comments = [f"Importado de «{clean_name(path.name)}» ({draft.program}).", *verdict, *remark_lines(draft.remarks)]
    files = StudyFiles(draft, header, comments, comparison, notices(draft)).files
    return Imported(files, draft.remarks, verdict)


def save(files: dict[str, bytes], folder: Path) -> None:
    """All the files or none, and never over one that exists."""
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            with (folder / name).open("xb") as stream:
                written.append(folder / name)
                stream.write(data)
    except OSError as error:
        for path in written:
            path.unlink()
        if isinstance(error, FileExistsError):
            raise refusal(Path(error.filename), "ya existe y no se sobrescribe. Elija otra carpeta con -o.") from None
        raise refusal(folder, "no se pudo escribir en esa carpeta. Revise la ruta y sus permisos.") from None


def _read(path: Path) -> Draft:
    from reportgen.publish.importers.opendss.reader import read_opendss
    from reportgen.publish.importers.panda.reader import read_pandapower

    if not path.is_file():
        raise refusal(path, "no existe o no es un archivo.")
    reader = {".dss": read_opendss, ".json": read_pandapower}.get(path.suffix.lower())
    if reader is None:
        raise refusal(path, "no es un modelo que se pueda importar. Use un .dss de OpenDSS o un .json de pandapower.")
    return reader(path)


def _made_valid(draft: Draft, header: Row, path: Path) -> Study:
    """An element that the reader refuses is left out, with the reader's own reason, until the study loads."""
    while True:
        draft.prune()
        if not draft.bus_kv:
            reasons = " ".join(remark.line(3) for remark in draft.remarks if remark.kind is Kind.OMITTED)
            raise refusal(path, f"el modelo no tiene ninguna fuente trifásica que se pueda importar. {reasons}".strip())
        written = StudyFiles(draft, header, [], [], {})
        try:
            return load_files(DEFAULT_NAME, written.files)
        except StudyError as error:
            refused = {written.element_at[p.location]: p for p in error.problems if p.location in written.element_at}
            if not refused:
                raise refusal(path, f"el modelo no da un estudio válido: {error.problems[0].message}") from None
        _set_aside(draft, refused)


def _set_aside(draft: Draft, refused: dict[str, Problem]) -> None:
    """A section that closes a forbidden loop is opened, which keeps its data; anything else is removed."""
    closed = {
        row["id"]: row
        for row in draft.lists["lineas"]
        if row["id"] in refused and "en_servicio" not in row and "anillo" in refused[row["id"]].message
    }
    for name, problem in refused.items():
        if name in closed:
            closed[name]["en_servicio"] = "no"
            draft.note(Kind.ADAPTED, f"Quedó abierto, porque {problem.message.partition(': abra')[0].rstrip('.')}.")
        else:
            draft.note(Kind.OMITTED, f"Se omitió {name}, porque {problem.message}")
    removed = refused.keys() - closed.keys()
    ends = (buses_of(row) for row in draft.rows() if row["id"] in removed and "en_servicio" not in row)
    draft.gaps += [(buses[0], other) for buses in ends for other in buses[1:]]
    draft.remove(removed)


def _compare(draft: Draft, study: Study) -> tuple[list[Row], list[str]]:
    """The source program's currents as a `comparacion` table, and the largest difference from ours."""
    state = ScenarioState.of(study, study.scenarios[0])
    rows: dict[str, Row] = {}
    verdict = []
    for position, (key, fault) in enumerate(_FAULTS.items()):
        differences = {}
        for bus, ours, theirs in _pairs(draft, state, position, fault):
            rows.setdefault(bus, {"barra": bus})[key] = Quantity(float(f"{theirs:.6g}"), "A")
            differences[bus] = ours / theirs - 1
        name = "trifásica" if fault is Fault.THREE_PHASE else "monofásica"
        if not differences:
            verdict.append(f"Falla {name}: no se pudo comparar con {draft.program}, por falta de datos en el modelo.")
            continue
        bus = max(differences, key=lambda bus: abs(differences[bus]))
        scope = f"{draft.reference_name} en {len(differences)} {plural(len(differences), 'barra')}"
        if abs(differences[bus]) <= AGREEMENT:
            verdict.append(f"Falla {name}: comparada con {scope}, coincide dentro del 0.1 %.")
        else:
            verdict.append(f"Falla {name}: comparada con {scope}, DIFIERE hasta {differences[bus]:+.2%} (barra {bus}).")
    return list(rows.values()), [re.sub(r"(?<=\d)%", " %", line) for line in verdict]


def _pairs(draft: Draft, state: ScenarioState, position: int, fault: Fault) -> Iterator[tuple[str, float, float]]:
    """With no path to ground the other programs give a stray current, which is not worth comparing with zero."""
    for bus, reference in draft.references.items():
        theirs = reference[position]
        if bus not in state.network.index or not theirs or not math.isfinite(theirs):
            continue
        ours = float(state.maximum.current_a[fault, state.network.index[bus]])
        if math.isfinite(ours) and (ours or theirs > 0.05 * (reference.three_phase_a or 0.0)):
            yield bus, ours, theirs
