"""The first-passage probability by importance sampling, as cheap when rare as when common.

Each member of a mixture is simulated on its own, and the effort goes where the risk is.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import astuple
from functools import partial

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support._numerics import HAIR, TINY
from fp_support.combined import AnyOf, any_fails
from fp_support.crossing import check_problem
from fp_support.response import Response
from fp_support.screening import Screen
from fp_support.simulation import limits
from fp_support.simulation.estimate import Estimate
from fp_support.simulation.paths import source_of
from fp_support.simulation.proposal import quiet_share
from fp_support.simulation.sampler import Sampler
from fp_support.strength import Strength

# What is left out holds this much of the standard error, by a screen that may be ten times wrong.
_LEFT_OUT = 0.01
_COARSEST = 0.25  # the relative error of a member that hardly counts
_SAFE_GRID = 0.005  # the relative error that the coarsest safe grid serves
_BIAS = 0.2  # of the standard error, taken as at most 5 %, that the grid may leave
_INSTANT = 1e-12  # seconds, for a duration of 0: only the start counts then
_HALVINGS = 7  # of the step, at the most


def simulate(
    response: Response,
    strength: Strength,
    duration: float,
    sides: int = 2,
    seed: int = 0,
    relative_error: float = 0.02,
) -> Estimate:
    """The true probability that the response passes the strength within ``duration`` seconds.

    The barrier is +S for ``sides=1``, and both +S and -S for ``sides=2``. A start outside is a
    failure, and so is a strength that is not positive. With several outputs it is the probability
    that any fails. Paths are drawn until the standard error is ``relative_error`` times the
    probability; halving it costs four times as much.

    More than 20,000 cycles are refused. If 10⁹ samples (paths × steps) do not reach the target,
    the result carries the error that they did reach, with a warning.
    """
    check_problem(response, strength, sides)
    target = check.fraction("relative_error", relative_error)
    rng = np.random.default_rng(check.whole_number("seed", seed, 0))
    duration = check.non_negative("duration", duration) or _INSTANT

    members, weights, risks = _worth_simulating(response, strength, duration, sides, target)
    sampler_of = partial(_sampler, strength=strength, duration=duration, sides=sides, target=target)
    result = _stratified(
        lambda k, error: sampler_of(members[k]).estimate(rng, error), weights, risks, target
    )
    if result.standard_error > target * result.probability * (1 + HAIR):
        reached = result.standard_error / result.probability if result.probability else 1.0
        warnings.warn(
            f"the budget of {limits.BUDGET:.0e} samples reached a relative error of "
            f"{reached:.2g}, not the relative_error of {target:g} asked for",
            stacklevel=2,
        )
    return result


def _stratified(
    estimate: Callable[[int, float], Estimate], weights: Array, risks: Array, target: float
) -> Estimate:
    """The weighted sum of each member's ``estimate``, asked for an error that suits its risk."""
    found, asked = np.zeros((weights.size, 4)), np.full(weights.size, np.inf)
    wanted, due = _allowed_errors(risks, target), np.arange(weights.size)
    while due.size:
        found[due] = [astuple(estimate(int(k), wanted[k])) for k in due]
        asked[due], (risks, errors) = wanted[due], weights * found[:, :2].T
        probability, error = float(risks.sum()), math.hypot(*errors)
        # Go back to a member that holds more of the risk than the screen foresaw.
        allowed = _allowed_errors(risks, target)
        short = (errors > allowed * risks) & (allowed < asked) & (error > target * probability)
        wanted, due = 0.9 * allowed, np.flatnonzero(short)
    clump_size = float(risks @ found[:, 2] / probability) if probability else 1.0
    return Estimate(min(probability, 1.0), error, clump_size, int(found[:, 3].sum()))


def _worth_simulating(
    response: Response, strength: Strength, duration: float, sides: int, target: float
) -> tuple[list[Response], Array, Array]:
    """Members cut down to the rows that hold the risk; their weights, and their rough risks."""
    if response.members[0].rows[0] is response:
        return [response], np.ones(1), np.ones(1)
    chances, weights = Screen(response, duration, sides).chances(strength), response.weights
    risks = weights[:, None] * chances
    rising = np.sort(risks, axis=None)
    least = rising[:-1][np.cumsum(rising)[:-1] <= _LEFT_OUT * target * rising.sum()].size
    kept = (risks >= rising[least]) & (weights[:, None] > 0)
    members: list[Response] = [
        AnyOf([row for row, keep in zip(member.rows, rows) if keep], member._common)
        for member, rows in zip(response.members, kept)
        if rows.any()
    ]
    return members, weights[kept.any(axis=1)], (weights * any_fails(chances.T))[kept.any(axis=1)]


def _allowed_errors(risks: Array, target: float) -> Array:
    """Each member's relative error, such that the whole has ``target`` for the fewest paths."""
    share = (risks + TINY) / (risks + TINY).sum()
    return np.minimum(target / np.sqrt(share), max(_COARSEST, target))


def _sampler(
    member: Response, strength: Strength, duration: float, sides: int, target: float
) -> Sampler:
    """On a grid whose bias is well below the error. That of the peaks falls as the step cubed."""
    refinement, steps = float(np.clip(_SAFE_GRID / target, 1, 64) ** (1 / 3)), 0
    loudest = max(member.rows, key=lambda row: row.history(duration).sigma.max())
    quiet = quiet_share(loudest, strength, duration)
    for halvings in range(_HALVINGS):
        source = source_of(member, duration, refinement * 2**halvings, quiet)
        if source.history.time.size == steps:  # a limit, or a record's own step, has been reached
            break
        sampler, steps = Sampler(member, source, strength, sides), source.history.time.size
        if (bias := sampler.grid_error()) < _BIAS * min(target, 0.05):
            break
    if bias > target:
        warnings.warn(
            f"the response changes too fast for the finest time step: expect a relative bias of "
            f"about {bias:.1g} beyond the standard error",
            stacklevel=5,
        )
    return sampler
