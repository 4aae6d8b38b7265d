"""What one storey's slip and damage add to the rates of a building's moments.

They are averaged with a density of the storey's own, in the spirit of the paper's partial
linearisation (section 4). That is ``series`` for its x, y, z and η_m, and a Hermite series for w:
the other variables of the state, less their regression on x, y and z.
"""

from typing import Any

import numpy as np

from fp_support._checks import Array
from fp_support.companions.hysteretic.parents import PeakParent, motion_parent
from fp_support.companions.hysteretic.products import Products, compact, exponents
from fp_support.companions.hysteretic.series import Series, is_carried, terms
from fp_support.companions.hysteretic.system import BilinearOscillator


class StoreyTerms:
    """The moments are laid out as ``markov`` describes."""

    def __init__(
        self, oscillator: BilinearOscillator, number: int, products: Products, peaks: list[Any]
    ) -> None:
        """``peaks`` has, for each column, the storeys whose η_m it multiplies together."""
        self.oscillator, self.products, degree = oscillator, products, products.degree
        size = len(products.pairs)
        self.own = 3 * number + np.arange(3)
        self.rest = np.setdiff1d(np.arange(size), self.own)
        self.measures = len(peaks) + self.own
        # The storey's terms fall into groups, by the degree of the product of w beside them.
        self.terms = [terms(degree, taken) for taken in range(degree + 1 if size > 3 else 1)]
        self.outside = [exponents(size - 3, [taken]) for taken in range(len(self.terms))]
        self.groups, peak_powers = [], []
        rows: list[int] = []
        for carried, outside in zip(self.terms, self.outside):
            powers = np.zeros((len(outside), len(carried), size), int)
            powers[..., self.own], powers[..., self.rest] = carried[:, :3], outside[:, None]
            found = products.find(powers)
            self.groups.append(len(rows) + np.arange(found.size).reshape(found.shape))
            rows += list(found.flat)
            peak_powers += list(carried[:, 3]) * len(outside)
        self.rows, power = np.array(rows), np.array(peak_powers)
        plain = np.flatnonzero(power == 0)
        self.plain = plain[np.argsort(self.rows[plain])]  # in the order of the products
        self.local = self.rows[: np.sum(self.terms[0][:, 3] == 0)]  # products of x, y and z

        # Where each term is found, times none, one or two of the other storeys' η_m.
        self.beside = {}
        for others in (p for p in peaks if number not in p and len(p) <= degree // 2):
            known = is_carried(degree, products.powers[self.rows].sum(axis=1), power + len(others))
            columns = [peaks.index(tuple(sorted(others + (number,) * j))) for j in power[known]]
            self.beside[others] = known, (self.rows[known], np.array(columns))
        self.places = self.beside[()][1]

    def settle(self, covariance: Array, peak: PeakParent) -> None:
        """Take new parents, and find the matrices that close the equations under them."""
        own, rest, products = self.own, self.rest, self.products
        inner = covariance[np.ix_(own, own)]
        self.series = series = Series(self.oscillator, motion_parent(inner), peak, products.degree)
        slopes, residual = np.zeros((2, *covariance.shape))
        inverse = np.linalg.inv(inner + 1e-4 * np.diag(np.diag(inner)))  # x may equal z
        slopes[np.ix_(rest, own)] = covariance[np.ix_(rest, own)] @ inverse
        left = (np.eye(len(slopes)) - slopes)[rest]
        residual[np.ix_(rest, rest)] = left @ covariance @ left.T
        self.apart, self.together = products.shifts(slopes, residual)

        closure = np.zeros((len(self.rows),) * 2)
        self.gains = np.zeros((3, len(self.plain), len(self.plain)))
        completions = {len(others): np.zeros_like(closure) for others in self.beside if others}
        masses = [series.average("all", carried, carried) for carried in self.terms]
        weights = [_inverse(mass) for mass in masses]
        for taken, (carried, group) in enumerate(zip(self.terms, self.groups)):
            change = series.records(carried) - series.slip(carried)
            closure[_within(group)] = change @ weights[taken]
            n = np.sum(carried[:, 3] == 0)
            gains = series.damage(carried[:n]) @ weights[taken][:n, :n]
            self.gains[(slice(None), *_within(self.rows[group[:, :n]]))] = gains[:, None]
            for others, completion in completions.items():
                low = is_carried(
                    products.degree, carried[:, :3].sum(1) + taken, carried[:, 3] + others
                )
                if low.any():
                    fill = masses[taken][:, low] @ _inverse(masses[taken][np.ix_(low, low)])
                    completion[group[..., None], group[:, None, low]] = fill
            if taken == 0:
                self.rates = gains[:, 0]  # each measure's, as a polynomial in x, y and z
                continue
            # Each w contains z, so a slip moves it as well.
            drop = self.outside[taken][:, None] - self.outside[taken - 1]
            derivative = self.outside[taken][:, None] * drop * (drop >= 0).all(-1, keepdims=True)
            with_g = series.average("slipping", carried, self.terms[taken - 1], (0, 1, 0))
            drag = np.kron(derivative @ slopes[rest, own[2]], with_g @ weights[taken - 1])
            closure[np.ix_(group.ravel(), self.groups[taken - 1].ravel())] = drag
        self.weights, self.slip = weights[0], closure[np.ix_(self.plain, self.plain)]
        self.closure = compact(closure)
        self.completions = {others: compact(fill) for others, fill in completions.items()}

    def nonlinear(self, moments: Array) -> Array:
        parted = self.apart @ moments
        rates = self.slip @ parted  # all that happens to a measure that accumulates, but its gain
        rates[:, self.measures] += (self.gains @ parted[:, 0]).T
        whole = {(): parted[self.places]}
        for others, (known, places) in self.beside.items():
            if others:
                # Fewer terms are carried beside another storey's η_m. The series supplies the rest,
                # about what they would be if the storeys were independent.
                guess = parted[places][0] * whole[()]
                if len(others) == 2:
                    first, second = whole[others[:1]], whole[others[1:]]
                    guess += first[0] * second + second[0] * (first - 2 * first[0] * whole[()])
                excess = np.zeros_like(guess)
                excess[known] = parted[places] - guess[known]
                whole[others] = guess + self.completions[len(others)] @ excess
            rates[places] = (self.closure @ whole[others])[known]
        return self.together @ rates

    def coefficients(self, moments: Array) -> Array:
        return self.weights @ moments[self.places][: len(self.weights)]


def _within(places: Any) -> tuple[Any, Any]:
    """The index of a square block for each row of ``places``."""
    return places[..., None], places[:, None]


def _inverse(matrix: Array) -> Array:
    scale = abs(matrix).max(axis=1)  # moments of different degrees differ greatly in size
    return np.linalg.inv(matrix / scale[:, None]) / scale
