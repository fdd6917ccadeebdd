"""What the duties of any network must satisfy."""

import random
from itertools import pairwise

import numpy as np
import pytest

from reportgen.analysis.faults.infeed import Infeed
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.iec.paths import FeedingPaths
from reportgen.network.graph import islands
from tests.faults.networks import random_network
from tests.helpers import calculate


def random_plant(seed, *, radial):
    """Meshes with laterals, machines of every kind with little data, an inverter and a motor load."""
    network, draw = random_network(seed), random.Random(seed)
    if radial:
        reached = set()
        network.lines = [
            line for line in network.lines if not set(line[:2]) <= reached and not reached.update(line[:2])
        ]
        network.transformers = [network.transformers[0], network.transformers[-1]]
    keys = network.study()
    keys["generadores"] = [
        {
            "id": "G1",
            "barra": "m0",
            "potencia": f"{draw.randint(2, 30)} MVA",
            "neutro": draw.choice(["solido", "8 ohm"]),
        },
        {"id": "G2", "barra": "l1", "potencia": "300 kVA", "tipo": "induccion"},
    ]
    keys["motores"] = [
        {"id": "M1", "barra": "m1", "potencia": f"{draw.randint(300, 5000)} hp"},
        {"id": "M2", "barra": "m1", "potencia": "2 MW", "tipo": "sincrono", "fp": 0.9},
        {"id": "M3", "barra": "l0", "potencia": "20 hp", "cantidad": 12},
    ]
    keys["cargas"] = [{"id": "C", "barra": "l1", "potencia": "200 kVA", "fp": 0.9, "motor": "60 %"}]
    keys["inversores"] = [{"id": "FV", "barra": "m1", "potencia": "1 MVA"}]
    return keys


def assert_ordered(*arrays):
    for lower, higher in pairwise(arrays):
        assert np.array_equal(np.isnan(lower), np.isnan(higher))
        assert not (lower > higher * (1 + 1e-9)).any()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("standard", ["ansi", "iec"])
@pytest.mark.filterwarnings("error")
def test_currents_keep_their_order(tmp_path, seed, standard):
    results = calculate(tmp_path, standard, **random_plant(seed, radial=seed % 2))
    breakers, three = results.breakers.scenarios["base"], Fault.THREE_PHASE
    first, figures = breakers.asymmetry, breakers.currents
    current_a = np.where(first.symmetrical_a > 0, first.symmetrical_a, np.nan)
    assert_ordered(2**0.5 * current_a, first.peak_a, 8**0.5 * current_a)
    if standard == "iec":
        assert not (seed % 2 and FeedingPaths(breakers.network).meshed.any())
        assert_ordered(
            0.5 * figures.steady_a[three], figures.breaking_a[three], current_a[three], figures.thermal_a[three]
        )
    else:
        assert_ordered(figures.thirty_cycle_a[three], figures.interrupting_a[three], current_a[three])
        assert 0 < np.nanmin(figures.nacd) < np.nanmax(figures.nacd) <= 1
    selection = breakers.selection
    assert selection.has_duty.all()
    assert (selection.usage[selection.fits] <= 1).all()
    assert b"NaN" not in results.json_bytes


@pytest.mark.parametrize("seed", range(6))
def test_a_path_is_a_machines_own_if_the_fault_parts_it_from_every_other_source(tmp_path, seed):
    network = calculate(tmp_path, "iec", **random_plant(seed, radial=seed % 2)).states["base"].network
    paths, tree = FeedingPaths(network), network.tree
    holders = [*network.sources, *(g for g in network.generators if g.kind == "sincrono")]
    for machine in (*network.generators, *network.motors):
        at, others = network.index[machine.bus], [network.index[h.bus] for h in holders if h is not machine]
        for bus, own in enumerate(paths.is_own(machine)):
            kept = (tree.start != tree.root) & (tree.start != bus) & (tree.end != bus)
            part = islands(tree.root + 1, tree.start[kept], tree.end[kept])
            assert own == (bus == at or part[at] not in part[others])


@pytest.mark.parametrize("seed", range(4))
def test_the_sources_add_up_to_the_fault(tmp_path, seed):
    state = calculate(tmp_path, **random_plant(seed, radial=True)).states["base"]

    infeed, network = Infeed(state.minimum), state.network
    for bus in np.unique(network.trunk_bus).tolist():
        contributions = infeed.at(bus)
        assert sum(source.referred for source in contributions) == pytest.approx(infeed.fault[bus])
        assert [source.own for source in contributions] == pytest.approx(
            [infeed.own(c.element)[bus] for c in contributions]
        )
    assert infeed.together([*network.sources, *network.generators]) == pytest.approx(infeed.fault)
