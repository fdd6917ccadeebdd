"""The charts of the breakers chapter, as SVG."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from reportgen.analysis.breakers.reactors import ReactorSweep
from reportgen.analysis.breakers.waveforms.closed_forms import Decrement, Waveform
from reportgen.report.kit.charts import ACCENT, BAD, INK, MUTED, SERIES, WARNING, chart, legend_above, localise, to_svg
from reportgen.spanish import Numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_LABEL = 18


class Demand(NamedTuple):
    """Amperes, interrupting and then peak; NaN where there is none."""

    label: str
    duty_a: tuple[float, float]
    rating_a: tuple[float, float]


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def duty_against_rating(rows: Sequence[Demand], titles: Sequence[str], numbers: Numbers, warning: float = 1.0) -> str:
    """A bar for each duty and a mark for its rating; a second panel where some breaker has a closing rating."""
    labels = [_short(row.label) for row in rows]
    duty, rating = np.array([row.duty_a for row in rows]) / 1e3, np.array([row.rating_a for row in rows]) / 1e3
    panels, y = 1 + bool(np.isfinite(rating[:, 1]).any()), np.arange(len(rows))
    margins = (max(10.0, 4 + 1.8 * max(map(len, labels))), 11, 3, 8)
    with chart(numbers, height_mm=22 + 3.8 * len(rows), margins_mm=margins) as (figure, first):
        grid = figure.add_gridspec(1, panels, wspace=0.06)
        first.set_subplotspec(grid[0])
        legend: dict[str, Any] = {}
        for panel in range(panels):
            axes = figure.add_subplot(grid[1]) if panel else first
            localise(axes, numbers)
            usage = np.nan_to_num(duty[:, panel] / rating[:, panel])
            for label, colour, shown in (
                ("Requerida", SERIES[0], usage <= warning),
                ("Con poco margen", WARNING, (usage > warning) & (usage <= 1)),
                ("Excede la capacidad", BAD, usage > 1),
            ):
                if shown.any():
                    legend[label] = axes.barh(y[shown], np.nan_to_num(duty[shown, panel]), 0.55, color=colour)
            marks = axes.plot(rating[:, panel], y, "|", color=INK, markersize=9, markeredgewidth=1.6)
            axes.set(xlabel=f"{titles[panel]} (kA)", ylim=(len(rows) - 0.4, -0.6), xlim=(0, None))
            axes.set_yticks([] if panel else y, [] if panel else labels)
            axes.grid(axis="y", visible=False)
        handles, names = [*legend.values(), marks[0]], [*legend, "Capacidad del interruptor"]
        first.legend(handles, names, loc="lower left", bbox_to_anchor=(0, 1.0), ncols=4, borderaxespad=0.2, borderpad=0)
        return to_svg(figure)


def sweep_chart(sweep: ReactorSweep, buses: Sequence[int], numbers: Numbers) -> str:
    by_current, x = sweep.target.current_a is not None, [row.x_ohm for row in sweep.rows]
    with chart(numbers, height_mm=68, margins_mm=(17, 11, 3, 12)) as (figure, axes):
        for bus in buses:
            values = [(row.current_a if by_current else row.required_a)[bus] / 1e3 for row in sweep.rows]
            axes.plot(x, values, marker="o", markersize=2.5, label=f"Barra {_short(sweep.buses[bus])}")
        if limit_a := sweep.target.current_a or sweep.target.rating_a:
            axes.axhline(limit_a / 1e3, color=BAD, linestyle="--", linewidth=1, label="Límite")
        chosen = f"{'Elegido' if sweep.chosen.meets else 'Mayor'}: {numbers.quantity(sweep.chosen.x_ohm, 'Ω')}"
        axes.axvline(sweep.chosen.x_ohm, color=INK, linestyle=":", linewidth=1, label=chosen)
        name = "Corriente simétrica inicial" if by_current else "Corriente por interrumpir"
        axes.set(xlabel="Reactancia por fase (Ω)", ylabel=f"{name} (kA)", xlim=(0, None), ylim=(0, None))
        legend_above(axes, 6 if len(buses) <= 4 else 5)
        return to_svg(figure)


def _draw_wave(axes: "Axes", wave: Waveform, label: str, envelope: str, numbers: Numbers) -> None:
    ms, swing = wave.time_s * 1e3, np.sqrt(2) * wave.ac_rms_a
    axes.axhline(0, color=MUTED, linewidth=0.6)
    axes.plot(ms, wave.current_a / 1e3, color=SERIES[0], linewidth=1.1, label=label)
    axes.plot(ms, wave.dc_a / 1e3, color=ACCENT, linestyle="--", linewidth=1, label="Componente de CD")
    axes.plot(ms, (wave.dc_a + swing) / 1e3, color=MUTED, linestyle=":", linewidth=1, label=envelope)
    axes.plot(ms, (wave.dc_a - swing) / 1e3, color=MUTED, linestyle=":", linewidth=1)
    peak = f"Pico: {numbers.quantity(wave.peak_a / 1e3, 'kA', 3)}"
    axes.plot(wave.peak_time_s * 1e3, wave.peak_a / 1e3, "o", color=BAD, label=peak)
    axes.set(xlabel="Tiempo (ms)", ylabel="Corriente (kA)", xlim=(0, ms[-1]))


def wave_chart(wave: Waveform, numbers: Numbers, label: str = "Corriente", envelope: str = "Envolvente") -> str:
    with chart(numbers, height_mm=62) as (figure, axes):
        _draw_wave(axes, wave, label, envelope, numbers)
        legend_above(axes)
        return to_svg(figure)


def decrement_chart(curve: Decrement, numbers: Numbers) -> str:
    """The first cycles, and beside them the rms current up to 10 s."""
    t = np.geomspace(1e-3, 10, 161)
    with chart(numbers, height_mm=68, margins_mm=(17, 11, 3, 12)) as (figure, wave_axes):
        grid = figure.add_gridspec(1, 2, wspace=0.24, width_ratios=(4, 3))
        wave_axes.set_subplotspec(grid[0])
        _draw_wave(wave_axes, curve.waveform(12), "Corriente", "Envolvente", numbers)
        legend_above(wave_axes, 2)
        axes = figure.add_subplot(grid[1], xscale="log")
        axes.minorticks_off()
        localise(axes, numbers)
        axes.plot(t, curve.total_rms_a(t) / 1e3, color=ACCENT, label="Total, asimétrica")
        axes.plot(t, curve.ac_rms_a(t) / 1e3, color=SERIES[0], label="Simétrica")
        axes.set(xlabel="Tiempo (s)", ylabel="Corriente eficaz (kA)", xlim=(t[0], t[-1]), ylim=(0, None))
        axes.set_xticks([0.001, 0.01, 0.1, 1, 10])
        legend_above(axes, 2)
        return to_svg(figure)
