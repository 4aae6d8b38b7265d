"""A load that swells and dies away: the function that multiplies the noise (chapter 5)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array


@dataclass(frozen=True)
class TwoExponentials:
    """g(t) = exp(-slow t) - exp(-fast t) from time zero on (eq. 5.23 with C₁ = 1).

    The rates are the thesis's β₁ and β₂, per second: ``fast`` sets the rise and ``slow`` the
    decay. Pass it to ``Oscillator.white_noise`` as the ``modulation``.
    """

    slow: float
    fast: float

    def __post_init__(self) -> None:
        if check.positive("slow", self.slow) >= check.positive("fast", self.fast):
            check.refuse("fast", self.fast, f"greater than slow ({self.slow:g})")

    def __call__(self, time: ArrayLike) -> Array:
        """g at ``time`` in seconds."""
        since = np.maximum(check.finite_array("time", time), 0)
        return np.exp(-self.slow * since) - np.exp(-self.fast * since)

    @property
    def peak_time(self) -> float:
        """When g is largest, in seconds."""
        return float(np.log(self.fast / self.slow) / (self.fast - self.slow))
