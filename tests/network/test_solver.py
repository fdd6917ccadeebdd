"""The sparse solver against dense linear algebra, on seeded random meshes."""

import numpy as np
import pytest
from scipy.sparse import csc_array

from reportgen.network.sequence.circuit import Circuit
from reportgen.network.sequence.zbus import Zbus


def random_circuit(seed, *, ratios=True):
    random = np.random.default_rng(seed)
    buses = int(random.integers(2, 60))
    edges = [(int(random.integers(bus)), bus) for bus in range(1, buses)]
    edges += [tuple(random.choice(buses, 2, replace=False)) for _ in range(random.integers(0, buses) * (seed % 3))]
    series = len(edges)
    edges += [(int(bus), buses) for bus in random.choice(buses, random.integers(1, 4))]
    start, end = np.array(edges).T
    ratio = np.ones(len(edges))
    if ratios:
        ratio[:series] = np.where(random.random(series) < 0.2, random.uniform(0.5, 2, series), 1)
    return buses + 1, start, end, ratio, random.uniform(0, 1, len(edges)) + 1j * random.uniform(0.1, 3, len(edges))


def dense(size, start, end, ratio, z):
    """Zbus, and each branch's current for one ampere drawn at each bus."""
    incidence = np.zeros((len(z), size))
    incidence[np.arange(len(z)), start] = 1
    incidence[np.arange(len(z)), end] = -ratio
    incidence = incidence[:, :-1]
    zbus = np.linalg.inv(incidence.T @ (incidence / z[:, None]))
    return zbus, -(incidence @ zbus) / z[:, None]


def all_shares(circuit):
    return np.array([circuit.shares(branch, np.arange(circuit.size - 1)) for branch in range(len(circuit.start))])


@pytest.mark.parametrize("seed", range(40))
def test_equals_the_dense_inverse(seed):
    data = random_circuit(seed)
    circuit, (zbus, shares) = Circuit(*data), dense(*data)
    np.testing.assert_allclose(circuit.thevenin[:-1], zbus.diagonal(), rtol=1e-9)
    np.testing.assert_allclose(circuit.column(1)[:-1], zbus[:, 1], rtol=1e-9)
    np.testing.assert_allclose(all_shares(circuit), shares, atol=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_ties_are_the_limit_of_small_impedances(seed):
    *graph, z = random_circuit(seed, ratios=False)
    tie = np.random.default_rng(seed).random(len(z)) < 0.3
    circuit, (zbus, shares) = Circuit(*graph, np.where(tie, 0, z)), dense(*graph, np.where(tie, 1e-7, z))
    np.testing.assert_allclose(circuit.thevenin[:-1], zbus.diagonal(), atol=1e-4)
    np.testing.assert_allclose(all_shares(circuit), shares, atol=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_a_missing_impedance_voids_exactly_the_buses_that_depend_on_it(seed):
    *graph, z = random_circuit(seed, ratios=False)
    missing = np.arange(len(z)) == np.random.default_rng(seed).integers(len(z))
    one, other = (dense(*graph, np.where(missing, guess, z))[0].diagonal() for guess in (0.01j, 100 + 50j))
    found = Circuit(*graph, np.where(missing, np.nan, z)).thevenin[:-1]
    depends = ~np.isclose(one, other, rtol=1e-12, atol=0)
    np.testing.assert_array_equal(np.isnan(found), depends)
    np.testing.assert_allclose(found[~depends], one[~depends])


@pytest.mark.parametrize("seed", range(60))
def test_fill_and_pivots_that_cancel_exactly(seed):
    """Small integers cancel often; a transformer's star may have a negative leg."""
    random = np.random.default_rng(seed)
    upper = np.triu(random.choice([0, 0, 1, -1], (9, 9)), 1)
    matrix = (upper + upper.T + np.diag(random.choice([1, 2, 4], 9))).astype(complex)
    if abs(np.linalg.det(matrix)) < 0.5:
        matrix += 8 * np.eye(9)
    np.testing.assert_allclose(Zbus(csc_array(matrix)).diagonal, np.linalg.inv(matrix).diagonal(), atol=1e-8)


def test_a_chain_too_deep_for_recursion():
    buses = 20_000
    start = np.arange(buses)
    end = np.concatenate([[buses], start[:-1]])
    circuit = Circuit(buses + 1, start, end, np.ones(buses), np.full(buses, 0.01 + 0.02j))
    np.testing.assert_allclose(circuit.thevenin[:-1], (start + 1) * (0.01 + 0.02j), rtol=1e-7)
