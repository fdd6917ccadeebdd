"""The house style for matplotlib. Labels stay text, and equal data give equal SVG."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from reportgen.report.environment import FACES, FONTS
from reportgen.spanish import Numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, MUTED, RULE, BRAND, ACCENT = "#1c2530", "#5a6674", "#d9dfe6", "#14395b", "#b4641a"
GOOD, WARNING, BAD = "#1d6b45", "#c98a00", "#a82a22"
SERIES = ("#17598f", "#c46a14", "#22835a", "#8a3f8f", "#a82a22", "#2d9bb0", "#7a6a1d", "#5a6674")
WIDTH_MM = 170.0
_STYLE: dict[Any, Any] = {
    "font.family": ["Fira Sans", "DejaVu Sans"], "font.size": 8, "text.color": INK, "text.parse_math": False,
    "text.hinting": "no_hinting", "svg.fonttype": "path", "svg.hashsalt": "reportgen",
    "axes.edgecolor": MUTED, "axes.linewidth": 0.6, "axes.labelcolor": INK, "axes.axisbelow": True,
    "axes.spines.top": False, "axes.spines.right": False, "axes.titlesize": 8.5, "axes.titleweight": 600,
    "axes.grid": True, "grid.color": RULE, "grid.linewidth": 0.5, "lines.linewidth": 1.3, "lines.markersize": 3.5,
    "xtick.color": MUTED, "ytick.color": MUTED, "xtick.labelcolor": INK, "ytick.labelcolor": INK,
    "xtick.major.size": 0, "ytick.major.size": 0, "legend.frameon": False, "legend.fontsize": 8,
}  # fmt: skip


@cache
def _add_fonts() -> None:
    from matplotlib.font_manager import fontManager

    for face, _, _ in FACES:
        fontManager.addfont(FONTS / f"FiraSans-{face}.ttf")
    # The first of equally good fonts is taken, and ours must win over an installed Fira Sans.
    fontManager.ttflist.sort(key=lambda font: not font.fname.startswith(str(FONTS)))


@contextmanager
def chart(
    numbers: Numbers,
    height_mm: float = 75.0,
    width_mm: float = WIDTH_MM,
    margins_mm: tuple[float, float, float, float] = (17, 11, 3, 8),
) -> Iterator[tuple["Figure", "Axes"]]:
    """Draw, and call `to_svg`, inside the block. Margins are left, bottom, right and top: no layout engine runs."""
    import matplotlib
    from cycler import cycler
    from matplotlib.figure import Figure

    _add_fonts()
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with (
        matplotlib.rc_context(defaults | _STYLE | {"axes.prop_cycle": cycler(color=SERIES)}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width_mm / 25.4, height_mm / 25.4))
        left, bottom, right, top = margins_mm
        figure.subplots_adjust(left / width_mm, bottom / height_mm, 1 - right / width_mm, 1 - top / height_mm)
        axes = figure.add_subplot()
        localise(axes, numbers)
        yield figure, axes


def localise(axes: "Axes", numbers: Numbers) -> None:
    """The country's numbers on both axes. Setting a scale undoes it."""
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda value, _: numbers.plain(round(value, 10)))


def legend_above(axes: "Axes", columns: int = 4) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1.01), ncols=columns, borderaxespad=0, borderpad=0.2)


def to_svg(figure: "Figure") -> str:
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    out = io.StringIO()
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    FigureCanvasSVG(figure).print_svg(out, metadata=metadata)  # type: ignore[no-untyped-call]
    svg = out.getvalue()
    return svg[svg.index("<svg") :]
