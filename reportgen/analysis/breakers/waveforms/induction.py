"""An induction machine through a three-phase fault at its terminals, from its d-q model.

Per unit of its rating, in the synchronous frame, as space vectors x = xd + j·xq, with currents into the machine:

    dψs/dt = ω·(vs − Rs·is − j·ψs)        ψs = Xs·is + Xm·ir
    dψr/dt = ω·(−Rr·ir − j·s·ψr)          ψr = Xm·is + Xr·ir
    2H·ds/dt = Tm − Im(conj(ψs)·is)
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.analysis.breakers.results.waveforms import InductionCurve, Waveform
from reportgen.analysis.breakers.waveforms.closed_forms import sample_times
from reportgen.network.arrays import Complexes
from reportgen.network.elements.machine import nameplate, pole_pairs
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator

TYPICAL_XM_PU = 3.0
TYPICAL_INERTIA_S = 1.0
# A machine that is given no stator resistance still needs some in its rotor to give torque.
_LEAST_ROTOR_PU = 0.002
# A nameplate speed that gives a slip outside these is not the speed at rated load.
_LEAST_SLIP, _GREATEST_SLIP = 0.002, 0.1


class _Currents(NamedTuple):
    stator: complex
    rotor: complex


@dataclass(frozen=True, kw_only=True)
class InductionModel:
    """A single cage with equal stator and rotor leakage, so that X″ = Xs − Xm²/Xs. It starts at rated current.

    Impedances are per unit; `xd2` is X″. `rated_slip` is that of the nameplate's speed, where it gives one.
    """

    machine: AnyMachine
    frequency_hz: float
    rated_a: float
    rs: float
    rr: float
    xd2: float
    xm: float
    inertia_s: float
    rated_slip: float | None

    @property
    def omega(self) -> float:
        return 2 * math.pi * self.frequency_hz

    @property
    def xs(self) -> float:
        """The self reactance of the stator, and of the rotor."""
        return self.xd2 / 2 + math.hypot(self.xd2 / 2, self.xm)

    @property
    def ac_time_constant_s(self) -> float:
        """T″ = X″/(ω·Rr)."""
        return self.xd2 / (self.omega * self.rr)

    @property
    def dc_time_constant_s(self) -> float:
        """Ta = X″/(ω·Rs)."""
        return self.xd2 / (self.omega * self.rs) if self.rs else math.inf

    def _steady_currents(self, slip: float) -> _Currents:
        """The currents at this slip and 1 pu of voltage."""
        rotor_share = -1j * slip * self.xm / complex(self.rr, slip * self.xs)
        stator = 1 / (complex(self.rs, self.xs) + 1j * self.xm * rotor_share)
        return _Currents(stator, stator * rotor_share)

    @cached_property
    def slip(self) -> float:
        """The slip at rated current, negative for a generator; no further than that of the breakdown torque."""
        slips = np.linspace(0, self.rr / self.xd2, 2001) * (-1 if isinstance(self.machine, Generator) else 1)
        return float(np.interp(1.0, [abs(self._steady_currents(slip).stator) for slip in slips.tolist()], slips))

    @property
    def internal_voltage(self) -> complex:
        """E″ = V − (Rs + j·X″)·I, before the fault."""
        return 1 - complex(self.rs, self.xd2) * self._steady_currents(self.slip).stator

    @property
    def initial_a(self) -> float:
        """I″ = E″/X″, rms."""
        return abs(self.internal_voltage) / self.xd2 * self.rated_a

    @property
    def closed_form_peak_a(self) -> float:
        """The highest value of (√2/X″)·|V·exp(−t/Ta) − E″·exp(−t/T″)·exp(jωt)|, near half a cycle."""
        t = sample_times(self.frequency_hz, 1)
        ac = self.internal_voltage * np.exp(1j * self.omega * t - t / self.ac_time_constant_s)
        return math.sqrt(2) * self.rated_a / self.xd2 * float(np.abs(np.exp(-t / self.dc_time_constant_s) - ac).max())

    def stator_current(self, cycles: int, voltage: float = 0.0) -> Complexes:
        """The space vector in the stator's own frame, once the terminal voltage steps from 1 pu to `voltage`."""
        from scipy.integrate import solve_ivp

        xs, xm, determinant = self.xs, self.xm, self.xs**2 - self.xm**2
        stator, rotor = self._steady_currents(self.slip)
        stator_flux, rotor_flux = xs * stator + xm * rotor, xm * stator + xs * rotor
        start = [stator_flux, rotor_flux, complex(self.slip)]
        load_torque = (stator_flux.conjugate() * stator).imag

        def rates(_: float, state: Complexes) -> list[complex]:
            flux_s, flux_r, slip = state.tolist()
            i_s, i_r = (xs * flux_s - xm * flux_r) / determinant, (xs * flux_r - xm * flux_s) / determinant
            return [
                self.omega * (voltage - self.rs * i_s - 1j * flux_s),
                self.omega * (-self.rr * i_r - 1j * slip * flux_r),
                (load_torque - (flux_s.conjugate() * i_s).imag) / (2 * self.inertia_s),
            ]

        t = sample_times(self.frequency_hz, cycles)
        accuracy = {"rtol": 1e-7, "atol": 1e-9, "max_step": 0.25 / self.frequency_hz}
        flux_s, flux_r, _ = solve_ivp(rates, (0, t[-1]), start, "DOP853", t_eval=t, **accuracy).y
        return np.asarray((xs * flux_s - xm * flux_r) / determinant * np.exp(1j * self.omega * t))

    def waveform(self, cycles: int = 8) -> Waveform:
        """The simulated current of the phase that peaks highest, with the envelope of the closed forms."""
        t, vector = sample_times(self.frequency_hz, cycles), self.stator_current(cycles)
        axis = cmath.rect(1, -cmath.phase(vector[np.abs(vector).argmax()]))
        amplitude_a = math.sqrt(2) * self.rated_a
        dc_a = amplitude_a / self.xd2 * np.exp(-t / self.dc_time_constant_s)
        return Waveform(
            time_s=t,
            current_a=amplitude_a * (vector * axis).real,
            dc_a=dc_a,
            ac_rms_a=self.initial_a * np.exp(-t / self.ac_time_constant_s),
        )

    def curve(self) -> InductionCurve:
        return InductionCurve(
            machine=self.machine,
            wave=self.waveform(),
            closed_form_peak_a=self.closed_form_peak_a,
            ac_time_constant_s=self.ac_time_constant_s,
            has_assumed_rotor=self.machine.rotor_r is None,
        )


def _rated_slip(machine: AnyMachine, study: Study) -> float | None:
    """The slip of the nameplate's speed; None where that is missing, or is the synchronous one."""
    synchronous_rpm = 60 * study.system.frequency_hz / pole_pairs(machine, study)
    slip = abs(1 - (machine.speed_rpm or synchronous_rpm) / synchronous_rpm)
    return slip if _LEAST_SLIP <= slip <= _GREATEST_SLIP else None


def induction_model(machine: AnyMachine, study: Study) -> InductionModel:
    """A machine's model. With no `r_rotor`, Rr is the rated slip or, failing that, the stator's resistance."""
    plate = nameplate(machine, study)
    rs = plate.z.real / plate.base_ohm
    rated_slip = _rated_slip(machine, study)
    return InductionModel(
        machine=machine,
        frequency_hz=study.system.frequency_hz,
        rated_a=plate.current_a,
        rs=rs,
        rr=plate.per_unit(machine.rotor_r) or rated_slip or max(rs, _LEAST_ROTOR_PU),
        xd2=plate.xd2_pu,
        xm=plate.per_unit(machine.xm) or TYPICAL_XM_PU,
        inertia_s=machine.inertia_s or TYPICAL_INERTIA_S,
        rated_slip=rated_slip,
    )
