"""Accelerograms drawn from the family of a record."""

import numpy as np
import pytest

import fp_support as fp
from fp_support.book import input_file

RECORD = fp.read_record(input_file("el-centro-1940-ew.AT2")).trimmed(30)


def test_draws_shake_an_oscillator_as_hard_as_the_record_does_on_average():
    oscillator = fp.Oscillator(2, 0.1)
    own, *drawn = (
        np.sum(oscillator.time_history(record) ** 2)
        for record in [RECORD, *fp.pooled(RECORD).records(1000)]
    )
    error = np.std(drawn) / np.sqrt(len(drawn))
    assert error < 0.03 * own
    assert np.mean(drawn) == pytest.approx(own, abs=3 * error)


def test_draws_are_strong_when_the_record_is():
    quiet = fp.Record(np.append(np.zeros(1000), RECORD.acceleration), RECORD.dt)
    draws = np.array([record.acceleration for record in fp.pooled(quiet).records(100)])
    own, drawn = (np.cumsum(x) / x.sum() for x in (quiet.acceleration**2, (draws**2).mean(axis=0)))
    assert np.abs(drawn - own).max() < 0.1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["a.AT2"], "a Record or a list"), ([[]], "1 to 1000"), ([RECORD, 5], "from 0.1 to 4")],
)
def test_a_bad_pool_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        fp.pooled(*arguments)
