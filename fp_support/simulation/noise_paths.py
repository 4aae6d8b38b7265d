"""Paths of an oscillator under modulated white noise, exact at every step."""

import numpy as np

from fp_support._checks import Array
from fp_support.process import FilteredNoise
from fp_support.quadrature import gauss_panels
from fp_support.response import History


class NoisePaths:
    """With ż = λz + g(t) w(t) / ω_d, the response is x = Im z and ẋ = Im λz."""

    def __init__(self, noise: FilteredNoise, duration: float, steps: int) -> None:
        from scipy.signal import lfilter

        self.time = time = np.linspace(0, duration, steps + 1)
        self.pole = pole = noise.pole
        self.size = time.size
        self.turn = turn = np.exp(pole * time[1])
        nodes, weights = gauss_panels(time[:2], 8)
        scale = noise.intensity / pole.imag**2
        gain = noise.gain(time[:-1, None] + nodes) ** 2
        before = 0.0 if noise.at_rest else noise.gain(time[:1])[0] ** 2
        power = scale * np.append(
            -before / (2 * pole.real), gain @ (weights * np.exp(2 * pole.real * nodes[::-1]))
        )
        square = scale * np.append(
            -before / (2 * pole), gain @ (weights * np.exp(2 * pole * nodes[::-1]))
        )
        real = np.sqrt((power + square.real) / 2)
        shared = square.imag / 2 / np.where(real > 0, real, np.inf)
        self.first = real + 1j * shared
        self.second = np.sqrt(np.maximum((power - square.real) / 2 - shared**2, 0))
        power = lfilter([1], [1, -(abs(turn) ** 2)], power)
        square = lfilter([1], [1, -(turn**2)], square)
        self.power, self.square = power, square
        self.history = History.from_moments(
            time,
            (power - square.real) / 2,
            (abs(pole) ** 2 * power - (pole**2 * square).real) / 2,
            (pole.real * power - (pole * square).real) / 2,
        )

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        from scipy.signal import lfilter

        normal = rng.standard_normal((count, self.time.size, 2))
        kicks = normal[..., 0] * self.first + 1j * normal[..., 1] * self.second
        z = lfilter([1], [1, -self.turn], kicks)
        return z.imag.copy(), (self.pole * z).imag.copy()

    def covariance(self, node: Array, of_x: Array, of_rate: Array) -> tuple[Array, Array]:
        lag = np.arange(self.time.size) - node[:, None]
        decay = np.exp(self.pole * self.time)[np.abs(lag)]
        c = (of_x + of_rate * self.pole)[:, None]
        early = c * decay
        early = (self.square * early - self.power * early.conj()) / 2j
        z = np.where(lag <= 0, early, early[np.arange(node.size), node][:, None] * decay)
        return z.imag, (self.pole * z).imag
