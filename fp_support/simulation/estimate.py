"""What a simulation returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A simulated ``probability`` and its ``standard_error``, from ``paths`` paths.

    ``clump_size`` is the mean number of exits of the paths that exit at all (1 if none does).
    """

    probability: float
    standard_error: float
    clump_size: float
    paths: int
