"""A column of clock times, such as 2001-02-03T04:05:06.01, to seconds."""

import re
from dataclasses import dataclass, replace
from itertools import repeat
from operator import contains

import numpy as np

from fp_support._checks import Array
from fp_support.tables import cells
from fp_support.tables.table import Table
from fp_support.tables.text import MOST_TITLE_LINES, Text

_CLOCK = re.compile(
    r"(?P<minute>(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T ]+)?(?<![\d:])(\d\d?):(\d\d):)"
    r"\d\d(?:[.,]\d+(?=Z|[-+]\d\d:))?(?P<zone>Z|[-+]\d\d:\d\d)?"
)
_DAY = 86400


@dataclass(frozen=True)
class Clock:
    """A ``text`` whose clocks are cut down to their seconds, and the ``minutes`` of each line."""

    text: Text
    minutes: Array
    before: str  # what stands before the clock in a row

    @classmethod
    def find(cls, text: Text, after: int = 0) -> "Clock | None":
        """None unless the rows of ``text``, below line ``after``, have clocks."""
        head = enumerate(text.lines[after : after + MOST_TITLE_LINES], after)
        first = next((index for index, line in head if _is_row(line)), None)
        if first is None:
            return None
        following = [line for line in text.lines[first + 1 : first + 20] if line.strip(" \t,;")]
        if 2 * sum(map(_is_row, following)) <= len(following):
            return None
        lines, minutes = _cut_down(text.lines[first:])
        lines, minutes = text.lines[:first] + lines, np.append(np.full(first, np.nan), minutes)
        before = _CLOCK.split(text.lines[first])[0].rstrip('"')
        return cls(replace(text, lines=lines), minutes, before)

    def column(self, table: Table) -> int:
        return len(table.dialect.split(self.before + "0")) - 1

    def seconds(self, table: Table) -> Array:
        """The time of each row, from the start of the first one's minute."""
        minutes = self.minutes[table.lines - 1]
        if np.isnan(minutes).any():
            table.refuse("has no clock time, as the other rows have", np.isnan(minutes).argmax())
        seconds = 60 * (minutes - minutes[0]) + table.column(self.column(table))
        midnights = np.cumsum(np.diff(seconds, prepend=0) < -_DAY / 2)
        return np.round(seconds + _DAY * midnights, 6)


def _cut_down(rows: list[str]) -> tuple[list[str], Array]:
    """The rows with only the seconds of their clocks, and the minute of the day of each."""
    lines, minutes = [], np.full(len(rows), np.nan)
    start, size = 0, 1
    while start < len(rows):
        run = rows[start : start + size]
        if (clock := _CLOCK.search(run[0])) is None:
            lines.append(run[0])
            start, size = start + 1, 1
        elif size > 1 and not all(map(contains, run, repeat(clock["minute"]))):
            size //= 2
        else:  # All but the seconds stay the same for a minute, so whole runs go at once.
            seconds = "\n".join(run).replace(clock["minute"], "").replace(clock["zone"] or "Z", "")
            lines += seconds.split("\n")
            minutes[start : start + size] = 60 * int(clock[2]) + int(clock[3])
            start, size = start + size, min(2 * size, 512)
    return lines, minutes


def _is_row(line: str) -> bool:
    bare, clocks = _CLOCK.subn("0", line[:2000], count=1)
    row = re.split(r'[\s,;|"]+', bare.strip(' \t,;|"'))
    return bool(clocks) and len(row) > 1 and cells.is_data(row) and not line.startswith("#")
