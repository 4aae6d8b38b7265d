"""The table of segments that describes a tower, and its checks (see docs/tower.md)."""

import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd

from fp_support import _checks as check
from fp_support._checks import Array

REQUIRED = ("z_bottom_m", "z_top_m", "EI_N_m2", "mass_kg_per_m")
WIND = ("wind_width_m", "drag_coefficient")
SECTION = ("outer_diameter_m", "area_m2", "inertia_m4")
MOST_SEGMENTS = 500
UNNAMED = "the tower table"

# Heights typed to a few decimals still meet: a share of the tower's height.
_JOINT = 1e-5


def checked_segments(table: pd.DataFrame, source: str = UNNAMED) -> pd.DataFrame:
    """The known columns as floats, from the ground up, labelled by their row in ``table``.

    Rows count from 1, not including the header.
    """
    check.instance("segments", table, pd.DataFrame)
    lines = table.attrs.get("lines", ())

    def where(row: int) -> str:
        line = f" (line {lines[row - 1]})" if source != UNNAMED and row <= len(lines) else ""
        return f"{source}, row {row}{line}"

    known = {_letters(name): name for name in REQUIRED + WIND + SECTION}
    names = [known.get(_letters(str(name)), str(name)) for name in table.columns]
    for name in known.values():
        if name in REQUIRED and name not in names:
            raise ValueError(
                f"{source} has no column {name}: it needs {', '.join(REQUIRED)}, "
                f"and has {', '.join(names[:15]) or 'none'}"
            )
        if names.count(name) > 1:
            raise ValueError(f"{source} has the column {name} twice: keep one")
    table = table.set_axis(names, axis=1).set_axis(range(1, len(table) + 1)).dropna(how="all")
    if not 1 <= len(table) <= MOST_SEGMENTS:
        raise ValueError(f"{source} must have 1 to {MOST_SEGMENTS} rows, not {len(table)}")
    columns = {name: _numbers(table[name], where) for name in known.values() if name in names}
    segments = pd.DataFrame(columns, index=table.index).sort_values("z_bottom_m", kind="stable")
    _check_joints(segments, where)
    return segments


def _letters(name: str) -> str:
    """What is left of a name however it is typed: "EI (N·m²)" is ``EI_N_m2``."""
    plain = unicodedata.normalize("NFKC", name).lower().replace("/", "per")
    return "".join(filter(str.isalnum, plain))


def _numbers(column: pd.Series, where: Callable[[int], str]) -> Array:
    name = str(column.name)
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    blank = np.array([pd.isna(cell) or not str(cell).strip() for cell in column])
    may_be_zero = name in ("z_bottom_m", *WIND)
    good = np.isfinite(values) & (values >= 0 if may_be_zero else values > 0)
    bad = ~good & ~blank if name in SECTION else ~good
    if bad.any():
        first = int(np.argmax(bad))
        allowed = "a number, 0 or more" if may_be_zero else "a number greater than 0"
        found = "blank" if blank[first] else repr(str(column.iloc[first])[:30])
        raise ValueError(f"{where(column.index[first])}: {name} must be {allowed}, not {found}")
    return values


def _check_joints(segments: pd.DataFrame, where: Callable[[int], str]) -> None:
    slack = _JOINT * segments["z_top_m"].max()
    reached, below = 0.0, "the ground is"
    for row, bottom, top in zip(segments.index, segments["z_bottom_m"], segments["z_top_m"]):
        if top <= max(bottom, reached if abs(bottom - reached) <= slack else 0):
            raise ValueError(
                f"{where(row)}: z_top_m must be above z_bottom_m ({bottom:g}), not {top:g}"
            )
        if abs(bottom - reached) > slack:
            fault = "a gap" if bottom > reached else "an overlap"
            raise ValueError(
                f"{where(row)}: {fault}. This segment starts at {bottom:g} m, "
                f"but {below} at {reached:g} m"
            )
        reached, below = top, f"row {row} ends"
