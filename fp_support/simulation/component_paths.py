"""Paths of a sum of independent components, such as the earthquake model of chapter 8."""

import numpy as np

from fp_support._checks import Array
from fp_support.process import ComplexArray, Components
from fp_support.response import History
from fp_support.simulation.source import Indices


def components_step(parts: Components) -> float:
    """A step in seconds that resolves the frequencies which make up the variance of ẋ."""
    energy, speed = (np.sum(np.abs(y) ** 2, axis=1) for y in (parts.value, parts.rate))
    moving = (energy > 0) & (speed > 0)
    if not moving.any():
        return parts.dt
    frequency = np.sqrt(speed[moving] / energy[moving]) / (2 * np.pi)
    # The cubic between samples errs as frequency⁴; so weigh the fastest components most.
    return float(1 / (10 * np.average(frequency**2, weights=speed[moving]) ** 0.5))


class ComponentPaths:
    """x = ξ @ basis, for a row ξ of independent standard normals.

    The grid takes every ``stride``-th sample, and ends at the duration or the last sample.
    """

    def __init__(self, parts: Components, duration: float, stride: int) -> None:
        known = parts.dt * np.arange(parts.value.shape[1])
        end = min(duration, known[-1])
        stop = max(int(np.searchsorted(known, end - 1e-6 * parts.dt)), 1)
        last = _between(parts, stop - 1, (end - known[stop - 1]) / parts.dt)
        value = np.column_stack([parts.value[:, :stop:stride], last[0]])
        rate = np.column_stack([parts.rate[:, :stop:stride], last[1]])
        self._value = value = np.sqrt(2) * np.vstack([value.real, value.imag])
        self._rate = rate = np.sqrt(2) * np.vstack([rate.real, rate.imag])
        self.size = max(value.shape)
        self.history = History.from_moments(
            time=np.append(known[:stop:stride], end),
            variance=np.sum(value**2, axis=0),
            rate_variance=np.sum(rate**2, axis=0),
            covariance=np.sum(value * rate, axis=0),
        )

    def unseen(self, score: Array) -> Array:
        return np.zeros_like(score)  # the paths are smooth, and the grid resolves them

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        normal = rng.standard_normal((count, len(self._value)))
        return normal @ self._value, normal @ self._rate

    def covariance(self, step: Indices, of_x: Array, of_rate: Array) -> tuple[Array, Array]:
        mix = (self._value[:, step] * of_x + self._rate[:, step] * of_rate).T
        return mix @ self._value, mix @ self._rate


def _between(parts: Components, sample: int, s: float) -> tuple[ComplexArray, ComplexArray]:
    """The components and their rates a share ``s`` of a step after ``sample``, by a cubic."""
    (y0, y1), (v0, v1) = (y[:, sample : sample + 2].T for y in (parts.value, parts.rate))
    chord = (y1 - y0) / parts.dt
    square, cube = 3 * chord - 2 * v0 - v1, v0 + v1 - 2 * chord
    return y0 + s * parts.dt * (v0 + s * (square + s * cube)), v0 + s * (2 * square + 3 * s * cube)
