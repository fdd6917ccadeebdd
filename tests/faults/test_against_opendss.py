"""Each fault is applied in OpenDSS, which solves in phase coordinates, and every current and voltage is compared."""

import numpy as np
import pytest

from reportgen.analysis.faults.results.fault import Fault
from reportgen.study.connectivity import Terminal
from tests.faults.networks import random_network
from tests.helpers import calculate

dss = pytest.importorskip("opendssdirect")
NODE = {"A": 1, "B": 2, "C": 3}


def script(network):
    def sequences(z1, z0):
        return f"r1={z1.real} x1={z1.imag} r0={z0.real} x0={z0.imag}"

    yield "clear"
    for n, (bus, z1, z0) in enumerate(network.sources):
        name = f"vsource.q{n}" if n else "circuit.test"
        yield f"new {name} bus1={bus} basekv={network.kv[bus]} pu=1 {sequences(z1, z0)}"
    for n, (start, end, km, z1, z0) in enumerate(network.lines):
        yield f"new line.l{n} bus1={start} bus2={end} {sequences(z1, z0)} c1=0 c0=0 length={km}"
    for n, (start, end, km, phases, z1, z0) in enumerate(network.laterals):
        own, mutual = (z0 + 2 * z1) / 3, (z0 - z1) / 3
        r, x, c = (
            f"[{s}]" if len(phases) == 1 else f"[{s} | {m} {s}]"
            for s, m in ((own.real, mutual.real), (own.imag, mutual.imag), (0, 0))
        )
        nodes = "".join(f".{NODE[phase]}" for phase in phases)
        yield f"new line.r{n} phases={len(phases)} bus1={start}{nodes} bus2={end}{nodes}"
        yield f"~ rmatrix={r} xmatrix={x} cmatrix={c} length={km}"
    for n, (high, low, mva, rated, z, connection, tap, *neutrals) in enumerate(network.transformers):
        yield f"new transformer.t{n} xhl={z.imag} ppm_antifloat=0 leadlag={'lead' if '11' in connection else 'lag'}"
        deltas = connection[0] == "D", "d" in connection
        for w, (bus, kv, delta, zn) in enumerate(zip((high, low), rated, deltas, neutrals, strict=True)):
            neutral = f".1.2.3.{10 + n} rneut={zn.real} xneut={zn.imag}" if zn else ""
            kv *= 1 + tap / 100 * (w == 0)
            yield f"~ wdg={w + 1} conn={'delta' if delta else 'wye'} kv={kv} kva={mva * 1000}"
            yield f"~ %r={z.real / 2} bus={bus}{neutral}"


def solve(commands):
    dss.Text.Commands([*commands, "set controlmode=off", "solve"])


def phasors(values):
    return np.array(values[::2]) + 1j * np.array(values[1::2])


def voltages(bus):
    dss.Circuit.SetActiveBus(bus)
    by_node = dict(zip(dss.Bus.Nodes(), phasors(dss.Bus.Voltages()), strict=True))
    return np.array([by_node.get(node, np.nan) for node in (1, 2, 3)])


def currents(element):
    """At the first terminal, by phase."""
    dss.Circuit.SetActiveElement(element)
    currents = np.zeros(3, complex)
    count = dss.CktElement.NumPhases()
    currents[np.array(dss.CktElement.NodeOrder()[:count]) - 1] = phasors(dss.CktElement.Currents())[:count]
    return currents


def fault_commands(fault, bus, phases, ohms):
    """The fault resistance is in each phase, between the two phases, or in the leg to ground."""
    nodes, bolt = [NODE[phase] for phase in phases], 1e-7
    if fault is Fault.THREE_PHASE:
        return [f"new fault.f phases=3 bus1={bus} r={ohms or bolt}"]
    if fault is Fault.LINE_TO_GROUND:
        return [f"new fault.f bus1={bus}.{nodes[0]} r={ohms or bolt}"]
    between = f"new fault.f bus1={bus}.{nodes[0]} bus2={bus}.{nodes[1]}"
    if fault is Fault.LINE_TO_LINE:
        return [f"{between} r={ohms or bolt}"]
    return [f"{between} r={bolt}", f"new fault.g bus1={bus}.{nodes[1]} r={ohms or bolt}"]


@pytest.mark.parametrize("seed", range(12))
def test_branch_currents_and_fault_voltages_by_phase(tmp_path, seed):
    network = random_network(seed)
    keys = network.study()
    keys["sistema"]["resistencia_de_falla"] = "12 ohm"
    state = calculate(tmp_path, **keys).states["base"]
    terminals = {f"line.l{n}": Terminal(f"L{n}", line[0]) for n, line in enumerate(network.lines)}
    terminals |= {f"line.r{n}": Terminal(f"R{n}", line[0]) for n, line in enumerate(network.laterals)}
    terminals |= {f"transformer.t{n}": Terminal(f"T{n}", unit[0]) for n, unit in enumerate(network.transformers)}
    model = list(script(network))
    solve(model)
    before = {name: currents(name) for name in terminals}
    prefault = {bus: voltages(bus) for bus in network.kv}

    compared = 0
    for level in (state.maximum, state.minimum):
        for bus in ("h1", "m1", "l1", "r0", "r1"):
            k = state.network.index[bus]
            # OpenDSS starts from its own no-load voltage, and the standards from the nominal one.
            nominal = level.prefault_v[k] * np.exp(-2j * np.pi / 3 * np.arange(3))
            scale = np.nanmean(
                nominal / np.where(np.isnan(prefault[bus]), np.inf, prefault[bus]), where=~np.isnan(prefault[bus])
            )
            for fault in (f for f in Fault if np.isfinite(level.current_a[f, k])):
                phases = [p for p, i in zip("ABC", level.phase_currents[fault, k], strict=True) if i]
                solve(model + fault_commands(fault, bus, phases, level.fault_resistance_ohm[k]))
                np.testing.assert_allclose(
                    level.phase_voltages[fault, k], voltages(bus) * scale, atol=2e-4 * abs(nominal[0])
                )
                for name, terminal in terminals.items():
                    ours = level.through(terminal, np.array([k]))[fault, 0]
                    np.testing.assert_allclose(ours, (currents(name) - before[name]) * scale, rtol=2e-4, atol=0.05)
                compared += 1
    assert compared == 2 * (3 * 4 + 3 + 1)
