"""What each format's reader hands back."""

from dataclasses import dataclass

from fp_support._checks import Array


@dataclass(frozen=True)
class Contents:
    """A file's samples, with their ``units`` and ``dt`` if the file gives them."""

    values: Array
    units: str | None
    dt: float | None
    title: str
