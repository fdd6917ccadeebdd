import shutil
from types import SimpleNamespace

import pytest

from reportgen.publish.site.api import build
from tests.site.projects import write

# A PDF of one page is quick to build, to sign and to verify. Whole ones are signed in tests/signing.
COVER_ONLY = """{% extends "original/memoria.html" %}{% block content %}
{% if media == "print" %}{% include "cover.html" %}{% else %}{{ super() }}{% endif %}{% endblock %}"""


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    root = tmp_path_factory.mktemp("site")
    write(root / "studies/alfa")
    (root / "templates").mkdir()
    (root / "templates/memoria.html").write_text(COVER_ONLY)
    assert build(root / "studies", root / "output").ok
    return root


@pytest.fixture
def project(built_once, tmp_path):
    """A copy of a project whose one study, alfa/A, is published with its PDF."""
    root = shutil.copytree(built_once, tmp_path / "project")
    studies, output = root / "studies", root / "output"
    return SimpleNamespace(
        root=root,
        studies=studies,
        output=output,
        alfa=studies / "alfa",
        report=output / "alfa/A",
        pdf=output / "alfa/A/memoria.pdf",
        build=lambda paths=studies, pdf=False, jobs=1: build(paths, output, pdf=pdf, jobs=jobs),
    )
