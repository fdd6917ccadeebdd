"""Each installed breaker's duties against its ratings."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.analysis.breakers import ratings
from reportgen.analysis.breakers.duty import Duties
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.standards.asymmetry import most_severe
from reportgen.catalog.breakers import BreakerRating
from reportgen.catalog.shelf import Shelf
from reportgen.study.model import Study
from reportgen.study.schema.breakers import Breaker

Quantity = Literal["tension", "interruptiva", "momentanea", "continua"]
Verdict = Literal["cumple", "justo", "excedido", "sin_verificar"]
QUANTITY_NAMES: dict[Quantity, str] = {
    "tension": "tensión máxima",
    "interruptiva": "capacidad interruptiva",
    "momentanea": "capacidad de cierre",
    "continua": "corriente nominal",
}
IEC_QUANTITY_NAMES: dict[Quantity, str] = {
    "tension": "tensión asignada",
    "interruptiva": "poder de corte",
    "momentanea": "poder de cierre",
    "continua": "corriente asignada",
}


def quantity_names(study: Study) -> dict[Quantity, str]:
    """In the words of the study's standard."""
    return IEC_QUANTITY_NAMES if study.system.standard == "iec" else QUANTITY_NAMES


@dataclass(frozen=True)
class Check:
    """Volts or amperes; None where the duty cannot be computed or the rating is not given."""

    duty: float | None
    rating: float | None
    warning: float = 1.0

    @property
    def usage(self) -> float | None:
        """Duty over rating."""
        return None if self.duty is None or self.rating is None else self.duty / self.rating

    @property
    def verdict(self) -> Verdict:
        if self.usage is None:
            return "sin_verificar"
        usage = round(self.usage, 9)
        return "excedido" if usage > 1 else "justo" if usage > self.warning else "cumple"


@dataclass(frozen=True)
class InstalledBreaker:
    """`breaker` has the ratings of its `model` filled in. `fault` is the type that sets the interrupting duty."""

    breaker: Breaker
    model: BreakerRating | None
    bus: str
    fault: Fault | None
    checks: dict[Quantity, Check]

    @property
    def verdict(self) -> Verdict:
        """A breaker whose interrupting duty could not be judged does not pass."""
        verdicts = {check.verdict for check in self.checks.values()}
        return (
            "excedido"
            if "excedido" in verdicts
            else "justo"
            if "justo" in verdicts
            else self.checks["interruptiva"].verdict
        )


def _with_model(breaker: Breaker, model: BreakerRating | None) -> Breaker:
    if model is None:
        return breaker
    shared = {
        name: getattr(model, name) for name in ("max_voltage_v", "interrupting_a", "peak_a", "k", "cycles", "kind")
    }
    shared["continuous_a"] = model.continuous_a[0] if len(model.continuous_a) == 1 else None
    return breaker.model_copy(update={name: value for name, value in shared.items() if getattr(breaker, name) is None})


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _check(breaker: Breaker, shelf: Shelf[BreakerRating] | None, duties: Duties) -> InstalledBreaker:
    study, network, warning = duties.study, duties.network, duties.study.criteria.breaker_warning
    model = shelf[breaker.model] if shelf and breaker.model else None
    breaker = _with_model(breaker, model)
    terminal = network.terminal_of(breaker)
    bus, nominal_v = network.index[terminal.bus], study.nominal_v[terminal.bus]
    rating = BreakerRating(
        id=breaker.id,
        max_voltage_v=breaker.max_voltage_v,
        interrupting_a=breaker.interrupting_a or math.inf,
        peak_a=breaker.peak_a,
        k=breaker.k or 1.0,
        cycles=breaker.cycles,
        kind=breaker.kind,
    )
    by_fault = duties.interrupting_a(rating, np.array([bus]), installed=True)
    fault = Fault(int(most_severe(by_fault)[0]))
    duty_a = _known(by_fault[fault, 0])
    checks: dict[Quantity, Check] = {
        "tension": Check(ratings.operating_v(nominal_v, study), breaker.max_voltage_v),
        "interruptiva": Check(duty_a, _known(ratings.interrupting_capability_a(rating, nominal_v, study)), warning),
    }
    if (peak_a := ratings.peak_capability_a(rating, nominal_v, study)) is not None:
        checks["momentanea"] = Check(_known(duties.peak_a[bus]), _known(peak_a), warning)
    checks["continua"] = Check(duties.load_through_a(terminal), breaker.continuous_a, warning)
    return InstalledBreaker(breaker, model, terminal.bus, None if duty_a is None else fault, checks)


def check_installed(duties: Duties) -> dict[str, InstalledBreaker]:
    """By id, every breaker whose bus is energised. An open one counts: it may be closed on a fault."""
    study, network = duties.study, duties.network
    shelf = ratings.breaker_shelf(study) if any(breaker.model for breaker in study.breakers) else None
    live = (b for b in study.breakers if network.energised[network.index[network.terminal_of(b).bus]])
    return {breaker.id: _check(breaker, shelf, duties) for breaker in live}
