"""An installed breaker's duties against its ratings."""

import math
from dataclasses import dataclass
from typing import Literal

from reportgen.analysis.breakers.results.demand import Demand, Demands, Verdict, verdict_on
from reportgen.analysis.faults.results.fault import Fault
from reportgen.catalog.breakers import BreakerRating
from reportgen.study.schema.breakers import Breaker

# What is checked, as `resultados.json` names it: voltage, and the interrupting, closing and continuous currents.
Quantity = Literal["tension", "interruptiva", "momentanea", "continua"]
WORST_FIRST: tuple[Verdict, ...] = ("excedido", "justo", "sin_verificar", "cumple")


@dataclass(frozen=True)
class Check:
    """A duty and its rating, in volts or amperes; None where the duty cannot be computed or the rating is not given.

    A usage above `warning` has little margin.
    """

    duty: float | None
    rating: float | None
    warning: float = 1.0

    @property
    def usage(self) -> float | None:
        """The duty over the rating."""
        return None if self.duty is None or self.rating is None else self.duty / self.rating

    @property
    def verdict(self) -> Verdict:
        return "sin_verificar" if self.usage is None else verdict_on(self.usage, self.warning)


@dataclass(frozen=True, kw_only=True)
class InstalledBreaker:
    """One breaker in one scenario. `checks` lacks the closing duty where the standard has no such rating.

    `breaker` has the ratings of its `model` filled in. `fault` is the type that sets the interrupting duty.
    """

    breaker: Breaker
    model: BreakerRating | None
    bus: str
    fault: Fault | None
    checks: dict[Quantity, Check]

    def check(self, quantity: Quantity) -> Check:
        """The check of a quantity, which has no figures if it does not apply."""
        return self.checks.get(quantity, Check(duty=None, rating=None))

    @property
    def verdict(self) -> Verdict:
        """The verdict on the whole breaker. One whose interrupting duty could not be judged does not pass."""
        verdicts = {check.verdict for check in self.checks.values()}
        if "excedido" in verdicts:
            return "excedido"
        if "justo" in verdicts:
            return "justo"
        return self.checks["interruptiva"].verdict

    @property
    def highest_usage(self) -> float:
        """The highest usage of any rating. Voltage is always close to its own, and counts only when it exceeds it."""
        return max(
            check.usage or 0.0
            for quantity, check in self.checks.items()
            if quantity != "tension" or check.verdict == "excedido"
        )

    @property
    def demands(self) -> Demands:
        def demand(check: Check) -> Demand:
            return Demand(check.duty or math.nan, check.rating or math.nan, check.warning)

        return Demands(interrupting=demand(self.check("interruptiva")), closing=demand(self.check("momentanea")))
