"""What a simulation returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A simulated ``probability`` and its ``standard_error``, from ``paths`` paths.

    ``clump_size`` is the mean number of exits among the members that fail: the factor by
    which a count of crossings overstates the probability. It is 1 if none fails.
    """

    probability: float
    standard_error: float
    clump_size: float
    paths: int

    def __repr__(self) -> str:
        return (
            f"Estimate(probability={self.probability:.4g}, standard_error="
            f"{self.standard_error:.2g}, clump_size={self.clump_size:.3g}, paths={self.paths})"
        )
