import numpy as np
import pytest
from numpy.testing import assert_allclose

from fp_support.companions.frames import Frame, Section
from fp_support.companions.frames.hinges import Yielding, elastic_forces

UNIFORM = Section(1e-2, 1e-4, 1e-3, 2e11, 50e3)


def beam(supports, direction=(0, -1)):
    nodes = {"A": (0, 0), "B": (4, 0), "C": (8, 0)}
    members = [("A", "B", UNIFORM), ("B", "C", UNIFORM)]
    return Frame(nodes, members, supports, [("B", 10e3, direction)])


def test_elastic_moments_in_a_portal_match_slope_deflection(portal):
    # The formulae neglect stretching, so the members get a huge area.
    frame = portal(Section(1e3, 3e-5, 1, 2e11, 1), Section(1e3, 8e-5, 1, 2e11, 1))
    k = (8 / 10) / (3 / 5)
    sway, gravity = np.abs(elastic_forces(frame).reshape(4, 3, 2)[0, 1:]).T
    assert_allclose(sway, 2.5 * np.array([3 * k + 1, 3 * k]) / (6 * k + 1), rtol=1e-6)
    assert_allclose(gravity, np.array([10 / 8, 10 / 4]) / (k + 2), rtol=1e-6)


def test_a_propped_cantilever_sheds_its_moment_to_midspan():
    yielding = Yielding(beam({"A": "fixed", "C": "roller"}), axial=False)
    acting = 80e3 * np.array([3 / 16, 5 / 32, 5 / 32, 0])
    assert_allclose(yielding.analyse([]).margins()[0], 50e3 - acting)
    # With a hinge at the wall, midspan has PL/4 less half the plastic moment.
    assert_allclose(yielding.analyse([0]).margins()[0, :2], [0, 50e3 - (20e3 - 25e3)], atol=1e-6)
    assert [yielding.is_mechanism(hinges) for hinges in ([0], [0, 1])] == [False, True]


@pytest.mark.parametrize("sense", [1, -1], ids=["tension", "compression"])
def test_axial_force_takes_wp_over_a_times_itself_from_the_margin(sense):
    frame = beam({"A": "fixed"}, direction=(3 * sense, -4))
    margin = Yielding(frame, axial=True).analyse([]).margins()[0, 0]
    assert margin == pytest.approx(50e3 - 8e3 * 4 - 0.1 * 6e3)


def test_a_hinge_at_the_wall_leaves_three_eighths_of_the_determinant():
    # The ratio is the stiffness that resists a kink at the wall, 3EI/L, over the 4EI/(L/2)
    # that resists it with the nodes held.
    yielding = Yielding(beam({"A": "fixed", "C": "roller"}), axial=False)
    assert yielding.stiffness_ratio([0]) == pytest.approx(3 / 8)
    assert yielding.stiffness_ratio([0, 1]) < 1e-12
