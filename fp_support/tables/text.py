"""The lines of a file, the limits on its size, and the wording of a refusal."""

import os
from dataclasses import dataclass
from typing import NoReturn

FilePath = str | os.PathLike[str]

MOST_SAMPLES = 5_000_000
MOST_BYTES = 250_000_000
MOST_TITLE_LINES = 500
TOO_LONG = f"is too long: the limit is {MOST_SAMPLES:,} samples"


@dataclass(frozen=True)
class Text:
    """The ``lines`` of the file called ``name``."""

    name: str
    lines: list[str]

    def refuse(self, cause: str, line: int | None = None) -> NoReturn:
        """Raise one line that names the file, the ``line`` (counted from 1) and the cause."""
        where = self.name if line is None else f"{self.name}, line {line}"
        raise ValueError(printable(f"{where}: {cause}")) from None


def printable(text: str) -> str:
    """``text`` with a space for each line break or control character."""
    return "".join(sign if sign.isprintable() else " " for sign in text)


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
