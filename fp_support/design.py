"""Inverse problems: the strength that a probability asks for, and the peak to expect."""

import warnings
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq

from fp_support import _checks as check
from fp_support._numerics import TINY
from fp_support.crossing import check_problem, crossing_rate, require_stationary
from fp_support.first_passage import METHODS, failure_probability, mean_peak
from fp_support.response import Response
from fp_support.screening import Screen
from fp_support.simulation import simulate
from fp_support.strength import Strength

# A search's strides in ln(value), 20 million times in all. From a guess, short ones come first.
_STRIDES, _NEAR = 0.7 * 1.3 ** np.arange(8), [0.05, 0.1, 0.2, 0.4]
_ROUNDS = 12  # of simulation, at the most; three are usual
_PILOT = 0.1  # the relative error of the first, which only measures the approximation's gap


def solve_for_target(
    probability: Callable[[float], float], target: float, start: float, guess: float = 0.0
) -> float:
    """The value above ``start`` at which a falling ``probability`` comes down to ``target``.

    It is bracketed from ``guess``, and sought in √(−ln P), which is nearly a straight line.
    """
    target = check.fraction("target", target)
    found = cache(probability)  # brentq asks again for both ends of the bracket

    def straight(value: float) -> float:
        return float(np.sqrt(-np.log(np.clip(found(value), TINY, 1))) - np.sqrt(-np.log(target)))

    near = max(start, guess)
    upwards = found(near) >= target
    for stride in [*_NEAR, *_STRIDES] if guess else _STRIDES:
        far = max(near * np.exp(stride if upwards else -stride), start)
        if (found(far) >= target) != upwards:
            return float(brentq(straight, near, far, xtol=1e-10 * min(near, far)))
        near = far
    if upwards:
        check.refuse(
            "target", target, f"above {found(near):.3g}, which the strength's weak tail holds"
        )
    check.refuse("target", target, f"below {found(near):.3g} for this method")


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
    check_problem(response, strength, sides)
    check.one_of("method", method, [*METHODS, "simulation"])
    screen = Screen(response, check.positive("duration", duration), sides)
    start = _least_strength(response, screen.sigma, method, sides)

    def sized(mean: float) -> Strength:
        return strength.scaled(mean / strength.mean)

    def rough(mean: float) -> float:
        return screen.probability(sized(mean))

    def approximate(mean: float, method: str = "mixture") -> float:
        return failure_probability(response, sized(mean), duration, method, sides)

    def true(mean: float, error: float) -> float:
        return simulate(response, sized(mean), duration, sides, seed, error).probability

    guess = _guess(rough, target, start)
    if method == "simulation":
        guide = cache(approximate) if response.members[0].rows[0] is response else rough
        error = check.fraction("relative_error", relative_error)
        return _solve_by_simulation(guide, true, target, start, guess, error)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level I ignores")
        return solve_for_target(partial(approximate, method=method), target, start, guess)


def _least_strength(response: Response, sigma: float, method: str, sides: int) -> float:
    """The mean strength from which on the probability surely falls."""
    offset = max(abs(one.mean) if sides == 2 else one.mean for one in response.members)
    # The thesis's methods stop being monotonic within a standard deviation of the mean.
    least = offset + sigma if method.startswith("level") else offset / 10
    return max(least, 1e-3 * check.positive("the response's rms", sigma))


def _guess(rough: Callable[[float], float], target: float, start: float) -> float:
    try:
        return solve_for_target(rough, target, start)
    except ValueError:  # the method itself may meet the target, or will say why not
        return 0.0


def _solve_by_simulation(
    approximate: Callable[[float], float],
    true: Callable[[float, float], float],
    target: float,
    start: float,
    guess: float,
    error: float,
) -> float:
    """Solve the approximation, simulate there, move its aim by the gap, and repeat.

    The gap changes slowly with the strength. It is measured in -ln(1 - P), which has no ceiling.
    """
    mean = solve_for_target(approximate, target, start, guess)
    aim = wanted = -np.log1p(-target)
    for precision in [max(error, _PILOT), *[error] * (_ROUNDS - 1)]:
        found = true(mean, precision)
        aim = min(aim * wanted / -np.log1p(-np.clip(found, TINY, 1 - 1e-6)), 30)
        mean = solve_for_target(approximate, -np.expm1(-aim), start, mean)
        # The step just taken leaves only a small part of the miss that it corrects.
        if precision == error and abs(found / target - 1) < 4 * error:
            return mean
    raise ValueError(f"simulation found no strength for the target {target:g}; try a lower one")


def characteristic_strength(response: Response, strength: Strength) -> float:
    """The fixed strength that is crossed as often as the random one (eq. 1.56).

    It is in the units of the response, which must be stationary.
    """
    rate = crossing_rate(response, strength)
    if rate == 0:
        check.refuse("the mean strength", strength.mean, "within reach of the response")
    members = [(one.mean, one.sigma, one.mean_frequency) for one in response.members]
    means, sigmas, frequencies = np.transpose(members)
    scales = np.log(response.weights * frequencies + TINY) - np.log(rate)

    def excess(level: float) -> float:
        return float(np.logaddexp.reduce(scales - 0.5 * ((level - means) / sigmas) ** 2))

    low, high = means.max(), (means + 40 * sigmas).max()
    return float(brentq(excess, low, high, xtol=1e-14 * (high - low)) if excess(low) > 0 else low)


def peak_factor(
    response: Response, duration: float, method: str = "vanmarcke", sides: int = 2
) -> float:
    """The mean of the largest |x - mean| in ``duration`` seconds, over sigma.

    ``"vanmarcke"`` integrates his first-passage law; ``"davenport"`` is the asymptote for
    independent crossings (eq. 3.28). With ``sides=1`` only upward peaks count. A mixture
    gives the mean of its members' peaks, over the sigma of the whole.
    """
    check.instance("response", response, Response)
    check.one_of("method", method, ("vanmarcke", "davenport"))
    check.one_of("sides", sides, (1, 2))
    duration = check.positive("duration", duration)
    require_stationary(response, "peak_factor")
    peak = mean_peak if method == "vanmarcke" else _davenport_peak
    if len({member.mean for member in response.members}) > 1:
        check.refuse("response", response, "a mixture about one mean, to have a peak factor")
    peaks = [peak(member, duration, sides) for member in response.members]
    return float(response.weights @ peaks / response.sigma)


def _davenport_peak(response: Response, duration: float, sides: int) -> float:
    crossings = sides * response.mean_frequency * duration
    if crossings < 2:  # the asymptote turns upwards again as the crossings fall towards 1
        least = 2 * duration / crossings
        check.refuse("duration", duration, f"at least {least:.3g} s for Davenport's formula")
    mode = np.sqrt(2 * np.log(crossings))
    return response.sigma * float(mode + np.euler_gamma / mode)
