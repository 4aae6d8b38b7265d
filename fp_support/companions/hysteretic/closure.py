"""The averages that the moment equations need, under an assumed density.

Both densities come from a parent Gaussian in (x, y, z). The plain closure is the parent itself
(section 4). The lumped one moves its probability beyond |z| = 1 on to that bound (eq. 3.32).
Second moments are listed in the order xx, xy, xz, yy, yz, zz.
"""

from typing import Any

import numpy as np
from scipy.special import erf, gamma, hyp2f1, ndtr, owens_t

from fp_support._checks import Array
from fp_support.companions.hysteretic.system import BilinearOscillator
from fp_support.quadrature import gauss_panels
from fp_support.strength import normal_density, normal_excess

_SPREAD = np.array([-7.0, -4.0, -2.0, 0.0, 2.0, 4.0, 7.0])  # panel edges, in standard deviations


def averages(oscillator: BilinearOscillator, parent: Array, lumped: bool) -> Array:
    """Six second moments, their six rates without the noise (eq. 3.21), and three damage rates.

    The last are the means of eqs. 2.18 to 2.20. ``parent`` holds the parent's six covariances
    along its first axis.
    """
    r, zeta = oscillator.stiffness_ratio, oscillator.damping
    xx, xy, xz, yy, yz, zz = parent
    bound, rho = 1 / np.sqrt(zz), yz / np.sqrt(yy * zz)
    slant = np.sqrt(1 - rho**2)
    lean = rho * bound / slant

    # g is y in the two corners where |z| ≥ 1 and y points outwards. Its slopes are those of
    # eq. 4.13, and give its covariance with anything that is Gaussian.
    by_y = ndtr(-bound) + 2 * owens_t(bound, rho / slant)
    by_z = 2 * bound * normal_density(bound) * np.sqrt(yy) * slant * normal_excess(lean)
    xg, yg, zg = by_y * xy + by_z * xz, by_y * yy + by_z * yz, by_y * yz + by_z * zz
    corner = normal_density(0) * ndtr(-bound / slant) + rho * normal_density(bound) * ndtr(lean)
    slip = 2 * np.sqrt(yy) * corner  # E|g|
    if lumped:
        inside = erf(bound / np.sqrt(2))
        xz, yz, zg = inside * xz, inside * yz, slip
        zz = zz * (inside - 2 * bound * normal_density(bound)) + 2 * ndtr(-bound)

    rates = [
        2 * xy,
        yy - 2 * zeta * xy - oscillator.restoring_force(xx, xz),
        yz + xy - xg,
        -4 * zeta * yy - 2 * oscillator.restoring_force(xy, yz),
        yy - yg - 2 * zeta * yz - oscillator.restoring_force(xz, zz),
        2 * (yz - zg),
    ]
    fatigue = _fatigue_rate(oscillator, xx, xy, yy)
    damage = [fatigue, (1 - r) * slip, (1 - r) * oscillator.restoring_force(xg, zg)]
    return np.array([xx, xy, xz, yy, yz, zz, *rates, *damage])


def peak_rates(parent: Array, centre: float, width: float, lumped: bool) -> Array:
    """The rates of the parent Gaussian's mean and standard deviation for the largest ductility.

    They make the first two moments of η_m obey eq. 2.17. The plain closure never gains any
    width. The lumped one is ours. It takes η_m = max(|x|, M), with M the parent: probability
    that breaks the bound η_m ≥ |x| is moved on to it.
    """
    sigma = np.sqrt(parent[0])
    if not lumped:
        level, weights = gauss_panels(centre + sigma * _SPREAD[3:], 8)
        return np.array([weights @ _crossings(parent, level, outwards=True), 0.0])
    level, weights = _levels(sigma, centre, width)
    score = (level - centre) / width
    # P(η_m < a) = Φ(score) P(|x| < a) falls by Φ(score) times the outward crossings of a. The
    # second factor accounts for outward less inward, which leaves the inward ones to Φ.
    tests = weights * np.array([np.ones_like(score), score])
    shift = erf(level / sigma / np.sqrt(2)) * normal_density(score) / width
    loss = ndtr(score) * _crossings(parent, level, outwards=False)
    return np.linalg.solve(tests @ np.array([shift, shift * score]).T, tests @ loss)


def peak_below(level: Any, sigma: Any, centre: Any, width: Any) -> Any:
    """P(η_m < ``level``) under the lumped closure (eqs. 3.33 and 3.34)."""
    return ndtr((level - centre) / width) * erf(level / sigma / np.sqrt(2))


def peak_moments(sigma: float, centre: float, width: float) -> tuple[float, float]:
    """The mean and standard deviation of η_m under the lumped closure."""
    level, weights = _levels(sigma, centre, width)
    above = weights * (1 - peak_below(level, sigma, centre, width))
    return above.sum(), np.sqrt(2 * level @ above - above.sum() ** 2)


def _levels(sigma: float, centre: float, width: float) -> tuple[Array, Array]:
    """A quadrature rule over the values that |x| and the parent of η_m can take."""
    edges = np.sort(np.concatenate([centre + width * _SPREAD, sigma * _SPREAD[3:]]))
    return gauss_panels(np.maximum(edges, 0), 8)


def _crossings(parent: Array, level: Array, outwards: bool) -> Array:
    """Rice's rate for |x| to cross ``level`` in one direction."""
    xx, xy, _, yy = parent[:4]
    sigma, spread = np.sqrt(xx), np.sqrt(yy - xy**2 / xx)
    drift = level * xy / xx * (1 if outwards else -1)
    return 2 * normal_density(level / sigma) / sigma * spread * normal_excess(drift / spread)


def _fatigue_rate(oscillator: BilinearOscillator, xx: Array, xy: Array, yy: Array) -> Array:
    """The mean of eq. 2.18, from the absolute moments of a Gaussian pair."""
    a = oscillator.fatigue_exponent
    size = np.sqrt(2 * xx) / oscillator.fatigue_ductility
    coupling = hyp2f1((1 - a) / 2, -0.5, 0.5, xy**2 / (xx * yy))
    return a * gamma(a / 2) / np.pi * size**a * np.sqrt(yy / xx) * coupling
