import numpy as np
import pytest
from scipy.integrate import simpson

from fp_support.structures.beam import cantilever_modes, uniform_modes

ROOTS = np.array([1.8751040687, 4.6940911330, 7.8547574382])  # of cos x cosh x = -1
HEIGHT, STIFFNESS, MASS = 50.0, 3e10, 1200.0
OMEGA = (ROOTS / HEIGHT) ** 2 * np.sqrt(STIFFNESS / MASS)


def by_elements(count):
    nodes, ones = np.linspace(0, HEIGHT, count + 1), np.ones(count)
    return cantilever_modes(nodes, STIFFNESS * ones, MASS * ones, 3)


@pytest.mark.parametrize("modes", [by_elements(60), uniform_modes(HEIGHT, STIFFNESS, MASS)])
def test_uniform_cantilever_matches_the_textbook(modes):
    unit, signs = 1 / np.sqrt(MASS * HEIGHT), np.array([1, -1, 1])
    assert 2 * np.pi * modes.frequencies == pytest.approx(OMEGA, rel=1e-6)
    assert modes.shape(HEIGHT) == pytest.approx([2 * unit] * 3, rel=1e-5)
    assert modes.participation * unit == pytest.approx([0.78299, -0.43394, 0.25443], abs=1e-5)
    curvature = 2 * unit * signs * (ROOTS / HEIGHT) ** 2
    assert modes.moment(0) == pytest.approx(STIFFNESS * curvature, rel=1e-5)


def test_moments_from_inertia_equal_those_from_curvature_at_any_height():
    modes, z = by_elements(40), np.linspace(0, HEIGHT, 12)
    exact = uniform_modes(HEIGHT, STIFFNESS, MASS)
    curved = exact.splined(exact.nodes).moment(z)
    assert (np.abs(modes.moment(z) - curved) < 3e-4 * np.abs(curved[:, :1])).all()


def test_modes_of_a_stepped_beam_are_orthonormal_in_mass():
    nodes, mass = np.array([0, 4, 9, 15, 20.0]), np.array([900, 500, 300, 2000.0])
    modes = cantilever_modes(nodes, np.array([9e8, 5e8, 1e8, 4e9]), mass, 4)
    total = np.zeros((4, 4))
    for bottom, top, m in zip(nodes, nodes[1:], mass):
        shape = modes.shape(z := np.linspace(bottom, top, 201))
        total += m * simpson(shape[:, None] * shape, x=z)
    assert total == pytest.approx(np.eye(4), abs=1e-7)


def test_a_rigid_sliver_of_mass_on_a_light_stalk_is_a_simple_oscillator():
    nodes = np.array([0, 10, 10.0001])
    modes = cantilever_modes(nodes, np.array([2e6, 1e30]), np.array([1e-6, 5e6]), 1)
    assert 2 * np.pi * modes.frequencies[0] == pytest.approx(np.sqrt(3 * 2e6 / 1e3 / 500), rel=1e-4)


@pytest.mark.parametrize("height", [-1, HEIGHT + 1, np.nan])
def test_a_height_off_the_tower_is_refused(height):
    with pytest.raises(ValueError, match=r"^height must be"):
        by_elements(4).moment(height)
