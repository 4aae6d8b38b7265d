"""Accelerograms in plain text or CSV: columns, with or without time, or a block."""

import re
from dataclasses import replace
from typing import NoReturn

import numpy as np

from fp_support.records import endings, quantities, series, stamps, units
from fp_support.records.clocks import Clock
from fp_support.records.series import Series
from fp_support.tables.table import Table
from fp_support.tables.text import Text, quoted

_TIME = re.compile(
    r"(t|(relative.?|elapsed.?)?time|times|timestamp|secs?|seconds|zeit|temps|tiempo)(?![a-z])"
    r"|時[間刻]"
)
_COMPONENT = re.compile(
    r"(n-?s|e-?w|u-?d|up|[xyz]|[hb][nlhg][enz12]|h[12]|ch(an(nel)?)?.?\d+)(?![a-z])"
)
_NEW_SERIES = re.compile(
    r"(?<![a-z])(chan(nel)?|comp(onent)?|dt|npts|units?|n-?s|e-?w|u-?d)(?![a-z])"
)
_TIME_UNITS = {r"ms|msec|milliseconds?": 1e-3, r"[μu]s|microseconds?": 1e-6, r"min|minutes?": 60.0}
_COUNTER = re.compile(r"(|#|i|no\.?|index|sample|step|unnamed: 0)")
_VALUE = r"[\s:=,;\"]*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|[.,]\d+)(?![\d/]|[.,]\d)\s*"
_UNIT = r"\s*(?:[(\[_]([a-z]+)[)\]]?)?"
_STEP = re.compile(
    r"\b(?:dt|time[ _]?(?:step|increment)|sampl(?:e|ing)[ _]?interval"
    rf"|equal spacing of|equally spaced at){_UNIT}{_VALUE}([a-zμ]*)"
)
_RATE = re.compile(rf"\bsampl(?:e|ing)[ _]?(?:rate|freq[a-z]*){_UNIT}{_VALUE}([a-z]*)")
_MOST_HEADER_ROWS = 30
_FACTOR = re.compile(rf"\b(?:scal(?:e|ing)[ _]?factor|multiplier){_VALUE}")
_COUNT = re.compile(
    r"\b(?:npts|ndata|sample_count|number of (?:samples|points|data))[\s:=,;]*(\d{1,12})\b"
    r"|^\W*(\d{1,12}) points at equal"
)


def read(text: Text, dt: float | None, column: str | int | None) -> Series:
    """The series in a table whose every row is accounted for. ``dt`` helps to read its stamps."""
    clock = Clock.find(text)
    table = Table.find(clock.text if clock else text)
    titles = _titles(table)
    step = _stated_step([units.folded(title) for title in titles.values()])
    promises = {n: m for n, title in titles.items() if (m := _COUNT.search(units.folded(title)))}
    promise = next(((int(m[1] or m[2]), line) for line, m in promises.items()), None)
    if not clock and (sizes := _size_rows(table)):
        rows, count, given = sizes
        promise, step = (count, int(table.lines[0])), given or step
        table = replace(table, rows=table.rows[rows:], lines=table.lines[rows:])
    header = max(titles, default=None)
    _check_axis(table, header)

    name, time, index = "", None, 0
    if column == "all" and (clock or _names_channels(table)):
        text.refuse("its header names separate columns, so column= must be one of them", header)
    if column == "all" or (column is None and not clock and _is_block(table, promise)):
        values = table.block()
    else:
        time = clock.column(table) if clock else _time_column(table)
        found = _candidates(table, column, time)
        if len(found) > 1:  # Offer a choice only where it will lead to a record.
            table.check_rows()
            quantities.check_titles(text, titles, timed=_is_in_time(table, found[0]))
            _step(table, clock, time, dt or step)
            _offer(table, found, time)
        (index,) = found
        name = table.names[index] if table.names else ""
        if kind := _other_quantity(table, index):
            what = f"a {kind}" if kind in ("velocity", "displacement") else kind
            text.refuse(f"{quoted(name)} is {what}, not acceleration in time", header)
        if table.width == 1 and _TIME.fullmatch(re.split(r" ?[(\[,;]", units.folded(name))[0]):
            text.refuse("has a column of time but none of acceleration", header)
        values = table.column(index)
        step = step if time is None else _step(table, clock, time, dt or step)
    if time is None:
        _check_lines_between(table)
        _check_top_rows(table)
    if promise and promise[0] != values.size:
        cause = f"the header promises {promise[0]} samples, but the file has {values.size}"
        text.refuse(cause, promise[1])
    if promise and (cut := endings.cut_short(text)):
        text.refuse(cut, len(text.lines))

    # The header speaks of other columns too, so it is left out of the titles.
    heading = name if table.width > 1 else ""
    others = {n: x for n, x in titles.items() if not (heading and all(y in x for y in table.names))}
    quantities.check_titles(text, others, name, _is_in_time(table, index))
    for line, title in others.items():
        if (factor := _FACTOR.search(units.folded(title))) and not re.fullmatch(
            r"1([.,]0*)?", factor[1]
        ):
            text.warn(f"{quoted(title)} is not applied: the samples are read as written", line)
    unit = units.scaled(name) or units.stated([name])
    if not unit and not re.search(r"[(\[]", heading):
        unit = units.stated(list(others.values()))
    return Series(values, unit, step, next(iter(others.values()), "").strip('#%/" \t'))


def _titles(table: Table) -> dict[int, str]:
    """The titles by their lines."""
    above = enumerate(table.text.lines[: table.lines[0] - 1], 1)
    lines = [number for number, line in above if line.strip(" \t\f\v,;|")]
    return dict(zip(lines, table.titles))


def _is_in_time(table: Table, index: int) -> bool:
    """Whether a column is no spectrum, whatever the titles mention: a spectrum is positive."""
    named = any(units.folded(name).startswith("time") for name in table.names)
    return named or bool((table.values[:, index] < 0).any())


def _check_axis(table: Table, header: int | None) -> None:
    """Refuse a table that runs over period or frequency."""
    if table.width == 1 or any(units.folded(name).startswith("time") for name in table.names):
        return
    if any(map(quantities.is_spectral_axis, table.names)):
        quantities.refuse_other(table.text, "a spectrum", header)
    if table.names and re.match(r"T\b", table.names[0]) and (table.values[:, 1:] > 0).all():
        cause = "holds a spectrum, to judge by T and no negative value; if T is time, call it time"
        table.text.refuse(cause, header)


def _other_quantity(table: Table, index: int) -> str | None:
    name = table.names[index] if table.names else ""
    # Above one column, the "name" may be a whole sentence, which check_titles weighs.
    if table.width == 1 and len(name.split()) > 3:
        return quantities.other_motion(name)
    return quantities.other_quantity(name, not (table.values[:, index : index + 1] < 0).any())


def _size_rows(table: Table) -> tuple[int, int, float | None] | None:
    """How many rows give a count and a step, as in eqsig and site-response programs, and those."""
    if len(table.rows) < 4:
        return None
    first, second, third = (table.dialect.split(row) for row in table.rows[:3])
    choices = [(1, first)] + [(2, first + second)] * (len(first) == len(second) == 1)
    for rows, cells in choices:
        counts = [int(x) for x in cells if x.isdecimal() and len(x) < 10 and int(x) > 2]
        steps = [x for x in map(table.dialect.number, cells) if 0 < x < 1]
        if len(counts) != 1 or len(steps) != len(cells) - 1 or len(cells) > 2:
            continue
        # Where the row is shaped like those below, only a count that fits can tell it from them.
        fits = counts[0] in (len(table.rows) - rows, table.counts[rows:].sum())
        whole = all(x.lstrip("-").isdecimal() for x in second[:1] + third[:1])
        if (fits and not whole) or (len(first) == 2 != len(second) == len(third)):
            return rows, counts[0], next(iter(steps), None)
    return None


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
        if _TIME.match(name) and not quantities.is_acceleration(name):
            # The T of L, T and V is the transverse component.
            transverse = name == "t" and index and not stamps.look_like_time(table.values[:, index])
            if not transverse:
                return index
    first = int(table.numeric.argmax())
    named = any(map(quantities.is_acceleration, table.names[first : first + 1]))
    return first if not named and stamps.look_like_time(table.values[:, first]) else None


def _step(
    table: Table, clock: Clock | None, time: int | None, expected: float | None
) -> float | None:
    if clock:
        return stamps.time_step(clock.seconds(table), table.refuse, expected)
    if time is None:
        return expected
    name = units.folded(table.names[time]) if table.names else ""
    seconds = _seconds(name)
    step = stamps.time_step(
        table.column(time), table.refuse, expected / seconds if expected else None
    )
    # 1, 2, 3 under no word for time only counts the samples.
    return expected if step == 1 and not _TIME.match(name) else step * seconds


def _names_channels(table: Table) -> bool:
    """Whether the header is surely one, and no title with a word for each column."""
    names = list(map(units.folded, table.names))
    known = [_COMPONENT.match(x) or _TIME.fullmatch(x) or units.stated([x]) for x in names]
    return sum(map(bool, known)) > 1


def _is_block(table: Table, promise: tuple[int, int] | None) -> bool:
    """Whether the rows are one series, wrapped. In doubt they are not, and the user is asked."""
    width = table.usual_width
    if width < 3 or len(table.rows) == 1:
        return width > 2
    if _names_channels(table):
        return False
    if stamps.look_like_time(table.values[:, 0]) and not _rows_lead_on(table):
        return False
    if promise and promise[0] == table.counts.sum():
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


def _candidates(table: Table, column: str | int | None, time: int | None) -> list[int]:
    """The column that was asked for, or else all that may hold an acceleration."""
    names = table.names or [""] * table.usual_width
    free = [index for index in range(len(names)) if index != time]
    if not free:
        table.refuse("has a column of time but none of acceleration", row=0)
    asked = series.matches({i + 1: names[i] for i in free}, column) if column is not None else []
    if len(free) > 1 and not asked:
        free = [i for i in free if i < table.width and table.numeric[i]] or free[-1:]
        if table.names:
            free = [i for i in free if not _COUNTER.fullmatch(units.folded(names[i]))] or free
            free = [i for i in free if not _is_second_time(table, i)] or free
            free = [i for i in free if not _other_quantity(table, i)] or free[:1]
    if column is None:
        return free
    if not asked:
        table.check_rows()
    return [series.pick(table.text, {i + 1: names[i] for i in free}, column) - 1]


def _offer(table: Table, columns: list[int], time: int | None) -> NoReturn:
    listed = series.listed({i + 1: table.names[i] if table.names else "" for i in columns})
    headed = _names_channels(table) or (table.names and table.dialect.separator)
    block = "" if time is not None or headed else ", or 'all' if the rows are one series"
    table.refuse(f"has several columns; choose with column= from {listed}{block}", row=0)


def _is_second_time(table: Table, index: int) -> bool:
    named = _TIME.match(units.folded(table.names[index]))
    return bool(named) and index < table.width and stamps.look_like_time(table.values[:, index])


def _check_lines_between(table: Table) -> None:
    """With no time to check against, a line between rows may hide a gap or a second series."""
    spacing = np.diff(table.lines)
    for row in np.flatnonzero(spacing > spacing.min(initial=2)):
        for line in range(table.lines[row] + 1, table.lines[row + 1]):
            words = table.text.lines[line - 1].strip(" \t,;")[:500]
            if not words and table.width == 1:
                table.text.refuse("an empty row in a single column may be a gap; remove it", line)
            motion = quantities.is_acceleration(words) or quantities.other_motion(words)
            if motion or _NEW_SERIES.search(units.folded(words)):
                cause = f"{quoted(words)} seems to start another series; give each its own file"
                table.text.refuse(cause, line)


def _check_top_rows(table: Table) -> None:
    """Large whole numbers above small fractions are a header, such as a date or a count."""
    top = table.values[:_MOST_HEADER_ROWS]
    whole = int(np.logical_and.accumulate((top == top.round()).all(axis=1)).sum())
    rest = np.abs(np.nan_to_num(table.values[whole:]))
    if 0 < whole < len(top) and np.abs(top[:whole]).max() > 10 * rest.max():
        shown = quoted(table.rows[0].strip())
        table.refuse(f"{shown} seems to be a header of numbers, not samples; remove it", row=0)
