"""Paths of a stationary process with a given spectrum, by the fast Fourier transform."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fp_support._checks import Array
from fp_support.process import Spectrum
from fp_support.response import History
from fp_support.simulation.source import Indices

_FORGOTTEN = 0.01  # the correlation below which the process has forgotten its past
_LONGEST_MEMORY = 2**16  # steps


def _variance_below(spectrum: Spectrum, frequency: Array) -> Array:
    """The integral of the density up to each ``frequency``."""
    f, density = spectrum.frequency, spectrum.density
    total = np.append(0, np.cumsum(np.diff(f) * (density[:-1] + density[1:]) / 2))
    inside = np.clip(frequency, f[0], f[-1])
    k = np.searchsorted(f, inside, side="right") - 1
    return total[k] + (inside - f[k]) * (density[k] + np.interp(inside, f, density)) / 2


def spectrum_step(spectrum: Spectrum) -> float:
    """A step in seconds that resolves the frequencies which make up the variance of ẋ."""
    f = spectrum.frequency
    f = np.interp(np.arange(8 * f.size - 7) / 8, np.arange(f.size), f)
    parts = np.maximum(np.diff(_variance_below(spectrum, f)), 0) * (f[:-1] + f[1:]) ** 2
    share = np.append(0, np.cumsum(parts)) / parts.sum()
    return float(1 / np.max(np.interp([0.6, 0.9, 0.997], share, f) * [8, 5, 2.2]))


def _lines(spectrum: Spectrum, size: int, dt: float) -> tuple[Array, Array]:
    """The circular frequency and the variance of each harmonic of ``size`` steps."""
    edges = (np.arange(size // 2 + 1) - 0.5) / (size * dt)
    variance = np.maximum(np.diff(_variance_below(spectrum, edges)), 0)
    return 2 * np.pi * np.arange(size // 2) / (size * dt), variance


def _sum_of_harmonics(amplitude: NDArray[Any], size: int, kept: slice = slice(None)) -> Array:
    """Re Σ amplitude_j exp(iω_j t) at the ``kept`` steps; a row for each row of amplitudes."""
    from scipy.fft import irfft

    return (irfft(amplitude, size, norm="forward")[:, kept] + amplitude[:, :1].real) / 2


def _memory(spectrum: Spectrum, dt: float, longest: int) -> int:
    """The steps after which the correlations of x and of ẋ stay small, up to ``longest``."""
    size = 1024
    while True:
        omega, variance = _lines(spectrum, size, dt)
        both = _sum_of_harmonics(np.array([variance, variance * omega**2]), size)[:, : size // 2]
        last = int(np.nonzero(np.abs(both) >= _FORGOTTEN * both[:, :1])[1].max()) + 1
        if last < size // 4 or last >= longest:
            return min(last, longest)
        size *= 4


class SpectrumPaths:
    """A sum of harmonics, whose period is longer than the duration plus the memory."""

    def __init__(self, spectrum: Spectrum, duration: float, steps: int) -> None:
        time = np.linspace(0, duration, steps + 1)
        memory = _memory(spectrum, time[1], min(512 * steps, _LONGEST_MEMORY))
        least = max(steps + 1 + memory, 3 * memory, 128)
        # Lengths that transform quickly, by a rule that no library version can change.
        unit = 2 ** (least.bit_length() - 4)
        self.size = unit * min(k for k in (8, 9, 10, 12, 15, 16) if k * unit >= least)
        omega, variance = _lines(spectrum, self.size, time[1])
        self._amplitude, self._derivative = np.sqrt(variance), 1j * omega

        # The autocovariance R, R' and -R'': row k of each holds it at the lags t - t_k.
        terms = np.array([variance, 1j * omega * variance, omega**2 * variance])
        by_lag = _sum_of_harmonics(terms, self.size)[:, np.arange(-steps, steps + 1)]
        self._lagged = [sliding_window_view(row.copy(), time.size)[::-1] for row in by_lag]
        ones = np.ones_like(time)
        self.history = History.from_moments(
            time, variance.sum() * ones, variance @ omega**2 * ones, 0 * ones
        )

    def unseen(self, score: Array) -> Array:
        return np.zeros_like(score)  # the paths are smooth, and the grid resolves them

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        amplitude = rng.standard_normal((count, self.size)).view(complex) * self._amplitude
        kept = slice(self.history.time.size)
        x = _sum_of_harmonics(amplitude, self.size, kept)
        return x, _sum_of_harmonics(amplitude * self._derivative, self.size, kept)

    def covariance(self, step: Indices, of_x: Array, of_rate: Array) -> tuple[Array, Array]:
        value, slope, bend = (table[step] for table in self._lagged)
        of_x, of_rate = of_x[:, None], of_rate[:, None]
        return of_x * value - of_rate * slope, of_x * slope + of_rate * bend
