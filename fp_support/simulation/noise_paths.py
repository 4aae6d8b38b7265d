"""Paths of an oscillator under modulated white noise, exact at every step."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fp_support._checks import Array
from fp_support.process import ComplexArray, FilteredNoise
from fp_support.quadrature import gauss_panels
from fp_support.recursion import accumulate
from fp_support.response import History
from fp_support.simulation.limits import BATCH
from fp_support.simulation.source import Indices

_FADED = 1e-30  # a decay that counts as complete, since subnormal numbers are slow
_RESOLVED = 1e-4  # of the variance: the change that finer panels may still make to a kick's


def noise_step(noise: FilteredNoise) -> float:
    """A step in seconds at which the samples all but fix the peaks between them.

    The variance that they leave open is at most ζ(ω dt)³/48 of the response's.
    """
    return 1 / (noise.frequency * max(6, 8 * (noise.damping / 0.05) ** (1 / 3)))


class NoisePaths:
    """With ż = λz + g(t) w(t) / ω_d, the response is x = Im z and ẋ = Im λz.

    Each step turns and shrinks z and adds a normal kick, so one filter makes a path.
    """

    batch = BATCH

    def __init__(self, noise: FilteredNoise, duration: float, steps: int) -> None:
        time = np.linspace(0, duration, steps + 1)
        self.size, self.rows = time.size, [slice(0, time.size)]
        self._pole = pole = noise.pole
        self._turn = turn = np.exp(pole * time[1])

        # E|kick|² and E[kick²] fix a kick's law; factor it over two standard normals.
        power, square = _kick_moments(noise, time)
        real = np.sqrt((power + square.real) / 2)
        shared = square.imag / 2 / np.where(real > 0, real, np.inf)
        own = np.sqrt(np.maximum((power - square.real) / 2 - shared**2, 0))
        self._factor = real, shared, own

        power = accumulate(abs(turn) ** 2, power)
        square = accumulate(turn**2, square)
        self._power, self._square = power / 2j, square / 2j
        self.history = History.from_moments(time, *noise.moments(power / 2, square / 2))
        # Row k holds exp(λ|t - t_k|), up to step k in one table and after it in the other.
        decay, zeros = np.exp(pole * time), np.zeros(time.size)
        decay[np.abs(decay) < _FADED] = 0
        self._before = sliding_window_view(np.append(decay[::-1], zeros[1:]), time.size)[::-1]
        self._after = sliding_window_view(np.append(zeros, decay[1:]), time.size)[::-1]

    def unseen(self, score: Array) -> Array:
        # White noise makes ẋ rough, so a slow exit can cross again within a step. The powers
        # follow from scaling; the constants are fitted to counts on ever finer grids.
        damping = -self._pole.real / abs(self._pole)
        on_fine_grid = -0.4 * self._pole.real * self.history.time[1]
        return 1 / (1 / on_fine_grid + (score / damping) ** 2 / 0.7)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        real, shared, own = self._factor
        kicks = rng.standard_normal((count, 2 * self.size)).view(complex)
        kicks.imag *= own
        kicks.imag += kicks.real * shared
        kicks.real *= real
        return self._state(accumulate(self._turn, kicks))

    def covariance(self, step: Indices, of_x: Array, of_rate: Array) -> tuple[Array, Array]:
        mix = of_x + of_rate * self._pole
        z: Any = self._before[step]
        z *= mix[:, None]
        other = z.conj()
        other *= self._power
        z *= self._square
        z -= other
        later: Any = self._after[step]
        later *= z[np.arange(step.size), step][:, None]
        z += later
        return self._state(z)

    def _state(self, z: ComplexArray) -> tuple[Array, Array]:
        return z.imag, (self._pole * z).imag


def _kick_moments(noise: FilteredNoise, time: Array) -> tuple[Array, ComplexArray]:
    """E|kick|² and E[kick²] for all time before zero, and then for each step.

    They are integrals of g² exp(rate × time left), the rate being 2 Re λ or 2λ.
    """
    rates = 2 * np.array([noise.pole.real, noise.pole])

    def over_steps(panels: int) -> ComplexArray:
        nodes, weights = gauss_panels(np.linspace(0, time[1], panels + 1), 4)
        weights = weights[:, None] * np.exp(np.outer(nodes[::-1], rates))
        if noise.modulation is None:
            return np.tile(weights.sum(axis=0), (time.size - 1, 1))
        return np.dot(noise.gain(time[:-1, None] + nodes) ** 2, weights)

    panels = max(2**10 // time.size, 1)
    kicks = over_steps(panels)
    # The modulation may jump or spike within a step: halve the panels until that is resolved.
    while noise.modulation is not None and (panels := 2 * panels) * time.size <= 2**17:
        coarse, kicks = kicks[:, 0].real, over_steps(panels)
        power = kicks[:, 0].real
        built_up = min(power.sum(), power.max() / -np.expm1(rates[0].real * time[1]))
        if np.abs(power - coarse).max() < _RESOLVED * built_up:
            break
    earlier = (0.0 if noise.at_rest else noise.gain(time[:1])[0] ** 2) / -rates
    power, square = noise.intensity / noise.pole.imag**2 * np.vstack([earlier, kicks]).T
    return power.real, square
