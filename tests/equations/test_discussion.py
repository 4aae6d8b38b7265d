"""The equations of the discussion and its closure, as the notebook displays them."""

import re

import numpy as np
import pytest
from scipy import integrate, stats

from fp_support.companions.repeated_loads import RepeatedLoads
from tests.equations.latex import evaluate, source

# A strength that is uniform on (0, 1) and loads with G = S², so that E[Gⁿ] = 1 / (2n + 1).
RATE, DURATION, COUNT = 0.4, 10.0, 400_000
LAW = {"f_S": lambda s: 1.0, "G": lambda s: s**2}


def shown(number, symbols=(), side=-1):
    """An equation with each E[...] written as its integral, and each integral given its range."""
    latex = re.sub(r"\\mathrm E(?:\\big)?\[(.*?)(?:\\big)?\]", r"{\\int \1 dS}", text(number))
    latex = re.sub(r"G(?!\()", "G(S)", latex)
    latex = re.sub(r"\\int(?:_0\^\\infty)?", r"\\int_0^1", latex)
    return evaluate(latex, LAW | {r"\nu": RATE, "t_d": DURATION} | dict(symbols), side)


def text(number):
    return source(number, "discussion")


@pytest.fixture(scope="module")
def members():
    """Simulated strengths, and whether each has survived its first 1, 2 and 3 loads."""
    rng = np.random.default_rng(2)
    strengths, loads = rng.random(COUNT), np.sqrt(rng.random((3, COUNT)))
    return strengths, np.maximum.accumulate(loads) <= strengths


def test_the_mixture_is_the_share_of_simulated_members_that_fail(members):
    failed = 1 - members[1][2].mean()
    largest = dict.fromkeys([r"F_{\max}", "F_W"], lambda s: s**6)
    for number in ["31", "32", "33"]:
        assert shown(number, largest) == pytest.approx(failed, rel=0.003)
    assert 1 - shown("40", {"n": 3}) == pytest.approx(failed, rel=0.003)


def test_each_steps_reliability_is_the_share_of_survivors_that_survive_again(members):
    first, second, third = members[1].mean(axis=1)
    updated = {"f_1": lambda s: shown("35", {"S": s})}
    for side in (1, 2):
        assert shown("34", side=side) == pytest.approx(first, rel=0.01)
        assert shown("36", updated, side) == pytest.approx(second / first, rel=0.01)
    assert shown("39", {"k": 3}) == pytest.approx(third / second, rel=0.01)


def test_the_updated_densities_are_those_of_the_simulated_survivors(members):
    strengths, alive = members
    density = [(abs(strengths[row] - 0.8) < 0.02).mean() / 0.04 for row in alive]
    known = {"S": 0.8, "k": 3, "R_2": shown("36"), "f_1": lambda s: shown("35", {"S": s})}
    assert shown("35", known) == pytest.approx(density[0], rel=0.04)
    assert [shown("37", known, side) for side in (1, 2)] == pytest.approx([density[1]] * 2, 0.04)
    assert shown("38", known) == pytest.approx(density[2], rel=0.04)


def test_the_closed_forms_for_random_arrivals_are_the_poisson_sums():
    counts = np.arange(60)
    chances = stats.poisson.pmf(counts, RATE * DURATION)
    for number in ["41", "43"]:
        assert shown(number) == pytest.approx(chances @ (1 - 1 / (2 * counts + 1)))
    assert shown("42", {"S": 0.7}) == pytest.approx(chances @ 0.49**counts)


def test_level_i_is_exact_for_a_strength_that_is_drawn_again_for_every_load():
    counts = np.arange(60)
    holds = integrate.quad(LAW["G"], 0, 1)[0]
    assert shown("45") == pytest.approx(
        stats.poisson.pmf(counts, RATE * DURATION) @ (1 - holds**counts)
    )
    assert shown("45") > shown("43")


def test_the_package_gives_the_displayed_steps_for_a_finely_divided_law():
    edges = np.linspace(0, 1, 1001)
    strengths = np.outer(edges[1:] - 0.0005, np.ones(3))
    model = RepeatedLoads(edges[1:] - 0.0005, np.diff(edges**2), strengths, np.diff(edges))
    steps = [shown("39", {"k": k}) for k in (1, 2, 3)]
    assert model.step_reliabilities() == pytest.approx(steps, rel=0.003)
