from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog
from scipy.stats import norm

from fp_support.companions.frames import Frame, Section, Variable, failure_mode, simulate_collapse

HEAVY = [("B", Variable("L1", 30e3, 1.0), (1, 0)), ("C", Variable("L2", 40e3, 0.7), (0, -1))]


def portal_inputs(samples):
    """Rc, Rb, L1 and L2 in kN and m, as drawn under HEAVY with the seed 0."""
    scores = np.random.default_rng(0).standard_normal((samples, 4))
    return [75, 101, 30, 40] * (1 + scores * [0.05, 0.05, 1.0, 0.7])


def test_bending_collapses_are_exactly_those_of_the_three_classical_mechanisms(portal):
    column, beam, side, down = portal_inputs(50_000).T
    corner = np.minimum(column, beam)
    falls = (
        (5 * abs(down) > 2 * corner + 2 * beam)
        | (5 * abs(side) > 2 * corner + 2 * column)
        | (5 * abs(down) + 5 * abs(side) > 2 * corner + 2 * column + 2 * beam)
    )
    result = simulate_collapse(portal(loads=HEAVY), axial=False, samples=50_000)
    assert result.probability == falls.mean()
    assert result.standard_error == pytest.approx(falls.std() / np.sqrt(falls.size))


def stands(column, beam, side, down):
    """The static theorem, with the left foot's three reactions as the unknowns."""
    rows, limits = [], []
    arms = {"column": 2.72e-4 / 4.8e-3, "beam": 3.66e-4 / 4.0e-3}
    for kind, x, y, passed in [
        *(("column", 0, y, 0) for y in (0, 5)),
        *(("beam", x, 5, 1) for x in (0, 5, 10)),
        *(("column", 10, y, 2) for y in (5, 0)),
    ]:
        # Each force is a row of multiples of the reactions H, V and M, and a constant.
        moment = np.array([y, -x, 1, (y - 5) * side * (passed > 0) + max(x - 5, 0) * down])
        axial = np.array([1, 0, 0, side] if kind == "beam" else [0, 1, 0, -down * (passed == 2)])
        for m, n in product((1, -1), repeat=2):
            face = m * moment + n * arms[kind] * axial
            rows.append(face[:3])
            limits.append((beam if kind == "beam" else column) - face[3])
    return linprog([0, 0, 0], rows, limits, bounds=(None, None)).success


def test_collapses_with_axial_force_match_a_linear_programme_for_each_sample(portal):
    falls = [not stands(*sample) for sample in portal_inputs(600)]
    assert simulate_collapse(portal(loads=HEAVY), samples=600).probability == np.mean(falls)


def test_limit_analysis_finds_the_mechanisms_that_stiffness_analysis_gives(portal):
    found = simulate_collapse(portal(), axial=False, samples=50_000).modes
    for mode, hinges in zip(found, [[5, 7, 2], [5, 7, 8, 1]], strict=True):
        other = failure_mode(portal(), hinges, axial=False)
        assert mode.hinges == other.hinges
        assert mode.index == pytest.approx(other.index)
        assert_allclose(mode.movement, other.movement, atol=1e-8)
        assert_allclose(mode.rotations, other.rotations)


def test_a_determinate_beam_falls_at_its_first_hinge():
    section = Section(1, 1, 1, 1, Variable("R", 10, 0.1))
    members = [("A", "B", section), ("B", "C", section)]
    nodes, loads = (
        {"A": (0, 0), "B": (2, 0), "C": (4, 0)},
        [("B", Variable("L", 8, 0.125), (0, -1))],
    )
    result = simulate_collapse(Frame(nodes, members, {"A": "pinned", "C": "roller"}, loads))
    assert result.probability == pytest.approx(norm.sf(np.sqrt(2)), abs=4 * result.standard_error)


@pytest.mark.parametrize("samples", [0, 2.5, 3], ids=["none", "not whole", "no collapse"])
def test_too_few_samples_give_an_error_and_not_zero(portal, samples):
    with pytest.raises(ValueError, match=r"^samples must be"):
        simulate_collapse(portal(), samples=samples)


def test_random_areas_with_axial_force_are_refused_and_not_ignored(portal):
    with pytest.raises(ValueError, match=r"^axial must be False"):
        simulate_collapse(portal(Section(Variable("A", 5e-3, 0.1), 4e-5, 3e-4, 2e11, 75e3)))


def test_three_bays_under_lognormal_loads_match_quadrature(three_bays):
    """Virtual work gives the L2 that folds one beam, or all three with sway; average its tail."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    a, b, c = np.meshgrid(nodes, nodes, nodes, sparse=True)
    column, beam, side = 75 * (1 + 0.05 * a), 101 * (1 + 0.05 * b), 50 * np.exp(0.2 * c - 0.02)
    limit = np.minimum((column + 3 * beam) / 5, (6 * column + 10 * beam - 5 * side) / 15)
    tail = norm.sf((np.log(np.maximum(limit, 1e-9) / 40) + 0.02) / 0.2)
    expected = tail @ weights @ weights @ weights / weights.sum() ** 3
    result = simulate_collapse(three_bays, axial=False, samples=2_000_000)
    assert result.probability == pytest.approx(expected, abs=3 * result.standard_error)


def test_lognormal_loads_collapse_frames_that_pass_no_tangent_plane(three_bays):
    samples = 1_000_000
    truth = simulate_collapse(three_bays, axial=False, samples=samples, seed=0)
    scores = np.random.default_rng(0).standard_normal((samples, 4))  # the same frames
    beyond = np.any([scores @ mode.direction > mode.index for mode in truth.modes], axis=0)
    assert 0.90 < beyond.mean() / truth.probability < 0.99
