"""Taiwan's Central Weather Administration: lines of "#Label: value", then time, U, N and E."""

import re

import numpy as np

from fp_support.records import stamps
from fp_support.records.part import Part
from fp_support.records.series import Series

NAME = "CWA"


def recognises(file: Part) -> bool:
    labels = "station ?code", "amplitude ?unit", "amplitude ?max", "data ?sequence"
    return sum(bool(file.find(rf"^#\s*{label}")) for label in labels) > 2


def read(file: Part) -> list[Series]:
    rate, length = file.field("Sample Rate(Hz)").positive(), file.field("Record Length(sec)")
    unit = file.field("Amplitude Unit", r"(\S+)").unit()
    sequence = file.field("Data Sequence", r"time\W+(.+)")
    names = re.findall(r"\w+", sequence[1])
    table = file.table(sequence.line)
    table.check_width(1 + len(names))
    stamps.check_step(table, 1 / rate)
    file.check_count(len(table.rows), rate * length.positive(), length.line, spare=np.inf)
    title = f"{file.words('Station Code')}, {file.words('Origin Time(GMT+08)')}"
    return [
        Series(table.column(index), unit, 1 / rate, f"{title}, {name}", name, index + 1)
        for index, name in enumerate(names, 1)
    ]
