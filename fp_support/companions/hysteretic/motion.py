"""The state equations stepped through time: one history, or many for Monte Carlo."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.companions.hysteretic.system import (
    MEASURES,
    BilinearOscillator,
    Shaking,
    checked_times,
)

_LONGEST_STEP = 2 * np.pi / 40


@dataclass(frozen=True)
class Motion:
    """Histories along the first axis; a simulation has its samples along the second."""

    time: Array
    displacement: Array
    velocity: Array
    restoring_force: Array
    damage: dict[str, Array]  # by "ductility", "fatigue", "plastic" and "energy"

    def reliability(self, limit: float, measure: str = "ductility") -> Array:
        """The share of the samples whose damage is below ``limit``, at each time (eq. 3.34)."""
        check.one_of("measure", measure, MEASURES)
        safe = self.damage[measure] < check.positive("limit", limit)
        return safe.reshape(self.time.size, -1).mean(axis=1)


class _State:
    """Oscillators that start at rest and step by half a drift, a kick and half a drift."""

    def __init__(self, oscillator: BilinearOscillator, count: int) -> None:
        self.oscillator = oscillator
        self.x, self.y, self.z, self.worn = np.zeros((4, count))
        self.damage = {name: np.zeros(count) for name in MEASURES}

    def step(self, dt: float, impulse: Array | float) -> None:
        oscillator, drag = self.oscillator, self.oscillator.damping * dt
        self._move(self.y * (dt / 2))
        pull = dt * oscillator.restoring_force(self.x, self.z)
        self.y = ((1 - drag) * self.y - pull + impulse) / (1 + drag)
        self._move(self.y * (dt / 2))

    def _move(self, dx: Array) -> None:
        """Eqs. 2.15 to 2.20, integrated exactly over a move in one direction."""
        oscillator, damage = self.oscillator, self.damage
        x, free = self.x + dx, self.z + dx
        z = np.clip(free, -1, 1)
        slip = free - z  # g dt
        flow = (1 - oscillator.stiffness_ratio) * slip
        size = np.abs(x)
        worn = np.copysign((size / oscillator.fatigue_ductility) ** oscillator.fatigue_exponent, x)
        np.maximum(damage["ductility"], size, out=damage["ductility"])
        damage["fatigue"] += np.abs(worn - self.worn)
        damage["plastic"] += np.abs(flow)
        damage["energy"] += oscillator.restoring_force(x - slip / 2, z) * flow
        self.x, self.z, self.worn = x, z, worn

    def snapshot(self) -> Array:
        force = self.oscillator.restoring_force(self.x, self.z)
        return np.array([self.x, self.y, force, *self.damage.values()])


def respond(oscillator: BilinearOscillator, time: ArrayLike, force: ArrayLike) -> Motion:
    """The motion from rest under ``force``, which is linear between the instants of ``time``."""
    times, forces = checked_times(time), check.finite_array("force", force)
    if forces.shape != times.shape:
        check.refuse("force", force, f"{times.size} values, one for each time")
    history = _march(_State(oscillator, 1), times, lambda t, dt: np.interp(t, times, forces) * dt)
    return _motion(times, history[..., 0])


def simulate(
    oscillator: BilinearOscillator,
    shaking: Shaking,
    time: ArrayLike,
    samples: int = 10_000,
    seed: int = 0,
) -> Motion:
    """``samples`` motions from rest (eq. 3.29), recorded at the instants of ``time``."""
    times = checked_times(time)
    samples, random = check.whole_number("samples", samples, 1), np.random.default_rng(seed)

    def impulse(t: float, dt: float) -> Array:
        return np.sqrt(shaking.power(t) * dt) * random.standard_normal(samples)

    return _motion(times, _march(_State(oscillator, samples), times, impulse))


def _march(state: _State, times: Array, impulse: Callable[[float, float], Array | float]) -> Array:
    """A snapshot at each of ``times``; ``impulse(t, dt)`` acts in the step whose middle is t."""
    history = [state.snapshot()]
    for start, end in pairwise(times):
        # The allowance keeps round-off from adding a step, which would change every later draw.
        count = max(int(np.ceil((end - start) / _LONGEST_STEP - 1e-6)), 1)
        dt = (end - start) / count
        for middle in start + dt * (np.arange(count) + 0.5):
            state.step(dt, impulse(middle, dt))
        history.append(state.snapshot())
    return np.array(history)


def _motion(time: Array, history: Array) -> Motion:
    x, y, force, *damage = history.swapaxes(0, 1)
    return Motion(time, x, y, force, dict(zip(MEASURES, damage)))
