"""The limits that generation can break."""

from reportgen.analysis.generation.limits import LimitKind

VOLTAGE_LIMITS: tuple[LimitKind, ...] = ("tension_alta", "tension_baja")
LOADING_LIMITS: tuple[LimitKind, ...] = ("ampacidad", "carga_de_transformador", "carga_de_dispositivo")
FAULT_RATING_LIMITS: tuple[LimitKind, ...] = ("capacidad_interruptiva", "capacidad_de_cierre", "dano_de_cable")
# The limits between a device and its backup.
PAIR_LIMITS: tuple[LimitKind, ...] = ("salvamento", "coordinacion")
