"""The assumed density of one storey, and the averages that close its moment equations.

The parents are multiplied by a series of their orthogonal polynomials (the paper's approximation
i), and what lies beyond a bound is then lumped on it (approximation ii, eq. 3.32).

A term is a row of four integers. As a moment they are the powers of x, y, z and η_m. In the
series they are the degrees of the polynomials in the same four variables of the parents, each
made independent of those before it in the order x, z, y.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from numpy.polynomial.polynomial import polyvander

from fp_support._checks import Array
from fp_support.companions.hysteretic.parents import PeakParent, above_zero
from fp_support.companions.hysteretic.products import exponents
from fp_support.companions.hysteretic.system import BilinearOscillator
from fp_support.quadrature import gauss_panels
from fp_support.strength import normal_density

_REACH = 7.0  # of the quadrature, in standard deviations
# Every average is even in the motion, so x > 0 stands for both signs.
_SCORES, _WIDTHS = gauss_panels(np.linspace(0, _REACH, 5), 8)
_PANEL = gauss_panels(np.array([0, 1.0]), 28)


def is_carried(degree: int, motion: Any, peak: Any) -> Any:
    """Where eq. 3.17 is cut, for a product of the motion of one degree times one of η_m of another.

    Those of the highest ``degree`` go with 1 and η_m. Each two degrees less allow one more η_m.
    """
    return motion + 2 * np.maximum(peak - 1, 0) <= degree


@cache
def terms(degree: int, taken: int = 0) -> Any:
    """Those carried beside ``taken`` variables from outside the storey; first those without η_m."""
    motion = exponents(3, range(taken % 2, degree - taken + 1, 2))
    rows = np.array([[*row, power] for power in range(degree + 1) for row in motion])
    return rows[is_carried(degree, rows[:, :3].sum(axis=1) + taken, rows[:, 3])]


@dataclass(frozen=True)
class PeakLaw:
    """The density of |x| and η_m at one instant: its parents, and the series in those two."""

    sigma: float
    parent: PeakParent
    coefficients: Array

    def below(self, limit: float) -> float:
        """P(η_m < ``limit``), by eqs. 3.33 and 3.34. A cut series can stray outside 0 to 1."""
        degree, most = np.subtract(self.coefficients.shape, 1)
        share = min(limit / self.sigma / _REACH, 1)
        score = share * _SCORES
        series = hermevander(score, degree) @ self.coefficients
        inner = np.sum(series * self.parent.below(limit, self.sigma * score, most), axis=1)
        return float(2 * share * _WIDTHS * normal_density(score) @ inner)


class Series:
    """Averages of moments (the rows) over each term of the series (the columns)."""

    def __init__(self, storey: BilinearOscillator, root: Array, peak: PeakParent, degree: int):
        self.storey, self.sigma, self.peak, self.degree = storey, root[0, 0], peak, degree
        x = self.sigma * _SCORES
        hermite = 2 * _WIDTHS * normal_density(_SCORES) * hermevander(_SCORES, degree).T
        self._by_x = polyvander(x, degree + 1).T[:, None] * hermite
        self._by_peak, self._lump = peak.averages(x, degree // 2 + 1)
        self._given_x = _given_x(root, degree)
        a = storey.fatigue_exponent
        speed = 2 * self._given_x["outwards"] - self._given_x["all"]  # y becomes |y|
        self._given_x["fatigue"] = a * x ** (a - 1) / storey.fatigue_ductility**a * speed

    def _sum(self, part: str, powers: Any, columns: Any, by_peak: Array) -> Array:
        # A power of −1 comes only from differentiating a constant, and is then multiplied by 0.
        (a, b, c), (i, j, k) = powers.T[..., None], columns[:, :3].T
        factors = self._by_x[a, i], self._given_x[part][c, k, b, j], by_peak
        return np.einsum("...x,...x,...x->...", *factors)

    def average(self, part: str, rows: Any, columns: Any, extra: Any = (0, 0, 0)) -> Array:
        """Over a ``part`` of the motion, and with ``extra`` powers of x, y and z."""
        by_peak = self._by_peak[rows[:, 3:], columns[:, 3]]
        return self._sum(part, rows[:, :3] + extra, columns, by_peak)

    def slip(self, carried: Any) -> Array:
        """What g takes from the rate of each moment (eq. 2.15)."""
        return carried[:, 2:3] * self.average("slipping", carried, carried, (0, 1, -1))

    def records(self, carried: Any) -> Array:
        """What new records add (eq. 2.17). They are set on the lump, where η_m is |x|."""
        power = carried[:, 3:]
        powers = carried[:, :3] + (power - 1) * [1, 0, 0] + [0, 1, 0]
        return power * self._sum("outwards", powers, carried, self._lump[carried[:, 3]])

    def damage(self, plain: Any) -> Array:
        """The rates of eqs. 2.18 to 2.20 times each product of x, y and z. |g| is g z."""
        share = 1 - self.storey.stiffness_ratio
        by_x, by_z = (self.average("slipping", plain, plain, e) for e in ((1, 1, 0), (0, 1, 1)))
        fatigue = self.average("fatigue", plain, plain, (0, 1, 0))
        return np.array([fatigue, share * by_z, share * self.storey.restoring_force(by_x, by_z)])

    def next_peak(self, coefficients: Array) -> Array:
        """The mean and standard deviation that the parent of the peak should match."""
        rows = np.array([[0, 0, 0, 1], [0, 0, 0, 2], [1, 0, 0, 0], [2, 0, 0, 0], [1, 0, 0, 1]])
        found = self.average("all", rows, terms(self.degree)) @ coefficients
        return self.peak.wanted(found[:2], found[2:4], found[4])

    def law(self, coefficients: Array) -> PeakLaw:
        carried = terms(self.degree)
        kept = ~carried[:, 1:3].any(axis=1)
        table = np.zeros((self.degree + 1, self.degree // 2 + 2))
        table[carried[kept, 0], carried[kept, 3]] = coefficients[kept]
        return PeakLaw(self.sigma, self.peak, table)


def _given_x(root: Array, degree: int) -> dict[str, Array]:
    """E[z^c He_k y^b He_j] at each node of x, as [c, k, b, j, x], over parts of the motion.

    Quadrature covers z, with a panel for each lump and one between. The integral over y is exact.
    """
    first = _SCORES[:, None, None]
    bounds = (np.array([[-np.inf], [-1], [1], [np.inf]]) - root[1, 0] * first) / root[1, 1]
    edges = np.clip(bounds, -_REACH, _REACH)
    second = edges[:, :-1] + np.diff(edges, axis=1) * _PANEL[0]
    weight = np.diff(edges, axis=1) * _PANEL[1] * normal_density(second)
    z = np.clip(root[1, 0] * first + root[1, 1] * second, -1, 1)
    hermite = weight[..., None] * hermevander(second, degree)
    by_z = polyvander(z, degree + 1)[..., None] * hermite[..., None, :]
    by_z = by_z.reshape(*z.shape, -1).swapaxes(2, 3)
    mean_y = root[2, 0] * first + root[2, 1] * second
    forwards, every = (
        by_z @ above_zero(mean_y, root[2, 2], degree + 1, degree, anywhere).reshape(*z.shape, -1)
        for anywhere in (False, True)
    )
    parts = {
        "all": every.sum(axis=1),
        "outwards": forwards.sum(axis=1),
        "slipping": forwards[:, 2] + every[:, 0] - forwards[:, 0],
    }
    shape = (degree + 2, degree + 1) * 2 + (-1,)
    return {name: np.moveaxis(part, 0, -1).reshape(shape).copy() for name, part in parts.items()}
