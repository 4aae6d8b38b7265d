"""A database's file, or one channel of it: a header of words, and numbers below it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NoReturn

import numpy as np

from fp_support._checks import Array
from fp_support.records import quantities, units
from fp_support.tables.table import Table
from fp_support.tables.text import MOST_SAMPLES, TOO_LONG, Text, quoted

NUMBER = r"([-+]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[ed][-+]?\d+)?)"
NUMBERS = r"^[-+]?[.,]?\d[-+.,\d\se]*$"
_HEADER_LINES = 400


@dataclass(frozen=True)
class Field:
    """What a pattern found on a ``line`` of a header. ``field[1]`` is its first group."""

    text: Text
    line: int
    match: re.Match[str]

    def __getitem__(self, group: int) -> str:
        return " ".join((self.match[group] or "").split())

    def refuse(self, cause: str) -> NoReturn:
        self.text.refuse(cause, self.line)

    def number(self, group: int = 1) -> float:
        return float(self[group].lower().replace(",", ".").replace("d", "e"))

    def positive(self, group: int = 1) -> float:
        if not 0 < self.number(group) < np.inf:
            self.refuse(f"{quoted(self[group])} must be finite and greater than 0")
        return self.number(group)

    def unit(self, group: int = 1) -> str:
        """The unit of acceleration that the group names."""
        words = self[group].strip(" .")
        if unit := units.stated([f"units: {words}"]):
            return unit
        self.check_quantity(f"({words})")
        self.refuse(f"{quoted(words)} is no known unit of acceleration")

    def check_quantity(self, words: str) -> None:
        quantities.refuse_other(self.text, quantities.other_quantity(words), self.line)


@dataclass(frozen=True)
class Part:
    """The lines of ``text`` from below line ``after`` to line ``until``, in format ``kind``."""

    text: Text
    after: int
    until: int
    kind: str = ""

    @cached_property
    def head(self) -> dict[int, str]:
        """The first lines by their numbers, less what a spreadsheet pads them with."""
        lines = self.text.lines[self.after : min(self.after + _HEADER_LINES, self.until)]
        bare = (line[:500].replace('"', "").strip(" \t,;") for line in lines)
        return {number: line for number, line in enumerate(bare, self.after + 1) if line}

    def find(self, pattern: str, below: int = 0) -> Field | None:
        """The first match in the header, in either case."""
        search = re.compile(pattern, re.IGNORECASE).search
        for number, line in self.head.items():
            if number > below and (match := search(line)):
                return Field(self.text, number, match)
        return None

    def need(self, pattern: str, what: str, below: int = 0) -> Field:
        if found := self.find(pattern, below):
            return found
        self.text.refuse(f"the {self.kind} header has no {what}", self.after + 1)

    def field(self, label: str, pattern: str = NUMBER) -> Field:
        """The value that follows ``label`` at the start of a line."""
        if found := self.find(_labelled(label) + pattern):
            return found
        found = self.need(_labelled(label), f"line {label!r}")
        found.refuse(f"cannot make out {quoted(self.head[found.line])}")

    def words(self, label: str) -> str:
        """What follows ``label``, if the header has it."""
        found = self.find(_labelled(label) + "(.*)")
        return found[1] if found else ""

    def peak(self, pattern: str) -> tuple[float, int] | None:
        found = self.find(pattern + NUMBER)
        return (abs(found.number()), found.line) if found else None

    def below(self, line: int, lines: int = 1) -> int:
        """The number of the line that is so many ``lines`` below, passing over empty ones."""
        later = [number for number in self.head if number > line]
        if len(later) < lines:
            self.text.refuse(f"the {self.kind} header is cut short", max(self.head))
        return later[lines - 1]

    def split(self, pattern: str) -> list["Part"]:
        """A part for each line that starts with ``pattern``."""
        content = "\n".join(["", *self.text.lines[self.after : self.until]])
        found = re.finditer(rf'\n[ \t"]*(?i:{pattern})', content)
        gaps = pairwise([0, *(match.start() for match in found)])
        starts = [self.after + x for x in accumulate(content.count("\n", *gap) for gap in gaps)]
        starts = starts or [self.after]
        if (numbers := self.find(r"^[-.\d]+\s+[-.\d]+\s+[-.\d\s]+$")) and numbers.line <= starts[0]:
            starts.insert(0, self.after)  # a channel that has lost its first line
        return [replace(self, after=a, until=b) for a, b in zip(starts, [*starts[1:], self.until])]

    def table(self, after: int) -> Table:
        return Table.find(self.text, after, self.until)

    def samples(self, after: int, promised: float, line: int) -> Array:
        """All the numbers below line ``after``, of which ``line`` has promised so many."""
        if promised > MOST_SAMPLES:
            self.text.refuse(TOO_LONG, line)
        values = self.table(after).block(ragged=True)
        self.check_count(values.size, promised, line)
        return values

    def check_count(self, found: int, promised: float, line: int, spare: float = 0) -> None:
        if promised > MOST_SAMPLES:
            self.text.refuse(TOO_LONG, line)
        if not 0 <= found - round(promised) <= spare:
            cause = f"the header promises {round(promised)} samples, but the file has {found}"
            self.text.refuse(cause, line)


def _labelled(label: str) -> str:
    return r"^\W*" + re.escape(label).replace(r"\ ", r"\s*") + r'[\s,;:="]*'
