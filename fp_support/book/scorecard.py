"""The audit of the print: each printed number beside the computed one."""

from collections import Counter
from collections.abc import Iterable

from fp_support.book.catalogue import DATA
from fp_support.book.text import read_rows

COLUMNS = ("id", "item", "printed", "computed", "status", "note")
STATUSES = ("agrees", "inferred", "misprint", "differs", "fitted", "stand-in")
# A row that tests nothing new says so first in its note, which leaves the columns as they are.
_ARITHMETIC, _REPEAT = "Not counted: arithmetic on printed numbers.", "Not counted: repeats"

Row = dict[str, str]


def printed_rows(slug: str) -> dict[str, Row]:
    """What one chapter or paper prints, by id."""
    return {row["id"]: row for row in read_rows(DATA / "printed" / f"{slug}.csv")}


def score(row: Row, computed: float) -> Row:
    """A line of the scorecard.

    A number that rests on a fitted or replaced input never counts as agreement. Otherwise
    the tolerance decides, unless the row repeats another's slip or miss. A hit that needs a
    convention we inferred is ``inferred``, and only a miss that we can explain is a misprint.
    ``derived`` is ``arithmetic``, or the id repeated.
    """
    printed = float(row["printed"])
    if row["expected"] in ("fitted", "stand-in"):
        status = row["expected"]
    elif row["expected"] in ("misprint", "differs") and row["derived"] not in ("", "arithmetic"):
        status = row["expected"]  # another row shows the fault, even if this one lands close
    elif abs(computed - printed) <= float(row["tolerance"]) * abs(printed):
        status = "inferred" if row["expected"] == "inferred" else "agrees"
    else:
        status = "misprint" if row["expected"] == "misprint" else "differs"
    shown = f"{float(f'{computed:.10g}'):.6g}"
    mark = {"": "", "arithmetic": _ARITHMETIC}.get(row["derived"], f"{_REPEAT} {row['derived']}.")
    note = f"{mark} {row['note']}".strip()
    return dict(zip(COLUMNS, (row["id"], row["item"], row["printed"], shown, status, note)))


def counted(rows: Iterable[Row]) -> list[Row]:
    """The lines that are tests in their own right: no repeat, no arithmetic on the print."""
    return [row for row in rows if not row["note"].startswith((_ARITHMETIC, _REPEAT))]


def totals(rows: Iterable[Row]) -> str:
    """Such as ``agrees 59, misprint 3, differs 2``."""
    counts = Counter(row["status"] for row in rows)
    return ", ".join(f"{status} {counts[status]}" for status in STATUSES if counts[status])
