"""The USGS's SMC: 11 lines of text, 48 integers, 50 reals, comments, then cm/s², ten wide.

The layout is that of "SMC- and BBF-format Data Files", by the National Strong-Motion Project.
"""

from fp_support.records.fortran import Blocks
from fp_support.records.part import Part
from fp_support.records.series import Series

NAME = "SMC"
_UNKNOWN_REAL = r"1\.70*e\+0?38|\.170*e\+0?39"
_INTEGERS = r"^-?\d+(\s+-?\d+){7}$"
_COUNT, _RATE = 17, 2  # an integer and a real, counted from 1


def recognises(file: Part) -> bool:
    return bool(file.find("-32768") and file.find(_UNKNOWN_REAL))


def read(file: Part) -> list[Series]:
    if kind := file.find(r"^\d [a-z].*"):
        kind.check_quantity(kind[0])
    first = file.need(_INTEGERS, "integers").line
    blocks = Blocks(file, first - 1)
    count = blocks.take(48, 10, first)[_COUNT - 1]
    count_line = blocks.line_of(_COUNT - 1)
    rate = blocks.take(50, 15, first)[_RATE - 1]
    if not 0 < rate < 1e38:
        cause = "has no sampling rate, so its times are uneven; use the corrected record"
        file.text.refuse(cause, blocks.line_of(_RATE - 1))
    blocks.skip_comments("|")
    values = blocks.take(count, 10, count_line)
    blocks.finish()
    place = file.find(r"^station\s*=(.*?)component\s*=(.*)")
    title, name = (f"{place[1]}, {place[2]}", place[2]) if place else ("", "")
    # A file of unknown type ("0" or "*") says what it holds in its comments, if at all.
    unit = "cm/s2" if file.find(r"^[12] .*accelerogram|^\|.*corrected accelerogram") else None
    return [Series(values, unit, 1 / float(rate), title, name)]
