"""Electrical study reports from YAML.

The names in `__all__` are the public API. Everything under the sub-packages may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from reportgen.version import __version__

if TYPE_CHECKING:
    from reportgen.analysis.calculate import calculate
    from reportgen.analysis.results import Results
    from reportgen.publish.site.api import build
    from reportgen.publish.site.result import BuildResult
    from reportgen.study.loading import load
    from reportgen.study.model import Study
    from reportgen.study.problems import StudyError

__all__ = ["BuildResult", "Results", "Study", "StudyError", "__version__", "build", "calculate", "load"]

# Imported on first use, so that a command pays only for what it runs.
_HOMES = {
    "BuildResult": "reportgen.publish.site.result",
    "Results": "reportgen.analysis.results",
    "Study": "reportgen.study.model",
    "StudyError": "reportgen.study.problems",
    "build": "reportgen.publish.site.api",
    "calculate": "reportgen.analysis.calculate",
    "load": "reportgen.study.loading",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
