"""Whether a file stops in the middle of its last number, as a broken download does."""

import re
from itertools import takewhile

from fp_support.tables.text import Text, quoted

_LAST = re.compile(r"[-+]?\d*(\.\d*([EeDd][-+]?\d*)?)?$")
_ROWS = 60


def cut_short(text: Text) -> str | None:
    """Words for it, if the last line has no end and its number is shorter than those above."""
    if not text.lines[-1][-1:].strip():
        return None
    rows = filter(None, (line.rstrip()[-200:] for line in reversed(text.lines[-_ROWS:])))
    block = takewhile(lambda row: not re.search("[A-Za-z]{3}", row), rows)
    numbers = [next(_LAST.finditer(row)) for row in block]
    if len(numbers) < 4 or not numbers[0][0]:
        return None
    last, *others = numbers[: max(len(numbers) - 1, 4)]  # the top row may give a count and a step
    tails = {len(x[1] or "") for x in others}
    lengths, starts = {len(x.string) for x in others}, {x.string[0] for x in others}
    aligned = len(lengths) == 1 and " " in starts
    if tails == {0}:  # whole numbers show it only where they are set in columns
        edges = {tuple(x.end() for x in re.finditer(r"\S+", y.string)) for y in others}
        cut = aligned and len(edges) == 1 and len(last.string) not in edges.pop()
    else:
        # A program that drops trailing zeros writes numbers of any length.
        padded = aligned or any(x[2] or x[0].endswith("0") for x in others)
        cut = padded and len(tails) == 1 and len(last[1] or "") < tails.pop()
    return f"seems to be cut off in its last number, {quoted(last[0])}" if cut else None
