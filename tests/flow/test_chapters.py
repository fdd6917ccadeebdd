"""The load-flow and generation chapters, as a reader gets them."""

import html
import io
import random
import re

import pytest
from python_calamine import CalamineWorkbook

import reportgen
from reportgen.report.render import render
from tests.faults.networks import random_network
from tests.flow.feeders import feeder, line, load
from tests.flow.protected import GENERATOR, breaker, long_feeder, relay
from tests.helpers import STUDIES, calculate


def words(page):
    body = re.sub(r"<(style|script|svg)\b.*?</\1>", " ", page.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body)).split())


def text_of(results):
    return words(render(results, pdf=False)["index.html"])


def test_baran_and_wu_gives_the_published_figures_and_both_profiles():
    files = render(reportgen.calculate(reportgen.load(STUDIES / "baran-wu-33")), pdf=False)
    text = words(files["index.html"])
    assert "Pérdidas (kW) 202.68 145.79 −56.89" in text
    assert "la tensión va de 0.9131 pu, en la barra 18" in text
    assert "Perfil de tensión antes y después" in text
    assert "quedan sin verificar la carga de los tramos" in text
    sheets = CalamineWorkbook.from_filelike(io.BytesIO(files["resultados.xlsx"])).sheet_names
    assert {"Tensiones - base", "Flujo en tramos - con-gd", "GD barras - con-gd", "Alojamiento"} <= set(sheets)


def test_no_convergence_is_told_and_never_tabulated(tmp_path):
    text = text_of(feeder(tmp_path, cargas=[load("C", "B", 90000)]))
    assert "El flujo de carga no converge" in text
    assert "Tensión en las barras" not in text
    assert "Corrientes de cortocircuito" in text


def test_a_blinded_relay_and_its_island_are_in_the_chapter(tmp_path):
    unit = GENERATOR | {"barra": "A", "potencia": "10 MVA", "generacion": "1 MW"}
    text = text_of(feeder(tmp_path, **long_feeder(), generadores=[unit]))
    assert "Protección cegada Ocurre R." in text
    assert "52 G 2 1000.0 300.0 333 La pierde 27, 59, 81, 59N" in text


def test_a_long_feeder_keeps_its_extremes(tmp_path):
    lines = [line(f"L{n}", "S" if n < 2 else str(n // 2), str(n), 0.2) for n in range(1, 1700)]
    text = text_of(feeder(tmp_path, lineas=lines, cargas=[load("C", "1699", 500)]))
    assert "en la barra 1699" in text
    assert "una muestra de las demás" in text


@pytest.mark.parametrize("seed", (0, 3))
def test_random_meshes_with_generation_read_as_spanish(tmp_path, seed):
    draw, network = random.Random(seed), random_network(seed)
    keys, buses = network.study(), [bus for bus in network.kv if bus[0] == "m"]
    keys["cargas"] = [load(f"C{bus}", bus, draw.randint(0, 300), 20) for bus in (*buses, "r0", "r1")]
    keys["generadores"] = [GENERATOR | {"barra": draw.choice(buses), "potencia": "5 MVA", "en_servicio": "no"}]
    keys["inversores"] = [{"id": "FV", "barra": "l0", "potencia": "300 kVA"}]
    keys["interruptores"], keys["relevadores"] = [breaker("52", "T0")], [relay("R", "52", 150)]
    keys["escenarios"] = [{"id": "a"}, {"id": "b", "en_servicio": ["G"]}, {"id": "c", "fuera_de_servicio": ["T0"]}]
    kind = draw.choice(["inversor", "sincrono", "induccion"])
    keys["capacidad_de_alojamiento"] = [{"barra": buses[0], "tipo": kind, "transformador": {"conexion": "YNd1"}}]
    text = text_of(calculate(tmp_path, draw.choice(["ansi", "iec"]), **keys))
    assert "Capacidad de alojamiento" in text
    assert not re.findall(r"\b(?:None|nan|inf|generación nueva|transformador nuevo)\b|[a-z]_[a-z]{2}", text)
