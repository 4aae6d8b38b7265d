"""The peak response of a linear oscillator to ground motion that is linear between its samples.

With the pole λ and ż = λz − a(t), the relative displacement is Im z / ω_d and the absolute
acceleration is Im(λ²z) / ω_d. Each step of z is exact, as in Nigam and Jennings's method.
"""

import math

import numpy as np

from fp_support._checks import Array
from fp_support.recursion import follow, pole_of, ramp_weights

_FEWEST_SAMPLES_PER_CYCLE = 6
_LOOKS_PER_CYCLE = 24


def peak_response(ground: Array, dt: float, period: float, damping: float) -> tuple[float, float]:
    """The largest relative displacement and absolute acceleration, starting from rest."""
    pole = pole_of(1 / period, damping)
    force = -ground
    state = follow(*ramp_weights(pole, dt), force)
    displacement = np.abs(state.imag).max()
    acceleration = np.abs((pole**2 * state).imag).max()

    # So short a cycle can hide its peak between two samples, so look there too.
    if period / dt < _FEWEST_SAMPLES_PER_CYCLE - 1e-9:
        looks = math.ceil(_LOOKS_PER_CYCLE * min(dt / period, 1) - 1e-9)
        for look in range(1, looks):
            carried, old, new = ramp_weights(pole, dt, look / looks)
            between = carried * state[:-1] + old * force[:-1] + new * force[1:]
            displacement = max(displacement, np.abs(between.imag).max())
            acceleration = max(acceleration, np.abs((pole**2 * between).imag).max())
    return displacement / pole.imag, acceleration / pole.imag
