import numpy as np
import pytest
from scipy import stats

import fp_support as fp
from fp_support.quadrature import gauss_panels

S = fp.Strength
LOG_SD = np.sqrt(np.log(1.04))
PEERS = [
    (S.normal(5, 0.2), stats.norm(5, 1)),
    (S.lognormal(5, 0.2), stats.lognorm(LOG_SD, scale=5 / np.sqrt(1.04))),
    (S.normal(5, 0.2).truncated(4, 7), stats.truncnorm(-1, 2, 5, 1)),
    (S.normal(5, 0.2).proof_loaded(14), stats.truncnorm(9, np.inf, 5, 1)),
    (S.normal(5, 0.2).proof_loaded(4).scaled(3), stats.truncnorm(-1, np.inf, 15, 3)),
    (S.from_scipy(stats.weibull_min(8, scale=5)).scaled(2), stats.weibull_min(8, scale=10)),
    (S.from_scipy(stats.uniform(3, 2)).proof_loaded(4), stats.uniform(4, 1)),
]


def test_gauss_panels_integrate_a_polynomial_exactly():
    nodes, weights = gauss_panels(np.array([0.0, 0.5, 2.0]), points=3)
    assert weights @ nodes**5 == pytest.approx(2**6 / 6)


@pytest.mark.parametrize(("strength", "peer"), PEERS)
def test_quadrature_gives_the_moments_that_scipy_gives(strength, peer):
    values, weights = strength.quadrature()
    assert weights @ values == pytest.approx(peer.mean(), rel=1e-9)
    assert weights @ (values - peer.mean()) ** 2 == pytest.approx(peer.var(), rel=1e-6)


@pytest.mark.parametrize(("strength", "peer"), PEERS)
def test_density_is_scipys(strength, peer):
    values = np.linspace(-0.95, 20, 40)
    assert strength.density(values) == pytest.approx(peer.pdf(values), rel=1e-9)


def test_no_scatter_is_a_fixed_strength():
    assert S.normal(5, 0) == S.lognormal(5, 0) == S.fixed(5) == S.fixed(5).truncated(None, None)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: S.normal(-1, 0.1), "mean must be greater than 0, not -1"),
        (lambda: S.lognormal(5, -0.1), "cov must be 0 or more, not -0.1"),
        (lambda: S.fixed(float("nan")), "value must be a finite number, not nan"),
        (lambda: S.fixed("5"), "value must be a finite number, not '5'"),
        (lambda: S.from_scipy(stats.poisson(3)), "frozen continuous"),
        (lambda: S.from_scipy(stats.norm), "frozen continuous"),
        (lambda: S.fixed(5).proof_loaded(6), "no member survives"),
        (lambda: S.normal(5, 0.01).proof_loaded(9), "no member survives"),
        (lambda: S.fixed(5).density(5), "no density"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
