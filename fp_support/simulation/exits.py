"""Exits from the safe band, including those that fall between two samples."""

import numpy as np

from fp_support._checks import Array


def exits_by_step(time: Array, x: Array, rate: Array, level: Array) -> Array:
    """True where a path passes ``level`` upwards; column 0 is a start above it."""
    above = x >= level[:, None]
    found = above.copy()
    found[:, 1:] &= ~above[:, :-1]
    rising = rate > 0
    turns = (rising[:, :-1] != rising[:, 1:]) & (above[:, :-1] == above[:, 1:])
    i, k = np.nonzero(turns & (rising[:, :-1] != above[:, :-1]))
    dt = time[k + 1] - time[k]
    x0, rise, v0, v1 = x[i, k], x[i, k + 1] - x[i, k], rate[i, k] * dt, rate[i, k + 1] * dt
    s = v0 / (v0 - v1)
    turn = x0 + s * (v0 + s * (3 * rise - 2 * v0 - v1 + s * (v0 + v1 - 2 * rise)))
    found[i, k + 1] = (turn >= level[i]) != above[i, k]
    return found
