"""`reportgen diff` as a user runs it."""

import shutil
import subprocess

import orjson
import pytest

from reportgen.publish.diff.comparison import compare
from reportgen.publish.diff.versions import open_version
from reportgen.study.problems import StudyError
from tests.helpers import STUDIES, run

FEEDER = STUDIES / "ldv-4160"


def test_the_terminal_says_what_changed_and_why():
    done = run("diff", FEEDER, FEEDER / "revision-b.yaml")
    assert (done.returncode, done.stderr) == (0, "")
    text = " ".join(done.stdout.split())
    # A source of 0.8 times the impedance gives 1/0.8 times the current at its own bus.
    assert "SE Trifásica máxima 6895 8619 +25.0 % CFE" in text
    assert "Tramo L37 Conductor AAC 3/0 AAC 266.8" in text
    assert "Se agregan las barras 52 y 53." in text


@pytest.mark.parametrize(
    "arguments",
    [(FEEDER,), (FEEDER, "nada.yaml"), (FEEDER, FEEDER, "--threshold", "nan"), (FEEDER, FEEDER, "--no-pdf")],
)
def test_bad_usage_exits_2(arguments):
    done = run("diff", *arguments)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)


@pytest.fixture
def repository(tmp_path):
    """The feeder, committed, and then with a longer L51 in the table of its base."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    folder = shutil.copytree(FEEDER, tmp_path / "estudios" / "año 1")
    git = ["git", "-C", tmp_path, "-c", "user.name=t", "-c", "user.email=t@example.com", "-c", "commit.gpgsign=false"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-q", "-m", "A"]):
        subprocess.run([*git, *arguments], check=True)
    table = folder / "tramos.csv"
    table.write_text(table.read_text().replace("L51,SE,51,AAC 266.8,TS3,1.2", "L51,SE,51,AAC 266.8,TS3,2"))
    return folder


def test_tables_and_bases_come_from_the_git_revision(repository, tmp_path):
    def snapshot():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    before = snapshot()
    done = run("diff", "revision-b.yaml", "--git", "HEAD", "--json", cwd=repository)
    assert [(change["id"], change["campos"]) for change in orjson.loads(done.stdout)["datos"]] == [
        ("L51", [{"campo": "longitud", "anterior": "1.2 km", "nuevo": "2 km"}])
    ]
    assert snapshot() == before


def test_a_file_that_only_git_still_has(repository):
    (repository / "revision-b.yaml").unlink()
    comparison = compare(open_version(repository / "revision-b.yaml", "HEAD"), open_version(repository, "HEAD"))
    assert comparison.removed_buses == ["52", "53"]


@pytest.mark.parametrize(
    ("name", "revision", "expected"),
    [
        ("estudio.yaml", "v9", "git no conoce la revisión «v9»"),
        ("estudio.yaml", "--all", "git no conoce"),
        ("otro.yaml", "HEAD", "no existe en la revisión"),
        ("memoria.pdf", "HEAD", "no a un PDF"),
    ],
)
def test_git_mistakes_are_explained(repository, name, revision, expected):
    with pytest.raises(StudyError, match=expected):
        open_version(repository / name, revision)
