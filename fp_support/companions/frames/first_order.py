"""The first-order reliability method: the most likely point at which a margin is zero."""

from collections.abc import Callable

import numpy as np

from fp_support._checks import Array

_STEP = 1e-3  # of the central differences, in standard deviations
_REACH = 16  # in standard deviations: a probability of 1e-57
_STRIDE = 3  # the longest move, since a lognormal tail makes the first guess far too distant
_ITERATIONS = 200
_TOLERANCE = 1e-5  # on the design point; the error of the index is about its square


class ConvergenceError(ValueError):
    """The search for a design point failed, so there is no index to report."""


class Unreachable(ConvergenceError):
    """No values of the variables, short of the impossibly rare, bring the margin to zero."""


def design_point(margin: Callable[[Array], Array], size: int) -> tuple[float, Array]:
    """The index β and the unit vector α such that βα is the design point (eqs. 9 and 10).

    ``margin`` takes rows of ``size`` independent standard normal scores. Iterating on the
    scores is the same as refitting a normal law to each variable at every step (Appendix 2).
    """
    offsets = _STEP * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    point, last_move, share = np.zeros(size), np.zeros(size), 1.0
    for _ in range(_ITERATIONS):
        with np.errstate(all="ignore"):
            values = margin(point + offsets)
            gradient = (values[1 : size + 1] - values[size + 1 :]) / (2 * _STEP)
            slope = np.linalg.norm(gradient)
        if not np.isfinite(slope):
            raise ConvergenceError("the first-order search did not converge: it met an infinity")
        if slope <= 1e-9 * abs(values[0]) or np.linalg.norm(point) > _REACH:
            raise Unreachable(
                "the first-order search did not converge: the random variables do not bring "
                f"this margin to zero within {_REACH} standard deviations"
            )
        direction = -gradient / slope
        index = direction @ point + values[0] / slope
        move = index * direction - point
        if (distance := float(np.linalg.norm(move))) < _TOLERANCE * max(1, abs(index)):
            return float(index), direction
        move *= min(1, _STRIDE / distance)
        # Full steps can swing to and fro across a curved surface for ever.
        share = (
            share / 2 if move @ last_move < -0.5 * last_move @ last_move else min(1, 1.2 * share)
        )
        point, last_move = point + share * move, move
    raise ConvergenceError(f"the first-order search did not converge in {_ITERATIONS} steps")
