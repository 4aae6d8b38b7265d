"""From crossing rates to the probability of failing at least once."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.combined import any_fails
from fp_support.crossing import check_problem
from fp_support.first_passage.level2 import level2_exponent, log_maximum_law
from fp_support.first_passage.mixture import mean_peak, vanmarcke_probability
from fp_support.response import Response
from fp_support.strength import Strength

__all__ = [
    "METHODS",
    "failure_probability",
    "level2_exponent",
    "log_maximum_law",
    "mean_peak",
    "vanmarcke_probability",
]

_MODULES = ("level1", "level2", "mixture")  # each names its own methods in a dict, METHODS
METHODS: dict[str, Callable[..., Array]] = {
    name: method
    for module in _MODULES
    for name, method in import_module(f"{__name__}.{module}").METHODS.items()
}


@overload
def failure_probability(
    response: Response, strength: Strength, duration: float, method: str = ..., sides: int = ...
) -> float: ...
@overload
def failure_probability(
    response: Response,
    strength: Strength,
    duration: NDArray[Any] | list[float],
    method: str = ...,
    sides: int = ...,
) -> Array: ...
def failure_probability(
    response: Response,
    strength: Strength,
    duration: ArrayLike,
    method: str = "mixture",
    sides: int = 2,
) -> float | Array:
    """The probability that the response passes the strength within ``duration`` seconds.

    The barrier is +S for ``sides=1``, and both +S and -S for ``sides=2``. An array of
    durations gives an array. The methods are:

    - ``level1_response``, ``level1_envelope``: the rate averaged over the strength, in a
      Poisson formula (eqs. 1.40 and 1.41). As in the thesis's numbers, a start outside is
      ignored and the envelope is counted once for each barrier.
    - ``level2_response``, ``level2_envelope``: the strength updated by survival (eqs. 2.1,
      2.2 and 2.10). Stationary responses only.
    - ``mixture``: the Poisson formula for each strength, then the average. It is the classical
      definition, which Fujino and Sato set against Level II.
    - ``vanmarcke``: the mixture with crossings that come in clumps (Vanmarcke, 1975), instant
      by instant if the response varies in time.

    A mixture gives the mean of its members' probabilities. Several outputs give 1 - Π(1 - Pᵢ) of
    the rows' own, which is an upper bound on that of any: the rows share their load, and may share
    a strength.

    For the true probability, use :func:`simulate`.
    """
    check_problem(response, strength, sides)
    check.one_of("method", method, METHODS)
    durations = check.finite_array("duration", duration, minimum=0)
    if not durations.size:
        return durations
    each = partial(METHODS[method], strength=strength, durations=durations.ravel(), sides=sides)
    members = [any_fails([each(row) for row in member.rows]) for member in response.members]
    probability = response.weights @ members
    probability = np.clip(probability, 0, 1).reshape(durations.shape) + 0.0
    return probability if durations.ndim else float(probability)
