"""Judges a load flow: no solution, voltages out of their band, overloads, and units that cannot do as asked."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.findings.model import Case
from reportgen.analysis.findings.registry import FindingKind
from reportgen.analysis.loadflow.results.flow import Flow
from reportgen.analysis.loadflow.results.loadings import Loadings
from reportgen.analysis.loadflow.results.study import LoadFlowResults
from reportgen.analysis.loadflow.results.voltages import BusVoltages
from reportgen.study.schema.base import Element
from reportgen.study.schema.machines import Generator

# A generator that absorbs less than this share of its rating is idling, not motoring.
_MOTORING_SHARE = 1e-3


@dataclass(frozen=True)
class NoConvergence(Case):
    """The iteration finds no solution. No element is to blame."""


@dataclass(frozen=True)
class ConflictingVoltages(Case):
    """The elements hold one point of the network at unequal voltages."""


@dataclass(frozen=True)
class VoltageOutOfBand(Case):
    """The elements are the buses beyond `limit_pu`. The first is the worst, at `worst_pu`."""

    worst_pu: float
    limit_pu: float


@dataclass(frozen=True)
class LowVoltage(VoltageOutOfBand):
    """The buses are under the band."""


@dataclass(frozen=True)
class HighVoltage(VoltageOutOfBand):
    """The buses are over the band."""


@dataclass(frozen=True)
class Overload(Case):
    """The elements are overloaded. The first is the worst, at `worst_loading` per unit of its rating."""

    worst_loading: float


@dataclass(frozen=True)
class AtReactiveLimit(Case):
    """The units reach a reactive limit before the voltage that they regulate."""


@dataclass(frozen=True)
class Motoring(Case):
    """The generator that holds a network with no supply would have to absorb active power."""

    absorbed_w: float


@dataclass(frozen=True)
class OutputUnstated(Case):
    """The generators deliver nothing, because the study does not say how much."""


FlowCase = (
    NoConvergence
    | ConflictingVoltages
    | LowVoltage
    | HighVoltage
    | Overload
    | AtReactiveLimit
    | Motoring
    | OutputUnstated
)


def judge(results: LoadFlowResults, scenario: str) -> Iterator[FlowCase]:
    flow = results.flows.get(scenario)
    if flow is None:
        return
    if flow.conflict:
        yield ConflictingVoltages(FindingKind.FLOW_UNSOLVED, flow.conflict)
    elif not flow.converged:
        yield NoConvergence(FindingKind.FLOW_UNSOLVED, ())
    else:
        yield from _voltages(flow.voltages)
        yield from _overloads(FindingKind.LINE_OVERLOAD, flow.lines)
        yield from _overloads(FindingKind.TRANSFORMER_OVERLOAD, flow.transformers)
        yield from _overloads(FindingKind.GENERATOR_OVERLOAD, flow.sources)
        yield from _units(flow)


def _voltages(voltages: BusVoltages) -> Iterator[FlowCase]:
    bus_ids, magnitude_pu = voltages.network.bus_ids, voltages.magnitude_pu
    if low := voltages.low_buses.tolist():
        buses = tuple(bus_ids[bus] for bus in low)
        yield LowVoltage(FindingKind.LOW_VOLTAGE, buses, float(magnitude_pu[low[0]]), voltages.band.low_pu)
    if high := voltages.high_buses.tolist():
        buses = tuple(bus_ids[bus] for bus in high)
        yield HighVoltage(FindingKind.HIGH_VOLTAGE, buses, float(magnitude_pu[high[0]]), voltages.band.high_pu)


def _overloads(kind: FindingKind, loadings: Loadings[Element]) -> Iterator[FlowCase]:
    if rows := loadings.overloaded.tolist():
        overloaded = tuple(loadings.elements[row].id for row in rows)
        yield Overload(kind, overloaded, worst_loading=float(loadings.loading[rows[0]]))


def _units(flow: Flow) -> Iterator[FlowCase]:
    if flow.limited:
        yield AtReactiveLimit(FindingKind.REACTIVE_LIMIT, flow.limited)
    idle: list[str] = []
    for output, delivered_w in zip(flow.outputs, flow.sources.power_va.real.tolist(), strict=True):
        generator = output.element
        if not isinstance(generator, Generator):
            continue
        if output.balances:
            if delivered_w < -_MOTORING_SHARE * generator.power_va:
                yield Motoring(FindingKind.GENERATOR_MOTORING, (generator.id,), absorbed_w=-delivered_w)
        elif generator.output_w is None and not output.power_va.real:
            idle.append(generator.id)
    if idle:
        yield OutputUnstated(FindingKind.OUTPUT_UNSTATED, tuple(idle))
