"""Synchronous, induction and inverter sources in faults, each behind its transformer."""

import math

import numpy as np
import pytest

from reportgen.analysis.faults.results.fault import Fault
from reportgen.study.connectivity import Terminal
from tests.flow.feeders import feeder, line, step_up

PHASE_V = 13800 / math.sqrt(3)
BASE_OHM = 13800**2 / 2e6
GRID_Z1, GRID_Z0 = 0.2 + 2j + 4 * (0.3 + 0.4j), 0.3 + 1.6j + 4 * (0.6 + 1.3j)
TRANSFORMER_Z = (0.008 + 0.057j) * BASE_OHM
UNITS = {
    "sincrono": ("generadores", {"xd2": "0.18 pu", "x0": "0.06 pu", "x_r": 20, "neutro": "solido"}),
    "induccion": ("generadores", {"tipo": "induccion", "corriente_de_arranque": "5 pu", "x_r": 8}),
    "inversor": ("inversores", {"aporte": "1.3 pu"}),
}
MACHINE_Z = {"sincrono": (0.009 + 0.18j) * BASE_OHM, "induccion": 0.2 * (1 + 8j) / abs(1 + 8j) * BASE_OHM}


def with_units(folder, places, **keys):
    """`places` lists (kind, bus, connection): a 2 MVA unit behind its own transformer."""
    for number, (kind, bus, connection) in enumerate(places):
        where, data = UNITS[kind]
        keys.setdefault(where, []).append({"id": f"G{number}", "barra": f"BT{number}", "potencia": "2 MVA", **data})
        keys.setdefault("transformadores", []).append(step_up(f"T{number}", bus, f"BT{number}", 2, connection))
    return feeder(folder, **keys).states["base"].maximum


@pytest.mark.parametrize("standard", ["ansi", "iec"])
@pytest.mark.parametrize("meshed", [False, True])
def test_kirchhoff_holds_at_every_bus_with_every_kind_on_both_sides_of_the_fault(tmp_path, standard, meshed):
    lines = [line("L1", "S", "A"), line("L2", "A", "F"), line("L3", "F", "B"), line("R", "F", "R1", fases="BC")]
    lines += [line("L4", "S", "B", 9)] * meshed
    connections = iter(["Dyn1", "YNd1", "YNyn0", "YNyn0", "Dyn11", "YNd11"])
    places = [(kind, bus, next(connections)) for bus in "AB" for kind in UNITS]
    level = with_units(tmp_path, places, lineas=lines, sistema={"norma": standard})
    network = level.network
    faulted = np.arange(len(network.bus_ids))
    for bus, terminals in network.terminals.items():
        leaving = sum(level.through(terminal, faulted) for terminal in terminals)
        leaving[:, network.index[bus]] += level.phase_currents[:, network.index[bus]]
        assert np.abs(leaving[np.isfinite(level.current_a)]).max() < 1e-6, bus
    brought = level.contributions("F")
    assert min(abs(brought[side][Fault.THREE_PHASE, 0]) for side in ("L2", "L3")) > 500


@pytest.mark.parametrize("kind", UNITS)
@pytest.mark.parametrize("connection", ["Dyn1", "YNd1", "YNyn0"])
def test_each_kind_with_the_grounding_of_its_transformer(tmp_path, kind, connection):
    level = with_units(tmp_path, [(kind, "B", connection)])
    bus = np.array([level.network.index["B"]])
    source_v, z1, z0, unit_z0 = PHASE_V, GRID_Z1, GRID_Z0, None
    if kind == "inversor":
        source_v += abs(GRID_Z1) * 1.3 * 2e6 / (3 * PHASE_V)
    else:
        z1 = 1 / (1 / GRID_Z1 + 1 / (TRANSFORMER_Z + MACHINE_Z[kind]))
    if connection == "YNd1":
        unit_z0 = TRANSFORMER_Z
    elif connection == "YNyn0" and kind == "sincrono":
        unit_z0 = TRANSFORMER_Z + (0.003 + 0.06j) * BASE_OHM
    if unit_z0:
        z0 = 1 / (1 / GRID_Z0 + 1 / unit_z0)

    ground_a = 3 * source_v / abs(2 * z1 + z0)
    assert level.current_a[Fault.THREE_PHASE, bus[0]] == pytest.approx(source_v / abs(z1))
    assert level.current_a[Fault.LINE_TO_GROUND, bus[0]] == pytest.approx(ground_a)
    residual_a = abs(level.through(Terminal("T0", "B"), bus)[Fault.LINE_TO_GROUND, 0].sum())
    assert residual_a == pytest.approx(ground_a * abs(z0 / unit_z0) if unit_z0 else 0, abs=1e-6)
