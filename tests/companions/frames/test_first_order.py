import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from fp_support.companions.frames.first_order import design_point


@pytest.mark.parametrize("offset", [15.0, -5.0])
def test_a_plane_is_at_its_signed_distance(offset):
    index, direction = design_point(lambda u: offset - u @ [3.0, -4.0], 2)
    assert index == pytest.approx(offset / 5)
    assert_allclose(direction, [0.6, -0.8])


def test_a_surface_too_curved_for_full_steps_is_still_found():
    def height(x):
        return 3 + (x - 1) ** 2

    index, _ = design_point(lambda u: height(u[:, 0]) - u[:, 1], 2)
    assert index == pytest.approx(minimize_scalar(lambda x: np.hypot(x, height(x))).fun)


@pytest.mark.parametrize(
    "margin",
    [
        lambda u: np.ones(len(u)),
        lambda u: 1 + np.exp(u[:, 0]),
        lambda u: 1 + (u[:, 0] - 1) ** 2,
        lambda u: np.log(u[:, 0] - 1),
    ],
    ids=["constant", "levels off", "turns back", "undefined"],
)
def test_a_margin_that_never_reaches_zero_gives_an_error_and_no_index(margin):
    with pytest.raises(ValueError, match="did not converge"):
        design_point(margin, 1)
