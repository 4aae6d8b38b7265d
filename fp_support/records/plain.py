"""Accelerograms in plain text or CSV: columns, with or without time, or a block."""

import re
from dataclasses import replace

import numpy as np

from fp_support.records import stamps, units
from fp_support.records.contents import Contents
from fp_support.tables.table import Table
from fp_support.tables.text import Text, quoted

_TIME = re.compile(r"(t|time|times|timestamp|sec|secs|seconds|zeit|temps|tiempo)(?![a-z])|時[間刻]")
_TIME_UNITS = {r"ms|msec|milliseconds?": 1e-3, r"[μu]s|microseconds?": 1e-6, r"min|minutes?": 60.0}
_COUNTER = re.compile(r"(|#|i|no\.?|index|sample|step|unnamed: 0)")
_VALUE = r"[\s:=,;\"]*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|[.,]\d+)(?![\d/]|[.,]\d)\s*"
_UNIT = r"\s*(?:[(\[]([a-z]+)[)\]])?"
_STEP = re.compile(rf"\b(?:dt|time[ _]?step|sampling[ _]interval){_UNIT}{_VALUE}([a-zμ]*)")
_RATE = re.compile(rf"\bsampl(?:e|ing)[ _](?:rate|freq[a-z]*){_UNIT}{_VALUE}([a-z]*)")
_COUNT = re.compile(r"\b(?:npts|number of (?:samples|points))[\s:=,;]*(\d{1,12})\b")


def read_plain(text: Text, dt: float | None, column: str | int | None) -> Contents:
    """The contents of a table. ``dt`` only helps to read the time stamps."""
    table = _without_size_row(Table.find(text))
    titles = [units.folded(title) for title in table.titles]
    step = _stated_step(titles)
    count = next((int(match[1]) for title in titles if (match := _COUNT.search(title))), None)

    name = ""
    if column == "all" or (column is None and _is_block(table, count)):
        values = table.block()
    else:
        time = _time_column(table)
        index = _chosen(table, column, time)
        name = table.names[index] if table.names else ""
        if units.is_other_motion(name):
            line = _title_line(table, name.split(" (")[0])
            text.refuse(f"{quoted(name)} is a velocity or displacement, not an acceleration", line)
        if table.width == 1 and _TIME.fullmatch(re.split(r" ?[(\[,;]", units.folded(name))[0]):
            text.refuse("has a column of time but none of acceleration", _title_line(table, name))
        values = table.column(index)
        if time is not None:
            step = _stamped_step(table, time, dt or step)
        elif table.width == 1:
            _refuse_empty_rows(table)
    if count not in (None, values.size):
        line = _title_line(table, str(count))
        text.refuse(f"the header promises {count} samples, but the file has {values.size}", line)

    # The header speaks of other columns too, so it is left out of the titles.
    heading = name if table.width > 1 else ""
    others = [x for x in table.titles if not (heading and all(n in x for n in table.names))]
    if not any(map(units.is_acceleration, [name, *others])):
        for title in others:
            # "Shear-wave velocity: 210 m/s" describes the site, not the samples.
            if units.is_other_motion(title) and not re.search(r"[:=,;]\s*[\d.]+\D*$", title):
                cause = "holds velocity or displacement, not acceleration"
                text.refuse(cause, _title_line(table, title))
    unit = units.stated([name]) or (None if re.search(r"[(\[]", heading) else units.stated(others))
    return Contents(values, unit, step, others[0].strip('#%/" \t') if others else "")


def _without_size_row(table: Table) -> Table:
    """Site-response programs put the number of rows and the time step above the two columns."""
    if (count := len(table.rows) - 1) > 2:
        first, second = (table.dialect.split(row) for row in table.rows[:2])
        if (
            len(first) == len(second) == 2
            and first[0] == str(count)
            and table.dialect.number(second[0]) < 1
        ):
            return replace(table, rows=table.rows[1:], lines=table.lines[1:])
    return table


def _title_line(table: Table, words: str) -> int | None:
    above = table.text.lines[: table.lines[0] - 1]
    return max((number for number, line in enumerate(above, 1) if words in line), default=None)


def _stated_step(titles: list[str]) -> float | None:
    for title in titles:
        if (match := _STEP.search(title)) and (value := float(match[2].replace(",", "."))):
            return value * _seconds(match[1] or match[3])
        if (match := _RATE.search(title)) and (match[1] or match[3]) in ("hz", "sps"):
            value = float(match[2].replace(",", "."))
            return 1 / value if value else None
    return None


def _seconds(words: str) -> float:
    """The length in seconds of the unit of time that ``words`` name."""
    for unit, seconds in _TIME_UNITS.items():
        if re.search(rf"(?<![a-z])({unit})(?![a-z])", words):
            return seconds
    return 1.0


def _time_column(table: Table) -> int | None:
    if max(table.width, len(table.names)) == 1:
        return None
    for index, name in enumerate(map(units.folded, table.names[: table.width])):
        if _TIME.match(name) and not units.is_acceleration(name):
            return index
    first = int(table.numeric.argmax())
    named = any(map(units.is_acceleration, table.names[first : first + 1]))
    return first if not named and stamps.look_like_time(table.values[:, first]) else None


def _stamped_step(table: Table, time: int, expected: float | None) -> float | None:
    name = units.folded(table.names[time]) if table.names else ""
    seconds = _seconds(name)
    step = stamps.time_step(table, time, expected / seconds if expected else None)
    # 1, 2, 3 under no word for time only counts the samples.
    return expected if step == 1 and not _TIME.match(name) else step * seconds


def _is_block(table: Table, count: int | None) -> bool:
    """Whether the rows are one series, wrapped. In doubt they are not, and the user is asked."""
    width = table.usual_width
    if width < 3 or len(table.rows) == 1:
        return width > 2
    if stamps.look_like_time(table.values[:, 0]) and not _rows_lead_on(table):
        return False
    if count == table.counts.sum():
        return True
    # A wrapped series is smoother along its rows than down its columns, and no rougher from the
    # end of a row to the start of the next. Separate series are not.
    smooth = rough = False
    if len(table.rows) > 12:
        grid = np.nan_to_num(table.values[:-1, :width], posinf=0, neginf=0)
        along, down = (abs(np.diff(grid, axis=axis)).mean() for axis in (1, 0))
        around = abs(grid[1:, 0] - grid[:-1, -1]).mean()
        rough = along > 1.5 * down or around > 2 * along
        smooth = along < 0.6 * down and not rough
    wide, short_end = width > 4, table.counts[-1] < width
    if table.names:  # or a title that happens to have as many words as a row has cells
        return table.dialect.separator is None and (smooth or (wide and short_end and not rough))
    return smooth or ((wide or short_end) and not rough)


def _rows_lead_on(table: Table) -> bool:
    """A few rows of a smooth block can rise steadily too, but then each row leads to the next."""
    first, second = table.values[:-1, 0], table.values[:-1, 1]
    return bool(np.all((first - second) * (second - table.values[1:, 0]) > 0))


def _chosen(table: Table, column: str | int | None, time: int | None) -> int:
    names = table.names or [""] * table.usual_width
    plain = [units.folded(name) for name in names]
    free = [index for index in range(len(names)) if index != time]
    listed = ", ".join(
        f"{i + 1} ({quoted(names[i])})" if names[i] else str(i + 1) for i in free[:12]
    )
    if column is None:
        if table.names and len(free) > 1:
            free = [i for i in free if i < table.width and table.numeric[i]] or free[-1:]
            free = [i for i in free if not _COUNTER.fullmatch(plain[i])] or free
            free = [i for i in free if not units.is_other_motion(names[i])] or free[:1]
        elif len(free) > 1:
            free = [i for i in free if table.numeric[i]]
        if len(free) == 1:
            return free[0]
        block = ", or 'all' if the rows are one series" if time is None else ""
        table.refuse(f"has several columns; choose with column= from {listed}{block}", row=0)
    if isinstance(column, str):
        wanted = units.folded(column)
        found = [i for i in free if plain[i] == wanted]
        found = found or [i for i in free if re.split(r" ?[(\[]", plain[i])[0] == wanted]
    else:
        found = [i for i in free if i + 1 == column]
    if len(found) != 1:
        table.refuse(f"column must be one of {listed} (counted from 1), not {column!r}")
    return found[0]


def _refuse_empty_rows(table: Table) -> None:
    """With no time and no count to check against, an empty row may be a lost sample."""
    spacing = np.diff(table.lines)
    for row in np.flatnonzero(spacing > spacing.min(initial=2)):
        for line in range(table.lines[row] + 1, table.lines[row + 1]):
            if not table.text.lines[line - 1].strip(" \t,;"):
                table.text.refuse("an empty row in a single column may be a gap; remove it", line)
