import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from fp_support.loads.modulation import TwoExponentials


def test_rates_in_the_ratio_two_peak_at_a_quarter():
    # With u = exp(-slow t), g = u - u², which is largest at u = 1/2.
    shape = TwoExponentials(0.3, 0.6)
    assert shape.peak_time == pytest.approx(np.log(2) / 0.3)
    assert shape(shape.peak_time) == pytest.approx(0.25)


@pytest.mark.parametrize("rates", [(0.1, 3.0), (0.5, 0.51)])
def test_peak_time_is_where_a_search_finds_the_largest_value(rates):
    shape = TwoExponentials(*rates)
    found = minimize_scalar(lambda t: -shape(t), bounds=(0, 10), method="bounded")
    assert shape.peak_time == pytest.approx(found.x, rel=1e-4)


def test_the_area_is_the_difference_of_the_two_time_constants():
    assert quad(TwoExponentials(0.2, 1.0), 0, np.inf)[0] == pytest.approx(5 - 1)


def test_there_is_no_load_until_time_zero():
    assert TwoExponentials(0.2, 1.0)([-1e4, -1, 0]).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ((0, 1), "slow must be greater than 0"),
        ((1, np.nan), "fast must be a finite number"),
        ((0.6, 0.3), r"fast must be greater than slow \(0.6\), not 0.3"),
        ((0.3, 0.3), "fast must be greater than slow"),
    ],
)
def test_rates_that_make_no_pulse_are_refused(rates, message):
    with pytest.raises(ValueError, match=message):
        TwoExponentials(*rates)
