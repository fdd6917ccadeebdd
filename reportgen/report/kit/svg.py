"""SVG written as text, for drawings that go inline and that matplotlib would make too slowly.

Attributes are keywords, written in the order given: `stroke_width=0.5` gives `stroke-width="0.5"`, and one that is
None is left out. Coordinates are points. There are no ids and no style sheet, so drawings can share a page.
"""

from collections.abc import Iterable
from html import escape

from markupsafe import Markup

POINTS_PER_MM = 72 / 25.4
Attribute = str | float | None


def attributes(**values: Attribute) -> str:
    """`fill="none" stroke-width="0.5"`, escaped."""
    return " ".join(
        f'{name.replace("_", "-")}="{escape(str(value))}"' for name, value in values.items() if value is not None
    )


def element(name: str, written_attributes: str, content: str | None = None) -> str:
    """Any element, from what `attributes` wrote. `content` is SVG already; without it the element closes itself."""
    if content is None:
        return f"<{name} {written_attributes}/>"
    return f"<{name} {written_attributes}>{content}</{name}>"


def trimmed(value: float) -> str:
    """A coordinate to a hundredth, without trailing zeros. The shapes below write theirs to a tenth."""
    return f"{value:.2f}".rstrip("0").rstrip(".")


def text(x: float, y: float, words: str, anchor: str = "middle", **style: Attribute) -> str:
    """`words` are plain text. `y` is their baseline, and `anchor` is "start", "middle" or "end"."""
    return element("text", attributes(x=f"{x:.1f}", y=f"{y:.1f}", text_anchor=anchor, **style), escape(words))


def circle(x: float, y: float, radius: float, **style: Attribute) -> str:
    return element("circle", attributes(cx=f"{x:.1f}", cy=f"{y:.1f}", r=radius, **style))


def path(commands: str, **style: Attribute) -> str:
    """`commands` is path data, as "M0 0H10"."""
    return element("path", attributes(d=commands, **style))


def stroke(commands: str, colour: str, width: float, dashes: str | None = None) -> str:
    """A path that is not filled. `dashes` are the lengths of dash and gap, as "5 2.5"."""
    return path(commands, fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dashes)


def polyline(xs: Iterable[float], ys: Iterable[float]) -> str:
    """Path data for straight lines through these points."""
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in zip(xs, ys, strict=True))


def group(content: str, **style: Attribute) -> str:
    return element("g", attributes(**style), content)


def document(content: str, **values: Attribute) -> str:
    """The outer element, with no attribute but the namespace and those given."""
    return element("svg", attributes(xmlns="http://www.w3.org/2000/svg", **values), content)


def drawing(
    content: str, label: str, width: float, height: float, css: str | None = None, **style: Attribute
) -> Markup:
    """A whole picture of this size in points, set in Fira Sans, for a template. `label` is its alternative text."""
    return Markup(
        document(
            content,
            role="img",
            aria_label=label,
            style=css,
            width=f"{width:.1f}pt",
            height=f"{height:.1f}pt",
            viewBox=f"0 0 {width:.1f} {height:.1f}",
            font_family="Fira Sans",
            **style,
        )
    )
