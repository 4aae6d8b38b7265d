"""The moment equations (3.17) of the whole state: filter, motion and damage, for any building.

The moments are an array. It has a row for each product of the motion and the filter, and a column
for each thing that multiplies them: each product of the storeys' η_m, starting with 1, and then
each storey's three measures that accumulate.

The linear terms need no closure. A storey's nonlinear terms are averaged with a density of its
own, in the spirit of the paper's partial linearisation (section 4). That is ``series`` for its
x, y, z and η_m, and a Hermite series for w: the other variables less their regression on x, y, z.

Given the parents, the equations are linear in the moments. So the parents are held still for a
short stage, and then moved on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement, count
from typing import Any

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

from fp_support._checks import Array
from fp_support.companions.hysteretic.parents import PeakParent, motion_parent
from fp_support.companions.hysteretic.products import Products, exponents
from fp_support.companions.hysteretic.series import PeakLaw, Series, is_carried, terms
from fp_support.companions.hysteretic.system import (
    BilinearOscillator,
    Shaking,
    ShearBuilding,
    state_equation,
)

_TREMOR = 3e-3  # a parent of no width has no density, so start from this share of the elastic rms
_GROWTH = 0.25  # of any rms in one stage
_MOST_FALL = 0.01  # of the mean square of η_m
_MOST_SETBACKS, _MOST_CALLS = 100, 3000  # beyond these the solution has run away
_LONGEST_STAGE = np.pi


@dataclass(frozen=True)
class Solution:
    """At each time, and for each storey. The measures are in the order of ``MEASURES``."""

    covariance: Array  # [time, storey, 3, 3]
    mean: Array  # [time, measure, storey]
    scatter: Array  # the covariance of damage, [time, measure, storey, storey]
    laws: list[list[PeakLaw]]  # [time][storey]


class _Storey:
    """What one storey's slip and damage add to the rates of the moments."""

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
        self.groups, rows, peak_powers = [], [], []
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
        self.closure = sparse.csr_array(closure)
        self.completions = {others: sparse.csr_array(fill) for others, fill in completions.items()}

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


class _Equations:
    """The state is the moments, and then the covariances of the measures that accumulate."""

    def __init__(
        self,
        building: ShearBuilding,
        shaking: Shaking,
        parent: type[PeakParent],
        degree: int,
        end: float,
    ) -> None:
        self.shaking, self.parent = shaking, parent
        self.matrix, self.coupling, self.entry = state_equation(building, shaking)
        self.products = products = Products(len(self.matrix), degree)
        numbers = range(len(building.storeys))
        peaks = [
            p for n in range(degree // 2 + 2) for p in combinations_with_replacement(numbers, n)
        ]
        self.storeys = [_Storey(s, i, products, peaks) for i, s in enumerate(building.storeys)]
        self.peak_powers = exponents(len(numbers), range(degree // 2 + 2))
        self.peak_pairs = np.array(
            [[peaks.index((min(i, k), max(i, k))) for i in numbers] for k in numbers]
        )
        self.tremor = np.minimum(_TREMOR * self._elastic_peak(end), 0.1)
        # Some of it lasts, in the velocities and the filter, so that no parent shrinks to nothing.
        lasting = self.tremor**2 / 100
        lasting[[s.own[::2] for s in self.storeys]] = 0
        self.drift = products.generator(self.matrix, np.diag(lasting))
        self.forcing = products.generator(drift=self.coupling)
        self.noise = products.generator(noise=np.outer(self.entry, self.entry))
        self.measures = np.array([storey.measures for storey in self.storeys]).T
        damage = np.append(self.peak_powers.sum(axis=1), [1] * self.measures.size)
        self.carried = is_carried(degree, products.powers.sum(axis=1)[:, None], damage)

    def split(self, state: Array) -> tuple[Array, Array]:
        cut, count = self.carried.size, len(self.storeys)
        return state[:cut].reshape(self.carried.shape), state[cut:].reshape(3, count, count)

    def start(self) -> tuple[Array, Array]:
        """A faint Gaussian tremor with an independent η_m, and what its parents should match."""
        rms = self.tremor
        covariance, products = np.diag(rms**2), self.products
        for storey in self.storeys:
            covariance[np.ix_(storey.own[::2], storey.own[::2])] = rms[storey.own[0]] ** 2
        still = np.eye(len(self.carried))[0]
        gaussian = products.flow(products.generator(noise=covariance), still)
        sigma, powers = rms[: self.measures.size : 3], self.peak_powers
        peak = np.prod((2 * sigma) ** powers * np.exp(powers**2 / 20), axis=1)  # lognormal
        state = np.zeros(self.carried.size + 3 * sigma.size**2)
        self.split(state)[0][:, : peak.size] = (
            np.outer(gaussian, peak) * self.carried[:, : peak.size]
        )
        firsts = np.column_stack(self.peak_moments(state))
        sizes = np.column_stack([sigma * np.sqrt(2 / np.pi), sigma**2])
        return state, np.array(
            [self.parent.wanted(p, s, p[0] * s[0]) for p, s in zip(firsts, sizes)]
        )

    def _elastic_peak(self, end: float) -> Array:
        """Roughly, the largest rms of each variable if nothing yielded."""
        size, noise = len(self.matrix), np.outer(self.entry, self.entry)

        def rate(t: float, flat: Array) -> Array:
            half = (self.matrix + self.coupling * self._gain(t)) @ flat.reshape(size, size)
            return (half + half.T + self.shaking.power(t) * noise).ravel()

        atol = 1e-6 * self.shaking.intensity * noise.max()
        found = solve_ivp(rate, (0, end), np.zeros(size**2), max_step=1.0, rtol=1e-2, atol=atol)
        variance = found.y[:: size + 1].max(axis=1)
        if not variance.all():
            raise ValueError("shaking must move the structure before the last time")
        return np.sqrt(variance)

    def _gain(self, time: float) -> float:
        return self.shaking.ground.gain(time) if self.shaking.ground else 0.0

    def covariance(self, state: Array) -> Array:
        return self.split(state)[0][self.products.pairs, 0]

    def peak_moments(self, state: Array) -> tuple[Array, Array]:
        """The mean and the mean square of each storey's η_m."""
        means = self.split(state)[0][0]
        return means[1 : len(self.storeys) + 1], means[np.diag(self.peak_pairs)]

    def peaks(self, state: Array) -> Array:
        moments = self.split(state)[0]
        return np.array([s.series.next_peak(s.coefficients(moments)) for s in self.storeys])

    def rates(self, covariance: Array, peaks: Array) -> Callable[[float, Array], Array]:
        """The right side of eq. 3.17, for parents that match this covariance and these peaks."""
        storeys, calls = self.storeys, count()
        for storey, peak in zip(storeys, peaks):
            storey.settle(covariance, self.parent.matching(*peak))

        def rate(t: float, state: Array) -> Array:
            if next(calls) > _MOST_CALLS:
                raise FloatingPointError(f"its moments run away at time {t:.3g}")
            moments = self.split(state)[0]
            change = self.drift @ moments + self.shaking.power(t) * (self.noise @ moments)
            if gain := self._gain(t):
                change += gain * (self.forcing @ moments)
            for storey in storeys:
                change += storey.nonlinear(moments)
            change *= self.carried
            centred = (moments - moments[:, :1] * moments[0])[:, self.measures]
            half = np.array([np.einsum("mp,pmi->mi", s.rates, centred[s.local]) for s in storeys])
            spread = half.transpose(1, 2, 0) + half.transpose(1, 0, 2)
            return np.concatenate([change.ravel(), spread.ravel()])

        return rate

    def sizes(self, state: Array) -> Array:
        """Against which to judge each entry's error. Those that steer nothing are not judged."""
        result = np.full_like(state, np.inf)
        motion = np.prod(np.diag(self.covariance(state)) ** (self.products.powers / 2), axis=1)
        count = len(self.peak_powers)
        self.split(result)[0][:, :count] = np.outer(motion, self.split(state)[0][0, :count])
        return abs(result)

    def report(self, state: Array) -> tuple[Array, Array, Array, list[PeakLaw]]:
        (moments, scatter), whole = self.split(state), self.covariance(state)
        covariance = np.array([whole[np.ix_(s.own, s.own)] for s in self.storeys])
        laws = [s.series.law(s.coefficients(moments)) for s in self.storeys]
        peak = self.peak_moments(state)[0]
        spread = moments[0, self.peak_pairs] - np.outer(peak, peak)
        return (
            covariance,
            np.vstack([peak, moments[0, self.measures]]),
            np.array([spread, *scatter]),
            laws,
        )


def integrate(
    building: ShearBuilding, shaking: Shaking, times: Array, parent: type[PeakParent], degree: int
) -> Solution:
    """Solve from rest. Raises ``FloatingPointError`` if the moments cease to be a density's."""
    equations = _Equations(building, shaking, parent, degree, times[-1])
    state, peaks = equations.start()
    now = equations.covariance(state), peaks
    trend: tuple[Any, Any] = 0.0, 0.0
    reports: list[Any] = []
    highest, faint = np.zeros(1), 2 * equations.peak_moments(state)[0]
    t, dt, setbacks = 0.0, 0.1, 0
    while len(reports) < times.size:
        # The parents are those expected at the middle of the stage.
        ahead = [value * np.exp(slope * dt / 2) for value, slope in zip(now, trend)]
        rate, sizes = equations.rates(*ahead), equations.sizes(state)
        options = {"first_step": min(0.99 * dt, 0.5), "rtol": 1e-4, "atol": 0.01 * sizes}
        stage = solve_ivp(rate, (t, t + dt), state, dense_output=True, **options)
        end = stage.y[:, -1]
        after = equations.covariance(end), equations.peaks(end)
        growth = np.log(np.diag(after[0]) / np.diag(now[0])) / 2
        widening = np.log(after[1] / now[1])
        pace = np.maximum(abs(growth).max(), abs(widening).max()) / _GROWTH
        if not (stage.success and pace < 2):
            dt, setbacks = dt / 2, setbacks + 1
            if dt < 1e-9 or setbacks > _MOST_SETBACKS + t:
                raise FloatingPointError(f"its moments run away at time {t:.3g}")
            continue
        # A cut series can be negative, and then sets negative records. No true η_m ever falls.
        mean, square = equations.peak_moments(end)
        highest = np.maximum(highest, square)
        if ((square < (1 - _MOST_FALL) * highest) & (mean > faint)).any() or (
            square < mean**2
        ).any():
            raise FloatingPointError(f"its largest ductility has no true law by time {t + dt:.3g}")
        due = times[len(reports) :]
        reports += [equations.report(stage.sol(time)) for time in due[due <= t + dt]]
        trend = np.add.outer(growth, growth) / dt, widening / dt
        state, now, t = end, after, t + dt
        dt = min(dt / max(pace, 0.5), _LONGEST_STAGE, times[-1] - t + 1e-6)
    covariance, mean, scatter, laws = zip(*reports)
    return Solution(np.array(covariance), np.array(mean), np.array(scatter), list(laws))
