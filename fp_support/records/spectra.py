"""A measured spectrum from a table."""

import re

import numpy as np

from fp_support._checks import Array
from fp_support.records import densities, endings
from fp_support.records.units import folded
from fp_support.tables.files import read_text
from fp_support.tables.table import Table
from fp_support.tables.text import FilePath, quoted

_FREQUENCY = re.compile(r"(f|hz)(?![a-z])|fr[eé]q|周波数|振動数")
_OTHER_AXIS = re.compile(
    r"(?<![a-z])(rad|omega|[km]hz|rpm|cpm|p[eé]riod[eos]?|time|db|log\d*|wavenumber)(?![a-z])"
    r"|^t_?n?( ?[(\[]|$)|[(\[](s|sec|ms)[)\]]$|ω|周期|時間"
)
_OTHER_AXIS_IN_TITLE = re.compile(r"(\bper|/) ?\(?rad\b|\b(in|units?:?) \(?(rad/s|db|khz)\b")
_TWO_SIDED = re.compile(r"(two|double|2).?sided|bilateral|両側")
_ONE_SIDED = re.compile(r"(one|single|1).?sided|片側")


def read_spectrum(path: FilePath, units: str | None = None) -> tuple[Array, Array]:
    """Frequency in Hz and one-sided density per Hz, from a table of those two columns.

    The pair is what ``Response.from_spectrum`` takes. The density keeps the file's unit, unless
    ``units`` names the unit of stress wanted, such as "MPa". Then a header's Pa²/Hz is converted,
    a unit that is no stress is refused, and a file that states none is taken to be in it. An
    amplitude per √Hz is squared. Any fault is a ``ValueError`` that names the file, the line and
    the cause.
    """
    pascals = None if units is None else densities.wanted(units)
    table = Table.find(read_text(path))
    names = table.names or [""] * table.usual_width
    # A column without a name, among named ones, is the row number that pandas writes.
    columns = [i for i, name in enumerate(names) if name or not table.names]
    if len(columns) > 2:
        columns = [i for i in columns if i < table.width and table.numeric[i]]
    for name in names:
        if _OTHER_AXIS.search(folded(name)):
            table.refuse(f"needs frequency in Hz and density per Hz, not {quoted(name)}")
    if len(columns) != 2:
        table.check_rows()
        table.refuse(f"a spectrum has two columns, frequency and density, not {len(columns)}", 0)
    columns.sort(key=lambda index: not _FREQUENCY.match(folded(names[index])))
    unit = _unit(table, names[columns[1]])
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
    scale = 1.0
    if pascals and not unit and densities.mentions_other(names[columns[1]], pascals):
        table.refuse(
            f"cannot make out the unit of {quoted(names[columns[1]])}; write it as Pa^2/Hz"
        )
    if pascals and unit:
        if not unit.pascals:
            table.refuse(f"the unit of {quoted(unit.written)} cannot be converted to {units}")
        scale = (unit.pascals / pascals) ** 2
    with np.errstate(over="ignore"):
        density = scale * (density**2 if unit and unit.per_root_hz else density)
    if not np.isfinite(density).all():
        table.refuse("the density is too large a number", density.argmax())
    if cut := endings.cut_short(table.text):
        table.text.warn(cut, len(table.text.lines))
    return frequency[::order].copy(), density[::order].copy()


def _unit(table: Table, name: str) -> densities.Unit | None:
    """The unit that the column's ``name`` or a title gives. Other kinds of spectrum are refused."""
    for words in name, *table.titles:
        plain = folded(words)
        if _TWO_SIDED.search(plain) and not _ONE_SIDED.search(plain + folded(name)):
            advice = "give it one-sided: doubled, at frequencies of 0 and above"
            table.refuse(f"{quoted(words)} is a two-sided spectrum; {advice}")
    if unit := densities.density_unit(name):
        return unit
    unit = next(filter(None, map(densities.density_unit, table.titles)), None)
    for place, words in enumerate([name, *table.titles]):
        if _OTHER_AXIS_IN_TITLE.search(folded(words)):
            table.refuse(f"needs frequency in Hz and density per Hz, not {quoted(words)}")
        if not unit and densities.is_no_density(words, is_name=place == 0):
            kind = "a response or amplitude spectrum"
            table.refuse(f"{quoted(words)} is {kind}, not a power spectral density per Hz")
    return unit
