"""Paths of a stationary process with a given spectrum, by the fast Fourier transform."""

import numpy as np
from scipy.fft import irfft

from fp_support._checks import Array
from fp_support.process import Spectrum
from fp_support.response import History

_FORGOTTEN = 0.01  # the correlation below which the process has forgotten its past
_LONGEST_MEMORY = 2**16  # steps


def variance_below(spectrum: Spectrum, frequency: Array) -> Array:
    """The integral of the density up to each ``frequency``."""
    f, density = spectrum.frequency, spectrum.density
    total = np.append(0, np.cumsum(np.diff(f) * (density[:-1] + density[1:]) / 2))
    inside = np.clip(frequency, f[0], f[-1])
    k = np.searchsorted(f, inside, side="right") - 1
    return total[k] + (inside - f[k]) * (density[k] + np.interp(inside, f, density)) / 2


def spectrum_step(spectrum: Spectrum) -> float:
    """A step that resolves the frequencies which make up the variance of ẋ."""
    f = spectrum.frequency
    f = np.interp(np.arange(8 * f.size - 7) / 8, np.arange(f.size), f)
    parts = np.maximum(np.diff(variance_below(spectrum, f)), 0) * (f[:-1] + f[1:]) ** 2
    share = np.append(0, np.cumsum(parts)) / parts.sum()
    return float(1 / np.max(np.interp([0.6, 0.9, 0.997], share, f) * [8, 5, 2.2]))


def _lines(spectrum: Spectrum, size: int, dt: float) -> tuple[Array, Array]:
    """The circular frequency and the variance of each harmonic of ``size`` steps."""
    edges = (np.arange(size // 2 + 1) - 0.5) / (size * dt)
    variance = np.maximum(np.diff(variance_below(spectrum, edges)), 0)
    return 2 * np.pi * np.arange(size // 2) / (size * dt), variance


def _sum_of_harmonics(amplitude: Array, size: int) -> Array:
    """Re Σ amplitude_j exp(iω_j t) at each step."""
    return (irfft(amplitude, size, norm="forward") + amplitude[..., :1].real) / 2


def _memory(spectrum: Spectrum, dt: float) -> int:
    """The steps after which the correlations of x and of ẋ stay small."""
    size = 1024
    while True:
        omega, variance = _lines(spectrum, size, dt)
        both = _sum_of_harmonics(np.array([variance, variance * omega**2]), size)[:, : size // 2]
        last = int(np.nonzero(np.abs(both) >= _FORGOTTEN * both[:, :1])[1].max()) + 1
        if last < size // 4 or last >= _LONGEST_MEMORY:
            return min(last, _LONGEST_MEMORY)
        size *= 4


class SpectrumPaths:
    """A sum of harmonics, whose period is longer than the duration plus the memory."""

    def __init__(self, spectrum: Spectrum, duration: float, steps: int) -> None:
        self.time = np.linspace(0, duration, steps + 1)
        dt = self.time[1]
        memory = _memory(spectrum, dt)
        least = max(steps + 1 + memory, 3 * memory, 128)
        # Lengths that transform quickly, by a rule that no library version can change.
        unit = 2 ** (int(np.log2(least)) - 3)
        self.size = unit * min(k for k in (8, 9, 10, 12, 15, 16) if k * unit >= least)
        self.omega, self.variance = omega, variance = _lines(spectrum, self.size, dt)
        ones = np.ones_like(self.time)
        self.history = History.from_moments(
            self.time, variance.sum() * ones, variance @ omega**2 * ones, 0 * ones
        )

    def _paths(self, amplitude: Array) -> tuple[Array, Array]:
        x = _sum_of_harmonics(amplitude, self.size)
        rate = _sum_of_harmonics(amplitude * (1j * self.omega), self.size)
        return x[:, : self.time.size], rate[:, : self.time.size]

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        normal = rng.standard_normal((count, 2 * self.omega.size)).view(complex)
        return self._paths(normal * np.sqrt(self.variance))

    def covariance(self, node: Array, of_x: Array, of_rate: Array) -> tuple[Array, Array]:
        mix = of_x[:, None] - 1j * self.omega * of_rate[:, None]
        return self._paths(
            self.variance * mix * np.exp(-1j * np.outer(self.time[node], self.omega))
        )
