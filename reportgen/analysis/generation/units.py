"""Which generation a study is about, and the scenario that it is measured against."""

from dataclasses import replace

from reportgen.analysis.loadflow.dispatch import active_output_w
from reportgen.analysis.loadflow.results.output import Unit
from reportgen.analysis.state import ScenarioState
from reportgen.network.topology import Network
from reportgen.spanish import natural_key
from reportgen.study.model import Study
from reportgen.study.schema.loads import Inverter


def base_scenario(study: Study) -> str:
    return study.criteria.base_scenario or study.scenarios[0].id


def reaches_a_supply(network: Network, bus: str) -> bool:
    island = network.island[network.index[bus]]
    return any(network.island[network.index[source.bus]] == island for source in network.sources)


def _units(network: Network) -> list[Unit]:
    units: list[Unit] = [*network.generators, *network.inverters]
    return sorted(units, key=lambda unit: natural_key(unit.id))


def parallel_units(network: Network) -> list[Unit]:
    """The generators and inverters that run in parallel with a utility, by id."""
    return [unit for unit in _units(network) if reaches_a_supply(network, unit.bus)]


def distributed_units(network: Network) -> list[Unit]:
    """The parallel inverters, and machines of stated output. A machine with none is there for its fault current."""
    return [unit for unit in parallel_units(network) if isinstance(unit, Inverter) or unit.output_w is not None]


def added_units(base: Network, network: Network) -> list[Unit]:
    """The parallel units that the base lacks, or has smaller or giving less."""
    in_base = {unit.id: unit for unit in _units(base)}

    def is_added(unit: Unit) -> bool:
        before = in_base.get(unit.id)
        return before is None or unit.power_va > before.power_va or active_output_w(unit) > active_output_w(before)

    return [unit for unit in parallel_units(network) if is_added(unit)]


def without_units(state: ScenarioState, units: list[Unit]) -> ScenarioState:
    """The same scenario with these units out of service. Their transformers stay."""
    return replace(state, network=Network(state.study.with_changes({unit.id: {"in_service": False} for unit in units})))
