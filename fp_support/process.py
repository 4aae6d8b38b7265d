"""The three ways in which the package defines a whole Gaussian process.

Moments are enough for the approximate methods. Simulation needs the process itself, so a
``Response`` carries one of these descriptions when it has one. All have zero mean.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.recursion import pole_of

ComplexArray = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class FilteredNoise:
    """An oscillator under white noise multiplied by ``modulation(t)`` (eqs. 1.42 and 5.23).

    ``sigma`` is the stationary rms under the unmodulated noise. Unless it starts at rest,
    the oscillator has met the noise of time zero for ever.
    """

    frequency: float
    damping: float
    sigma: float
    at_rest: bool = False
    modulation: Callable[[Any], Any] | None = None

    @property
    def pole(self) -> complex:
        """λ = -ζω + iω_d. With ż = λz + noise, the response is Im z / ω_d."""
        return pole_of(self.frequency, self.damping)

    @property
    def intensity(self) -> float:
        """The variance of the unmodulated noise's integral over one second (eq. 1.45)."""
        return 4 * self.damping * (2 * np.pi * self.frequency) ** 3 * self.sigma**2

    def gain(self, time: Array) -> Array:
        """The modulation at each of ``time``, whether or not it was written for arrays."""
        if self.modulation is None:
            return np.ones_like(time)
        try:
            values = np.broadcast_to(self.modulation(time), time.shape)
        except (TypeError, ValueError):
            values = np.array([self.modulation(t) for t in time.flat]).reshape(time.shape)
        return check.finite_array("modulation(t)", values * 1.0)

    def scaled(self, factor: float) -> Self:
        return replace(self, sigma=self.sigma * factor)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A stationary process: one-sided density per Hz, linear between points, zero outside."""

    frequency: Array
    density: Array

    def moment(self, order: int) -> float:
        """The spectral moment λ_order = ∫ ω^order S df; Simpson's rule is exact up to order 2."""
        omega, density = 2 * np.pi * self.frequency, self.density
        ends = omega**order * density
        middles = ((omega[:-1] + omega[1:]) / 2) ** order * (density[:-1] + density[1:]) / 2
        return float(np.diff(self.frequency) @ (ends[:-1] + 4 * middles + ends[1:]) / 6)

    def scaled(self, factor: float) -> Self:
        return replace(self, density=self.density * factor**2)


@dataclass(frozen=True, eq=False)
class Components:
    """x(t) = Σ 2 Re(y_i(t) ξ_i), the ξ_i independent complex normals with E|ξ|² = 1.

    ``value`` holds y_i and ``rate`` its time derivative: a row per component and a column
    per step ``dt``, from time zero.
    """

    dt: float
    value: ComplexArray
    rate: ComplexArray

    def scaled(self, factor: float) -> Self:
        return replace(self, value=self.value * factor, rate=self.rate * factor)


Process = FilteredNoise | Spectrum | Components
