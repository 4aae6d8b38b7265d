"""The frames' equations, evaluated as their notebook displays them."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from fp_support.companions import frames
from fp_support.companions.frames import Frame, Section, Variable
from tests.equations import latex

shown = partial(latex.displayed, notebook="frames")


class Matrix:
    """Juxtaposition is the matrix product, and a 1 × 1 product is a number."""

    __array_ufunc__ = None

    def __init__(self, rows):
        self.rows = np.array(rows, float).reshape(len(rows), -1)

    def __mul__(self, other):
        product = self.rows @ other.rows if isinstance(other, Matrix) else self.rows * other
        return product.item() if product.size == 1 else Matrix(product)

    def __add__(self, other):
        return Matrix(self.rows + getattr(other, "rows", other))

    def __pow__(self, power):
        return Matrix(
            self.rows.T if power == TRANSPOSE else np.linalg.matrix_power(self.rows, power)
        )

    __rmul__, __radd__ = __mul__, __add__


TRANSPOSE = 0.5  # any exponent that is not a matrix power
T = {r"\mathsf T": TRANSPOSE}
MOMENT, LOAD = Variable("R", 50e3, 0.1), Variable("L", 6e3, 0.3, "lognormal")


def cantilever(inertia=1e-4, area=1e-2, load=LOAD, direction=(3, -4)):
    """4 m long and pulled at its tip. By default the wall has M = 3.2 L and N = 0.6 L."""
    section = Section(area, inertia, 1e-3, 2e11, MOMENT)
    nodes = {"A": (0, 0), "B": (4, 0)}
    return Frame(nodes, [("A", "B", section)], {"A": "fixed"}, [("B", load, direction)])


def test_eqs_1_and_8_give_a_cantilevers_probability():
    symbols = {"R": 50e3, "M": -3.2 * 10e3, "N": 0.6 * 10e3, "W_p": 1e-3, "A": 1e-2}
    margin = stats.norm(shown("1", symbols), 5e3)
    mode = frames.failure_mode(cantilever(load=10e3), [1])
    assert shown("8", {r"\beta": mode.index}) == pytest.approx(margin.cdf(0))


@pytest.mark.parametrize("ends", [[0], [1], [0, 1]], ids=["B", "C", "D"])
def test_a_hinged_member_gives_the_forces_of_least_complementary_energy(ends):
    # The forces are the tension and the two end moments.
    k, stretch = np.array([[9, 0, 0], [0, 4, 2], [0, 2, 4.0]]), np.array([0.3, 1.0, -0.8])
    normals, strengths = np.array([[0.1, 1, 0], [0.1, 0, -1]])[ends], np.array([0.7, 0.6])[ends]
    direct = optimize.minimize(
        lambda forces: forces @ np.linalg.solve(k, forces) / 2 - forces @ stretch,
        np.zeros(3),
        constraints={"type": "eq", "fun": lambda forces: normals @ forces - strengths},
        tol=1e-14,
    ).x
    symbols = T | {"k": Matrix(k), "C": Matrix(normals.T), r"\Delta_e": Matrix(stretch)}
    symbols["R"] = Matrix(strengths)
    parts = {"k^{(p)}": shown("case B", symbols), "X^{(p)}": shown("case B", symbols, part=1)}
    assert_allclose(shown("A.6", symbols | parts).rows[:, 0], direct, atol=1e-6)


def test_eqs_9_10_b3_and_b4_iterate_to_the_nearest_point_of_failure():
    spread = np.sqrt(np.log(1.09))
    laws = [stats.norm(50e3, 5e3), stats.lognorm(spread, scale=6e3 / np.sqrt(1.09))]
    gradient, point = np.array([1, -3.26]), np.array([50e3, 6e3])
    for _ in range(12):
        means, deviations = [], []
        for law, x in zip(laws, point):
            symbols = {"x^*": x, "F_X": law.cdf, "f_X": law.pdf, r"\varphi": stats.norm.pdf}
            symbols[r"\Phi^{-1}"] = stats.norm.ppf
            deviations.append(shown("B.4", symbols))
            means.append(shown("B.3", symbols | {r"\sigma^N": deviations[-1]}))
        symbols = T | {"X^*": Matrix(point), "g(X^*)": gradient @ point, r"\mu^N": Matrix(means)}
        symbols |= {r"\nabla g": Matrix(gradient), "V^N": Matrix(np.diag(deviations) ** 2)}
        index, point = shown("9", symbols), shown("10", symbols).rows[:, 0]
    nearest = optimize.minimize_scalar(
        lambda u: np.hypot(u, (3.26 * laws[1].median() * np.exp(spread * u) - 50e3) / 5e3)
    )
    assert index == pytest.approx(nearest.fun)
    assert index == pytest.approx(frames.failure_mode(cantilever(), [1]).index)


def test_eq_16_is_the_correlation_of_sampled_margins():
    covariance = np.array([[4, 1, 0], [1, 2, -1], [0, -1, 3.0]])
    gradients = {"i": [2, 2, -1], "j": [4, 1, -3]}
    samples = np.random.default_rng(0).multivariate_normal(np.zeros(3), covariance, 200_000)
    terms = {}
    for i, j in ("ij", "ii", "jj"):
        symbols = {r"\nabla g_i": Matrix(gradients[i]), r"\nabla g_j": Matrix(gradients[j])}
        terms[f"a_{{{i}{j}}}"] = shown("16", T | symbols | {"V": Matrix(covariance)}, part=1)
    sampled = np.corrcoef(np.array(list(gradients.values())) @ samples.T)[0, 1]
    assert shown("16", terms) == pytest.approx(sampled, abs=1e-3)


def test_eq_19_linearises_a_cantilevers_determinant_at_the_design_point():
    # The determinant is 12 E³AI²/L⁵. One batch sets A and I, and so with A the margin.
    inertia, area = Variable("batch", 1e-4, 0.2), Variable("batch", 1e-2, 0.2)
    frame = cantilever(inertia, area, 300e3, (1, -0.005))
    mode = frames.failure_mode(frame, [1])
    size = 1 + 0.2 * mode.index * mode.direction[frame.variable_names.index("batch")]
    symbols = T | {"|K(X^*)|": size**3, r"\nabla |K|": Matrix([3 * size**2])}
    expected = shown("19", symbols | {r"\mu^N": Matrix([1]), "X^*": Matrix([size])}, part=1)
    assert size < 0.8
    assert frames.expected_determinant(frame, [], mode) == pytest.approx(expected)
