"""The moments of an oscillator under modulated white noise, for any modulation (chapter 5).

With the pole λ and ż = λz + g(t) w(t), the response is x = Im z / ω_d and ẋ = Im(λz) / ω_d.
Every moment of z then obeys an equation of first order, which a recursive filter solves.
"""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from fp_support import _checks as check
from fp_support.process import FilteredNoise
from fp_support.recursion import relax
from fp_support.response import History

_STEPS_PER_CYCLE = 32
_MOST_CYCLES = 100_000


def noise_history(noise: FilteredNoise, duration: float) -> History:
    """The response's statistics from time zero to ``duration`` seconds."""
    cycles = duration * noise.frequency
    if cycles > _MOST_CYCLES:
        limit = f"at most {_MOST_CYCLES / noise.frequency:g} s ({_MOST_CYCLES} cycles)"
        check.refuse("duration", duration, limit + " for a response that varies in time")
    steps = max(int(np.ceil(_STEPS_PER_CYCLE * cycles)), 200)
    # The bandwidth is a small difference of large moments, so they get a finer grid.
    refinement = int(np.clip(2**20 // steps, 1, 8))
    time = np.linspace(0, duration or 1 / noise.frequency, steps * refinement + 1)
    dt, gain, pole = time[1], noise.gain(time), noise.pole
    before = 0.0 if noise.at_rest else gain[0]

    # λ₁ pairs x with its response to the noise's Hilbert transform, whose covariance with
    # the noise is 1/(πτ). So it needs no integral over frequency, and has no slow tail.
    kernel = np.exp(pole.real * time) * np.sinc(pole.imag * time / np.pi) * pole.imag / np.pi
    change, steady = gain - before, np.arccos(noise.damping) / np.pi
    ends = (kernel[0] * change + kernel * change[0]) / 2
    size = next_fast_len(2 * time.size, real=True)  # scipy.signal takes a second to import
    convolved = irfft(rfft(kernel, size) * rfft(change, size), size)[: time.size]
    coupling = before * steady + dt * (convolved - ends)

    decay, scale = 2 * pole.real, noise.intensity / (2 * pole.imag**2)
    power = scale * relax(decay, gain**2, dt, -(before**2) / decay)  # E|z|²
    square = scale * relax(2 * pole, gain**2, dt, -(before**2) / (2 * pole))  # E[z²]
    paired = scale * relax(decay, 2 * gain * coupling, dt, -2 * steady * before**2 / decay)
    first_moment = pole.imag * paired
    return History.from_moments(time, *noise.moments(power, square), first_moment)[::refinement]
