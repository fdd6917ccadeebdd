"""A scenario with one more unit of a given size: what a hosting request tries."""

from dataclasses import replace

import numpy as np

from reportgen.analysis.state import ScenarioState
from reportgen.network.components import reactive_var
from reportgen.network.topology import Network
from reportgen.study.model import Study
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V, Transformer
from reportgen.study.schema.loads import HostingRequest, Inverter
from reportgen.study.schema.machines import Generator
from reportgen.study.values import Impedance

INDUCTION_POWER_FACTOR = 0.85
# The id of the unit and of its bus, and that of its transformer. No study can have them: its ids are stripped.
UNIT, STEP_UP = " generación nueva", " transformador nuevo"
_TERMINAL_V = 480.0


def power_factor(request: HostingRequest) -> float:
    return request.power_factor or (INDUCTION_POWER_FACTOR if request.kind == "induccion" else 1.0)


def absorbs(request: HostingRequest) -> bool:
    return request.kind == "induccion" or request.reactive == "absorbe"


def at_demand(state: ScenarioState, demand: float | None) -> ScenarioState:
    if demand is None:
        return state
    criteria = state.study.criteria.model_copy(update={"demand": demand})
    return replace(state, network=Network(state.study.model_copy(update={"criteria": criteria})))


def _with_unit(study: Study, request: HostingRequest, power_w: float) -> Study:
    rating_va, q_var = power_w / power_factor(request), reactive_var(power_w, power_factor(request))
    unit = {"id": UNIT, "bus": request.bus, "power_va": rating_va, "output_w": power_w}
    unit["q_var"] = -q_var if absorbs(request) else q_var
    changes: dict[str, object] = {}
    if step_up := request.transformer:
        high_v = study.nominal_v[request.bus]
        low_v = _TERMINAL_V if high_v > LOW_VOLTAGE_LIMIT_V else high_v
        transformer = Transformer.model_construct(
            id=STEP_UP,
            high_bus=request.bus,
            low_bus=UNIT,
            power_va=rating_va,
            voltages_v=(high_v, low_v),
            z=Impedance(complex(step_up.z_pu), "pu"),
            connection=step_up.connection,
        )
        changes = {"transformers": (*study.transformers, transformer), "nominal_v": study.nominal_v | {UNIT: low_v}}
        unit["bus"] = UNIT
    if request.kind == "inversor":
        inverter = Inverter.model_construct(None, **unit, fault_current_pu=request.fault_current_pu)
        return study.model_copy(update={**changes, "inverters": (*study.inverters, inverter)})
    generator = Generator.model_construct(
        None,
        **unit,
        kind=request.kind,
        power_factor=power_factor(request),
        xd2=Impedance(complex(request.xd2_pu), "pu"),
        neutral=0j if step_up and request.kind == "sincrono" else None,
    )
    return study.model_copy(update={**changes, "generators": (*study.generators, generator)})


def with_candidate(state: ScenarioState, request: HostingRequest, power_w: float) -> ScenarioState:
    return replace(state, network=Network(_with_unit(state.study, request, power_w)))


def leave_out_own_faults(state: ScenarioState) -> None:
    """Faults inside the new plant are for its own protection, which no study has yet: they get no figure."""
    if (bus := state.network.index.get(UNIT)) is not None:
        for level in (state.maximum, state.minimum):
            for each in (level, *(exception for _, exception in level.exceptions)):
                for figures in each.thevenin:
                    figures[bus] = np.nan
