"""The asymmetrical fault current, and a synchronous generator's decrement."""

import math
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.breakers.results.waveforms import FaultCurve, GeneratorCurve, RmsDecay, StageCurrents, Waveform
from reportgen.network.arrays import Floats
from reportgen.network.elements.machine import nameplate
from reportgen.study.model import Study
from reportgen.study.schema.machines import Generator

SAMPLES_PER_CYCLE = 72
# A generator's curve follows its current for these cycles, and its rms value over these times.
_GENERATOR_CYCLES = 12
_RMS_TIMES_S: Floats = np.geomspace(1e-3, 10, 161)
# Generic figures for a generator whose data lacks them. They shape its curve and enter no duty.
TYPICAL_XD1_OVER_XD2 = 1.5
TYPICAL_XD_PU = 1.5
TYPICAL_TD2_S = 0.035
TYPICAL_TD1_S = 0.8


def sample_times(frequency_hz: float, cycles: int) -> Floats:
    return np.linspace(0, cycles / frequency_hz, cycles * SAMPLES_PER_CYCLE + 1)


def dc_time_constant_s(x_r: float, frequency_hz: float) -> float:
    """The time constant of the dc component, T = X/(ω·R)."""
    return x_r / (2 * math.pi * frequency_hz)


def fault_waveform(current_a: float, x_r: float, frequency_hz: float, cycles: int = 6) -> Waveform:
    """i = √2·I·(sin(ωt + θ − φ) − exp(−t/T)·sin(θ − φ)), at θ = 0, the voltage zero that gives the highest peak."""
    t, phi = sample_times(frequency_hz, cycles), math.atan(x_r)
    dc = math.sqrt(2) * current_a * math.sin(phi) * np.exp(-t / max(dc_time_constant_s(x_r, frequency_hz), 1e-12))
    ac = math.sqrt(2) * current_a * np.sin(2 * math.pi * frequency_hz * t - phi)
    return Waveform(time_s=t, current_a=ac + dc, dc_a=dc, ac_rms_a=np.full(len(t), current_a))


def fault_curve(current_a: float, x_r: float, frequency_hz: float) -> FaultCurve:
    time_constant_s = dc_time_constant_s(x_r, frequency_hz) if math.isfinite(x_r) else None
    return FaultCurve(fault_waveform(current_a, x_r, frequency_hz), time_constant_s)


@dataclass(frozen=True, kw_only=True)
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
    def currents(self) -> StageCurrents:
        return StageCurrents(
            subtransient_a=self.rated_a / self.xd2, transient_a=self.rated_a / self.xd1, steady_a=self.rated_a / self.xd
        )

    def ac_rms_a(self, t: Floats) -> Floats:
        """The symmetrical current, (Ik″ − Ik′)·exp(−t/T″d) + (Ik′ − Ik)·exp(−t/T′d) + Ik."""
        subtransient, transient, steady = self.currents
        fast, slow = np.exp(-t / self.td2_s), np.exp(-t / self.td1_s)
        return np.asarray((subtransient - transient) * fast + (transient - steady) * slow + steady)

    def dc_a(self, t: Floats) -> Floats:
        """The dc component of the most offset phase, √2·Ik″·exp(−t/Ta)."""
        return np.asarray(math.sqrt(2) * self.currents.subtransient_a * np.exp(-t / self.ta_s))

    def total_rms_a(self, t: Floats) -> Floats:
        return np.hypot(self.ac_rms_a(t), self.dc_a(t))

    def waveform(self) -> Waveform:
        t = sample_times(self.frequency_hz, _GENERATOR_CYCLES)
        ac, dc = self.ac_rms_a(t), self.dc_a(t)
        current_a = dc - math.sqrt(2) * ac * np.cos(2 * math.pi * self.frequency_hz * t)
        return Waveform(time_s=t, current_a=current_a, dc_a=dc, ac_rms_a=ac)

    def curve(self) -> GeneratorCurve:
        generator, t = self.generator, _RMS_TIMES_S
        return GeneratorCurve(
            generator=generator,
            currents=self.currents,
            td2_s=self.td2_s,
            td1_s=self.td1_s,
            has_assumed_data=None in (generator.xd1, generator.xd, generator.td2_s, generator.td1_s),
            wave=self.waveform(),
            rms=RmsDecay(time_s=t, total_a=self.total_rms_a(t), symmetrical_a=self.ac_rms_a(t)),
        )


def generator_decrement(generator: Generator, study: Study) -> Decrement:
    """A generator's model. With no `ta`, the armature time constant is X″d/(ω·R)."""
    plate, frequency_hz = nameplate(generator, study), study.system.frequency_hz
    xd = plate.per_unit(generator.xd)
    xd1 = plate.per_unit(generator.xd1) or min(TYPICAL_XD1_OVER_XD2 * plate.xd2_pu, xd or math.inf)
    x_r = plate.z.imag / plate.z.real if plate.z.real else math.inf
    return Decrement(
        generator=generator,
        frequency_hz=frequency_hz,
        rated_a=plate.current_a,
        xd2=plate.xd2_pu,
        xd1=xd1,
        xd=xd or max(TYPICAL_XD_PU, xd1),
        td2_s=generator.td2_s or TYPICAL_TD2_S,
        td1_s=generator.td1_s or TYPICAL_TD1_S,
        ta_s=generator.ta_s or dc_time_constant_s(x_r, frequency_hz),
    )
