"""Tables as engineers save them give what a clean one gives, or an error that names the cause."""

import datetime
import io
import re
import zipfile

import pytest

from tests.study.samples import STUDY, WITHOUT_LINES, errors, only_error, read, warnings, workbook

HEADER = ["id", "de", "a", "conductor", "estructura", "longitud (km)", "en_servicio"]
ROWS = [["1", "SE", "Peñón", "AAC 266.8", "TS3", "1.25", "sí"], ["2", "Peñón", "N2", "ACSR 1/0", "TS3", "0.5", "no"]]
CSV, XLSX = WITHOUT_LINES + "lineas: t.csv", WITHOUT_LINES + "lineas: t.xlsx"


def text(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


CLEAN = text([HEADER, *ROWS])
SPANISH = text([HEADER, *ROWS], ";").replace("1.25", "1,25").replace("0.5", "0,5")


def lines(table):
    return read(CSV, {"t.csv": table}).lines


def test_the_clean_table():
    rows = [(line.id, line.to_bus, line.length_m, line.in_service) for line in lines(CLEAN)]
    assert rows == [("1", "Peñón", 1250, True), ("2", "N2", 500, False)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "table",
    [
        SPANISH.replace("\n", "\r\n"),
        SPANISH.replace(";", "\t"),
        "sep=;\n" + SPANISH,
        "Tramos, circuito 4160;;\n;;\n\n" + SPANISH.replace("\n2", "\n;;;;;;\n2") + "Total;;;;;1,75;\nFuente: CFE\n",
        CLEAN.replace(",", " , ").replace("\n", ",\n"),
        CLEAN.replace("1.25", '"1,25"').replace("0.5", "500 m"),
        text([["ID", "De", "A", "CONDUCTOR", " Estructura", "Longitúd [KM]", "En servicio"], *ROWS]),
        text([[*HEADER[:5], "longitud", HEADER[6]], ["", "", "", "", "", "(km)", ""], *ROWS]),
        text([row[::-1] for row in (HEADER, *ROWS)]).replace("longitud (km)", "longitud_km"),
    ],
)
def test_variants_of_a_text_table(table, encoding):
    assert lines(table.encode(encoding)) == lines(CLEAN)


def test_names_as_people_type_them():
    study = read(CSV, {"t.csv": SPANISH.replace("AAC 266.8", "266,8 aac").replace("1/0", "1/0 AWG")})
    assert [study.catalog.conductors[line.conductor].id for line in study.lines] == ["AAC 266.8", "ACSR 1/0"]


def test_an_ignored_column_gets_a_warning():
    study = read(CSV, {"t.csv": text([[*row, "poste"] for row in (HEADER, *ROWS)])})
    assert warnings(study) == ["t.csv:1: la columna «poste» no es un dato de «lineas» y se ignora."]


def test_an_ignored_column_that_explains_an_error_is_shown_with_it():
    messages = errors(CSV, {"t.csv": CLEAN.replace("longitud", "long")})
    assert messages[0].endswith("se ignora. ¿Quiso decir «longitud»?")


@pytest.mark.parametrize(
    ("separator", "first", "other", "metres"),
    [
        (";", "1,200", "0,5", 1.2),
        (";", "1.200", "0.5", 1.2),
        (";", "1,200", "0.5", 1200),
        (";", "1.200", "1.000,5", 1200),
        (",", "1.200", "5", 1.2),
        (";", "1,200", "5", "nada en el archivo indica"),
        (";", "1.200", "5", "nada en el archivo indica"),
        (",", '"1,200"', "5", "nada en el archivo indica"),
        (";", "1.200", "0,5", "el archivo usa coma decimal"),
    ],
)
def test_the_file_settles_the_decimal_sign(separator, first, other, metres):
    table = text([HEADER, *ROWS], separator).replace("km", "m").replace("0.5", other).replace("1.25", first)
    if isinstance(metres, str):
        assert metres in only_error(CSV, {"t.csv": table})
    else:
        assert lines(table)[0].length_m == metres


@pytest.mark.parametrize(
    ("unit", "first", "other", "is_doubted"),
    [("m", "1.234", "850", True), ("m", "1.234", "85.5", False), ("m", "1.234", "85.125", False),
     ("km", "1.200", "2", False), ("km", "1.200 m", "2", True), ("m", "1.200", "1.500", True)],
)  # fmt: skip
def test_thousands_typed_by_hand_in_a_file_with_decimal_points(unit, first, other, is_doubted):
    table = f"id;de;a;z1 (ohm/km);longitud ({unit})\nL1;SE;N2;0.5j;{first}\nL2;N2;N3;0.5j;{other}"
    raised = read(CSV, {"t.csv": table}).origin.warnings
    assert any("se leyó con punto decimal" in warning.message for warning in raised) is is_doubted


@pytest.mark.parametrize(
    ("table", "error"),
    [
        (CLEAN.replace(" (km)", ""), "t.csv:1: la columna «longitud» no indica su unidad"),
        (CLEAN.replace("(km)", "(kV)"), "t.csv:1: la columna «longitud (kV)» lleva la unidad"),
        (CLEAN.replace("en_servicio", "Longitud (m)"), "t.csv:1: la columna «longitud» está repetida"),
        (CLEAN.replace(",de,", ",desde,"), "t.csv:1: la columna «desde» no es un dato de «lineas», y falta «de»"),
        (CLEAN.replace("1.25", "1,25"), "t.csv:2: la fila tiene más celdas que el encabezado: la coma de «1,25»"),
        ("id,de,a,z1 (ohm/km),longitud (km),nota\nL1,SE,N2,1j,1,25,", "t.csv:2: la fila tiene más celdas"),
        (CLEAN.replace("ACSR 1/0", "ene-00"), "t.csv:3: en el tramo 2, «conductor: ene-00» es una fecha"),
        (CLEAN.replace("N2", "03-abr"), "t.csv:3: en el tramo 2, «a: 03-abr» es una fecha"),
        (CLEAN.replace("AAC", '"AAC'), "estudio.yaml:10: el archivo «t.csv» tiene unas comillas sin cerrar"),
        (text(ROWS), "estudio.yaml:10: el archivo «t.csv» no tiene una fila de encabezados"),
        (CLEAN.encode("cp850"), "estudio.yaml:10: el archivo «t.csv» tiene acentos que no están en UTF-8"),
    ],
)
def test_one_mistake_in_a_table_is_one_error(table, error):
    assert only_error(CSV, {"t.csv": table}).startswith(error)


def test_a_mistake_in_every_row_does_not_hide_the_others():
    rows = "".join(f"L{n},SE,N{n},AAC 3,TS3,1\n" for n in range(900))
    messages = errors(CSV, {"t.csv": f"{','.join(HEADER[:6])}\n{rows}X,Y,Z,AAC 2,TS3,1"})
    assert len(messages) == 22
    assert "se repite en 880 tramos más" in messages[-2]
    assert "ninguna fuente puede llegar a la barra Y" in messages[-1]


def test_a_missing_column_is_one_error_at_the_header():
    table = "Tramos\nid,de,z1 (ohm)\n" + "".join(f"L{n},SE,1j\n" for n in range(9))
    assert only_error(CSV, {"t.csv": table}) == "t.csv:2: a la tabla le falta la columna «a» (barra de destino)."


def test_nested_keys_and_lists_of_ids_in_tables():
    more = "interruptores: [{id: I1, en: L1}]\nrelevadores: r.tsv\nescenarios: [{id: a, fuera_de_servicio: f.csv}]"
    relays = "id\tinterruptor\ttc\t51F.curva\t51F arranque (kA)\t51F.dial\nR1\tI1\t100/5\tIEC EI\t0.2\t0.5"
    study = read(STUDY + more, {"r.tsv": relays, "f.csv": "id\nL2\nT1\n"})
    assert (study.relays[0].phase_time.pickup_a, study.relays[0].ct_ratio) == (200, (100, 5))
    assert study.scenarios[0].switched_out == ("L2", "T1")


def sheet(**changes):
    first = dict(zip(HEADER, [1, "SE", "Peñón", "AAC 266.8", "TS3", 1.25, True], strict=True))
    first |= {next(key for key in HEADER if key.startswith(name)): value for name, value in changes.items()}
    return [["Tramos"], [], HEADER, list(first.values()), [2, "Peñón", "N2", "ACSR 1/0", "TS3", "0,5", False]]


def test_a_workbook_gives_what_the_clean_table_gives():
    book = workbook(Notas=[["Léame"]], Datos=sheet())
    assert read(XLSX, {"t.xlsx": book}).lines == read(XLSX + "#datos", {"t.xlsx": book}).lines == lines(CLEAN)


def replacing(old, new):
    return lambda xml: xml.replace(old, new)


def as_strict_open_xml(xml):
    return re.sub(rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", rb"purl.oclc.org/ooxml/\1", xml)


def merging(area):
    return replacing(b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="%b"/></mergeCells>' % area)


UNUSUAL_XML = {
    "strict": as_strict_open_xml,
    "empty fill": replacing(b'<fill><patternFill patternType="none"/></fill>', b"<fill/>"),
    "font family out of range": replacing(b'<family val="2"/>', b'<family val="34"/>'),
    "unknown attribute": replacing(b"<sheetView ", b'<sheetView synchVertical="1" '),
    "wrong dimension": replacing(b'<dimension ref="A1:G5"', b'<dimension ref="A1"'),
    "rows out of order": lambda xml: re.sub(rb'(<row r="4".*?</row>)(<row r="5".*?</row>)', rb"\2\1", xml),
    "rows merged from side to side": merging(b"A7:XFD100000"),
}


def repacked(book, edit=lambda xml: xml, rename=lambda name: name):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as original, zipfile.ZipFile(stream, "w") as copy:
        for name in original.namelist():
            copy.writestr(zipfile.ZipInfo(rename(name)), edit(original.read(name)))
    return stream.getvalue()


@pytest.mark.parametrize("name", UNUSUAL_XML)
def test_a_workbook_that_another_program_wrote(name):
    book = workbook(H=sheet())
    unusual = repacked(book, UNUSUAL_XML[name])
    assert unusual != repacked(book)
    assert read(XLSX, {"t.xlsx": unusual}).lines == lines(CLEAN)


def test_the_parts_of_a_workbook_may_have_windows_names():
    book = repacked(workbook(H=sheet()), rename=lambda name: name.replace("/", "\\").upper())
    assert read(XLSX, {"t.xlsx": book}).lines == lines(CLEAN)


def test_choosing_a_sheet():
    book = workbook(Norte=sheet(), Sur=sheet())
    assert "tiene varias hojas: «Norte» y «Sur»" in only_error(XLSX, {"t.xlsx": book})
    assert "¿Quiso decir «Norte»?" in only_error(XLSX + "#Nrte", {"t.xlsx": book})
    assert read(XLSX, {"t.xlsx": workbook(Otra=sheet(id=7), Líneas=sheet())}).lines[0].id == "1"


def test_cells_mean_what_they_show():
    def formula(sheet, line, column):
        sheet.write_formula(line, column, "=9/8", None, 1.125)

    line = read(XLSX, {"t.xlsx": workbook(H=sheet(id=(10, "000"), longitud=formula))}).lines[0]
    assert (line.id, line.length_m) == ("010", 1125)
    rows = [["id", "z (%)"], ["T1", (0.0725, "0.00%")]]
    revision = "formato: 1\nbasado_en: a.yaml\ntransformadores: t.xlsx"
    assert read(revision, {"a.yaml": STUDY, "t.xlsx": workbook(H=rows)}).transformers[0].z.value == 0.0725


def test_a_cell_merged_downwards_holds_for_each_row():
    def merged(sheet, line, column):
        sheet.merge_range(line, column, line + 1, column, 2)

    rows = [["id", "de", "a", "z1 (ohm)", "en_paralelo"], ["L1", "SE", "N1", "1j", merged], ["L2", "N1", "N2", "1j"]]
    assert [line.parallel for line in read(XLSX, {"t.xlsx": workbook(H=rows)}).lines] == [2, 2]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"conductor": (datetime.datetime(2000, 1, 1), "mmm-yy")}, "«conductor: 01/01/2000» es una fecha"),
        ({"id": 1.1}, "«1.1» y «1.10» no se distinguen"),
        ({"en_": lambda sheet, *at: sheet.write_formula(*at, "=1/0", None, "#DIV/0!")}, "#DIV/0!"),
        ({"en_": lambda sheet, *at: sheet.write_formula(*at, "=A1", None, "")}, "fórmula sin resultado"),
    ],
)
def test_what_the_spreadsheet_lost_is_refused(change, cause):
    error = only_error(XLSX, {"t.xlsx": workbook(H=sheet(**change))})
    assert error.startswith("t.xlsx#H:4: ")
    assert cause in error
