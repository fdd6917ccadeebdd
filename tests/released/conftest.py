import pytest

import reportgen
from tests.cli.in_process import command  # noqa: F401
from tests.released.frozen import STUDY, unpack_project


@pytest.fixture
def project(tmp_path):
    return unpack_project(tmp_path)


@pytest.fixture(scope="session")
def results():
    """Today's results of the study that the release signed."""
    return reportgen.calculate(reportgen.load(STUDY))
