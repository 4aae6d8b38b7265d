"""A column of time stamps to a time step."""

from collections.abc import Callable
from typing import NoReturn

import numpy as np

from fp_support._checks import Array
from fp_support.tables.table import Table


def look_like_time(values: Array) -> bool:
    """Whether an unnamed column moves steadily one way, if with a few faults."""
    values = values[np.isfinite(values)]
    # A rise from zero is time however uneven, and is best refused as such.
    from_zero = values.size > 2 and values[0] == 0 == values.min() and values[-1] == values.max()
    if from_zero and np.mean(np.diff(values) > 0) > 0.6:
        return True
    # Stamps rounded more coarsely than the step only move every other row or so.
    for stride in (1, 10) if values.size > 100 else (1,):
        steps = np.diff(values[::stride])
        usual = np.median(steps) if steps.size else 0.0
        if (
            usual
            and np.mean(abs(steps / usual - 1) < 0.51) > 0.65
            and np.mean(steps / usual > 0) > 0.75
        ):
            return True
    return False


def time_step(
    stamps: Array, refuse: Callable[[str, int], NoReturn], expected: float | None = None
) -> float:
    """The step that the stamps were rounded from, which may be the ``expected`` one.

    ``refuse`` takes a cause and the index of the stamp at fault.
    """
    if stamps.size < 2:
        refuse("has only one sample", 0)
    ticks, steps, place = np.arange(stamps.size), np.diff(stamps), _last_place(stamps)

    def scatter(step: float) -> float:
        return float(np.ptp(stamps - step * ticks))

    # Stamps too coarse to tell the step can still confirm it.
    coarse = expected and (steps == 0).any() and (steps >= 0).all() and stamps[-1] > stamps[0]
    if expected and coarse and scatter(expected) <= 1.001 * place.min():
        return expected
    if (steps <= 0).any():
        row = int((steps <= 0).argmax()) + 1
        fault = "goes backward" if steps[row - 1] else "repeats (if it is only rounded, give dt=)"
        refuse(f"time {fault}: {stamps[row]:.12g} follows {stamps[row - 1]:.12g}", row)

    step = float(stamps[-1] - stamps[0]) / steps.size
    # Each stamp may be off by its own rounding, and by its share of the last one's.
    last = min(np.ptp(steps[-20:]), place[-20:].min()) / 2
    allowed = np.minimum(place, 0.65 * step) + last * ticks / steps.size + 0.02 * step
    astray = abs(stamps - stamps[0] - step * ticks) > allowed
    if astray.any() or (abs(steps / step - 1) > 0.45).any():
        # Where the rate changes part of the way through, the first steps are the ones to trust.
        usual = np.quantile(steps[:9], 0.5, method="lower")
        fault_size = abs(steps - usual)
        row = int((fault_size > fault_size.max() / 2).argmax()) + 1
        found = f"a step of {steps[row - 1]:.6g} where {usual:.6g} is usual"
        refuse(f"time is uneven or has a gap: {found}", row)

    # Take the simplest step or rate that fits as well, so that 1/128 s comes back exactly.
    simple = [(float(f"{step:.{n}e}"), 1 / float(f"{1 / step:.{n}e}")) for n in range(7)]
    enough = 1.05 * scatter(step) + 1e-6 * step
    candidates = [expected or 0.0, *(value for pair in simple for value in pair)]
    near = (x for x in candidates if abs(x - step) * steps.size <= 2 * enough)
    return next((x for x in near if scatter(x) <= enough), step)


def check_step(table: Table, dt: float, stamps: Array | None = None) -> None:
    """Refuse ``stamps``, by default the first column, that do not keep to the header's step."""
    found = time_step(table.column(0) if stamps is None else stamps, table.refuse, dt)
    if abs(found / dt - 1) > 1e-3:
        table.refuse(f"time moves in steps of {found:g} s, but the header gives {dt:g} s", 0)


def _last_place(stamps: Array) -> Array:
    """The last decimal place in use in each stamp: 0.01 for 1.25."""
    place = np.zeros_like(stamps)
    for decimals in range(6, -1, -1):
        place[np.round(stamps, decimals) == stamps] = 10.0**-decimals
    return place
