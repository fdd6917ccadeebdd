"""Waveforms against the circuit's own equation and the closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from reportgen.analysis.breakers.waveforms.closed_forms import SAMPLES_PER_CYCLE, fault_waveform
from reportgen.analysis.breakers.waveforms.machines import generator_decrements, induction_models
from tests.helpers import calculate

OMEGA = 2 * math.pi * 60


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    generator = {"xd2": "0.15 pu", "xd1": "0.25 pu", "xd": "1.8 pu", "td2": "0.03 s", "td1": "1 s", "x_r": 60}
    motor = {"xd2": "0.17 pu", "r": "0.006 pu", "r_rotor": "0.009 pu", "inercia": "2 s"}
    return calculate(
        tmp_path_factory.mktemp("curves"),
        barras=[{"id": "A", "tension": "4.16 kV"}],
        generadores=[{"id": "G", "barra": "A", "potencia": "10 MVA"} | generator],
        motores=[
            {"id": "M", "barra": "A", "potencia": "2 MVA"} | motor,
            {"id": "M2", "barra": "A", "potencia": "3 MVA"},
        ],
    )


def test_the_fault_current_solves_the_rl_circuit():
    r, x = 0.1, 1.2
    wave = fault_waveform(1000 / math.hypot(r, x), x / r, 60)

    def rate(t, i):
        return (2**0.5 * 1000 * math.sin(OMEGA * t) - r * i) * OMEGA / x

    solved = solve_ivp(rate, (0, wave.time_s[-1]), [0.0], t_eval=wave.time_s, rtol=1e-9, atol=1e-9)
    assert wave.current_a == pytest.approx(solved.y[0], abs=0.01)


def test_a_generator_passes_from_subtransient_to_steady(results):
    (curve,) = generator_decrements([results.states["base"].network])
    rated_a = 10e6 / (3**0.5 * 4160)
    at_half_a_second = 1 / 1.8 + (4 - 1 / 1.8) * math.exp(-0.5)
    assert curve.ac_rms_a(np.array([0, 0.5, 100])) / rated_a == pytest.approx([1 / 0.15, at_half_a_second, 1 / 1.8])
    assert curve.total_rms_a(np.zeros(1)) == pytest.approx(3**0.5 * rated_a / 0.15)
    assert curve.waveform().current_a[0] == pytest.approx(0, abs=1e-6)


def test_the_motor_rests_at_rated_current_until_the_fault(results):
    (model,) = induction_models([results.states["base"].network])
    assert np.abs(model.stator_current(10, voltage=1.0)) == pytest.approx(1, abs=1e-4)


def test_the_motor_peaks_and_decays_as_the_closed_forms_say(results):
    (model,) = induction_models([results.states["base"].network])
    ac_s, dc_s, half = 0.17 / (OMEGA * 0.009), 0.17 / (OMEGA * 0.006), 1 / 120
    peak = 2**0.5 / 0.17 * (abs(model.internal_voltage) * math.exp(-half / ac_s) + math.exp(-half / dc_s))
    wave = model.waveform(30)
    assert 0.88 < abs(model.internal_voltage) < 0.97
    assert wave.peak_a == pytest.approx(peak * 2e6 / (3**0.5 * 4160), rel=0.02)
    assert wave.peak_a == pytest.approx(model.closed_form_peak_a, rel=0.01)
    assert np.abs(wave.current_a[-SAMPLES_PER_CYCLE:]).max() < 0.002 * wave.peak_a

    # The part that turns with the rotor is what the second difference leaves.
    turning = np.abs(np.diff(model.stator_current(5), 2))
    decay = turning[3 * SAMPLES_PER_CYCLE : 4 * SAMPLES_PER_CYCLE].mean() / turning[:SAMPLES_PER_CYCLE].mean()
    assert -(3 / 60) / math.log(decay) == pytest.approx(ac_s, rel=0.03)


def test_only_what_a_curve_lacks_is_assumed(results):
    assumed = [a for a in results.assumptions if "gráfica" in a.value]
    assert [(a.elements, a.value.split(" =")[0]) for a in assumed] == [(("M",), "Xm")]
