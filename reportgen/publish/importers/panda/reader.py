"""A pandapower network as a draft study under IEC 60909."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from reportgen.publish.importers.draft import Draft, Quantity, Reference, evenly_sampled
from reportgen.publish.importers.errors import first_line, refusal
from reportgen.publish.importers.panda import branches, shunts
from reportgen.publish.importers.panda.network import PandaNetwork
from reportgen.publish.importers.panda.tables import Record, quietly, read_net, records

_CONVERTERS: dict[str, Callable[[PandaNetwork, Record], None]] = {
    "ext_grid": shunts.add_grid,
    "trafo3w": branches.add_three_windings,
    "line": branches.add_line,
    "impedance": branches.add_impedance,
    "switch": branches.add_switch,
    "sgen": shunts.add_static_generator,
    "motor": shunts.add_motor,
    "load": shunts.add_load,
    "asymmetric_load": shunts.add_asymmetric_load,
    "ward": shunts.add_ward,
    "shunt": shunts.add_shunt,
}


def read_pandapower(path: Path) -> Draft:
    draft = Draft("pandapower", reference_name="pandapower")
    with quietly():
        tables = read_net(path)
        try:
            net = _convert(tables, draft)
        except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError) as error:
            message = f"la red tiene un dato que falta o no es válido ({first_line(error)}). Revísela en pandapower."
            raise refusal(path, message) from None
        buses = evenly_sampled([bus.index for bus in records(tables, "bus") if bus["in_service"]])
        three_phase, to_ground = (_fault_currents(tables, buses, fault) for fault in ("3ph", "1ph"))
    draft.references = {
        net.bus_id[bus]: Reference(three_phase_a=three_phase.get(bus), line_to_ground_a=to_ground.get(bus))
        for bus in buses
    }
    return draft


def _convert(tables: Any, draft: Draft) -> PandaNetwork:
    draft.system = {"norma": "iec", "frecuencia": Quantity(float(tables["f_hz"]), "Hz")}
    net = PandaNetwork(tables, draft)
    transformers = {unit.index: branches.add_transformer(net, unit) for unit in records(tables, "trafo")}
    for machine in records(tables, "gen"):
        shunts.add_generator(net, machine, transformers)
    for table, add in _CONVERTERS.items():
        for record in records(tables, table):
            add(net, record)
    for table, content in tables.items():
        is_converted = table in ("bus", "trafo", "gen", *_CONVERTERS) or table.startswith(("_", "res_"))
        if not is_converted and hasattr(content, "columns") and len(content):
            draft.note_omitted("Tablas sin equivalente en un estudio.", f"«{table}» ({len(content)})")
    if any(kv <= 1 for kv in draft.bus_kv.values()):
        draft.system["tolerancia_de_baja_tension"] = Quantity(10.0, "%")
        draft.note_assumed("La tolerancia de baja tensión es del 10 %, como en pandapower si no se indica otra.")
    return net


def _fault_currents(tables: Any, buses: list[int], fault: str) -> dict[int, float]:
    """pandapower's maximum current at each bus, in amperes; none if the network lacks the data for this fault."""
    try:
        import_module("pandapower.shortcircuit").calc_sc(tables, bus=buses, fault=fault, case="max", inverse_y=False)
    except Exception:  # the library raises all kinds, UserWarning among them
        return {}
    return {int(bus): 1000 * float(ka) for bus, ka in tables["res_bus_sc"]["ikss_ka"].items()}
