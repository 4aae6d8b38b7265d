"""Plain Monte Carlo: draw a strength, draw a path, and see whether it fails."""

from itertools import cycle

import numpy as np
from scipy.special import ndtr, ndtri

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.crossing import check_problem
from fp_support.response import Response
from fp_support.simulation.estimate import Estimate
from fp_support.simulation.exits import turns
from fp_support.simulation.limits import BUDGET, batches
from fp_support.simulation.paths import share_out, source_of
from fp_support.simulation.source import Source
from fp_support.strength import Strength


def monte_carlo(
    response: Response,
    strength: Strength,
    duration: float,
    sides: int = 2,
    seed: int = 0,
    paths: int = 2000,
) -> Estimate:
    """The share of ``paths`` trials that fail within ``duration`` seconds.

    A 10 % error takes about 100 / probability paths, so this serves only as a check on
    :func:`simulate`. If none fails, the error is that of a single failure.
    """
    check_problem(response, strength, sides)
    paths = check.whole_number("paths", paths, 1, BUDGET)
    rng = np.random.default_rng(check.whole_number("seed", seed, 0))
    failures = exits = 0
    for member, trials in share_out(response, paths, rng):
        source = source_of(member, duration)
        check.whole_number("paths", paths, 1, 10 * BUDGET // source.size)
        for count in batches(trials, source.size, source.batch):
            draws = _strengths(strength, rng, (1 if member._common else len(source.rows), count))
            crossings = _exits(source, member.mean, draws, sides, rng)
            failures += int(np.sum(crossings > 0))
            exits += int(crossings.sum())
    error = np.sqrt(max(failures * (1 - failures / paths), 1)) / paths
    return Estimate(failures / paths, float(error), max(exits, 1) / max(failures, 1), paths)


def _exits(
    source: Source, mean: float, strengths: Array, sides: int, rng: np.random.Generator
) -> Array:
    """The exits of all outputs, on a new path for each column of ``strengths``."""
    count = strengths.shape[1]
    (x, rate), exits = source.draw(rng, count), np.zeros(count)
    for row, own in zip(source.rows, cycle(strengths)):
        turn = turns(source.history[row], x[:, row] + mean, rate[:, row], sides)
        crossings = np.bincount(turn.path, turn.tally * (turn.height >= own[turn.path]), count)
        exits += np.where(own > 0, crossings, 1)  # a strength that is not positive fails at once
    return exits


def _strengths(strength: Strength, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    """Random strengths, by inverting the law between its cut-offs."""
    scores = strength.score([strength.lower, strength.upper])
    side = -1 if scores[0] > 0 else 1  # work in the nearer tail, which keeps its digits
    low, high = ndtr(side * scores)
    return strength.value(side * ndtri(low + (high - low) * rng.random(shape)))
