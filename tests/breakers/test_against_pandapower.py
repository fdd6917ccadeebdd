"""IEC 60909 on seeded meshes, against pandapower.

Each network is drawn once and written in both programs. Where pandapower departs from the standard, the
test gives it data that undoes the departure, or leaves those buses to a closed form in test_iec.py:

- It applies KG to minimum currents; there its generators are given impedances divided by KG.
- Its generators have no zero sequence, so neutrals are isolated, and it leaks 1/(1000 + j1000) pu to ground at each.
- It corrects a unit's auxiliaries with KS, as if they lay outside the unit, so units have none.
- Method C drops the motors of a bus that also has a generator, so no bus has both.
"""

import math
import random

import numpy as np
import pytest

from reportgen.analysis.faults.results.fault import Fault
from tests.helpers import calculate, impedance

pp = pytest.importorskip("pandapower")
sc = pytest.importorskip("pandapower.shortcircuit")
pytestmark = pytest.mark.filterwarnings("ignore")

FAULTS = {"3ph": Fault.THREE_PHASE, "2ph": Fault.LINE_TO_LINE, "1ph": Fault.LINE_TO_GROUND}
THREE_WINDINGS = {"YNyn0d5": "YNynd", "YNy0d5": "YNyd", "Yyn0d5": "Yynd", "YNd5d5": "YNdd", "Dyn5yn5": "Dynyn"}


class Twins:
    """One network, as a study's lists and as a pandapower net."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.tolerance = self.random.choice([6, 10])
        self.net = pp.create_empty_network(f_hz=50, sn_mva=1)
        self.lists, self.kv = {}, []

    def uniform(self, low, high):
        return round(self.random.uniform(low, high), 4)

    def add(self, key, **fields):
        name = f"E{sum(map(len, self.lists.values()))}"
        self.lists.setdefault(key, []).append({"id": name} | fields)
        return name

    def bus(self, kv):
        self.kv.append(kv)
        return int(pp.create_bus(self.net, kv))

    def mesh(self, kv, size, km):
        buses = [self.bus(kv) for _ in range(size)]
        ends = [(self.random.choice(buses[:i]), buses[i]) for i in range(1, size)]
        for a, b in ends + [self.random.sample(buses, 2) for _ in range(2)]:
            z1 = complex(self.uniform(0.05, 0.4), self.uniform(0.1, 0.45))
            z0 = complex(self.uniform(0.3, 1), self.uniform(0.5, 1.6))
            length, hot = km * self.uniform(0.2, 1), self.random.choice([80, 160])
            self.add(
                "lineas", de=a, a=b, longitud=f"{length} km", temperatura_final=f"{hot} °C",
                z1=impedance(z1, "ohm/km"), z0=impedance(z0, "ohm/km"),
            )  # fmt: skip
            pp.create_line_from_parameters(
                self.net, a, b, length, z1.real, z1.imag, 0, 1,
                r0_ohm_per_km=z0.real, x0_ohm_per_km=z0.imag, c0_nf_per_km=0, endtemp_degree=hot,
            )  # fmt: skip
        return buses

    def feeder(self, bus):
        ours, theirs = {}, {}
        for case, c, mva in (("max", 1.1, self.uniform(3000, 6000)), ("min", 1.0, self.uniform(1000, 3000))):
            r_x, x0_x, r0_x0 = self.uniform(0.05, 0.3), self.uniform(0.8, 3), self.uniform(0.05, 0.3)
            x0 = x0_x * c * self.kv[bus] ** 2 / mva / math.hypot(1, r_x)
            ours[case] = {"potencia_3f": f"{mva} MVA", "x_r": 1 / r_x, "z0": impedance(complex(r0_x0 * x0, x0))}
            theirs |= {f"s_sc_{case}_mva": mva, f"rx_{case}": r_x, f"x0x_{case}": x0_x, f"r0x0_{case}": r0_x0}
        self.add("acometidas", barra=bus, minima=ours["min"], **ours["max"])
        pp.create_ext_grid(self.net, bus, **theirs)

    def transformer(self, high, low, mva, group, *, unit=False, changer=False):
        kv = [round(self.kv[bus] * self.uniform(1, 1.06), 3) for bus in (high, low)]
        z, r, zero = self.uniform(6, 16), self.uniform(0.3, 1), self.uniform(0.8, 1)
        side = {"YNd5": "neutro_alta", "Dyn5": "neutro_baja"}.get(group)
        neutral = complex(self.uniform(0, 5), self.uniform(0, 10)) if side and self.kv[low] > 1 else 0j
        name = self.add(
            "transformadores", alta=high, baja=low, potencia=f"{mva} MVA", tensiones=f"{kv[0]}/{kv[1]} kV",
            z=f"{z} %", r=f"{r} %", conexion=group, cambiador_bajo_carga=changer,
            **({"z0": f"{z * zero} %"} if "n" in group.lower() else {}),
            **({side: impedance(neutral)} if neutral else {}),
        )  # fmt: skip
        index = pp.create_transformer_from_parameters(
            self.net, high, low, mva, *kv, r, z, 0, 0, vector_group=group[:-1], vk0_percent=z * zero,
            vkr0_percent=r * zero, mag0_percent=1e12, mag0_rx=0, si0_hv_partial=0.5, xn_ohm=neutral.imag,
            oltc=changer, pt_percent=0, power_station_unit=unit,
        )  # fmt: skip
        self.net.trafo.loc[index, "rn_ohm"] = neutral.real
        return name, index

    def three_windings(self, buses, group):
        kv = [round(self.kv[bus] * self.uniform(1, 1.06), 3) for bus in buses]
        ours, theirs = {}, {}
        for pair, side, low in (("alta_media", "hv", 10), ("media_baja", "mv", 4), ("alta_baja", "lv", 7)):
            z, r, zero = self.uniform(low, low + 2), self.uniform(0.2, 0.5), self.uniform(0.85, 1)
            ours[pair] = {"z": f"{z} %", "r": f"{r} %", "z0": f"{z * zero} %"}
            figures = {"vk": z, "vkr": r, "vk0": z * zero, "vkr0": r * zero}
            theirs |= {f"{name}_{side}_percent": value for name, value in figures.items()}
        self.add(
            "transformadores_de_tres_devanados", alta=buses[0], media=buses[1], baja=buses[2], conexion=group,
            potencias="60/40/20 MVA", tensiones="/".join(map(str, kv)) + " kV", **ours,
        )  # fmt: skip
        pp.create_transformer3w_from_parameters(
            self.net, *buses, *kv, 60, 40, 20, pfe_kw=0, i0_percent=0, vector_group=THREE_WINDINGS[group], **theirs
        )

    def generator(self, bus, mva, unit=(None, np.nan), voltage_range=0):
        kv, xd2, fp = round(self.kv[bus] * self.uniform(1, 1.05), 3), self.uniform(0.1, 0.22), self.uniform(0.8, 0.9)
        r = xd2 * kv**2 / mva / self.uniform(15, 80)
        self.add(
            "generadores", barra=bus, potencia=f"{mva} MVA", tension=f"{kv} kV", xd2=f"{xd2} pu", r=f"{r:.12f} ohm",
            fp=fp, neutro="aislado", rango_de_tension=f"{voltage_range} %",
            **({"transformador_de_bloque": unit[0]} if unit[0] else {}),
        )  # fmt: skip
        pp.create_gen(
            self.net, bus, 0, sn_mva=mva, vn_kv=kv, xdss_pu=xd2, rdss_ohm=r, cos_phi=fp,
            pg_percent=voltage_range, power_station_trafo=unit[1],
        )  # fmt: skip

    def unit(self, high, mva, changer):
        bus = self.bus(self.random.choice([10, 20]))
        transformer = self.transformer(high, bus, mva, "YNd5", unit=True, changer=changer)
        self.generator(bus, mva, transformer, 0 if changer else self.uniform(0, 7.5))

    def motor(self, bus, mw):
        fp, efficiency = self.uniform(0.8, 0.9), self.uniform(90, 97)
        starting, r_x, count = self.uniform(4, 7), self.uniform(0.1, 0.42), self.random.choice([1, 3])
        self.add(
            "motores", barra=bus, potencia=f"{mw} MW", fp=fp, eficiencia=f"{efficiency} %", cantidad=count,
            corriente_de_arranque=f"{starting} pu", x_r=1 / r_x,
        )  # fmt: skip
        pp.create_motor(
            self.net, bus, mw * count, fp, cos_phi_n=fp, efficiency_n_percent=efficiency, lrc_pu=starting, rx=r_x,
            vn_kv=self.kv[bus],
        )  # fmt: skip

    def without_generator_corrections(self):
        """With cos φ = 1, pandapower's KG is Un·cmax/UrG whatever the reactance."""
        gen = self.net.gen
        factor = np.array(self.kv)[gen.bus] * 1.1 / gen.vn_kv
        gen[["xdss_pu", "rdss_ohm"]] = gen[["xdss_pu", "rdss_ohm"]].div(factor, axis=0)
        gen[["cos_phi", "pg_percent", "power_station_trafo"]] = 1.0, 0.0, np.nan
        self.net.trafo["power_station_unit"] = False


def random_twins(seed):
    twins = Twins(seed)
    choice = twins.random.choice
    high, medium, tertiary, low = (
        twins.mesh(110, 5, 30),
        twins.mesh(20, 5, 5),
        twins.mesh(10, 3, 1),
        twins.mesh(0.4, 3, 0.1),
    )
    twins.feeder(high[0])
    twins.feeder(high[-1])
    group = list(THREE_WINDINGS)[seed % len(THREE_WINDINGS)]
    twins.three_windings([choice(high), choice(medium), tertiary[0]], group)
    shifted = group in ("YNd5d5", "Dyn5yn5")
    twins.transformer(choice(high), choice(medium), 40, "Dyn5" if shifted else "YNyn0")
    twins.transformer(choice(high), choice(medium), 25, choice(["YNd5", "Yd5"] if shifted else ["Yy0", "Dd0"]))
    twins.transformer(choice(medium), low[0], 1, "Dyn5")
    twins.unit(choice(high), 150, changer=True)
    twins.unit(choice(high), 80, changer=False)
    twins.generator(medium[1], 12)
    twins.generator(tertiary[1], 5, voltage_range=choice([0, 5]))
    for bus, mw in ((medium[2], 3), (tertiary[2], 1), (low[1], 0.05)):
        twins.motor(bus, mw)
    return twins


@pytest.mark.parametrize("seed", range(5))
def test_currents_agree_within_a_thousandth(seed, tmp_path):
    twins = random_twins(seed)
    system = {"frecuencia": "50 Hz", "tolerancia_de_baja_tension": f"{twins.tolerance} %"}
    buses = [{"id": bus, "tension": f"{kv} kV"} for bus, kv in enumerate(twins.kv)]
    results = calculate(tmp_path, "iec", sistema=system, barras=buses, **twins.lists)
    state, currents = results.states["base"], results.breakers.scenarios["base"].currents
    assert state.network.bus_ids == tuple(map(str, range(len(buses))))

    for case, level in (("max", state.maximum), ("min", state.minimum)):
        if case == "min":
            twins.without_generator_corrections()
        for name, fault in FAULTS.items():
            peak = case == "max" and name != "1ph"
            sc.calc_sc(twins.net, fault=name, case=case, lv_tol_percent=twins.tolerance, ip=peak, ith=peak)
            theirs = twins.net.res_bus_sc * 1e3
            compared = level.current_a[fault] > 0
            assert compared.sum() >= 13
            assert (theirs.ikss_ka[~compared] < 1).all()
            assert level.current_a[fault][compared] == pytest.approx(theirs.ikss_ka[compared].to_numpy(), rel=1e-3)
            if peak:
                assert currents.peak_a[fault] == pytest.approx(theirs.ip_ka.to_numpy(), rel=1e-3)
                assert currents.thermal_a[fault] == pytest.approx(theirs.ith_ka.to_numpy(), rel=1e-3)
