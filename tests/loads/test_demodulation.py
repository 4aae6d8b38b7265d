import numpy as np
import pytest

from fp_support.loads.demodulation import demodulate, modulating_function
from fp_support.loads.filter_bank import THESIS_BANDS
from fp_support.records import Record

DT, SIZE = 0.02, 2**16
TIME = DT * np.arange(3001)
NOISE = Record(np.random.default_rng(1).normal(size=1001), DT)


def filtered(signal, weight):
    """Zero-phase filtering on a long circle."""
    return np.fft.ifft(np.fft.fft(signal, SIZE) * weight(np.fft.fftfreq(SIZE, DT)))


def test_bands_add_up_to_the_band_limited_record():
    limited = filtered(NOISE.acceleration, lambda f: sum(b.weight(f) for b in THESIS_BANDS))
    np.testing.assert_allclose(demodulate(NOISE).resynthesis(), limited[:1001].real, atol=1e-8)


@pytest.mark.parametrize("row", [0, 5, 9, 13])
def test_amplitude_is_what_the_thesis_gets_by_filtering_twice(row):
    band, clock = THESIS_BANDS[row], DT * SIZE * np.fft.fftfreq(SIZE)
    passed = filtered(NOISE.acceleration, band.weight).real
    long_way = filtered(passed * np.exp(-2j * np.pi * band.centre * clock), band.low_pass)
    np.testing.assert_allclose(demodulate(NOISE).amplitude[row], long_way[:1001], atol=1e-7)


def test_a_modulated_tone_gives_back_its_envelope_and_phase():
    band = THESIS_BANDS[9]
    envelope, phase = 3 * np.exp(-(((TIME - 30) / 7) ** 2)), 0.7 + 0.4 * (TIME - 30)
    tone = envelope * np.cos(2 * np.pi * band.centre * TIME + phase)
    spectrum = demodulate(Record(tone, DT))
    np.testing.assert_allclose(spectrum.density[9], envelope**2 / (2 * band.width), atol=1e-4)
    assert np.delete(spectrum.density, 9, axis=0).max() < 1e-6
    turns = (spectrum.phase[9] - phase)[1000:2000] / (2 * np.pi)
    np.testing.assert_allclose(turns, np.round(turns[0]), atol=1e-4)


def test_a_slow_chirp_traces_the_square_of_each_weight():
    time = DT * np.arange(60_001)
    frequency = 1 + time / 200
    spectrum = demodulate(Record(2 * np.cos(2 * np.pi * (time + time**2 / 400)), DT))
    for row in (10, 11, 12):
        band = THESIS_BANDS[row]
        mean_square = spectrum.density[row] * band.width
        error = mean_square - 2 * band.weight(frequency) ** 2
        assert np.abs(error[500:-500]).max() < 0.03  # the abrupt ends ring in every band
        assert mean_square[np.searchsorted(frequency, band.centre)] == pytest.approx(2, rel=2e-3)


def test_a_steady_tone_has_a_modulating_function_of_one():
    tone = 5 * np.cos(2 * np.pi * THESIS_BANDS[11].centre * TIME + 1.1)
    np.testing.assert_allclose(modulating_function(Record(tone, DT))[11, 1000:2000], 1, atol=2e-3)


def test_constant_phases_keep_the_spectrum():
    spectrum, angles = demodulate(NOISE), np.linspace(-3, 3, 15)
    turned = spectrum.with_phases(angles)
    np.testing.assert_allclose(turned.density, spectrum.density)
    np.testing.assert_allclose(turned.phase, np.tile(angles[:, None], 1001), atol=1e-12)
    with pytest.raises(ValueError, match="each of 15 bands"):
        spectrum.with_phases([1, 2])


def test_a_record_beyond_the_size_limit_is_refused_with_advice():
    with pytest.raises(ValueError, match="trim it"):
        demodulate(Record(np.ones(1_400_000), 0.01))
