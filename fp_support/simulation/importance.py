"""The first-passage probability by importance sampling, as cheap when rare as when common.

Rice's formula gives the mean number of exits E[N], and P(N ≥ 1) = E[N] E*[1/N], where E* is
over paths drawn in proportion to N: Au and Beck's sampler (2001), in continuous time. With a
random strength, each path is scored against every strength at once.
"""

import warnings

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.response import Response
from fp_support.simulation import limits
from fp_support.simulation.estimate import Estimate
from fp_support.simulation.exits import turns
from fp_support.simulation.paths import source_of
from fp_support.simulation.proposal import Exits, Proposal, quiet_share
from fp_support.simulation.source import Indices, Source
from fp_support.strength import Strength

# Paths come in independent groups, each spread evenly over the exit's level, speed and time.
_LATTICE = np.outer([1, 3, 2], np.arange(4)) / 4
_GROUP = _LATTICE.shape[1]
_FEWEST = 16  # groups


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
    failure, and so is a strength that is not positive. Paths are drawn until the standard error
    is ``relative_error`` times the probability; halving it costs four times as much.

    More than 20,000 cycles are refused. If 10⁹ samples (paths × steps) do not reach the target,
    the result carries the error that they did reach, with a warning.
    """
    check.instance("strength", strength, Strength)
    check.one_of("sides", sides, (1, 2))
    target = check.fraction("relative_error", relative_error)
    rng = np.random.default_rng(check.whole_number("seed", seed, 0))
    duration = check.non_negative("duration", duration) or 1e-12  # only the start counts then

    # Keep the grid's bias well below the error. That of the peaks falls as the step cubed.
    refinement, steps = float(np.clip(0.005 / target, 1, 64) ** (1 / 3)), 0
    check.instance("response", response, Response)
    quiet = quiet_share(response, strength, duration)
    for halvings in range(7):
        finer = source_of(response, duration, refinement * 2**halvings, quiet)
        if finer.history.time.size == steps:  # a limit, or a record's own step, has been reached
            break
        source, steps = finer, finer.history.time.size
        proposal = Proposal(response, source, strength, sides)
        bias = proposal.grid_error()
        if bias < min(target, 0.05) / 5:
            break
    if bias > target:
        warnings.warn(
            f"the response changes too fast for the finest time step: expect a relative bias of "
            f"about {bias:.1g} beyond the standard error",
            stacklevel=2,
        )
    return estimate(source, proposal, response.mean, sides, rng, target)


def estimate(
    source: Source,
    proposal: Proposal,
    mean: float,
    sides: int,
    rng: np.random.Generator,
    target: float,
) -> Estimate:
    """Score groups of paths until the relative error is ``target``, or the budget is spent."""
    certain = min(proposal.certain, 1.0)
    if proposal.total <= 1e-16 * certain + 1e-300:
        return Estimate(certain, 0.0, 1.0, 0)
    # The score of a path that passes a strength just once, averaged over the forced exits.
    once = np.cumsum(proposal.weights) / (proposal.plain + np.cumsum(proposal.per_exit))
    lone_score = once @ (proposal.per_exit * proposal.expected) / proposal.total
    size = _GROUP * source.size
    most = max(limits.BUDGET // size, _FEWEST)
    # The first round must be large enough to trust its error; on short paths more come cheaply.
    first = max(1, 1500 / size) / target
    groups, wanted, sums = 0, int(min(max(first + 0.5, _FEWEST), most)), np.zeros(2)
    while groups < wanted:
        for count in limits.batches(wanted - groups, size, 32 * limits.BATCH):
            uniform = (rng.random((3, count, 1)) + _LATTICE[:, None]) % 1.0
            exits = proposal.draw(uniform.reshape(3, -1))
            scores = _scores(source, proposal, exits, mean, sides, rng)
            scores = scores.reshape(count, _GROUP).mean(axis=1)
            sums += scores.sum(), scores @ scores
        groups, average = wanted, sums[0] / wanted
        probability = min(certain + proposal.total * average, 1.0)
        spread = max(sums[1] / groups - average**2, 0) / (groups - 1)
        # A path that grazes the barrier once scores as much as a whole clump. Such paths may be
        # too few to have shown up in the spread, so allow for one more.
        grazing = (max(lone_score, average) / (groups * _GROUP)) ** 2
        error = proposal.total * np.sqrt(spread + grazing)
        reached = error / probability if probability else 1.0
        if reached > target:
            # The spread falls as the number of groups, and the allowance as its square.
            allowed = max(target * probability / proposal.total, 1e-100) ** 2
            factor = (spread + np.sqrt(spread**2 + 4 * grazing * allowed)) / (2 * allowed)
            wanted = int(min(1.1 * groups * (factor if probability else 10) + 1, most))
    if reached > target:
        warnings.warn(
            f"the budget of {limits.BUDGET:.0e} samples reached a relative error of "
            f"{reached:.2g}, not the relative_error of {target:g} asked for",
            stacklevel=3,
        )
    exits_per_member = certain + proposal.weights @ proposal.expected
    clump_size = max(exits_per_member / probability, 1.0) if probability else 1.0
    return Estimate(float(probability), float(error), float(clump_size), groups * _GROUP)


def _scores(
    source: Source,
    proposal: Proposal,
    exits: Exits,
    mean: float,
    sides: int,
    rng: np.random.Generator,
) -> Array:
    """For each path, the share of the members that it fails, over its relative density."""
    failing, per_exit = (np.append(0, np.cumsum(w)) for w in (proposal.weights, proposal.per_exit))
    reached, density, done = exits.reached.copy(), np.empty(exits.step.size), 0
    # Unless failure is likely, a free path matters mostly near the forced exit: groups share one.
    sharing = _GROUP if proposal.plain < 0.6 * proposal.total else 1
    for free in limits.batches(exits.step.size // sharing, source.size * sharing, source.batch):
        count = free * sharing
        rows, done = slice(done, done + count), done + count
        x, rate = (y.repeat(sharing, axis=0) for y in source.draw(rng, free))
        force(source, x, rate, exits.step[rows], exits.x[rows], exits.rate[rows])
        x += mean
        turn = turns(source.history, x, rate, sides, proposal.strengths[0])
        passed = np.searchsorted(proposal.strengths, turn.height, side="right")
        np.maximum.at(reached[rows], turn.path, passed)
        density[rows] = np.bincount(turn.path, turn.tally * per_exit[passed], count)
    # Whatever the grid may miss, a path has crossed every strength below its top.
    return failing[reached] / (proposal.plain + np.maximum(density, per_exit[reached]))


def force(
    source: Source, x: Array, rate: Array, step: Indices, x_score: Array, rate_score: Array
) -> None:
    """Shift free paths, in place and by their regression, to the given scores at ``step``."""
    history, rows = source.history, np.arange(step.size)
    sigma, sigma_dot = (
        np.where(s > 0, s, np.inf) for s in (history.sigma[step], history.sigma_dot[step])
    )
    correlation = history.correlation[step]
    spread = np.sqrt(np.maximum(1 - correlation**2, 1e-12))
    x_now = x[rows, step] / sigma
    rate_now = (rate[rows, step] / sigma_dot - correlation * x_now) / spread
    along = np.where(np.isnan(x_score), 0, x_score - x_now)
    across = np.where(np.isnan(rate_score), 0, rate_score - rate_now) / spread
    shift = source.covariance(step, (along - correlation * across) / sigma, across / sigma_dot)
    x += shift[0]
    rate += shift[1]
