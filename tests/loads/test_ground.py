import numpy as np
import pytest
from scipy.integrate import quad
from scipy.signal import freqs, welch

import fp_support as fp

HERTZ = np.linspace(0, 25, 251)


def test_kanai_tajimi_has_its_known_variance():
    variance = quad(fp.kanai_tajimi, 0, np.inf, args=(0.3, 2.0, 0.4))[0]
    assert variance == pytest.approx(0.3 * np.pi * 2.0 * (1 + 4 * 0.4**2) / (4 * 0.4))


def test_clough_penzien_is_white_noise_through_two_filters():
    omega, soil, high = 2 * np.pi * HERTZ, 5 * np.pi, 0.5 * np.pi
    first = freqs([1.2 * soil, soil**2], [1, 1.2 * soil, soil**2], omega)[1]
    second = freqs([1, 0, 0], [1, 1.2 * high, high**2], omega)[1]
    np.testing.assert_allclose(fp.clough_penzien(HERTZ, 3), 3 * np.abs(first * second) ** 2)


def test_drawn_records_have_the_spectrum_times_the_modulation():
    density = fp.kanai_tajimi(HERTZ)
    records = fp.GroundSpectrum(HERTZ, density, lambda t: 1 + t, 40).records(200, dt=0.02)
    steady = np.array([record.acceleration / (1 + record.time) for record in records])
    measured = welch(steady, 50, nperseg=500, detrend=False)[1].mean(axis=0)
    ratio = (measured / density)[1:-2].reshape(-1, 8).mean(axis=1)  # each has an error of 1.5 %
    assert ratio.mean() == pytest.approx(1, abs=0.008)
    np.testing.assert_allclose(ratio, 1, atol=0.06)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fp.GroundSpectrum([0, 1], [1, 1], np.sin), "duration must be given in seconds"),
        (lambda: fp.GroundSpectrum([0, 1], [1, 1], 2.0, 9), "modulation must be a function"),
        (lambda: fp.GroundSpectrum([0, 1], [1, 1], lambda t: 0, 9), "modulation must be other"),
        (lambda: fp.GroundSpectrum([0, 1], [1, 1], lambda t: np.nan, 9), r"modulation\(t\)"),
        (lambda: fp.GroundSpectrum([0, 1], [1, 1], lambda t: None, 9), r"modulation\(t\)"),
        (lambda: fp.GroundSpectrum([0, 1], [1, 1], np.sin, -1), "duration must be greater"),
        (lambda: fp.GroundSpectrum([1, 0], [1, 1]), "frequency must be two or more"),
        (lambda: fp.GroundSpectrum([0, 1], [1, -1]), r"density\[1\]"),
        (lambda: fp.GroundSpectrum([0, 1], [1, 1]).records(1), "duration must be given"),
        (lambda: fp.GroundSpectrum([0, 1], [1, 1], duration=9).records(0), "count must be"),
        (lambda: fp.GroundSpectrum([8, 9], [1, 1], duration=9).records(1, 0.1), "dt must be short"),
        (lambda: fp.kanai_tajimi(HERTZ, ground_damping=0), "ground_damping must be greater"),
    ],
)
def test_bad_input_is_refused_by_name(call, message):
    with pytest.raises(ValueError, match=message):
        call()
