"""Duties, selection and reactors in `resultados.json`."""

from typing import Any

import numpy as np

from reportgen.analysis.breakers.results.currents import AnsiFigures, IecFigures
from reportgen.analysis.breakers.results.installed import InstalledBreaker
from reportgen.analysis.breakers.results.reactors import ReactorSweep
from reportgen.analysis.breakers.results.scenario import ScenarioBreakerResults
from reportgen.analysis.breakers.results.study import BreakerResults
from reportgen.analysis.export import JsonObject, add_to_buses, column, number, records
from reportgen.analysis.faults.results.fault import Fault
from reportgen.network.arrays import Floats, Indices, Mask


def export(results: BreakerResults, document: JsonObject) -> None:
    for scenario, breakers in results.scenarios.items():
        _export_scenario(breakers, document["escenarios"][scenario])
    document["reactores"] = [_sweep(sweep) for sweep in results.sweeps]


def _export_scenario(breakers: ScenarioBreakerResults, scenario: JsonObject) -> None:
    if isinstance(breakers.currents, IecFigures):
        add_to_buses(scenario, "iec", _iec(breakers.currents))
    else:
        add_to_buses(scenario, "ansi", _ansi(breakers.currents))
    add_to_buses(scenario, "interruptor", _selection(breakers))
    scenario["interruptores"] = {name: _installed(installed) for name, installed in breakers.installed.items()}


def _symmetrical(current_a: Floats) -> dict[str, list[Any]]:
    return {f"{fault.key}_a": column(current_a[fault]) for fault in (Fault.THREE_PHASE, Fault.LINE_TO_GROUND)}


def _picked(values: list[Any], positions: Indices, known: Mask) -> list[Any]:
    """The value at each position, and None where it is not `known`."""
    picked: list[Any] = np.array([*values, None])[np.where(known, positions, len(values))].tolist()
    return picked


def _fault_keys(faults: Indices, known: Mask) -> list[Any]:
    return _picked([fault.key for fault in Fault], faults, known)


def _ansi(figures: AnsiFigures) -> list[JsonObject]:
    momentary, interrupting = figures.momentary, figures.at_criteria_speed
    networks = {
        "momentanea": {
            **_symmetrical(figures.first_cycle_a),
            "falla": _fault_keys(momentary.fault, momentary.peak_a > 0),
            "x_r": column(momentary.x_r),
            "pico_a": column(momentary.peak_a),
            "asimetrica_a": column(momentary.rms_a),
        },
        "interruptiva": {
            **_symmetrical(figures.interrupting_a),
            "x_r": column(interrupting.x_r),
            "nacd": column(figures.nacd),
            "factor": column(interrupting.factor),
            "requerida_a": column(interrupting.required_a),
        },
        "treinta_ciclos": _symmetrical(figures.thirty_cycle_a),
    }
    return records({name: records(columns) for name, columns in networks.items()})


def _iec(figures: IecFigures) -> list[JsonObject]:
    def currents(fault: Fault) -> dict[str, list[Any]]:
        return {
            "ip_a": column(figures.peak_a[fault]),
            "ib_a": column(figures.breaking_a[fault]),
            "ik_a": column(figures.steady_a[fault]),
            "ith_a": column(figures.thermal_a[fault]),
        }

    unbalanced = {fault.key: records(currents(fault)) for fault in Fault if fault is not Fault.THREE_PHASE}
    return records({**currents(Fault.THREE_PHASE), "kappa": column(figures.kappa[Fault.THREE_PHASE]), **unbalanced})


def _selection(breakers: ScenarioBreakerResults) -> list[JsonObject]:
    selection, ratings, fits = breakers.selection, breakers.selection.ratings, breakers.selection.fits

    def of_chosen(values: list[float]) -> Floats:
        """A figure of the breaker chosen at each bus, from that of each of the `ratings`."""
        return np.array([*values, np.nan])[np.where(fits, selection.compared, len(values))]

    # A breaker with no maximum voltage is rated at the voltage of its bus.
    max_v = of_chosen([rating.max_voltage_v or 0.0 for rating in ratings])
    max_v = np.where(max_v == 0, breakers.network.nominal_v, max_v)
    columns = {
        "falla": _fault_keys(selection.fault, selection.has_duty),
        "requerida_a": column(selection.required_a),
        "modelo": _picked([rating.id for rating in ratings], selection.compared, fits),
        "tension_maxima_kv": column(max_v / 1e3),
        "interruptiva_ka": column(of_chosen([rating.interrupting_a for rating in ratings]) / 1e3),
        "momentanea_ka": column(np.where(fits, selection.peak_capability_a / 1e3, np.nan)),
        "corriente_nominal_a": column(selection.chosen_frame_a),
        "margen_pct": column(np.where(fits, 100 * selection.margin, np.nan)),
    }
    return records(columns)


def _installed(installed: InstalledBreaker) -> JsonObject:
    document: JsonObject = {"barra": installed.bus, "dictamen": installed.verdict}
    for quantity, check in installed.checks.items():
        unit, scale = ("kv", 1e-3) if quantity == "tension" else ("a", 1.0)
        document[quantity] = {
            f"requerida_{unit}": _scaled(check.duty, scale),
            f"capacidad_{unit}": _scaled(check.rating, scale),
            "uso_pct": _scaled(check.usage, 100),
        }
    return document


def _scaled(value: float | None, scale: float) -> float | None:
    return None if value is None else number(value * scale)


def _sweep(sweep: ReactorSweep) -> JsonObject:
    rows = []
    for row in sweep.rows:
        columns = {"corriente_a": row.current_a, "requerida_a": row.required_a, "pico_a": row.peak_a}
        by_bus = records({name: column(values) for name, values in columns.items()})
        rows.append({"x_ohm": row.x_ohm, "cumple": row.meets, "barras": dict(zip(sweep.buses, by_bus, strict=True))})
    return {"elementos": sweep.reactors, "x_ohm": sweep.chosen.x_ohm, "cumple": sweep.chosen.meets, "barrido": rows}
