"""Breakers chosen and installed, and the reactor sweep."""

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.breakers.installed import Check, InstalledBreaker, Quantity, Verdict, quantity_names
from reportgen.analysis.breakers.reactors import ReactorSweep
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.catalog.breakers import KIND_NAMES
from reportgen.network.arrays import Indices
from reportgen.report.chapter import Chapter
from reportgen.report.chapters.breakers.duty_tables import FAULT_NOTE, bus_columns, fault_column
from reportgen.report.kit.table import FAILS, PASSES, Badge, Table, number, text, verdict

VERDICTS: dict[Verdict, Badge] = {
    "cumple": PASSES,
    "justo": Badge("Justo", "warn"),
    "excedido": FAILS,
    "sin_verificar": verdict(None),
}
NONE_FITS = Badge("Ninguno", "fail")
_SCENARIOS_ACROSS = 4
_SWEPT_BUSES_ACROSS = 7


def _thousands(value: float | None) -> float | None:
    return None if value is None else value / 1e3


def selection(chapter: Chapter, scenario: str, breakers: ScenarioBreakers, buses: Indices) -> Table:
    found = breakers.selection
    duty, breaker = "Requerido", "Interruptor elegido"
    cut, peak = ("Corte", "Cresta") if chapter.is_iec else ("Interrupción", "Pico")
    partial, unmet = breakers.lacks_ground_faults[buses], found.unmet[buses]
    frames = np.where(np.isnan(found.load_a) | ~found.fits, np.nan, found.frame_a)
    columns = [
        *bus_columns(breakers.network, buses),
        fault_column(found.fault[buses]),
        number(cut, found.required_a[buses] / 1e3, "kA", 2, group=duty),
        number(peak, found.peak_a[buses] / 1e3, "kA", 2, group=duty),
        number("Carga", found.load_a[buses], "A", 0, group=duty, optional=True),
        text("Modelo", (r.id if (r := found.rating(bus)) else NONE_FITS for bus in buses.tolist()), group=breaker),
        number(cut, found.capability_a[buses] / 1e3, "kA", 1, group=breaker),
        number("Cierre", found.peak_capability_a[buses] / 1e3, "kA", 1, group=breaker, optional=True),
        number("Nominal", frames[buses], "A", 0, group=breaker, optional=True),
        number("Margen", 100 * (1 - found.usage[buses]), "%", 1),
    ]
    notes = [FAULT_NOTE, "El margen es la parte libre de la capacidad más comprometida, de interrupción o de cierre."]
    if unmet.any():
        notes.append("Donde ninguno sirve, se compara con el mayor del catálogo.")
    if partial.any():
        where = "En todas las barras" if partial.all() else "En algunas barras"
        notes.append(f"{where} faltan datos de secuencia cero, y la selección no considera sus fallas a tierra.")
    return Table(
        f"int-seleccion-{scenario}",
        f"Menor interruptor que sirve en cada barra{chapter.in_scenario(scenario)}",
        columns,
        note=" ".join(notes),
        sheet=chapter.sheet_name("Selección", scenario),
        critical=np.lexsort([-np.nan_to_num(found.usage[buses]), ~unmet]).tolist(),
        criterion="las de menor margen",
    )


def side_by_side(chapter: Chapter) -> Iterator[Table]:
    """A few scenarios to a table; the last table ends with the breaker that does in all of them."""
    study = chapter.results.breakers
    scenarios = list(study.scenarios.items())
    highest_a = np.fmax.reduce([breakers.selection.required_a for _, breakers in scenarios])
    buses = np.flatnonzero(highest_a > 0)
    for start in range(0, len(scenarios), _SCENARIOS_ACROSS):
        columns = bus_columns(scenarios[0][1].network, buses)
        for scenario, breakers in scenarios[start : start + _SCENARIOS_ACROSS]:
            found, name = breakers.selection, chapter.scenario_name(scenario)
            ratings = (
                NONE_FITS if found.unmet[b] else (r := found.rating(b)) and r.interrupting_a / 1e3
                for b in buses.tolist()
            )
            columns.append(number("Requerida", found.required_a[buses] / 1e3, "kA", 2, group=name))
            columns.append(number("Interruptor", ratings, "kA", group=name))
        if start + _SCENARIOS_ACROSS >= len(scenarios):
            overall = (r.id if (r := study.in_every_scenario[bus]) else NONE_FITS for bus in buses.tolist())
            columns.append(text("Sirve en todos los escenarios", overall))
        yield Table(
            f"int-escenarios-{start}",
            "Corriente requerida e interruptor elegido en cada escenario" + " (continuación)" * bool(start),
            columns,
            sheet="Interruptores por escenario",
            critical=np.argsort(-highest_a[buses]).tolist(),
            criterion="las de mayor corriente",
        )


def installed_data(chapter: Chapter) -> Table:
    filled = {name: f.breaker for b in chapter.results.breakers.scenarios.values() for name, f in b.installed.items()}
    network = next(iter(chapter.results.states.values())).network
    breakers = [filled[b.id] if b.model and b.id in filled else b for b in chapter.study.breakers]
    names = {quantity: name.capitalize() for quantity, name in quantity_names(chapter.study).items()}
    columns = [
        text("Interruptor", (b.id for b in breakers)),
        text("En", (b.on for b in breakers)),
        text("Barra", (network.terminal_of(b).bus for b in breakers)),
        text("Modelo", (b.model for b in breakers), optional=True),
        text("Clase", (b.kind and KIND_NAMES[b.kind].capitalize() for b in breakers), optional=True),
        number(names["tension"], (_thousands(b.max_voltage_v) for b in breakers), "kV"),
        number(names["interruptiva"], (_thousands(b.interrupting_a) for b in breakers), "kA"),
        number("K", (None if chapter.is_iec else b.k for b in breakers), optional=True),
        number(names["momentanea"], (_thousands(b.peak_a) for b in breakers), "kA", optional=True),
        number(names["continua"], (b.continuous_a for b in breakers), "A", optional=True),
        number("Ciclos", (b.cycles for b in breakers), optional=True),
        text("Estado", (None if b.in_service else "Abierto" for b in breakers), optional=True),
    ]
    return Table("int-datos", "Interruptores instalados", columns, sheet="Interruptores instalados")


def highest_usage(found: InstalledBreaker) -> float:
    return max(
        check.usage or 0.0 for name, check in found.checks.items() if name != "tension" or check.verdict == "excedido"
    )


def installed(chapter: Chapter, scenario: str, breakers: ScenarioBreakers) -> Table:
    rows, names = list(breakers.installed.values()), quantity_names(chapter.study)

    def checks(quantity: Quantity) -> list[Check]:
        return [found.checks.get(quantity, Check(None, None)) for found in rows]

    def percent(quantity: Quantity) -> list[float | None]:
        return [check.usage and 100 * check.usage for check in checks(quantity)]

    columns = [text("Interruptor", (found.breaker.id for found in rows)), text("Barra", (found.bus for found in rows))]
    for quantity in ("interruptiva", "momentanea"):
        group, optional = names[quantity].capitalize(), quantity == "momentanea"
        columns += [
            number(
                "Corriente", (_thousands(c.duty) for c in checks(quantity)), "kA", 2, group=group, optional=optional
            ),
            number(
                "Admisible", (_thousands(c.rating) for c in checks(quantity)), "kA", 2, group=group, optional=optional
            ),
            number("Uso", percent(quantity), "%", 1, group=group, optional=optional),
        ]
    columns += [
        number("Tensión", percent("tension"), "%", 1, group="Otros usos", optional=True),
        number("Carga", percent("continua"), "%", 1, group="Otros usos", optional=True),
        text("Resultado", (VERDICTS[found.verdict] for found in rows)),
    ]
    warning = chapter.numbers.quantity(100 * chapter.study.criteria.breaker_warning, "%")
    return Table(
        f"int-instalados-{scenario}",
        f"Revisión de los interruptores instalados{chapter.in_scenario(scenario)}",
        columns,
        note=f"«Justo»: alguna corriente pasa del {warning} de la admisible. Lo que no tiene cifra no se verificó.",
        sheet=chapter.sheet_name("Revisión", scenario),
        critical=sorted(range(len(rows)), key=lambda row: -highest_usage(rows[row])),
        criterion="las de mayor uso",
    )


def swept_buses(sweep: ReactorSweep) -> list[int]:
    """The positions of the buses that fit a table or a chart: those closest to the target."""
    closest = np.argsort(-np.nan_to_num(sweep.chosen.usage), kind="stable")
    return sorted(closest[:_SWEPT_BUSES_ACROSS].tolist())


def reactor_sweep(sweep: ReactorSweep) -> Table:
    by_current = sweep.target.current_a is not None
    group = "Corriente simétrica inicial" if by_current else "Corriente por interrumpir"
    columns = [number("Reactancia", (row.x_ohm for row in sweep.rows), "Ω")]
    for bus in swept_buses(sweep):
        values = ((row.current_a if by_current else row.required_a)[bus] / 1e3 for row in sweep.rows)
        columns.append(number(f"Barra {sweep.buses[bus]}", values, "kA", 2, group=group))
    chosen = Badge("Elegido", "ok")
    columns += [
        number("Uso del límite", (100 * np.fmax.reduce(row.usage) for row in sweep.rows), "%", 1),
        text("Resultado", (chosen if row is sweep.chosen and row.meets else verdict(row.meets) for row in sweep.rows)),
    ]
    note = "Cada cifra es la mayor de los tipos de falla" + (
        " y de los escenarios." if len(sweep.scenarios) > 1 else "."
    )
    note += "" if by_current else " El uso considera también la corriente de pico."
    if len(sweep.buses) > _SWEPT_BUSES_ACROSS:
        note += " Se muestran las barras más cercanas al límite."
    return Table(
        "int-barrido", "Barrido de los reactores limitadores", columns, note=note, sheet="Barrido de reactores"
    )
