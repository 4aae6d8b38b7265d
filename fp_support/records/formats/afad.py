"""Turkey's AFAD, in its older layout: labelled lines, then N-S, E-W and U-D without time.

Only the line of peaks gives the unit. AFAD's newer files are in ESM's format.
"""

import re

from fp_support.records.part import Part
from fp_support.records.series import Series

NAME = "AFAD"


def recognises(file: Part) -> bool:
    return bool(file.find(r"^strong ground motion records of t") and file.find("^number of data"))


def read(file: Part) -> list[Series]:
    count, dt = file.field("NUMBER OF DATA"), file.field("SAMPLING INTERVAL (sec)").positive()
    peaks = file.find(r"^(?:raw )?pga values\s*\(([^)]*)\)")
    columns = file.need(r"^([neu]-[swd]\W*)+$", "line 'N-S E-W U-D'")
    names = re.findall(r"\w-\w", columns[0])
    table = file.table(columns.line)
    table.check_width(len(names))
    file.check_count(len(table.rows), count.positive(), count.line)
    unit = peaks.unit() if peaks else None
    title = f"{file.words('PLACE')}, {file.words('EARTHQUAKE DATE')}"
    return [
        Series(table.column(i), unit, dt, f"{title}, {x}", x, peak=file.peak(rf"pga.*\({x}\)\s*"))
        for i, x in enumerate(names)
    ]
