"""Each device against its own duties."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reportgen.analysis.breakers.ratings import operating_v
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection import damage
from reportgen.analysis.protection.damage import TransformerLimits
from reportgen.analysis.protection.layout import MAXIMUM, Layout, Place
from reportgen.analysis.protection.loading import Loading
from reportgen.analysis.protection.protectors import PHASE, Protector
from reportgen.analysis.protection.sweep import Spot, Sweep
from reportgen.network.arrays import Floats, Mask
from reportgen.network.components import SQRT3
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.devices import Interrupter, Recloser, Relay, Sectionaliser
from reportgen.study.schema.grid import Line, ThreeWindingTransformer, Transformer

CheckKind = Literal[
    "tension", "interruptiva", "continua", "carga", "sensibilidad", "sensibilidad_secundaria", "energizacion",
    "dano_de_transformador", "dano_de_cable", "conteos", "corriente_de_conteo", "tc_carga", "tc_falla",
]  # fmt: skip


@dataclass(frozen=True)
class Check:
    """It holds if `demand` ≤ `limit`; None is a figure that the data does not give.

    They are volts for `tension`, seconds for the damage checks (clearing against withstand, at `current_a`), counts
    for `conteos`, and amperes for the rest. For sensitivity the demand is the current that the device needs and the
    limit, the least that it gets; `buses` are those where it does not operate. For `energizacion` the limit is the
    current that makes it operate in `time_s`. `subject` names the transformers, cable or recloser concerned.
    """

    device: str
    kind: CheckKind
    demand: float | None
    limit: float | None
    subject: tuple[str, ...] = ()
    spot: Spot | None = None
    buses: tuple[str, ...] = ()
    current_a: float | None = None
    time_s: float | None = None

    @property
    def usage(self) -> float | None:
        if self.demand is None or self.limit is None:
            return None
        return self.demand / self.limit if self.limit else math.inf

    @property
    def holds(self) -> bool | None:
        """None where it could not be checked."""
        return None if self.usage is None else self.usage <= 1 + 1e-9 and not self.buses

    @property
    def flaws(self) -> list[tuple[str, ...]]:
        """What a change of settings must not add to."""
        return [(self.kind, *self.subject, bus) for bus in self.buses or ("",)] if self.holds is False else []


class Duty:
    """What one place demands in one scenario, ready for any settings to be tried against it."""

    def __init__(self, layout: Layout, place: Place, loading: Loading) -> None:
        self.layout, self.place, self.network = layout, place, layout.network
        self.study = layout.network.study
        self.load_a = loading.through(place)

    @cached_property
    def currents(self) -> Floats:
        return self.layout.in_zone(self.place)

    @cached_property
    def on_own_level(self) -> Mask:
        """By spot."""
        return np.asarray(self.layout.level[self.place.spots] == self.layout.level[self.place.bus])

    @cached_property
    def fault_a(self) -> float | None:
        """The most that it may have to interrupt, in either direction."""
        forward = self.layout.close_in(self.place)[PHASE, MAXIMUM]
        if np.isnan(forward).all():
            return None
        return float(np.nanmax([forward, self.layout.behind(self.place)[PHASE, MAXIMUM]]))

    @cached_property
    def ampacity_a(self) -> float | None:
        """Of the section that it is on."""
        element = self.place.element
        return self.network.line_constants.ampacity_a(element) if isinstance(element, Line) else None

    @cached_property
    def transformers(self) -> list[TransformerLimits]:
        """Those that it is the nearest protector of, with no other transformer between."""
        level = self.layout.level
        return [
            TransformerLimits.of(element, self.network.bus_ids[bus])
            for element, bus in self.layout.protected(self.place)
            if isinstance(element, Transformer | ThreeWindingTransformer) and level[bus] == level[self.place.bus]
        ]

    @cached_property
    def is_last(self) -> bool:
        """No other protector follows it on its own voltage level."""
        return all(self.layout.level[child.bus] != self.layout.level[self.place.bus] for child in self.place.children)

    @property
    def is_dedicated(self) -> bool:
        """It is a transformer's own protection."""
        return self.is_last and len(self.transformers) == 1

    def energised(self, protector: Protector) -> list[TransformerLimits]:
        """All the transformers of the last fuse on a branch; for any other device, the largest."""
        if protector.kind == "fusible" and self.is_last:
            return self.transformers
        return sorted(self.transformers, key=lambda transformer: -transformer.rated_a)[:1]

    def ratings(self) -> Iterator[Check]:
        """A breaker's are checked with its duties."""
        place, device = self.place, self.place.device
        if isinstance(device, Breaker):
            return
        voltage_v = operating_v(float(self.network.nominal_v[place.bus]), self.study)
        one_phase = isinstance(place.element, Line) and len(place.element.phases) == 1
        if one_phase and np.isfinite(self.layout.state.maximum.thevenin.z0[place.bus]):
            voltage_v /= SQRT3
        yield Check(place.id, "tension", voltage_v, device.max_voltage_v)
        if isinstance(device, Interrupter):
            yield Check(place.id, "interruptiva", self.fault_a, device.interrupting_a)
        if isinstance(device, Recloser | Sectionaliser):
            yield Check(place.id, "continua", self.load_a, device.continuous_a)

    def current_transformer(self, relay: Relay) -> Iterator[Check]:
        """In secondary amperes. The criteria are for a 5 A secondary, and scale with it."""
        if relay.ct_ratio:
            (primary_a, secondary_a), criteria = relay.ct_ratio, self.study.criteria
            load_a, fault_a = (i and i * secondary_a / primary_a for i in (self.load_a, self.fault_a))
            yield Check(relay.id, "tc_carga", load_a, criteria.ct_load_a * secondary_a / 5)
            yield Check(relay.id, "tc_falla", fault_a, criteria.ct_fault_a * secondary_a / 5)

    def settings(self, protector: Protector) -> list[Check]:
        checks = [*self._load(protector), *self._sensitivity(protector)]
        if self.transformers:
            checks += [self._inrush(protector), *(self._damage(protector, t) for t in self.transformers)]
        return [*checks, *self._cables(protector)]

    def _load(self, protector: Protector) -> Iterator[Check]:
        if protector.link:
            yield Check(protector.id, "carga", self.load_a, protector.link.rating_a * self.study.criteria.link_loading)
        elif pickups := [unit.pickup_a for unit in protector.units if unit.measures == PHASE]:
            yield Check(protector.id, "carga", self.load_a, min(pickups))

    def spot(self, index: int, fault: int, level: int | None) -> Spot:
        return Spot(self.network.bus_ids[self.place.spots[index]], Fault(fault), level, self.place.is_close_in(index))

    def missed(self, protector: Protector) -> Mask:
        """By level, fault type and spot, the faults that it carries and does not operate for."""
        return np.asarray((self.currents[PHASE] > 0) & (protector.detects(self.currents) <= 1))

    def _sensitivity(self, protector: Protector) -> Iterator[Check]:
        multiples = np.where(self.currents[PHASE] > 0, protector.detects(self.currents), np.inf)
        levels: dict[CheckKind, Mask] = {"sensibilidad": self.on_own_level}
        if not self.on_own_level.all():
            levels["sensibilidad_secundaria"] = ~self.on_own_level
        for kind, chosen in levels.items():
            # Reversed, so that of two equal faults the minimum is the one named.
            mine = np.where(chosen, multiples, np.inf)[::-1]
            level, fault, index = (int(i) for i in np.unravel_index(np.argmin(mine), mine.shape))
            if np.isinf(mine[level, fault, index]):
                yield Check(protector.id, kind, None, None)
                continue
            currents = self.currents[:, 1 - level, fault, index]
            unit = max(protector.units, key=lambda u: (currents[u.measures] / u.sure_a, -u.measures))
            missed = self.place.spots[(mine <= 1).any(axis=(0, 1))].tolist()
            buses = tuple(dict.fromkeys(self.network.bus_ids[bus] for bus in missed))
            spot = self.spot(index, fault, 1 - level)
            yield Check(protector.id, kind, unit.sure_a, float(currents[unit.measures]), spot=spot, buses=buses)

    def _inrush(self, protector: Protector) -> Check:
        transformers = self.energised(protector)
        rated_a, found = sum(transformer.rated_a for transformer in transformers), []
        for multiple, time_s in damage.inrush_points(self.study.criteria, fuse=protector.kind == "fusible"):
            names, limit_a = tuple(t.id for t in transformers), _current_for(protector, time_s)
            found.append(Check(protector.id, "energizacion", multiple * rated_a, limit_a, names, time_s=time_s))
        return max(found, key=lambda check: check.usage or 0.0)

    def _damage(self, protector: Protector, transformer: TransformerLimits) -> Check:
        current_a, withstand_s = transformer.damage(self.study.criteria.damage_from)
        clearing_s = protector.clears(np.stack([current_a, 0 * current_a]))
        worst = int(np.argmax(clearing_s / withstand_s))
        times = float(clearing_s[worst]), float(withstand_s[worst])
        return Check(
            protector.id, "dano_de_transformador", *times, (transformer.id,), current_a=float(current_a[worst])
        )

    @cached_property
    def cables(self) -> list[tuple[Line, float | None, Sweep]]:
        """Each cable's I²t, and its faults from end to end: the device's currents, then the cable's."""
        found = []
        for line, bus in self.layout.protected(self.place):
            if isinstance(line, Line) and line.cable:
                each = damage.cable_withstand_a2s(self.study.catalog.cables[line.cable])
                ends = np.array([bus, *(i for end in line.buses if (i := self.network.index[end]) != bus)], np.intp)
                own = self.layout.at(self.place, ends[1:])
                at_start = self.layout.close_in(self.place)[..., None] if bus == self.place.bus else None
                own = np.concatenate([self.layout.at(self.place, ends[:1]) if at_start is None else at_start, own], -1)
                same_level = self.layout.level[bus] == self.layout.level[self.place.bus]
                sweep = Sweep.of(own, own if same_level else self.layout.totals(ends), np.zeros(2, np.intp))
                found.append((line, each and each * line.parallel**2, sweep))
        return found

    def _cables(self, protector: Protector) -> Iterator[Check]:
        for line, withstand_a2s, whole in self.cables:
            if withstand_a2s is None or not len(whole):
                yield Check(protector.id, "dano_de_cable", None, None, (line.id,))
                continue
            jumps = [(unit.measures, unit.sure_a) for unit in protector.units]
            currents = whole.around([*jumps, (2, math.sqrt(withstand_a2s / damage.CABLE_LONGEST_S))]).currents
            withstand_s, clearing_s = withstand_a2s / currents[2] ** 2, protector.clears(currents[:2])
            usage = np.where(withstand_s <= damage.CABLE_LONGEST_S, clearing_s / withstand_s, -1.0)
            if usage[worst := int(np.argmax(usage))] >= 0:
                times = float(clearing_s[worst]), float(withstand_s[worst])
                yield Check(protector.id, "dano_de_cable", *times, (line.id,), current_a=float(currents[2, worst]))

    def sectionaliser(self, recloser: Protector | None) -> Iterator[Check]:
        """`recloser` is the nearest protector upstream that recloses."""
        device = self.place.device
        assert isinstance(device, Sectionaliser)
        yield Check(device.id, "carga", self.load_a, device.pickup_a)
        if self.place.in_mesh:
            yield Check(device.id, "conteos", None, None)
        else:
            openings, subject = (len(recloser.shots), (recloser.id,)) if recloser else (1, ())
            yield Check(device.id, "conteos", device.counts, openings - 1, subject)
        currents = np.where(self.on_own_level & (self.currents[PHASE] > 0), self.currents[PHASE], np.inf)[::-1]
        level, fault, index = (int(i) for i in np.unravel_index(np.argmin(currents), currents.shape))
        least_a = float(currents.min()) if np.isfinite(currents.min()) else None
        yield Check(device.id, "corriente_de_conteo", device.pickup_a, least_a, spot=self.spot(index, fault, 1 - level))


def _current_for(protector: Protector, time_s: float) -> float:
    """The least balanced current at which it responds within that time."""
    if protector.link:
        melting = protector.link.melting
        return float(melting.current_a(time_s)) * math.sqrt(max(1.0, math.exp(melting.log_time[-1]) / time_s))
    low, high = 0.01, 1e7
    for _ in range(3):
        steps = np.exp(np.linspace(math.log(low), math.log(high), 64))
        quick = protector.responds(np.stack([steps, 0 * steps])) <= time_s
        if not quick.any():
            return math.inf if high == 1e7 else high
        first = max(1, int(np.argmax(quick)))
        low, high = float(steps[first - 1]), float(steps[first])
    return high
