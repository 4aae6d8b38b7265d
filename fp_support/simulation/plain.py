"""Plain Monte Carlo: draw a member, draw a path, and see whether it fails."""

import numpy as np
from scipy.special import ndtr, ndtri

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.response import Response
from fp_support.simulation.estimate import Estimate
from fp_support.simulation.exits import exits_by_step
from fp_support.simulation.paths import paths_of
from fp_support.strength import Strength


def sample_paths(
    response: Response, duration: float, count: int = 1, seed: int = 0
) -> tuple[Array, Array, Array]:
    """The times in seconds, then x (mean included) and ẋ with a row for each path."""
    source = paths_of(response, duration, fine=True)
    x, rate = source.draw(np.random.default_rng(seed), count)
    return source.time, x + response.mean, rate


def monte_carlo(
    response: Response,
    strength: Strength,
    duration: float,
    sides: int = 2,
    seed: int = 0,
    paths: int = 2000,
) -> Estimate:
    """The share of ``paths`` members that fail within ``duration`` seconds."""
    check.one_of("sides", sides, (1, 2))
    source, rng = paths_of(response, duration, fine=True), np.random.default_rng(seed)
    failures = exits = 0
    batch = max(200_000 // source.size, 1)
    for done in range(0, paths, batch):
        count = min(batch, paths - done)
        s = strength.value(
            ndtri(rng.uniform(*ndtr(strength.score([strength.lower, strength.upper])), count))
        )
        x, rate = source.draw(rng, count)
        x = x + response.mean
        n = sum(exits_by_step(source.time, k * x, k * rate, s).sum(axis=1) for k in (1, -1)[:sides])
        n = np.where(s > 0, n, 1)
        failures, exits = failures + int(np.count_nonzero(n)), exits + int(n.sum())
    p = failures / paths
    return Estimate(p, float(np.sqrt(p * (1 - p) / paths)), max(exits, 1) / max(failures, 1), paths)
