"""Blocks of numbers as Fortran writes them: in fields of one width, which may touch."""

import math
import re
from itertools import repeat

import numpy as np

from fp_support._checks import Array
from fp_support.records.part import Part
from fp_support.tables.table import Table
from fp_support.tables.text import MOST_SAMPLES, TOO_LONG, quoted

_PADDING = " \t,;"
_NUMERIC = re.compile(r'[\s"]*[-+]?[.,]?\d[-+.,;"\d\sEeDd]*')
_WORDS = re.compile("[A-Za-z]{3}|^/&")
_FILLERS = (0, 999999.9)


class Blocks:
    """Reads one block after another, from below line ``after`` of ``part``."""

    def __init__(self, part: Part, after: int) -> None:
        self._part, self._text = part, part.text
        rows = list(map(str.rstrip, part.text.lines[after : part.until], repeat(_PADDING)))
        self._lines = after + 1 + np.flatnonzero(np.fromiter(map(bool, rows), bool, len(rows)))
        self._rows = list(filter(None, rows))
        self._next = self._start = 0
        self._per_row, self._promise = 1, (0, after)

    def take(self, count: float, width: int, line: int) -> Array:
        """The next ``count`` numbers, as ``line`` promises, in fields ``width`` wide."""
        if not 0 < count <= MOST_SAMPLES or count != int(count):
            cause = f"cannot make out the count of samples, {count:g}"
            self._text.refuse(TOO_LONG if count > MOST_SAMPLES else cause, line)
        count, self._start, self._promise = int(count), self._next, (int(count), line)
        if self._next >= len(self._rows) or _WORDS.search(self._rows[self._next]):
            self._part.check_count(0, count, line)
        first = _fixed(self._rows[self._next], width)
        # An editor or a spreadsheet may have respaced the file.
        self._per_row = self._table(1).width if first is None else first.size
        rows = self._rows[self._next : self._next + math.ceil(count / self._per_row)]
        values = self._table(_numeric(rows)).block() if first is None else self._fields(rows, width)
        self._next += len(rows)
        if not np.isin(values[count:], _FILLERS).all() or values.size < count:
            self._part.check_count(values.size, count, line)
        return values[:count]

    def finish(self) -> None:
        """Refuse numbers that go on after the last block."""
        if self._next < len(self._rows) and _NUMERIC.fullmatch(self._rows[self._next]):
            count, line = self._promise
            self._text.refuse(f"the header promises {count} samples, but the file has more", line)

    def skip_comments(self, mark: str) -> None:
        while self._next < len(self._rows) and self._rows[self._next].lstrip('" ')[:1] == mark:
            self._next += 1

    def line_of(self, index: int) -> int:
        """The line on which a number of the last block stands."""
        return int(self._lines[self._start + index // self._per_row])

    def _table(self, rows: int) -> Table:
        first, last = self._lines[[self._next, self._next + rows - 1]]
        return Table.find(self._text, int(first) - 1, int(last))

    def _fields(self, rows: list[str], width: int) -> Array:
        even = set(map(len, rows[:-1])) <= {len(rows[0])}
        if even and (values := _fixed("".join(rows), width)) is not None:
            return values
        rows, pieces = rows[: _numeric(rows)], []
        for index, row in enumerate(rows):
            short = len(row) != len(rows[0]) and index < len(rows) - 1
            if short or (values := _fixed(row, width)) is None:
                cause = f"is not {self._per_row} numbers of {width} characters each"
                line = int(self._lines[self._next + index])
                self._text.refuse(f"{quoted(row.strip())} {cause}, as the first row is", line)
            pieces.append(values)
        return np.concatenate(pieces)


def _numeric(rows: list[str]) -> int:
    """How many of ``rows`` come before the next line of words."""
    return next((index for index, row in enumerate(rows) if _WORDS.search(row)), len(rows))


def _fixed(row: str, width: int) -> Array | None:
    """The fields of ``row``, or None unless each is a finite number that ends at its edge."""
    if width < 1 or len(row) % width or " " in row[width - 1 :: width] or "_" in row:
        return None
    try:
        values = np.frombuffer(row.replace("D", "E").encode("ascii"), f"S{width}").astype(float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None
