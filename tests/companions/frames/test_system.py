import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from fp_support.companions.frames import ditlevsen_bounds, failure_mode, pnet
from fp_support.companions.frames.modes import Mode


def plane(index, *direction):
    unit = np.array(direction) / np.linalg.norm(direction)
    return Mode((1,), np.ones(1), index, unit, np.zeros((2, 2)), True)


@pytest.mark.parametrize("rho", [-0.999, -0.5, 0, 0.6, 0.9, 0.99996])
@pytest.mark.parametrize(("a", "b"), [(1.0, 1.5), (2.5, 2.51), (-0.5, 0.3), (6.0, 6.2)])
def test_for_two_modes_both_bounds_are_the_exact_union(a, b, rho):
    spread = np.sqrt(1 - rho**2)
    second_only = quad(
        lambda u: norm.pdf(u) * norm.cdf((a - rho * u) / spread), b, b + 8, epsabs=0, limit=200
    )[0]
    modes = [plane(a, 1, 0), plane(b, rho, spread)]
    union = norm.sf(a) + second_only
    assert ditlevsen_bounds(modes) == pytest.approx((union, union), rel=1e-6, abs=0)
    low, high = ditlevsen_bounds(modes, pairs="products")
    assert low * (1 - 1e-6) <= union <= high * (1 + 1e-6)


def test_bounds_on_many_modes_hold_a_simulation_and_products_widen_them():
    rng = np.random.default_rng(1)
    modes = [plane(index, *(rng.normal(size=4) + 1)) for index in np.linspace(1.2, 2, 7)]
    scores = rng.standard_normal((200_000, 4))
    truth = np.any([scores @ mode.direction > mode.index for mode in modes], axis=0).mean()
    low, high = ditlevsen_bounds(modes)
    wide = ditlevsen_bounds(modes, pairs="products")
    assert wide[0] < low < truth < high < wide[1]


def test_a_repeated_mode_adds_nothing():
    modes = [plane(2, 1, 2)] * 3
    assert ditlevsen_bounds(modes) == pytest.approx([norm.sf(2)] * 2)
    assert pnet(modes, threshold=1) == pytest.approx(norm.sf(2))


def test_pnet_is_exact_for_independent_groups_of_parallel_planes():
    modes = [plane(2, 1, 0), plane(1, 1, 0), plane(1.5, 0, 1), plane(3, 0, 1)]
    assert pnet(modes) == pytest.approx(1 - norm.cdf(1) * norm.cdf(1.5))


def test_product_bounds_give_the_upper_bound_of_table_2(portal):
    orders = [[5, 7, 2], [5, 6, 2], [5, 7, 3], [5, 6, 3], [5, 7, 8, 1], [5, 6, 8, 1]]
    modes = [failure_mode(portal(), hinges, axial=False) for hinges in orders]
    assert ditlevsen_bounds(modes, pairs="products")[1] == pytest.approx(7.291e-3, rel=1e-4)


@pytest.mark.parametrize("estimate", [pnet, ditlevsen_bounds])
@pytest.mark.parametrize("modes", [[], [plane(1, 1), plane(1, 1, 0)]], ids=["none", "two frames"])
def test_modes_must_be_of_one_frame(estimate, modes):
    with pytest.raises(ValueError, match="modes must be"):
        estimate(modes)
