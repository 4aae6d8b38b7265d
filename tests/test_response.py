import numpy as np
import pytest
from scipy import signal

import fp_support as fp
from fp_support.response import History


def test_flat_band_has_its_closed_form_moments():
    response = fp.Response.from_spectrum([0, 3], [2, 2], mean=1.5)
    assert response.sigma**2 == pytest.approx(6)
    assert response.mean_frequency == pytest.approx(3 / np.sqrt(3))
    assert response.bandwidth == pytest.approx(0.5)
    assert response.mean == 1.5


def test_welch_spectrum_gives_the_signals_rms_and_zero_crossings():
    noise = np.random.default_rng(0).standard_normal(400_000)
    x = signal.sosfilt(signal.butter(4, [1, 3], "bandpass", fs=50, output="sos"), noise)
    response = fp.Response.from_spectrum(*signal.welch(x, fs=50, nperseg=2048))
    assert response.sigma == pytest.approx(x.std(), rel=0.003)
    assert response.mean_frequency == pytest.approx(np.sum(np.diff(x > 0)) / 16000, rel=0.01)


@pytest.mark.parametrize("damping", [0.01, 0.2])
def test_oscillators_moments_are_the_integrals_of_its_spectrum(damping):
    oscillator = fp.Oscillator(2.0, damping)
    hertz = np.concatenate([np.linspace(0, 4, 20_000), np.geomspace(4.001, 1e7, 20_000)])
    density = oscillator.amplification(hertz) * 4 * damping / (np.pi * 2.0) * 3**2
    integrated, exact = fp.Response.from_spectrum(hertz, density), oscillator.white_noise(sigma=3)
    for name in ("sigma", "sigma_dot", "bandwidth"):
        assert getattr(exact, name) == pytest.approx(getattr(integrated, name), rel=1e-4)


def test_lyons_bandwidth_is_that_of_a_rectangle_of_equal_height_and_area():
    half_width = np.pi * 0.01 / 2
    rectangle = fp.Response.from_spectrum([1 - half_width, 1 + half_width], [1, 1])
    lyon = fp.Oscillator(1, 0.01).white_noise(bandwidth="lyon")
    assert lyon.bandwidth == pytest.approx(rectangle.bandwidth, rel=1e-4)
    assert lyon.spectral_bandwidth == fp.Oscillator(1, 0.01).white_noise().bandwidth


def test_one_steady_component_is_a_pure_tone():
    value = np.exp(3j * 0.01 * np.arange(500))[None] / np.sqrt(2)
    history = fp.Response.from_components(0.01, value, 3j * value).scaled(2).history(4)
    assert history.time[-1] == pytest.approx(4)
    assert history.sigma == pytest.approx(2)
    assert history.sigma_dot == pytest.approx(6)
    assert history.correlation == pytest.approx(0, abs=1e-12)
    assert history.bandwidth == pytest.approx(0, abs=1e-7)


def test_duration_may_pass_a_table_only_if_the_response_has_died_away():
    def tabulated(last):
        sigma = np.array([1, 1, last])
        return fp.Response.from_history(History(np.arange(3.0), sigma, sigma, 0 * sigma))

    assert tabulated(0.01).history(100).time[-1] == 2
    with pytest.raises(ValueError, match="duration must be at most this response's 2 s"):
        tabulated(1.0).history(100)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: fp.Response.stationary(0, 1), "sigma must be greater than 0, not 0"),
        (lambda: fp.Response.stationary(1, 1, 2), "bandwidth must be above 0 and at most 1"),
        (lambda: fp.Response.from_spectrum([1, 0], [1, 1]), "strictly rising"),
        (lambda: fp.Response.from_spectrum([0, 1], [1, -1]), r"density\[1\] must be finite and 0"),
        (lambda: fp.Response.from_spectrum([0, 1], [1]), "shape of density"),
        (lambda: fp.Response.from_spectrum([0, 1], [0, 0]), "above 0 somewhere"),
        (lambda: fp.Oscillator(1, 1.0), "damping must be between 0 and 1"),
        (lambda: fp.Oscillator(1, 0.1).white_noise(start="cold"), "'stationary', 'rest'"),
        (lambda: fp.Oscillator(1, 0.1).white_noise(modulation=2), "function of time"),
        (lambda: fp.Oscillator(1, 0.1).white_noise(start="rest").sigma, "varies in time"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
