import numpy as np
import pytest
from scipy.signal import lsim

import fp_support as fp
from fp_support.loads.demodulation import demodulate
from fp_support.loads.filter_bank import THESIS_BANDS
from fp_support.records import Record
from fp_support.solvers.bands import shake
from fp_support.solvers.time_history import hammond_response, kameda_density, time_history

OSCILLATOR = fp.Oscillator(2.0, 0.05)
OMEGA = 4 * np.pi


def test_time_history_matches_scipys_simulator():
    record = Record(np.random.default_rng(2).normal(size=500), 0.02)
    system = ([[0, 1], [-(OMEGA**2), -0.1 * OMEGA]], [[0], [-1]], np.eye(2), [[0], [0]])
    _, expected, _ = lsim(system, record.acceleration, record.time)
    np.testing.assert_allclose(time_history(OSCILLATOR, record), expected.T, atol=1e-12)


def test_kamedas_spectrum_of_white_noise_has_the_level_of_the_noise():
    # One impulse has a flat spectrum, and no sampling error.
    dt, impulse = 0.002, np.zeros(15_000)
    impulse[5000] = 1.0
    level = 2 * dt * np.mean(impulse**2)
    density = kameda_density(OSCILLATOR, Record(impulse, dt), smoothing=0.5)
    assert density.mean() == pytest.approx(level, rel=1e-3)


@pytest.mark.parametrize(("offset", "is_right"), [(0.0, True), (0.15, False)])
def test_hammond_is_right_only_while_the_phase_stands_still(offset, is_right):
    time, centre = 0.02 * np.arange(3001), THESIS_BANDS[9].centre
    wave = np.exp(-(((time - 30) / 7) ** 2)) * np.cos(2 * np.pi * (centre + offset) * time + 1)
    record = Record(wave, 0.02)
    exact = shake(record, OSCILLATOR, dt=0.02)[0].value.density[9, :3001]
    error = np.abs(hammond_response(OSCILLATOR, demodulate(record)).density[9] - exact).max()
    assert error < 1e-4 * exact.max() if is_right else error > exact.max()
