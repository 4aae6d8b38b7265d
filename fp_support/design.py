"""Inverse problems: the strength that a probability asks for, and the peak to expect."""

import warnings
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq

from fp_support import _checks as check
from fp_support.crossing import crossing_rate
from fp_support.first_passage import METHODS, failure_probability, vanmarcke_probability
from fp_support.quadrature import gauss_panels
from fp_support.response import Response
from fp_support.simulation import simulate
from fp_support.strength import Strength


def solve_for_target(probability: Callable[[float], float], target: float, start: float) -> float:
    """The value above ``start`` at which a falling ``probability`` comes down to ``target``.

    The root is sought in √(−ln P), which is nearly a straight line in the value.
    """
    target = check.fraction("target", target)

    @cache  # brentq asks again for both ends of the bracket
    def excess(value: float) -> float:
        return float(np.log(max(probability(value), 1e-300) / target))

    def straight(value: float) -> float:
        return float(np.sqrt(max(-np.log(target) - excess(value), 0)) - np.sqrt(-np.log(target)))

    low = start
    if (first := excess(low)) < 0:
        check.refuse("target", target, f"below {target * np.exp(first):.3g} for this method")
    for step in 0.7 * 1.3 ** np.arange(8):
        if (last := excess(high := low * np.exp(step))) < 0:
            return float(brentq(straight, low, high, xtol=1e-10 * low))
        low = high
    floor = target * np.exp(last)
    check.refuse("target", target, f"above {floor:.3g}, which the strength's weak tail holds")


def required_strength(
    response: Response,
    strength: Strength,
    duration: float,
    target: float,
    method: str = "mixture",
    sides: int = 2,
    seed: int = 0,
    relative_error: float = 0.03,
) -> float:
    """The mean strength that makes the failure probability ``target`` (Tables 1.1 and 2.1).

    ``strength`` gives the shape of the law, which is scaled as a whole: its own mean does
    not matter. The result is in the response's units, and ``duration`` in seconds.

    ``method`` is one of :func:`failure_probability`'s, or ``"simulation"`` for the true design.
    That takes ``seed``, and its probability has the standard error ``relative_error``. The
    strength's own error is about a tenth of that, or more if its scatter is large.
    """
    check.instance("response", response, Response)
    check.instance("strength", strength, Strength)
    check.one_of("method", method, [*METHODS, "simulation"])
    check.one_of("sides", sides, (1, 2))
    sigma = float(response.history(check.positive("duration", duration)).sigma.max())
    offset = abs(response.mean) if sides == 2 else response.mean

    guide = "mixture" if method == "simulation" else method
    # The thesis's methods stop being monotonic within a standard deviation of the mean.
    least = offset + sigma if method.startswith("level") else offset / 10
    start = max(least, 1e-3 * check.positive("the response's rms", sigma))

    def sized(mean: float) -> Strength:
        return strength.scaled(mean / strength.mean)

    @cache
    def approximate(mean: float) -> float:
        return failure_probability(response, sized(mean), duration, guide, sides)

    def true(mean: float, error: float) -> float:
        return simulate(response, sized(mean), duration, sides, seed, error).probability

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level I ignores")
        if method != "simulation":
            near = max(offset, 0) + 2 * sigma  # most designs lie beyond it, far from the start
            if not method.startswith("level") and approximate(near) > check.fraction(
                "target", target
            ):
                start = near
            return solve_for_target(approximate, target, start)
    error = check.fraction("relative_error", relative_error)
    return _solve_by_simulation(approximate, true, target, start, error)


def _solve_by_simulation(
    approximate: Callable[[float], float],
    true: Callable[[float, float], float],
    target: float,
    start: float,
    error: float,
) -> float:
    """Solve the approximation, simulate there, move its aim by the gap, and repeat.

    The gap changes slowly with the strength. It is measured in -ln(1 - P), which has no ceiling.
    """
    mean = solve_for_target(approximate, target, start)
    aim = wanted = -np.log1p(-target)
    for precision in [max(error, 0.1), *[error] * 11]:
        found = true(mean, precision)
        aim = min(aim * wanted / -np.log1p(-np.clip(found, 1e-300, 1 - 1e-6)), 30)
        mean = solve_for_target(approximate, -np.expm1(-aim), start)
        # The step just taken leaves only a small part of the miss that it corrects.
        if precision == error and abs(found / target - 1) < 4 * error:
            return mean
    raise ValueError(f"simulation found no strength for the target {target:g}; try a lower one")


def characteristic_strength(response: Response, strength: Strength) -> float:
    """The fixed strength that is crossed as often as the random one (eq. 1.56).

    It is in the units of the response, which must be stationary.
    """
    per_cycle = crossing_rate(response, strength) / response.mean_frequency
    if per_cycle == 0:
        check.refuse("the mean strength", strength.mean, "within reach of the response")
    return response.mean + response.sigma * float(np.sqrt(max(-2 * np.log(per_cycle), 0)))


def peak_factor(
    response: Response, duration: float, method: str = "vanmarcke", sides: int = 2
) -> float:
    """The mean of the largest |x - mean| in ``duration`` seconds, over sigma.

    ``"vanmarcke"`` integrates his first-passage law; ``"davenport"`` is the asymptote for
    independent crossings (eq. 3.28). With ``sides=1`` only upward peaks count.
    """
    check.instance("response", response, Response)
    check.one_of("method", method, ("vanmarcke", "davenport"))
    check.one_of("sides", sides, (1, 2))
    duration = check.positive("duration", duration)
    if not response.is_stationary:
        raise ValueError("peak_factor needs a stationary response, and this one varies in time")
    if method == "vanmarcke":
        a, weights = gauss_panels(np.linspace(0, 12, 49))
        levels = np.tile(a * response.sigma, (sides, 1))
        return float(weights @ vanmarcke_probability(response, levels, np.array([duration]))[:, 0])
    crossings = sides * response.mean_frequency * duration
    if crossings < 2:  # the asymptote turns upwards again as the crossings fall towards 1
        least = 2 * duration / crossings
        check.refuse("duration", duration, f"at least {least:.3g} s for Davenport's formula")
    mode = np.sqrt(2 * np.log(crossings))
    return float(mode + np.euler_gamma / mode)
