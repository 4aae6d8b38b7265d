from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fp_support.companions.repeated_loads import RepeatedLoads

CLOSURE = {
    "loads": [1, 3, 5],
    "load_probabilities": [0.9, 0.09, 0.01],
    "strengths": [[2, 1.5], [4, 2.5], [6, 4]],
    "strength_probabilities": [0.01, 0.09, 0.9],
}


def outcomes(case):
    """Every history with every sequence of loads, and the probability of the two together."""
    for history, weight in zip(case.strengths, case.strength_probabilities):
        for picks in map(list, product(range(len(case.loads)), repeat=len(history))):
            yield history, case.loads[picks], weight * case.load_probabilities[picks].prod()


@pytest.mark.parametrize("seed", range(5))
def test_exact_methods_match_a_count_of_every_outcome(seed):
    rng = np.random.default_rng(seed)
    # Whole numbers, so that a load sometimes equals the strength.
    strengths = rng.integers(1, 6, (5, 4))
    case = RepeatedLoads([1, 2, 4], rng.dirichlet([2] * 3), strengths, rng.dirichlet([2] * 5))
    counted = sum(p * np.cumprod(x <= s) for s, x, p in outcomes(case))
    assert_allclose(case.reliability("mixture"), counted)
    assert_allclose(case.reliability("updating"), counted)
    assert sum(branch.reliability for branch in case.branches()) == pytest.approx(counted[-1])
    largest = sum(p * (np.maximum.accumulate(x) <= s) for s, x, p in outcomes(case))
    assert_allclose(case.reliability("largest_load"), largest)
    law = sum(p * (x.max() <= case.loads) for _, x, p in outcomes(case))
    assert_allclose(case.largest_load_law(), law)


def test_the_closures_example_gives_its_printed_numbers():
    case = RepeatedLoads(**CLOSURE)
    for method, printed in [("updating", 0.9793), ("largest_load", 0.9631), ("level1", 0.9791)]:
        assert case.reliability(method)[-1] == pytest.approx(printed, abs=5e-5)
    assert_allclose([b.reliability for b in case.branches()], [0.8829, 0.08748, 0.00891])
    assert_allclose(case.branches()[1].updated, [0, 1 / 11, 10 / 11])


def test_level_one_is_exact_for_a_strength_drawn_afresh_for_each_load():
    values, law = [2, 4, 6], [0.2, 0.3, 0.5]
    loads = CLOSURE["loads"], CLOSURE["load_probabilities"]
    kept = RepeatedLoads(*loads, [[value] * 3 for value in values], law)
    fresh = RepeatedLoads(
        *loads, list(product(values, repeat=3)), np.prod(list(product(law, repeat=3)), axis=1)
    )
    assert_allclose(kept.reliability("level1"), fresh.reliability("mixture"))
    assert (kept.reliability("level1")[1:] < kept.reliability("mixture")[1:]).all()


def test_certain_failure_gives_zero_and_no_nan():
    case = RepeatedLoads([3], [1], [[4, 2, 4]], [1])
    assert_allclose(case.reliability("updating"), [1, 0, 0])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("loads", [3, 1, 5]),
        ("load_probabilities", [0.9, 0.09, 0.02]),
        ("strengths", [2, 4, 6]),
        ("strength_probabilities", [-0.1, 0.2, 0.9]),
        ("strength_probabilities", [0.1, 0.9]),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name}"):
        RepeatedLoads(**{**CLOSURE, name: value})
