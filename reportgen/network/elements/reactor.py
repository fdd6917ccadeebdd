"""The impedance of a series reactor."""

from reportgen.study.model import Study
from reportgen.study.schema.grid import Reactor
from reportgen.study.values import Impedance

ASSUMED_REACTOR_X_R = 80.0


def reactor_impedance(reactor: Reactor, study: Study) -> complex:
    """Its impedance is the same in the three sequences: the phases of a limiting reactor are not coupled."""
    assert isinstance(reactor.x, Impedance), "a reactor with `x: auto` is sized before its network is built"
    x_ohm = reactor.x.ohms(study.nominal_v[reactor.from_bus] ** 2 / study.system.base_power_va).real
    return complex(x_ohm / (reactor.x_r or ASSUMED_REACTOR_X_R), x_ohm)
