import random

import pytest

import reportgen
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.state import solve_scenarios
from reportgen.report.diagram.drawing import one_line
from tests.diagram import networks
from tests.diagram.inspection import assert_faithful, assert_legible, name_of, texts
from tests.diagram.networks import section, supply
from tests.helpers import STUDIES, write_study

BOX = {"width_mm": 170, "height_mm": 205}
NAMES = ("ldv-4160", "xilitla", "baran-wu-33", "ramales", "rural-50hz", "baja-tension", "planta-industrial")


def checked(study, **options):
    options = BOX | options
    diagram = one_line(study, **options)
    for sheet in diagram.sheets:
        assert_legible(sheet, options["width_mm"], options["height_mm"])
    assert_faithful(diagram, study)
    return diagram


def with_faults(study):
    state = next(iter(solve_scenarios(study).values()))
    return checked(state.study, faults=state.maximum)


def load(folder, **keys):
    keys.setdefault("acometidas", [supply("N0")])
    keys.setdefault("barras", [{"id": source["barra"], "tension": "13.8 kV"} for source in keys["acometidas"]])
    return reportgen.load(write_study(folder, **keys))


def chain(folder, buses):
    folder.mkdir(exist_ok=True)
    rows = "".join(f"L{n},N{n - 1},N{n},0.01+0.01j\n" for n in range(1, buses))
    (folder / "tramos.csv").write_text("id,de,a,z1 (ohm)\n" + rows, "utf-8")
    return load(folder, lineas="tramos.csv")


@pytest.fixture(scope="module")
def drawn():
    """By study and scenario: the scenario's state and its diagram."""
    found = {}
    for name in (*NAMES, "iec-60909-4"):
        study = reportgen.calculate(reportgen.load(STUDIES / name / "estudio.yaml")).study
        for scenario, state in solve_scenarios(study).items():
            found[name, scenario] = state, one_line(state.network, faults=state.maximum, **BOX)
    return found


def test_the_studies_are_legible_and_faithful(drawn):
    for state, diagram in drawn.values():
        for sheet in diagram.sheets:
            assert_legible(sheet, **BOX)
        assert_faithful(diagram, state.study)


def test_the_studies_take_few_sheets_and_no_crossing(drawn):
    for (name, _), (_, diagram) in drawn.items():
        assert diagram.total <= (2 if name == "xilitla" else 1), name
        used = {name_of(shape) for sheet in diagram.sheets for shape in sheet.figure}
        assert "hop" not in used
        assert ("connector" in used) == (name in ("xilitla", "baran-wu-33")), name


def test_each_bus_shows_its_own_currents(drawn):
    state, diagram = drawn["ldv-4160", "base"]
    written = {(shape.owner, shape.content.text) for shape in diagram.sheets[0].figure if shape.kind == "text"}
    for bus, index in state.network.index.items():
        three, single = state.maximum.current_a[[Fault.THREE_PHASE, Fault.LINE_TO_GROUND], index]
        assert (bus, f"{three:.0f} / {single:.0f} A") in written


def test_numbers_take_the_country_s_decimal_sign(drawn):
    # IEC TR 60909-4 gives 40.6447 kA at bus 1.
    assert {"40,64 kA", "120/10,5 kV", "j22\u00a0Ω"} <= set(texts(drawn["iec-60909-4", "base"][1].sheets[0]))


def test_dead_buses_and_idle_elements_are_dashed(drawn):
    for state, diagram in drawn.values():
        shapes = [shape for sheet in diagram.sheets for shape in sheet.figure if shape.owner]
        dead = {s.owner for s in shapes if name_of(s) in ("bar", "node") and s.ink.dashed}
        idle = {s.owner for s in shapes if s.kind == "wire" and s.ink.dashed}
        network = state.network
        assert dead == {bus for bus, index in network.index.items() if not network.energised[index]}
        assert idle == {element.id for element in state.study.elements() if not element.in_service}


def test_a_plant_keeps_its_plan_in_every_scenario_with_voltage_falling_down_the_sheet(drawn):
    plans = []
    for scenario in ("original", "con-reactores"):
        state, diagram = drawn["planta-industrial", scenario]
        bars = [shape for shape in diagram.sheets[0].figure if shape.kind == "bar" and shape.owner]
        plans.append([bar.owner for bar in sorted(bars, key=lambda bar: (bar.top, bar.left))])
        voltages = [state.study.nominal_v[bus] for bus in plans[-1]]
        assert voltages == sorted(voltages, reverse=True)
    assert plans[0] == plans[1]


def test_the_legend_has_only_what_the_sheet_uses(drawn):
    words = set(texts(drawn["ramales", "base"][1].sheets[0]))
    assert {"Acometida", "Transformador", "Ramal monofásico", "Ramal bifásico", "fases AC", "fase B"} <= words
    assert not {"Reactor", "Restaurador", "Continuación", "Fuera de servicio o sin tensión"} & words


@pytest.mark.parametrize("seed", range(8))
def test_random_feeders(tmp_path, seed):
    with_faults(load(tmp_path, **networks.feeder(seed, 10 + 13 * seed)))


@pytest.mark.parametrize("seed", range(8))
def test_random_plants(tmp_path, seed):
    with_faults(load(tmp_path, **networks.plant(seed, 4 + 2 * seed, ties=seed % 3)))


@pytest.mark.parametrize("seed", range(5))
def test_random_meshes(tmp_path, seed):
    with_faults(load(tmp_path, **networks.mesh(seed, 4 + 2 * seed, 3 + seed)))


def test_a_plant_split_at_both_secondaries_of_a_transformer(tmp_path):
    assert with_faults(load(tmp_path, **networks.plant(48, 16, ties=0))).total > 1


def test_a_crossing_is_a_hop(tmp_path):
    # No drawing of K3,3 is without a crossing.
    lines = [section(f"L{a}{b}", f"N{a}", f"N{b}") for a in range(3) for b in range(3, 6)]
    (sheet,) = checked(load(tmp_path, lineas=lines)).sheets
    assert "Cruce sin conexión" in texts(sheet)


@pytest.mark.parametrize("branches", [3, 8])
@pytest.mark.parametrize("far_end", [False, True])
def test_a_device_stands_at_its_own_end(tmp_path, branches, far_end):
    lines = [section(f"L{n}", f"N{n - 1}", f"N{n}") for n in range(1, branches)]
    fuse = {"id": "F", "en": "L2", "eslabon": "auto", "lado": "N2" if far_end else "N1"}
    (sheet,) = checked(load(tmp_path, lineas=lines, fusibles=[fuse]), device_labels={"F": "40K"}).sheets

    def centre(owner, *names):
        shape = next(s for s in sheet.figure if s.owner == owner and name_of(s) in names)
        return complex(shape.left + shape.right, shape.top + shape.bottom)

    to_near, to_far = (abs(centre("F", "fuse") - centre(bus, "node", "joint")) for bus in ("N1", "N2"))
    assert (to_far < to_near) == far_end
    assert "40K" in texts(sheet)


def test_a_single_bus(tmp_path):
    assert with_faults(load(tmp_path)).sheets[0].buses == ("N0",)


def test_separate_islands_share_a_sheet(tmp_path):
    lines = [section(f"L{n}", f"N{n}", f"M{n}") for n in range(6)]
    assert checked(load(tmp_path, acometidas=[supply(f"N{n}", f"Q{n}") for n in range(6)], lineas=lines)).total == 1


@pytest.mark.parametrize("hub", ["N0", "N1"])
def test_a_bus_with_200_branches(tmp_path, hub):
    lines = [section("L1", "N0", "N1"), *(section(f"L{n}", hub, f"N{n}") for n in range(2, 202))]
    assert with_faults(load(tmp_path, lineas=lines)).total <= 6


def test_a_chain_10_000_deep_is_cut_short_and_says_so(tmp_path):
    diagram = one_line(chain(tmp_path, 10_000), max_sheets=2, **BOX)
    shown = [bus for sheet in diagram.sheets for bus in sheet.buses]
    assert set(shown) == {f"N{n}" for n in range(len(shown))}
    assert diagram.omitted == (
        f"El diagrama completo ocupa {diagram.total} hojas; aquí se incluyen 2, con {len(shown)} de 10\u00a0000 barras."
    )
    assert "hoja 3" in texts(diagram.sheets[1])


@pytest.mark.parametrize("buses", [4, 25])
def test_long_and_hostile_ids_stay_whole_and_stay_text(tmp_path, buses):
    def name(prefix, n):
        return f'{prefix}{n}</text><script>&"Ж漢' + "W" * 70

    draw = random.Random(buses)
    lines = [section(name("L", n), name("N", draw.randrange(n)), name("N", n)) for n in range(1, buses)]
    lines.append(section(name("L", 0), name("N", 1), name("N", buses - 1)))
    diagram = checked(load(tmp_path, acometidas=[supply(name("N", 0), name("Q", 0))], lineas=lines))
    assert not any("<script" in sheet.svg for sheet in diagram.sheets)


@pytest.mark.parametrize("box", [{"width_mm": 120, "height_mm": 150}, {"width_mm": 250, "height_mm": 150}])
def test_other_boxes(tmp_path, box):
    checked(load(tmp_path / "feeder", **networks.feeder(1, 60)), **box)
    checked(load(tmp_path / "plant", **networks.plant(1, 10)), **box)


def test_the_order_of_rows_does_not_matter(tmp_path):
    keys = networks.plant(3, 9)
    reordered = {name: rows[::-1] for name, rows in keys.items()}
    assert one_line(load(tmp_path / "a", **keys), **BOX) == one_line(load(tmp_path / "b", **reordered), **BOX)


def test_marks_are_words_too_and_select_sheets(tmp_path):
    study = chain(tmp_path, 600)
    marks = {"element_marks": {"L2": "removed", "L3": "changed"}, "bus_marks": {"N599": "added"}}
    whole = checked(study, **marks)
    diagram = one_line(study, only_marked=True, **marks, **BOX)
    assert [sheet.number for sheet in diagram.sheets] == [1, whole.total] and whole.total > 2
    assert {"− se retira", "Δ cambia"} <= set(texts(diagram.sheets[0]))
    assert "+ se agrega" in texts(diagram.sheets[1])
    assert diagram.omitted.endswith("En el resto no hay cambios.")
    assert one_line(study, only_marked=True, max_sheets=1, **marks, **BOX).omitted.endswith("cambios en 1 hoja más.")
