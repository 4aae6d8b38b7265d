"""The audit of the print: each printed number beside the computed one."""

from collections import Counter
from collections.abc import Iterable

from fp_support.book.catalogue import DATA
from fp_support.book.text import read_rows

COLUMNS = ("id", "item", "printed", "computed", "status", "note")
STATUSES = ("agrees", "misprint", "differs", "fitted", "stand-in")

Row = dict[str, str]


def printed_rows(slug: str) -> dict[str, Row]:
    """What one chapter or paper prints, by id."""
    return {row["id"]: row for row in read_rows(DATA / "printed" / f"{slug}.csv")}


def score(row: Row, computed: float) -> Row:
    """A line of the scorecard.

    A number that rests on a fitted or replaced input never counts as agreement. Otherwise
    the tolerance decides, and only a miss that we can explain is called a misprint.
    """
    printed = float(row["printed"])
    if row["expected"] in ("fitted", "stand-in"):
        status = row["expected"]
    elif abs(computed - printed) <= float(row["tolerance"]) * abs(printed):
        status = "agrees"
    else:
        status = "misprint" if row["expected"] == "misprint" else "differs"
    shown = f"{float(f'{computed:.10g}'):.6g}"
    return dict(zip(COLUMNS, (row["id"], row["item"], row["printed"], shown, status, row["note"])))


def totals(rows: Iterable[Row]) -> str:
    """Such as ``agrees 59, misprint 3, differs 2``."""
    counts = Counter(row["status"] for row in rows)
    return ", ".join(f"{status} {counts[status]}" for status in STATUSES if counts[status])
