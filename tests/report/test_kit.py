"""The parts that chapters are made of."""

from xml.etree import ElementTree

from reportgen.report.kit import svg
from reportgen.report.kit.captions import ScenarioCaptions
from reportgen.report.kit.table import Table, text
from reportgen.study.schema.document import Scenario


def test_a_drawing_keeps_a_study_s_words_as_text():
    words = 'Barra "A" <1 & 2>'
    root = ElementTree.fromstring(svg.drawing(svg.text(1, 2, words, font_weight=600, fill=None), words, 30, 20))
    (label,) = root
    assert (root.get("aria-label"), label.text) == (words, words)
    assert label.attrib == {"x": "1.0", "y": "2.0", "text-anchor": "middle", "font-weight": "600"}


def test_a_scenario_is_named_only_where_there_are_several():
    base, other = Scenario.model_construct(id="base"), Scenario.model_construct(id="gd", title="Con generación")
    alone, several = ScenarioCaptions([base]), ScenarioCaptions([base, other])
    assert (alone.suffix("base"), alone.sheet("Fallas", "base")) == ("", "Fallas")
    assert alone.opening("base", "la red cumple.") == "La red cumple."
    assert len(Table("t", "Tabla", [text("Barra", ["A"]), alone.column(["base"])]).columns) == 1
    assert (several.suffix("gd"), several.sheet("Fallas", "gd")) == (", escenario «Con generación»", "Fallas - gd")
    assert several.column(["base", "gd"]).values == ["base", "Con generación"]
