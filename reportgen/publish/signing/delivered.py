"""The study and the results that a report's PDF carries."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import orjson

from reportgen.publish.signing.document import Pdf, file_error
from reportgen.report.attachments import RESULTS, study_files
from reportgen.study.loading import load_files
from reportgen.study.model import Study


@dataclass(frozen=True)
class Delivered:
    """The attachments of the PDF at `path`. `entry` and `files` are as in the study's `Origin`."""

    path: Path
    entry: str
    files: dict[str, bytes] = field(repr=False)
    results_json: bytes = field(repr=False)
    code: str
    revision: str

    def load(self) -> Study:
        return load_files(self.entry, self.files, self.path)

    def findings(self, severity: str) -> list[str]:
        """The messages of that severity. What several scenarios find at the same elements counts once."""
        return _findings(orjson.loads(self.results_json), severity)


def _findings(results: Any, severity: str) -> list[str]:
    messages: dict[str, str] = {}
    for scenario in results["escenarios"].values():
        for finding in scenario.get("hallazgos", ()):
            if finding["severidad"] == severity:
                subject = f"{finding['codigo']} {finding['elementos'] or finding['mensaje']}"
                messages.setdefault(subject, str(finding["mensaje"]))
    return list(messages.values())


def read_delivered(path: str | Path) -> Delivered:
    """What that file carries, whatever its signatures. Raises `StudyError` unless it is a report's PDF."""
    return delivered_in(Pdf(Path(path)))


def delivered_in(pdf: Pdf) -> Delivered:
    attachments = pdf.attachments()
    study = study_files(attachments)
    if study is None or RESULTS not in attachments:
        raise file_error(pdf.path, "no lleva adjuntos el estudio y sus resultados: no es una memoria de reportgen.")
    try:
        results = orjson.loads(attachments[RESULTS])
        _findings(results, "error")  # Raises if they cannot be read.
        code, revision = str(results["estudio"]["clave"]), str(results["estudio"]["revision"])
    except (ValueError, TypeError, KeyError, AttributeError):
        raise file_error(pdf.path, f"su adjunto {RESULTS} está dañado.") from None
    entry, files = study
    return Delivered(pdf.path, entry, files, results_json=attachments[RESULTS], code=code, revision=revision)


def replaced_attachments(pdf: Pdf, revision: int) -> list[str]:
    """The names of the attachments added, removed or changed since that incremental revision."""
    then, now = pdf.attachments(revision), pdf.attachments()
    return sorted(name for name in then | now if then.get(name) != now.get(name))
