"""A case that comes with its wording, for the analyses that do not yet judge apart from it."""

from reportgen.analysis.findings.model import Case, Wording
from reportgen.analysis.findings.registry import FindingKind, Severity
from reportgen.study.model import Study

_KINDS = {(kind.code, kind.severity, kind.title): kind for kind in FindingKind}


class Finding(Case):
    def __init__(
        self, code: str, severity: Severity, elements: tuple[str, ...], title: str, message: str, action: str
    ) -> None:
        super().__init__(_KINDS[code, severity, title], elements)
        self.message, self.action = message, action


def describe(case: Finding, study: Study) -> Wording:
    return Wording(case.message, case.action)
