import numpy as np
import pytest
from scipy import stats
from scipy.integrate import simpson

import fp_support as fp
from fp_support.simulation import monte_carlo, sample_paths
from fp_support.simulation.paths import source_of

NOISE = fp.Oscillator(1.0, 0.05).white_noise(sigma=2.0)


def test_sample_paths_have_the_responses_mean_and_spread():
    time, x, rate = sample_paths(NOISE.with_mean(7), 3, count=4000)
    assert (time[0], time[-1], x.shape, rate.shape) == (0, 3, (4000, time.size), (4000, time.size))
    assert [x.mean(), x.std(), rate.std()] == pytest.approx([7, 2, 4 * np.pi], rel=0.03)


def test_a_sample_path_is_the_integral_of_its_rate():
    time, x, rate = sample_paths(fp.Response.from_spectrum([0, 1], [1, 1]), 5, count=5)
    assert simpson(rate, x=time) == pytest.approx(x[:, -1] - x[:, 0], abs=1e-3)


def test_a_seed_fixes_the_sample_paths():
    first, again, other = (sample_paths(NOISE, 2, seed=seed)[1] for seed in (3, 3, 4))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_monte_carlo_counts_the_paths_that_pass_the_strength():
    rng = np.random.default_rng(5)
    rng.random(200)  # monte_carlo spends these on the strengths
    x, _ = source_of(NOISE, 2).draw(rng, 200)
    failed = np.mean(np.abs(x).max(axis=1) >= 2.5)
    result = monte_carlo(NOISE, fp.Strength.fixed(2.5), 2, seed=5, paths=200)
    assert result.probability == failed
    assert result.standard_error == pytest.approx(np.sqrt(failed * (1 - failed) / 200))


def test_monte_carlo_draws_strengths_from_the_cut_off_law():
    still = NOISE.scaled(1e-9).with_mean(13.2)
    result = monte_carlo(still, fp.Strength.normal(10, 0.1).proof_loaded(13), 0.1, paths=4000)
    assert abs(result.probability - stats.truncnorm.cdf(3.2, 3, 50)) < 3 * result.standard_error


def test_seeing_no_failure_is_not_reported_as_certainty():
    result = monte_carlo(NOISE, fp.Strength.fixed(20), 2, paths=100)
    assert (result.probability, result.standard_error) == (0, 0.01)


@pytest.mark.parametrize("count", [0, 2.5, True, "3", 10**9])
def test_a_bad_count_of_paths_is_refused(count):
    with pytest.raises(ValueError, match="count must be a whole number"):
        sample_paths(NOISE, 10, count)
    with pytest.raises(ValueError, match="paths must be a whole number"):
        monte_carlo(NOISE, fp.Strength.fixed(3), 10, paths=count)
