import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import fp_support as fp
from fp_support.factors import DesignRule, allowable_ratio, davenport_factor, gust_factor

WIND = fp.Response.stationary(sigma=0.1, sigma_dot=0.2 * np.pi, mean=0.6)


@pytest.mark.parametrize(("fluctuation", "cov"), [(0.06, 0.1), (0.4, 0.15), (2.0, 0.02)])
def test_allowable_ratio_meets_the_target_by_quadrature_over_strength(fluctuation, cov):
    n = float(allowable_ratio(fluctuation, cov, 700, 1e-5))

    def crossings(s):
        return 700 * np.exp(-0.5 * ((s - n) / (fluctuation * n)) ** 2) * norm.pdf(s, 1, cov)

    expected = quad(crossings, -1, 2, points=[n, 1], epsabs=0)[0]
    assert -np.expm1(-expected) == pytest.approx(1e-5, rel=1e-5)


def test_allowable_ratio_is_the_fixed_point_of_the_corrected_equation_a13():
    c, targets = 0.0625, np.array([1e-3, 1e-6])
    n = allowable_ratio(c, 0.1, 1000, targets)
    inner = -np.log1p(-targets) / 1000 * np.hypot(1, 0.1 / (c * n))
    assert n == pytest.approx(1 - np.sqrt(-2 * (c**2 * n**2 + 0.01) * np.log(inner)))


@pytest.mark.parametrize(("target", "printed"), [(1e-3, 1.23), (1e-4, 1.46)])
def test_general_route_and_appendix_2_both_give_the_factors_of_figure_4_1(target, printed):
    rule, shape = DesignRule(), fp.Strength.normal(1, 0.1)
    general = gust_factor(WIND, shape, 1000, target, rule, 1.0, "level1_response")
    short = rule.factor(1.6 / allowable_ratio(0.1 / 1.6, 0.1, 1000, target), 0.6, 1.0)
    assert general == pytest.approx(short, rel=1e-7)
    assert general == pytest.approx(printed, abs=0.005)


def test_a_member_sized_with_the_factor_has_the_target_probability():
    rule = DesignRule(resistance=0.9, nominal=0.8, variable=1.5, permanent=1.1)
    factor = gust_factor(WIND, fp.Strength.lognormal(7, 0.15), 600, 1e-4, rule, dead_load=0.4)
    member = fp.Strength.lognormal((1.1 * 0.4 + 1.5 * factor * 0.6) / (0.9 * 0.8), 0.15)
    assert fp.failure_probability(WIND.with_mean(1.0), member, 600) == pytest.approx(1e-4)


def test_davenport_factor_gives_a_cell_of_table_4_5():
    moment = fp.Response.stationary(434.3, 999.1, mean=1594.8)
    assert davenport_factor(moment, 600) == pytest.approx(1.942, abs=0.0005)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: allowable_ratio(0.1, 0.3, 1000, 1e-6), "target .* strength is negative"),
        (lambda: allowable_ratio(0.1, 0.1, 0.01, 0.5), "target .* above the mean load"),
        (lambda: allowable_ratio(-0.1, 0.1, 1000, 1e-3), "fluctuation"),
        (lambda: davenport_factor(WIND.with_mean(0), 600), "the response's mean"),
        (lambda: DesignRule(variable=0), "variable"),
    ],
)
def test_impossible_requests_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
