"""Finds which of its standard's rules a study uses."""

import math
from collections.abc import Iterable, Iterator, Sequence

from reportgen.analysis.breakers.ratings import voltage_classes
from reportgen.analysis.breakers.results.method import (
    AnsiConstants,
    AppliedCorrection,
    FictitiousResistance,
    IecConstants,
    MachineMultipliers,
    Method,
)
from reportgen.analysis.breakers.results.scenario import ScenarioBreakerResults
from reportgen.analysis.standards.ansi import factors as ansi
from reportgen.analysis.standards.ansi.duties import weighs_nacd
from reportgen.analysis.standards.ansi.machines import MULTIPLIERS, machine_class
from reportgen.analysis.standards.iec import factors as iec
from reportgen.analysis.standards.iec.corrections import Corrections
from reportgen.network.elements.machine import LARGE_MACHINE_VA, fictitious_r_x, nameplate
from reportgen.network.topology import Network
from reportgen.study.model import Study
from reportgen.study.schema.breakers import Capability
from reportgen.study.schema.machines import AnyMachine


def method_of(study: Study, scenarios: Sequence[ScenarioBreakerResults]) -> Method:
    criteria, is_iec = study.criteria, study.system.standard == "iec"
    networks = [breakers.network for breakers in scenarios]
    nameplates: list[Capability] = [*study.catalog.own_breakers]
    nameplates += (installed.breaker for breakers in scenarios for installed in breakers.installed.values())
    return Method(
        voltage_classes=voltage_classes(study),
        ansi=_ansi_constants(criteria.breaker_cycles),
        machines=[] if is_iec else _machine_multipliers(networks),
        low_voltage_kinds={criteria.low_voltage_breaker, *(breaker.kind for breaker in nameplates if breaker.kind)},
        uses_k=any((breaker.k or 1) > 1 for breaker in nameplates),
        is_weighted=not is_iec and weighs_nacd(criteria, criteria.breaker_cycles),
        iec=_iec_constants(),
        corrections=_distinct_corrections(networks) if is_iec else [],
        decay_curves=_decay_curves(networks, criteria.minimum_delay_s) if is_iec else [],
    )


def _ansi_constants(breaker_cycles: int) -> AnsiConstants:
    return AnsiConstants(
        parting=ansi.PARTING[breaker_cycles],
        local_share=ansi.LOCAL_SHARE,
        test_x_r=ansi.TEST_X_R,
        small_moulded_case_a=ansi.SMALL_MOULDED_CASE_A,
        medium_moulded_case_a=ansi.MEDIUM_MOULDED_CASE_A,
        fused_asymmetry=ansi.FUSED_ASYMMETRY,
    )


def _iec_constants() -> IecConstants:
    resistance = FictitiousResistance(
        large_from_va=LARGE_MACHINE_VA,
        large=fictitious_r_x(power_va=math.inf, voltage_v=math.inf),
        small=fictitious_r_x(power_va=0.0, voltage_v=math.inf),
        low_voltage=fictitious_r_x(power_va=0.0, voltage_v=0.0),
    )
    return IecConstants(near_ratio=iec.NEAR_RATIO, fictitious_r_x=resistance)


def _machine_multipliers(networks: Iterable[Network]) -> list[MachineMultipliers]:
    """Each machine, with its data in the first scenario that has it in service."""
    by_id: dict[str, MachineMultipliers] = {}
    for network in networks:
        machines: list[AnyMachine] = [*network.generators, *network.motors]
        for machine in machines:
            if machine.id not in by_id:
                by_id[machine.id] = _multipliers_of(machine, network.study)
    return list(by_id.values())


def _multipliers_of(machine: AnyMachine, study: Study) -> MachineMultipliers:
    plate, its_class = nameplate(machine, study), machine_class(machine, study)
    return MachineMultipliers(
        id=machine.id,
        machine_class=its_class,
        power_va=plate.power_va,
        xd2_pu=plate.xd2_pu,
        x_r=plate.z.imag / plate.z.real if plate.z.real else math.inf,
        multipliers=MULTIPLIERS[its_class],
    )


def _distinct_corrections(networks: Iterable[Network]) -> list[AppliedCorrection]:
    every = (applied for network in networks for applied in _corrections(Corrections(network)))
    return list({applied.correction: applied for applied in every}.values())


def _corrections(corrections: Corrections) -> Iterator[AppliedCorrection]:
    """The factors for faults outside the units, and then those for faults inside each one."""
    unit_transformers = {unit.generator.id: unit.transformer.id for unit in corrections.units}
    for of_element in corrections.outside.values():
        for correction in of_element:
            yield AppliedCorrection(correction, unit_transformers.get(correction.element))
    for unit in corrections.units:
        yield AppliedCorrection(corrections.of_generator_inside(unit))
        if len(unit.auxiliaries):
            yield AppliedCorrection(corrections.of_transformer_inside(unit))


def _decay_curves(networks: Iterable[Network], minimum_delay_s: float) -> list[iec.DecayCurves]:
    if not any(network.generators or network.motors for network in networks):
        return []
    return [curves for curves, _ in iec.curve_weights(minimum_delay_s)]
