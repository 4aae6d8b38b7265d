"""Products of state variables, whose means are the moments (eq. 3.16), and linear maps of them."""

from collections.abc import Iterable
from itertools import combinations_with_replacement, product
from math import factorial
from typing import Any

import numpy as np
from scipy import sparse

from fp_support._checks import Array


def exponents(size: int, degrees: Iterable[int]) -> Any:
    """A row of exponents for each product of ``size`` variables with one of the ``degrees``."""
    choices = [c for degree in degrees for c in combinations_with_replacement(range(size), degree)]
    return np.array([[c.count(i) for i in range(size)] for c in choices], int)


def compact(matrix: Array) -> Any:
    """Sparse, if it is large enough for that to save time."""
    if len(matrix) < 100:
        return matrix
    rows, columns = np.divmod(np.flatnonzero(matrix != 0), matrix.shape[1])
    starts = np.searchsorted(rows, np.arange(len(matrix) + 1))
    return sparse.csr_array((matrix[rows, columns], columns, starts), shape=matrix.shape)


class Products:
    """Those of even degree, up to ``degree``. The rest have no mean, as a motion and its mirror
    image are equally likely. The first product is 1."""

    def __init__(self, size: int, degree: int) -> None:
        self.degree, self.powers = degree, exponents(size, range(0, degree + 1, 2))
        self._places = {tuple(row): place for place, row in enumerate(self.powers.tolist())}
        unit = np.eye(size, dtype=int)
        self.pairs = self.find(unit[:, None] + unit)
        # Each term takes a product to another: Z_j ∂/∂Z_i for the drift, ½ ∂²/∂Z_i∂Z_j for noise.
        terms = []
        for noise, i, j in product(range(2), range(size), range(size)):
            lowered = self.powers - unit[i]
            factor = self.powers[:, i] * (lowered[:, j] / 2 if noise else 1)
            for row in np.flatnonzero(factor):
                column = self._places[tuple(lowered[row] + (1 - 2 * noise) * unit[j])]
                terms.append((row, column, (noise * size + i) * size + j, factor[row]))
        self._rows, self._columns, self._entries, self._factors = map(np.array, zip(*terms))

    def find(self, powers: Any) -> Any:
        """The places of the products whose exponents lie along the last axis of ``powers``."""
        rows = powers.reshape(-1, powers.shape[-1]).tolist()
        return np.reshape([self._places[tuple(row)] for row in rows], powers.shape[:-1])

    def generator(self, drift: Any = 0.0, noise: Any = 0.0) -> Any:
        """L* of eq. 3.15 for Ż = ``drift`` Z + noise: the matrix from moments to their rates."""
        entries = np.zeros((2, *self.pairs.shape))
        entries[0], entries[1] = drift, noise
        values = self._factors * entries.ravel()[self._entries]
        count = len(self.powers)
        flat: Any = np.bincount(self._rows * count + self._columns, values, count**2)
        return compact(flat.reshape(count, count))

    def shifts(self, slopes: Array, covariance: Array) -> tuple[Array, Array]:
        """The map of moments that takes ``slopes`` Z and then a Gaussian out of Z, and its inverse.

        ``slopes`` must take some variables from the others, so that its square is zero.
        """
        shear, blur = self.generator(drift=slopes), self.generator(noise=covariance)
        identity = np.eye(len(self.powers))
        return (
            self.flow(-blur, self.flow(-shear, identity)),
            self.flow(shear, self.flow(blur, identity)),
        )

    def flow(self, generator: Any, moments: Array) -> Array:
        """exp(``generator``) ``moments``, for a generator whose powers vanish beyond the degree."""
        total = term = moments
        for power in range(1, self.degree + 1):
            term = generator @ term
            if not term.any():
                break
            total = total + term / factorial(power)
        return total
