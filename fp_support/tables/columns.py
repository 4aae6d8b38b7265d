"""A table with a header, and the named columns of numbers in it."""

import re
import unicodedata
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.tables.cells import advice
from fp_support.tables.files import read_text
from fp_support.tables.table import Table
from fp_support.tables.text import FilePath, quoted

if TYPE_CHECKING:
    import pandas as pd

_KIP, _INCH, _FOOT = 4448.2216152605, 0.0254, 0.3048
# For the unit that ends a column's name, the others that a header may give. A ton is in doubt.
_UNITS: dict[str, dict[str, float]] = {
    "": {},
    "_kg": {"t": 1e3, "tonne": 1e3, "tonnes": 1e3, "kN s2/m": 1e3, "kip s2/in": _KIP / _INCH},
    "_kg_per_m": {"t/m": 1e3},
    "_m": {"cm": 1e-2, "mm": 1e-3, "in": _INCH, "ft": _FOOT},
    "_m2": {"cm2": 1e-4, "mm2": 1e-6},
    "_m4": {"cm4": 1e-8, "mm4": 1e-12},
    "_N_m2": {"kN m2": 1e3, "MN m2": 1e6, "N mm2": 1e-6},
    "_N_per_m": {"kN/m": 1e3, "MN/m": 1e6, "N/mm": 1e3, "kN/cm": 1e5, "kN/mm": 1e6}
    | {"kip/in": _KIP / _INCH, "kip/ft": _KIP / _FOOT},
    "_ratio": {"ratio %": 0.01, "%": 0.01},
}
_NEEDLESS = re.compile("^(store?y|floor|lateral|drift)+(?=mass|stiff|height|capacity)")
_MOST_ROWS = 500
_TOTAL = re.compile(r"\W*(totals?|sum(me)?|gesamt|合計|σ)\W*", re.IGNORECASE)


def read_table(path: FilePath) -> "pd.DataFrame":
    """A table with a header, as people save it: see docs/records.md.

    Numbers become floats and empty cells NaN; any other cell stays text. ``attrs["lines"]`` has
    the line of the file that each row came from. A file that is no table raises ``ValueError``.
    """
    import pandas as pd

    table = Table.find(read_text(path), wide=True)
    names = table.names
    if not names:
        table.refuse(f"needs a header above it that names all {table.width} columns", row=0)
    if (long := table.counts > len(names)).any():
        table.refuse(f"too many cells: the header names only {len(names)}", long.argmax())
    columns = {}
    for index, name in enumerate(names):
        if name in columns:
            table.text.refuse(f"the header has two columns called {quoted(name)}", table.header)
        values = table.values[:, index] if index < table.width else np.full(len(table.rows), np.nan)
        column = list(values.tolist())
        for row in np.flatnonzero(~np.isfinite(values)):
            column[row] = table.cell(row, index) or np.nan
        columns[name or f"column {index + 1}"] = column
    table.check_unread()
    frame = pd.DataFrame(columns)
    frame.attrs["lines"] = table.lines.tolist()
    return frame


@dataclass(frozen=True)
class Columns:
    """The columns of numbers that describe a structure, each greater than 0 unless listed.

    Case and punctuation in a header are free, and other columns are ignored.
    """

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    may_be_zero: tuple[str, ...] = ()
    may_be_blank: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()  # known, so not listed as unused, but neither read nor checked

    def checked(
        self, table: "pd.DataFrame", source: str, from_file: bool = False
    ) -> "pd.DataFrame":
        """These columns as floats, labelled by their row: from 1, not counting the header.

        A refusal calls the table ``source``. So does ``attrs["places"][row]`` of the result,
        "mast.csv, row 2 (line 3)", with which a caller's own refusals can begin.
        """
        import pandas as pd

        check.instance(source, table, pd.DataFrame)
        lines, parsed = table.attrs.get("lines", ()) if from_file else (), "lines" in table.attrs
        names, sizes = self._meanings(list(map(str, table.columns)), source)
        table = table.set_axis(names, axis=1).set_axis(range(1, len(table) + 1)).dropna(how="all")
        if not 1 <= len(table) <= _MOST_ROWS:
            raise ValueError(f"{source} must have 1 to {_MOST_ROWS} rows, not {len(table)}")
        places = {
            row: f"{source}, row {row}" + (f" (line {lines[row - 1]})" if row <= len(lines) else "")
            for row in table.index
        }
        for row, *cells in table.itertuples():
            if total := next(filter(_TOTAL.fullmatch, map(str, cells)), None):
                raise ValueError(f"{places[row]}: {quoted(total)} marks a row of totals; remove it")
        columns = {x: size * self._numbers(table[x], places, parsed) for x, size in sizes.items()}
        frame = pd.DataFrame(columns, index=table.index)
        known = {*sizes, *(x for x in names for y in self.skipped if _size(x, *_units(y)))}
        frame.attrs["places"], frame.attrs["unused"] = places, [x for x in names if x not in known]
        return frame

    def _meanings(self, headings: list[str], source: str) -> tuple[list[str], dict[str, float]]:
        """The headings with ours in place, and their units' sizes: "Mass (t)" is ``mass_kg``."""
        names, sizes = headings.copy(), {}
        for name in self.required + self.optional:
            stem, units = _units(name)
            found = {i: size for i, x in enumerate(headings) if (size := _size(x, stem, units))}
            # "mass (t)" may stand beside mass_kg, for the eye.
            found = {i: size for i, size in found.items() if size == 1} or found
            if len(found) > 1:
                raise ValueError(f"{source} has the column {name} twice: keep one")
            if found:
                index, sizes[name] = found.popitem()
                names[index] = name
            elif name in self.required:
                near = [quoted(x) for x in headings if _letters(x).startswith(_letters(stem))]
                spelt = ", ".join(x.replace("_per_", "/").replace("_", " ").strip() for x in units)
                raise ValueError(
                    f"{source} has no column {name}: it needs {', '.join(self.required)}, "
                    f"and has {', '.join(headings[:15]) or 'none'}"
                    + (f"; write {near[0]} as {stem} with one unit: {spelt}" if near else "")
                )
        return names, sizes

    def _numbers(self, column: "pd.Series", places: dict[int, str], parsed: bool) -> Array:
        import pandas as pd

        name = str(column.name)
        # What the file's own decimal mark made no number of must not get a second reading.
        cells = column.map(lambda x: np.nan if isinstance(x, str) else x) if parsed else column
        values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
        blank = np.array([pd.isna(cell) or not str(cell).strip() for cell in column])
        may_be_zero = name in self.may_be_zero
        good = np.isfinite(values) & (values >= 0 if may_be_zero else values > 0)
        bad = ~good & ~blank if name in self.may_be_blank else ~good
        if bad.any():
            first = int(np.argmax(bad))
            allowed = "a number, 0 or more" if may_be_zero else "a number greater than 0"
            found = "blank" if blank[first] else repr(str(column.iloc[first])[:30])
            found += advice(found.strip("'")) if parsed and np.isnan(values[first]) else ""
            raise ValueError(
                f"{places[column.index[first]]}: {name} must be {allowed}, not {found}"
            )
        return values


def _units(name: str) -> tuple[str, dict[str, float]]:
    """A column's name without its unit, and the sizes of the units that it may have."""
    unit = max(filter(name.endswith, _UNITS), key=len)
    return name.removesuffix(unit), {unit: 1.0, **_UNITS[unit]}


def _size(heading: str, stem: str, units: dict[str, float]) -> float | None:
    """The size of the unit in ``heading``, if that is ``stem`` with one of ``units``."""
    sizes = {_letters(stem + unit): size for unit, size in units.items()}
    words, bracket = map(_letters, heading.replace("[", "(").partition("(")[::2])
    if words in sizes and bracket not in ("", "pct"):
        # A row of units may only repeat the name's own: height_m (m) is not height (mm).
        return sizes[words] if sizes[words] == sizes.get(_letters(stem) + bracket) else None
    return sizes.get(words + bracket)


def _letters(name: str) -> str:
    """What is left of a name however it is typed: "EI (N·m²)" is ``EI_N_m2``."""
    plain = unicodedata.normalize("NFKC", name).lower().replace("/", "per").replace("%", "pct")
    return _NEEDLESS.sub("", "".join(filter(str.isalnum, plain)))
