"""Strips stacked on sheets, with continuation marks where a trunk passes from one sheet to the next."""

from collections.abc import Iterable
from typing import NamedTuple

from reportgen.report.diagram.graph import SHEET_ROOM
from reportgen.report.diagram.shapes import Shape, Shapes, bounds, label, moved, symbol
from reportgen.report.diagram.text import Label, Row, rows

FOLD_MARGIN = 5.0  # from the edge of the sheet to the wire that joins two strips
_GAP = 12.0
_ISLAND_GAP = 20.0


class Fold(NamedTuple):
    """Where a trunk goes down the margin to its next strip. `lead` is the wire or bar that does."""

    x: float
    lead: Shape
    from_bus: str
    to_bus: str


class Strip(NamedTuple):
    """A figure that is never split. If it folds, its trunk lies at y = 0 and its x is already the sheet's."""

    figure: Shapes
    entry: Fold | None = None
    exit: Fold | None = None


def paginate(strips: Iterable[Strip], width: float, height: float) -> list[Shapes]:
    sheets: list[Shapes] = []
    bottom = trunk_y = 0.0
    for number, strip in enumerate(_shelved(strips, width)):
        box = bounds(strip.figure)
        closing = bounds(_mark(strip.exit, "", leaves=True)).height + 4 if strip.exit else 0.0
        top = bottom + (_GAP if strip.entry else _ISLAND_GAP)
        if not sheets or top + box.height + closing > height:
            top = 0.0
            sheets.append([])
            if strip.entry:
                leaving, arriving = (_mark(strip.entry, f"\n{number}", leaves=leaves) for leaves in (True, False))
                y = bottom + 4 - bounds(leaving).top
                sheets[-2] += [*moved(leaving, 0, y), _plumb(strip.entry, trunk_y, y)]
                trunk_y = -bounds(arriving).top
                sheets[-1] += moved(arriving, 0, trunk_y)
                top = bounds(arriving).height + 4
        if strip.entry:
            sheets[-1].append(_plumb(strip.entry, trunk_y, top - box.top))
        trunk_y, bottom = top - box.top, top + box.height
        sheets[-1] += moved(strip.figure, 0, trunk_y)
    _name_sheets(sheets)
    return sheets


def _shelved(strips: Iterable[Strip], width: float) -> list[Strip]:
    """Strips that stand alone go side by side while they fit, centred on the sheet."""
    shelves: list[Strip] = []
    right = width
    for strip in strips:
        box = bounds(strip.figure)
        if strip.entry or strip.exit:
            shelves.append(strip)
            right = width
        elif right + 2 * _ISLAND_GAP + box.width <= width:
            shelves[-1].figure.extend(moved(strip.figure, right + 2 * _ISLAND_GAP - box.left, -box.top))
            right += 2 * _ISLAND_GAP + box.width
        else:
            shelves.append(Strip(moved(strip.figure, -box.left, -box.top)))
            right = box.width
    return [
        s if s.entry or s.exit else Strip(moved(s.figure, (width - bounds(s.figure).width) / 2, 0)) for s in shelves
    ]


def _plumb(fold: Fold, top: float, bottom: float) -> Shape:
    return fold.lead._replace(left=fold.x, top=top, right=fold.x, bottom=bottom)


def _mark(fold: Fold, key: str, *, leaves: bool) -> Shapes:
    if fold.lead.kind == "bar":
        text = f"la barra {fold.to_bus} {'sigue' if leaves else 'viene de'}"
    else:
        text = f"a la barra {fold.to_bus}" if leaves else f"de la barra {fold.from_bus}"
    lines: Label = (*rows(text, width=200), Row(SHEET_ROOM, jump=(key, leaves)))
    owner, on_left = fold.lead.owner, fold.x <= FOLD_MARGIN
    figure = symbol("connector", fold.x, 0, owner, fold.lead.ink)
    return figure + label(lines, fold.x + (8 if on_left else -8), 0, owner, align=0 if on_left else 1)


def _name_sheets(sheets: list[Shapes]) -> None:
    """Write, beside each connector, the sheet of its other half."""
    places = {
        shape.content.jump: (number, position)
        for number, sheet in enumerate(sheets)
        for position, shape in enumerate(sheet)
        if isinstance(shape.content, Row) and shape.content.jump
    }
    for (key, leaves), (number, position) in places.items():
        other = places[key, not leaves][0]
        text = "" if len(sheets) == 1 else SHEET_ROOM if other == number else f"hoja {other + 1}"
        shape, above = sheets[number][position], sheets[number][position - 1]
        row = Row(text, jump=(key, leaves))
        # It keeps the alignment of the line above it.
        align = 0.0 if abs(shape.left - above.left) < 0.01 else 1.0 if abs(shape.right - above.right) < 0.01 else 0.5
        left = shape.left + align * (shape.right - shape.left - row.width)
        sheets[number][position] = shape._replace(left=left, right=left + row.width, content=row)
