"""The ways in which the package defines a whole Gaussian process.

Moments are enough for the approximate methods. Simulation needs the process itself, so a
``Response`` carries one of these descriptions when it has one. All have zero mean.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.recursion import pole_of

ComplexArray = NDArray[np.complex128]

MOST_KEPT = 25_000_000  # components × steps, held for simulation; it takes 800 MB
_FORGOTTEN = 0.01  # the correlation below which a process has forgotten its past


def fast_length(least: int) -> int:
    """An even length that transforms quickly, by a rule that no library version can change."""
    unit = 2 ** max(least.bit_length() - 4, 1)
    return unit * min(k for k in (8, 9, 10, 12, 15, 16) if k * unit >= least)


def chirp_sum(values: NDArray[Any], turn: float, count: int, first: int = 0) -> ComplexArray:
    """Σ_k values[k] exp(2πi turn (first + k) n) along the last axis, for n from 0 to ``count`` - 1.

    Bluestein's 2kn = k² + n² - (n - k)² makes the sum a convolution. Unlike an FFT it takes any
    ``turn``, so the steps in time and in frequency are both free.
    """
    end = first + values.shape[-1]
    chirp = np.exp(1j * np.pi * turn * np.arange(max(count, end)) ** 2.0)
    lags = np.abs(np.arange(1 - end, count - first))
    size = fft.next_fast_len(lags.size)
    product = fft.fft(values * chirp[first:end], size) * fft.fft(chirp[lags].conj(), size)
    return chirp[:count] * fft.ifft(product)[..., lags.size - count : lags.size]


def modulation_at(modulation: Callable[[Any], Any] | None, time: Array) -> Array:
    """The modulation at each of ``time``, whether or not it was written for arrays."""
    if modulation is None:
        return np.ones_like(time)
    try:
        values = np.broadcast_to(modulation(time), time.shape)
    except (TypeError, ValueError):
        values = np.array([modulation(t) for t in time.flat]).reshape(time.shape)
    return check.finite_array("modulation(t)", values * 1.0 if values.dtype == bool else values)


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

    def moments(self, power: Array, square: ComplexArray) -> tuple[Array, Array, Array]:
        """var x, var ẋ and cov(x, ẋ) for x = Im z, from half of E|z|² and of E[z²]."""
        pole = self.pole
        rate_variance = abs(pole) ** 2 * power - (pole**2 * square).real
        return power - square.real, rate_variance, pole.real * power - (pole * square).real

    def gain(self, time: Array) -> Array:
        return modulation_at(self.modulation, time)

    def scaled(self, factor: float) -> Self:
        return replace(self, sigma=self.sigma * factor)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A stationary process: one-sided density per Hz, linear between points, zero outside.

    Outputs of one load are correlated by their ``phase`` at each frequency, in radians.
    """

    frequency: Array
    density: Array
    phase: Array | None = None

    @classmethod
    def checked(cls, frequency: ArrayLike, density: ArrayLike) -> Self:
        hertz = check.finite_array("frequency", frequency, minimum=0)
        values = check.finite_array("density", density, minimum=0)
        if hertz.ndim != 1 or hertz.size < 2 or (np.diff(hertz) <= 0).any():
            check.refuse("frequency", frequency, "two or more strictly rising values")
        if values.shape != hertz.shape:
            check.refuse("the shape of density", values.shape, f"that of frequency {hertz.shape}")
        if not values.any():
            check.refuse("density", density, "above 0 somewhere")
        return cls(hertz, values)

    def moment(self, order: int) -> float:
        """The spectral moment λ_order = ∫ ω^order S df; Simpson's rule is exact up to order 2."""
        omega, density = 2 * np.pi * self.frequency, self.density
        ends = omega**order * density
        middles = ((omega[:-1] + omega[1:]) / 2) ** order * (density[:-1] + density[1:]) / 2
        return float(np.diff(self.frequency) @ (ends[:-1] + 4 * middles + ends[1:]) / 6)

    def variance_below(self, frequency: Array) -> Array:
        """The integral of the density up to each ``frequency``."""
        f, density = self.frequency, self.density
        total = np.append(0, np.cumsum(np.diff(f) * (density[:-1] + density[1:]) / 2))
        inside = np.clip(frequency, f[0], f[-1])
        k = np.searchsorted(f, inside, side="right") - 1
        return total[k] + (inside - f[k]) * (density[k] + np.interp(inside, f, density)) / 2

    def lines(self, size: int, dt: float) -> tuple[Array, Array]:
        """The circular frequency and the variance of each harmonic of ``size`` steps."""
        edges = (np.arange(size // 2 + 1) - 0.5) / (size * dt)
        variance = np.maximum(np.diff(self.variance_below(edges)), 0)
        return 2 * np.pi * np.arange(size // 2) / (size * dt), variance

    def memory(self, dt: float, longest: int) -> int:
        """The steps after which the correlations of x and of ẋ stay small, up to ``longest``."""
        size = 1024
        while True:
            omega, variance = self.lines(size, dt)
            both = np.fft.fft([variance, variance * omega**2], size).real[:, : size // 2]
            last = int(np.nonzero(np.abs(both) >= _FORGOTTEN * both[:, :1])[1].max()) + 1
            if last < size // 4 or last >= longest:
                return min(last, longest)
            size *= 4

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

    @cached_property
    def safe_step(self) -> float:
        """A step in seconds that resolves the frequencies which make up the variance of ẋ."""
        energy, speed = (np.linalg.norm(y, axis=1) ** 2 for y in (self.value, self.rate))
        moving = (energy > 0) & (speed > 0)
        if not moving.any():
            return self.dt
        frequency = np.sqrt(speed[moving] / energy[moving]) / (2 * np.pi)
        # The cubic between samples errs as frequency⁴; so weigh the fastest components most.
        return float(1 / (10 * np.average(frequency**2, weights=speed[moving]) ** 0.5))


@dataclass(frozen=True, eq=False)
class ComponentStream:
    """``factor`` times components, which may be too many to keep: ``gather(duration)`` has them."""

    gather: Callable[[float], Components]
    factor: float = 1.0

    def scaled(self, factor: float) -> Self:
        return replace(self, factor=self.factor * factor)


Process = FilteredNoise | Spectrum | ComponentStream
