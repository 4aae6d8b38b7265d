"""ITACA's oldest layout: nine labelled lines, one with the quantity and unit, then 5E14.7."""

from fp_support.records.fortran import Blocks
from fp_support.records.part import Part
from fp_support.records.series import Series

NAME = "ITACA"
_SERIES = r"^(.*) time series in (.+)"


def recognises(file: Part) -> bool:
    return bool(file.find(r"^time increment \(s\)") and file.find(_SERIES))


def read(file: Part) -> list[Series]:
    kind = file.need(_SERIES, "line 'time series in'")
    kind.check_quantity(kind[1])
    count, dt = file.field("Number of Data"), file.field("Time Increment (s)").positive()
    blocks = Blocks(file, kind.line)
    values = blocks.take(count.positive(), 14, count.line)
    blocks.finish()
    name, unit = file.words("Orientation"), kind.unit(2)
    title = ", ".join([file.words("Station Code / Name"), file.words("Event Date & Time"), name])
    peak = file.peak(r"^pga \(m/s/s\)[\s:]*") if unit == "m/s2" else None
    return [Series(values, unit, dt, title, name, peak=peak)]
