"""Plain Monte Carlo: draw a member, draw a path, and see whether it fails."""

import numpy as np
from scipy.special import ndtr, ndtri

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.response import Response
from fp_support.simulation.estimate import Estimate
from fp_support.simulation.exits import turns
from fp_support.simulation.limits import BUDGET, batches
from fp_support.simulation.paths import source_of
from fp_support.strength import Strength


def monte_carlo(
    response: Response,
    strength: Strength,
    duration: float,
    sides: int = 2,
    seed: int = 0,
    paths: int = 2000,
) -> Estimate:
    """The share of ``paths`` members that fail within ``duration`` seconds.

    A 10 % error takes about 100 / probability paths, so this serves only as a check on
    :func:`simulate`. If no member fails, the error is that of a single failure.
    """
    check.instance("strength", strength, Strength)
    check.one_of("sides", sides, (1, 2))
    source = source_of(response, duration)
    paths = check.whole_number("paths", paths, 1, 10 * BUDGET // source.size)
    rng = np.random.default_rng(check.whole_number("seed", seed, 0))

    failures = exits = 0
    for count in batches(paths, source.size, source.batch):
        strengths = _members(strength, rng, count)
        x, rate = source.draw(rng, count)
        turn = turns(source.history, x + response.mean, rate, sides)
        outside = turn.height >= strengths[turn.path]
        crossings = np.bincount(turn.path, turn.tally * outside, count)
        crossings[strengths <= 0] = 1  # such a member fails at once
        failures += int(np.sum(crossings > 0))
        exits += int(crossings.sum())

    error = np.sqrt(max(failures * (1 - failures / paths), 1)) / paths
    return Estimate(failures / paths, float(error), max(exits, 1) / max(failures, 1), paths)


def _members(strength: Strength, rng: np.random.Generator, count: int) -> Array:
    """``count`` strengths, by inverting the law between its cut-offs."""
    scores = strength.score([strength.lower, strength.upper])
    side = -1 if scores[0] > 0 else 1  # work in the nearer tail, which keeps its digits
    low, high = ndtr(side * scores)
    return strength.value(side * ndtri(low + (high - low) * rng.random(count)))
