"""The tables of the generation chapter."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.generation.candidate import absorbs, power_factor
from reportgen.analysis.generation.condition import Condition
from reportgen.analysis.generation.devices import Response
from reportgen.analysis.generation.hosting import HostingCapacity
from reportgen.analysis.generation.impact import Impact
from reportgen.analysis.generation.islands import Island
from reportgen.analysis.generation.text.wording import FUNCTION_NAMES, LIMIT_NAMES, OBSTACLES
from reportgen.analysis.loadflow.dispatch import Unit
from reportgen.analysis.loadflow.flow import LoadFlow
from reportgen.analysis.protection.sweep import Spot
from reportgen.network.arrays import Floats
from reportgen.network.topology import Network, Terminal
from reportgen.report.chapters.loadflow.tables import kind_of
from reportgen.report.chapters.protection.verdicts import reverse_badge
from reportgen.report.kit.table import Badge, Column, Table, from_rows, number, text
from reportgen.report.kit.tex import Tex
from reportgen.spanish import NO_VALUE, Numbers, join_words
from reportgen.study.schema.devices import Fuse
from reportgen.study.schema.grid import Transformer
from reportgen.study.schema.loads import HostingRequest

BEFORE, AFTER = "Antes", "Después"
_KINDS = {"inversor": "Inversor", "sincrono": "Síncrona", "induccion": "De inducción"}
# A figure, and where it occurs.
Reading = tuple[float, str]


def signed(value: float, decimals: int, numbers: Numbers) -> str:
    figure = numbers.fixed(value, decimals)
    return f"+{figure}" if value > 0 and figure != numbers.fixed(0, decimals) else figure


def _step_up(unit: Unit, network: Network) -> str:
    around = (network.elements[terminal.element] for terminal in network.terminals[unit.bus])
    return join_words(
        f"{e.id} ({e.connection})" for e in around if isinstance(e, Transformer) and e.low_bus == unit.bus
    )


def unit_table(key: str, title: str, impact: Impact) -> Table:
    units, flow, network = impact.units, impact.after.flow, impact.after.state.network
    given = [flow.power_va(Terminal(unit.id, unit.bus)) if flow else None for unit in units]
    given_kva = np.array([complex(np.nan, np.nan) if power is None else -power / 1000 for power in given])
    columns = [
        text("Unidad", (unit.id for unit in units)),
        text("Tipo", map(kind_of, units)),
        text("Barra", (unit.bus for unit in units)),
        text("Transformador", (_step_up(unit, network) for unit in units), optional=True),
        number("Capacidad", (unit.power_va / 1000 for unit in units), "kVA"),
        number("Activa", given_kva.real, "kW", 1, group="Entrega", optional=True),
        number("Reactiva", given_kva.imag, "kvar", 1, group="Entrega", optional=True),
    ]
    critical = np.argsort([-unit.power_va for unit in units], kind="stable").tolist()
    return Table(key, title, columns, critical=critical, criterion="las de mayor capacidad")


def _highest(values: Floats, names: Sequence[str]) -> Reading:
    if not np.isfinite(values).any():
        return np.nan, ""
    position = int(np.nanargmax(values.round(9)))
    return float(values[position]), names[position]


def _flow_readings(flow: LoadFlow) -> dict[tuple[str, int], Reading]:
    """By heading and decimals."""
    buses = flow.network.bus_ids
    lines, transformers = (
        _highest(100 * part.loading, [e.id for e in part.elements]) for part in (flow.lines, flow.transformers)
    )
    return {
        ("Potencia activa de la generación (kW)", 1): (flow.generation_va.real / 1000, ""),
        ("Potencia activa de la acometida (kW)", 1): (flow.supply_va.real / 1000, ""),
        ("Potencia reactiva de la acometida (kvar)", 1): (flow.supply_va.imag / 1000, ""),
        ("Pérdidas (kW)", 2): (flow.losses_va.real / 1000, ""),
        ("Tensión más baja (pu)", 4): (flow.voltage_pu[flow.lowest_bus], buses[flow.lowest_bus]),
        ("Tensión más alta (pu)", 4): (flow.voltage_pu[flow.highest_bus], buses[flow.highest_bus]),
        ("Barras con la tensión fuera de intervalo", 0): (len(flow.low_buses) + len(flow.high_buses), ""),
        ("Mayor carga de un tramo (%)", 1): lines,
        ("Mayor carga de un transformador (%)", 1): transformers,
    }


def _readings(condition: Condition, buses: Sequence[int]) -> dict[tuple[str, int], Reading]:
    found, network = _flow_readings(condition.flow) if condition.flow else {}, condition.state.network
    for bus in buses:
        for fault in (Fault.THREE_PHASE, Fault.LINE_TO_GROUND):
            heading = f"Falla {fault.label} en la barra {network.bus_ids[bus]} (A)"
            found[heading, 0] = float(condition.state.maximum.current_a[fault, bus]), ""
    if (devices := condition.devices) and devices.pairs:
        found["Pares de protecciones que no coordinan", 0] = sum(not p.holds for p in devices.pairs.values()), ""
    return found


def comparison_table(key: str, title: str, impact: Impact, numbers: Numbers) -> Table:
    """The faults are those at the first supply, and at the bus where they change most."""
    network, largest = impact.after.state.network, impact.largest_fault_change
    named = [*(source.bus for source in network.sources[:1]), *([largest.bus] if largest else [])]
    buses = [network.index[bus] for bus in dict.fromkeys(named)]
    before, after = _readings(impact.before, buses), _readings(impact.after, buses)
    rows = []
    for heading, decimals in max(after, before, key=len):
        sides = [side.get((heading, decimals), (np.nan, "")) for side in (before, after)]
        if not all(np.isnan(value) for value, _ in sides):
            cells = [cell for value, place in sides for cell in (numbers.fixed(value, decimals), place)]
            # Between the figures as printed, so that a calculator gives the same.
            change = round(float(sides[1][0]), decimals) - round(float(sides[0][0]), decimals)
            rows.append([heading, *cells, signed(change, decimals, numbers)])
    headings, old, old_places, new, new_places, changes = zip(*rows, strict=True) if rows else [()] * 6
    places = [a if a == b else " → ".join(filter(None, (a, b))) for a, b in zip(old_places, new_places, strict=True)]
    columns = [
        text("Concepto", headings),
        *(
            Column(head, list(cells), numeric=True)
            for head, cells in ((BEFORE, old), (AFTER, new), ("Cambio", changes))
        ),
        text("Barra o elemento", places, optional=True),
    ]
    return Table(key, title, columns)


def bus_table(key: str, title: str, impact: Impact) -> Table:
    network, change = impact.after.state.network, impact.fault_change
    buses = np.flatnonzero(network.energised)
    columns = [text("Barra", (network.bus_ids[bus] for bus in buses.tolist()))]
    if (before := impact.before.flow) and (after := impact.after.flow):
        columns.append(number(BEFORE, before.voltage_pu[buses], "pu", 4, group="Tensión"))
        columns.append(number(AFTER, after.voltage_pu[buses], "pu", 4, group="Tensión"))
    for fault in (Fault.THREE_PHASE, Fault.LINE_TO_GROUND):
        group = f"Falla {fault.label} máxima"
        for head, side in ((BEFORE, impact.before), (AFTER, impact.after)):
            columns.append(number(head, side.state.maximum.current_a[fault, buses], "A", 0, group=group, optional=True))
        columns.append(number("Cambio", 100 * change[fault, buses], "%", 1, group=group, optional=True))
    critical = np.argsort(-np.nan_to_num(np.fmax.reduce(np.abs(change[:, buses]))), kind="stable").tolist()
    return Table(key, title, columns, critical=critical, criterion="las de mayor cambio en la falla")


def _spot_columns(spots: Sequence[Spot]) -> Iterator[Column]:
    yield text("Falla", (f"{s.fault.label.capitalize()} {'mínima' if s.level else 'máxima'}" for s in spots))
    yield text("Barra", (spot.bus for spot in spots))


def _time(time_s: float, never: str = "No opera") -> float | str:
    return time_s if np.isfinite(time_s) else never


def response_table(key: str, title: str, responses: Sequence[Response], note: str) -> Table:
    changes = np.array([100 * (r.after_s / r.before_s - 1) for r in responses])
    columns = [
        text("Equipo", (r.device for r in responses)),
        *_spot_columns([r.spot for r in responses]),
        text("Mide", ("Neutro" if r.is_ground else "Fase" for r in responses)),
        number(BEFORE, (r.before_a for r in responses), "A", 1, group="Corriente"),
        number(AFTER, (r.after_a for r in responses), "A", 1, group="Corriente"),
        number(BEFORE, (_time(r.before_s) for r in responses), "s", digits=4, group="Tiempo de despeje"),
        number(AFTER, (_time(r.after_s) for r in responses), "s", digits=4, group="Tiempo de despeje"),
        number(
            "Cambio", np.where(np.isfinite(changes), changes, np.nan), "%", 1, group="Tiempo de despeje", optional=True
        ),
    ]
    critical = np.argsort(-np.abs(changes), kind="stable").tolist()
    return Table(key, title, columns, note, critical=critical, criterion="las de mayor cambio")


def reverse_table(key: str, title: str, impact: Impact) -> Table:
    found = impact.reverse_currents
    columns = [
        text("Equipo", (r.device for r in found)),
        *_spot_columns([r.spot for r in found]),
        number("Corriente inversa", (r.current_a for r in found), "A", digits=3),
        number("Arranque", (r.pickup_a for r in found), "A", digits=3),
        number("Operaría en", (_time(r.responds_s) for r in found), "s", digits=3),
        text("Equipo", (r.cleared_by or "Ninguno" for r in found), group="Despeja la falla"),
        number("Tiempo", (_time(r.cleared_s, NO_VALUE) for r in found), "s", digits=3, group="Despeja la falla"),
        text("Resultado", map(reverse_badge, found)),
    ]
    critical = [row for row, r in enumerate(found) if r.operates] + list(range(len(found)))
    note = "Cada equipo, con la falla ajena a su zona que más lo exige."
    if any(isinstance(impact.after.state.network.elements[r.device], Fuse) for r in found):
        note += " El arranque de un fusible es su menor corriente de fusión."
    return Table(key, title, columns, note, critical=critical, criterion="primero las de los equipos que operan")


def island_table(key: str, title: str, islands: Sequence[Island]) -> Table:
    def ground(island: Island) -> Badge:
        lost = Badge("La pierde", "warn") if island.was_grounded else Badge("No tiene", "note")
        return Badge("La conserva", "ok") if island.grounded else lost

    columns = [
        text("Abre", (island.device.id for island in islands)),
        text("Unidades", (join_words((unit.id for unit in island.units), limit=4) for island in islands)),
        number("Barras", (island.bus_count for island in islands), decimals=0),
        number("Generación", (i.generation_w and i.generation_w / 1000 for i in islands), "kW", 1, optional=True),
        number("Carga", (island.load_va.real / 1000 for island in islands), "kW", 1),
        number("Relación", (i.ratio and 100 * i.ratio for i in islands), "%", 0, optional=True),
        text("Tierra", map(ground, islands)),
        text("Protección", (", ".join(island.functions) for island in islands)),
    ]
    used = {function for island in islands for function in island.functions}
    note = "; ".join(f"{function}, {name}" for function, name in FUNCTION_NAMES.items() if function in used)
    critical = np.argsort([-island.capacity_va for island in islands], kind="stable").tolist()
    return Table(key, title, columns, f"Protección: {note}.", critical=critical, criterion="las de mayor generación")


def _power_factor(request: HostingRequest, numbers: Numbers) -> str:
    factor = power_factor(request)
    return numbers.plain(factor) + ("" if factor == 1 else ", absorbe" if absorbs(request) else ", entrega")


def hosting_table(found: Sequence[HostingCapacity], numbers: Numbers, scenario_name: Callable[[str], str]) -> Table:
    def limit(each: HostingCapacity) -> str:
        if each.obstacle:
            return f"Sin calcular: {OBSTACLES[each.obstacle][0]}"
        return LIMIT_NAMES[each.binding.kind] if each.binding else "Ninguno hasta esa potencia"

    def element(each: HostingCapacity) -> str:
        binding = each.binding
        return "Barra " * binding.kind.startswith("tension") + join_words(binding.elements) if binding else ""

    requests, several = [each.request for each in found], len({each.scenario for each in found}) > 1
    demands = [100 * each.demand for each in found] if any(each.demand != 1 for each in found) else [None] * len(found)
    columns = [
        text("Barra", (request.bus for request in requests)),
        text("Escenario", (scenario_name(each.scenario) * several for each in found), optional=True),
        text("Generación", (_KINDS[request.kind] for request in requests)),
        text("Factor de potencia", (_power_factor(request, numbers) for request in requests)),
        text("Conexión", (str(r.transformer.connection) if r.transformer else "Directa" for r in requests)),
        number("Demanda", demands, "%", optional=True),
        number("Capacidad", (each.capacity_w and each.capacity_w / 1000 for each in found), "kW"),
        text("Límite que la fija", map(limit, found)),
        text("Dónde", map(element, found), optional=True),
    ]
    return Table("generation-hosting", "Capacidad de alojamiento", columns, sheet="Alojamiento")


def request_table(found: Sequence[HostingCapacity], numbers: Numbers) -> Table:
    requests = [each.request for each in found]
    is_inverter = np.array([request.kind == "inversor" for request in requests], bool)
    reactances, shares = [r.xd2_pu for r in requests], [r.fault_current_pu for r in requests]
    step_ups = [request.transformer for request in requests]
    columns = [
        text("Barra", (request.bus for request in requests)),
        text("Generación", (_KINDS[request.kind] for request in requests)),
        text("Factor de potencia", (_power_factor(request, numbers) for request in requests)),
        number(Tex("X''_d"), np.where(is_inverter, np.nan, reactances), "pu", optional=True),
        number("Aporte a la falla", np.where(is_inverter, shares, np.nan), "pu", optional=True),
        text("Conexión", (t and str(t.connection) for t in step_ups), group="Transformador", optional=True),
        number("Impedancia", (t and 100 * t.z_pu for t in step_ups), "%", group="Transformador", optional=True),
        number("Se prueba hasta", (each.bound_w / 1000 for each in found), "kW"),
    ]
    return Table("generation-requests", "Generación supuesta para la capacidad de alojamiento", columns)


def effect_table(key: str, title: str, rows: Sequence[tuple[str, Badge, str]]) -> Table:
    return from_rows(key, title, ("Efecto", "Resultado", "Detalle"), rows)
