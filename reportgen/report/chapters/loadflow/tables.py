"""The tables of a load flow, with scenarios side by side."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reportgen.analysis.loadflow.flow import LoadFlow, Loadings
from reportgen.network.arrays import Floats
from reportgen.report.kit.table import PASSES, Badge, Column, Table, number, text, verdict
from reportgen.spanish import natural_key
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import Source, ThreeWindingTransformer, Transformer
from reportgen.study.schema.machines import Generator

LOW, HIGH, OVERLOADED = Badge("Baja", "fail"), Badge("Alta", "fail"), Badge("Sobrecarga", "fail")


class Case(NamedTuple):
    """`name` heads the scenario's columns; it is empty where the study has only one."""

    name: str
    flow: LoadFlow


def kind_of(element: Element) -> str:
    if isinstance(element, Generator):
        return "Generador síncrono" if element.kind == "sincrono" else "Generador de inducción"
    return "Acometida" if isinstance(element, Source) else "Inversor"


def balance_table(key: str, title: str, cases: Sequence[Case]) -> Table:
    concepts: dict[str, Callable[[LoadFlow], complex]] = {
        "Entregan las acometidas": lambda flow: flow.supply_va,
        "Entrega la generación": lambda flow: flow.generation_va,
        "Entregan los capacitores": lambda flow: 1j * flow.capacitors_var,
        "Toman las cargas y los motores": lambda flow: flow.load_va,
        "Pérdidas en los tramos": lambda flow: flow.lines.losses_va.sum(),
        "Pérdidas en los transformadores": lambda flow: flow.transformers.losses_va.sum(),
        "Pérdidas en los reactores": lambda flow: flow.reactors.losses_va.sum(),
    }
    rows = {name: row for name, read in concepts.items() if any(row := [read(case.flow) / 1000 for case in cases])}
    if not any(case.flow.network.motors for case in cases):
        rows = {name.removesuffix(" y los motores"): row for name, row in rows.items()}
    if sum(name.startswith("Pérdidas") for name in rows) > 1:
        rows["Pérdidas totales"] = [case.flow.losses_va / 1000 for case in cases]
    columns = [text("Concepto", rows)]
    for position, case in enumerate(cases):
        powers = np.array([row[position] for row in rows.values()], complex)
        columns.append(number("Activa", powers.real, "kW", 2, group=case.name))
        columns.append(number("Reactiva", powers.imag, "kvar", 2, group=case.name))
    return Table(key, title, columns)


def voltage_table(key: str, title: str, cases: Sequence[Case]) -> Table:
    network = cases[0].flow.network
    voltages = np.stack([case.flow.voltage_pu for case in cases])
    buses = np.flatnonzero(np.isfinite(voltages).any(axis=0))
    columns = [
        text("Barra", (network.bus_ids[bus] for bus in buses.tolist())),
        number("Nominal", network.nominal_v[buses] / 1000, "kV"),
    ]
    for name, flow in cases:
        verdicts: list[Badge | None] = [PASSES if live else None for live in np.isfinite(flow.voltage_pu).tolist()]
        for outside, badge in ((flow.low_buses, LOW), (flow.high_buses, HIGH)):
            for bus in outside.tolist():
                verdicts[bus] = badge
        columns.append(number("Tensión", flow.voltage_pu[buses], "pu", 4, group=name))
        columns.append(number("Ángulo", flow.angle_deg[buses], "°", 2, group=name))
        columns.append(text("Resultado", (verdicts[bus] for bus in buses.tolist()), group=name))
    critical = np.argsort(-np.nanmax(np.abs(voltages[:, buses] - 1), axis=0), kind="stable").tolist()
    criterion = "las de tensión más alejada de la nominal"
    return Table(key, title, columns, critical=critical, criterion=criterion)


class _Rows:
    """The elements that any of the cases has in service, and each case's figures in their order."""

    def __init__(self, cases: Sequence[Case], part: Callable[[LoadFlow], Loadings]) -> None:
        self._cases, self._parts = cases, [part(case.flow) for case in cases]
        found = {element.id: element for loadings in reversed(self._parts) for element in loadings.elements}
        self.elements = list(self._parts[0].elements)
        if len(found) > len(self.elements):
            self.elements = sorted(found.values(), key=lambda e: (not isinstance(e, Source), natural_key(e.id)))
        row = {element.id: position for position, element in enumerate(self.elements)}
        self._places = [np.array([row[e.id] for e in loadings.elements], np.intp) for loadings in self._parts]

    def spread(self, case: int, values: Floats) -> Floats:
        spread = np.full(len(self.elements), np.nan)
        spread[self._places[case]] = values
        return spread

    def columns(self, *, powers: bool, losses: bool = True) -> Iterator[Column]:
        # A lightly loaded network takes one more decimal.
        current_decimals = 1 + all((part.current_a < 20).all() for part in self._parts)
        loss_decimals = 2 + all((part.losses_va.real < 10e3).all() for part in self._parts)
        for case, ((name, _), part) in enumerate(zip(self._cases, self._parts, strict=True)):
            if powers:
                yield number("Activa", self.spread(case, part.power_va.real / 1000), "kW", 1, group=name)
                yield number("Reactiva", self.spread(case, part.power_va.imag / 1000), "kvar", 1, group=name)
            yield number("Corriente", self.spread(case, part.current_a), "A", current_decimals, group=name)
            yield number("Carga", self.spread(case, 100 * part.loading), "%", 1, group=name, optional=True)
            if losses:
                yield number("Pérdidas", self.spread(case, part.losses_va.real / 1000), "kW", loss_decimals, group=name)

    def verdicts(self) -> Column:
        """Of all the cases together; left out where no element has a rating."""
        rated = np.isfinite(self._highest("loading"))
        verdicts = [verdict(is_rated or None) if rated.any() else None for is_rated in rated.tolist()]
        for case, part, places in zip(self._cases, self._parts, self._places, strict=True):
            for row in places[case.flow.overloads(part)].tolist():
                verdicts[row] = OVERLOADED
        return text("Resultado", verdicts, optional=True)

    def _highest(self, figure: str) -> Floats:
        return np.asarray(np.fmax.reduce([self.spread(n, getattr(p, figure)) for n, p in enumerate(self._parts)]))

    def table(self, key: str, title: str, columns: Sequence[Column], note: str = "") -> Table:
        critical = np.lexsort((-self._highest("current_a"), -np.nan_to_num(self._highest("loading")))).tolist()
        return Table(key, title, columns, note, critical=critical, criterion="las de mayor carga")


def _series_table(
    key: str, title: str, noun: str, cases: Sequence[Case], part: Callable[[LoadFlow], Loadings]
) -> Table:
    rows, is_line = _Rows(cases, part), noun == "Tramo"
    ampacity_a = np.full(len(rows.elements), np.nan)
    for position, case in enumerate(cases if is_line else ()):
        ampacity_a = np.fmax(ampacity_a, rows.spread(position, case.flow.ampacity_a))
    columns = [
        text(noun, (element.id for element in rows.elements)),
        *(text(head, (e.buses[end] for e in rows.elements)) for end, head in enumerate(("De", "A"))),
        number("Ampacidad", ampacity_a, "A", 0, optional=True),
        *rows.columns(powers=len(cases) == 1),
        rows.verdicts(),
    ]
    note = "La potencia es la que entra por la barra de origen." if len(cases) == 1 else ""
    return rows.table(key, title, columns, note)


def line_table(key: str, title: str, cases: Sequence[Case]) -> Table:
    return _series_table(key, title, "Tramo", cases, lambda flow: flow.lines)


def reactor_table(key: str, title: str, cases: Sequence[Case]) -> Table:
    return _series_table(key, title, "Reactor", cases, lambda flow: flow.reactors)


def transformer_table(key: str, title: str, cases: Sequence[Case]) -> Table:
    rows = _Rows(cases, lambda flow: flow.transformers)
    ratings_kva = [
        (e.power_va if isinstance(e, Transformer) else e.powers_va[0]) / 1000
        for e in rows.elements
        if isinstance(e, Transformer | ThreeWindingTransformer)
    ]
    columns = [
        text("Transformador", (element.id for element in rows.elements)),
        number("Capacidad", ratings_kva, "kVA"),
        *rows.columns(powers=len(cases) == 1),
        rows.verdicts(),
    ]
    note = "La corriente es la del lado de alta tensión; la carga, la del devanado más cargado."
    return rows.table(key, title, columns, note)


def source_table(key: str, title: str, cases: Sequence[Case]) -> Table:
    rows = _Rows(cases, lambda flow: flow.sources)
    columns = [
        text("Fuente", (element.id for element in rows.elements)),
        text("Tipo", map(kind_of, rows.elements)),
        text("Barra", (element.buses[0] for element in rows.elements)),
        *rows.columns(powers=True, losses=False),
    ]
    absorbs = any((c.flow.sources.power_va.view(float) <= -50).any() for c in cases)
    return rows.table(key, title, columns, "Una potencia negativa es la que la fuente recibe de la red." * absorbs)
