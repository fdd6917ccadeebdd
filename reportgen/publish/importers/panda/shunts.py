"""pandapower external grids, machines, static generators, loads and shunts."""

import math
from collections.abc import Mapping

from reportgen.publish.importers.draft import Quantity, Row
from reportgen.publish.importers.panda.network import C_MAX, PandaNetwork
from reportgen.publish.importers.panda.tables import Record


def _x_r(r_x: float) -> float | None:
    """X/R from R/X. A pure reactance has no finite one, so it is left a millionth of resistance."""
    if math.isnan(r_x):
        return None
    return 1 / r_x if r_x else 1e6


def _level(net: PandaNetwork, grid: Record, case: str) -> Row | None:
    """The keys of a grid's fault level in the case "max" or "min"; None if the model lacks it.

    X0 = (X0/X)·X1 and R0 = (R0/X0)·X0, with |Z1| = c·Un²/Sk.
    """
    if not grid[f"s_sc_{case}_mva"]:
        return None
    power_mva, r_x, kv = grid.number(f"s_sc_{case}_mva"), grid.number(f"rx_{case}"), net.kv[grid["bus"]]
    row: Row = {"potencia_3f": Quantity(power_mva, "MVA"), "x_r": _x_r(r_x)}
    if grid.has(f"rx_{case}", f"x0x_{case}", f"r0x0_{case}"):
        c_min = 1.0 if kv > 1 else 0.9
        c = C_MAX if case == "max" else c_min
        x0 = grid[f"x0x_{case}"] * c * kv**2 / power_mva / math.hypot(r_x, 1)
        row["z0"] = Quantity(x0 * complex(grid[f"r0x0_{case}"], 1), "ohm")
    else:
        faults = "máximas" if case == "max" else "mínimas"
        net.draft.note_omitted(f"Una acometida sin secuencia cero no da fallas {faults} a tierra.", grid.label)
    return row


def add_grid(net: PandaNetwork, grid: Record) -> None:
    row = _level(net, grid, "max")
    if row is None:
        text = "El modelo no da la potencia de cortocircuito: se puso «infinita». Escriba la real."
        net.draft.note_assumed(text, grid.label)
        row = {"potencia_3f": "infinita"}
    pu = grid.number("vm_pu", 1.0)
    row |= {"minima": _level(net, grid, "min"), "tension_de_operacion": None if pu == 1 else Quantity(pu, "pu")}
    net.add_shunt("acometidas", grid, row)


def _output_mw(record: Record) -> float:
    return record.number("p_mw", 0.0) * record.number("scaling", 1.0)


def _rating(net: PandaNetwork, record: Record, apparent_mva: float) -> float | None:
    """The rating in MVA, or failing that what it delivers; None if it has neither, and is left out."""
    if not record["sn_mva"] and not apparent_mva:
        net.draft.note_omitted("Generación sin potencia nominal ni potencia entregada.", record.label)
        return None
    if not record["sn_mva"]:
        net.draft.note_assumed("El modelo no da la potencia nominal: se tomó de la que entrega.", record.label)
    return float(record["sn_mva"] or apparent_mva)


def add_generator(net: PandaNetwork, machine: Record, transformers: Mapping[int, str]) -> None:
    """Adds a synchronous generator. `transformers` has the id of each two-winding transformer, by its index."""
    rating_mva = _rating(net, machine, abs(machine.number("p_mw", 0.0)) / (machine["cos_phi"] or 1.0))
    if rating_mva is None:
        return
    if not machine.has("xdss_pu", "rdss_ohm", "cos_phi"):
        net.draft.note_assumed("A las máquinas sin datos de cortocircuito se les dan valores típicos.", machine.label)
    if machine["slack"]:
        net.draft.note_omitted("La marca «slack»: el balance lo toman las acometidas, si las hay.", machine.label)
    net.draft.note_adapted(
        "Los reactivos de un generador quedan limitados solo por su potencia nominal.", machine.label
    )
    row = {
        "potencia": Quantity(rating_mva, "MVA"),
        "tension": Quantity(machine.number("vn_kv"), "kV") if machine["vn_kv"] else None,
        "xd2": Quantity(machine.number("xdss_pu"), "pu") if machine["xdss_pu"] else None,
        "r": Quantity(machine.number("rdss_ohm"), "ohm") if machine.has("rdss_ohm") else None,
        "fp": machine["cos_phi"],
        "neutro": "aislado",
        **net.draft.dispatch(machine.label, 1000 * rating_mva, 1000 * _output_mw(machine), q_kvar=None),
        "tension_de_operacion": Quantity(machine.number("vm_pu", 1.0), "pu"),
        "transformador_de_bloque": transformers.get(machine["power_station_trafo"]),
        "rango_de_tension": Quantity(machine.number("pg_percent"), "%") if machine["pg_percent"] else None,
    }
    net.add_shunt("generadores", machine, row)


def add_static_generator(net: PandaNetwork, generator: Record) -> None:
    """Adds a static generator as an inverter or, if it is asynchronous, as an induction generator."""
    p_mw, q_mvar = _output_mw(generator), generator.number("q_mvar", 0.0) * generator.number("scaling", 1.0)
    rating_mva = _rating(net, generator, math.hypot(generator.number("p_mw", 0.0), generator.number("q_mvar", 0.0)))
    if rating_mva is None:
        return
    is_induction = generator["generator_type"] in ("async", "async_doubly_fed")
    if is_induction and q_mvar > 0:
        net.draft.note_omitted("Los reactivos que entrega un generador de inducción.", generator.label)
        q_mvar = 0.0
    row: Row = {"potencia": Quantity(rating_mva, "MVA")}
    row |= net.draft.dispatch(generator.label, 1000 * rating_mva, 1000 * p_mw, 1000 * q_mvar)
    if is_induction:
        multiple = generator.number("lrc_pu")
        if generator["generator_type"] == "async_doubly_fed":
            net.draft.note_adapted(
                "Un generador doblemente alimentado queda como uno de inducción equivalente.", generator.label
            )
            rated_ka = rating_mva / (math.sqrt(3) * net.kv[generator["bus"]])
            multiple = generator.number("max_ik_ka") / (math.sqrt(2) * generator.number("kappa")) / rated_ka
        row |= {
            "tipo": "induccion",
            "corriente_de_arranque": Quantity(multiple, "pu"),
            "x_r": _x_r(generator.number("rx")),
        }
        net.add_shunt("generadores", generator, row)
        return
    multiple = generator.number("k") if generator.values.get("current_source", True) else 0.0
    if math.isnan(multiple):
        net.draft.note_assumed(
            "El modelo no da «k»: el inversor aporta a la falla el valor por omisión.", generator.label
        )
    elif multiple:
        text = "El aporte de un inversor se suma en fase a cada falla; pandapower puede dar menos."
        net.draft.note_adapted(text, generator.label)
    net.add_shunt("inversores", generator, row | {"aporte": None if math.isnan(multiple) else Quantity(multiple, "pu")})


def add_motor(net: PandaNetwork, motor: Record) -> None:
    if not motor.has("lrc_pu", "rx", "cos_phi_n", "efficiency_n_percent"):
        net.draft.note_assumed("A las máquinas sin datos de cortocircuito se les dan valores típicos.", motor.label)
    if motor.number("loading_percent", 100.0) * motor.number("scaling", 1.0) != 100:
        net.draft.note_omitted("La carga parcial de los motores.", motor.label)
    efficiency = motor["efficiency_n_percent"] or motor["efficiency_percent"]
    row = {
        "potencia": Quantity(1000 * motor.number("pn_mech_mw"), "kW"),
        "tension": Quantity(motor.number("vn_kv"), "kV") if motor["vn_kv"] else None,
        "fp": motor["cos_phi_n"] or motor["cos_phi"],
        "eficiencia": Quantity(float(efficiency), "%") if efficiency else None,
        "corriente_de_arranque": Quantity(motor.number("lrc_pu"), "pu") if motor["lrc_pu"] else None,
        "x_r": _x_r(motor.number("rx")),
    }
    net.add_shunt("motores", motor, row)


def _add_demand(net: PandaNetwork, record: Record, p_mw: float, q_mvar: float) -> None:
    if p_mw < 0:
        net.draft.note_omitted("Cargas de potencia negativa: descríbalas como generación.", record.label)
    else:
        net.add_shunt("cargas", record, {"p": Quantity(1000 * p_mw, "kW"), "q": Quantity(1000 * q_mvar, "kvar")})


def add_load(net: PandaNetwork, load: Record) -> None:
    if any(load[column] for column in load.values if column.startswith("const_")):
        net.draft.note_adapted("Las cargas que dependen de la tensión pasan a potencia constante.", load.label)
    _add_demand(net, load, _output_mw(load), load.number("q_mvar", 0.0) * load.number("scaling", 1.0))


def add_asymmetric_load(net: PandaNetwork, load: Record) -> None:
    net.draft.note_adapted("Las cargas desequilibradas se toman como equilibradas, con la misma potencia.", load.label)
    p_mw = sum(load.number(f"p_{phase}_mw", 0.0) for phase in "abc")
    q_mvar = sum(load.number(f"q_{phase}_mvar", 0.0) for phase in "abc")
    _add_demand(net, load, p_mw * load.number("scaling", 1.0), q_mvar * load.number("scaling", 1.0))


def add_ward(net: PandaNetwork, ward: Record) -> None:
    net.draft.note_adapted("Un equivalente de Ward queda como carga, sin efecto en las fallas.", ward.label)
    _add_demand(net, ward, ward.number("ps_mw") + ward.number("pz_mw"), ward.number("qs_mvar") + ward.number("qz_mvar"))


def add_shunt(net: PandaNetwork, shunt: Record) -> None:
    kv = net.kv[shunt["bus"]]
    scale = shunt.number("step", 1.0) * (kv / shunt.number("vn_kv", kv)) ** 2
    p_mw, q_mvar = shunt.number("p_mw", 0.0) * scale, shunt.number("q_mvar", 0.0) * scale
    if q_mvar < 0:
        net.add_shunt("capacitores", shunt, {"q": Quantity(-1000 * q_mvar, "kvar")})
        if p_mw:
            net.draft.note_omitted("Las pérdidas de los capacitores.", shunt.label)
    else:
        net.draft.note_adapted(
            "Los reactores en derivación y los bancos sin pasos conectados quedan como cargas.", shunt.label
        )
        _add_demand(net, shunt, p_mw, q_mvar)
