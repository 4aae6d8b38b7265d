"""Paths of a stationary process with a given spectrum, by the fast Fourier transform."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fp_support._checks import Array
from fp_support.process import Spectrum, fast_length
from fp_support.response import History
from fp_support.simulation.limits import BATCH
from fp_support.simulation.source import Indices

_LONGEST_MEMORY = 2**16  # steps


def spectrum_step(spectrum: Spectrum) -> float:
    """A step in seconds that resolves the frequencies which make up the variance of ẋ."""
    f = spectrum.frequency
    f = np.interp(np.arange(8 * f.size - 7) / 8, np.arange(f.size), f)
    parts = np.maximum(np.diff(spectrum.variance_below(f)), 0) * (f[:-1] + f[1:]) ** 2
    share = np.append(0, np.cumsum(parts)) / parts.sum()
    return float(1 / np.max(np.interp([0.6, 0.9, 0.997], share, f) * [8, 5, 2.2]))


def _sum_of_harmonics(amplitude: NDArray[Any], size: int, kept: slice = slice(None)) -> Array:
    """Re Σ amplitude_j exp(iω_j t) at the ``kept`` steps; a row for each row of amplitudes."""
    from scipy.fft import irfft

    return (irfft(amplitude, size, norm="forward")[:, kept] + amplitude[:, :1].real) / 2


class SpectrumPaths:
    """A sum of harmonics, whose period is longer than the duration plus the memory."""

    batch = BATCH

    def __init__(self, spectrum: Spectrum, duration: float, steps: int) -> None:
        time = np.linspace(0, duration, steps + 1)
        memory = spectrum.memory(time[1], min(512 * steps, _LONGEST_MEMORY))
        self.size = fast_length(max(steps + 1 + memory, 3 * memory, 128))
        omega, variance = spectrum.lines(self.size, time[1])
        self._amplitude, self._derivative = np.sqrt(variance), 1j * omega

        # The autocovariance R, R' and -R'': row k of each holds it at the lags t - t_k.
        terms = np.array([variance, 1j * omega * variance, omega**2 * variance])
        by_lag = _sum_of_harmonics(terms, self.size)[:, np.arange(-steps, steps + 1)]
        self._lagged = [sliding_window_view(row.copy(), time.size)[::-1] for row in by_lag]
        moments = np.outer([variance.sum(), variance @ omega**2, 0.0], np.ones_like(time))
        self.history = History.from_moments(time, *moments)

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
