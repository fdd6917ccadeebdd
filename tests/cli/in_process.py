"""The `command` fixture, for the `conftest.py` of each folder that runs many commands."""

import io

import pytest

from reportgen.cli import main
from tests.signing.credentials import PASSWORD


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs the command line in this process, and gives its exit code and all that it printed."""

    def run(*arguments, password=PASSWORD, stdin=""):
        monkeypatch.setattr("sys.argv", ["reportgen", *map(str, arguments)])
        monkeypatch.setattr("sys.stdin", io.StringIO(stdin))
        monkeypatch.delenv("REPORTGEN_PASSWORD", raising=False)
        if password is not None:
            monkeypatch.setenv("REPORTGEN_PASSWORD", password)
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, "".join(capsys.readouterr())

    return run
