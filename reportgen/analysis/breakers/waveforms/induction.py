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

import numpy as np

from reportgen.analysis.breakers.waveforms.closed_forms import Waveform, sample_times
from reportgen.network.arrays import Complexes
from reportgen.network.elements.machine import nameplate, pole_pairs
from reportgen.study.model import Study
from reportgen.study.schema.machines import AnyMachine, Generator

TYPICAL_XM_PU = 3.0
TYPICAL_INERTIA_S = 1.0
# A machine that is given no stator resistance still needs some in its rotor to give torque.
_LEAST_ROTOR_PU = 0.002
_USUAL_SLIP = (0.002, 0.1)


@dataclass(frozen=True)
class InductionModel:
    """A single cage with equal stator and rotor leakage, so that X″ = Xs − Xm²/Xs. It starts at rated current."""

    machine: AnyMachine
    frequency_hz: float
    rated_a: float
    rs: float
    rr: float
    x2: float
    xm: float
    inertia_s: float

    @property
    def omega(self) -> float:
        return 2 * math.pi * self.frequency_hz

    @property
    def xs(self) -> float:
        return self.x2 / 2 + math.hypot(self.x2 / 2, self.xm)

    @property
    def ac_time_constant_s(self) -> float:
        """T″ = X″/(ω·Rr)."""
        return self.x2 / (self.omega * self.rr)

    @property
    def dc_time_constant_s(self) -> float:
        """Ta = X″/(ω·Rs)."""
        return self.x2 / (self.omega * self.rs) if self.rs else math.inf

    def steady_currents(self, slip: float) -> tuple[complex, complex]:
        """Stator and rotor, at 1 pu of voltage."""
        rotor_share = -1j * slip * self.xm / complex(self.rr, slip * self.xs)
        stator = 1 / (complex(self.rs, self.xs) + 1j * self.xm * rotor_share)
        return stator, stator * rotor_share

    @cached_property
    def slip(self) -> float:
        """Where it draws rated current, negative for a generator; no further than its breakdown torque."""
        slips = np.linspace(0, self.rr / self.x2, 2001) * (-1 if isinstance(self.machine, Generator) else 1)
        return float(np.interp(1.0, [abs(self.steady_currents(slip)[0]) for slip in slips.tolist()], slips))

    @property
    def internal_voltage(self) -> complex:
        """E″ = V − (Rs + j·X″)·I, before the fault."""
        return 1 - complex(self.rs, self.x2) * self.steady_currents(self.slip)[0]

    @property
    def initial_a(self) -> float:
        """I″ = E″/X″, rms."""
        return abs(self.internal_voltage) / self.x2 * self.rated_a

    @property
    def closed_form_peak_a(self) -> float:
        """The highest value of (√2/X″)·|V·exp(−t/Ta) − E″·exp(−t/T″)·exp(jωt)|, near half a cycle."""
        t = sample_times(self.frequency_hz, 1)
        ac = self.internal_voltage * np.exp(1j * self.omega * t - t / self.ac_time_constant_s)
        return math.sqrt(2) * self.rated_a / self.x2 * float(np.abs(np.exp(-t / self.dc_time_constant_s) - ac).max())

    def stator_current(self, cycles: int, voltage: float = 0.0) -> Complexes:
        """The space vector in the stator's own frame, once the terminal voltage steps from 1 pu to `voltage`."""
        from scipy.integrate import solve_ivp

        xs, xm, determinant = self.xs, self.xm, self.xs**2 - self.xm**2
        stator, rotor = self.steady_currents(self.slip)
        start = [xs * stator + xm * rotor, xm * stator + xs * rotor, complex(self.slip)]
        load_torque = (start[0].conjugate() * stator).imag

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
        dc_a = amplitude_a / self.x2 * np.exp(-t / self.dc_time_constant_s)
        return Waveform(
            t, amplitude_a * (vector * axis).real, dc_a, self.initial_a * np.exp(-t / self.ac_time_constant_s)
        )


def nameplate_slip(machine: AnyMachine, study: Study) -> float | None:
    """None where the speed is missing, or is the synchronous one."""
    synchronous_rpm = 60 * study.system.frequency_hz / pole_pairs(machine, study)
    slip = abs(1 - (machine.speed_rpm or synchronous_rpm) / synchronous_rpm)
    return slip if _USUAL_SLIP[0] <= slip <= _USUAL_SLIP[1] else None


def induction_model(machine: AnyMachine, study: Study) -> InductionModel:
    """With no `r_rotor`, Rr is the rated slip or, failing that, the stator's resistance."""
    plate = nameplate(machine, study)
    rs = plate.z.real / plate.base_ohm
    return InductionModel(
        machine,
        study.system.frequency_hz,
        plate.current_a,
        rs,
        plate.per_unit(machine.rotor_r) or nameplate_slip(machine, study) or max(rs, _LEAST_ROTOR_PU),
        plate.xd2_pu,
        plate.per_unit(machine.xm) or TYPICAL_XM_PU,
        machine.inertia_s or TYPICAL_INERTIA_S,
    )
