"""Impedancias: line constants, per-unit bases, element and Thevenin impedances, and the network's matrices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from reportgen.analysis.faults.worked.elements import ElementImpedance, LineType, differ, element_impedances, line_types
from reportgen.analysis.faults.worked.matrices import BusMatrices, bases, bus_matrices, path_matrix
from reportgen.analysis.state import ScenarioState
from reportgen.catalog.conductors import Conductor
from reportgen.catalog.shelf import Entry
from reportgen.network.arrays import Complexes
from reportgen.network.elements.line import OverheadType
from reportgen.report.chapter import Chapter, Symbol
from reportgen.report.chapters.faults.tables import FaultTables
from reportgen.report.drawings import structures_svg
from reportgen.report.kit.formats import METRES, decimals_for, impedance_columns
from reportgen.report.kit.table import Table, number, text
from reportgen.report.kit.tex import Tex
from reportgen.spanish import join_words, named
from reportgen.study.schema.grid import Line, Reactor, Source

MOST_TYPES, MOST_STRUCTURES, MOST_COMPLEX_COLUMNS = 8, 6, 5


class Matrix(NamedTuple):
    symbol: str
    rows: list[list[str]]


def type_name(kind: OverheadType) -> str:
    neutral = f", neutro {kind.neutral.id}" if kind.neutral else ""
    phases = (
        "" if kind.phases == "ABC" else f", {'fases' if len(kind.phases) == 2 else 'fase'} {join_words(kind.phases)}"
    )
    return f"{kind.conductor.id} en estructura {kind.structure.id}{neutral}{phases}"


def _identity(each: ElementImpedance) -> tuple[str, str]:
    return each.element.id, repr(each[1:])


class Impedances(Chapter):
    key, title, template = "impedancias", "Impedancias", "impedances"

    @property
    def unit(self) -> str:
        return f"Ω/{self.study.header.length_unit}"

    @property
    def _metres(self) -> float:
        return METRES[self.study.header.length_unit]

    @property
    def _state(self) -> ScenarioState:
        return next(iter(self.results.states.values()))

    @property
    def has_rated_sources(self) -> bool:
        return any(each.z1 is None and each.power_3ph_va != float("inf") for each in self.study.sources)

    @cached_property
    def types(self) -> list[LineType]:
        return line_types(self.results.states)

    @cached_property
    def _conductors(self) -> list[Conductor]:
        used = (wire for kind in self.types for wire in (kind.overhead.conductor, kind.overhead.neutral) if wire)
        return list(dict.fromkeys(used))

    @cached_property
    def conductors(self) -> Table:
        used = self._conductors
        columns = [
            text("Conductor", (wire.id for wire in used)),
            number("Resistencia", (wire.resistance_ohm_m * self._metres for wire in used), self.unit, 5),
            *([number("Temperatura", (wire.temperature_c for wire in used), "°C")] if self.is_iec else []),
            number("Radio medio geométrico", (wire.gmr_m * 1000 for wire in used), "mm", 4),
            number("Diámetro", (wire.diameter_m and wire.diameter_m * 1000 for wire in used), "mm", 2, optional=True),
            number("Ampacidad", (wire.ampacity_a for wire in used), "A", 0, optional=True),
        ]
        return Table("conductores", "Conductores desnudos", columns, sheet="Conductores")

    @cached_property
    def cables(self) -> Table:
        names = (line.cable for state in self.results.states.values() for line in state.study.lines if line.cable)
        used = list(dict.fromkeys(self.study.catalog.cables[name] for name in names))
        z0 = [complex(np.nan) if cable.z0_ohm_m is None else cable.z0_ohm_m * self._metres for cable in used]
        columns = [
            text("Cable", (cable.id for cable in used)),
            *impedance_columns("1", [cable.z1_ohm_m * self._metres for cable in used], self.unit, 4),
            *impedance_columns("0", z0, self.unit, 4),
            number("Temperatura", (cable.temperature_c for cable in used), "°C"),
            number("Frecuencia", (cable.frequency_hz for cable in used), "Hz", optional=True),
            number("Ampacidad", (cable.ampacity_a for cable in used), "A", 0, optional=True),
        ]
        return Table("cables", "Cables aislados, según su catálogo", columns, sheet="Cables")

    @cached_property
    def structures(self) -> Markup:
        used = list(dict.fromkeys(kind.overhead.structure for kind in self.types))
        return structures_svg(used[:MOST_STRUCTURES], self.numbers)

    @cached_property
    def constants(self) -> Table:
        kinds = [kind for kind in self.types if kind.overhead.phases == "ABC"]
        z = np.array([kind.overhead.z1_z0 for kind in kinds], complex).reshape(-1, 2) * self._metres
        columns = [
            text("Tipo de línea", (type_name(kind.overhead) for kind in kinds)),
            number("Tramos", (len(kind.sections) for kind in kinds)),
            number("Longitud", (kind.length_m / self._metres for kind in kinds), self.study.header.length_unit, 2),
            *impedance_columns("1", z[:, 0], self.unit, 4, "Secuencia positiva"),
            *impedance_columns("0", z[:, 1], self.unit, 4, "Secuencia cero"),
        ]
        return Table("constantes", "Impedancias de secuencia de las líneas trifásicas", columns, sheet="Tipos de línea")

    def _matrices(self, kind: OverheadType) -> Iterator[tuple[str, Sequence[str], Complexes]]:
        if kind.neutral:
            yield r"\text{prim}", f"{kind.phases}N", kind.primitive * self._metres
        yield kind.phases.lower(), kind.phases, kind.phase_matrix * self._metres
        if kind.sequence_matrix is not None:
            yield "012", "012", kind.sequence_matrix * self._metres

    @cached_property
    def type_matrices(self) -> list[tuple[str, list[Matrix]]]:
        return [
            (
                type_name(kind.overhead),
                [
                    Matrix(rf"\mathbf{{Z}}_{{{index}}}", [[*map(self.numbers.rectangular, row)] for row in z.tolist()])
                    for index, _, z in self._matrices(kind.overhead)
                ],
            )
            for kind in self.types[:MOST_TYPES]
        ]

    @cached_property
    def bases(self) -> Table:
        found = bases(self.study)
        columns = [
            text("Barras", (join_words(base.buses, limit=8) if len(found) > 1 else "Todas" for base in found)),
            number("Tensión base", (base.voltage_v / 1000 for base in found), "kV"),
            number("Corriente base", (base.current_a for base in found), "A", 1),
            number("Impedancia base", (base.impedance_ohm for base in found), "Ω", digits=5),
        ]
        return Table(
            "bases", f"Valores base para {self.numbers.scaled(self.study.system.base_power_va, 'VA')}", columns
        )

    @cached_property
    def _element_rows(self) -> dict[str, list[ElementImpedance]]:
        return {scenario: element_impedances(state.maximum) for scenario, state in self.results.states.items()}

    def _elements(self, scenario: str, found: list[ElementImpedance]) -> Table:
        z1, z2 = [each.z1 for each in found], [each.z2 for each in found]
        pu = [each.z1_pu for each in found]
        decimals, has_z2 = decimals_for(z1), any(map(differ, z1, z2))
        columns = [
            text("Elemento", (each.element.id for each in found)),
            text("Barras", (" – ".join(filter(None, (each.start, each.end))) for each in found)),
            number("Referida a", (each.voltage_v / 1000 for each in found), "kV"),
            *impedance_columns("1", z1, "Ω", decimals, "En ohms"),
            *(impedance_columns("2", z2, "Ω", decimals, "En ohms") if has_z2 else []),
            *impedance_columns("0", [each.z0 for each in found], "Ω", decimals, "En ohms"),
            *impedance_columns("1", pu, "pu", decimals_for(pu, most=5), "En por unidad"),
        ]
        note = "Los valores de cada fila están referidos a la tensión indicada."
        if any(np.isfinite(each.z0) and not isinstance(each.element, Line | Source | Reactor) for each in found):
            note += " La secuencia cero incluye tres veces la impedancia del neutro."
        if self.study.three_winding_transformers:
            note += " Un transformador de tres devanados ocupa una fila por rama de su estrella equivalente."
        if self.is_iec:
            note += " Incluyen los factores de corrección."
        elif self.study.motors:
            note += " Los motores incluyen su multiplicador de primer ciclo."
        title = f"Impedancias de los elementos en las fallas máximas{self.in_scenario(scenario)}"
        critical = [row for row, each in enumerate(found) if not isinstance(each.element, Line)]
        return Table(
            f"elementos:{scenario}",
            title,
            columns,
            note,
            self.sheet_name("Elementos", scenario),
            [*critical, *range(len(found))],
        )

    @cached_property
    def elements(self) -> list[Table]:
        """The first scenario's; then, of each other one, what it adds or changes."""
        (first, known), *others = self._element_rows.items()
        tables, printed = [self._elements(first, known)], set(map(_identity, known))
        for scenario, found in others:
            table = self._elements(scenario, [each for each in found if _identity(each) not in printed])
            title = f"Impedancias que se agregan o cambian{self.in_scenario(scenario)}"
            tables.append(replace(table, key=f"cambios:{scenario}", title=title, note="", sheet=""))
        return tables

    @property
    def solved_apart(self) -> str:
        """The buses whose faults are not solved on the printed matrices."""
        bus_ids, exceptions = self._state.network.bus_ids, self._state.maximum.exceptions
        buses = [bus_ids[bus] for inside, _ in exceptions for bus in inside.tolist()]
        return named(buses) if buses else ""

    @cached_property
    def _fault_tables(self) -> list[FaultTables]:
        return [FaultTables(self.results, scenario) for scenario in self.results.states]

    @cached_property
    def thevenin(self) -> tuple[list[Table], list[str]]:
        """The tables, and the scenarios whose figures are those of the first."""
        first, *others = (tables.thevenin for tables in self._fault_tables)
        cells = first.cells(self.numbers) if others else []
        same = [table.cells(self.numbers) == cells for table in others]
        names = (f"«{self.scenario_name(scenario)}»" for scenario in list(self.results.states)[1:])
        return [first, *compress(others, (not each for each in same))], list(compress(names, same))

    def _square(self, key: str, name: str, letters: str, found: BusMatrices, values: Complexes) -> Iterator[Table]:
        caption, is_small = self.in_scenario(self._state.scenario.id), len(found.buses) <= MOST_COMPLEX_COLUMNS
        pieces = [(f", parte real {letters[0]}", values.real), (f", parte imaginaria {letters[1]}", values.imag)]

        is_tiny = key == "zbus" and not is_small and np.abs(values.diagonal()).min() < 0.01
        factor, unit = (1000, "milésimas de por unidad") if is_tiny else (1, "por unidad")

        def cell(value: complex) -> str:
            """Four digits at least, as far as the page's width allows."""
            decimals = max(0, 4 - len(str(int(abs(value)))) + (is_small or abs(value) < 1))
            write = self.numbers.rectangular if is_small else self.numbers.fixed
            return write(value, decimals) if value else "0"  # type: ignore[arg-type]

        for position, (part, z) in enumerate([("", values)] if is_small else pieces):
            by_bus = zip(found.buses, (factor * z.T).tolist(), strict=True)
            columns = [number(bus, map(cell, column)) for bus, column in by_bus]
            title = f"{name} de secuencia positiva{part}, en {unit}{caption}"
            yield Table(key + "-x" * position, title, [text("Barra", found.buses), *columns])

    @cached_property
    def bus_matrices(self) -> list[Table]:
        if not (found := bus_matrices(self._state.maximum)):
            return []
        ybus = [] if found.ybus is None else self._square("ybus", "Matriz de admitancias", "GB", found, found.ybus)
        return [*ybus, *self._square("zbus", "Matriz de impedancias", "RX", found, found.zbus)]

    @cached_property
    def path_matrix(self) -> Table | None:
        if not (found := path_matrix(self._state.maximum)):
            return None
        columns = [text("Rama", found.branches), *impedance_columns("1", found.z, "pu", 4)]
        columns += [
            number(bus, row, group="Trayectoria hasta la barra") for bus, row in zip(found.buses, found.k, strict=True)
        ]
        sums = "; ".join(
            f"{bus}, {self.numbers.rectangular(z)}" for bus, z in zip(found.buses, found.thevenin.tolist(), strict=True)
        )
        note = (
            f"Con la fuente, {self.numbers.rectangular(found.source_z)} pu, cada columna suma, en por unidad: {sums}."
        )
        return Table("trayectorias", "Matriz de trayectorias K, transpuesta", columns, note)

    def scope(self) -> Iterator[str]:
        lines = "las líneas aéreas, a partir de sus conductores y estructuras, y de " if self.types else ""
        yield f"Las impedancias de secuencia de {lines}la red vista desde cada barra."

    def sources(self) -> Iterator[tuple[str, Entry]]:
        yield from (("Conductor", wire) for wire in self._conductors)
        yield from (("Estructura", kind.overhead.structure) for kind in self.types)
        yield from (("Cable", self.study.catalog.cables[name]) for name in self.cables.columns[0].values)

    def symbols(self) -> Iterator[Symbol]:
        if self.types:
            yield Symbol("D_e", "Profundidad equivalente del retorno por tierra", "m")
            yield Symbol("D_{ij}", "Distancia entre los conductores i y j", "m")
            yield Symbol(r"\text{RMG}", "Radio medio geométrico del conductor", "m")
            yield Symbol("R_e", "Resistencia del retorno por tierra", self.unit)
            yield Symbol("r_i", "Resistencia del conductor i", self.unit)
            yield Symbol(r"\rho", "Resistividad del terreno", "Ω·m")
        yield Symbol("f", "Frecuencia", "Hz")
        yield Symbol("S_b", "Potencia base", "VA")
        yield Symbol("Z_1, Z_2, Z_0", "Impedancias de secuencia positiva, negativa y cero", "Ω")

    def sheets(self) -> Iterator[Table]:
        yield from (self._elements(*scenario) for scenario in list(self._element_rows.items())[1:])
        for tables in self._fault_tables:
            yield from (tables.thevenin, tables.minimum_thevenin)
        names = {r"\text{prim}": "Primitiva", "012": "De secuencia"}
        entries = [
            (type_name(kind.overhead), names.get(index, "De fase"), labels[i], labels[j], complex(z[i, j]))
            for kind in self.types
            for index, labels, z in self._matrices(kind.overhead)
            for i, j in np.ndindex(z.shape)
        ]
        columns = [
            text(head, (e[n] for e in entries)) for n, head in enumerate(("Tipo de línea", "Matriz", "Fila", "Columna"))
        ]
        columns.append(number(Tex("Z"), (entry[4] for entry in entries), self.unit, 5))
        yield Table("matrices-de-linea", "Matrices de las líneas aéreas", columns, sheet="Matrices de línea")


CHAPTER = Impedances
