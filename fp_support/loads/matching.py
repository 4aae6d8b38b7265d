"""The density of a ground whose mean response spectrum is a given one."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.first_passage import mean_peak
from fp_support.process import modulation_at
from fp_support.recursion import pole_of
from fp_support.response import History, Response

_PERIODS = 0.001, 100.0  # seconds: the range of a table
_DAMPINGS = 0.005, 0.5  # lighter takes too many tones, and heavier tells no frequencies apart
_SPACING = 0.1  # of the oscillators, in ln f: about the width of a resonance with 5 % damping
_STEPS = 200  # in the duration. They follow the modulation, and need not follow a cycle.
# Peak factors are dear and change little, so each set serves several corrections of the density.
_ROUNDS, _CORRECTIONS = 3, 5
# On the bandwidth in Vanmarcke's law. Simulated peaks want his 1.2 if steady, and 1 if brief.
_POWER = 1.1
_MISSED = 0.1  # the relative gap at which a spectrum counts as not met


def matched_density(
    periods: ArrayLike,
    psa: ArrayLike,
    duration: float,
    modulation: Callable[[Any], Any] | None,
    damping: float,
) -> tuple[Array, Array]:
    """Frequencies and densities, corrected by the squared ratio of each oscillator's mean peak."""
    natural, target = _oscillators(periods, psa)
    check.between("damping", damping, *_DAMPINGS)
    hertz = np.concatenate([[0], natural, [1.5 * natural[-1]]])  # the density is 0 at both ends
    time = np.linspace(0, duration, _STEPS + 1)
    shares = _unit_moments(hertz, damping, time, modulation_at(modulation, time))
    wanted = target / (2 * np.pi * natural) ** 2
    density = damping * target**2 / natural  # the shape that white noise would need
    for _ in range(_ROUNDS):
        factors = _mean_peaks(time, shares @ density) / _largest_rms(shares, density)
        for _ in range(_CORRECTIONS):
            density = density * (wanted / (factors * _largest_rms(shares, density))) ** 2
    ratio = _mean_peaks(time, shares @ density) / wanted
    if abs(ratio[worst := np.argmax(abs(ratio - 1))] - 1) > _MISSED:
        warnings.warn(
            f"no ground of this duration meets psa: at {1 / natural[worst]:.3g} s its mean "
            f"spectrum is {ratio[worst]:.2f} times the target, which is too steep or rough there",
            stacklevel=3,
        )
    return hertz, np.pad(density, 1)


def _oscillators(periods: ArrayLike, psa: ArrayLike) -> tuple[Array, Array]:
    """Rising frequencies that span the table, and its accelerations there, read on log-log axes."""
    seconds, target = check.finite_array("periods", periods), check.finite_array("psa", psa)
    if seconds.ndim != 1 or seconds.size < 2 or np.unique(seconds).size < seconds.size:
        check.refuse("periods", periods, "two or more different values")
    if target.shape != seconds.shape:
        check.refuse("the shape of psa", target.shape, f"that of periods {seconds.shape}")
    check.positive("the least of periods", seconds.min())
    check.positive("the least of psa", target.min())
    if seconds.min() < _PERIODS[0] or seconds.max() > _PERIODS[1]:
        check.refuse("periods", periods, "from {:g} to {:g} s".format(*_PERIODS))
    order = np.argsort(-seconds)
    known = -np.log(seconds[order])
    places = np.linspace(known[0], known[-1], int(np.ptp(known) / _SPACING) + 2)
    return np.exp(places), np.exp(np.interp(places, known, np.log(target[order])))


def _unit_moments(hertz: Array, damping: float, time: Array, gain: Array) -> Array:
    """The four moments of each oscillator at each time, for a unit density at each of ``hertz``.

    Seen from a frame that turns with a tone, the load is just the modulation. So a step that is
    exact for a linear load may be far longer than a cycle.
    """
    count = int(np.log(4 * hertz[-1] / hertz[1]) / min(damping / 2, _SPACING / 4))
    tones = np.geomspace(hertz[1] / 4, hertz[-1], count)
    hats = [np.interp(tones, hertz, unit) for unit in np.eye(hertz.size)[1:-1]]
    variances = np.transpose(hats * np.gradient(tones))
    pole = np.array([pole_of(natural, damping) for natural in hertz[1:-1]])[:, None]
    poles = np.array([pole, pole.conj()])
    rate = poles - 2j * np.pi * tones
    turn, state = np.exp(rate * time[1]), np.zeros_like(rate)
    new = (np.expm1(rate * time[1]) / (rate * time[1]) - 1) / rate
    old = (turn - 1) / rate - new
    moments = np.zeros((pole.size, 4, time.size, pole.size))
    for step in range(1, time.size):
        state = turn * state + old * gain[step - 1] + new * gain[step]
        x, speed = ((y[0] - y[1]) / (2j * pole.imag) for y in (state, poles * state))
        cross = x.conj() * speed
        parts = np.stack([abs(x) ** 2, abs(speed) ** 2, cross.real, cross.imag], axis=1)
        moments[:, :, step] = parts @ variances
    return moments


def _largest_rms(shares: Array, density: Array) -> Array:
    return np.sqrt((shares[:, 0] @ density).max(axis=1))


def _mean_peaks(time: Array, moments: Array) -> Array:
    responses = (Response.from_history(History.from_moments(time, *row)) for row in moments)
    return np.array([mean_peak(response, time[-1], power=_POWER) for response in responses])
