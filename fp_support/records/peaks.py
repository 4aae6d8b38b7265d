"""The peak response of a linear oscillator to ground motion that is linear between its samples.

With the pole λ and ż = λz − a(t), the relative displacement is Im z / ω_d and the absolute
acceleration is Im(λ²z) / ω_d. Each step of z is exact, as in Nigam and Jennings's method.
"""

import cmath
import math

import numpy as np

from fp_support._checks import Array
from fp_support.recursion import follow

_FEWEST_SAMPLES_PER_CYCLE = 6
_LOOKS_PER_CYCLE = 24


def peak_response(ground: Array, dt: float, period: float, damping: float) -> tuple[float, float]:
    """The largest relative displacement and absolute acceleration, starting from rest."""
    pole = 2 * math.pi / period * complex(-damping, math.sqrt(1 - damping**2))
    carried, old, new = _step(pole, dt, 1.0)
    state = follow(carried, old, new, ground)
    displacement = np.abs(state.imag).max()
    acceleration = np.abs((pole**2 * state).imag).max()

    # So short a cycle can hide its peak between two samples, so look there too.
    if period / dt < _FEWEST_SAMPLES_PER_CYCLE - 1e-9:
        looks = math.ceil(_LOOKS_PER_CYCLE * min(dt / period, 1) - 1e-9)
        for look in range(1, looks):
            carried, old, new = _step(pole, dt, look / looks)
            between = carried * state[:-1] + old * ground[:-1] + new * ground[1:]
            displacement = max(displacement, np.abs(between.imag).max())
            acceleration = max(acceleration, np.abs((pole**2 * between).imag).max())
    return displacement / pole.imag, acceleration / pole.imag


def _step(pole: complex, dt: float, part: float) -> tuple[complex, complex, complex]:
    """z, a ``part`` of a step on, as weights on z and on the samples before and after."""
    x = pole * dt * part
    # (eˣ − 1 − x) / x² cancels to nothing for a tiny step.
    series = 1 / 2 + x / 6 + x**2 / 24 + x**3 / 120
    ramp = (cmath.exp(x) - 1 - x) / x**2 if abs(x) > 1e-2 else series
    new = -dt * part**2 * ramp
    return cmath.exp(x), -dt * part * (1 + x * ramp) - new, new
