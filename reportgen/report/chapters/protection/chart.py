"""The time-current chart of one protection path. Curves are named in a key under it, so no label covers another."""

import math
from collections import Counter
from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from reportgen.analysis.protection import damage
from reportgen.analysis.protection.checks import Duty
from reportgen.analysis.protection.layout import MAXIMUM, Place
from reportgen.analysis.protection.pairs import PairResult
from reportgen.analysis.protection.protectors import GROUND, PHASE, Protector, Unit, clearing_s, response_s
from reportgen.analysis.protection.text.wording import Wording
from reportgen.network.arrays import Floats
from reportgen.report.chapters.protection.paths import Path
from reportgen.report.chapters.protection.plot import TIMES_S, Pen, Plot
from reportgen.report.chapters.protection.verdicts import pair_badge
from reportgen.report.kit.charts import BAD, GOOD, INK, MUTED
from reportgen.report.pages import Paper
from reportgen.spanish import Numbers

# Red, amber and green are kept for the margins.
COLOURS = ("#17598f", "#c46a14", "#8a3f8f", "#2d9bb0", "#7a6a1d")
_TONES = {"ok": GOOD, "warn": "#9a6700", "fail": BAD}
_ID_LETTERS = 24
_POINTS_PER_MM = 72 / 25.4
# The key has two columns: the height of a line, the letters in one, and what the caption and the margins take.
_LINE_MM, _KEY_LETTERS, _AROUND_MM = 3.65, 62, 14.0


class Trace(NamedTuple):
    """Amperes at the reference voltage. With `upper_s` it is a band."""

    text: str
    pen: Pen
    current_a: Floats
    time_s: Floats
    upper_s: Floats | None = None


class Tag(NamedTuple):
    """A letter or a number on the chart, and its line in the key."""

    tag: str
    text: str
    colour: str = INK


def _short(name: str) -> str:
    return name if len(name) <= _ID_LETTERS else f"{name[: _ID_LETTERS - 1]}…"


def _quickest(units: tuple[Unit, ...], currents: Floats) -> int:
    return min(units, key=lambda unit: float(unit.clears(currents[unit.measures]))).measures


class TimeCurrentChart:
    def __init__(self, path: Path, numbers: Numbers) -> None:
        self.path, self.results, self.numbers, self.words = path, path.results, numbers, Wording(numbers)
        voltages = Counter(self._voltage(place.bus) for place in path.places[::-1])
        self.reference_v = voltages.most_common(1)[0][0]
        self.faults = sorted(self._faults(), key=lambda fault: fault[0])
        self.margins = [pair for pair in path.pairs if pair.worst]
        # Counted from the source, so that a device keeps its colour from chart to chart.
        coloured = zip(path.places, COLOURS[len(path.places) - 1 :: -1], strict=True)
        self.traces = [trace for place, colour in coloured for trace in self._device(place, colour)]
        duties = [self.results.scene.duty(place) for place in path.places]
        self.traces += self._transformer_limits(next((duty for duty in duties if duty.is_dedicated), duties[0]))
        self.traces += self._cable_limit(duties[0])
        self.fault_tags = [Tag(letter, text) for letter, (_, text) in zip(ascii_uppercase, self.faults, strict=False)]
        self.margin_tags = [self._margin_tag(pair, number) for number, pair in enumerate(self.margins, start=1)]

    def _voltage(self, bus: int) -> float:
        return float(self.results.network.nominal_v[bus])

    def _ratio(self, place: Place) -> float:
        return self._voltage(place.bus) / self.reference_v

    def _fault(self, name: str, place: Place, current_a: float) -> tuple[float, str]:
        """Its place on the axis, and its words, with the current that the device really carries."""
        own = f" a {self.numbers.scaled(self._voltage(place.bus), 'V')}" * (self._ratio(place) != 1)
        return current_a * self._ratio(place), f"Falla {name}: {self.words.amperes(current_a)}{own}"

    def _faults(self) -> Iterator[tuple[float, str]]:
        for place in self.path.places:
            currents = self.results.layout.close_in(place)[PHASE, MAXIMUM]
            if (currents > 0).any():
                yield self._fault(f"máxima en {_short(place.id)}", place, float(np.nanmax(currents)))
        leaf = self.path.places[0]
        duty, name = self.results.scene.duty(leaf), _short(leaf.id)
        own, beyond = (duty.currents[PHASE][..., duty.on_own_level == side] for side in (True, False))
        if (own > 0).any():
            yield self._fault(f"mínima de la zona de {name}", leaf, float(own[own > 0].min()))
        if (beyond > 0).any():
            yield self._fault(f"máxima del secundario, vista por {name}", leaf, float(np.nanmax(beyond)))

    def _device(self, place: Place, colour: str) -> Iterator[Trace]:
        protector, name = self.results.protectors[place.id], _short(place.id)
        groups = [protector.units] if protector.fast in ((), protector.units) else [protector.units, protector.fast]
        most_a = self.results.scene.duty(place).fault_a
        # A residual current seldom crosses a transformer, so a ground curve of another voltage would mislead.
        compared = any(pair.pair.sweep.currents[3].any() for pair in self.margins if place.id in pair.ids)
        for group in groups:
            for measures in (PHASE, GROUND) if compared or self._ratio(place) == 1 else (PHASE,):
                if not (units := [unit for unit in group if unit.measures == measures]):
                    continue
                least_a = min(unit.pickup_a for unit in units)
                last_a = max(most_a or 100 * least_a, 2 * least_a)
                jumps = [
                    a * side for u in units for a in (u.pickup_a, u.sure_a) for side in (0.9999, 1.0001, 1.01, 1.03)
                ]
                current_a = np.union1d(np.geomspace(least_a, last_a, 90), [a for a in jumps if a < last_a])
                both = np.stack([current_a, current_a])
                is_band, is_fast = protector.kind in ("fusible", "interruptor"), group is not groups[0]
                pen = Pen(colour, "dashed" if measures == GROUND else "solid", 0.8 if is_fast or is_band else 1.5)
                pen = pen._replace(style="band") if is_band and measures == PHASE else pen
                text = f"{name}: {self._setting(protector, units)}"
                # The margin of a fast curve is judged with the recloser's own time added.
                time_s = clearing_s(units, both) if is_fast else response_s(units, both)
                upper_s = clearing_s(units, both) if is_band else None
                yield Trace(text, pen, current_a * self._ratio(place), time_s, upper_s)

    def _setting(self, protector: Protector, units: list[Unit]) -> str:
        if protector.link:
            return f"eslabón {protector.link.id}{' genérico' * protector.link.is_generic}"
        parts = []
        for unit in units:
            setting = getattr(protector.element, unit.attributes[0])
            pickup_a = getattr(setting, "pickup_a", None) or getattr(protector.element, unit.attributes[-1])
            timing = (
                f"{unit.curve.id[:_KEY_LETTERS]}, dial\u00a0{self.numbers.plain(setting.dial)}" if unit.curve else ""
            )
            if not unit.curve and setting.delay_s:
                timing = self.words.setting(setting.delay_s, "s")
            parts.append(", ".join(filter(None, (f"{unit.name}\u00a0{self.words.setting(pickup_a)}", timing))))
        return "; ".join(parts)

    def _transformer_limits(self, duty: Duty) -> Iterator[Trace]:
        criteria, protector, ratio = (
            duty.study.criteria,
            self.results.protectors[duty.place.id],
            self._ratio(duty.place),
        )
        for transformer in sorted(duty.transformers, key=lambda t: t.rated_a)[:1]:
            current_a, time_s = transformer.damage()
            shifted = (
                f", con la corriente por {self.numbers.plain(transformer.shift)}" if transformer.shift != 1 else ""
            )
            text = f"Daño del transformador {_short(transformer.id)}{shifted}"
            yield Trace(text, Pen(INK, "dotted", 1.3), current_a * ratio, time_s)
        if energised := duty.energised(protector):
            multiples, time_s = np.array(damage.inrush_points(criteria, fuse=bool(protector.link))).T
            whose = _short(energised[0].id) if len(energised) == 1 else f"{len(energised)} transformadores"
            text = f"Energización{' y carga fría' * bool(protector.link)} de {whose}"
            yield Trace(text, Pen(INK, "crosses", 1.0), multiples * sum(t.rated_a for t in energised) * ratio, time_s)

    def _cable_limit(self, duty: Duty) -> Iterator[Trace]:
        for withstand, line in sorted((w, line.id) for line, w, _ in duty.cables if w)[:1]:
            time_s = np.array([damage.CABLE_LONGEST_S, TIMES_S[0]])
            bus = self.results.network.index[self.results.network.elements[line].buses[0]]
            current_a = np.sqrt(withstand / time_s) * self._voltage(bus) / self.reference_v
            yield Trace(f"Daño del cable {_short(line)}", Pen(MUTED, "dashed", 1.0), current_a, time_s)

    def _margin_tag(self, pair: PairResult, number: int) -> Tag:
        assert pair.worst
        (device, backup), worst, badge = map(_short, pair.ids), pair.worst, pair_badge(pair)
        found = f"margen de {self.words.seconds(worst.margin_s)}"
        if math.isinf(worst.first_s):
            found = f"{device} no despeja"
        elif worst.required_s > 5e-4:
            found += f", se piden {self.words.seconds(worst.required_s)}"
        return Tag(str(number), f"{device} con {backup}: {found}. {badge.text}", _TONES[badge.tone])

    @property
    def key(self) -> tuple[list[Trace | Tag], list[Trace | Tag]]:
        """In two columns."""
        entries: list[Trace | Tag] = [*self.traces, *self.fault_tags, *self.margin_tags]
        lines = np.cumsum([self._lines(entry) for entry in entries])
        half = int(np.searchsorted(lines, lines[-1] / 2)) + 1
        return entries[:half], entries[half:]

    @staticmethod
    def _lines(entry: Trace | Tag) -> int:
        return math.ceil(len(entry.text) / _KEY_LETTERS)

    @property
    def is_simple(self) -> bool:
        """Legible in half a page."""
        return len(self.path.places) <= 2 and len(self.traces) <= 5

    def for_print(self, title: str, paper: Paper, *, is_first: bool) -> Markup:
        """With its key and caption it fills a page, or half of one. The first leaves room for the text before it."""
        share = 0.5 if self.is_simple else 0.7 if is_first else 1.0
        key_mm = _LINE_MM * max(sum(map(self._lines, column)) for column in self.key)
        caption_mm = 4.7 * (len(title) // 100)
        height_mm = max(60.0, share * paper.text_height_mm - _AROUND_MM - key_mm - caption_mm)
        return self._plot(paper.text_width_mm, height_mm).svg(title)

    def for_screen(self, title: str) -> Markup:
        """Narrow enough to be read whole on a phone."""
        return self._plot(130.0, 100.0 if self.is_simple else 135.0).svg(title, "min-width: 0; max-width: 42rem")

    def _plot(self, width_mm: float, height_mm: float) -> Plot:
        currents = np.concatenate([*(trace.current_a for trace in self.traces), [a for a, _ in self.faults]])
        size = width_mm * _POINTS_PER_MM, height_mm * _POINTS_PER_MM
        plot = Plot(*size, float(currents.min()), float(currents.max()), self.numbers)
        plot.grid(f"Corriente (A) a {self.numbers.scaled(self.reference_v, 'V')}")
        plot.marks([(current_a, tag.tag) for (current_a, _), tag in zip(self.faults, self.fault_tags, strict=True)])
        for trace in self.traces:
            if trace.upper_s is None:
                plot.curve(trace.current_a, trace.time_s, trace.pen)
            else:
                plot.band(trace.current_a, trace.time_s, trace.upper_s, trace.pen)
        for pair, tag in zip(self.margins, self.margin_tags, strict=True):
            plot.gap(*self._ends(pair), tag.colour, tag.tag)
        return plot

    def _ends(self, pair: PairResult) -> tuple[tuple[float, float], tuple[float, float]]:
        """Each end of a margin is at its own device's current, so its line leans where the two differ."""
        assert pair.worst
        rule, own, other = pair.worst.rule, pair.worst.currents[:2], pair.worst.currents[2:]
        own_a = own[_quickest(pair.device.units, own)] * self._ratio(pair.pair.device)
        other_a = other[_quickest(rule.fast or (rule.unit,), other)] * self._ratio(pair.pair.backup)
        first_s, second_s = pair.worst.first_s, pair.worst.second_s
        return (own_a, other_a), (second_s, first_s) if rule.kind == "salvamento" else (first_s, second_s)
