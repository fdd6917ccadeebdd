"""Why some buses have no fault current."""

import cmath
from collections.abc import Iterator

import numpy as np

from reportgen.analysis.faults.level import FaultLevel
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.state import ScenarioState
from reportgen.network.arrays import Mask
from reportgen.network.sequence.networks import ZERO
from reportgen.network.topology import Network
from reportgen.spanish import LISTED, capital, join_words, named, natural_key
from reportgen.study.model import Study


def _buses(network: Network, selected: Mask) -> tuple[str, ...]:
    return tuple(network.bus_ids[bus] for bus in np.flatnonzero(selected).tolist())


def implausible_data(study: Study) -> Iterator[Finding]:
    for warning in study.origin.warnings:
        message = capital(warning.message)
        yield Finding(
            "dato_inusual", "aviso", (), "Datos fuera de lo habitual", message, "Confirmar el dato y su unidad."
        )


def fault_findings(state: ScenarioState) -> Iterator[Finding]:
    network, maximum = state.network, state.maximum
    if dead := _buses(network, ~network.energised):
        yield Finding(
            "sin_tension",
            "nota",
            dead,
            "Barras sin tensión",
            f"Ninguna fuente alimenta {named(dead)}, por lo que no se calculan sus fallas.",
            "Confirmar que esa desconexión corresponde a la condición de operación que se quiere estudiar.",
        )
    if infinite := _buses(network, maximum.thevenin.z1 == 0):
        unbounded = tuple(bus for bus in infinite if network.trunk_bus[network.index[bus]] == network.index[bus])
        yield Finding(
            "barra_infinita",
            "nota",
            unbounded,
            "Acometida de potencia infinita",
            f"La acometida se supone de potencia infinita: la corriente de falla en {named(unbounded)} no tiene "
            "un valor finito y en el resto de la red las corrientes quedan sobrestimadas, también las mínimas.",
            "Solicitar al suministrador las corrientes de falla en el punto de conexión.",
        )
    if floating := _buses(network, np.isinf(maximum.thevenin.z0)):
        yield Finding(
            "sin_tierra",
            "aviso",
            floating,
            "Barras sin referencia a tierra",
            f"No hay trayectoria de secuencia cero hacia {named(floating)}: una falla monofásica da 0 A, sin contar "
            "las corrientes capacitivas ni las de magnetización, y las fases sanas suben a la tensión entre fases.",
            "Confirmar la conexión de los neutros; si el sistema es aislado, prever la detección de fallas a tierra "
            "por tensión y el aislamiento para la tensión entre fases.",
        )
    yield from _missing_zero_sequence(state)


def _missing_zero_sequence(state: ScenarioState) -> Iterator[Finding]:
    def unknown(level: FaultLevel) -> Mask:
        missing = np.isnan(level.thevenin.z0)
        laterals = level.networks.laterals
        missing[laterals.buses] |= ~laterals.ground_known & np.isnan(
            level.current_a[Fault.LINE_TO_GROUND, laterals.buses]
        )
        return np.asarray(missing & state.network.energised)

    in_maximum = unknown(state.maximum)
    for level, selected, faults in (
        (state.maximum, in_maximum, "las fallas a tierra"),
        (state.minimum, unknown(state.minimum) & ~in_maximum, "las fallas mínimas a tierra"),
    ):
        if buses := _buses(state.network, selected):
            lacking = _lacking_z0(level)
            yield Finding(
                "sin_secuencia_cero",
                "aviso",
                (*buses, *(element for element in lacking if element not in state.network.index)),
                "Faltan datos de secuencia cero",
                f"No se calculan {faults} en {named(buses)}, porque falta la impedancia de secuencia cero de "
                f"{join_words(lacking, limit=LISTED)}.",
                "Completar esos datos: cerca de un neutro aterrizado, la falla a tierra puede superar a la trifásica.",
            )


def _lacking_z0(level: FaultLevel) -> list[str]:
    branches, constants = level.networks.branches[ZERO], level.network.line_constants
    owners = {branches.owners[branch] for branch in np.flatnonzero(np.isnan(branches.z)).tolist()}
    for _, _, line in level.network.laterals:
        if line.conductor is None and cmath.isnan(constants.z1_z0(line)[1]):
            owners.add(line.id)
    return sorted(owners, key=natural_key)
