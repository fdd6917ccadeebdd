"""The load flow of seeded radial and meshed networks, against pandapower's."""

import math
import random

import numpy as np
import pytest

from reportgen.study.connectivity import Terminal
from tests.helpers import calculate, impedance

pandapower = pytest.importorskip("pandapower")
pytestmark = pytest.mark.filterwarnings("ignore")

TOLERANCE_PU = 1e-5


class Twins:
    """One random network, written both as a study and as a pandapower net."""

    def __init__(self, seed, *, meshed):
        self.draw, self.meshed = random.Random(seed), meshed
        self.net, self.study, self.index = pandapower.create_empty_network(f_hz=60), {}, {}
        high, middle, low = self.level("h", 115, 4, 10), self.level("m", 13.8, 14, 1), self.level("l", 0.48, 4, 0.02)
        for bus in self.draw.sample(high, 2 if meshed else 1):
            pu = round(self.draw.uniform(1, 1.03), 3)
            self.add("acometidas", barra=bus, potencia_3f="2000 MVA", tension_de_operacion=f"{pu} pu")
            pandapower.create_ext_grid(self.net, self.index[bus], vm_pu=pu)
        for _ in range(2 if meshed else 1):
            self.transformer(self.draw.choice(high), self.draw.choice(middle), 20, 115, 13.8)
            self.transformer(self.draw.choice(middle), self.draw.choice(low), 1, 13.8, 0.48)
        tertiary = self.level("t", 34.5, 2, 3), self.level("u", 4.16, 1, 0)
        self.three_windings(self.draw.choice(high), tertiary[0][0], tertiary[1][0])
        for buses, kw in ((middle, 900), (low, 150), (tertiary[0], 4000), (tertiary[1], 2000)):
            self.loads(buses, kw)
        self.generation(*self.draw.sample(middle[:-1], 5))

    def add(self, kind, **row):
        rows = self.study.setdefault(kind, [])
        rows.append({"id": f"{kind}{len(rows)}", **row})

    def level(self, prefix, kv, count, km):
        draw, buses = self.draw, [f"{prefix}{n}" for n in range(count)]
        for bus in buses:
            self.add("barras", id=bus, tension=f"{kv} kV")
            self.index[bus] = pandapower.create_bus(self.net, kv)
        ends = [(draw.choice(buses[:n]), buses[n]) for n in range(1, count)]
        if prefix == "m":
            start, end = ends.pop()
            self.add("lineas", id="enlace", de=start, a=end, z1="0 ohm")
            pandapower.create_switch(self.net, self.index[start], self.index[end], "b")
        ends += [draw.sample(buses[:-1], 2) for _ in range(count // 3 * self.meshed)]
        for start, end in ends:
            z = km * complex(draw.uniform(0.1, 0.5), draw.uniform(0.2, 0.5))
            self.add("lineas", id=f"L{len(self.net.line)}", de=start, a=end, z1=impedance(z))
            pandapower.create_line_from_parameters(
                self.net, self.index[start], self.index[end], 1, z.real, z.imag, 0, 1
            )
        return buses

    def transformer(self, high, low, mva, high_kv, low_kv):
        tap, z, r = self.draw.choice([-2, 0, 1]), self.draw.randint(5, 9), self.draw.choice([0.4, 1])
        low_kv = round(low_kv * self.draw.choice([1, 1.025]), 4)
        rating = {"potencia": f"{mva} MVA", "tensiones": f"{high_kv}/{low_kv} kV", "z": f"{z} %", "r": f"{r} %"}
        self.add("transformadores", alta=high, baja=low, conexion="Dyn1", derivacion=f"{2.5 * tap} %", **rating)
        taps = {"tap_side": "hv", "tap_neutral": 0, "tap_step_percent": 2.5, "tap_changer_type": "Ratio"}
        pandapower.create_transformer_from_parameters(
            self.net, self.index[high], self.index[low], mva, high_kv, low_kv, r, z, 0, 0, 30, tap_pos=tap, **taps
        )

    def three_windings(self, *buses):
        self.add(
            "transformadores_de_tres_devanados",
            **dict(zip(("alta", "media", "baja"), buses, strict=True)),
            potencias="30/20/10 MVA",
            tensiones="115/34.5/4.3 kV",
            conexion="YNyn0d11",
            alta_media={"z": "9 %", "r": "0.3 %"},
            alta_baja={"z": "8 %", "r": "0.4 %"},
            media_baja={"z": "3 %", "r": "0.5 %"},
        )
        figures = (115, 34.5, 4.3, 30, 20, 10, 9, 3, 8, 0.3, 0.5, 0.4, 0, 0)
        nodes = (self.index[bus] for bus in buses)
        pandapower.create_transformer3w_from_parameters(self.net, *nodes, *figures, shift_lv_degree=330)

    def loads(self, buses, most_kw):
        for bus in buses:
            kw, kvar = self.draw.randint(0, most_kw), self.draw.randint(-most_kw // 10, most_kw // 2)
            self.add("cargas", barra=bus, p=f"{kw} kW", q=f"{kvar} kvar")
            pandapower.create_load(self.net, self.index[bus], kw / 1000, kvar / 1000)

    def generation(self, capacitor, inverter, induction, regulating, motor):
        net, index, tangent = self.net, self.index, math.tan(math.acos(0.9))
        self.add("capacitores", barra=capacitor, q="900 kvar")
        pandapower.create_shunt(net, index[capacitor], -0.9)
        self.add("inversores", barra=inverter, potencia="3 MVA", generacion="2 MW", fp=0.9)
        pandapower.create_sgen(net, index[inverter], 2, 2 * tangent)
        self.add("generadores", barra=induction, tipo="induccion", potencia="1 MVA", generacion="0.8 MW", fp=0.9)
        pandapower.create_sgen(net, index[induction], 0.8, -0.8 * tangent)
        self.add("motores", barra=motor, potencia="500 kVA", fp=0.9)
        pandapower.create_load(net, index[motor], 0.45, 0.45 * tangent)
        limit = self.draw.choice([1, 19])
        control = {"tension_de_operacion": "1.01 pu", "q_minima": f"-{limit} Mvar", "q_maxima": f"{limit} Mvar"}
        self.add("generadores", barra=regulating, potencia="20 MVA", generacion="3 MW", **control)
        pandapower.create_gen(net, index[regulating], 3, 1.01, min_q_mvar=-limit, max_q_mvar=limit)


@pytest.mark.parametrize("meshed", [False, True], ids=["radial", "meshed"])
@pytest.mark.parametrize("seed", range(8))
def test_voltages_currents_and_losses(tmp_path, seed, meshed):
    twins = Twins(seed, meshed=meshed)
    net, flow = twins.net, calculate(tmp_path, **twins.study).states["base"].flow
    pandapower.runpp(net, calculate_voltage_angles=True, enforce_q_lims=True, tolerance_mva=1e-9, numba=False)
    assert flow.network.is_radial != meshed

    theirs = net.res_bus.loc[[twins.index[bus] for bus in flow.network.bus_ids]]
    phasors = theirs.vm_pu.to_numpy() * np.exp(1j * np.radians(theirs.va_degree.to_numpy()))
    assert np.abs(flow.phasor_pu - phasors).max() < TOLERANCE_PU

    for number, current_ka in net.res_line.i_from_ka.items():
        line = flow.network.elements[f"L{number}"]
        assert flow.current_a(Terminal(line.id, line.from_bus)) == pytest.approx(1000 * current_ka, abs=1e-3)
    loading = dict(zip((t.id for t in flow.transformers.elements), 100 * flow.transformers.loading, strict=True))
    for number, percent in net.res_trafo.loading_percent.items():
        assert loading[f"transformadores{number}"] == pytest.approx(percent, abs=1e-3)
    branches = (net.res_line, net.res_trafo, net.res_trafo3w)
    assert flow.balance.losses_va == pytest.approx(
        1e6 * sum(complex(b.pl_mw.sum(), b.ql_mvar.sum()) for b in branches), abs=1
    )
    for number, row in net.res_ext_grid.iterrows():
        assert flow.sources.power_va[number] == pytest.approx(1e6 * complex(row.p_mw, row.q_mvar), abs=1)

    # pandapower gives no current for a tie: Kirchhoff's law does.
    for bus, terminals in flow.network.terminals.items():
        assert abs(sum(map(flow.power_va, terminals))) < 0.1, bus
