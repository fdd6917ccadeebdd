"""Duties, selection and reactors in `resultados.json`."""

from typing import Any

import numpy as np

from reportgen.analysis.breakers.installed import InstalledBreaker
from reportgen.analysis.breakers.reactors import ReactorSweep
from reportgen.analysis.breakers.scenario import ScenarioBreakers
from reportgen.analysis.export import JsonObject, add_to_buses, column, number, records
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.ansi.duties import AnsiDuties
from reportgen.analysis.standards.asymmetry import most_severe, of_fault
from reportgen.analysis.standards.iec.currents import IecCurrents
from reportgen.network.arrays import Floats, Indices, Mask
from reportgen.study.schema.grid import LOW_VOLTAGE_LIMIT_V


def export_scenario(breakers: ScenarioBreakers, scenario: JsonObject) -> None:
    if isinstance(breakers.method, IecCurrents):
        add_to_buses(scenario, "iec", _iec(breakers.method))
    else:
        add_to_buses(scenario, "ansi", _ansi(breakers.method))
    add_to_buses(scenario, "interruptor", _selection(breakers))
    scenario["interruptores"] = {name: _installed(found) for name, found in breakers.installed.items()}


def _symmetrical(current_a: Floats) -> dict[str, list[Any]]:
    return {f"{fault.key}_a": column(current_a[fault]) for fault in (Fault.THREE_PHASE, Fault.LINE_TO_GROUND)}


def _fault_keys(faults: Indices, known: Mask) -> list[Any]:
    keys: list[Any] = np.array([*(fault.key for fault in Fault), None])[np.where(known, faults, -1)].tolist()
    return keys


def _ansi(duties: AnsiDuties) -> list[JsonObject]:
    first, size = duties.asymmetry, len(duties.network.bus_ids)
    peak_a = first.at_worst(first.peak_a)
    momentary = {
        **_symmetrical(first.symmetrical_a),
        "falla": _fault_keys(first.worst, peak_a > 0),
        "x_r": column(first.at_worst(first.x_r)),
        "pico_a": column(peak_a),
        "asimetrica_a": column(first.at_worst(first.rms_a)),
    }
    factor = duties.factor(duties.criteria.breaker_cycles, np.arange(size))
    duty_a = factor * duties.interrupting.current_a
    worst = most_severe(duty_a)
    # Low-voltage breakers open within the first cycle: the factors of C37.010 are not for them.
    high = np.where(duties.network.nominal_v > LOW_VOLTAGE_LIMIT_V, 1.0, np.nan)
    interrupting = {
        **_symmetrical(duties.interrupting.current_a),
        "x_r": column(of_fault(duties.interrupting_x_r, worst)),
        "nacd": column(duties.nacd),
        "factor": column(of_fault(factor, worst) * high),
        "requerida_a": column(of_fault(duty_a, worst) * high),
    }
    networks = {
        "momentanea": momentary,
        "interruptiva": interrupting,
        "treinta_ciclos": _symmetrical(duties.thirty_cycle.current_a),
    }
    return records({name: records(columns) for name, columns in networks.items()})


def _iec(currents: IecCurrents) -> list[JsonObject]:
    def of(fault: Fault) -> dict[str, list[Any]]:
        return {name: column(values[fault]) for name, values in figures.items()}

    none = currents.state.maximum.current_a == 0
    figures = {
        "ip_a": np.where(none, 0.0, currents.asymmetry.peak_a),
        "ib_a": currents.breaking_a,
        "ik_a": currents.steady_a,
        "ith_a": np.where(none, 0.0, currents.thermal_a),
    }
    unbalanced = {fault.key: records(of(fault)) for fault in Fault if fault is not Fault.THREE_PHASE}
    return records({**of(Fault.THREE_PHASE), "kappa": column(currents.kappa[Fault.THREE_PHASE]), **unbalanced})


def _selection(breakers: ScenarioBreakers) -> list[JsonObject]:
    found = breakers.selection
    chosen = np.where(found.fits, found.compared, -1)
    max_v = np.array([*(rating.max_voltage_v or 0.0 for rating in found.ratings), np.nan])[chosen]
    only_chosen = np.where(found.fits, 1.0, np.nan)
    columns = {
        "falla": _fault_keys(found.fault, found.has_duty),
        "requerida_a": column(found.required_a),
        "modelo": np.array([*(rating.id for rating in found.ratings), None])[chosen].tolist(),
        "tension_maxima_kv": column(np.where(max_v == 0, breakers.network.nominal_v, max_v) / 1e3),
        "interruptiva_ka": column(np.array([*(r.interrupting_a for r in found.ratings), np.nan])[chosen] / 1e3),
        "momentanea_ka": column(found.peak_capability_a * only_chosen / 1e3),
        "corriente_nominal_a": column(np.where(np.isnan(found.load_a), np.nan, found.frame_a) * only_chosen),
        "margen_pct": column(100 * (1 - found.usage) * only_chosen),
    }
    return records(columns)


def _installed(found: InstalledBreaker) -> JsonObject:
    document: JsonObject = {"barra": found.bus, "dictamen": found.verdict}
    for quantity, check in found.checks.items():
        unit, scale = ("kv", 1e-3) if quantity == "tension" else ("a", 1.0)
        document[quantity] = {
            f"requerida_{unit}": number(check.duty and check.duty * scale),
            f"capacidad_{unit}": number(check.rating and check.rating * scale),
            "uso_pct": number(check.usage and 100 * check.usage),
        }
    return document


def export_sweep(sweep: ReactorSweep) -> JsonObject:
    rows = []
    for row in sweep.rows:
        columns = {"corriente_a": row.current_a, "requerida_a": row.required_a, "pico_a": row.peak_a}
        by_bus = records({name: column(values) for name, values in columns.items()})
        rows.append({"x_ohm": row.x_ohm, "cumple": row.meets, "barras": dict(zip(sweep.buses, by_bus, strict=True))})
    return {"elementos": sweep.reactors, "x_ohm": sweep.chosen.x_ohm, "cumple": sweep.chosen.meets, "barrido": rows}
