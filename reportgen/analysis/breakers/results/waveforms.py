"""Fault currents against time, sampled for their charts."""

from typing import NamedTuple

import numpy as np

from reportgen.network.arrays import Floats
from reportgen.study.schema.machines import AnyMachine, Generator


class Waveform(NamedTuple):
    """The instantaneous current of the most offset phase, with its dc component and the rms value of its ac one."""

    time_s: Floats
    current_a: Floats
    dc_a: Floats
    ac_rms_a: Floats

    @property
    def upper_envelope_a(self) -> Floats:
        return np.asarray(self.dc_a + np.sqrt(2) * self.ac_rms_a)

    @property
    def lower_envelope_a(self) -> Floats:
        return np.asarray(self.dc_a - np.sqrt(2) * self.ac_rms_a)

    @property
    def peak_a(self) -> float:
        return float(np.abs(self.current_a).max())

    @property
    def peak_time_s(self) -> float:
        return float(self.time_s[np.abs(self.current_a).argmax()])


class FaultCurve(NamedTuple):
    """The fault with the highest peak at a bus. With no resistance, its dc component has no `time_constant_s`."""

    wave: Waveform
    time_constant_s: float | None


class StageCurrents(NamedTuple):
    """Ik″, Ik′ and Ik of a synchronous generator."""

    subtransient_a: float
    transient_a: float
    steady_a: float


class RmsDecay(NamedTuple):
    """The rms value of a current, with its dc component and without it."""

    time_s: Floats
    total_a: Floats
    symmetrical_a: Floats


class GeneratorCurve(NamedTuple):
    """A three-phase fault at a synchronous generator's terminals: its first cycles, and its `rms` until it settles."""

    generator: Generator
    currents: StageCurrents
    td2_s: float
    td1_s: float
    has_assumed_data: bool
    wave: Waveform
    rms: RmsDecay


class InductionCurve(NamedTuple):
    """A three-phase fault at an induction machine's terminals. `wave` is simulated; its envelope is a closed form."""

    machine: AnyMachine
    wave: Waveform
    closed_form_peak_a: float
    ac_time_constant_s: float
    has_assumed_rotor: bool


class MachineCurves(NamedTuple):
    """The curves of the machines that have one."""

    generators: list[GeneratorCurve]
    induction: list[InductionCurve]
