"""P(N ≥ 1) = E[N] E*[1/N], over paths drawn in proportion to their number of exits N."""

import numpy as np
from scipy.special import ndtr, ndtri

from fp_support import _checks as check
from fp_support.crossing import level_rate, strength_nodes
from fp_support.response import Response
from fp_support.simulation.estimate import Estimate
from fp_support.simulation.exits import exits_by_step
from fp_support.simulation.paths import paths_of
from fp_support.strength import Strength, normal_density


def simulate(
    response: Response,
    strength: Strength,
    duration: float,
    sides: int = 2,
    seed: int = 0,
    relative_error: float = 0.02,
) -> Estimate:
    """The true probability that the response passes the strength within ``duration`` seconds."""
    check.instance("strength", strength, Strength)
    check.one_of("sides", sides, (1, 2))
    source, rng = paths_of(response, duration, fine=False), np.random.default_rng(seed)
    h, time, signs = source.history, source.time, np.array([1, -1][:sides])
    values, weights = strength_nodes(strength, h.sigma.max(), response.mean, 3)
    levels = values[:, None] - signs * response.mean
    sure = (values <= 0) | ((h.sigma[0] == 0) & (levels.min(axis=1) <= 0))
    certain = weights[sure].sum()
    worth = (
        np.log(weights + 1e-300) - 0.5 * (np.maximum(levels.min(axis=1), 0) / h.sigma.max()) ** 2
    )
    keep = ~sure & (worth > worth.max() - 22)
    levels, weights = levels[keep], weights[keep]
    span = np.convolve(np.diff(time), [0.5, 0.5])
    start = ndtr(-levels / max(h.sigma[0], 1e-100))
    rate = level_rate(levels, h[:1] if response.is_stationary else h) * span
    table = np.concatenate([start[..., None], rate], axis=2)
    expected = table.sum(axis=(1, 2))
    table *= (weights / np.maximum(expected, 1))[:, None, None]
    total = np.cumsum(table)
    if not total.size or total[-1] == 0:
        return Estimate(float(min(certain, 1)), 0.0, 1.0, 0)
    scores, wanted, batch = [], 64, max(100_000 // source.size, 1)
    while len(scores) < wanted:
        n = min(batch, wanted - len(scores))
        j, side, k = np.unravel_index(
            np.searchsorted(total, rng.random(n) * total[-1]), table.shape
        )
        node, rows, sign = np.maximum(k - 1, 0), np.arange(n), signs[side]
        sx, sv, rho = h.sigma[node], h.sigma_dot[node], h.correlation[node]
        a, spread = levels[j, side] / sx, np.sqrt(np.maximum(1 - rho**2, 1e-12))
        a = np.where(k == 0, -ndtri(rng.random(n) * ndtr(-a)), a)
        m, u = a * rho / spread, rng.random(n)
        low, high = np.maximum(-m, -9), np.maximum(-m, 0) + 9
        for _ in range(25):
            e = (low + high) / 2
            more = normal_density(e) + m * ndtr(-e) > u * (normal_density(m) + m * ndtr(m))
            low, high = np.where(more, e, low), np.where(more, high, e)
        e = np.where(k == 0, rng.standard_normal(n), e)
        x, v = source.draw(rng, n)
        da, db = sign * a - x[rows, node] / sx, sign * (rho * a + spread * e) - v[rows, node] / sv
        dx, dv = source.covariance(
            node, (da - rho * db) / spread**2 / sx, (db - rho * da) / spread**2 / sv
        )
        x, v = x + dx, v + dv
        x[rows, node] = sign * np.where(k == 0, a * sx, levels[j, side])
        found = np.array(
            [exits_by_step(time, s * x, s * v, levels[j, i]) for i, s in enumerate(signs)]
        )
        found[side, rows, node] = True
        scores.extend(np.maximum(expected[j], 1) / found.sum(axis=(0, 2)))
        if len(scores) == wanted:
            p = certain + total[-1] * np.mean(scores)
            error = total[-1] * np.std(scores, ddof=1) / np.sqrt(wanted)
            if error > relative_error * p:
                wanted = int(1.15 * wanted * (error / p / relative_error) ** 2) + 1
    return Estimate(
        float(min(p, 1)), float(error), float((certain + weights @ expected) / p), wanted
    )
