"""The formats of the strong-motion databases: PEER's AT2, and NIED's K-NET and KiK-net ASCII."""

import re
import warnings

import numpy as np

from fp_support._checks import Array
from fp_support.records import units
from fp_support.records.contents import Contents
from fp_support.tables.table import Table
from fp_support.tables.text import MOST_SAMPLES, TOO_LONG, Text, printable, quoted

_HEADER_LINES = 60
_NUMBER = r"([-+]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[ed][-+]?\d+)?)"
_PEER_SIZES = (
    rf"npts\s*=\s*(\d+)[\s,;\"]+dt\s*=\s*{_NUMBER}",  # NGA-West2, and the database before NGA
    rf"^\W*(\d+)[\s,;]+{_NUMBER}[\s,;]+npts[\s,;]+dt",  # NGA-West1
)


def read_peer(text: Text) -> Contents | None:
    """The contents of an AT2 file, or None if ``text`` is not one."""
    head = _head(text)
    kind = _find(head, r"^\W*(\w+) time (?:series|history) in units of")
    sizes = _find(head, _PEER_SIZES[0]) or _find(head, _PEER_SIZES[1])
    if kind and units.is_other_motion(kind[1][1]):
        text.refuse(f"holds {kind[1][1].lower()}, not acceleration; use the AT2 file", kind[0])
    if sizes is None and kind and _find(head, r"^\W*(peer|pacific eng).*strong.motion"):
        text.refuse("a PEER header needs NPTS and DT here", kind[0] + 1)
    if sizes is None:
        return None
    line, match = sizes
    above = [words for number, words in head.items() if number < line]
    below = next((words for number, words in head.items() if number > line), "")
    if not kind and (
        len(above) != 3 or re.search(r"^\s*[#%]|[a-z]{2}", above[0][:1] + below, re.I)
    ):
        return None  # a plain table that happens to give its size in PEER's way
    if units.is_other_motion(above[-1] if above else ""):
        text.refuse("holds velocity or displacement, not acceleration", line - 1)
    count, dt = _positive(text, line, match[1]), _positive(text, line, match[2])
    values = _samples(text, line, count, line)
    title = above[-2] if len(above) > 1 else ""
    return Contents(values, units.stated(above[-1:]), dt, title)


def read_knet(text: Text) -> Contents | None:
    """The contents of a K-NET or KiK-net file, scaled and without its offset, or None."""
    head = _head(text)
    if not (_find(head, r"^\W*origin time") and _find(head, r"^\W*(station code|scale factor)")):
        return None

    def field(label: str, pattern: str = "(.*)") -> tuple[int, re.Match[str]]:
        start = r"^\W*" + re.escape(label).replace(r"\ ", r"\s*")
        if found := _find(head, rf"{start}[\s,;\"]*{pattern}"):
            return found
        if found := _find(head, start):
            text.refuse(f"cannot make out {quoted(head[found[0]])}", found[0])
        text.refuse(f"the K-NET header has no line {label!r}")

    def numbers(label: str, pattern: str = _NUMBER) -> list[float]:
        line, match = field(label, pattern)
        return [_positive(text, line, number) for number in match.groups()]

    (rate,), (duration,) = numbers("Sampling Freq(Hz)"), numbers("Duration Time(s)")
    gal, full_scale = numbers("Scale Factor", rf"{_NUMBER}\s*\(gal\)\s*/\s*{_NUMBER}")
    counts = _samples(text, field("Memo.")[0], rate * duration, field("Duration Time(s)")[0])
    values = (counts - counts.mean()) * (gal / full_scale)
    line, match = field("Max. Acc. (gal)", _NUMBER)
    peak, promised = np.abs(values).max(), _float(match[1])
    if abs(peak - promised) > 0.001 + 0.01 * promised:
        cause = f"the header gives a peak of {promised:g} gal, but the samples reach {peak:.3f}"
        warnings.warn(printable(f"{text.name}, line {line}: {cause}"), stacklevel=3)
    title = ", ".join(field(label)[1][1] for label in ("Station Code", "Origin Time", "Dir."))
    return Contents(values, "gal", 1 / rate, title)


def _head(text: Text) -> dict[int, str]:
    lines = (line[:500].strip(" \t,;") for line in text.lines[:_HEADER_LINES])
    return {number: line for number, line in enumerate(lines, 1) if line}


def _find(head: dict[int, str], pattern: str) -> tuple[int, re.Match[str]] | None:
    for number, line in head.items():
        if match := re.search(pattern, line, re.IGNORECASE):
            return number, match
    return None


def _float(number: str) -> float:
    return float(number.lower().replace(",", ".").replace("d", "e"))


def _positive(text: Text, line: int, number: str) -> float:
    if not 0 < _float(number) < np.inf:
        text.refuse(f"{quoted(number)} must be finite and greater than 0", line)
    return _float(number)


def _samples(text: Text, after: int, count: float, count_line: int) -> Array:
    if count > MOST_SAMPLES:
        text.refuse(TOO_LONG, count_line)
    values = Table.find(text, after).block(ragged=True)
    if values.size != round(count):
        cause = f"the header promises {round(count)} samples, but the file has {values.size}"
        text.refuse(cause, count_line)
    return values
