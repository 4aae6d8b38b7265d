import numpy as np
import pytest
from numpy.testing import assert_allclose

from fp_support.companions.frames.variables import Space, Variable


@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_a_variable_has_its_mean_and_cov(law):
    scores, weights = np.polynomial.hermite_e.hermegauss(40)
    values, weights = Variable("X", 7.0, 0.4, law).value(scores), weights / weights.sum()
    assert weights @ values == pytest.approx(7)
    assert weights @ (values - 7) ** 2 == pytest.approx(2.8**2)


def test_samples_have_the_stated_correlations_and_a_shared_name_is_perfect():
    quantities = [Variable("X", 1, 0.1), Variable("Y", 2, 0.2), Variable("X", 5, 0.3), 9.0]
    scores = np.random.default_rng(0).standard_normal((100_000, 2))
    values = Space(quantities, {("Y", "X"): -0.6}).values(quantities, scores)
    assert_allclose(np.corrcoef(values[:, :3].T)[0], [1, -0.6, 1], atol=0.006)
    assert (values[:, 3] == 9).all()


@pytest.mark.parametrize("correlations", [{("X", "Z"): 0.5}, {("X", "X"): 0.5}, {("X", "Y"): 1.2}])
def test_impossible_correlations_are_refused(correlations):
    with pytest.raises(ValueError, match="correlations"):
        Space([Variable("X", 1, 0.1), Variable("Y", 1, 0.1)], correlations)


@pytest.mark.parametrize(
    ("arguments", "word"), [((-1, 0.1), "mean of E"), ((1, -0.1), "cov"), ((1, 0.1, "beta"), "law")]
)
def test_a_bad_variable_is_refused(arguments, word):
    with pytest.raises(ValueError, match=word):
        Variable("E", *arguments)
