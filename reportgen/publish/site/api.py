"""`reportgen.build`: the site, built from Python."""

import os
from collections.abc import Iterable
from pathlib import Path

from reportgen.publish.site.builder import run_build
from reportgen.publish.site.result import BuildResult, SilentListener


def build(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = "studies",
    output: str | os.PathLike[str] = "output",
    *,
    pdf: bool = True,
    jobs: int | None = None,
) -> BuildResult:
    """Publish studies, or folders of them, as `reportgen build` does. It prints nothing.

    `jobs` is the number of processes, by default one a core. A bad study does not stop the others: look at the
    result's `ok` and `problems`. `StudyError` is raised only if a path has no study or the output cannot be used.
    """
    if jobs is not None and jobs < 1:
        raise ValueError("jobs must be at least 1")
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    return run_build([Path(path) for path in given], Path(output), pdf, jobs, SilentListener())
