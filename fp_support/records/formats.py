"""A file of any known format to a ``Record``."""

from numbers import Integral
from pathlib import Path

import numpy as np

from fp_support import _checks as check
from fp_support.records.agencies import read_knet, read_peer
from fp_support.records.contents import Contents
from fp_support.records.plain import read_plain
from fp_support.records.record import Record
from fp_support.records.units import CHOICES, IN_SI, named
from fp_support.tables.files import read_text
from fp_support.tables.text import MOST_SAMPLES, TOO_LONG, FilePath, Text, printable


def read_record(
    path: FilePath,
    units: str | None = None,
    dt: float | None = None,
    column: str | int | None = None,
) -> Record:
    """Read an accelerogram: PEER AT2, K-NET or KiK-net ASCII, or plain text or CSV.

    The content decides the format. ``units`` ("g", "gal", "cm/s2", "m/s2") and ``dt`` (seconds)
    are needed if the file does not give them, and must agree with it if it does. ``column``
    chooses among several, by name or by number counted from 1; "all" reads them row by row as
    one series. Any fault is a ``ValueError`` that names the file, the line and the cause.
    """
    units = None if units is None else named(units)
    dt = None if dt is None else check.positive("dt", dt)
    if isinstance(column, bool) or not isinstance(column, str | Integral | None):
        check.refuse("column", column, "a name, or a whole number counted from 1")
    text = read_text(path)
    # A damaged file may hold 1e308; what overflows is refused below.
    with np.errstate(all="ignore"):
        contents = read_peer(text) or read_knet(text)
        if contents and column not in (None, 1, "all"):
            text.refuse(f"holds one series, so there is no column {column!r} to choose")
        contents = contents or read_plain(text, dt, column)
        if contents.values.size > MOST_SAMPLES:
            text.refuse(TOO_LONG)
        if contents.values.size < 2:
            text.refuse("has only one sample")
        scale, step = _settled(text, contents, units, dt)
        acceleration = contents.values * scale
    title = " ".join(printable(contents.title[:200] or Path(text.name).name).split())
    try:
        return Record(acceleration, step, title)
    except ValueError as error:
        text.refuse(str(error))


def _settled(
    text: Text, file: Contents, units: str | None, dt: float | None
) -> tuple[float, float]:
    """The size of the unit and the time step, from the file and the arguments together."""
    if file.units and units and IN_SI[file.units] != IN_SI[units]:
        text.refuse(f"is in {file.units}, but units={units!r} was given")
    if file.dt and dt and abs(dt / file.dt - 1) > 1e-3:
        text.refuse(f"has a time step of {file.dt:g} s, but dt={dt:g} was given")
    units, dt = file.units or units, file.dt or dt
    if units is None or dt is None:
        needs = [f"its units (give units= as {CHOICES})"] if units is None else []
        needs += ["its time step (give dt= in seconds)"] if dt is None else []
        text.refuse("does not state " + " or ".join(needs))
    return IN_SI[units], dt
