"""PEER's AT2, and the variants that programs write: titles, the count and the step, a block."""

import re
from dataclasses import replace

from fp_support.records import quantities, stamps, units
from fp_support.records.part import NUMBER, Field, Part
from fp_support.records.series import Series

NAME = "PEER"
_KIND = r"^\W*(\w+) time (?:series|history) in units of"
_SIZES = (
    rf"npts\s*=\s*(\d+)[\s,;\"]+dt\s*=\s*{NUMBER}",  # NGA-West2, and the database before NGA
    rf"^\W*(\d+)[\s,;]+{NUMBER}[\s,;]+npts[\s,;]+dt",  # NGA-West1
)


def recognises(file: Part) -> bool:
    sizes = _sizes(file)
    if file.find(_KIND):
        return bool(sizes or file.find(r"^\W*(peer|pacific eng).*strong.motion"))
    # A plain table may give its size in PEER's way: in a comment, in ms, or above its columns.
    if not sizes or re.search(r"^[#%]|dt.*[\d ]ms", file.head[sizes.line], re.IGNORECASE):
        return False
    rows = [words for line, words in file.head.items() if line > sizes.line and words[0] != "*"]
    if not rows or re.search("[a-z]{2}", rows[0], re.IGNORECASE):
        return False
    top = replace(file, until=max(file.head)).table(sizes.line)
    timed = top.width == 2 and stamps.look_like_time(top.values[:, 0])
    return top.width == 1 or not (timed or _rows(file, sizes) == sizes.number())


def read(file: Part) -> list[Series]:
    kind = file.find(_KIND)
    if kind and (motion := quantities.other_motion(kind[1])):
        kind.refuse(f"holds {motion}, not acceleration; use the AT2 file")
    if (sizes := _sizes(file)) is None:
        file.text.refuse("a PEER header needs NPTS and DT here", kind.line + 1 if kind else None)
    titles = {line: words for line, words in file.head.items() if line < sizes.line}
    above = list(titles.values())
    if above:
        quantities.refuse_other(file.text, quantities.other_motion(above[-1]), max(titles))
    quantities.check_titles(file.text, titles, timed=True)
    values = file.samples(sizes.line, sizes.positive(1), sizes.line)
    unit = units.stated(above[-1:]) or units.stated([*above, file.head[sizes.line]])
    title = above[-2:-1] if kind or len(above) == 3 else above[:1]
    return [Series(values, unit, sizes.positive(2), "".join(title))]


def _sizes(file: Part) -> Field | None:
    return file.find(_SIZES[0]) or file.find(_SIZES[1])


def _rows(file: Part, sizes: Field) -> int:
    return sum(map(bool, map(str.strip, file.text.lines[sizes.line :])))
