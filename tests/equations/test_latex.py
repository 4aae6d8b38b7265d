import math

import pytest

from tests.equations.latex import evaluate, unnumbered

SYMBOLS = {r"\sigma_x": 2.0, r"\sigma_{\dot x}": 3.0, "a": 5.0, "i": 1j, "f": lambda x, y: x - y}


@pytest.mark.parametrize(
    ("latex", "value"),
    [
        (r"\nu = \frac{\sigma_{\dot x}}{2\pi\sigma_x}.", 3 / (4 * math.pi)),
        (r"-a^2/2\sigma_x^2 + 1.5\times10^{-1}", -25 / 8 + 0.15),
        (r"a(1 + a)\left[a - 1\right]", 120),
        (r"\tfrac12 f(a, 1)^2 - |1 - a|", 4),
        (r"\sin^2 \sigma_x a + \cos^2(10)", 1),
        (r"\mathrm{Re}\big((1 + i)^* e^{i\pi/2}\big)", 1),
        (r"\int_0^\infty e^{-z^2}\,dz", math.sqrt(math.pi) / 2),
        (r"\int_0^1\int_0^y \dot x\,d\dot x\,dy", 1 / 6),
        (r"\begin{aligned} y &= \Phi(0) \\ &\quad + \sqrt{4} \end{aligned}", 2.5),
    ],
)
def test_latex_is_read_as_a_person_reads_it(latex, value):
    assert evaluate(latex, SYMBOLS) == pytest.approx(value)


def test_a_symbol_that_was_not_given_is_not_guessed():
    with pytest.raises(AssertionError, match="unknown symbol"):
        evaluate(r"a \sigma_y", SYMBOLS)


@pytest.mark.parametrize("piece", ["=", r"\tag{1.7}"], ids=["in several", "in a numbered one"])
def test_a_piece_must_pick_out_one_unnumbered_display(piece):
    with pytest.raises(AssertionError, match="displays without a number"):
        unnumbered("01", piece)
