"""A matched ground, against the spectra of its own records integrated step by step."""

import numpy as np
import pytest
from scipy.signal import cont2discrete, lfilter

import fp_support as fp
from fp_support.first_passage import mean_peak
from fp_support.loads.matching import _POWER


def eurocode(period):
    """Type 1 on ground C, for 0.25 g on rock."""
    falling = 2.5 * np.minimum(1, 0.6 / period) * np.minimum(1, 2 / period)
    return 0.25 * 9.81 * 1.15 * np.minimum(1 + 1.5 * period / 0.2, falling)


def asce(period):
    """For S_DS = 1 g and S_D1 = 0.6 g."""
    return 9.81 * np.minimum(0.4 + 0.6 * period / 0.12, np.minimum(1, 0.6 / period))


def swelling(time):
    return time / 4 * np.exp(1 - time / 4)


PERIODS = np.geomspace(0.03, 4, 80)


@pytest.mark.parametrize(
    ("shape", "duration", "modulation", "damping"),
    [(eurocode, 25, swelling, 0.05), (asce, 25, swelling, 0.05), (asce, 15, None, 0.05)],
)
def test_the_mean_spectrum_of_200_records_is_the_codes(shape, duration, modulation, damping):
    ground = fp.GroundSpectrum.matching(PERIODS, shape(PERIODS), duration, modulation, damping)
    waves = np.array([record.acceleration for record in ground.records(200, dt=0.005)])
    periods, found = np.geomspace(0.1, 3, 25), []
    for omega in 2 * np.pi / periods:
        system = [omega**2], [1, 2 * damping * omega, omega**2]
        top, bottom, _ = cont2discrete(system, 0.005, "foh")
        found.append(np.abs(lfilter(top[0], bottom, waves)).max(axis=1).mean())
    assert np.array(found) == pytest.approx(shape(periods), rel=0.08)


def test_the_corrections_converge_on_the_target_by_the_earthquake_solvers_own_moments():
    """Records scatter too much to show an error of 1 %. This shares only the law of the peak."""
    ground = fp.GroundSpectrum.matching(PERIODS, eurocode(PERIODS), 25, swelling)
    for period in (0.1, 0.15, 0.3, 0.4):
        peak = mean_peak(fp.Oscillator(1 / period, 0.05).earthquake(ground), 25, power=_POWER)
        assert (2 * np.pi / period) ** 2 * peak == pytest.approx(eurocode(period), rel=0.005)


def test_a_spectrum_that_no_ground_has_is_matched_with_a_warning():
    with pytest.warns(UserWarning, match=r"at 0\.[12]\d* s its mean spectrum is \d+\.\d+ times"):
        fp.GroundSpectrum.matching([0.1, 0.2, 0.5, 1], [0.1, 0.1, 9, 9], 20)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], [1, 1], 20), "the least of periods must be greater than 0"),
        (([1, 1], [1, 2], 20), "periods must be two or more different"),
        (([1, 1000], [1, 2], 20), "periods must be from 0.001 to 100 s"),
        (([1, 2], [1, 0], 20), "the least of psa must be greater than 0"),
        (([1, 2], [1], 20), "the shape of psa"),
        (([1, 2], [1, 1], 0), "duration must be greater than 0"),
        (([1, 2], [1, 1], 20, 3), "modulation must be a function"),
        (([1, 2], [1, 1], 20, None, 5), "damping must be from"),
    ],
    ids=range(8),
)
def test_a_bad_spectrum_is_refused_by_name(arguments, message):
    with pytest.raises(ValueError, match=message):
        fp.GroundSpectrum.matching(*arguments)
