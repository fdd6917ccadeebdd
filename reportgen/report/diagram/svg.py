"""A sheet's shapes as SVG."""

from functools import cache
from html import escape

from reportgen.report.diagram.shapes import Ink, Shapes
from reportgen.report.diagram.symbols import Glyph
from reportgen.report.diagram.text import BASELINE, Row
from reportgen.report.kit import svg
from reportgen.report.kit.metrics import SIZE
from reportgen.report.kit.svg import POINTS_PER_MM, trimmed

_WIDTHS = {"lead": 0.5, "wire": 0.9, "bar": 2.6}
_DASHES = {"lead": "1.5 1", "wire": "3 2", "bar": "4 2"}


def to_svg(figure: Shapes, width: float, height: float, title: str) -> str:
    """Strokes of one kind make one path: WeasyPrint's time goes by the number of elements."""
    wires: dict[str, list[str]] = {}
    glyph_layers: list[dict[str, list[str]]] = [{}, {}, {}]
    texts: dict[tuple[str, bool], list[str]] = {}
    for shape in figure:
        content, ink = shape.content, shape.ink
        if isinstance(content, Row):
            if content.text:
                place = svg.attributes(x=trimmed(shape.left), y=trimmed(shape.top + BASELINE))
                line = svg.element("text", place, escape(content.text))
                texts.setdefault((content.colour, content.bold), []).append(line)
        elif isinstance(content, Glyph):
            x, y = shape.left - content.box.left, shape.top - content.box.top
            for layer, paint, subpaths in zip(glyph_layers, _paints(ink), content.layers, strict=True):
                for dx, dy, steps in subpaths:
                    layer.setdefault(paint, []).append(f"M{trimmed(x + dx)} {trimmed(y + dy)}{steps}")
        else:
            path = f"M{trimmed(shape.left)} {trimmed(shape.top)}L{trimmed(shape.right)} {trimmed(shape.bottom)}"
            wires.setdefault(_pen(shape.kind, ink), []).append(path)
    paths = [
        svg.element("path", f"{paint} {svg.attributes(d=''.join(steps))}")
        for layer in (wires, *glyph_layers)
        for paint, steps in layer.items()
    ]
    groups = [
        svg.group("".join(lines), fill=colour, font_weight=600 if bold else 400)
        for (colour, bold), lines in texts.items()
    ]
    return svg.document(
        "".join(paths + groups),
        width=f"{width / POINTS_PER_MM:.3f}mm",
        height=f"{height / POINTS_PER_MM:.3f}mm",
        viewBox=f"0 0 {width:.3f} {height:.3f}",
        role="img",
        aria_label=title,
        font_family="Fira Sans, DejaVu Sans, sans-serif",
        font_size=f"{SIZE:g}",
        stroke_linejoin="round",
        text_rendering="geometricPrecision",
        style="font-kerning:none;font-variant:none;font-feature-settings:normal;letter-spacing:0",
    )


@cache
def _paints(ink: Ink) -> tuple[str, str, str]:
    """The attributes of a glyph's paper, strokes and solids."""
    outline = svg.attributes(stroke=ink.colour, stroke_width=1.1 if ink.heavy else 0.8, fill="none")
    return svg.attributes(fill="#fff"), outline, svg.attributes(fill=ink.colour)


@cache
def _pen(kind: str, ink: Ink) -> str:
    """The attributes of a wire, a lead or a bar."""
    return svg.attributes(
        stroke=ink.colour,
        stroke_width=1.6 if ink.heavy and kind == "wire" else _WIDTHS[kind],
        fill="none",
        stroke_dasharray=_DASHES[kind] if ink.dashed else None,
        stroke_linecap=None if ink.dashed else "square",
    )
