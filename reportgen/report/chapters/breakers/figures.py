"""The charts of the breakers chapter."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from reportgen.analysis.breakers.results.demand import Demand, Demands, Verdict
from reportgen.analysis.breakers.results.example.common import HardestBus
from reportgen.analysis.breakers.results.reactors import ReactorSweep
from reportgen.analysis.breakers.results.waveforms import FaultCurve, GeneratorCurve, InductionCurve, Waveform
from reportgen.analysis.breakers.text.wording import duty_names, kiloamperes
from reportgen.network.arrays import Indices
from reportgen.report.chapter import Chapter
from reportgen.report.chapters.breakers.tables.equipment import swept_buses
from reportgen.report.chapters.breakers.wording import limited_current
from reportgen.report.kit.charts import ACCENT, BAD, INK, MUTED, SERIES, WARNING, chart, legend_above, localise, to_svg
from reportgen.report.kit.figure import Figure
from reportgen.report.kit.table import Table
from reportgen.spanish import Numbers, capital, shortened
from reportgen.study.model import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_LABEL = 18
_CHARTED_ROWS = 24


class _BarStyle(NamedTuple):
    """How the duties with these verdicts are drawn."""

    label: str
    colour: str
    verdicts: tuple[Verdict, ...]


_BAR_STYLES = (
    _BarStyle("Requerida", SERIES[0], ("cumple", "sin_verificar")),
    _BarStyle("Con poco margen", WARNING, ("justo",)),
    _BarStyle("Excede la capacidad", BAD, ("excedido",)),
)


def selection(chapter: Chapter, scenario: str, listed: Indices, table: Table) -> Figure:
    """The tightest buses of a selection's table, whose rows are the `listed` ones."""
    breakers = chapter.results.breakers.scenarios[scenario]
    buses = listed[sorted(table.critical[:_CHARTED_ROWS])].tolist()
    demands = {breakers.network.bus_ids[bus]: breakers.selection.demands(bus) for bus in buses}
    return Figure(
        f"{table.key}-figura",
        f"Corriente requerida en cada barra frente a la capacidad del interruptor{chapter.captions.suffix(scenario)}",
        _duty_against_rating(demands, chapter.study),
        note=f"Se muestran las {len(buses)} barras de menor margen." if len(table) > len(buses) else "",
    )


def installed(chapter: Chapter) -> Figure | None:
    """Each installed breaker in its worst scenario; None with fewer than two to compare."""
    scenarios = chapter.results.breakers.scenarios.values()
    every = (checked for breakers in scenarios for checked in breakers.installed.values())
    judged = [checked for checked in every if checked.check("interruptiva").usage]
    judged.sort(key=lambda checked: checked.highest_usage)
    in_worst_scenario = {checked.breaker.id: checked for checked in judged}
    worst_first = sorted(in_worst_scenario.values(), key=lambda checked: checked.highest_usage, reverse=True)
    if len(worst_first) < 2:
        return None
    demands = {checked.breaker.id: checked.demands for checked in worst_first[:_CHARTED_ROWS]}
    title = "Interruptores instalados frente a su capacidad"
    if chapter.has_scenarios:
        title += ", cada uno en su peor escenario"
    note = f"Se muestran los {len(demands)} de mayor uso." if len(worst_first) > len(demands) else ""
    return Figure("int-instalados", title, _duty_against_rating(demands, chapter.study), note)


def _duty_against_rating(by_label: dict[str, Demands], study: Study) -> str:
    """A bar for each duty and a mark for its rating; a second panel where some breaker has a closing rating."""
    numbers, (interrupting_name, peak_name) = study.numbers, duty_names(study)
    labels = [shortened(label, _LONGEST_LABEL) for label in by_label]
    closing = [demands.closing for demands in by_label.values()]
    has_closing = any(demand.is_rated for demand in closing)
    margins = (max(10.0, 4 + 1.8 * max(map(len, labels))), 11, 3, 8)
    with chart(numbers, height_mm=22 + 3.8 * len(labels), margins_mm=margins) as (figure, left):
        grid = figure.add_gridspec(1, 2 if has_closing else 1, wspace=0.06)
        left.set_subplotspec(grid[0])
        interrupting = [demands.interrupting for demands in by_label.values()]
        bars, marks = _draw_demands(left, interrupting, interrupting_name, labels, numbers)
        if has_closing:
            closing_bars, marks = _draw_demands(figure.add_subplot(grid[1]), closing, peak_name, [], numbers)
            bars |= closing_bars
        handles, names = [*bars.values(), marks], [*bars, "Capacidad del interruptor"]
        left.legend(handles, names, loc="lower left", bbox_to_anchor=(0, 1.0), ncols=4, borderaxespad=0.2, borderpad=0)
        return to_svg(figure)


def _draw_demands(
    axes: "Axes", demands: Sequence[Demand], name: str, labels: Sequence[str], numbers: Numbers
) -> tuple[dict[str, Any], Any]:
    """Draw one panel, and return what the legend needs: the bars by their label, and the marks."""
    localise(axes, numbers)
    y, duty_ka = np.arange(len(demands)), np.nan_to_num([demand.duty_a / 1e3 for demand in demands])
    bars = {}
    for style in _BAR_STYLES:
        shown = np.array([demand.verdict in style.verdicts for demand in demands])
        if shown.any():
            bars[style.label] = axes.barh(y[shown], duty_ka[shown], 0.55, color=style.colour)
    rating_ka = [demand.rating_a / 1e3 for demand in demands]
    (marks,) = axes.plot(rating_ka, y, "|", color=INK, markersize=9, markeredgewidth=1.6)
    axes.set(xlabel=f"{capital(name)} (kA)", ylim=(len(demands) - 0.4, -0.6), xlim=(0, None))
    axes.set_yticks(range(len(labels)), labels)
    axes.grid(axis="y", visible=False)
    return bars, marks


def reactor_sweep(sweep: ReactorSweep, numbers: Numbers) -> Figure:
    buses, x_ohm = swept_buses(sweep), [row.x_ohm for row in sweep.rows]
    with chart(numbers, height_mm=68, margins_mm=(17, 11, 3, 12)) as (figure, axes):
        for bus in buses:
            label = f"Barra {shortened(sweep.buses[bus], _LONGEST_LABEL)}"
            axes.plot(x_ohm, np.array(sweep.limited_a(bus)) / 1e3, marker="o", markersize=2.5, label=label)
        if sweep.limit_a:
            axes.axhline(sweep.limit_a / 1e3, color=BAD, linestyle="--", linewidth=1, label="Límite")
        chosen = f"{'Elegido' if sweep.chosen.meets else 'Mayor'}: {numbers.quantity(sweep.chosen.x_ohm, 'Ω')}"
        axes.axvline(sweep.chosen.x_ohm, color=INK, linestyle=":", linewidth=1, label=chosen)
        ylabel = f"{limited_current(sweep)} (kA)"
        axes.set(xlabel="Reactancia por fase (Ω)", ylabel=ylabel, xlim=(0, None), ylim=(0, None))
        legend_above(axes, 6 if len(buses) <= 4 else 5)
        svg = to_svg(figure)
    return Figure("int-barrido-figura", "Corriente de falla según la reactancia de los reactores", svg)


def _draw_wave(axes: "Axes", wave: Waveform, label: str, envelope: str, numbers: Numbers) -> None:
    ms = wave.time_s * 1e3
    axes.axhline(0, color=MUTED, linewidth=0.6)
    axes.plot(ms, wave.current_a / 1e3, color=SERIES[0], linewidth=1.1, label=label)
    axes.plot(ms, wave.dc_a / 1e3, color=ACCENT, linestyle="--", linewidth=1, label="Componente de CD")
    axes.plot(ms, wave.upper_envelope_a / 1e3, color=MUTED, linestyle=":", linewidth=1, label=envelope)
    axes.plot(ms, wave.lower_envelope_a / 1e3, color=MUTED, linestyle=":", linewidth=1)
    peak = f"Pico: {kiloamperes(wave.peak_a, numbers)}"
    axes.plot(wave.peak_time_s * 1e3, wave.peak_a / 1e3, "o", color=BAD, label=peak)
    axes.set(xlabel="Tiempo (ms)", ylabel="Corriente (kA)", xlim=(0, ms[-1]))


def _wave_chart(wave: Waveform, label: str, envelope: str, numbers: Numbers) -> str:
    with chart(numbers, height_mm=62) as (figure, axes):
        _draw_wave(axes, wave, label, envelope, numbers)
        legend_above(axes)
        return to_svg(figure)


def fault_wave(chapter: Chapter, hardest: HardestBus, curve: FaultCurve) -> Figure:
    title = f"Corriente asimétrica de la falla {hardest.peak_fault.label} en la barra {hardest.id}"
    svg = _wave_chart(curve.wave, "Corriente", "Envolvente", chapter.numbers)
    return Figure("int-onda", title + chapter.captions.suffix(hardest.scenario), svg)


def induction(curve: InductionCurve, numbers: Numbers) -> Figure:
    title = f"Aporte de la máquina de inducción {curve.machine.id} a una falla en sus terminales"
    svg = _wave_chart(curve.wave, "Simulación d-q", "Envolvente analítica", numbers)
    return Figure(f"int-motor-{curve.machine.id}", title, svg)


def decrement(curve: GeneratorCurve, numbers: Numbers) -> Figure:
    """A generator's first cycles, and beside them its rms current until it settles."""
    time_s = curve.rms.time_s
    with chart(numbers, height_mm=68, margins_mm=(17, 11, 3, 12)) as (figure, wave_axes):
        grid = figure.add_gridspec(1, 2, wspace=0.24, width_ratios=(4, 3))
        wave_axes.set_subplotspec(grid[0])
        _draw_wave(wave_axes, curve.wave, "Corriente", "Envolvente", numbers)
        legend_above(wave_axes, 2)
        axes = figure.add_subplot(grid[1], xscale="log")
        axes.minorticks_off()
        localise(axes, numbers)
        axes.plot(time_s, curve.rms.total_a / 1e3, color=ACCENT, label="Total, asimétrica")
        axes.plot(time_s, curve.rms.symmetrical_a / 1e3, color=SERIES[0], label="Simétrica")
        axes.set(xlabel="Tiempo (s)", ylabel="Corriente eficaz (kA)", xlim=(time_s[0], time_s[-1]), ylim=(0, None))
        axes.set_xticks([0.001, 0.01, 0.1, 1, 10])
        legend_above(axes, 2)
        svg = to_svg(figure)
    title = f"Decremento de la corriente del generador {curve.generator.id} en una falla en sus terminales"
    return Figure(f"int-generador-{curve.generator.id}", title, svg)
