"""Imported networks against pandapower's own IEC 60909 currents."""

import json
import random
import sys

import pytest

import reportgen
from reportgen.publish.importers.importing import import_model
from reportgen.study.loading import load_files
from reportgen.study.problems import StudyError

pp = pytest.importorskip("pandapower")
sc = pytest.importorskip("pandapower.shortcircuit")
pytestmark = pytest.mark.filterwarnings("ignore")


def random_net(seed):
    pick = random.Random(seed)
    u = pick.uniform
    net = pp.create_empty_network(f_hz=50)
    high, tertiary, other, low = (pp.create_bus(net, kv) for kv in (110, 10, 30, 0.4))
    medium = pp.create_buses(net, 12, 20)
    levels = {"s_sc_max_mva": u(2000, 5000), "s_sc_min_mva": u(900, 1500), "rx_max": 0.1, "rx_min": 0.2}
    pp.create_ext_grid(net, high, **levels, x0x_max=u(1, 3), r0x0_max=0.15, x0x_min=2, r0x0_min=0.2)
    zero = {"mag0_percent": 400, "mag0_rx": 0.1, "si0_hv_partial": 0.9}
    taps = {"tap_side": "hv", "tap_neutral": 0, "tap_pos": 2, "tap_step_percent": 1.5, "tap_changer_type": "Ratio"}
    for _ in range(2):
        unit = pp.create_transformer_from_parameters(
            net, high, medium[0], 40, 115, 21, 0.3, u(10, 14), 20, 0.05, 150, vector_group="Dyn",
            vk0_percent=u(9, 11), vkr0_percent=0.4, xn_ohm=u(0, 9), **zero, **taps,
        )  # fmt: skip
    pp.create_switch(net, high, unit, "t", closed=seed % 2 == 0)
    group = pick.choice(["Dyn", "Yyn"])
    pp.create_transformer_from_parameters(
        net, medium[5], low, 0.63, 20, 0.41, 1.1, 6, 0, 0, 150 * (group == "Dyn"), vector_group=group,
        vk0_percent=5.5, vkr0_percent=1, parallel=pick.choice([1, 2]), **zero,
    )  # fmt: skip
    pp.create_transformer3w_from_parameters(
        net, high, other, tertiary, 110, 30, 10.5, 60, 40, 20, 12, 6, 9, 0.3, 0.25, 0.35, 0, 0, 0, 150,
        vector_group="YNynd", vk0_hv_percent=11, vk0_mv_percent=5.5, vk0_lv_percent=8,
        vkr0_hv_percent=0.3, vkr0_mv_percent=0.3, vkr0_lv_percent=0.3,
    )  # fmt: skip
    ends = [(medium[pick.randrange(n)], medium[n]) for n in range(1, 10)]
    ends += [pick.sample(list(medium[:10]), 2) for _ in range(1 + 3 * (seed % 2))]
    for start, end in ends:
        line = pp.create_line_from_parameters(
            net, start, end, u(0.3, 4), u(0.1, 0.5), u(0.1, 0.4), 0, 0.3, parallel=pick.choice([1, 1, 2]),
            r0_ohm_per_km=u(0.6, 1), x0_ohm_per_km=u(0.9, 1.5), c0_nf_per_km=0, endtemp_degree=pick.choice([80, 160]),
        )  # fmt: skip
    pp.create_switch(net, end, line, "l", closed=False)
    pp.create_switch(net, medium[3], medium[10], "b")
    pp.create_switch(net, medium[4], medium[11], "b", z_ohm=0.05)
    pp.create_switch(net, medium[0], medium[9], "b", closed=False)
    pp.create_gen(net, medium[7], 4, sn_mva=6, vn_kv=21, xdss_pu=u(0.12, 0.2), rdss_ohm=0.5, cos_phi=0.85)
    pp.create_motor(net, tertiary, 2, 0.9, cos_phi_n=0.88, efficiency_n_percent=96, lrc_pu=5.5, rx=0.1, vn_kv=10)
    pp.create_sgen(net, medium[2], 1, sn_mva=2, generator_type="async", lrc_pu=5, rx=0.1, current_source=False)
    pp.create_load(net, medium[8], 1.2, 0.4)
    pp.create_shunt(net, medium[8], -0.3)
    return net


def imported(net, folder):
    pp.to_json(net, str(folder / "red.json"))
    return import_model(folder / "red.json")


@pytest.mark.parametrize("seed", range(4))
def test_currents_equal_pandapower(tmp_path, seed):
    net = random_net(seed)
    result = imported(net, tmp_path)
    buses = reportgen.calculate(load_files("estudio.yaml", result.files)).to_dict()["escenarios"]["base"]["barras"]
    for fault, key in (("3ph", "trifasica_a"), ("2ph", "bifasica_a"), ("1ph", "monofasica_a")):
        sc.calc_sc(net, fault=fault)
        for bus, ka in net.res_bus_sc.ikss_ka.items():
            assert buses[str(bus)]["maxima"][key] == pytest.approx(1000 * ka, rel=1e-3, abs=0.01), (fault, bus)
    assert all("coincide" in line for line in result.verdict)


def test_minimum_currents_without_machines(tmp_path):
    net = random_net(1)
    for table in ("gen", "sgen", "trafo3w"):
        net[table]["in_service"] = False
    results = reportgen.calculate(load_files("estudio.yaml", imported(net, tmp_path).files))
    buses = results.to_dict()["escenarios"]["base"]["barras"]
    sc.calc_sc(net, case="min")
    for bus, ka in net.res_bus_sc.ikss_ka.dropna().items():
        assert buses[str(bus)]["minima"]["trifasica_a"] == pytest.approx(1000 * ka, rel=1e-3)


def test_load_flow_voltages(tmp_path):
    net = random_net(2)
    net.motor["in_service"] = False
    net.trafo[["pfe_kw", "i0_percent", "tap_pos"]] = 0.0, 0.0, -1
    net.gen[["vm_pu", "sn_mva"]] = 1.06, 20.0
    results = reportgen.calculate(load_files("estudio.yaml", imported(net, tmp_path).files))
    buses = results.to_dict()["escenarios"]["base"]["barras"]
    pp.runpp(net, numba=False, init="dc")
    for bus, pu in net.res_bus.vm_pu.items():
        assert buses[str(bus)]["flujo"]["tension_pu"] == pytest.approx(pu, abs=1e-5)


def test_a_load_flow_model_says_what_it_lacks(tmp_path):
    net = pp.create_empty_network()
    one, other = pp.create_bus(net, 20, name="=Centro: 1"), pp.create_bus(net, 20, name="null")
    pp.create_ext_grid(net, one)
    pp.create_line(net, one, other, 1.234, "NA2XS2Y 1x95 RM/25 12/20 kV", name='Línea, "A"')
    pp.create_storage(net, other, 1, 2)
    result = imported(net, tmp_path)
    study = load_files("estudio.yaml", result.files)
    assert (study.lines[0].id, study.lines[0].buses, study.lines[0].length_m) == (
        'Línea, "A"', ("Centro: 1", "null"), pytest.approx(1234),
    )  # fmt: skip
    listed = " ".join(remark.line() for remark in result.remarks)
    assert all(word in listed for word in ("«infinita»", "secuencia cero", "«storage»", "capacitancia"))
    assert all("no se pudo comparar" in line for line in result.verdict)


def test_a_file_cannot_make_the_library_import_a_module(tmp_path, monkeypatch):
    (tmp_path / "named_by_the_file.py").write_text("class Thing: pass")
    monkeypatch.syspath_prepend(tmp_path)
    document = json.loads(pp.to_json(random_net(0)))
    thing = {"_module": "named_by_the_file", "_class": "Thing", "_object": "{}"}
    buses = json.loads(document["_object"]["bus"]["_object"])
    buses["data"][0][0] = thing
    document["_object"]["bus"]["_object"] = json.dumps(buses)
    document["_object"] |= {"extra": thing, "nested": {"list": [thing]}}
    (tmp_path / "red.json").write_text(json.dumps(document))
    assert "estudio.yaml" in import_model(tmp_path / "red.json").files
    assert "named_by_the_file" not in sys.modules


@pytest.mark.parametrize("text", ["", "[1]", '{"bus": 3}', '{"_class": "pandapowerNet", "_object": {}}'])
def test_other_json_is_refused(tmp_path, text):
    (tmp_path / "red.json").write_text(text)
    with pytest.raises(StudyError, match="no es una red de pandapower"):
        import_model(tmp_path / "red.json")
