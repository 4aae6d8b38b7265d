"""California's CSMIP Volumes 1 and 2, and Chile's RENADIC, which follows Volume 1.

Each channel has lines of text, 100 integers, 50 or 100 reals, and a line that announces its
samples. Volume 2 goes on to velocity and displacement. A Volume 1 without the announcement holds
pairs of time and value.
"""

import re

from fp_support.records import stamps
from fp_support.records.fortran import Blocks
from fp_support.records.part import NUMBER, NUMBERS, Part
from fp_support.records.series import Series

NAME = "CSMIP"
_CHANNEL = r"^chan\s*(\d+)\s*:\s*([^(]*)"
_SPACED = (
    rf"^(\d+) points of accel data equally spaced at\s*{NUMBER}\s*sec\W+(?:in|units:) ([^()]+)"
)
_AT_RATE = rf"^(\d+) accelerogram points at\s*{NUMBER} pts/sec in units of (\S+)"
_HEADER_ROWS = 14  # seven of integers and seven of reals


def recognises(file: Part) -> bool:
    marks = "uncorrected accelerogram data", r"^chan\s*\d+\s*:|data of volume", "^instr period"
    return sum(bool(file.find(mark)) for mark in marks) > 1


def read(file: Part) -> list[Series]:
    if spectra := file.find("^response and fourier amplitude spectra"):
        spectra.refuse("holds spectra (Volume 3), not acceleration in time; use the V2 file")
    if usc := file.find("of uncorrected accelerogram data of"):
        usc.refuse("is a USC Volume I file, whose times are uneven; use the corrected record")
    corrected = file.find("^corrected accelerogram|^peak acceleration")
    first = "corrected accelerogram" if corrected else "uncorrected accelerogram data"
    return [_channel(part, bool(corrected)) for part in file.split(first)]


def _channel(part: Part, corrected: bool) -> Series:
    channel = part.need(_CHANNEL, "line 'Chan'")
    spaced = part.find(_SPACED)
    if announced := spaced or part.find(_AT_RATE):
        dt = announced.positive(2) if spaced else 1 / announced.positive(2)
        form = re.search(r"\(\d+[fe](\d+)\.\d+\)", part.head[announced.line], re.IGNORECASE)
        blocks, unit = Blocks(part, announced.line), announced.unit(3)
        width = int(form[1]) if form else 10 if corrected else 9
        values = blocks.take(announced.positive(1), width, announced.line)
    elif corrected:
        part.text.refuse("the CSMIP header has no line 'points of accel data'", part.after + 1)
    else:
        count = part.field("No. of Points")
        unit = part.need(r"^units of .*(?:sec and|is) (\S+)", "line 'Units of'").unit()
        integers = part.need(NUMBERS, "integers", count.line).line
        blocks = Blocks(part, part.below(integers, _HEADER_ROWS - 1))
        pairs = blocks.take(2 * count.positive(), 7, count.line)
        values = pairs[1::2]
        dt = stamps.time_step(
            pairs[::2], lambda why, i: part.text.refuse(why, blocks.line_of(2 * i))
        )
    blocks.finish()
    above = [words for line, words in part.head.items() if line < channel.line]
    station = [re.split(r"\s{3,}", words)[0] for words in above[-1:]]
    peak = part.peak(r"^peak acceleration\s*=\s*") if unit == "cm/s2" else None
    title = ", ".join([*station, channel[2]])
    return Series(values, unit, dt, title, channel[2], int(channel[1]), peak)
