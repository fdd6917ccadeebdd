"""Each command and flag of release 0.1.0 is still taken, and means the same when it is left out."""

import json

import pytest

from tests.released.command_line import commands
from tests.released.frozen import FROZEN, STUDY

RELEASED = json.loads((FROZEN / "commands.json").read_text("utf-8"))
CATALOG_KINDS = (
    "conductores", "estructuras", "cables", "eslabones", "curvas", "interruptores",
    "conductors", "structures", "fuses", "fusibles", "curves", "breakers",
)  # fmt: skip


@pytest.mark.parametrize("name", RELEASED)
def test_a_command_keeps_its_arguments_and_flags(name):
    released, today = RELEASED[name], commands()[name]
    assert today.keys() >= released.keys()
    for spelling, was in released.items():
        now = today[spelling]
        assert (now["takes_value"], now["default"]) == (was["takes_value"], was["default"]), spelling
        assert now["repeats"] or not was["repeats"], spelling
    required = [spelling for spelling, parameter in today.items() if parameter["required"]]
    assert all(spelling in released and released[spelling]["required"] for spelling in required)


@pytest.mark.parametrize(
    "arguments",
    [
        ["--version"],
        ["--help"],
        ["schema"],
        ["new", "uno", "--template", "alimentador"],
        ["new", "uno", "--template", "planta"],
        ["check", STUDY, STUDY / "revision-b.yaml"],
        ["calc", STUDY, "--sequence", "12"],
        *(["catalog", kind] for kind in CATALOG_KINDS),
    ],
    ids=lambda arguments: " ".join(word for word in arguments if isinstance(word, str)),
)
def test_the_values_that_commands_take(command, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    code, text = command(*arguments)
    assert code == 0 and text


def test_the_exit_codes(command, project):
    assert command("verify", project.pdf)[0] == 0
    assert command("verify", project.output / "norte/B/memoria.pdf")[0] == 1
    assert command("build", project.study / "estudio.yaml", "-o", project.output, "--no-pdf", "--strict")[0] == 1
    assert command("check", project.root / "no-existe.yaml")[0] == 2
