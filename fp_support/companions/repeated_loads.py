"""A member under a few independent loads, with every probability a finite sum.

This is the setting of Fujino and Sato's discussion (1983) and of the example in the closure.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array


@dataclass(frozen=True)
class Branch:
    """What follows from one value of the first load (the closure's Appendix A.1)."""

    survives_first: float
    updated: Array  # the probability of each strength history, given that survival
    survives_rest: float
    reliability: float  # of this load and of surviving throughout; the branches add up


class RepeatedLoads:
    """Independent loads of one discrete law, on a member that survives any up to its strength.

    ``strengths`` has a row for each history that the member may follow, and a column for
    each time at which a load acts. Loads and strengths share any unit.
    """

    def __init__(
        self,
        loads: ArrayLike,
        load_probabilities: ArrayLike,
        strengths: ArrayLike,
        strength_probabilities: ArrayLike,
    ) -> None:
        self.loads = check.finite_array("loads", loads)
        self.strengths = check.finite_array("strengths", strengths)
        if self.loads.ndim != 1 or not (np.diff(self.loads) > 0).all():
            check.refuse("loads", loads, "a list of increasing values")
        if self.strengths.ndim != 2 or not self.strengths.size:
            check.refuse("strengths", strengths, "a row per history and a column per time")
        self.load_probabilities = _law("load_probabilities", load_probabilities, len(self.loads))
        self.strength_probabilities = _law(
            "strength_probabilities", strength_probabilities, len(self.strengths)
        )
        # G(S): the chance of surviving one load, for each history at each time.
        withstood = self.loads <= self.strengths[..., None]
        self._holds = np.minimum(withstood @ self.load_probabilities, 1)

    def step_reliabilities(self, updated: bool = True) -> Array:
        """The chance of surviving each load, for a member that has survived those before.

        The strength's law is updated after each survival (eqs. 35 to 39), or with
        ``updated=False`` stays as it was at the start, which is Level I (Appendix A.2).
        """
        law, steps = self.strength_probabilities, []
        for holds in self._holds.T:
            steps.append(law @ holds)
            law = _given(law, holds) if updated else law
        return np.array(steps)

    def reliability(self, method: str = "mixture") -> Array:
        """The chance of surviving the first load, the first two, and so on.

        - ``mixture``: for each history, then the average (eq. 32). This is exact.
        - ``updating``, ``level1``: the product of :meth:`step_reliabilities` (eq. 40).
        - ``largest_load``: the largest load so far against the latest strength.
        """
        check.one_of("method", method, ("mixture", "updating", "level1", "largest_load"))
        if method == "mixture":
            return self.strength_probabilities @ self._holds.cumprod(axis=1)
        if method == "largest_load":
            counts = np.arange(1, self._holds.shape[1] + 1)
            return self.strength_probabilities @ self._holds**counts
        return self.step_reliabilities(updated=method == "updating").cumprod()

    def largest_load_law(self) -> Array:
        """The probability that the largest of all the loads is at most each of ``loads``."""
        return self.load_probabilities.cumsum() ** self._holds.shape[1]

    def branches(self) -> list[Branch]:
        """The calculation split by the first load's value, in the order of ``loads``."""
        found, prior = [], self.strength_probabilities
        for load, chance in zip(self.loads, self.load_probabilities):
            withstood = (load <= self.strengths[:, 0]).astype(float)
            first, updated = float(prior @ withstood), _given(prior, withstood)
            rest = float(updated @ self._holds[:, 1:].prod(axis=1))
            found.append(Branch(first, updated, rest, float(chance * first * rest)))
        return found


def _given(law: Array, survives: Array) -> Array:
    """Bayes' rule (eq. 35); all zeros if no member survives."""
    return law * survives / (law @ survives or 1)


def _law(name: str, values: ArrayLike, count: int) -> Array:
    law = check.finite_array(name, values, minimum=0)
    if law.shape != (count,) or abs(law.sum() - 1) > 1e-9:
        check.refuse(name, values, f"{count} numbers that add up to 1")
    return law / law.sum()
