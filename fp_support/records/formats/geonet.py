"""GeoNet's V1A and V2A, after Cousins, "GNS Accelerogram Data Files: Standard Format" (2008).

Each component has 16 lines of text, 40 integers and 60 reals, then acceleration in mm/s², and in
V2A velocity and displacement. Every field is eight wide.
"""

from fp_support.records.fortran import Blocks
from fp_support.records.part import NUMBERS, Part
from fp_support.records.series import Series

NAME = "GeoNet"
_FIRST = "(?:un)?corrected accelerogram"
_DIGITISED, _COUNTS, _STEP = 31, (34, 35, 36), 26  # integers and a real, counted from 1


def recognises(file: Part) -> bool:
    marks = _FIRST, "site ", "component ", "number of points", r"acceleration:\s+peak"
    return sum(bool(file.find(f"^{mark}")) for mark in marks) > 3


def read(file: Part) -> list[Series]:
    return [_component(part) for part in file.split(_FIRST)]


def _component(part: Part) -> Series:
    component = part.field("Component", r"(\w+)")
    first = part.need(NUMBERS, "integers", component.line).line
    blocks = Blocks(part, first - 1)
    integers = blocks.take(40, 8, first)
    line = blocks.line_of(_DIGITISED - 1)
    dt = float(blocks.take(60, 8, first)[_STEP - 1])
    count, *others = (integers[place - 1] for place in _COUNTS)
    values = blocks.take(count or integers[_DIGITISED - 1], 8, line)
    # Nothing parts the blocks, so only their sum shows that no row is missing.
    for other in filter(None, others):
        blocks.take(other, 8, line)
    blocks.finish()
    title = f"{part.field('Site', '([a-z0-9]*)')[1]}, {component[1]}"
    peak = part.peak(r"^acceleration:\s*peak\s*")
    return Series(values, "mm/s2", dt if dt > 0 else None, title, component[1], peak=peak)
