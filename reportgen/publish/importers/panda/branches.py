"""pandapower lines, switches, impedances and transformers."""

import math
import re
from typing import NamedTuple

from reportgen.network.components import from_magnitude
from reportgen.publish.importers.draft import Quantity, Row
from reportgen.publish.importers.panda.network import C_MAX, PandaNetwork
from reportgen.publish.importers.panda.tables import Record

# pandapower's default R/X for a switch with an impedance.
_SWITCH_R_X = 2.0
_WINDING = re.compile(r"(d|yn?|zn?)([0-9]*)")
_SIDES = {"hv": "alta", "mv": "media", "lv": "baja"}
# pandapower names each pair of windings by one of them.
_PAIRS = {"alta_media": "hv", "alta_baja": "lv", "media_baja": "mv"}
_NO_ZERO_SEQUENCE = "Sin datos de secuencia cero en el modelo: no habrá corrientes a tierra donde hagan falta."


def add_line(net: PandaNetwork, line: Record) -> None:
    has_z0 = line.has("r0_ohm_per_km", "x0_ohm_per_km")
    if not has_z0:
        net.draft.note_omitted(_NO_ZERO_SEQUENCE, line.label)
    if line["c_nf_per_km"] or line["c0_nf_per_km"] or line["g_us_per_km"]:
        net.draft.note_omitted("La capacitancia y la conductancia de las líneas.")
    is_closed = not any(net.is_open(line, end) for end in ("from_bus", "to_bus"))
    ampacity_a = 1000 * line.number("max_i_ka", 0.0) * line.number("df", 1.0)
    net.draft.add(
        "lineas",
        line.names,
        is_closed and net.is_live(line, "from_bus", "to_bus"),
        de=net.bus(line, "from_bus"),
        a=net.bus(line, "to_bus"),
        longitud=Quantity(line.number("length_km"), "km"),
        z1=Quantity(complex(line.number("r_ohm_per_km"), line.number("x_ohm_per_km")), "ohm/km"),
        z0=Quantity(complex(line["r0_ohm_per_km"], line["x0_ohm_per_km"]), "ohm/km") if has_z0 else None,
        en_paralelo=int(line["parallel"]) if line.number("parallel", 1) > 1 else None,
        ampacidad=Quantity(ampacity_a, "A") if 0 < ampacity_a < 1e6 else None,
        temperatura_final=Quantity(line.number("endtemp_degree"), "°C") if line.has("endtemp_degree") else None,
    )


def _add_lumped(
    net: PandaNetwork, record: Record, start: str, end: str, *, closed: bool, z1: complex, z0: complex | None
) -> None:
    """Adds an impedance between the buses in the columns `start` and `end`, as a line with no length.

    It stays at 20 °C in the minimum faults too, since pandapower heats lines alone.
    """
    net.draft.add(
        "lineas",
        record.names,
        closed and net.is_live(record, start, end),
        de=net.bus(record, start),
        a=net.bus(record, end),
        z1=Quantity(z1 or 0.0, "ohm"),
        z0=Quantity(z0, "ohm") if z0 else None,
        temperatura_final=Quantity(20.0, "°C") if z1 else None,
    )


def add_switch(net: PandaNetwork, switch: Record) -> None:
    if switch["et"] == "b":
        z = from_magnitude(switch.number("z_ohm", 0.0), 1 / _SWITCH_R_X)
        _add_lumped(net, switch, "bus", "element", closed=bool(switch["closed"]), z1=z, z0=z)
    else:
        text = "Los interruptores de líneas y transformadores, como equipos: solo se conserva si están abiertos."
        net.draft.note_omitted(text)


def add_impedance(net: PandaNetwork, impedance: Record) -> None:
    base_ohm = net.kv[impedance["from_bus"]] ** 2 / impedance.number("sn_mva")
    if (impedance["rft_pu"], impedance["xft_pu"]) != (impedance["rtf_pu"], impedance["xtf_pu"]):
        net.draft.note_adapted("Una impedancia asimétrica lleva su valor de ida en ambos sentidos.", impedance.label)
    if any(impedance[column] for column in ("gf_pu", "bf_pu", "gt_pu", "bt_pu")):
        net.draft.note_omitted("Las admitancias en derivación de una impedancia.", impedance.label)
    z0 = complex(impedance["rft0_pu"], impedance["xft0_pu"]) * base_ohm if impedance.has("rft0_pu", "xft0_pu") else None
    if z0 is None:
        net.draft.note_omitted(_NO_ZERO_SEQUENCE, impedance.label)
    z1 = complex(impedance["rft_pu"], impedance["xft_pu"]) * base_ohm
    _add_lumped(net, impedance, "from_bus", "to_bus", closed=True, z1=z1, z0=z0)


def _leakage(unit: Record, pattern: str) -> complex:
    """A leakage impedance in per cent, from the columns `vk…` and `vkr…` that have `pattern` in their names."""
    z, r = unit.number(f"vk{pattern}_percent"), unit.number(f"vkr{pattern}_percent", 0.0)
    return complex(r, math.copysign(math.sqrt(max(0.0, z**2 - r**2)), z))


class _Winding(NamedTuple):
    """A winding in a vector group: its letters in lower case, such as «yn», and its clock number if it has one."""

    letters: str
    clock: str = ""

    @property
    def is_wye(self) -> bool:
        return self.letters in ("y", "yn")

    @property
    def is_grounded(self) -> bool:
        return self.letters in ("yn", "zn")


def _vector_group(windings: list[_Winding]) -> str:
    high, *others = windings
    return high.letters.upper() + "".join(winding.letters + winding.clock for winding in others)


def _windings(net: PandaNetwork, unit: Record, shifts_degree: list[float]) -> list[_Winding]:
    """The windings from the high side down, each with its clock number where the shift or the name gives a fit one."""
    standard = net.tables["std_types"].get(unit.table, {}).get(unit["std_type"]) or {}
    name = str(unit["vector_group"] or standard.get("vector_group") or "").lower()
    named = [_Winding(letters, clock) for letters, clock in _WINDING.findall(name)]
    clocks = [round(shift / 30) % 12 for shift in shifts_degree]
    if len(named) != len(clocks) + 1:
        text = "El modelo no da el grupo vectorial: se puso uno a tierra. De él dependen todas las fallas a tierra."
        net.draft.note_assumed(text, unit.label)
        named = _assumed_windings(clocks)
    if any(shift % 30 for shift in shifts_degree):
        net.draft.note_adapted("El desfase se redondea a un múltiplo de 30°.", unit.label)
    high, *others = named
    windings = [high]
    for winding, clock in zip(others, clocks, strict=True):
        # The clock number is odd between a wye and a winding of another kind, and even otherwise.
        shift_fits = (clock % 2 == 1) == (winding.is_wye != high.is_wye)
        if not shift_fits and not winding.clock:
            net.draft.note_assumed("El desfase no corresponde al grupo vectorial: se toma el usual.", unit.label)
        windings.append(_Winding(winding.letters, str(clock)) if shift_fits else winding)
    return windings


def _assumed_windings(clocks: list[int]) -> list[_Winding]:
    """Windings that fit the clock numbers, the second of them a grounded wye."""
    delta, wye = _Winding("d"), _Winding("yn")
    high, opposite = (delta, wye) if clocks[0] % 2 else (wye, delta)
    return [high, *(opposite if clock % 2 else high for clock in clocks)]


def _tap(net: PandaNetwork, unit: Record) -> Quantity | None:
    """The tap in use, as the study gives it: in per cent, on the high side."""
    steps = unit.number("tap_pos", 0.0) - unit.number("tap_neutral", 0.0) if unit.has("tap_pos") else 0.0
    change = steps * unit.number("tap_step_percent", 0.0) / 100
    if (steps and unit["tap_step_degree"]) or unit["tap_dependency_table"] or unit["tap2_pos"]:
        net.draft.note_omitted(
            "El desfase, la tabla de impedancias o el segundo cambiador de derivaciones.", unit.label
        )
    if not change or ("tap_changer_type" in unit.values and unit["tap_changer_type"] in (None, "Ideal")):
        return None
    if unit["tap_side"] == "hv":
        return Quantity(100 * change, "%")
    if unit.table == "trafo3w":
        net.draft.note_omitted("La derivación que no está en alta, que solo afecta al flujo de carga.", unit.label)
        return None
    net.draft.note_adapted("La derivación de baja pasa a alta, con la misma relación de transformación.", unit.label)
    return Quantity(100 * (1 / (1 + change) - 1), "%")


def _terminals(net: PandaNetwork, unit: Record, sides: tuple[str, ...]) -> Row:
    """The keys of a transformer's buses and rated voltages."""
    if unit["pfe_kw"] or unit["i0_percent"]:
        net.draft.note_omitted("La rama de magnetización y las pérdidas en vacío de los transformadores.")
    row: Row = {}
    for side in sides:
        column = f"{side}_bus"
        bus = net.bus(unit, column)
        is_open = net.is_open(unit, column) or (unit["in_service"] and not net.is_live(unit, column))
        row[_SIDES[side]] = net.draft.open_end(unit.label, bus) if is_open else bus
    return row | {"tensiones": Quantity(tuple(unit.number(f"vn_{side}_kv") for side in sides), "kV")}


def _zero_sequence(net: PandaNetwork, unit: Record, high: _Winding, low: _Winding) -> complex | None:
    """A two-winding transformer's «z0», in per cent; None where the model has none, or no winding is grounded."""
    if not (high.is_grounded or low.is_grounded) or not unit["vk0_percent"]:
        return None
    z0 = _leakage(unit, "0")
    if not unit["vkr0_percent"]:
        r = unit.number("vkr_percent", 0.0)  # pandapower reads a zero as "the same as in positive sequence"
        z0 = complex(r, math.sqrt(max(0.0, abs(z0) ** 2 - r**2)))
    ratio = unit.number("mag0_percent", math.inf) / 100
    letters = {high.letters, low.letters}
    if letters == {"y", "yn"} and math.isfinite(ratio):
        text = "Sin delta, «z0» incluye la magnetización de secuencia cero, ajustada a las fallas máximas."
        net.draft.note_adapted(text, unit.label)
        r_x = unit.number("mag0_rx", 0.0)
        k_t = 0.95 * C_MAX / (1 + 0.6 * _leakage(unit, "").imag / 100)
        return z0 + abs(z0) * ratio * complex(r_x, 1) / math.hypot(r_x, 1) / k_t
    if letters == {"yn"} and ratio < 1e4:
        net.draft.note_omitted("La magnetización de secuencia cero de un YNyn: cambia las fallas a tierra.", unit.label)
    if letters & {"z", "zn"}:
        net.draft.note_adapted("Un zigzag pone a tierra con toda su «z0»; pandapower usa solo una parte.", unit.label)
    return z0


def add_transformer(net: PandaNetwork, unit: Record) -> str:
    """Adds a two-winding transformer, and returns its id."""
    high, low = _windings(net, unit, [unit.number("shift_degree", 0.0)])
    parallel = unit.number("parallel", 1.0)
    if parallel > 1:
        net.draft.note_adapted("Los transformadores en paralelo forman uno solo, con la potencia total.", unit.label)
    z0 = _zero_sequence(net, unit, high, low)
    row = _terminals(net, unit, ("hv", "lv")) | {
        "potencia": Quantity(unit.number("sn_mva") * parallel, "MVA"),
        "z": Quantity(abs(_leakage(unit, "")) * math.copysign(1, unit.number("vk_percent")), "%"),
        "r": Quantity(unit.number("vkr_percent", 0.0), "%"),
        "z0": Quantity(z0, "%") if z0 else None,
        "conexion": _vector_group([high, low]),
        "derivacion": _tap(net, unit),
        "cambiador_bajo_carga": "si" if unit["oltc"] else None,
    }
    neutral = complex(unit.number("rn_ohm", 0.0), unit.number("xn_ohm", 0.0))
    if neutral and (high.is_grounded or low.is_grounded):
        row["neutro_alta" if high.is_grounded else "neutro_baja"] = Quantity(neutral, "ohm")
    if unit["power_station_unit"] and not unit["oltc"] and (unit["pt_percent"] or unit["tap_step_percent"]):
        net.draft.note_omitted(
            "El factor (1 − pT) de un bloque sin cambiador bajo carga: cambia su aporte.", unit.label
        )
    return net.draft.add("transformadores", unit.names, bool(unit["in_service"]), **row)


def add_three_windings(net: PandaNetwork, unit: Record) -> None:
    windings = _windings(net, unit, [unit.number(f"shift_{side}_degree", 0.0) for side in ("mv", "lv")])
    row = _terminals(net, unit, tuple(_SIDES))
    row["potencias"] = Quantity(tuple(unit.number(f"sn_{side}_mva") for side in _SIDES), "MVA")
    row["conexion"] = _vector_group(windings)
    is_grounded = any(winding.is_grounded for winding in windings)
    for key, side in _PAIRS.items():
        has_z0 = is_grounded and unit[f"vk0_{side}_percent"]
        row[key] = {
            "z": Quantity(unit.number(f"vk_{side}_percent"), "%"),
            "r": Quantity(unit.number(f"vkr_{side}_percent", 0.0), "%"),
            "z0": Quantity(_leakage(unit, f"0_{side}"), "%") if has_z0 else None,
        }
    row["derivacion"] = _tap(net, unit)
    net.draft.add("transformadores_de_tres_devanados", unit.names, bool(unit["in_service"]), **row)
