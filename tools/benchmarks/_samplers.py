"""Two other samplers of first passage, for an oscillator or a building that starts at rest.

Both need a grid. The noise is constant over each step, and failure is judged at the steps.
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.signal import cont2discrete, lfilter
from scipy.special import ndtr, ndtri

from fp_support._checks import Array


class GriddedOscillator:
    """The displacement at each step, in stationary rms, from one standard normal per step."""

    def __init__(self, frequency: float, damping: float, duration: float, dt: float) -> None:
        omega = 2 * np.pi * frequency
        system = [np.sqrt(4 * damping * omega**3 / dt)], [1, 2 * damping * omega, omega**2]
        numerator, self._denominator, _ = cont2discrete(system, dt)
        self._numerator = numerator[0, 1:]
        self.steps = steps = round(duration / dt)
        impulse = self(np.eye(1, steps)[0])
        self.sigma = np.sqrt(np.cumsum(impulse**2))
        self.influence = sliding_window_view(np.append(impulse[::-1], np.zeros(steps - 1)), steps)[
            ::-1
        ]

    def __call__(self, noise: Array) -> Array:
        return lfilter(self._numerator, self._denominator, noise)


class GriddedBuilding:
    """The same for a structure's ``impulse`` response, on modulated Kanai-Tajimi noise.

    The soil is a recursive filter, and the structure one convolution, however many its modes.
    """

    def __init__(
        self, impulse: Array, dt: float, intensity: float, modulation: Callable[[Array], Array]
    ) -> None:
        omega, zeta, self.steps = 2 * np.pi * 2.5, 0.6, impulse.size
        system = [2 * zeta * omega, omega**2], [1, 2 * zeta * omega, omega**2]
        numerator, denominator, _ = cont2discrete(system, dt, "foh")
        self._soil = numerator[0] * np.sqrt(intensity / (2 * dt)), denominator
        self._gain = modulation(dt * np.arange(self.steps))
        self._size = fft.next_fast_len(2 * self.steps, real=True)
        self._transfer = fft.rfft(impulse * dt, self._size)
        self.influence = np.ascontiguousarray(self(np.eye(self.steps)).T)
        self.sigma = np.maximum(np.linalg.norm(self.influence, axis=1), 1e-100)

    def __call__(self, noise: Array) -> Array:
        ground = fft.rfft(lfilter(*self._soil, noise) * self._gain, self._size)
        return fft.irfft(ground * self._transfer, self._size)[..., : self.steps]


def au_beck(
    oscillator: GriddedOscillator | GriddedBuilding, level: float, paths: int, seed: int
) -> float:
    """Au and Beck's (2001) sampler for a union of linear events, with barriers at ±``level``.

    It is vectorised in batches that fit the cache.
    """
    rng, steps = np.random.default_rng(seed), oscillator.steps
    sigma, influence = oscillator.sigma, oscillator.influence
    chance = ndtr(-level / sigma)
    # By symmetry, only the upper barrier need be forced.
    step = rng.choice(steps, paths, p=chance / chance.sum())
    forced = -ndtri((1 - rng.random(paths)) * chance[step]) * sigma[step]
    total = 0.0
    for done in range(0, paths, 50):
        at, value = step[done : done + 50], forced[done : done + 50]
        noise, rows = rng.standard_normal((at.size, steps)), influence[at]
        rows *= ((value - np.einsum("ij,ij->i", rows, noise)) / sigma[at] ** 2)[:, None]
        noise += rows
        failing = np.count_nonzero(np.abs(oscillator(noise)) >= level, axis=1)
        total += np.sum(1 / np.maximum(failing, 1))
    return float(2 * chance.sum() * total / paths)


def subset_simulation(oscillator: GriddedOscillator, level: float, paths: int, seed: int) -> float:
    """OpenTURNS's subset simulation with ``paths`` per level and a vectorised limit state."""
    import openturns as ot

    def largest(sample: Array) -> Array:
        return np.abs(oscillator(np.asarray(sample))).max(axis=1, keepdims=True)

    ot.TBB.SetThreadsNumber(1)
    ot.RandomGenerator.SetSeed(seed)
    model = ot.PythonFunction(oscillator.steps, 1, func_sample=largest)
    output = ot.CompositeRandomVector(model, ot.RandomVector(ot.Normal(oscillator.steps)))
    algorithm = ot.SubsetSampling(ot.ThresholdEvent(output, ot.Greater(), level))
    algorithm.setMaximumOuterSampling(1)
    algorithm.setBlockSize(paths)
    algorithm.run()
    return float(algorithm.getResult().getProbabilityEstimate())
