"""Ejemplo de cálculo: one bus, from its data to its amperes."""

import cmath
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.faults.worked.elements import differ, maximum_constants
from reportgen.analysis.faults.worked.example import WorkedExample, worked_example
from reportgen.analysis.faults.worked.paths import Term, runs
from reportgen.network.elements.line import OverheadType
from reportgen.report.chapter import Chapter
from reportgen.report.chapters.example.steps import Step, Steps
from reportgen.report.chapters.impedances.chapter import type_name
from reportgen.report.kit.formats import METRES, decimals_for
from reportgen.report.kit.table import Column, Table, number, text
from reportgen.report.kit.tex import Tex
from reportgen.spanish import capital, join_words
from reportgen.study.fields import name_of, of
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import Line, Source, Transformer


class Block(NamedTuple):
    """A sentence, and the lines that it introduces."""

    lead: str
    steps: list[Step]


def _blocks(*found: tuple[str, Iterable[Step]]) -> list[Block]:
    return [block for lead, steps in found if (block := Block(lead, list(steps))).steps]


def _named(elements: Sequence[Element]) -> str:
    first = elements[0]
    kind = (
        f" ({first.conductor or first.cable})" if isinstance(first, Line) and (first.conductor or first.cable) else ""
    )
    if len(elements) > 1:
        return f"Tramos {join_words((element.id for element in elements), limit=16)}{kind}"
    return capital(name_of(first).partition(" ")[2]) + kind


class Example(Chapter):
    key, title, template = "ejemplo", "Ejemplo de cálculo", "example"

    @cached_property
    def _found(self) -> WorkedExample | None:
        return worked_example(self.results)

    def appears(self) -> bool:
        return self._found is not None

    @property
    def example(self) -> WorkedExample:
        assert self._found
        return self._found

    @cached_property
    def _steps(self) -> Steps:
        return Steps(self.example)

    @property
    def trunk_id(self) -> str:
        return self.example.state.network.bus_ids[self.example.trunk]

    @cached_property
    def _sections(self) -> list[Line]:
        links = self.example.state.network.path_to(self.example.bus_id)
        return [link.element for link in links if isinstance(link.element, Line)]

    @cached_property
    def _line_type(self) -> OverheadType | None:
        constants = maximum_constants(self.example.state.study)
        return next(filter(None, map(constants.overhead_type, self._sections)), None)

    @cached_property
    def line_blocks(self) -> list[Block]:
        if not (kind := self._line_type):
            return []
        reduced = "Reducido el neutro, los" if kind.neutral else "Los"
        return _blocks(
            (
                f"Para la línea de {type_name(kind)}, las constantes del terreno y los primeros términos de la matriz "
                "primitiva son:",
                self._steps.carson(kind),
            ),
            (
                f"{reduced} promedios de los términos propios y de los mutuos de la matriz de fase dan las impedancias "
                "de secuencia; cualquier otro tipo de línea se calcula igual:",
                self._steps.sequences(kind) if kind.phases == "ABC" else (),
            ),
        )

    @cached_property
    def element_blocks(self) -> list[Block]:
        if not (path := self.example.path):
            return []
        found: list[tuple[str, Iterable[Step]]] = []
        zero = {term.element.id: term for term in path.zero or ()}
        for term in path.positive:
            element, lead = term.element, f"Impedancia {of(name_of(term.element))}"
            if isinstance(element, Source):
                steps = self._steps.source(element, term, zero.get(element.id))
                found.append((f"{lead}, con la tensión en kV, la potencia en MVA y la corriente en kA:", steps))
            elif isinstance(element, Transformer):
                lead += ", vista desde el lado de la falla, con la tensión en kV y la potencia en MVA:"
                found.append((lead, [self._steps.transformer(element, term)]))
        return _blocks(*found)

    def _path_table(self, index: str, name: str, terms: list[Term], total: complex) -> Table:
        unit, found = self.study.header.length_unit, runs(terms)
        is_referred = any(differ(run.factor, 1) for run in found)

        def column(head: str, values: Iterable[object], unit: str, decimals: int | None, last: object = "") -> Column:
            return number(head, [*values, last], unit, decimals, optional=True)

        columns = [
            text("Elemento", [*(_named(run.elements) for run in found), "Suma"]),
            column("Longitud", (run.length_m and run.length_m / METRES[unit] for run in found), unit, 3),
            column("Circuitos", (run.circuits if run.circuits > 1 else None for run in found), "", 0),
            column(
                Tex(f"z_{index}"), (run.per_metre and run.per_metre * METRES[unit] for run in found), f"Ω/{unit}", 5
            ),
        ]
        if is_referred:
            own = [run.own for run in found]
            columns.append(column("A su tensión", own, "Ω", decimals_for(own, 4)))
            columns.append(number(Tex("n^2"), [*(run.factor for run in found), ""], digits=6))
        columns.append(column(Tex(f"Z_{index}"), (run.referred for run in found), "Ω", decimals_for([total], 5), total))
        note = "n es la relación de transformación que refiere el elemento a la tensión de la falla." * is_referred
        title = f"Suma de impedancias de secuencia {name} hasta la barra {self.trunk_id}"
        critical = [len(found), *range(len(found))]
        return Table(f"suma-{index}", title, columns, note, critical=critical, criterion="las primeras y la suma")

    @cached_property
    def path_tables(self) -> list[Table]:
        if not (path := self.example.path):
            return []
        z1, _, z0 = self.example.maximum.z
        zero = [self._path_table("0", "cero", path.zero, z0)] if path.zero else []
        return [self._path_table("1", "positiva", path.positive, z1), *zero]

    @cached_property
    def thevenin(self) -> list[Step]:
        return list(self._steps.thevenin(self.example.maximum))

    @cached_property
    def lateral_table(self) -> Table | None:
        example = self.example
        if example.trunk == example.bus:
            return None
        sections, constants = [s for s in self._sections if s.phases != "ABC"], maximum_constants(example.state.study)
        matrices = [constants.phase_matrix(section)[0] for section in sections]
        phases = ["ABC".index(phase) for phase in example.state.network.phases[example.bus]]
        columns = [text("Tramo", [*(section.id for section in sections), "Suma"])]
        for p, q in ((p, q) for p in phases for q in phases if p <= q):
            values = [*(complex(z[p, q]) for z in matrices), example.maximum.lateral(p, q)]
            columns.append(number(Tex(f"Z_{{{'abc'[p]}{'abc'[q]}}}"), values, "Ω", decimals_for(values[-1:], 5)))
        return Table("suma-ramal", f"Impedancias de fase del ramal, desde la barra {self.trunk_id}", columns)

    @property
    def ground_remark(self) -> str:
        z0 = self.example.maximum.z[2]
        if cmath.isinf(z0):
            return "La barra no tiene trayectoria de secuencia cero, de modo que su falla monofásica es nula."
        if cmath.isnan(z0):
            return "Faltan datos de secuencia cero, por lo que en esta barra no se calculan las fallas a tierra."
        return ""

    @cached_property
    def maximum_blocks(self) -> list[Block]:
        steps, faults = self._steps, self.example.maximum
        inverters = ", más lo que la elevan los inversores" if faults.inverter_terms else ""
        unit = " (c incluye la relación entre la tensión del generador y la nominal)"
        is_inside = self.is_iec and differ(faults.voltage_factor, self.example.source_factor(self.example.bus_id))
        return _blocks(
            (f"Tensión de fase de la fuente equivalente{unit * is_inside}{inverters}:", steps.voltage(faults)),
            ("Falla trifásica:", steps.three_phase(faults)),
            ("Falla bifásica:", steps.line_to_line(faults)),
            ("Falla monofásica:", steps.line_to_ground(faults)),
            (
                "Falla bifásica a tierra, en la fase con mayor corriente y en el retorno:",
                steps.two_lines_to_ground(faults),
            ),
            *self._asymmetry(),
        )

    def _asymmetry(self) -> Iterator[tuple[str, Iterable[Step]]]:
        example = self.example
        fault = Fault(self.results.breakers.scenarios[example.state.scenario.id].asymmetry.worst[example.bus])
        steps = list(self._steps.asymmetry(fault))
        origin = ""
        if steps and not steps[0].numbers:
            method = "del método C" if self.is_iec else "de las redes de reactancias y de resistencias"
            differs = " (por eso difiere de la de Z₁)" * (fault is Fault.THREE_PHASE)
            origin = f", con la relación X/R {method}{'' if self.is_iec else ' reducidas por separado'}{differs}"
        if not self.is_iec and self.study.criteria.magnitude == "E/X":
            origin += f"{' y' if origin else ','} con la corriente E/X, que desprecia las resistencias de la red"
        yield f"Pico y valor eficaz asimétrico de la falla {fault.label}, que es la de mayor pico{origin}:", steps

    @cached_property
    def minimum_blocks(self) -> list[Block]:
        steps, low, high = self._steps, self.example.minimum, self.example.maximum
        is_weaker = any(map(differ, low.z, high.z))
        if not (is_weaker or low.fault_resistance_ohm or differ(low.source_v, high.source_v)):
            return []
        resistance = self.numbers.quantity(low.fault_resistance_ohm, "Ω")
        through = f", a través de {resistance}" if low.fault_resistance_ohm else ""
        has_ground = low.current_a(Fault.LINE_TO_GROUND) > 0
        return _blocks(
            (
                "La red de las fallas mínimas, resuelta de igual modo, presenta:",
                steps.thevenin(low) if is_weaker else (),
            ),
            ("Su fuente equivalente es:", steps.voltage(low) if differ(low.source_v, high.source_v) else ()),
            (f"Falla trifásica{through}:", steps.three_phase(low)),
            (f"Falla bifásica{through}:", steps.line_to_line(low)),
            (f"Falla monofásica{through}:", steps.line_to_ground(low) if has_ground else ()),
        )

    @property
    def minimum_is_higher(self) -> bool:
        low, high = (each.current_a(Fault.LINE_TO_GROUND) for each in (self.example.minimum, self.example.maximum))
        return low > (1 + 1e-6) * high

    @cached_property
    def mva_table(self) -> Table | None:
        if not (method := self.example.mva):
            return None
        names = [
            _named([first]) if not rest else f"Tramos {first.id} a {rest[-1].id}, en serie"
            for (first, *rest), _, _ in method.terms
        ]
        columns = [
            text("Elemento", names),
            number(Tex("|Z_1|"), (term.ohms for term in method.terms), "Ω", digits=5),
            number(Tex("S_i"), (term.power_va / 1e6 for term in method.terms), "MVA", digits=5),
        ]
        return Table("mva", "Potencia de cortocircuito de cada elemento", columns)

    @cached_property
    def mva_steps(self) -> list[Step]:
        return list(self._steps.mva())

    @property
    def steps(self) -> list[Step]:
        """Every line that the chapter prints."""
        blocks = (*self.line_blocks, *self.element_blocks, *self.maximum_blocks, *self.minimum_blocks)
        return [*(step for block in blocks for step in block.steps), *self.thevenin, *self.mva_steps]


CHAPTER = Example
