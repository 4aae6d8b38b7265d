"""The parent laws about which the density is expanded, and which are then lumped on its bounds.

The motion has a Gaussian parent. The largest ductility has one of two, independent of it. Each
of those has its own orthogonal polynomials P_k, and gives three kinds of average at a given |x|.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import comb, erf, gammainc, ndtr, poch

from fp_support._checks import Array
from fp_support.strength import normal_density, normal_excess

# Until a storey yields x equals z, and a parent with their covariance would have no density. So no
# eigenvalue of its correlations is let below this. The series takes the excess out again.
_THINNEST = 0.03
_LEAST_GAP = 0.1  # in rms of x; likewise, as the gap is nearly shut while the motion first grows


def motion_parent(covariance: Array) -> Array:
    """The Gaussian that has this covariance of x, y and z once its z is lumped on ±1.

    It is given as the Cholesky factor of its covariance, in the order x, z, y.
    """
    bound = np.geomspace(8, 0.02, 400)  # 1 over the parent's rms of z
    lumped = (erf(bound / 2**0.5) - 2 * bound * normal_density(bound)) / bound**2 + 2 * ndtr(-bound)
    zz = covariance[2, 2]
    free = zz * np.interp(zz, lumped, 1 / (bound**2 * lumped))
    stretch = np.array([1, 1 / erf((2 * free) ** -0.5), 1])
    parent = covariance[np.ix_([0, 2, 1], [0, 2, 1])] * np.outer(stretch, stretch)
    parent[1, 1] = free
    rms = np.sqrt(np.diag(parent))
    values, vectors = np.linalg.eigh(parent / np.outer(rms, rms))
    return rms[:, None] * np.linalg.cholesky(vectors * np.maximum(values, _THINNEST) @ vectors.T)


@dataclass(frozen=True)
class GaussianGap:
    """Minai's eq. 3.32: the gap η_m − |x| is a Gaussian, with its negative part lumped on 0."""

    centre: float
    width: float

    @staticmethod
    def wanted(peak: Array, size: Array, mixed: float) -> Array:
        """The gap's mean and standard deviation, from two moments of η_m and |x| and one mixed."""
        mean, least = peak[0] - size[0], _LEAST_GAP * np.sqrt(size[1])
        variance = peak[1] - 2 * mixed + size[1] - mean**2
        return np.array([max(mean, least), np.sqrt(max(variance, 4 * least**2))])

    @classmethod
    def matching(cls, mean: float, std: float) -> "GaussianGap":
        score = np.linspace(8, -1.5, 400)  # the centre over the width
        first = normal_excess(score)
        found = np.interp(1 + (std / mean) ** 2, (score * first + ndtr(score)) / first**2, score)
        width = mean / float(normal_excess(found))
        return cls(float(found) * width, width)

    def averages(self, size: Array, most: int) -> tuple[Array, Array]:
        """E[η_m^j P_k] as [j, k, |x|], and the part of E[P_k] that is on the lump as [k, |x|]."""
        gap = above_zero(np.array(self.centre), self.width, most, most)
        lump = np.eye(most + 1)[0] - gap[0]
        gap[0] += lump
        j, n = np.indices(gap.shape)[..., None]
        binomial = comb(j, n) * size ** np.maximum(j - n, 0)
        return np.einsum("jnx,nk->jkx", binomial, gap), np.outer(lump, np.ones_like(size))

    def below(self, limit: float, size: Array, most: int) -> Array:
        """The part of E[P_k] with η_m below ``limit``, as [|x|, k], for |x| below it too."""
        beyond = above_zero(self.centre + size - limit, self.width, 0, most)[:, 0]
        return np.eye(most + 1)[0] - beyond


@dataclass(frozen=True)
class GammaPeak:
    """Ours: η_m itself has a gamma parent, and its part below |x| is lumped on |x|."""

    mean: float
    shape: float

    @staticmethod
    def wanted(peak: Array, size: Array, mixed: float) -> Array:
        """The mean and standard deviation of η_m."""
        return np.array([peak[0], np.sqrt(peak[1] - peak[0] ** 2)])

    @classmethod
    def matching(cls, mean: float, std: float) -> "GammaPeak":
        return cls(mean, (mean / std) ** 2)

    def _parts(self, level: Array, most: int) -> tuple[Array, Array]:
        """E[M^j P_k] of the parent M: all of it, and its part below each level as [level, j, k]."""
        power = np.arange(2 * most + 1)
        whole = poch(self.shape, power) * (self.mean / self.shape) ** power
        part = whole * gammainc(self.shape + power, level[:, None] * self.shape / self.mean)
        sums = np.add.outer(power[: most + 1], power[: most + 1])
        laguerre = np.linalg.inv(np.linalg.cholesky(whole[sums])).T
        return whole[sums] @ laguerre, part[:, sums] @ laguerre

    def averages(self, size: Array, most: int) -> tuple[Array, Array]:
        """As ``GaussianGap.averages``."""
        whole, part = self._parts(size, most)
        lumped = size[:, None, None] ** np.arange(most + 1)[:, None] * part[:, :1]
        return np.moveaxis(whole - part + lumped, 0, -1), part[:, 0].T

    def below(self, limit: float, size: Array, most: int) -> Array:
        """As ``GaussianGap.below``."""
        return self._parts(np.array([limit]), most)[1][:, 0]


PeakParent = GaussianGap | GammaPeak


def above_zero(mean: Array, std: Any, power: int, degree: int, everywhere: bool = False) -> Array:
    """E[v^n He_k(ξ); v > 0] for v = ``mean`` + ``std`` ξ, along two last axes n and k.

    Integrating by parts lowers n and k together, until one of them is 0.
    """
    cut = -mean / std
    table = np.zeros((power + 1, degree + 1, *cut.shape))
    table[0, 0], table[0, 1] = (1, 0) if everywhere else (ndtr(-cut), normal_density(cut))
    for k in range(1, degree):
        table[0, k + 1] = cut * table[0, k] - (k - 1) * table[0, k - 1]
    for n in range(1, power + 1):
        table[n, 0] = mean * table[n - 1, 0] + std * table[n - 1, 1]
        table[n, 1:] = n * std * table[n - 1, :-1]
    return np.moveaxis(table, (0, 1), (-2, -1))
