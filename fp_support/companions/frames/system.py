"""From the modes to the frame: the probability that at least one of them occurs."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.companions.frames.modes import Mode, correlation
from fp_support.quadrature import gauss_panels


def ranked(modes: Sequence[Mode]) -> list[Mode]:
    """The likeliest first. Of equals, the higher-numbered hinges lead, whatever the round-off."""
    modes = sorted(modes, key=lambda mode: mode.hinges, reverse=True)
    return sorted(modes, key=lambda mode: round(mode.index, 7))


def groups(modes: Sequence[Mode], threshold: float) -> list[list[Mode]]:
    """PNET's groups: the likeliest mode left, then all that correlate with it by ``threshold``."""
    if not 0 < check.finite("threshold", threshold) <= 1:
        check.refuse("threshold", threshold, "greater than 0 and at most 1")
    left, found = ranked(modes), []
    while left:
        close = correlation(left)[0] >= threshold - 1e-12
        found.append([mode for mode, inside in zip(left, close) if inside])
        left = [mode for mode, inside in zip(left, close) if not inside]
    return found


def pnet(modes: Sequence[Mode], threshold: float = 0.8) -> float:
    """The PNET estimate of Ang, Abdelnour and Chaker (1975), with ρ0 = ``threshold``.

    Each group counts as its likeliest mode, and the groups count as independent.
    """
    if not len(modes):
        check.refuse("modes", modes, "one or more modes of the same frame")
    leaders = np.array([group[0].probability for group in groups(modes, threshold)])
    return float(leaders @ np.cumprod(np.append(1, 1 - leaders))[:-1])


def ditlevsen_bounds(modes: Sequence[Mode], pairs: str = "exact") -> tuple[float, float]:
    """Ditlevsen's (1979) lower and upper bounds on the probability of any of ``modes``.

    They need the probability of each two modes together. ``pairs="products"`` brackets it
    by products of normal probabilities, as the paper's Table 2 does, which widens the bounds.
    """
    check.one_of("pairs", pairs, ("exact", "products"))
    modes = ranked(modes)
    rho, index = correlation(modes), np.array([mode.index for mode in modes])
    if pairs == "exact":
        least = most = _both(index, rho)
    else:
        least, most = _both_bracketed(index, rho)
    single = ndtr(-index)
    lower = np.maximum(single - np.tril(most, -1).sum(axis=1), 0).sum()
    upper = (single - np.tril(least, -1).max(axis=1)).sum()
    return float(lower), float(min(upper, 1))


def _both(index: Array, rho: Array) -> Array:
    """The bivariate normal tail, by integrating its derivative along arcsin ρ."""
    nodes, weights = gauss_panels(np.append(1 - 0.5 ** np.arange(10), 1))
    a, b, top = index[:, None, None], index[None, :, None], np.arcsin(rho)
    angle = top[..., None] * nodes
    density = np.exp(-0.5 * (b**2 + ((a - b * np.sin(angle)) / np.cos(angle)) ** 2))
    return np.maximum(
        np.outer(ndtr(-index), ndtr(-index)) + top * (density @ weights) / 2 / np.pi, 0
    )


def _both_bracketed(index: Array, rho: Array) -> tuple[Array, Array]:
    spread = np.sqrt(np.maximum(1 - rho**2, 1e-12))
    product = ndtr(-index)[:, None] * ndtr((rho * index[:, None] - index) / spread)
    least = np.where(rho > 0, np.maximum(product, product.T), 0)
    return least, np.where(rho > 0, product + product.T, np.minimum(product, product.T))
