"""The strength of a member: one random value, drawn once and constant in time."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.quadrature import gauss_panels

# Rare failures come from the far lower tail, so integrate out to a probability of 1e-57.
_REACH = 16.0


@dataclass(frozen=True)
class Strength:
    """The law of a strength S, in the units of the response.

    Build one with :meth:`fixed`, :meth:`normal`, :meth:`lognormal` or :meth:`from_scipy`.
    ``mean`` and ``cov`` (the thesis's δ_S, eq. 1.13) describe the law before any cut-off.
    """

    law: str
    mean: float
    cov: float
    lower: float = -np.inf
    upper: float = np.inf
    _scipy: Any = field(default=None, repr=False)
    _scipy_mean: float = field(default=1.0, repr=False)

    @classmethod
    def fixed(cls, value: float) -> Self:
        """A strength without scatter, in the units of the response."""
        return cls("fixed", check.positive("value", value), 0.0)

    @classmethod
    def normal(cls, mean: float, cov: float) -> Self:
        """A normal strength (eq. 2.18) with coefficient of variation ``cov``.

        It is not cut off at zero: a member whose strength is not positive fails at once.
        """
        return cls._named("normal", mean, cov)

    @classmethod
    def lognormal(cls, mean: float, cov: float) -> Self:
        """A lognormal strength (eq. 2.23); ``mean`` and ``cov`` are those of S, not of ln S."""
        return cls._named("lognormal", mean, cov)

    @classmethod
    def from_scipy(cls, frozen: Any) -> Self:
        """Any continuous law of ``scipy.stats``, such as ``weibull_min(12, scale=5)``."""
        if not hasattr(getattr(frozen, "dist", None), "pdf"):
            check.refuse("frozen", frozen, "a frozen continuous scipy.stats distribution")
        mean = check.positive("the mean of frozen", frozen.mean())
        return cls("scipy", mean, float(frozen.std()) / mean, _scipy=frozen, _scipy_mean=mean)

    @classmethod
    def _named(cls, law: str, mean: float, cov: float) -> Self:
        mean, cov = check.positive("mean", mean), check.non_negative("cov", cov)
        # Scatter below round-off cannot move the value, and would overflow the scores.
        return cls(law, mean, cov) if cov > 1e-14 else cls.fixed(mean)

    def proof_loaded(self, level: float) -> Self:
        """The law of the members that survived a test load ``level`` (eqs. 1.8 and 1.21)."""
        return self.truncated(lower=check.finite("level", level))

    def truncated(self, lower: float | None = None, upper: float | None = None) -> Self:
        """The law cut off below ``lower`` and above ``upper``, and renormalised (eq. 1.15)."""
        low = self.lower if lower is None else max(self.lower, check.finite("lower", lower))
        high = self.upper if upper is None else min(self.upper, check.finite("upper", upper))
        cut = replace(self, lower=low, upper=high)
        if not (low <= self.mean <= high if self.law == "fixed" else cut.kept > 1e-30):
            raise ValueError(
                f"no member survives: the levels must leave part of the {self.law} strength "
                f"of mean {self.mean:g}, not {low:g} to {high:g}"
            )
        return cut

    def scaled(self, factor: float) -> Self:
        """The law of ``factor`` times S: a larger section of the same material."""
        factor = check.positive("factor", factor)
        return replace(
            self, mean=self.mean * factor, lower=self.lower * factor, upper=self.upper * factor
        )

    def value(self, score: ArrayLike) -> Array:
        """The strength whose standard normal score is ``score``, under the uncut law."""
        z = np.asarray(score, dtype=float)
        if self.law == "lognormal":
            return self.mean * np.exp(self._log_sd * (z - self._log_sd / 2))
        if self.law == "scipy":
            values, low = np.empty_like(z), z < 0
            values[low] = self._scipy.ppf(ndtr(z[low]))
            values[~low] = self._scipy.isf(ndtr(-z[~low]))
            return values * self._scipy_scale
        return self.mean * (1 + self.cov * z)

    def score(self, value: ArrayLike) -> Array:
        """The inverse of :meth:`value`; infinite outside the law's support."""
        s = np.asarray(value, dtype=float)
        with np.errstate(divide="ignore"):
            if self.law == "lognormal":
                return np.log(np.maximum(s, 0) / self.mean) / self._log_sd + self._log_sd / 2
        if self.law == "scipy":
            below = self._scipy.cdf(s / self._scipy_scale)
            return np.where(
                below < 0.5, ndtri(below), -ndtri(self._scipy.sf(s / self._scipy_scale))
            )
        if self.law == "fixed":
            return np.where(s < self.mean, -np.inf, np.inf)
        return (s / self.mean - 1) / self.cov

    @property
    def kept(self) -> float:
        """The probability that the uncut law gives to the range ``lower`` to ``upper``."""
        return float(normal_mass(*self.score([self.lower, self.upper])))

    def density(self, value: ArrayLike) -> Array:
        """The probability density at ``value``, per unit of strength."""
        s = np.asarray(value, dtype=float)
        if self.law == "fixed":
            raise ValueError("a fixed strength has no density: cov must be greater than 0")
        if self.law == "scipy":
            uncut = self._scipy.pdf(s / self._scipy_scale) / self._scipy_scale
        elif self.law == "lognormal":
            uncut = normal_density(self.score(s)) / (self._log_sd * np.where(s > 0, s, 1))
        else:
            uncut = normal_density(self.score(s)) / (self.mean * self.cov)
        return np.where((s >= self.lower) & (s <= self.upper), uncut / self.kept, 0.0)

    def quadrature(self, breaks: ArrayLike = (), points: int = 10) -> tuple[Array, Array]:
        """Strengths and weights such that ``weights @ f(strengths)`` is the mean of f(S).

        ``breaks`` are strengths near which f changes quickly; panels end on them.
        """
        if self.law == "fixed":
            return np.array([self.mean]), np.array([1.0])
        low, high = np.clip(self.score([self.lower, self.upper]), -_REACH, _REACH)
        edges = np.concatenate([np.arange(-_REACH, _REACH, 0.5), self.score(breaks), [high]])
        scores, weights = gauss_panels(np.unique(np.clip(edges, low, high)), points)
        values, weights = self.value(scores), weights * normal_density(scores)
        usable = np.isfinite(values)  # some scipy laws overflow in the far tails
        return values[usable], weights[usable] / weights[usable].sum()

    @property
    def _log_sd(self) -> float:
        return float(np.sqrt(np.log1p(self.cov**2)))

    @property
    def _scipy_scale(self) -> float:
        return self.mean / self._scipy_mean


def normal_density(z: ArrayLike) -> Array:
    """The standard normal density φ."""
    return np.exp(-0.5 * np.square(z)) / np.sqrt(2 * np.pi)


def normal_excess(mean: ArrayLike) -> Array:
    """The mean of the positive part of a normal variable with this ``mean`` and unit variance."""
    return normal_density(mean) + mean * ndtr(mean)


def normal_mass(low: ArrayLike, high: ArrayLike) -> Array:
    """Φ(high) - Φ(low), taken from the nearer tail so that it keeps its digits."""
    low, high = np.asarray(low), np.asarray(high)
    return np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))
