"""A shear building's table of storeys, in the order that its labels give."""

import math
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from fp_support.tables.columns import Columns, read_table
from fp_support.tables.text import FilePath, Text, quoted

if TYPE_CHECKING:
    import pandas as pd

_SPRINGS, _LIMITS = ("mass_kg", "stiffness_N_per_m"), ("height_m", "capacity_m", "capacity_ratio")
_STOREY = (
    r"(?:stor(?:e?ys?|ies)|levels?|lvl?|floors?|fl|[eé]tage|niveau|geschoss|stock(?:werk)?|piso"
    r"|planta|nivel|piano|[階層楼层]+)"
)
_LABELS = re.compile(rf"(?i){_STOREY}[\W_]*(no|nr|num|number|name|label|id|level)?\W*")
# No other word may go with the number: B1 and UG1 are basements, and P1 is a penthouse.
_WORD = rf"(?:{_STOREY}|[eflnsz第]|st|nd|rd|th|og|no)[ ._-]*"
_NUMBERED = re.compile(rf"(?:{_WORD})*#?(\d{{1,3}})(?:\.0)?[ ._-]*(?:{_WORD})*")
_GROUND, _ROOF = re.compile(r"gf?|ground( floor)?|eg"), re.compile(r"roof|rf?l?|top|r階|屋上")
_ROUNDING = 1e-3  # of a printed total
_LOWEST_STOREY = 2  # m: levels this far apart are heights, and no count
_MOST_RATIO = 0.2  # no storey survives such a drift, so a larger number is a percentage


def read_storeys(path: FilePath) -> "pd.DataFrame":
    """A row for each storey from the ground up, numbered from 1. See docs/records.md.

    The columns are ``mass_kg`` and ``stiffness_N_per_m``; and, if the file has them, ``height_m``
    and the drift capacity, as ``capacity_m`` or as ``capacity_ratio`` to the height. A column such
    as "Story" or "Level" gives the order, which is otherwise from the ground up. Any other column
    is named in a warning.
    """
    return _read(path, Columns(_SPRINGS, _LIMITS))


def read_springs(path: FilePath) -> tuple["pd.Series", "pd.Series"]:
    """The masses and the stiffnesses alone, whatever the heights and the capacities hold."""
    storeys = _read(path, Columns(_SPRINGS, skipped=_LIMITS))
    return storeys["mass_kg"], storeys["stiffness_N_per_m"]


def _read(path: FilePath, columns: Columns) -> "pd.DataFrame":
    import pandas as pd

    whole = read_table(path)
    storeys = columns.checked(whole, Path(path).name, from_file=True)
    file, unused = Text(os.fspath(path), []), storeys.attrs["unused"]
    _check_capacity(storeys, file)
    if label := min(filter(_LABELS.fullmatch, unused), key=_is_level, default=None):
        unused.remove(label)
        labels = whole[label].set_axis(whole.index + 1)[storeys.index]
        storeys = storeys.loc[_ground_up(labels, storeys.attrs["places"])]
    if unused:
        order = "" if label else "; with no column storey, the first row is taken as the lowest"
        file.warn(f"these columns are not used: {', '.join(map(quoted, unused[:15]))}{order}")
    *others, last = storeys["mass_kg"]
    if not label and len(others) > 1 and math.isclose(last, sum(others), rel_tol=_ROUNDING):
        file.warn("the last row is read as a storey, but its mass is the total of the others")
    heights = list(storeys.get("height_m", []))
    if len(heights) > 1 and heights == sorted(set(heights)) and heights[-1] > 1.5 * heights[0]:
        file.warn("height_m is read as each storey's own, but it rises as a floor's level does")
    storeys.attrs = {}
    return storeys.set_axis(pd.RangeIndex(1, len(storeys) + 1, name="storey"))


def _check_capacity(storeys: "pd.DataFrame", file: Text) -> None:
    if "capacity_ratio" in storeys:
        if "capacity_m" in storeys or "height_m" not in storeys:
            file.refuse("capacity_ratio needs a column height_m, and no column capacity_m")
        if (most := storeys["capacity_ratio"].max()) > _MOST_RATIO:
            file.refuse(f"capacity_ratio must be {_MOST_RATIO} or less (2 % is 0.02), not {most:g}")


def _is_level(name: object) -> bool:
    """A column of that name may give heights, so any other column of labels outranks it."""
    return str(name).lower().startswith(("lev", "nive"))


def _ground_up(labels: "pd.Series", places: dict[int, str]) -> list[int]:
    """The rows in the order of labels such as 3, "Story3", "3F" and "Roof"."""
    if _is_level(labels.name) and labels.dtype == float:
        levels = labels.sort_values()
        if (levels.diff().fillna(levels) >= _LOWEST_STOREY).all():
            return list(levels.index)
    numbers = {}
    for row, cell in labels.astype(str).where(labels.notna(), "").items():
        label = cell.lower()
        if numbered := _NUMBERED.fullmatch(label):
            numbers[row] = float(numbered[1])
        elif _GROUND.fullmatch(label):
            numbers[row] = 0
        elif _ROOF.fullmatch(label) and math.inf not in numbers.values():
            numbers[row] = math.inf
        else:
            raise ValueError(
                f"{places[row]}: {labels.name} must number a storey above the ground, as 3 or "
                f"Story3 does, or be Roof, not {quoted(cell) if cell else 'blank'}"
            )
    rows = sorted(numbers, key=numbers.__getitem__)
    # The lowest storey may be called 0; and where floors are named up to a roof, 2.
    lowest, highest = numbers[rows[0]], numbers[rows[-1]]
    first = int(lowest) if lowest == 0 or (lowest, highest) == (2, math.inf) else 1
    for expected, row in enumerate(rows, first):
        if numbers[row] not in (expected, math.inf):
            raise ValueError(
                f"{places[row]}: {labels.name} must count from 1 with no gap or repeat, "
                f"so be {expected} here, not {numbers[row]:g}"
            )
    return rows
