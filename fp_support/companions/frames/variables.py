"""Random quantities, and the independent standard normal scores behind them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.strength import Strength


@dataclass(frozen=True)
class Variable:
    """A ``normal`` or ``lognormal`` quantity with coefficient of variation ``cov``.

    Variables of the same ``name`` are perfectly correlated.
    """

    name: str
    mean: float
    cov: float
    law: str = "normal"

    def __post_init__(self) -> None:
        check.instance("name", self.name, str)
        check.positive(f"the mean of {self.name}", self.mean)
        check.non_negative(f"the cov of {self.name}", self.cov)
        check.one_of("law", self.law, ("normal", "lognormal"))

    def value(self, score: Array) -> Array:
        """The value whose standard normal score is ``score``."""
        return Strength(self.law, self.mean, self.cov).value(score)


Quantity = float | Variable


def is_random(quantity: Quantity) -> bool:
    return isinstance(quantity, Variable) and quantity.cov > 0


class Space:
    """The map from independent standard normal scores to a set of quantities."""

    def __init__(
        self, quantities: Iterable[Quantity], correlations: Mapping[tuple[str, str], float]
    ) -> None:
        self.names = list(dict.fromkeys(q.name for q in quantities if isinstance(q, Variable)))
        matrix = np.eye(len(self.names))
        for pair, value in correlations.items():
            if len(set(pair) & set(self.names)) != 2:
                check.refuse("each key of correlations", pair, f"two of the names {self.names}")
            i, j = map(self.names.index, pair)
            matrix[i, j] = matrix[j, i] = check.finite(f"correlations[{pair}]", value)
        try:
            self._root = np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            allowed = "positive definite (for perfect correlation, share a name)"
            check.refuse("correlations", dict(correlations), allowed)

    def values(self, quantities: Sequence[Quantity], scores: Array | None) -> Array:
        """A column per quantity and a row per row of ``scores``; for None, a row of means."""
        if scores is None:
            return np.array([[q.mean if isinstance(q, Variable) else q for q in quantities]], float)
        correlated = dict(zip(self.names, self._root @ scores.T))
        columns = {
            q: q.value(correlated[q.name]) if isinstance(q, Variable) else np.full(len(scores), q)
            for q in set(quantities)
        }
        return np.array([columns[q] for q in quantities], float).T
