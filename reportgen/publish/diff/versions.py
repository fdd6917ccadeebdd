"""One side of a comparison, wherever it came from."""

from dataclasses import dataclass
from pathlib import Path

import orjson

from reportgen.analysis.calculate import calculate
from reportgen.analysis.export import JsonObject
from reportgen.analysis.results import Results
from reportgen.publish.diff.git import load_revision
from reportgen.study.discovery import study_file
from reportgen.study.loading import load, load_files
from reportgen.study.model import Study
from reportgen.study.problems import Location, Problem, StudyError


@dataclass(frozen=True, eq=False)
class Version:
    """A study with its results. `origin` tells the reader where it came from.

    `figures` is its `resultados.json`: for a PDF, the attached one. `recomputed` is always today's.
    `drift` counts the delivered figures that today's program does not reproduce.
    """

    study: Study
    origin: str
    figures: JsonObject
    recomputed: JsonObject
    drift: int = 0


def version_of(subject: Study | Results, origin: str = "") -> Version:
    results = subject if isinstance(subject, Results) else calculate(subject)
    study = subject if isinstance(subject, Study) else _as_written(subject.study)
    figures = results.to_dict()
    return Version(study, origin or study.origin.entry, figures=figures, recomputed=figures)


def _as_written(study: Study) -> Study:
    """The study as its files have it. Results hold theirs with its automatic reactors already sized."""
    origin = study.origin
    return load_files(origin.entry, origin.files, origin.folder) if study.reactors else study


def open_version(path: Path, git_revision: str | None = None) -> Version:
    """A study, a study in a git revision, or a delivered PDF. Raises `StudyError`."""
    is_pdf = path.suffix.lower() == ".pdf"
    if git_revision is None:
        return _delivered(path) if is_pdf else version_of(load(path))
    if is_pdf:
        raise StudyError([Problem(Location(str(path)), "«--git» se aplica a un estudio, no a un PDF.")])
    study, commit = load_revision(study_file(path), git_revision)
    return version_of(study, f"{study.origin.entry} (git {commit})")


def delivered_version(study: Study, results_json: bytes, origin: str = "") -> Version:
    """A study with the `resultados.json` that was published for it. Raises `StudyError`."""
    from reportgen.publish.signing.figures import compare_figures

    results, figures = calculate(study), orjson.loads(results_json)
    if not all(isinstance(scenario.get("barras"), dict) for scenario in figures["escenarios"].values()):
        raise StudyError([Problem(Location(str(study.origin.folder)), "los resultados adjuntos al PDF están dañados.")])
    drift = len(compare_figures(results_json, results.json_bytes).mismatches)
    return Version(study, origin or study.origin.entry, figures=figures, recomputed=results.to_dict(), drift=drift)


def _delivered(path: Path) -> Version:
    from reportgen.publish.signing.delivered import read_delivered

    delivered = read_delivered(path)
    # Every report is a memoria.pdf: its folder tells which.
    return delivered_version(delivered.load(), delivered.results_json, Path(*path.parts[-2:]).as_posix())
