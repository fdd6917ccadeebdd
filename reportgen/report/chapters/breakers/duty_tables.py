"""The currents that breakers are judged at, and the factors behind them."""

import numpy as np

from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.ansi.duties import AnsiDuties
from reportgen.analysis.standards.ansi.networks import motor_class
from reportgen.analysis.standards.asymmetry import of_fault
from reportgen.analysis.standards.iec.corrections import Correction
from reportgen.analysis.standards.iec.currents import IecCurrents
from reportgen.network.arrays import Indices
from reportgen.network.elements.machine import nameplate
from reportgen.network.topology import Network
from reportgen.report.chapter import Chapter
from reportgen.report.kit.table import Column, Table, number, text
from reportgen.report.kit.tex import Tex
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V
from reportgen.study.schema.machines import AnyMachine, Generator

FAULT_NAMES = ("3F", "2F", "2F-T", "1F-T")
FAULT_NOTE = "3F: trifásica; 2F: bifásica; 2F-T: bifásica a tierra; 1F-T: monofásica."
BY_CURRENT = "las de mayor corriente"


def bus_columns(network: Network, buses: Indices) -> list[Column]:
    names = (network.bus_ids[bus] for bus in buses.tolist())
    return [text("Barra", names), number("Tensión", network.nominal_v[buses] / 1e3, "kV")]


def fault_column(faults: Indices, group: str = "") -> Column:
    return text("Falla", (FAULT_NAMES[fault] for fault in faults.tolist()), group=group)


def with_duty(breakers: ScenarioBreakers) -> Indices:
    return np.flatnonzero(breakers.selection.has_duty)


def telling_buses(breakers: ScenarioBreakers) -> Indices:
    """Those with a source, a reactor or a breaker, those with no breaker that fits, and the tightest of each model."""
    study, network, found = breakers.study, breakers.network, breakers.selection
    equipped = [bus for e in (*study.sources, *study.generators, *study.inverters, *study.reactors) for bus in e.buses]
    equipped += (installed.bus for installed in breakers.installed.values())
    shown = found.unmet.copy()
    shown[[network.index[bus] for bus in equipped]] = True
    tightest_first = np.argsort(-np.nan_to_num(found.usage), kind="stable")
    shown[tightest_first[np.unique(found.compared[tightest_first], return_index=True)[1]]] = True
    return np.flatnonzero(shown & found.has_duty)


def ansi_duties(chapter: Chapter, scenario: str, duties: AnsiDuties, buses: Indices) -> Table:
    found, first = chapter.results.breakers.scenarios[scenario].selection, duties.asymmetry
    high, cycles = duties.network.nominal_v > LOW_VOLTAGE_LIMIT_V, duties.criteria.breaker_cycles
    current_a, x_r = (of_fault(values, found.fault)[buses] for values in duties.at_interruption)
    nacd = np.where(high & duties.is_weighted(cycles), duties.nacd, np.nan)
    cycle, parting = "Primer ciclo", "Interrupción"
    columns = [
        *bus_columns(duties.network, buses),
        fault_column(first.worst[buses], cycle),
        number("Simétrica", first.at_worst(first.symmetrical_a)[buses] / 1e3, "kA", 2, group=cycle),
        number("X/R", first.at_worst(first.x_r)[buses], "", 1, group=cycle),
        number("Pico", first.at_worst(first.peak_a)[buses] / 1e3, "kA", 2, group=cycle),
        fault_column(found.fault[buses], parting),
        number("Simétrica", current_a / 1e3, "kA", 2, group=parting),
        number("X/R", x_r, "", 1, group=parting),
        number("NACD", nacd[buses], "", 3, group=parting, optional=True),
        number("Factor", found.required_a[buses] / current_a, "", 3, group=parting),
        number("Requerida", found.required_a[buses] / 1e3, "kA", 2, group=parting),
    ]
    notes = [FAULT_NOTE]
    if not high[buses].all():
        notes.append(
            "En baja tensión se interrumpe la corriente de primer ciclo, con el factor del interruptor elegido."
        )
    compared = np.unique(found.compared[high & (found.compared >= 0)]).tolist()
    if any(found.ratings[position].cycles not in (None, cycles) for position in compared):
        notes.append(f"Donde el interruptor elegido no es de {cycles} ciclos, se toma el mayor de los dos factores.")
    return Table(
        f"int-corrientes-{scenario}",
        f"Esfuerzos momentáneo e interruptivo de la falla más severa{chapter.in_scenario(scenario)}",
        columns,
        note=" ".join(notes),
        sheet=chapter.sheet_name("Esfuerzos", scenario),
        critical=np.argsort(-first.at_worst(first.peak_a)[buses]).tolist(),
        criterion=BY_CURRENT,
    )


def ansi_networks(chapter: Chapter, scenario: str, duties: AnsiDuties, buses: Indices) -> Table | None:
    """None where no machine makes the three networks differ."""
    if duties.thirty_cycle is duties.first_cycle:
        return None
    columns, first = bus_columns(duties.network, buses), duties.asymmetry
    for group, level in (
        ("Primer ciclo", duties.first_cycle),
        ("Interrupción", duties.interrupting),
        ("30 ciclos", duties.thirty_cycle),
    ):
        for fault in (Fault.THREE_PHASE, Fault.LINE_TO_GROUND):
            columns.append(number(FAULT_NAMES[fault], level.current_a[fault, buses] / 1e3, "kA", 2, group=group))
        if group == "Primer ciclo":
            columns.append(number("Asimétrica", first.at_worst(first.rms_a)[buses] / 1e3, "kA", 2, group=group))
    return Table(
        f"int-redes-{scenario}",
        f"Corrientes {duties.criteria.magnitude} en las tres redes{chapter.in_scenario(scenario)}",
        columns,
        note="3F: trifásica; 1F-T: monofásica. La asimétrica es el valor eficaz total de la falla de mayor pico.",
        sheet=chapter.sheet_name("Redes ANSI", scenario),
        critical=np.argsort(-first.at_worst(first.peak_a)[buses]).tolist(),
        criterion=BY_CURRENT,
    )


def iec_currents(chapter: Chapter, scenario: str, currents: IecCurrents, fault: Fault, buses: Indices) -> Table:
    initial_a = currents.state.maximum.current_a[fault]
    buses = buses[initial_a[buses] > 0]
    figures = (
        ("i_p", currents.asymmetry.peak_a), ("I_b", currents.breaking_a), ("I_k", currents.steady_a),
        ("I_{th}", currents.thermal_a),
    )  # fmt: skip
    columns = [
        *bus_columns(currents.network, buses),
        number(Tex("I''_k"), initial_a[buses] / 1e3, "kA", 2),
        number(Tex("\\kappa"), currents.kappa[fault, buses], "", 3),
        *(number(Tex(head), values[fault, buses] / 1e3, "kA", 2) for head, values in figures),
    ]
    return Table(
        f"int-{fault.key}-{scenario}",
        f"Corrientes máximas de la falla {fault.label}{chapter.in_scenario(scenario)}",
        columns,
        sheet=chapter.sheet_name(f"IEC {FAULT_NAMES[fault]}", scenario),
        critical=np.argsort(-initial_a[buses]).tolist(),
        criterion=BY_CURRENT,
    )


def ansi_machines(chapter: Chapter) -> Table:
    rows: dict[str, tuple[object, ...]] = {}
    for state in chapter.results.states.values():
        machines: list[AnyMachine] = [*state.network.generators, *state.network.motors]
        for machine in machines:
            plate = nameplate(machine, state.study)
            x_r = plate.z.imag / plate.z.real if plate.z.real else np.inf
            if isinstance(machine, Generator):
                name = "Generador síncrono" if machine.kind == "sincrono" else "Generador de inducción"
                kind: tuple[object, ...] = (name if machine.dampers else "Hidrogenerador sin amortiguadores", 1.0, 1.0)
            else:
                kind = motor_class(machine, state.study)
            rows.setdefault(machine.id, (machine.id, kind[0], plate.power_va / 1e6, plate.xd2_pu, x_r, *kind[1:]))
    names, kinds, powers, reactances, ratios, first, interrupting = (
        zip(*rows.values(), strict=True) if rows else [()] * 7
    )
    columns = [
        text("Máquina", names),
        text("Clase", kinds),
        number("Potencia", powers, "MVA", 3),
        number(Tex("X''"), reactances, "pu", 4),
        number("X/R", ratios, "", 1),
        number("Primer ciclo", first, "", 1, group="Multiplicador"),
        number("Interrupción", interrupting, "", 1, group="Multiplicador"),
    ]
    note = "Los motores de menos de 50 hp cuentan solo en el primer ciclo de las fallas en baja tensión."
    title = "Máquinas en las redes de primer ciclo y de interrupción"
    return Table("int-maquinas", title, columns, note=note if None in interrupting else "", sheet="Multiplicadores")


def iec_corrections(chapter: Chapter, methods: list[IecCurrents]) -> Table:
    """Each distinct factor of any scenario."""
    found: dict[Correction, str] = {}
    for currents in methods:
        corrections = currents.corrections
        for group in corrections.outside.values():
            found |= {c: f"{c.element} ({c.pair})" if c.pair else c.element for c in group}
        for unit in corrections.units:
            found[corrections.of_unit(unit)] = f"{unit.generator.id} con {unit.transformer.id}"
            found |= {c: c.element for c in corrections.inside_unit(unit)[: 2 if len(unit.auxiliaries) else 1]}
    columns = [
        text("Elemento", found.values()),
        text("Factor", (Tex(f"K_{{{c.symbol[1:]}}}") for c in found)),
        number(Tex("c_{\\max}"), (c.c_max for c in found), "", 2),
        number(Tex("x_T"), (c.x_t for c in found), "pu", 4, optional=True),
        number(Tex("x''_d"), (c.xd2 for c in found), "pu", 4, optional=True),
        number(Tex("\\sin\\varphi"), (c.sin_phi for c in found), "", 4, optional=True),
        number(Tex("p_G"), (c.p_g or None for c in found), "pu", optional=True),
        number("Valor", (c.value for c in found), "", 5),
    ]
    return Table("int-factores", "Factores de corrección de las impedancias", columns, sheet="Factores IEC")


def contributions(chapter: Chapter, scenario: str, buses: list[str], key: str, title: str, sheet: str = "") -> Table:
    """By element and phase, with a total for each bus."""
    state = chapter.results.states[scenario]
    level, network = state.maximum, state.network
    places, names, origins, phasors = [], [], [], []
    for bus in buses:
        found = {name: i for name, i in level.contributions(bus).items() if np.nan_to_num(np.abs(i)).max() > 0.005}
        for name in sorted(found, key=lambda name: -round(float(np.nanmax(np.abs(found[name]))), 3)):
            origins.append(", ".join(other for other in network.elements[name].buses if other != bus))
            names.append(name)
            phasors.append(found[name])
        places += [bus] * (len(found) + 1)
        names.append("Total en la falla")
        origins.append("")
        phasors.append(level.phase_currents[:, network.index[bus]])
    kiloamperes = np.abs(np.array(phasors).reshape(-1, len(Fault), 3)) / 1e3
    columns = [text("Barra en falla", places)] * (len(buses) > 1) + [text("Elemento", names)]
    columns.append(text("Desde la barra", origins, optional=True))
    for fault, phases in zip(Fault, ("A", "ABC", "ABC", "ABC"), strict=True):
        if len(buses) == 1 and fault >= Fault.TWO_LINES_TO_GROUND and not kiloamperes[-1, Fault.LINE_TO_GROUND, 0] > 0:
            continue
        for phase in phases:
            values = kiloamperes[:, fault, "ABC".index(phase)]
            name = fault.label.capitalize()
            head, group = (phase, name) if len(phases) > 1 else (name, "")
            columns.append(number(head, values, "kA", 2, group=group, optional=True))
    note = (
        "La falla trifásica es igual en las tres fases; la monofásica es en la A, y las bifásicas, entre B y C. "
        "Los aportes son de la red de impedancias complejas y se suman como fasores."
    )
    return Table(key, title, columns, note=note, sheet=sheet)
