"""A figure with its caption, as a chapter hands it to its template. `charts.py` and `svg.py` do the drawing."""

from typing import Generic, NamedTuple, TypeVar

Drawing = TypeVar("Drawing")


class Figure(NamedTuple):
    """A finished picture, which a template prints with `figure(f.key, f.title, f.svg, f.note)`.

    `key` is what `ref` takes; it is empty for a figure that no sentence cites. `note` follows the title.
    """

    key: str
    title: str
    svg: str
    note: str = ""


class InlineFigure(NamedTuple, Generic[Drawing]):
    """A picture whose size depends on the medium, so that the template asks `drawing` for its SVG:

    `{% for title, drawing in c.charts %}{% call figure("", title) %}{{ drawing.for_screen(title) }}{% endcall %}`
    """

    title: str
    drawing: Drawing
