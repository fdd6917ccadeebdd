"""The load flow in `resultados.json`."""

from reportgen.analysis.export import JsonObject, add_to_buses, column, number, records
from reportgen.analysis.loadflow.results.flow import Flow, PowerBalance
from reportgen.analysis.loadflow.results.loadings import Loadings
from reportgen.analysis.loadflow.results.study import LoadFlowResults
from reportgen.analysis.loadflow.results.voltages import BusVoltages
from reportgen.study.schema.base import Element

# The figures of a line that is open or has no voltage.
_IDLE_LINE = {"corriente_a": 0.0, "p_kw": 0.0, "q_kvar": 0.0, "carga_pct": None, "perdidas_kw": 0.0}


def export(results: LoadFlowResults, document: JsonObject) -> None:
    """In a scenario with no convergence every figure stays null, and the finding says why."""
    for scenario, flow in results.solved.items():
        _export_flow(flow, document["escenarios"][scenario])


def kilo(value: float | None) -> float | None:
    """Watts or vars in thousands, without the digits that the iteration leaves unsettled."""
    return None if value is None else number(round(value, 3) / 1000)


def _export_flow(flow: Flow, scenario: JsonObject) -> None:
    add_to_buses(scenario, "flujo", _buses(flow.voltages))
    lines = _by_id(flow.lines)
    for line, figures in scenario["lineas"].items():
        figures.update(lines.get(line, _IDLE_LINE))
    scenario["flujo"] = {
        **_totals(flow.balance),
        "fuentes": _by_id(flow.sources, with_losses=False),
        "transformadores": _by_id(flow.transformers),
        "reactores": _by_id(flow.reactors),
    }


def _buses(voltages: BusVoltages) -> list[JsonObject | None]:
    buses = records({"tension_pu": column(voltages.magnitude_pu), "angulo_grados": column(voltages.angle_deg.round(6))})
    return [bus if is_live else None for bus, is_live in zip(buses, voltages.is_live.tolist(), strict=True)]


def _totals(balance: PowerBalance) -> JsonObject:
    return {
        "perdidas_kw": kilo(balance.losses_va.real),
        "perdidas_kvar": kilo(balance.losses_va.imag),
        "acometidas_kw": kilo(balance.supply_va.real),
        "acometidas_kvar": kilo(balance.supply_va.imag),
        "generacion_kw": kilo(balance.generation_va.real),
        "generacion_kvar": kilo(balance.generation_va.imag),
        "carga_kw": kilo(balance.load_va.real),
        "carga_kvar": kilo(balance.load_va.imag),
        "capacitores_kvar": kilo(balance.capacitors_var),
    }


def _by_id(loadings: Loadings[Element], *, with_losses: bool = True) -> JsonObject:
    columns = {
        "corriente_a": column(loadings.current_a.round(6)),
        "p_kw": column(loadings.power_va.real.round(3) / 1000),
        "q_kvar": column(loadings.power_va.imag.round(3) / 1000),
        "carga_pct": column(100 * loadings.loading.round(9)),
    }
    if with_losses:
        columns["perdidas_kw"] = column(loadings.losses_va.real.round(3) / 1000)
    return dict(zip((element.id for element in loadings.elements), records(columns), strict=True))
