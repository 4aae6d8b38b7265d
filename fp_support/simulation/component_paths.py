"""Paths of a sum of independent components, such as the earthquake model of chapter 8."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from fp_support._checks import Array
from fp_support.process import Components
from fp_support.response import History


class ComponentPaths:
    """x = ξ @ value, for a row ξ of independent standard normals."""

    def __init__(self, parts: Components, duration: float, stride: int) -> None:
        known = parts.dt * np.arange(parts.value.shape[1])
        end = min(duration, known[-1])
        kept = slice(0, max(int(np.searchsorted(known, end - 1e-6 * parts.dt)), 1), stride)
        last = slice(kept.stop - 1, kept.stop + 1)
        cubic = CubicHermiteSpline(known[last], parts.value[:, last], parts.rate[:, last], axis=1)
        value = np.column_stack([parts.value[:, kept], cubic(end)])
        rate = np.column_stack([parts.rate[:, kept], cubic(end, 1)])
        self.time = np.append(known[kept], end)
        self.value, self.rate = (np.sqrt(2) * np.vstack([y.real, y.imag]) for y in (value, rate))
        self.size = max(self.value.shape)
        pairs = [(self.value, self.value), (self.rate, self.rate), (self.value, self.rate)]
        self.history = History.from_moments(self.time, *(np.sum(a * b, axis=0) for a, b in pairs))

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        normal = rng.standard_normal((count, len(self.value)))
        return normal @ self.value, normal @ self.rate

    def covariance(self, node: Array, of_x: Array, of_rate: Array) -> tuple[Array, Array]:
        mix = (self.value[:, node] * of_x + self.rate[:, node] * of_rate).T
        return mix @ self.value, mix @ self.rate
