import numpy as np
import pytest
from scipy import integrate, stats

import fp_support as fp
from fp_support.crossing import level_rate
from fp_support.response import History

S = fp.Strength


@pytest.mark.parametrize("envelope", [False, True])
@pytest.mark.parametrize("mean", [0, 1.5])
@pytest.mark.parametrize(
    ("strength", "peer"),
    [
        (S.normal(8, 0.15), stats.norm(8, 1.2)),
        (S.normal(8, 0.01), stats.norm(8, 0.08)),
        (S.normal(8, 0.15).proof_loaded(6.8), stats.truncnorm(-1, np.inf, 8, 1.2)),
        (S.normal(8, 0.15).truncated(5.6, 9.2), stats.truncnorm(-2, 1, 8, 1.2)),
        (S.lognormal(8, 0.2), stats.lognorm(np.sqrt(np.log(1.04)), scale=8 / np.sqrt(1.04))),
        (S.from_scipy(stats.weibull_min(9, scale=8)), stats.weibull_min(9, scale=8)),
    ],
)
def test_closed_form_rate_matches_quadrature_over_strength(strength, peer, mean, envelope):
    def rice(level):
        a = (level - mean) / 2
        return 3 * np.exp(-(a**2) / 2) * (np.sqrt(2 * np.pi) * 0.1 * a if envelope else 1)

    expected, _ = integrate.quad(
        lambda s: rice(s) * peer.pdf(s), peer.ppf(1e-20), peer.isf(1e-14), epsabs=0
    )
    response = fp.Response.stationary(2, 2 * np.pi * 3 * 2, bandwidth=0.1, mean=mean)
    assert fp.crossing_rate(response, strength, envelope) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("rho", [-0.6, 0.4])
def test_correlated_rate_is_the_integral_of_speed_times_the_joint_density(rho):
    joint = stats.multivariate_normal(cov=[[4, rho * 10], [rho * 10, 25]])
    expected, _ = integrate.quad(lambda v: v * joint.pdf([5, v]), 0, 80)
    history = History(*np.array([[0.0], [2], [5], [rho]]))
    assert level_rate(5, history)[0] == pytest.approx(expected, rel=1e-7)


def test_rate_says_when_it_does_not_apply():
    with pytest.raises(ValueError, match="needs a bandwidth"):
        fp.crossing_rate(fp.Response.stationary(1, 1), S.fixed(3), envelope=True)
    with pytest.raises(ValueError, match="varies in time"):
        fp.crossing_rate(fp.Oscillator(1, 0.1).white_noise(start="rest"), S.fixed(3))
