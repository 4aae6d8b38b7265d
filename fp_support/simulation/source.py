"""What the simulators need from a process, whatever its kind."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from fp_support._checks import Array
from fp_support.response import History

Indices = NDArray[np.intp]


class Source(Protocol):
    """A zero-mean Gaussian process on a grid of times."""

    history: History  # the grid, and the statistics of the paths at each of its steps
    size: int  # the numbers handled for one path: a measure of its time and memory
    batch: int  # how many such numbers are best worked on at once

    def unseen(self, score: Array) -> Array:
        """About the share of the crossings of ``score`` σ that are too brief for the grid."""

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """x and ẋ of ``count`` independent paths, a row each."""

    def covariance(self, step: Indices, of_x: Array, of_rate: Array) -> tuple[Array, Array]:
        """The covariances of x and of ẋ with ``of_x`` x + ``of_rate`` ẋ at ``step``, a row each."""
