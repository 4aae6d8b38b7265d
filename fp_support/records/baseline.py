"""Whether a record's baseline is off zero."""

import numpy as np

from fp_support._checks import Array

_FEWEST_SAMPLES = 20
_LEAST_SHARE_OF_PEAK = 0.002
_MOST_VELOCITY_RATIO = 3


def fault(acceleration: Array) -> str | None:
    """Words for an offset or a drift, or None.

    The ground comes back to rest, so a true record's straight-line fit carries little velocity.
    A false baseline carries several times more than all that is left without it.
    """
    peak = np.abs(acceleration).max()
    if acceleration.size < _FEWEST_SAMPLES:
        return None
    values, ramp = acceleration / peak, np.linspace(-1, 1, acceleration.size)
    offset, slope = values.mean(), (values * ramp).sum() / (ramp * ramp).sum()
    line = offset + slope * ramp
    false, true = (np.abs(np.cumsum(x)).max() for x in (line, values - line))
    share = abs(offset) + abs(slope)
    if share < _LEAST_SHARE_OF_PEAK or false < _MOST_VELOCITY_RATIO * true:
        return None
    if abs(slope) > abs(offset) / 2:
        found = f"a baseline that drifts from {peak * line[0]:.2g} to {peak * line[-1]:.2g} m/s²"
    else:
        found = f"an offset of {peak * offset:.2g} m/s²"
    return (
        f"has {found}, against a peak of {peak:.2g}, which distorts the response at long periods; "
        "the record's baseline_corrected() takes it away"
    )
