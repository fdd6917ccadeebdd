"""A current that a breaker must bear, beside what it can bear."""

import math
from typing import Literal, NamedTuple

# The outcome of a comparison, as `resultados.json` names it.
Verdict = Literal["cumple", "justo", "excedido", "sin_verificar"]


def verdict_on(usage: float, warning: float) -> Verdict:
    """The verdict on a duty that is `usage` times its rating. Above `warning` it has little margin.

    A duty that sits on a limit does not pass it by rounding.
    """
    usage = round(usage, 9)
    if usage > 1:
        return "excedido"
    return "justo" if usage > warning else "cumple"


class Demand(NamedTuple):
    """A duty and its rating, as the charts and the worked example compare them; NaN for one that is not known."""

    duty_a: float
    rating_a: float
    warning: float = 1.0

    @property
    def is_rated(self) -> bool:
        return math.isfinite(self.rating_a)

    @property
    def percent(self) -> float:
        """The duty, in percent of the rating."""
        return 100 * self.duty_a / self.rating_a

    @property
    def verdict(self) -> Verdict:
        usage = self.duty_a / self.rating_a
        return "sin_verificar" if math.isnan(usage) else verdict_on(usage, self.warning)


class Demands(NamedTuple):
    """The two fault currents that a breaker must bear: the symmetrical one that it interrupts, and the peak."""

    interrupting: Demand
    closing: Demand
