"""The breakers chapter: what it shows, and that a calculator reproduces its worked example."""

import math
import re

import pytest

import reportgen
from reportgen.report.chapters.breakers.chapter import Breakers
from reportgen.report.render import render
from tests.helpers import STUDIES, calculate

PLANT = {
    "barras": [{"id": "A", "tension": "13.8 kV"}],
    "acometidas": [{"id": "Q", "barra": "A", "corriente_3f": "17 kA", "corriente_1f": "12 kA", "x_r": 25}],
    "lineas": [{"id": "L", "de": "A", "a": "B", "z1": "0.1+0.2j ohm"}],
    "transformadores": [
        {"id": "T", "alta": "B", "baja": "<b>W", "potencia": "1.5 MVA", "tensiones": "13.8/0.48 kV",
         "z": "5.75 %", "conexion": "Dyn1"}
    ],
    "generadores": [{"id": "G", "barra": "A", "potencia": "8 MVA", "neutro": "20 ohm"}],
    "motores": [
        {"id": "M1", "barra": "B", "potencia": "2500 hp"},
        {"id": "M2", "barra": "<b>W", "potencia": "30 hp", "cantidad": 10},
    ],
    "cargas": [{"id": "P", "barra": "<b>W", "potencia": "600 kVA", "fp": 0.9, "motor": "40 %"}],
    "interruptores": [
        {"id": "52-1", "en": "L", "tension_maxima": "15 kV", "interruptiva": "18 kA", "corriente_nominal": "1200 A"},
        {"id": "52-2", "en": "T", "tension_maxima": "15 kV", "interruptiva": "40 kA"},
        {"id": "52-3", "en": "T", "lado": "<b>W", "interruptiva": "42 kA"},
    ],
    "escenarios": [{"id": "normal"}, {"id": "sin-g", "titulo": "Sin generador", "fuera_de_servicio": ["G"]}],
}  # fmt: skip


def one_bus(kv, z0, **more):
    supply = {"id": "Q", "barra": "A", "z1": f"{kv / 500}+{kv / 25}j ohm", "z0": z0}
    motor = {"id": "M", "barra": "A", "potencia": "400 hp"}
    return {"barras": [{"id": "A", "tension": f"{kv} kV"}], "acometidas": [supply], "motores": [motor]} | more


OWN = {"interruptores": [{"id": "viejo", "tension_maxima": "15 kV", "interruptiva": "28 kA", "k": 1.3, "ciclos": 8}]}
CASES = {
    "plant": PLANT,
    "ground": one_bus(13.8, "0.02+0.2j ohm", catalogo=OWN),
    "two-phases-to-ground": one_bus(13.8, "0.4+0.1j ohm"),
    "low-voltage": one_bus(0.48, "0.001+0.03j ohm", inversores=[{"id": "FV", "barra": "A", "potencia": "200 kVA"}]),
}


def argument(tex, start):
    """The text inside the braces that open at `start`, and where they end."""
    depth = 0
    for end in range(start, len(tex)):
        depth += {"{": 1, "}": -1}.get(tex[end], 0)
        if depth == 0:
            return tex[start + 1 : end], end + 1
    raise ValueError(tex)


def value(tex):
    """What a calculator gives for one side of an equation; None if it has symbols."""
    tex = re.sub(r"\\;\\text\{(V|Ω²?|kA)\}", "", tex.replace("\\text{; }", ",").replace("\u00a0", ""))
    while (start := tex.find("\\frac")) >= 0:
        top, middle = argument(tex, start + 5)
        bottom, end = argument(tex, middle)
        tex = f"{tex[:start]}(({top})/({bottom})){tex[end:]}"
    for old, new in (
        ("\\left", ""), ("\\right", ""), ("\\times", "*"), ("\\,", "*"), ("2\\pi", "2*pi"), ("4\\pi", "4*pi"),
        ("e^", "exp"), ("\\", ""), ("{", "("), ("}", ")"),
    ):  # fmt: skip
        tex = tex.replace(old, new)
    names = {"sqrt": math.sqrt, "exp": math.exp, "ln": math.log, "pi": math.pi, "max": max, "min": min}
    if not re.fullmatch(r"(?:[-+*/(),. \d]|" + "|".join(names) + ")+", tex):
        return None
    return eval(tex, names)


def assert_reproducible(results):
    checked = 0
    for step in Breakers(results).steps:
        sides = step.content.split(" = ") if step.kind == "equation" else []
        if len(sides) > 2 and None not in (worked := value(sides[-2]), printed := value(sides[-1])):
            in_kiloamperes = "{V}" in sides[-2] and "{kA}" in sides[-1]
            assert worked / (1e3 if in_kiloamperes else 1) == pytest.approx(printed, rel=5e-4), step.content
            checked += 1
    assert checked >= 7


@pytest.mark.parametrize("standard", ["ansi", "iec"])
@pytest.mark.parametrize("case", CASES)
def test_a_calculator_reproduces_the_example(tmp_path, case, standard):
    keys = {key: data for key, data in CASES[case].items() if key != "catalogo" or standard == "ansi"}
    assert_reproducible(calculate(tmp_path, standard, **keys))


def test_a_calculator_reproduces_the_weighted_factor():
    assert_reproducible(reportgen.calculate(reportgen.load(STUDIES / "planta-industrial")))


@pytest.mark.parametrize(
    ("standard", "said", "unsaid"), [("ansi", "Primer ciclo", "Poder de corte"), ("iec", "Poder de corte", "NACD")]
)
def test_the_chapter_speaks_the_standards_words(tmp_path, standard, said, unsaid):
    html = render(calculate(tmp_path, standard, **PLANT), pdf=False)["index.html"].decode()
    for words in (
        said,
        "Interruptores instalados",
        "Comparación de escenarios",
        "No cumple",
        "corriente total de su barra",
    ):
        assert words in html
    assert unsaid not in html
    assert "<b>W" not in html
    assert not re.search(r">[^<]*\b(nan|None|inf)\b[^<]*</(td|p|span)>", html)


def test_an_infinite_bus_alone_has_nothing_to_select(tmp_path):
    keys = one_bus(13.8, "", acometidas=[{"id": "Q", "barra": "A", "potencia_3f": "infinita"}])
    assert "no se eligen interruptores" in render(calculate(tmp_path, **keys), pdf=False)["index.html"].decode()


def test_the_terminal_gets_the_main_tables_in_order(tmp_path):
    reactors = [{"id": "R", "de": "A", "a": "C", "x": "auto"}]
    keys = PLANT | {"reactores": reactors, "criterios": {"reactores": {"valores": ["0.5 ohm"]}}}
    assert [table.key for table in Breakers(calculate(tmp_path, **keys)).terminal_tables()] == [
        "int-barrido",
        *("int-redes-normal", "int-corrientes-normal", "int-redes-sin-g", "int-corrientes-sin-g"),
        *("int-seleccion-normal", "int-seleccion-sin-g"),
        *("int-instalados-normal", "int-instalados-sin-g"),
    ]


def test_a_bare_feeder_has_no_chapter():
    assert not Breakers(reportgen.calculate(reportgen.load(STUDIES / "ldv-4160"))).appears()


def test_a_long_feeder_details_few_buses_and_lists_them_all_once():
    chapter = Breakers(reportgen.calculate(reportgen.load(STUDIES / "xilitla")))
    buses = len(chapter.study.nominal_v)
    assert all(len(table) < 10 and "1" in table.columns[0].values for table in chapter.duty_tables)
    assert len(chapter.side_by_side[0]) == buses
    whole = {table.key: len(table) for table in chapter.sheets()}
    assert {whole[table.key] for table in (*chapter.duty_tables, chapter.selections[0][0])} == {buses}


def test_a_bus_behind_resistance_alone_has_the_least_kappa(tmp_path):
    results = calculate(
        tmp_path,
        "iec",
        barras=[{"id": "A", "tension": "400 V"}],
        acometidas=[{"id": "red", "barra": "A", "potencia_3f": "infinita", "potencia_1f": "infinita"}],
        lineas=[{"id": "L", "de": "A", "a": "B", "z1": "0.05 ohm", "z0": "0.1 ohm"}],
        interruptores=[{"id": "Q", "en": "L", "lado": "B", "interruptiva": "10 kA"}],
    )
    assert "Sin reactancia, κ toma su menor valor, 1.02." in render(results, pdf=False)["index.html"].decode()
