"""NIED's K-NET and KiK-net CSV: each label above its values, then clock, time and channels.

The samples still hold the offsets that the header lists. KiK-net's channels are called 1 to 6.
"""

from dataclasses import replace

from fp_support.records import stamps, units
from fp_support.records.part import NUMBER, Field, Part
from fp_support.records.series import Series
from fp_support.tables.table import Table

NAME = "K-NET CSV"
_COLUMNS = r"^#\s*time\W+relative ?time\(s\)([,;\t])(.*)"


def recognises(file: Part) -> bool:
    labels = "(k-net|kik-net) csv", r"samplingfrequency\(hz\)$", r"durationtime\(s\)$", "offset$"
    return sum(bool(file.find(rf"^#\s*{label}")) for label in labels) > 1


def read(file: Part) -> list[Series]:
    columns = file.need(_COLUMNS, "line 'Time,RelativeTime(s)'")
    separator = columns.match[1]
    names = columns.match[2].split(separator)

    def under(label: str, pattern: str, lines: int = 1) -> Field:
        line = file.below(file.field(label, "").line, lines)
        return replace(file, after=line - 1, until=line).need(rf"^#{pattern}$", f"value of {label}")

    rate, duration = under("SamplingFrequency", NUMBER).positive(), under("DurationTime", NUMBER)
    offsets = under("Offset", "[,;\t]".join([rf"\s*{NUMBER}"] * len(names)), 2)
    about = [under(x, "([^,;\t]*).*")[1] for x in ("Code", "Origin Time") if file.words(x)]
    # The relative time says all that the clock does.
    rows = [row[row.find(separator) + 1 :] for row in file.text.lines[columns.line :]]
    text = replace(file.text, lines=file.text.lines[: columns.line] + rows)
    table = Table.find(text, columns.line)
    table.check_width(1 + len(names))
    stamps.check_step(table, 1 / rate)
    file.check_count(len(table.rows), rate * duration.positive(), duration.line)
    components = []
    for index, heading in enumerate(names, 1):
        name = heading.partition("(")[0].strip()
        values = table.column(index) - offsets.number(index)
        number = int(name) if name.isdecimal() else index + 2
        title = ", ".join([*about, name])
        components.append(Series(values, units.stated([heading]), 1 / rate, title, name, number))
    return components
