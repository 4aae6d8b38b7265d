"""Mexico's ASA 2.0: lines of "LABEL : /value/value", then a column for each channel.

A file may have a row or two more than it counts, which are left out.
"""

import re

from fp_support.records.part import NUMBER, Field, Part
from fp_support.records.series import Series

NAME = "ASA"
_SPARE_ROWS = 2


def recognises(file: Part) -> bool:
    return bool(file.find(r"^archivo est.ndar de aceleraci.n|^intervalo de muestreo, c1"))


def read(file: Part) -> list[Series]:
    def each(label: str, pattern: str) -> list[Field]:
        """The values for channels 1 to 6, and for 7 to 12 if there are any."""
        first = file.need(rf"^{label}.*c1-c6[^:]*:(.*)", f"line {label!r}")
        lines = filter(None, [first, file.find(rf"^{label}.*c7-c12[^:]*:(.*)")])
        values = re.compile(rf"/\s*{pattern}").finditer
        return [Field(file.text, x.line, match) for x in lines for match in values(x[1])]

    names = each("ORIENTACION", "([^/]+)")
    steps, counts = each("INTERVALO DE MUESTREO", NUMBER), each("NUM. TOTAL DE MUESTRAS", NUMBER)
    if not 0 < len(names) == len(steps) == len(counts):
        file.text.refuse("the ASA header needs a direction, a step and a count for each channel")
    unit = file.field("UNIDADES DE LOS DATOS", "(.+)").unit()
    top = file.need(r"^-+\+-", "ruler", file.field("DATOS DE ACELERACION", "").line)
    table = file.table(file.need(r"^-+\+-", "second ruler", top.line).line)
    table.check_width(len(names))
    title = file.words("NOMBRE DE LA ESTACION") or file.words("NOMBRE DEL ARCHIVO")
    components = []
    for index, (name, step, count) in enumerate(zip(names, steps, counts)):
        file.check_count(len(table.rows), count.positive(), count.line, _SPARE_ROWS)
        values = table.column(index)[: round(count.number())]
        components.append(Series(values, unit, step.positive(), f"{title}, {name[1]}", name[1]))
    return components
