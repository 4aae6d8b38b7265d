"""COSMOS Strong Motion Data Format 1.20 (2001): text, integers, reals, comments, samples.

A line announces each block with its count and Fortran format. Channels may follow one another.
"""

from dataclasses import replace

from fp_support.records import quantities
from fp_support.records.fortran import Blocks
from fp_support.records.part import Part
from fp_support.records.series import Series

NAME = "COSMOS"
_FIRST = r"([a-z][^(\n]*)\(format v\d+\.\d+ with\s*\d+ text lines"
_WIDTH = r".*format\s*=\s*\(\s*\d*[a-z]+(\d+)"
_REALS = rf"^(\d+)\s+real.header values{_WIDTH}"
_SAMPLES = rf"^(\d+)\s+(.*?)\s*(?:pts|points)\b.*units\s*=\s*([^(,]*){_WIDTH}"
_STEP, _PEAK = 62, 64  # reals, counted from 1; real 34 is the step before any resampling
_UNKNOWN = -999


def recognises(file: Part) -> bool:
    return bool(file.find(f"^{_FIRST}") or file.find(_REALS))


def read(file: Part) -> list[Series]:
    parts = file.split(_FIRST)
    kinds = [part.need(f"^{_FIRST}", "first line") for part in parts]
    # Velocity and displacement may follow each channel's acceleration.
    wanted = [part for part, kind in zip(parts, kinds) if not quantities.other_quantity(kind[1])]
    if not wanted:
        kinds[0].check_quantity(kinds[0][1])
    return [_channel(part) for part in wanted]


def _channel(part: Part) -> Series:
    header = part.need(_REALS, "line 'Real-header values'")
    announced = part.need(_SAMPLES, "line that announces the samples", header.line)
    if "count" in announced[3].lower():
        announced.refuse("holds raw counts (Volume 0), not acceleration; use the V1 or V2 file")
    announced.check_quantity(announced[2])
    blocks = Blocks(replace(part, until=announced.line), header.line)
    reals = blocks.take(header.positive(1), int(header[2]), header.line)
    blocks.finish()
    if reals.size < _PEAK:
        header.refuse(f"the COSMOS header needs {_PEAK} reals or more")
    step, peak = float(reals[_STEP - 1]), float(reals[_PEAK - 1])
    known = None if peak in (_UNKNOWN, 0) else (abs(peak), blocks.line_of(_PEAK - 1))
    blocks = Blocks(part, announced.line)
    values = blocks.take(announced.positive(1), int(announced[4]), announced.line)
    blocks.finish()
    channel = part.find(r"^sta\s+cha[a-z]*[\s:]*(\d*)\??\s*:([^(]*)")
    name, number = (channel[2], int(channel[1] or 0)) if channel else ("", 0)
    station = part.find(r"code:\s*(.*)")
    title = ", ".join(filter(None, [station[1] if station else "", name]))
    dt = step / 1000 if step > 0 else None
    return Series(values, announced.unit(3), dt, title, name, number, known)
