"""A study reads nothing outside its folder, and is refused past the limits."""

import io
import os
import random
import zipfile

import pytest

from reportgen.study import limits
from reportgen.study.loading import load, load_files
from reportgen.study.problems import StudyError
from tests.study.mutations import mistyped
from tests.study.samples import STUDY, WITHOUT_LINES, errors, only_error, varied, workbook

NAMING = [
    WITHOUT_LINES + "lineas: '{}.csv'",
    STUDY + "textos:\n  objetivo: '{}.md'",
    STUDY + "basado_en: '{}.yaml'",
    varied("clave:", "logotipo: '{}.svg', clave:"),
]
TABLE = [["id", "de", "a", "z1 (ohm)"], ["L1", "SE", "N2", "1j"]]


@pytest.fixture
def folder(tmp_path):
    inside = tmp_path / "estudio"
    inside.mkdir()
    for suffix in ("csv", "md", "yaml", "svg"):
        (tmp_path / f"secreto.{suffix}").write_text("<svg>confidencial")
        (inside / f"enlace.{suffix}").symlink_to(tmp_path / f"secreto.{suffix}")
    (inside / "arriba").symlink_to(tmp_path)
    return inside


@pytest.mark.parametrize("text", NAMING, ids=["table", "text", "base", "logo"])
@pytest.mark.parametrize(
    "name", ["../secreto", "..\\secreto", "x/../../secreto", "TOP/secreto", "file:secreto", "enlace", "arriba/secreto"]
)
def test_nothing_outside_the_folder_is_read(folder, text, name):
    (folder / "estudio.yaml").write_text(text.replace("{}", name.replace("TOP", str(folder.parent))), "utf-8")
    with pytest.raises(StudyError, match="fuera de la carpeta del estudio") as caught:
        load(folder)
    assert "confidencial" not in str(caught.value)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "t.csv")
    (tmp_path / "estudio.yaml").write_text(WITHOUT_LINES + "lineas: t.csv")
    with pytest.raises(StudyError, match="no es un archivo ordinario"):
        load(tmp_path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STUDY + "x: " + "[" * 100_000, "niveles de anidación"),
        ("a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)), "los alias"),
        ("a: &a [*a]", "no se definió antes"),
        (varied("Prueba", "!!python/object/apply:os.getcwd []"), "etiqueta"),
        (varied("Prueba", '"\\e[2J"'), "carácter de control (U+001B)"),
        (varied("Prueba", "a\x07"), "estudio.yaml:2: hay un carácter de control"),
        (varied("Prueba", "x" * 3000), "2000 caracteres"),
        (STUDY + f"escenarios: [{','.join(f'{{id: e{n}}}' for n in range(101))}]", "100 escenarios"),
    ],
    ids=range(8),
)
def test_hostile_yaml(text, cause):
    error = only_error(text)
    assert cause in error
    assert error.isprintable()


@pytest.mark.parametrize(("limit", "value"), [("YAML_BYTES", 99), ("BUSES", 3), ("RECORDS", 5), ("YAML_NODES", 20)])
def test_limits(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert "excede el límite" in only_error(STUDY)


def test_the_list_of_errors_is_bounded():
    messages = errors(STUDY + "".join(f"x{n}: 1\n" for n in range(2000)))
    assert len(messages) == limits.PROBLEMS + 1
    assert any("la revisión se detuvo" in error for error in messages)


def edited_workbook(edit):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(H=TABLE))) as book, zipfile.ZipFile(stream, "w", 8) as copy:
        for name in book.namelist():
            copy.writestr(name, edit(book.read(name)) if "worksheets/" in name else book.read(name))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda xml: xml + b" " * 2_000_000, "descomprimido"),
        (lambda xml: xml.replace(b'r="D2"', b'r="XFD1048576"'), "500 columnas"),
        (lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet'), "dañado"),
        (lambda xml: xml[:-40], "dañado"),
    ],
)
def test_hostile_workbooks(monkeypatch, edit, cause):
    monkeypatch.setattr(limits, "STUDY_BYTES", limits.MEGABYTE)
    assert cause in only_error(WITHOUT_LINES + "lineas: t.xlsx", {"t.xlsx": edited_workbook(edit)})


def test_a_mutated_workbook_gives_a_study_or_located_errors():
    rng, refused = random.Random(1), 0
    for _ in range(100):
        book = edited_workbook(lambda xml: mistyped(xml, rng))
        if rng.random() < 0.5:
            at = rng.randrange(len(book))
            book = book[:at] + bytes([rng.randrange(256)]) + book[at + 1 :]
        try:
            load_files("e.yaml", {"e.yaml": f"{WITHOUT_LINES}lineas: t.xlsx".encode(), "t.xlsx": book})
        except StudyError as error:
            refused += all(problem.location.line or "#" in problem.location.file for problem in error.problems)
    assert 20 < refused < 100
