"""A measured spectrum from a table."""

import re

import numpy as np

from fp_support._checks import Array
from fp_support.records.units import folded
from fp_support.tables.files import read_text
from fp_support.tables.table import Table
from fp_support.tables.text import FilePath, quoted

_FREQUENCY = re.compile(r"(f|hz)(?![a-z])|fr[eé]q|周波数|振動数")
_OTHER_AXIS = re.compile(r"(?<![a-z])(rad|omega|[km]hz|rpm|period|time|db)(?![a-z])|ω|周期")


def read_spectrum(path: FilePath) -> tuple[Array, Array]:
    """Frequency in Hz and one-sided density per Hz, from a table of those two columns.

    The pair is what ``Response.from_spectrum`` takes. The density keeps the file's unit of
    stress. Any fault is a ``ValueError`` that names the file, the line and the cause.
    """
    table = Table.find(read_text(path))
    names = table.names or [""] * table.usual_width
    # A column without a name, among named ones, is the row number that pandas writes.
    columns = [i for i, name in enumerate(names) if name or not table.names]
    if len(columns) > 2:
        columns = [i for i in columns if i < table.width and table.numeric[i]]
    if len(columns) != 2:
        table.refuse(f"a spectrum has two columns, frequency and density, not {len(columns)}", 0)
    for name in names:
        if _OTHER_AXIS.search(folded(name)):
            table.refuse(f"needs frequency in Hz and density per Hz, not {quoted(name)}")
    columns.sort(key=lambda index: not _FREQUENCY.match(folded(names[index])))
    frequency, density = (table.column(index) for index in columns)
    if frequency.size < 2:
        table.refuse("a spectrum needs two rows or more", row=0)
    for name, values in ("frequency", frequency), ("density", density):
        if values[row := values.argmin()] < 0:
            cause = f"{name} {values[row]:g} is negative; give a one-sided spectrum, not in dB"
            table.refuse(cause, row)
    if not density.any():
        table.refuse("the density is zero everywhere")
    order = 1 if frequency[-1] > frequency[0] else -1
    if (disordered := order * np.diff(frequency) <= 0).any():
        row = disordered.argmax() + 1
        table.refuse(f"frequency {frequency[row]:g} repeats or is out of order", row)
    return frequency[::order].copy(), density[::order].copy()
