from itertools import combinations

import numpy as np
import pystra
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr

from fp_support.companions.frames import (
    Frame,
    Section,
    Variable,
    correlation,
    expected_determinant,
    failure_mode,
)
from fp_support.companions.frames.hinges import Yielding

# By virtual work, in kN and m: the multiples of Rc, Rb, L1 and L2 in each mechanism's margin.
MECHANISMS = {
    (5, 7, 2): [2, 2, 0, -5],
    (5, 6, 2): [1, 3, 0, -5],
    (5, 6, 3): [0, 4, 0, -5],
    (5, 7, 8, 1): [4, 2, -5, -5],
    (5, 6, 8, 1): [2, 4, -5, -5],
}


def pystra_index(variables, margin, correlations=None):
    model = pystra.StochasticModel()
    for one in variables:
        law = pystra.Normal if one.law == "normal" else pystra.Lognormal
        model.addVariable(law(one.name, one.mean, one.mean * one.cov))
    if correlations is not None:
        model.setCorrelation(pystra.CorrelationMatrix(correlations))
    options = pystra.AnalysisOptions()
    options.setPrintOutput(False)
    options.setE1(1e-6)
    form = pystra.Form(model, pystra.LimitState(margin), options)
    form.run()
    return float(np.squeeze(form.getBeta()))


@pytest.mark.parametrize("hinges", MECHANISMS)
@pytest.mark.parametrize(("law", "rho"), [("normal", 0), ("normal", 0.5), ("lognormal", 0)])
def test_indices_match_pystra_on_margins_from_virtual_work(portal, hinges, law, rho):
    variables = [
        Variable("rc", 75, 0.05),
        Variable("rb", 101, 0.05),
        Variable("side", 20, 0.3, law),
        Variable("down", 40, 0.3, law),
    ]
    a, b, c, d = MECHANISMS[hinges]
    matrix = np.eye(4)
    matrix[2, 3] = matrix[3, 2] = rho
    expected = pystra_index(
        variables, lambda rc, rb, side, down: a * rc + b * rb + c * side + d * down, matrix
    )
    frame = portal(law=law, correlations={("L1", "L2"): rho})
    assert failure_mode(frame, hinges, axial=False).index == pytest.approx(expected, abs=1e-3)


def test_random_sections_with_axial_force_match_pystra():
    """A post of height 3 under a side load and a weight: the margin is not linear."""
    area, modulus = Variable("area", 2, 0.15, "lognormal"), Variable("wp", 1, 0.2)
    moment, side = Variable("moment", 30, 0.05), Variable("side", 4, 0.2, "lognormal")
    weight = Variable("weight", 12, 0.2)
    section = Section(area, Variable("I", 1, 0.1), modulus, Variable("E", 1e3, 0.1), moment)
    loads = [("top", side, (1, 0)), ("top", weight, (0, -1))]
    post = Frame(
        {"foot": (0, 0), "top": (0, 3)}, [("foot", "top", section)], {"foot": "fixed"}, loads
    )
    expected = pystra_index(
        [area, modulus, moment, side, weight],
        lambda area, wp, moment, side, weight: moment - 3 * side - wp / area * weight,
    )
    assert failure_mode(post, [1]).index == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("hinges", "axial", "printed"),
    [
        ([5, 7, 2], False, 6.580e-3),
        ([5, 7, 8, 1], False, 1.822e-3),
        ([5, 8, 2, 7], True, 9.872e-3),
        ([5, 7, 8, 1], True, 3.239e-3),
    ],
)
def test_the_portals_leading_modes_match_table_2(portal, hinges, axial, printed):
    assert failure_mode(portal(), hinges, axial).probability == pytest.approx(printed, rel=5e-4)


def test_correlation_is_that_of_the_margins_from_virtual_work(portal):
    spread = np.array(list(MECHANISMS.values())) * [3.75, 5.05, 6, 12]
    spread /= np.linalg.norm(spread, axis=1, keepdims=True)
    modes = [failure_mode(portal(), hinges, axial=False) for hinges in MECHANISMS]
    assert_allclose(correlation(modes), spread @ spread.T, atol=1e-7)


def test_the_combined_mechanism_sways_as_far_as_it_sags(portal):
    mode = failure_mode(portal(), [5, 7, 8, 1], axial=False)
    shape = np.array([[0, 0], [1, 0], [1, -1], [1, 0], [0, 0]]) / np.sqrt(2)
    assert_allclose(mode.movement, shape, atol=1e-9)
    assert mode.hinges == (1, 5, 7, 8)
    assert_allclose(mode.rotations, [0.5, 1, 1, 0.5])


def test_three_hinges_that_shorten_the_beam_are_not_yet_a_mechanism(portal):
    assert failure_mode(portal(), [5, 7, 2], axial=False).is_mechanism
    assert not failure_mode(portal(), [5, 7, 2], axial=True).is_mechanism


@pytest.mark.parametrize(
    ("hinges", "reason"),
    [
        ([], "different ends"),
        ([0], "different ends"),
        ([9], "different ends"),
        ([5, 5], "different ends"),
        ([1.5], "different ends"),
        ([2, 5, 7, 8], "no mechanism before the last"),
        ([2, 5, 8, 1], "turns with its mean moment"),
    ],
)
def test_impossible_hinges_are_refused(portal, hinges, reason):
    with pytest.raises(ValueError, match=reason):
        failure_mode(portal(), hinges, axial=False)


def test_a_frame_with_nothing_random_has_no_index(portal):
    fixed = Section(1e-2, 1e-4, 1e-3, 2e11, 50e3)
    with pytest.raises(ValueError, match="did not converge"):
        failure_mode(portal(fixed, fixed, loads=[("B", 1e3, (1, 0))]), [1])


def test_no_set_of_hinges_gives_the_two_unmatched_rows_of_table_2(portal):
    yielding, scores, found = Yielding(portal(), axial=True), np.eye(5, 4, -1), []
    for hinges in (some for count in range(8) for some in combinations(range(8), count)):
        if not yielding.is_mechanism(hinges):
            margins = np.delete(yielding.analyse(hinges, scores).margins(), hinges, axis=1)
            found += [*ndtr(-abs(margins[0]) / np.linalg.norm(margins[1:] - margins[0], axis=0))]
    misses = np.abs(np.array(found)[:, None] / [1.006e-2, 7.751e-3, 2.387e-3] - 1).min(axis=0)
    assert misses[0] < 1e-3 and misses[1:].min() > 0.03


def test_the_expected_determinant_names_a_bad_argument(portal, two_storeys):
    mode = failure_mode(portal(), [7])
    with pytest.raises(ValueError, match=r"^hinges must be"):
        expected_determinant(portal(), [9], mode)
    with pytest.raises(ValueError, match=r"^about must be"):
        expected_determinant(two_storeys, [], mode)
