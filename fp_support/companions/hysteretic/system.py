"""The bilinear oscillator and the noise that shakes it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array

# The largest ductility (2.17), fatigue (2.18), plastic deformation (2.19) and energy (2.20).
MEASURES = ("ductility", "fatigue", "plastic", "energy")


@dataclass(frozen=True)
class BilinearOscillator:
    """ẍ + 2ζ ẋ + r x + (1 − r) z = force, where z follows x but stops at ±1 (eqs. 2.14 to 2.16).

    ``stiffness_ratio`` is r, the stiffness after yield over that before. ``damping`` is ζ, the
    paper's h. Fatigue damage (eq. 2.18) has the exponent a, and reaches 1 in one push to η_F.
    """

    stiffness_ratio: float
    damping: float
    fatigue_exponent: float = 2.0
    fatigue_ductility: float = 10.0

    def __post_init__(self) -> None:
        for name in ("stiffness_ratio", "damping"):
            if not 0 <= check.finite(name, getattr(self, name)) <= 1:
                check.refuse(name, getattr(self, name), "from 0 to 1")
        if check.finite("fatigue_exponent", self.fatigue_exponent) < 1:
            check.refuse("fatigue_exponent", self.fatigue_exponent, "1 or more")
        check.positive("fatigue_ductility", self.fatigue_ductility)

    def restoring_force(self, x: Any, z: Any) -> Any:
        """φ, in yield forces (eq. 2.14)."""
        return self.stiffness_ratio * x + (1 - self.stiffness_ratio) * z


@dataclass(frozen=True)
class Shaking:
    """The force α(t) w(t) of eq. 3.29, where E[w(t) w(t + τ)] = ``intensity`` δ(τ).

    ``modulation`` is α, or None for 1. Under w alone, an oscillator that stayed elastic would
    settle at a variance of intensity / 4ζ.
    """

    intensity: float
    modulation: Callable[[Any], Any] | None = None

    def __post_init__(self) -> None:
        check.positive("intensity", self.intensity)
        if self.modulation is not None and not callable(self.modulation):
            check.refuse("modulation", self.modulation, "a function of time, or None")

    def power(self, time: float) -> float:
        """Γ of eq. 3.11: the rate at which the noise adds to the variance of the velocity."""
        if self.modulation is None:
            return self.intensity
        return self.intensity * check.finite("modulation(t)", self.modulation(time)) ** 2


def checked_times(time: ArrayLike) -> Array:
    times = check.finite_array("time", time)
    if times.ndim != 1 or times.size < 2 or times[0] != 0 or (np.diff(times) <= 0).any():
        check.refuse("time", time, "two or more instants that rise from 0")
    return times
