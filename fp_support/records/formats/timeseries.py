"""The SLIST and TSPAIR text that ObsPy and mseed2ascii write: a line, then a trace's samples."""

from dataclasses import replace

from fp_support.records import stamps
from fp_support.records.clocks import Clock
from fp_support.records.part import NUMBER, Part
from fp_support.records.series import Series
from fp_support.tables.table import Table

NAME = "TIMESERIES"
_FIRST = rf"^timeseries (\S+), (\d+) samples, {NUMBER} sps, [^,]*, (slist|tspair), \w+,?(.*)"


def recognises(file: Part) -> bool:
    return bool(file.find(_FIRST))


def read(file: Part) -> list[Series]:
    return [_trace(part) for part in file.split("timeseries ")]


def _trace(part: Part) -> Series:
    about = part.need(_FIRST, "first line")
    unit, dt = about.unit(5) if about[5] else None, 1 / about.positive(3)
    if about[4].upper() == "SLIST":
        values = part.samples(about.line, about.positive(2), about.line)
    else:
        text = replace(part.text, lines=part.text.lines[: part.until])
        if (clock := Clock.find(text, about.line)) is None:
            about.refuse("has no rows of a clock time and a value")
        table = Table.find(clock.text, about.line)
        table.check_width(2)
        stamps.check_step(table, dt, clock.seconds(table))
        values = table.column(1)
        part.check_count(values.size, about.positive(2), about.line)
    codes = about[1].split("_")
    return Series(values, unit, dt, about[1], codes[3] if len(codes) > 3 else about[1])
