"""A small valid study to vary, and ways to read it."""

import io

import pytest
import xlsxwriter

from reportgen.study.loading import load_files
from reportgen.study.problems import StudyError

STUDY = """\
formato: 1
estudio: {titulo: Prueba, clave: prueba, revision: A, fecha: 2026-12-20}
sistema: {norma: ansi, frecuencia: 60 Hz}
barras:
  - {id: SE, tension: 13.8 kV}
acometidas:
  - {id: red, barra: SE, z1: 0.1+1j ohm, z0: 0.2+2j ohm}
transformadores:
  - {id: T1, alta: N2, baja: BT, potencia: 500 kVA, tensiones: 13.8/0.48 kV, z: 5 %, conexion: Dyn1}
lineas:
  - {id: L1, de: SE, a: N1, longitud: 1.2 km, conductor: AAC 266.8, estructura: TS3}
  - {id: L2, de: N1, a: N2, longitud: 2 km, z1: 0.3+0.4j ohm/km}
"""
WITHOUT_LINES = STUDY.partition("lineas:")[0]


def varied(old, new):
    """The study with one text replaced or, if `old` is empty, with lines added."""
    assert old in STUDY
    return STUDY.replace(old, new, 1) if old else STUDY + new


def read(text=STUDY, files=None):
    files = {"estudio.yaml": text} | (files or {})
    return load_files("estudio.yaml", {n: d.encode() if isinstance(d, str) else d for n, d in files.items()})


def errors(text, files=None):
    with pytest.raises(StudyError) as caught:
        read(text, files)
    return [str(problem) for problem in caught.value.problems]


def only_error(text, files=None):
    (error,) = errors(text, files)
    return error


def warnings(study):
    return [str(warning) for warning in study.origin.warnings]


def meaning(study):
    return {name: value for name, value in study if name != "origin"}


def workbook(**sheets):
    """Each sheet is a list of rows. A cell may be (value, number format)."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for column, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    if callable(value):
                        value(sheet, line, column)
                    else:
                        sheet.write(line, column, value, code and book.add_format({"num_format": code}))
    return stream.getvalue()
