"""Which machines get a curve."""

from collections.abc import Sequence
from typing import NamedTuple

from reportgen.analysis.breakers.results.waveforms import MachineCurves
from reportgen.analysis.breakers.waveforms.closed_forms import Decrement, generator_decrement
from reportgen.analysis.breakers.waveforms.induction import InductionModel, induction_model
from reportgen.network.elements.machine import rated_va
from reportgen.network.topology import Network
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator, MachineKind


class _InService(NamedTuple):
    """A machine, and the study as it is in the first scenario that has it in service."""

    machine: AnyMachine
    study: Study


def machine_curves(networks: Sequence[Network]) -> MachineCurves:
    return MachineCurves(
        generators=[decrement.curve() for decrement in generator_decrements(networks)],
        induction=[model.curve() for model in induction_models(networks)],
    )


def generator_decrements(networks: Sequence[Network]) -> list[Decrement]:
    """The models of the synchronous generators that get a curve."""
    chosen = _chosen(networks, "sincrono")
    return [generator_decrement(machine, study) for machine, study in chosen if isinstance(machine, Generator)]


def induction_models(networks: Sequence[Network]) -> list[InductionModel]:
    """The models of the induction machines that get a curve, not yet simulated."""
    return [induction_model(machine, study) for machine, study in _chosen(networks, "induccion")]


def _chosen(networks: Sequence[Network], kind: MachineKind) -> list[_InService]:
    """Every machine of a kind that is given data for its curve or, if none is, the largest.

    Synchronous motors get no curve.
    """
    by_id: dict[str, _InService] = {}
    for network in networks:
        machines: list[AnyMachine] = [*network.generators]
        if kind == "induccion":
            machines += network.motors
        for machine in machines:
            if machine.kind == kind:
                by_id.setdefault(machine.id, _InService(machine, network.study))
    with_data = [candidate for candidate in by_id.values() if _has_curve_data(candidate.machine)]
    if with_data or not by_id:
        return with_data
    return [max(by_id.values(), key=lambda candidate: rated_va(candidate.machine))]


def _has_curve_data(machine: AnyMachine) -> bool:
    if isinstance(machine, Generator) and any((machine.xd, machine.td2_s, machine.td1_s, machine.ta_s)):
        return True
    return any((machine.rotor_r, machine.xm, machine.inertia_s))
