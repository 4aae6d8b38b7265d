from pathlib import Path

import eqsig.sdof
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from fp_support.records import Record, read_record

INPUTS = Path(__file__).parents[2] / "data" / "inputs"


@pytest.fixture(scope="module")
def el_centro():
    return read_record(INPUTS / "el-centro-1940-ns.csv")


@pytest.mark.parametrize("name", ["el-centro-1940-ns.csv", "el-centro-1940-ew.AT2"])
@pytest.mark.parametrize("damping", [0.0, 0.02, 0.05, 0.3])
def test_response_spectrum_agrees_with_eqsig(name, damping):
    record = read_record(INPUTS / name)
    # Below six steps eqsig returns the peak ground acceleration instead of computing.
    periods = np.geomspace(6.001 * record.dt, 10, 30)
    arguments = record.acceleration, record.dt, periods, damping
    sd, _, psa = eqsig.sdof.pseudo_response_spectra(*arguments)
    sa = eqsig.sdof.true_response_spectra(*arguments)[2]
    ours = record.response_spectrum(periods, damping)
    assert_allclose(ours[["sd", "psa", "sa"]].T, [sd, psa, sa], rtol=1e-4)
    assert_allclose(ours.index, periods)


def test_a_sudden_steady_acceleration_overshoots_by_the_textbook_amount():
    spectrum = Record(np.ones(2001), 0.001).response_spectrum(1.0, damping=0.1)
    assert spectrum.psa.item() == pytest.approx(1 + np.exp(-0.1 * np.pi / 0.99**0.5), rel=1e-5)


def test_a_very_soft_oscillator_stays_still_while_the_ground_moves():
    ramp = Record(np.linspace(0, 2, 201), 0.01)
    assert ramp.response_spectrum(1e6, damping=0).sd.item() == pytest.approx(2**3 / 6, rel=1e-6)


@pytest.mark.parametrize("period", [0.02, 0.033, 0.05, 0.1, 0.25])
def test_peaks_between_coarse_samples_match_a_fine_simulation(el_centro, period):
    coarse = el_centro.trimmed(4).resampled(0.05)
    time, omega = np.linspace(0, 4, 8001), 2 * np.pi / period
    ground = np.interp(time, coarse.time, coarse.acceleration)
    poles = [1, 0.1 * omega, omega**2]
    expected = [
        abs(signal.lsim((zeros, poles), ground, time)[1]).max() for zeros in ([1], poles[1:])
    ]
    # 24 looks a cycle miss a peak by at most 1 - cos(π / 24).
    assert_allclose(coarse.response_spectrum(period).iloc[0][["sd", "sa"]], expected, rtol=0.0086)


def test_at_20_hz_short_periods_tend_to_the_peak_ground_acceleration(el_centro):
    coarse = el_centro.resampled(0.05)
    peak = abs(coarse.acceleration).max()
    assert_allclose(coarse.response_spectrum([0, 1e-300, 1e-6, 1e-3]).psa, peak, rtol=2e-3)
    # The corners of the interpolated record do ring a little; an unstable scheme blows up.
    assert_allclose(coarse.response_spectrum(np.geomspace(1e-3, 0.05, 40)).psa, peak, rtol=0.25)


def test_resampling_is_linear_and_keeps_the_last_sample():
    record = Record([0, 3, -3], 0.3, "Zigzag").resampled(0.1)
    assert_allclose(record.acceleration, [0, 1, 2, 3, 1, -1, -3], atol=1e-12)
    assert (record.dt, record.title) == (0.1, "Zigzag")


def test_trimming_keeps_the_start_and_leaves_a_short_record_whole():
    record = Record(np.arange(11.0), 0.1)
    assert_allclose(record.trimmed(0.3).time, [0, 0.1, 0.2, 0.3])
    assert record.trimmed(0.35).acceleration.tolist() == [0, 1, 2, 3]
    assert record.trimmed(60).duration == pytest.approx(1.0)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: Record([0, 0, 0], 0.01), "all zeros"),
        (lambda _: Record([1, np.nan], 0.01), r"acceleration\[1\]"),
        (lambda _: Record(np.ma.array([1, 2, 3], mask=[0, 1, 0]), 0.01), "gaps"),
        (lambda _: Record([[1, 2], [3, 4]], 0.01), "shape"),
        (lambda _: Record([1, 2], 0), "dt"),
        (lambda record: record.response_spectrum([-1]), "periods"),
        (lambda record: record.response_spectrum([]), "periods"),
        (lambda record: record.response_spectrum([1], damping=5), "5 % is 0.05"),
        (lambda record: record.resampled(1e-12), "dt must be between"),
        (lambda record: record.trimmed(0.001), "at least one step"),
    ],
)
def test_a_bad_argument_is_named(el_centro, call, cause):
    with pytest.raises(ValueError, match=cause):
        call(el_centro)
