"""Fit a plant or a mesh on the sheet: try arrangements and styles, and split it if none will do."""

from itertools import product

from reportgen.report.diagram.bar_order import ArrangementSearch
from reportgen.report.diagram.bars import Plant, Style
from reportgen.report.diagram.graph import Graph
from reportgen.report.diagram.shapes import Shapes, bounds
from reportgen.report.diagram.spacing import LEAST_GAP, Column, least_width, space_out
from reportgen.report.diagram.splitting import split

# Past these a plant is drawn as a tree. They bound the work here, which is more than linear.
_MOST_BUSES, _MOST_BRANCHES = 200, 600
_MOST_BUSES_IN_A_FIGURE, _MOST_BRANCHES_IN_A_FIGURE = 40, 90
_FAIR_GAP = 9.0
_MOST_COMPACT = Style(by_voltage=False, is_narrow=True, air=3.0)
_STYLES = (
    Style(by_voltage=True, is_narrow=False, air=11.0),
    Style(by_voltage=True, is_narrow=False, air=8.0),
    Style(by_voltage=True, is_narrow=False, air=4.5),
    Style(by_voltage=True, is_narrow=True, air=7.0),
    Style(by_voltage=True, is_narrow=True, air=5.0),
    Style(by_voltage=True, is_narrow=True, air=3.5),
    Style(by_voltage=False, is_narrow=False, air=3.5),
    _MOST_COMPACT,
)
# How many times too wide the first arrangement, and then the best one, may be for another to be worth seeking.
_HOPELESS_AT_FIRST, _HOPELESS = 1.6, 1.25


def plant_pieces(graph: Graph, width: float, height: float) -> list[Shapes | Graph]:
    """One figure, or several joined by connectors. A piece that cannot be drawn as bars comes back as a graph."""
    if len(graph.nodes) > _MOST_BUSES or len(graph.branches) > _MOST_BRANCHES:
        return [graph]
    pieces: list[Shapes | Graph] = []
    pending = [graph]
    for piece in pending:
        while not (figure := _figure(piece, width, height)) and (parts := split(piece)):
            piece = parts[0]
            pending += parts[1:]
        pieces.append(figure or piece)
    return pieces


def _figure(graph: Graph, width: float, height: float) -> Shapes | None:
    if len(graph.nodes) > _MOST_BUSES_IN_A_FIGURE or len(graph.branches) > _MOST_BRANCHES_IN_A_FIGURE:
        return None
    search = ArrangementSearch(graph)
    if least_width(list(Plant(graph, search.first, _MOST_COMPACT).columns())) > _HOPELESS_AT_FIRST * width:
        return None
    for arranged in search.best():
        needed = least_width(list(Plant(graph, arranged, _MOST_COMPACT).columns()))
        if needed > _HOPELESS * width:
            return None
        for gap, style in product((_FAIR_GAP, LEAST_GAP), _STYLES if needed < 1.1 * width else ()):
            plant = Plant(graph, arranged, style)
            columns = list(plant.columns())
            if _height(columns) <= height and (xs := space_out(columns, width, gap)):
                return plant.draw(columns, xs)
    return None


def _height(columns: list[Column]) -> float:
    return bounds([shape for column in columns for shape in column.figure]).height
