"""Level II (chapter 2): the strength is updated by having survived."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.crossing import level_rate, strength_nodes
from fp_support.first_passage.steps import (
    BLOCK,
    discretise,
    either,
    require_stationary,
    starts_outside,
)
from fp_support.quadrature import gauss_panels
from fp_support.response import Response
from fp_support.strength import Strength


def _level2(
    response: Response, strength: Strength, durations: Array, sides: int, envelope: bool
) -> Array:
    require_stationary(response, "Level II")
    _, levels, weights = discretise(response, strength, durations, sides)
    outside = weights @ starts_outside(levels, response.sigma, envelope)
    means = [response.mean, -response.mean][:sides]
    exponents = [
        level2_exponent(response.with_mean(mean), strength, durations, envelope)
        for mean in set(means)
    ]
    return either(outside, sides * np.mean(exponents, axis=0))


def level2_exponent(
    response: Response,
    strength: Strength,
    duration: ArrayLike,
    envelope: bool = False,
    conditionings: int = 2,
) -> Array:
    """The integral over time of Level II's rate for the barrier +S (eqs. 2.10 to 2.27).

    Those equations reduce to rate = E[r F²] / E[F], r being the rate at a fixed level and F
    the law of the largest response so far. Bayes' rule has F once: ``conditionings=1``.
    """
    require_stationary(response, "Level II")
    if len(response.members) > 1:
        check.refuse("response", response, "a single process, such as one of a mixture's members")
    check.one_of("conditionings", conditionings, (1, 2))
    cycles = check.finite_array("duration", duration, minimum=0) * response.mean_frequency
    values, weights = strength_nodes(strength, response.sigma, response.mean, points=8)
    values, weights = values[values > 0], weights[values > 0]
    rate = level_rate(values - response.mean, response.history(0), envelope)[:, 0]
    a = (values - response.mean) / response.sigma

    def rate_per_cycle(n: Array) -> Array:
        log_law = log_maximum_law(a, n[:, None])
        top = log_law.max(axis=1, keepdims=True)  # F underflows once weak members are gone
        law = np.exp(log_law - top)
        ratio = law**conditionings @ (weights * rate) / (law @ weights)
        return ratio * np.exp((conditionings - 1) * top[:, 0]) / response.mean_frequency

    # The rate falls steeply at first and then ever more slowly, so step in the log of time.
    ends = np.log1p(30 * cycles)
    edges = np.union1d(np.arange(0, ends.max(), 1.0), np.append(ends, 0))
    nodes, steps = gauss_panels(edges, points := 8)
    blocks = np.array_split(np.expm1(nodes) / 30, 1 + nodes.size * a.size // BLOCK)
    integrand = np.concatenate([rate_per_cycle(n) for n in blocks]) * np.exp(nodes) / 30
    per_panel = np.maximum((integrand * steps).reshape(-1, points).sum(axis=1), 0)
    return np.append(0, np.cumsum(per_panel))[np.searchsorted(edges, ends)]


def log_maximum_law(level: ArrayLike, cycles: ArrayLike) -> Array:
    """ln F: the log of the chance that the response stays under ``level`` σ for ``cycles``.

    This is eq. 2.8, which concerns one barrier.
    """
    log_start = log_ndtr(np.asarray(level, dtype=float))
    return log_start - np.asarray(cycles) * np.exp(-0.5 * np.square(level) - log_start)


METHODS = {
    "level2_response": partial(_level2, envelope=False),
    "level2_envelope": partial(_level2, envelope=True),
}
