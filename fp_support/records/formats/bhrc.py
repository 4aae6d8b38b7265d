"""Iran's BHRC Volume 1: for each component 13 lines of text, 14 of numbers, then 10E13.6."""

from fp_support.records.fortran import Blocks
from fp_support.records.part import NUMBER, NUMBERS, Part
from fp_support.records.series import Series

NAME = "BHRC"
_FIRST = r"\* vol1ds"
_HEADER_ROWS = 14


def recognises(file: Part) -> bool:
    return bool(file.find(f"^{_FIRST}"))


def read(file: Part) -> list[Series]:
    return [_component(part) for part in file.split(_FIRST)]


def _component(part: Part) -> Series:
    name = part.field("COMP", r"(\w+)")[1]
    sizes = part.field("NO. OF POINTS", rf"(\d+)\W+duration\s*=\s*{NUMBER}")
    unit = part.field("UNITS ARE SECONDS AND", r"(\S+)")
    integers = part.need(NUMBERS, "integers", unit.line).line
    blocks = Blocks(part, part.below(integers, _HEADER_ROWS - 1))
    values = blocks.take(sizes.positive(1), 13, sizes.line)
    blocks.finish()
    dt = float(f"{sizes.positive(2) / values.size:.12g}")
    station = part.find(r"^(.*?)\s*station ")
    return Series(values, unit.unit(), dt, f"{station[1] if station else NAME}, {name}", name)
