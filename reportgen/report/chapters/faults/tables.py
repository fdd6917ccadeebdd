"""The tables of the fault study, for the report and the terminal. It imports nothing heavy."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from reportgen.analysis.faults.comparison import ProgramComparison
from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.worked.matrices import per_unit
from reportgen.analysis.faults.worked.overview import critical_buses, sound_phase_pu
from reportgen.analysis.results import Results
from reportgen.network.arrays import Complexes
from reportgen.report.kit.formats import METRES, CurrentUnit, decimals_for, impedance_columns
from reportgen.report.kit.table import Column, Table, number, text
from reportgen.report.kit.tex import Tex

__all__ = ["METRES", "CurrentUnit", "FaultTables", "comparison_table", "fault_tables"]
_EXTREMES = "las de las barras con mayor y con menor corriente"


class FaultTables:
    """Of one scenario, with the buses in natural order."""

    def __init__(self, results: Results, scenario: str) -> None:
        self._results, self._scenario, self._state = results, scenario, results.states[scenario]
        self._network, self._unit = self._state.network, CurrentUnit.of(results)
        several = len(results.states) > 1
        self._caption = f", escenario «{self._state.scenario.title or scenario}»" if several else ""
        self._sheet = f" - {scenario}" if several else ""

    def _table(self, key: str, title: str, sheet: str, columns: list[Column], note: str) -> Table:
        network = self._network
        leading = [text("Barra", network.bus_ids), *([text("Fases", network.phases)] if network.laterals else [])]
        if np.ptp(network.nominal_v):
            leading.append(number("Tensión", network.nominal_v / 1000, "kV"))
        else:
            title += f" en {self._results.study.numbers.scaled(network.nominal_v[0], 'V')}"
        if not network.energised.all():
            leading.append(text("Estado", np.where(network.energised, "Energizada", "Sin tensión")))
        highest, lowest = np.fmax.reduce(self._state.maximum.current_a), np.fmin.reduce(self._state.minimum.current_a)
        critical = critical_buses(highest, lowest).tolist()
        key, title = f"{key}:{self._scenario}", title + self._caption
        return Table(key, title, [*leading, *columns], note, sheet + self._sheet, critical, _EXTREMES)

    @cached_property
    def currents(self) -> Table:
        columns = [
            self._unit.column(fault.label.capitalize(), level.current_a[fault], group, optional=True)
            for level, group in ((self._state.maximum, "Fallas máximas"), (self._state.minimum, "Fallas mínimas"))
            for fault in Fault
        ]
        note = "Valores eficaces simétricos de la fase con mayor corriente."
        if resistance := self._state.minimum.fault_resistance_ohm.max():
            note += f" Las mínimas incluyen una resistencia de falla de {self._ohms(resistance)}"
            note += "" if self._state.minimum.fault_resistance_ohm.all() else " en las barras de más de 1 kV"
            note += "; en la bifásica a tierra queda solo en el retorno, y por eso limita poco."
        elif np.allclose(self._state.maximum.current_a, self._state.minimum.current_a, equal_nan=True):
            note += " Las mínimas coinciden con las máximas: se calculan con la misma red, sin resistencia de falla."
        if any(np.isnan(column.values).any() for column in columns if not np.isnan(column.values).all()):
            note += " La raya indica que esa falla no existe en la barra o que no puede calcularse."
        return self._table("fallas", "Corrientes de cortocircuito", "Fallas", columns, note)

    def _ohms(self, value: float) -> str:
        return self._results.study.numbers.quantity(value, "Ω")

    @cached_property
    def asymmetry(self) -> Table:
        a, level = self._results.breakers.scenarios[self._scenario].asymmetry, self._state.maximum
        peak, group = a.at_worst(a.peak_a), "Falla con el mayor pico"
        kinds = [Fault(f).label.capitalize() if i > 0 else "" for f, i in zip(a.worst, peak, strict=True)]
        ground = level.ground_current_a[Fault.TWO_LINES_TO_GROUND]
        columns = [
            text("Tipo", kinds, group=group),
            number("X/R", a.at_worst(a.x_r), "", 2, group=group),
            self._unit.column("Simétrica", a.at_worst(a.symmetrical_a), group),
            self._unit.column("Asimétrica", a.at_worst(a.rms_a), group),
            self._unit.column("Pico", peak, group),
            self._unit.column(Tex("3I_0"), ground, "Fallas a tierra", optional=True),
            number("Fase sana", np.fmax.reduce(sound_phase_pu(level)), "pu", 3, group="Fallas a tierra", optional=True),
        ]
        note = "La corriente asimétrica es el valor eficaz total a medio ciclo."
        if not np.isnan(ground).all():
            note += " 3I₀ es la corriente que regresa por tierra en la falla bifásica a tierra; «fase sana», la mayor"
            note += " tensión a tierra de una fase no fallada, en por unidad de la nominal de fase."
        if self._results.study.criteria.magnitude == "E/X" and self._results.study.system.standard == "ansi":
            note += " La simétrica es aquí E/X, como piden los criterios del estudio."
        return self._table("asimetria", "Asimetría y efectos de las fallas máximas", "Asimetría", columns, note)

    def _at_three_phase_buses(self, z: Complexes) -> Complexes:
        return np.where(self._network.trunk_bus == np.arange(len(z)), z, np.nan)

    def _impedances(self, level: FaultLevel, group: str) -> list[Column]:
        z0, z1, z2 = map(self._at_three_phase_buses, level.thevenin[1:])
        sequences = [("1", z1), *([] if np.allclose(z1, z2, equal_nan=True) else [("2", z2)]), ("0", z0)]
        return [column for name, z in sequences for column in impedance_columns(name, z, "Ω", decimals_for(z1), group)]

    @cached_property
    def thevenin(self) -> Table:
        network, unit = self._network, self._results.study.header.length_unit
        columns = self._impedances(self._state.maximum, "En ohms")
        has_z2 = len(columns) > 4
        for name, z in (("1", self._state.maximum.thevenin.z1), ("0", self._state.maximum.thevenin.z0)):
            if name == "1" or not has_z2:
                pu = self._at_three_phase_buses(per_unit(network, z))
                columns += impedance_columns(name, pu, "pu", decimals_for(pu, most=5), "En por unidad")
        if network.is_radial and not network.generators and (network.distance_m > 0).any():
            columns.insert(0, number("Distancia", network.distance_m / METRES[unit], unit, 3))
        note = "Impedancias de las fallas máximas, a la tensión de cada barra."
        if network.laterals:
            note += " Los ramales de una o dos fases no tienen impedancias de secuencia: se resuelven por fases."
        if np.isinf(self._state.maximum.thevenin.z0).any():
            note += " Una impedancia infinita indica que no hay trayectoria a tierra."
        return self._table("thevenin", "Impedancias de Thévenin", "Impedancias", columns, note)

    @cached_property
    def minimum_thevenin(self) -> Table:
        title, columns = "Impedancias de Thévenin de las fallas mínimas", self._impedances(self._state.minimum, "")
        return self._table("thevenin-minima", title, "Impedancias mín.", columns, "")


def comparison_table(results: Results, position: int, comparison: ProgramComparison) -> Table:
    buses = list(dict.fromkeys(current.bus for current in comparison.currents))
    by_place = {(current.bus, current.fault): current for current in comparison.currents}
    unit = CurrentUnit.of(results).finer()
    columns, worst = [text("Barra", buses)], np.zeros(len(buses))
    for fault in sorted({current.fault for current in comparison.currents}):
        found, group = [by_place.get((bus, fault)) for bus in buses], f"Falla {fault.label}"
        ours, theirs, difference = np.array(
            [(c.ours_a, c.theirs_a, c.difference) if c else [np.nan] * 3 for c in found]
        ).T
        worst = np.fmax(worst, np.abs(difference))
        columns += [unit.column("Este estudio", ours, group), unit.column(comparison.name, theirs, group)]
        columns.append(number("Diferencia", 100 * difference, "%", 2, group=group))
    return Table(
        f"comparacion:{position}",
        f"Corrientes máximas de este estudio y de {comparison.name}",
        columns,
        f"La diferencia se expresa en por ciento del valor de {comparison.name}.",
        f"Comparación {comparison.name}",
        np.argsort(-worst, kind="stable").tolist(),
        "las de mayor diferencia",
    )


def fault_tables(results: Results) -> Iterator[Table]:
    """Impedances, currents and asymmetry of each scenario, then the comparisons."""
    for scenario in results.states:
        tables = FaultTables(results, scenario)
        yield from (tables.thevenin, tables.currents, tables.asymmetry)
    for position, comparison in enumerate(results.short_circuit.comparisons):
        yield comparison_table(results, position, comparison)
