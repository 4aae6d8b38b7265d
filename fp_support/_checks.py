"""Argument checks. Each error names the argument, its value and what is allowed."""

from collections.abc import Collection
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating[Any]]


def refuse(name: str, value: object, allowed: str) -> NoReturn:
    shown = " ".join(repr(value.item() if isinstance(value, np.generic) else value).split())
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    raise ValueError(f"{name} must be {allowed}, not {shown}")


def finite(name: str, value: Any) -> float:
    is_real = np.ndim(value) == 0 and np.asarray(value).dtype.kind in "iuf"
    if not is_real or not np.isfinite(value):
        refuse(name, value, "a finite number")
    return float(value)


def positive(name: str, value: Any) -> float:
    if finite(name, value) <= 0:
        refuse(name, value, "greater than 0")
    return float(value)


def non_negative(name: str, value: Any) -> float:
    if finite(name, value) < 0:
        refuse(name, value, "0 or more")
    return float(value)


def fraction(name: str, value: Any) -> float:
    if not 0 < finite(name, value) < 1:
        refuse(name, value, "between 0 and 1, both excluded")
    return float(value)


def between(name: str, value: Any, least: float, most: float) -> float:
    if not least <= finite(name, value) <= most:
        refuse(name, value, f"from {least:g} to {most:g}")
    return float(value)


def modulation(value: object) -> None:
    if value is not None and not callable(value):
        refuse("modulation", value, "a function of time, or None")


def whole_number(name: str, value: Any, least: int, most: float = np.inf) -> int:
    is_whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    if not is_whole or not least <= value <= most:
        span = f", {least} or more" if most == np.inf else f" from {least} to {most}"
        refuse(name, value, "a whole number" + span)
    return int(value)


def one_of(name: str, value: Any, options: Collection[object]) -> None:
    if np.ndim(value) != 0 or isinstance(value, bool) or value not in list(options):
        refuse(name, value, "one of " + ", ".join(map(repr, options)))


def instance(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        refuse(name, value, f"a {kind.__name__}")


def times(name: str, values: ArrayLike) -> Array:
    time = finite_array(name, values)
    if time.ndim != 1 or time.size < 2 or time[0] != 0 or (np.diff(time) <= 0).any():
        refuse(name, values, "two or more times rising from 0")
    return time


def finite_array(name: str, values: ArrayLike, minimum: float = -np.inf) -> Array:
    """A copy of ``values`` as floats, all finite and none below ``minimum``."""
    try:
        array = np.asarray(values)
    except ValueError:
        refuse(name, values, "real numbers in rows of equal length")
    if array.dtype.kind not in "iuf":
        refuse(name, values, "real numbers")
    array = array.astype(float)
    bad = ~np.isfinite(array) | (array < minimum)
    if bad.any():
        where = f"{name}[{np.flatnonzero(bad)[0]}]" if array.ndim else name
        limit = "" if minimum == -np.inf else f" and {minimum:g} or more"
        refuse(where, array[bad][0], "finite" + limit)
    return array
