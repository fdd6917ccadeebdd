"""The reactive power of a capacitor bank."""

from reportgen.study.schema.loads import Capacitor


def capacitor_var(capacitor: Capacitor) -> float:
    """The bank's reactive power at the nominal voltage of its bus."""
    return capacitor.power_var or capacitor.q_var or 0.0
