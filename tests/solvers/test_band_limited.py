import numpy as np
import pytest
from scipy.integrate import simpson, solve_ivp

import fp_support as fp
from fp_support.loads.modulation import TwoExponentials
from fp_support.solvers.band_limited import band_limited_response

SHAPE = TwoExponentials(0.347, 0.694)
OSCILLATOR = fp.Oscillator(frequency=1.3, damping=0.03)


def speed_variance(history):
    return (history.bandwidth * history.sigma_dot) ** 2


@pytest.mark.parametrize("q_sign", [1, -1])
def test_delta_is_equation_5_15_with_the_equation_of_motion_integrated_numerically(q_sign):
    natural, zeta, end, cutoff, sigma = 2 * np.pi * 1.3, 0.03, 3.1, 2.6, 0.7
    omega = np.linspace(0, 2 * np.pi * cutoff, 801)

    def motion(t, state):
        y, v = state.reshape(2, -1)
        load = SHAPE(t) * np.exp(1j * omega * t)
        return np.append(v, load - 2 * zeta * natural * v - natural**2 * y)

    times = end + np.array([-1e-4, 0, 1e-4])
    start = np.zeros(2 * omega.size, complex)
    solved = solve_ivp(motion, (0, times[-1]), start, "DOP853", times, rtol=1e-10, atol=1e-13)
    before, now, after = (solved.y[: omega.size] * np.exp(-1j * np.outer(omega, times))).T
    size, growth = abs(now), (abs(after) - abs(before)) / 2e-4
    frequency = omega + np.angle(after / before) / 2e-4

    def integral(values):
        return simpson(values, x=omega) * 4 * zeta * natural**3 * sigma**2 / np.pi

    variance, first, second = (integral(size**2 * frequency**j) for j in range(3))
    covariance, q = integral(size * growth), integral(growth**2)
    delta = second - (first**2 + covariance**2) / variance + q_sign * q

    history = band_limited_response(OSCILLATOR, SHAPE, end, cutoff, sigma, q_sign).history(end)
    product = history.sigma * history.sigma_dot
    assert history.sigma[-1] ** 2 == pytest.approx(variance, rel=1e-5)
    assert history.sigma_dot[-1] ** 2 == pytest.approx(second + q, rel=1e-5)
    assert (history.correlation * product)[-1] == pytest.approx(covariance, rel=1e-5)
    assert speed_variance(history)[-1] == pytest.approx(delta, rel=1e-3)


def test_a_high_cutoff_and_a_plus_sign_give_the_exact_moments():
    exact = OSCILLATOR.white_noise(start="rest", modulation=SHAPE).history(5.0)
    wide = band_limited_response(OSCILLATOR, SHAPE, 5.0, cutoff=400.0).history(5.0)
    assert wide.sigma[-1] == pytest.approx(exact.sigma[-1], rel=1e-5)
    assert wide.correlation[-1] == pytest.approx(exact.correlation[-1], abs=1e-5)
    # Far above resonance |ẏ| = g/ω, so the cut-off loses G₀ g²/ω of the velocity's variance.
    lost = 4 * 0.03 * (2 * np.pi * 1.3) ** 3 / np.pi * SHAPE(5.0) ** 2 / (2 * np.pi * 400)
    assert speed_variance(wide)[-1] + lost == pytest.approx(speed_variance(exact)[-1], rel=3e-4)


def test_each_of_the_thesis_shortcuts_lowers_the_envelope_probability():
    responses = [
        band_limited_response(OSCILLATOR, SHAPE, 20, cutoff=2.6, q_sign=-1),
        band_limited_response(OSCILLATOR, SHAPE, 20, cutoff=2.6),
        OSCILLATOR.white_noise(start="rest", modulation=SHAPE),
    ]
    strength = fp.Strength.normal(0.8, 0.1)
    both, one, none = (
        fp.failure_probability(response, strength, 20, "level1_envelope") for response in responses
    )
    assert 0 < both < one < none


def test_the_response_starts_at_rest_and_stays_finite_when_a_decay_matches_the_damping():
    matched = TwoExponentials(0.03 * 2 * np.pi * 1.3, 1.0)
    history = band_limited_response(OSCILLATOR, matched, 10, cutoff=2.6, q_sign=-1).history(10)
    exact = OSCILLATOR.white_noise(start="rest", modulation=matched).history(10)
    assert history.sigma[0] == 0
    assert np.isfinite(history.bandwidth).all()
    assert history.sigma.max() == pytest.approx(exact.sigma.max(), rel=3e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cutoff": 0}, "cutoff must be greater than 0"),
        ({"q_sign": 0}, "q_sign must be one of 1, -1"),
        ({"modulation": np.cos}, "modulation must be a TwoExponentials"),
        ({"duration": 1e5}, "duration must be below about"),
    ],
)
def test_bad_arguments_are_refused_by_name(change, message):
    arguments = {"modulation": SHAPE, "duration": 30, "cutoff": 2.6} | change
    with pytest.raises(ValueError, match=message):
        band_limited_response(OSCILLATOR, **arguments)
