"""What depends on which elements are closed: laterals, and the phase shifts around loops."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reportgen.spanish import join_words, natural_key, plural
from reportgen.study.checks.sink import Sink
from reportgen.study.connectivity import Connectivity
from reportgen.study.fields import name_of
from reportgen.study.graph import ElementT, Groups, by_bus
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import AnyTransformer, Line, Series
from reportgen.study.schema.loads import Load


class Flaw(NamedTuple):
    element: str
    attribute: str | None
    message: str


class Closed:
    """The connected elements of a study in one scenario, less those that are blamed or could not be read."""

    def __init__(self, study: Study, sink: Sink, blamed: set[str]) -> None:
        self.study, self.sink, self._blamed = study, sink, blamed
        self._connectivity = connectivity = Connectivity(study)
        self.buses_of = connectivity.closed_buses
        self.lines = self.among(study.lines)
        self.reactors = self.among(study.reactors)
        transformers = connectivity.closed(study.every_transformer())
        self.transformers = [t for t in transformers if all(t.buses) and t.id not in blamed]
        self.sources = self.among(connectivity.feeds)

    def among(self, elements: Iterable[ElementT]) -> list[ElementT]:
        return [
            element
            for element in self._connectivity.closed(elements)
            if element.id not in self._blamed and not self.sink.is_unread(element, "id", "in_service", "phases")
        ]


def flaws(study: Study, sink: Sink, blamed: set[str]) -> list[Flaw]:
    """The `blamed` branches, already reported as wrongly connected, are left out."""
    has_laterals = any(line.phases != "ABC" for line in study.lines)
    has_shifts = any(study.every_transformer())
    if not has_laterals and not has_shifts:
        return []
    closed = Closed(study, sink, blamed)
    return [*(_Laterals(closed).flaws() if has_laterals else ()), *(_phase_shifts(closed) if has_shifts else ())]


def _kind(line: Line) -> str:
    return "monofásico" if len(line.phases) == 1 else "bifásico"


class _Laterals:
    """Walks outwards from each three-phase network that has a source, the utility's and the largest first."""

    def __init__(self, closed: Closed) -> None:
        self._closed = closed
        self._lines_at = by_bus(
            sorted(
                (line for line in closed.lines if line.phases != "ABC" and line.from_bus != line.to_bus),
                key=lambda line: natural_key(line.id),
            )
        )
        three_phase: list[Element] = [*closed.reactors, *closed.transformers]
        three_phase += [line for line in closed.lines if line.phases == "ABC"]
        self._networks = Groups(map(closed.buses_of, three_phase))
        self._three_phase = three_phase
        self._trunks: set[str] = set()
        self._fed_by: dict[str, Line] = {}
        self._walked: set[int] = set()

    def flaws(self) -> Iterator[Flaw]:
        network_of, study = self._networks.of, self._closed.study
        sizes = Counter(map(network_of, study.nominal_v))
        taps: dict[str, list[str]] = defaultdict(list)
        for bus in self._lines_at:
            taps[network_of(bus)].append(bus)
        supplies = {source.id for source in study.sources}
        beyond_laterals: set[str] = set()
        for source in sorted(
            self._closed.sources, key=lambda s: (s.id not in supplies, -sizes[network_of(s.buses[0])])
        ):
            trunk = network_of(source.buses[0])
            if trunk not in self._trunks and trunk not in beyond_laterals:
                self._trunks.add(trunk)
                reached = list(taps[trunk])
                yield from self._walk(reached)
                beyond_laterals.update(map(network_of, reached))
        yield from self._three_phase_equipment()

    def _walk(self, queue: list[str]) -> Iterator[Flaw]:
        for bus in queue:
            upstream = self._fed_by[bus].phases if bus in self._fed_by else "ABC"
            for line in self._lines_at[bus]:
                far = line.to_bus if line.from_bus == bus else line.from_bus
                if id(line) in self._walked or not far:
                    continue
                self._walked.add(id(line))
                if far in self._fed_by or self._networks.of(far) in self._trunks:
                    message = (
                        f"el tramo {line.id} es {_kind(line)} y cierra un anillo en la barra {far}. Los ramales de una "
                        "o dos fases deben ser radiales: abra el anillo con «en_servicio: no» en uno de sus tramos."
                    )
                    yield Flaw(line.id, "phases", message)
                    continue
                if not set(line.phases) <= set(upstream):
                    yield self._lacks_phases(line, bus)
                self._fed_by[far] = line
                queue.append(far)

    def _lacks_phases(self, line: Line, bus: str) -> Flaw:
        feeder = self._fed_by[bus]
        own, fed = (f"{plural(len(each.phases), 'la fase', 'las fases')} {each.phases}" for each in (line, feeder))
        message = (
            f"el tramo {line.id} lleva {own}, pero a su barra {bus} el tramo {feeder.id} solo trae {fed}. "
            "Corrija «fases» en uno de los dos."
        )
        return Flaw(line.id, "phases", message)

    def _three_phase_equipment(self) -> Iterator[Flaw]:
        closed, study = self._closed, self._closed.study
        shunts: list[Element] = [*study.sources, *study.generators, *study.motors, *study.inverters]
        motor_loads = [load for load in study.loads if load.motor_share]
        for element in (*self._three_phase, *closed.among((*shunts, *motor_loads))):
            bus = next((bus for bus in closed.buses_of(element) if bus in self._fed_by), None)
            if bus is None:
                continue
            if isinstance(element, Line):
                yield self._lacks_phases(element, bus)
                continue
            line, has_motors = self._fed_by[bus], isinstance(element, Load)
            includes, remove = ("incluye motores y ", "quite «motor» o ") if has_motors else ("", "")
            message = (
                f"{name_of(element)} {includes}está en la barra {bus}, del ramal "
                f"{_kind(line)} {line.id}. En un ramal de una o dos fases solo se admiten cargas sin motores y "
                f"capacitores: {remove}use una barra trifásica."
            )
            yield Flaw(element.id, "motor_share" if has_motors else None, message)


def _phase_shifts(closed: Closed) -> Iterator[Flaw]:
    """Every way from one bus to another must shift the phase alike, or the loop is a short circuit."""
    series: list[Series] = [*closed.lines, *closed.reactors]
    zones = Groups(element.buses for element in series)
    windings_at: dict[str, list[tuple[AnyTransformer, dict[str, int]]]] = defaultdict(list)
    for transformer in sorted(closed.transformers, key=lambda t: natural_key(t.id)):
        windings, buses = transformer.connection.windings, closed.buses_of(transformer)
        if len(windings) == len(transformer.buses) and not closed.sink.is_unread(transformer, "connection"):
            clocks = {bus: w.clock for bus, w in zip(transformer.buses, windings, strict=True) if bus in buses}
            for bus in clocks:
                windings_at[zones.of(bus)].append((transformer, clocks))
    lag: dict[str, tuple[int, str]] = {}
    done: set[int] = set()
    for start in windings_at:
        queue = [start] if start not in lag else []
        lag.setdefault(start, (0, ""))
        for zone in queue:
            for transformer, clocks in windings_at[zone]:
                if id(transformer) in done:
                    continue
                done.add(id(transformer))
                here = lag[zone][0] - next(clock for bus, clock in clocks.items() if zones.of(bus) == zone)
                for bus, clock in clocks.items():
                    if (other := zones.of(bus)) not in lag:
                        lag[other] = here + clock, transformer.id
                        queue.append(other)
                    elif steps := (here + clock - lag[other][0]) % 12:
                        yield _shift_flaw(transformer, bus, steps, {lag[other][1], lag[zone][1]} - {""})


def _shift_flaw(transformer: AnyTransformer, bus: str, steps: int, others: set[str]) -> Flaw:
    partners = f" y la de {join_words(sorted(others))}" if others else ""
    message = (
        f"{name_of(transformer)} ({transformer.connection}) cierra en la barra {bus} un anillo con un desfase de "
        f"{30 * min(steps, 12 - steps)}°, que sería un cortocircuito. Revise su «conexion»{partners}, o abra el anillo."
    )
    return Flaw(transformer.id, "connection", message)
