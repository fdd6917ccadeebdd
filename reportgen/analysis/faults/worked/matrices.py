"""Per-unit bases, and the matrices of a network small enough to print."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.worked.paths import path_terms
from reportgen.network.arrays import Complexes, Floats, Indices
from reportgen.network.components import SQRT3
from reportgen.network.sequence.networks import POSITIVE
from reportgen.network.topology import Network
from reportgen.study.model import Study

MOST_BUSES = 14
MOST_PATH_BUSES = 10


class Base(NamedTuple):
    voltage_v: float
    current_a: float
    impedance_ohm: float
    buses: tuple[str, ...]


def bases(study: Study) -> list[Base]:
    """Ib = Sb/(√3·Ub) and Zb = Ub²/Sb, from the highest voltage down."""
    levels: dict[float, list[str]] = {}
    for bus, voltage_v in study.nominal_v.items():
        levels.setdefault(voltage_v, []).append(bus)
    power_va = study.system.base_power_va
    return [Base(v, power_va / (SQRT3 * v), v**2 / power_va, tuple(levels[v])) for v in sorted(levels, reverse=True)]


def base_ohm(network: Network) -> Floats:
    return network.nominal_v**2 / network.study.system.base_power_va


def per_unit(network: Network, z_ohm: Complexes) -> Complexes:
    """By bus. What is infinite stays so."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(z_ohm), z_ohm, z_ohm / base_ohm(network))


def three_phase_buses(network: Network) -> Indices:
    """The energised ones, from the supply outwards."""
    order = network.feeder_order
    return np.asarray(order[network.energised[order] & (network.trunk_bus[order] == order)])


@dataclass(frozen=True)
class BusMatrices:
    """Positive sequence, per unit. Transformers' inner nodes are reduced away. Ties leave no `ybus`."""

    buses: list[str]
    zbus: Complexes
    ybus: Complexes | None


def bus_matrices(level: FaultLevel) -> BusMatrices | None:
    """An infinite bus is part of the reference."""
    network, circuit = level.network, level.networks.circuits[POSITIVE]
    buses = three_phase_buses(network)
    buses = buses[circuit.thevenin[buses] != 0]
    if not 2 <= len(buses) <= MOST_BUSES:
        return None
    buses = np.sort(buses)
    scale = np.sqrt(base_ohm(network)[buses])
    zbus = np.array([circuit.column(bus)[buses] for bus in buses.tolist()]) / np.outer(scale, scale)
    ybus = None
    if np.linalg.cond(zbus) < 1e9:
        ybus = np.linalg.inv(zbus).astype(complex)
        ybus[np.abs(ybus) < 1e-9 * np.abs(ybus).max()] = 0
    return BusMatrices([network.bus_ids[bus] for bus in buses], zbus, ybus)


@dataclass(frozen=True)
class PathMatrix:
    """Zth = Zs + K·z in per unit, with Kij = 1 where branch j lies between bus i and the source."""

    buses: list[str]
    branches: list[str]
    k: list[list[int]]
    z: Complexes
    source_z: complex
    thevenin: Complexes


def path_matrix(level: FaultLevel) -> PathMatrix | None:
    """None unless the network is small and radial, with one source, and ratios that match its bases."""
    network, bases_ohm = level.network, base_ohm(level.network)
    buses = three_phase_buses(network).tolist()
    if not 3 <= len(buses) <= MOST_PATH_BUSES:
        return None
    paths = [terms for bus in buses if (terms := path_terms(level, bus, POSITIVE))]
    if len(paths) < len(buses) or len({terms[0].element.id for terms in paths}) > 1:
        return None
    z = {term.element.id: term.own / bases_ohm[term.bus] for terms in paths for term in terms}
    source_z = complex(z.pop(paths[0][0].element.id))
    k = [[int(any(term.element.id == branch for term in terms)) for branch in z] for terms in paths[1:]]
    impedances = np.array(list(z.values()), complex)
    thevenin = source_z + np.array(k) @ impedances
    if not np.allclose(thevenin, per_unit(network, level.thevenin.z1)[buses[1:]], rtol=1e-7, atol=0):
        return None
    return PathMatrix([network.bus_ids[bus] for bus in buses[1:]], list(z), k, impedances, source_z, thevenin)
