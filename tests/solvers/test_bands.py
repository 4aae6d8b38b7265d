import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import fp_support as fp
from fp_support.loads.demodulation import EvolutionarySpectrum, demodulate
from fp_support.loads.filter_bank import THESIS_BANDS
from fp_support.records import Record
from fp_support.solvers.bands import BandResponse, integrate_bands, shake
from fp_support.solvers.time_history import time_history

OSCILLATOR = fp.Oscillator(2.0, 0.05)


def burst(dt, frequencies=(0.7, 1.9, 2.4, 4.0), duration=20.0):
    """A known function of time, which holds nothing outside the bands."""
    time = dt * np.arange(round(duration / dt) + 1)
    waves = sum(np.sin(2 * np.pi * f * time + f) for f in frequencies)
    return Record(waves * np.exp(-(((time / duration - 0.5) * 8) ** 2)), dt)


@pytest.mark.parametrize(("frequency", "damping"), [(0.3, 0.02), (2, 0.05), (30, 0.05), (1, 0.99)])
def test_bands_of_a_coarse_record_add_up_to_the_finely_integrated_response(frequency, damping):
    oscillator = fp.Oscillator(frequency, damping)
    with pytest.warns(UserWarning, match="band 15"):
        (parts,) = shake(burst(0.05), oscillator, dt=0.01)
    direct = time_history(oscillator, burst(0.001))
    for ours, expected in zip((parts.value, parts.rate), direct):
        tolerance = 2e-4 * np.abs(expected).max()
        np.testing.assert_allclose(ours.resynthesis()[:2001], expected[::10], atol=tolerance)


def test_a_band_solves_the_equation_of_motion_under_its_complex_load():
    record = burst(0.002, duration=10)
    load, omega = demodulate(record).signal[10], 4 * np.pi

    def slope(t, y):
        ground = np.interp(t, record.time, load, right=0)
        return [y[1], -ground - 0.1 * omega * y[1] - omega**2 * y[0]]

    (parts,) = shake(record, OSCILLATOR)
    time = parts.value.time
    solved = solve_ivp(slope, time[[0, -1]], [0j, 0j], t_eval=time, rtol=1e-6, atol=1e-10).y
    for ours, expected in zip((parts.value, parts.rate), solved):
        np.testing.assert_allclose(ours.signal[10], expected, atol=5e-4 * np.abs(expected).max())


def test_a_stiff_oscillator_resonates_above_the_thesis_bands():
    record, oscillator = burst(0.01, frequencies=[21.0]), fp.Oscillator(21.0, 0.05)
    peak = np.abs(time_history(oscillator, burst(0.0005, frequencies=[21.0]))[0]).max()
    sigma = integrate_bands(*shake(record, oscillator)).history(20).sigma.max()
    assert sigma == pytest.approx(peak / np.sqrt(2), rel=2e-3)


def test_a_response_outside_the_bands_is_reported():
    with pytest.warns(UserWarning, match="outside the bands"):
        shake(Record(burst(0.02).acceleration + 30, 0.02), OSCILLATOR)


def test_log_linear_rule_is_exact_for_an_exponential_spectrum():
    centres, widths = np.array([(band.centre, band.width) for band in THESIS_BANDS]).T
    signal = np.outer(np.sqrt(np.exp(-centres / 3) * widths / 2), [0, 1]).astype(complex)
    value = EvolutionarySpectrum(THESIS_BANDS, 1.0, signal)
    rate = EvolutionarySpectrum(THESIS_BANDS, 1.0, (3 + 4j) * signal)
    history = integrate_bands(BandResponse(value, rate), rule="log-linear").history(1)
    area = quad(lambda f: np.exp(-f / 3), centres[0], centres[-1])[0]
    np.testing.assert_allclose(history.sigma**2, [0, area])
    np.testing.assert_allclose(history.sigma_dot**2, [0, 25 * area])
    np.testing.assert_allclose(history.correlation, [0, 3 / 5], rtol=4e-3)


@pytest.mark.parametrize("rule", ["sum", "log-linear"])
def test_twin_modes_add_in_variance_if_uncoupled_and_in_amplitude_if_coupled(rule):
    mode, twin = shake(burst(0.02), OSCILLATOR, OSCILLATOR)
    alone = integrate_bands(mode, rule=rule).history(20).sigma
    uncoupled = integrate_bands(mode.scaled(4), twin.scaled(-3), rule=rule)
    coupled = integrate_bands(mode.scaled(5) + twin.scaled(-3), rule=rule)
    np.testing.assert_allclose(uncoupled.history(20).sigma, 5 * alone)
    np.testing.assert_allclose(coupled.history(20).sigma, 2 * alone)


def test_bad_arguments_are_refused():
    (mode,), (other,) = (shake(burst(0.02), OSCILLATOR, dt=dt) for dt in (0.02, 0.01))
    with pytest.raises(ValueError, match="same call of shake"):
        integrate_bands(mode, other)
    with pytest.raises(ValueError, match="rule must be"):
        integrate_bands(mode, rule="simpson")
    with pytest.raises(ValueError, match="record must be a Record"):
        shake(np.ones(100), OSCILLATOR)
