from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fp_support.records import Record, read_record
from tests.records.downloads import DOWNLOADS

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def el_centro():
    return read_record(INPUTS / "el-centro-1940-ns.csv")


def reread(saved, values):
    return read_record(saved("".join(f"{x:.6f}\n" for x in values)), "m/s2", 0.02)


def test_an_offset_is_kept_reported_and_can_be_taken_away():
    with pytest.warns(UserWarning, match=r"offset.csv: has an offset of 0.17 m/s²") as caught:
        record = read_record(DOWNLOADS / "offset.csv")
    assert caught[0].filename == __file__
    assert (record.acceleration.size, record.dt) == (400, 0.02)
    level = record.baseline_corrected(0)
    assert_allclose([abs(x.acceleration).max() for x in (record, level)], [0.57, 0.40], atol=5e-4)
    assert_allclose(
        [x.response_spectrum(5).psa.item() for x in (record, level)], [0.313, 0.004], atol=6e-4
    )


def test_a_drift_is_reported_even_where_its_mean_is_zero(saved, el_centro):
    drift = np.linspace(-0.3, 0.3, el_centro.acceleration.size)
    with pytest.warns(UserWarning, match="drifts from -0.3 to 0.3 m/s²"):
        reread(saved, el_centro.acceleration + drift)


@pytest.mark.parametrize("seconds", [1, 2, 2.2, 3, 4.5, 6, 10, 20, 40])
def test_a_sound_record_cut_in_mid_shaking_gets_no_warning(saved, el_centro, seconds):
    values = el_centro.trimmed(seconds).acceleration
    assert_allclose(reread(saved, values).acceleration, values, atol=1e-6)


@pytest.mark.parametrize("degree", range(6))
def test_the_correction_is_blind_to_any_polynomial_of_its_degree(el_centro, degree):
    time = el_centro.time / el_centro.duration
    spoilt = Record(el_centro.acceleration + np.polyval(np.ones(degree + 1), time), 0.02)
    corrected = spoilt.baseline_corrected(degree).acceleration
    assert_allclose(corrected, el_centro.baseline_corrected(degree).acceleration, atol=1e-12)
    # Least squares leaves nothing of any power in the record, and the shaking stays.
    assert_allclose(corrected @ np.vander(time, degree + 1), 0, atol=1e-10)
    assert_allclose(
        corrected, el_centro.acceleration, atol=0.01 * abs(el_centro.acceleration).max()
    )


@pytest.mark.parametrize("degree", [-1, 1.5, 6])
def test_a_bad_degree_is_named(el_centro, degree):
    with pytest.raises(ValueError, match="degree"):
        el_centro.baseline_corrected(degree)
