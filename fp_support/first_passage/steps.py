"""The steps that the methods share."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtr

from fp_support._checks import Array
from fp_support._numerics import TINY
from fp_support.crossing import level_rate, strength_nodes
from fp_support.crossing import require_stationary as require_stationary  # a method's first step
from fp_support.response import History, Response
from fp_support.strength import Strength

BLOCK = 200_000  # array elements worked on at once, to bound memory on long histories


def discretise(
    response: Response, strength: Strength, durations: Array, sides: int
) -> tuple[History, Array, Array]:
    """The history, each barrier's distance from the mean (nearer first), and their weights."""
    history = response.history(float(durations.max()))
    sigma, mean = float(history.sigma.max()), response.mean
    values, weights = strength_nodes(strength, sigma, mean, 10 if response.is_stationary else 5)
    levels = np.array([values - mean] if sides == 1 else [values - abs(mean), values + abs(mean)])
    if response.is_stationary or sigma == 0:
        return history, levels, weights
    # Each node costs a pass over time. Keep those that matter to the probability, or that
    # are likely enough to hold the law's mean.
    worth = np.log(weights + TINY) - 0.5 * (np.maximum(levels[0], 0) / sigma) ** 2
    keep = (worth > worth.max() - 25) | (weights > 1e-4)
    return history, levels[:, keep], weights[keep]


def expected_crossings(
    levels: Array, history: History, durations: Array, envelope: bool = False
) -> Array:
    """Mean crossings of all barriers: a row per strength and a column per duration."""
    rate = partial(exit_rate, history=history, envelope=envelope)
    return over_time(rate, levels, history.time, durations)


def exit_rate(levels: Array, history: History, envelope: bool = False) -> Array:
    if len(levels) == 2 and np.array_equal(*levels):
        return 2 * level_rate(levels[0], history, envelope)
    return level_rate(levels, history, envelope).sum(axis=0)


def over_time(
    rate_of: Callable[[Array], Array], levels: Array, time: Array, durations: Array
) -> Array:
    """The integral of a rate: a row per strength and a column per duration."""
    if time.size == 1:
        return rate_of(levels) * durations
    step = np.diff(time)
    last = np.clip(np.searchsorted(time, durations) - 1, 0, step.size - 1)
    part = np.minimum(durations - time[last], step[last])

    def integrate(block: Array) -> Array:
        rate = rate_of(block)
        so_far = np.zeros_like(rate)
        np.cumsum((rate[:, :-1] + rate[:, 1:]) * (step / 2), axis=1, out=so_far[:, 1:])
        slope = (rate[:, last + 1] - rate[:, last]) / step[last]
        return so_far[:, last] + part * (rate[:, last] + slope * part / 2)

    count = min(levels.shape[1], 1 + levels.size * time.size // BLOCK)
    return np.concatenate([integrate(block) for block in np.array_split(levels, count, axis=1)])


def starts_outside(levels: Array, sigma: float, envelope: bool) -> Array:
    if sigma == 0:
        return (levels[0] <= 0).astype(float)
    if envelope:
        return np.exp(-0.5 * (np.maximum(levels[0], 0) / sigma) ** 2)
    return np.minimum(ndtr(-levels / sigma).sum(axis=0), 1)


def either(outside: Array, crossings: Array) -> Array:
    """Starting outside or crossing later. One minus a survival would lose the small digits."""
    return outside - (1 - outside) * np.expm1(-crossings)
