"""The Japan Meteorological Agency's CSV: six labelled lines, then NS, EW and UD without time."""

from fp_support.records.part import NUMBER, Part
from fp_support.records.series import Series

NAME = "JMA"
_COLUMNS = r"^ns\W+ew\W+ud$"
_RATE = rf"^sampling (?:rate|freq\w*)\s*=\s*{NUMBER}\s*hz"


def recognises(file: Part) -> bool:
    return all(map(file.find, [r"^site code\s*=", _RATE, _COLUMNS]))


def read(file: Part) -> list[Series]:
    rate = file.need(_RATE, "sampling rate").positive()
    unit, site = file.field("UNIT", "(.+)").unit(), file.field("SITE CODE", "([^,;]*)")[1]
    table = file.table(file.need(_COLUMNS, "line 'NS,EW,UD'").line)
    table.check_width(3)
    return [
        Series(table.column(index), unit, 1 / rate, f"{site}, {name}", name)
        for index, name in enumerate(["NS", "EW", "UD"])
    ]
