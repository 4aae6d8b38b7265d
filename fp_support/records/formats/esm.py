"""ESM, ITACA and AFAD's DYNA format: lines of "KEY: value", then one value a line.

The header has from 43 to 64 lines by its version. Velocities and spectra share it.
"""

import re

from fp_support.records.part import Part
from fp_support.records.series import Series

NAME = "ESM"
_KEY = re.compile(r"[A-Z][\w/^]+:")


def recognises(file: Part) -> bool:
    keys = "event_name", "sampling_interval_s", "ndata", "data_type"
    return sum(bool(file.find(f"^{key}:")) for key in keys) > 2


def read(file: Part) -> list[Series]:
    kind = file.field("DATA_TYPE:", "(.*)")
    kind.check_quantity(kind[1])
    unit = file.field("UNITS:", "(.*)").unit() if file.words("UNITS:") else None
    count, dt = file.field("NDATA:"), file.field("SAMPLING_INTERVAL_S:").positive()
    last = max(line for line, words in file.head.items() if _KEY.match(words.upper()))
    values = file.samples(last, count.positive(), count.line)
    name = file.words("STREAM:") or file.words("COMPONENT:")
    title = ", ".join(filter(None, [file.words("EVENT_NAME:"), file.words("STATION_CODE:"), name]))
    peak = file.peak(r"^pga_cm/s\^2:\s*") if unit == "cm/s2" else None
    return [Series(values, unit, dt, title, name, peak=peak)]
