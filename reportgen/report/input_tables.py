"""The study's data as tables. A key with no column of its own goes under «Otros datos», so none is left out."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from reportgen.report.chapters.faults.tables import METRES
from reportgen.report.kit.table import Column, Table, from_rows, number, text
from reportgen.report.kit.tex import Tex
from reportgen.spanish import NBSP, NO_VALUE, capital, join_words, natural_key
from reportgen.study.fields import fields_of, name_of
from reportgen.study.model import Study
from reportgen.study.schema.base import Model
from reportgen.study.schema.grid import Leakage
from reportgen.study.values import Impedance

STANDARDS = {"ansi": "ANSI/IEEE C37.010", "iec": "IEC 60909"}
_FIGURE = re.compile(r"(?P<real>[\d.]+)?(?:\+?j(?P<imaginary>[\d.]+))?(?P<unit>(?:[^\d./−][^\d]*)?)")
_WORDS = {"sincrono": "síncrono", "induccion": "inducción", "solido": "sólido"}
_LABELS = {
    "z1": "Z₁", "z0": "Z₀", "z": "Z", "x_r": "X/R", "x_r_1ph": "X/R monofásica", "x2": "X₂", "x0": "X₀", "xd1": "X′d",
    "xd": "Xd", "r": "resistencia", "power_3ph_va": "potencia de falla trifásica",
    "power_1ph_va": "potencia de falla monofásica", "operating_pu": "tensión de operación", "tap": "derivación",
    "on_load_tap_changer": "cambiador bajo carga", "high_neutral": "neutro de alta", "low_neutral": "neutro de baja",
    "middle_neutral": "neutro de media", "copper_loss_w": "pérdidas con carga", "neutral": "neutro",
    "power_factor": "factor de potencia", "speed_rpm": "velocidad", "efficiency": "eficiencia", "td2_s": "T″d",
    "td1_s": "T′d", "ta_s": "Ta", "dampers": "devanados amortiguadores", "steady_factor": "λ", "output_w": "generación",
    "unit_transformer": "transformador de bloque", "voltage_range": "rango de tensión", "inertia_s": "inercia H",
    "rotor_r": "resistencia del rotor", "xm": "reactancia de magnetización", "in_service": "en servicio",
    "final_temperature_c": "temperatura final", "ampacity_a": "ampacidad", "parallel": "circuitos en paralelo",
    "minimum": "condición mínima", "x": "reactancia",
}  # fmt: skip


def label(item: Model, attribute: str) -> str:
    description = fields_of(type(item))[attribute].description.partition(";")[0]
    return _LABELS.get(attribute) or description[:1].lower() + description[1:]


class InputTables:
    def __init__(self, study: Study) -> None:
        self._study, self._numbers, self._length = study, study.numbers, study.header.length_unit

    def written(self, item: Model, attribute: str, value: Any = None) -> str:
        """A value with its unit; the item's own unless another is given."""
        value = getattr(item, attribute) if value is None else value
        if value is None:
            return ""
        if isinstance(value, Model):
            return f"({self.stated(value)})"
        if isinstance(value, tuple) and all(isinstance(each, str) for each in value):
            return join_words(value)
        if isinstance(value, Impedance):
            factor, unit = {
                "ohm": (1.0, "Ω"),
                "ohm/m": (METRES[self._length], f"Ω/{self._length}"),
                "pu": (100.0, "%") if isinstance(item, Leakage) else (1.0, "pu"),
            }[value.unit]
            return self._complex(value.value * factor, unit)
        if isinstance(value, complex) and attribute.endswith("neutral"):
            return self._complex(value, "Ω") if value else "sólido"
        written = fields_of(type(item))[attribute].write(value, self._numbers)
        return _WORDS.get(written, written) if isinstance(value, str) else written.replace(" ", NBSP, 1)

    def _complex(self, z: complex, unit: str) -> str:
        real, imaginary = self._numbers.plain(z.real), f"j{self._numbers.plain(abs(z.imag))}"
        both = f"{real}{NBSP}{'−' if z.imag < 0 else '+'}{NBSP}{imaginary}"
        return f"{real if not z.imag else imaginary if not z.real and z.imag > 0 else both}{NBSP}{unit}"

    def stated(self, item: Model, but: Iterable[str] = ()) -> str:
        left = item.model_fields_set.difference(but)
        names = (
            [name for name in fields_of(type(item)) if name in left and getattr(item, name) is not None] if left else []
        )
        return "; ".join(
            "fuera de servicio" if name == "in_service" else f"{label(item, name)}: {self.written(item, name)}"
            for name in names
            if name != "in_service" or not getattr(item, name)
        )

    def _table(self, key: str, title: str, heading: str, items: Sequence[Any], shown: Mapping[str, Any]) -> Table:
        """`shown` gives, by attribute, a heading or a whole column."""
        columns = [text(heading, (item.id for item in items))]
        for attribute, head in shown.items():
            if isinstance(head, Column):
                columns.append(head)
            elif attribute.endswith("bus"):
                columns.append(text(head, (getattr(item, attribute) for item in items)))
            elif attribute in ("connection", "kind"):
                columns.append(text(head, (capital(self.written(item, attribute)) for item in items)))
            else:
                columns.append(self._figures(head, [self.written(item, attribute) for item in items]))
        others = (capital(self.stated(item, ("id", *shown))) for item in items)
        return Table(f"datos-{key}", title, [*columns, text("Otros datos", others, optional=True)], sheet=title)

    def _figures(self, head: str, cells: list[str]) -> Column:
        """A unit that the whole column shares goes to its heading, and its figures get the same decimals."""
        sign = self._numbers.decimal_sign
        found = [_FIGURE.fullmatch(cell.replace(NBSP, "").replace(sign, ".")) for cell in cells if cell]
        figures = [each for each in found if each and (each["real"] or each["imaginary"])]
        if len(figures) < len(found) or len({each["unit"] for each in figures}) != 1:
            return number(head, cells, optional=True)
        decimals = max(len((each[part] or "").partition(".")[2]) for each in figures for part in ("real", "imaginary"))
        values = [complex(float(each["real"] or 0), float(each["imaginary"] or 0)) for each in figures]
        each_value = iter(values if any(value.imag for value in values) else [value.real for value in values])
        column = [next(each_value) if cell else None for cell in cells]
        return number(head, column, figures[0]["unit"], decimals)

    def _scaled(self, head: str, values: Iterable[float | None], unit: str) -> Column:
        known = [math.nan if value is None else value for value in values]
        prefix, factor = ("M", 1e6) if all(not abs(value) < 1e6 for value in known) else ("k", 1e3)
        return number(head, (value / factor for value in known), prefix + unit, optional=True)

    def general(self) -> Table:
        system, criteria = self._study.system, self._study.criteria
        rows = [("Norma de cálculo", STANDARDS[system.standard])]
        for item in (system, criteria):
            rows += [
                (capital(label(item, name)), capital(self.written(item, name).replace("_", " ").strip("()")))
                for name in fields_of(type(item))
                if item.states(name) and name != "standard"
            ]
        return from_rows(
            "datos-generales", "Datos generales y criterios", ("Concepto", "Valor"), rows, sheet="Datos generales"
        )

    def buses(self) -> Table:
        named = _ordered(bus for bus in self._study.buses if bus.name)
        volts = number("Tensión", (self._study.nominal_v[bus.id] / 1000 for bus in named), "kV")
        columns = [text("Barra", (bus.id for bus in named)), text("Nombre", (bus.name for bus in named)), volts]
        return Table("datos-barras", "Barras con nombre", columns, sheet="Barras")

    def sources(self) -> Table:
        items = _ordered(self._study.sources)
        shown = {
            "bus": "Barra",
            "": number("Tensión", (self._study.nominal_v[item.bus] / 1000 for item in items), "kV"),
            "z1": Tex("Z_1"),
            "z0": Tex("Z_0"),
            "power_3ph_va": "Potencia trifásica",
            "current_3ph_a": "Corriente trifásica",
            "power_1ph_va": "Potencia monofásica",
            "current_1ph_a": "Corriente monofásica",
            "x_r": "X/R",
        }
        return self._table("acometidas", "Acometidas", "Acometida", items, shown)

    def lines(self) -> Table:
        items, catalog = _ordered(self._study.lines), self._study.catalog
        has_laterals = any(line.phases != "ABC" for line in items)
        lengths = (None if e.length_m is None else e.length_m / METRES[self._length] for e in items)

        def named(head: str, shelf: Any, attribute: str) -> Column:
            return text(head, ((name := getattr(e, attribute)) and shelf[name].id for e in items), optional=True)

        shown = {
            "from_bus": "De",
            "to_bus": "A",
            "conductor": named("Conductor", catalog.conductors, "conductor"),
            "structure": named("Estructura", catalog.structures, "structure"),
            "neutral": named("Neutro", catalog.conductors, "neutral"),
            "cable": named("Cable", catalog.cables, "cable"),
            "phases": text("Fases", (e.phases if has_laterals else "" for e in items), optional=True),
            "length_m": number("Longitud", lengths, self._length, 3, optional=True),
            "z1": Tex("Z_1"),
            "z0": Tex("Z_0"),
        }
        return self._table("tramos", "Tramos", "Tramo", items, shown)

    def transformers(self) -> Iterator[Table]:
        items = _ordered(self._study.transformers)
        shown: dict[str, Any] = {
            "high_bus": "Alta",
            "low_bus": "Baja",
            "power_va": self._scaled("Potencia", (item.power_va for item in items), "VA"),
            "voltages_v": "Tensiones",
            "connection": "Conexión",
            "z": Tex("Z"),
            "x_r": "X/R",
        }
        yield self._table("transformadores", "Transformadores", "Transformador", items, shown)
        three = _ordered(self._study.three_winding_transformers)
        shown = {"high_bus": "Alta", "middle_bus": "Media", "low_bus": "Baja", "powers_va": "Potencias"}
        shown |= {"voltages_v": "Tensiones", "connection": "Conexión"}
        for attribute, head in (("high_middle", "Alta-media"), ("high_low", "Alta-baja"), ("middle_low", "Media-baja")):
            shown[attribute] = text(head, (self.stated(getattr(item, attribute)) for item in three), group="Impedancia")
        table = self._table("tres-devanados", "Transformadores de tres devanados", "Equipo", three, shown)
        yield replace(table, note="La impedancia de cada par de devanados está en la menor de sus dos potencias.")

    def others(self) -> Iterator[Table]:
        study = self._study
        machine = {"bus": "Barra", "kind": "Tipo", "power_va": "Potencia", "voltage_v": "Tensión", "xd2": Tex("X''_d")}
        machine |= {"starting_current_pu": "Corriente de arranque", "x_r": "X/R"}
        motor = {("power" if name == "power_va" else name): head for name, head in machine.items()}
        loads, inverters = _ordered(study.loads), _ordered(study.inverters)
        load = {
            "bus": "Barra",
            "power": "Potencia",
            "power_factor": "Factor de potencia",
            "p_w": self._scaled("Potencia activa", (item.p_w for item in loads), "W"),
            "q_var": self._scaled("Potencia reactiva", (item.q_var for item in loads), "var"),
            **(
                {"motor_share": number("Motores", (100 * item.motor_share for item in loads), "%")}
                if any(item.motor_share for item in loads)
                else {}
            ),
            "starting_current_pu": "Corriente de arranque",
            "x_r": "X/R",
        }
        inverter = {"bus": "Barra", "power_va": "Potencia", "output_w": "Generación"}
        inverter |= {"power_factor": "Factor de potencia", "fault_current_pu": "Aporte a la falla"}
        reactor = {"from_bus": "De", "to_bus": "A", "x": "Reactancia", "x_r": "X/R"}
        yield self._table("reactores", "Reactores", "Reactor", _ordered(study.reactors), reactor)
        yield self._table("generadores", "Generadores", "Generador", _ordered(study.generators), machine)
        count = {"count": "Cantidad"} if any(item.count > 1 for item in study.motors) else {}
        yield self._table(
            "motores", "Motores", "Motor", _ordered(study.motors), motor | count | {"speed_rpm": "Velocidad"}
        )
        yield self._table("inversores", "Inversores", "Inversor", inverters, inverter)
        yield self._table("cargas", "Cargas", "Carga", loads, load)
        capacitor = {"bus": "Barra", "power_var": "Potencia", "q_var": "Potencia reactiva"}
        yield self._table("capacitores", "Bancos de capacitores", "Banco", _ordered(study.capacitors), capacitor)

    def scenarios(self) -> Table | None:
        scenarios = self._study.scenarios
        if len(scenarios) == 1 and not (scenarios[0].switched_in or scenarios[0].switched_out or scenarios[0].changes):
            return None
        elements = {element.id: element for element in self._study.elements()}

        def changed(element: str, values: Mapping[str, object]) -> str:
            item = elements[element].model_copy(update=values)
            data = (f"{label(item, name)}: {self.written(item, name) or NO_VALUE}" for name in values)
            return f"En {name_of(item)}, {'; '.join(data)}."

        columns = [
            text("Escenario", (each.id for each in scenarios)),
            text("Descripción", (each.title for each in scenarios), optional=True),
            text("Entra en servicio", (join_words(each.switched_in) for each in scenarios), optional=True),
            text("Sale de servicio", (join_words(each.switched_out) for each in scenarios), optional=True),
            text("Cambios", (" ".join(changed(*c) for c in each.changes.items()) for each in scenarios), optional=True),
        ]
        return Table("datos-escenarios", "Escenarios de operación", columns, sheet="Escenarios")

    def every(self) -> list[Table]:
        tables = (self.general(), self.buses(), self.sources(), *self.transformers(), self.lines(), *self.others())
        return [table for table in (*tables, self.scenarios()) if table]


def _ordered(items: Iterable[Any]) -> list[Any]:
    return sorted(items, key=lambda item: natural_key(item.id))
