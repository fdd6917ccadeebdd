"""What the buses of one scenario demand of a breaker, under either standard."""

from functools import cached_property

import numpy as np

from reportgen.analysis.breakers.ratings import is_low_voltage, low_voltage_kind
from reportgen.analysis.standards.ansi.duties import AnsiDuties
from reportgen.analysis.standards.ansi.factors import standard_cycles
from reportgen.analysis.standards.asymmetry import Asymmetry
from reportgen.analysis.standards.iec.currents import IecCurrents
from reportgen.analysis.state import ScenarioState
from reportgen.catalog.breakers import BreakerRating
from reportgen.network.arrays import Floats, Indices
from reportgen.study.connectivity import Terminal


class Duties:
    """The currents that a breaker is judged at: the total ones of its bus.

    `standard` holds the standard's own figures. Without `with_load` the load flow is never run, and load currents
    count as unknown.
    """

    def __init__(self, state: ScenarioState, *, with_load: bool = True) -> None:
        self._with_load = with_load
        self.state, self.network, self.study = state, state.network, state.study
        self.standard = IecCurrents(state) if self.study.system.standard == "iec" else AnsiDuties(state)

    @property
    def asymmetry(self) -> Asymmetry:
        return self.standard.asymmetry

    @cached_property
    def peak_a(self) -> Floats:
        """The peak current of each bus's most severe fault."""
        return self.asymmetry.at_worst(self.asymmetry.peak_a)

    def interrupting_a(self, rating: BreakerRating | None, buses: Indices, *, installed: bool = False) -> Floats:
        """The symmetrical current that this breaker must be rated for, by fault type, at buses of one voltage.

        An installed breaker is judged at its own speed. One to be chosen must also do at the speed of the criteria.
        """
        standard, criteria = self.standard, self.study.criteria
        low = is_low_voltage(self.network.nominal_v[buses[0]])
        if isinstance(standard, IecCurrents):
            return (self.state.maximum.current_a if low else standard.breaking_a)[:, buses]
        if low:
            kind = low_voltage_kind(rating, criteria)
            return standard.low_voltage_duty_a(kind, rating.interrupting_a if rating else np.inf, buses)
        cycles = standard_cycles((rating and rating.cycles) or criteria.breaker_cycles)
        duty_a = standard.high_voltage_duty_a(cycles, buses)
        if installed or cycles == criteria.breaker_cycles:
            return duty_a
        return np.maximum(duty_a, standard.high_voltage_duty_a(criteria.breaker_cycles, buses))

    @cached_property
    def load_a(self) -> Floats:
        """The highest load current of any element at each bus; NaN with no load flow."""
        flow = self.state.flow if self._with_load else None
        return np.full(len(self.network.bus_ids), np.nan) if flow is None else flow.highest_current_a

    def load_through_a(self, terminal: Terminal) -> float | None:
        """The load current through a terminal; None with no load flow."""
        flow = self.state.flow if self._with_load else None
        return None if flow is None else flow.current_a(terminal)
