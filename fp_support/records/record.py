"""An accelerogram."""

from dataclasses import dataclass

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array


@dataclass(frozen=True, eq=False)
class Record:
    """Ground ``acceleration`` in m/s², sampled every ``dt`` seconds from time zero."""

    acceleration: Array
    dt: float
    title: str = ""

    def __post_init__(self) -> None:
        values = check.finite_array("acceleration", self.acceleration)
        if values.ndim != 1 or values.size < 2:
            check.refuse("the shape of acceleration", values.shape, "one row of 2 or more values")
        if not values.any():
            check.refuse("acceleration", values, "other than zero somewhere")
        values.flags.writeable = False
        object.__setattr__(self, "acceleration", values)
        object.__setattr__(self, "dt", check.positive("dt", self.dt))

    @property
    def time(self) -> Array:
        """The time of each sample, in seconds."""
        return self.dt * np.arange(self.acceleration.size, dtype=float)

    @property
    def duration(self) -> float:
        """The time of the last sample, in seconds."""
        return self.dt * (self.acceleration.size - 1)
