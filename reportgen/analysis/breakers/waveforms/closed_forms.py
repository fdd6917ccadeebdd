"""The asymmetrical fault current, and a synchronous generator's decrement."""

import math
from dataclasses import dataclass

import numpy as np

from reportgen.network.arrays import Floats
from reportgen.network.elements.machine import nameplate
from reportgen.study.model import Study
from reportgen.study.schema.machines import Generator

SAMPLES_PER_CYCLE = 72
# Generic figures for a generator whose data lacks them. They shape its curve and enter no duty.
TYPICAL_XD1_OVER_XD2 = 1.5
TYPICAL_XD_PU = 1.5
TYPICAL_TD2_S = 0.035
TYPICAL_TD1_S = 0.8


@dataclass(frozen=True, eq=False)
class Waveform:
    """Instantaneous amperes in the most offset phase. The current lies within `dc_a` ± √2·`ac_rms_a`."""

    time_s: Floats
    current_a: Floats
    dc_a: Floats
    ac_rms_a: Floats

    @property
    def peak_a(self) -> float:
        return float(np.abs(self.current_a).max())

    @property
    def peak_time_s(self) -> float:
        return float(self.time_s[np.abs(self.current_a).argmax()])


def sample_times(frequency_hz: float, cycles: int) -> Floats:
    return np.linspace(0, cycles / frequency_hz, cycles * SAMPLES_PER_CYCLE + 1)


def dc_time_constant_s(x_r: float, frequency_hz: float) -> float:
    """T = X/(ω·R)."""
    return x_r / (2 * math.pi * frequency_hz)


def fault_waveform(current_a: float, x_r: float, frequency_hz: float, cycles: int = 6) -> Waveform:
    """i = √2·I·(sin(ωt + θ − φ) − exp(−t/T)·sin(θ − φ)), at θ = 0, the voltage zero that gives the highest peak."""
    t, phi = sample_times(frequency_hz, cycles), math.atan(x_r)
    dc = math.sqrt(2) * current_a * math.sin(phi) * np.exp(-t / max(dc_time_constant_s(x_r, frequency_hz), 1e-12))
    ac = math.sqrt(2) * current_a * np.sin(2 * math.pi * frequency_hz * t - phi)
    return Waveform(t, ac + dc, dc, np.full(len(t), current_a))


@dataclass(frozen=True)
class Decrement:
    """A three-phase fault at the terminals of an unloaded generator at rated voltage, with constant excitation."""

    generator: Generator
    frequency_hz: float
    rated_a: float
    xd2: float
    xd1: float
    xd: float
    td2_s: float
    td1_s: float
    ta_s: float

    @property
    def currents_a(self) -> tuple[float, float, float]:
        """Ik″, Ik′ and Ik."""
        return self.rated_a / self.xd2, self.rated_a / self.xd1, self.rated_a / self.xd

    def ac_rms_a(self, t: Floats) -> Floats:
        """(Ik″ − Ik′)·exp(−t/T″d) + (Ik′ − Ik)·exp(−t/T′d) + Ik."""
        subtransient, transient, steady = self.currents_a
        fast, slow = np.exp(-t / self.td2_s), np.exp(-t / self.td1_s)
        return np.asarray((subtransient - transient) * fast + (transient - steady) * slow + steady)

    def dc_a(self, t: Floats) -> Floats:
        return np.asarray(math.sqrt(2) * self.currents_a[0] * np.exp(-t / self.ta_s))

    def total_rms_a(self, t: Floats) -> Floats:
        return np.hypot(self.ac_rms_a(t), self.dc_a(t))

    def waveform(self, cycles: int = 15) -> Waveform:
        t = sample_times(self.frequency_hz, cycles)
        ac, dc = self.ac_rms_a(t), self.dc_a(t)
        return Waveform(t, dc - math.sqrt(2) * ac * np.cos(2 * math.pi * self.frequency_hz * t), dc, ac)


def generator_decrement(generator: Generator, study: Study) -> Decrement:
    """With no `ta`, the armature time constant is X″d/(ω·R)."""
    plate, frequency_hz = nameplate(generator, study), study.system.frequency_hz
    xd = plate.per_unit(generator.xd)
    xd1 = plate.per_unit(generator.xd1) or min(TYPICAL_XD1_OVER_XD2 * plate.xd2_pu, xd or math.inf)
    x_r = plate.z.imag / plate.z.real if plate.z.real else math.inf
    return Decrement(
        generator,
        frequency_hz,
        plate.current_a,
        plate.xd2_pu,
        xd1,
        xd or max(TYPICAL_XD_PU, xd1),
        generator.td2_s or TYPICAL_TD2_S,
        generator.td1_s or TYPICAL_TD1_S,
        generator.ta_s or dc_time_constant_s(x_r, frequency_hz),
    )
