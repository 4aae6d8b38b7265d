"""The moment equations (3.17) of the whole state: filter, motion and damage, for any building.

The moments are an array. It has a row for each product of the motion and the filter, and a column
for each thing that multiplies them: each product of the storeys' η_m, starting with 1, and then
each storey's three measures that accumulate.

The linear terms need no closure, and ``nonlinear`` closes the rest.

Given the parents, the equations are linear in the moments. So the parents are held still for a
short stage, and then moved on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement, count
from math import comb
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from fp_support._checks import Array
from fp_support.companions.hysteretic.nonlinear import StoreyTerms
from fp_support.companions.hysteretic.parents import PeakParent
from fp_support.companions.hysteretic.products import Products, exponents
from fp_support.companions.hysteretic.series import PeakLaw, is_carried
from fp_support.companions.hysteretic.system import (
    Shaking,
    ShearBuilding,
    state_equation,
)

_TREMOR = 3e-3  # a parent of no width has no density, so start from this share of the elastic rms
_GROWTH = 0.25  # of any rms in one stage
_LONGEST_STAGE, _FIRST_STEP = np.pi, 0.6
_MOST_FALL = 0.01  # of the mean square of η_m
_MOST_SETBACKS, _MOST_CALLS = 100, 3000  # beyond these the solution has run away
_MOST_PRODUCTS = 1001  # three storeys on a filter of the second order; memory goes as its square


@dataclass(frozen=True)
class Solution:
    """At each time, and for each storey. The measures are in the order of ``MEASURES``."""

    covariance: Array  # [time, storey, 3, 3]
    mean: Array  # [time, measure, storey]
    scatter: Array  # the covariance of damage, [time, measure, storey, storey]
    laws: list[list[PeakLaw]]  # [time][storey]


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
        if (size := comb(len(self.matrix) + degree - 1, degree)) > _MOST_PRODUCTS:
            raise ValueError(
                f"degree {degree} gives this structure {size} products of that degree, and "
                f"{_MOST_PRODUCTS} is the most: use a lower degree or fewer storeys"
            )
        self.most_calls = _MOST_CALLS * max(float(abs(np.linalg.eigvals(self.matrix)).max()), 1)
        self.products = products = Products(len(self.matrix), degree)
        numbers = range(len(building.storeys))
        peaks = [
            p for n in range(degree // 2 + 2) for p in combinations_with_replacement(numbers, n)
        ]
        self.storeys = [StoreyTerms(s, i, products, peaks) for i, s in enumerate(building.storeys)]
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
            if next(calls) > self.most_calls:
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

    def tolerances(self, state: Array) -> Array:
        """The error allowed in each entry in one step. Those that steer nothing are not judged."""
        result = np.full_like(state, np.inf)
        motion = np.prod(np.diag(self.covariance(state)) ** (self.products.powers / 2), axis=1)
        motion *= np.where(self.products.powers.sum(axis=1) <= 2, 2e-4, 1e-2)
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
        rate, atol = equations.rates(*ahead), equations.tolerances(state)
        options = {"first_step": min((t + dt) - t, _FIRST_STEP), "rtol": 1e-4, "atol": atol}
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
        fallen = (square < (1 - _MOST_FALL) * highest) & (mean > faint)
        if np.any(fallen | (square < mean**2)):
            raise FloatingPointError(f"its largest ductility has no true law by time {t + dt:.3g}")
        due = times[len(reports) :]
        reports += [equations.report(stage.sol(time)) for time in due[due <= t + dt]]
        trend = np.add.outer(growth, growth) / dt, widening / dt
        state, now, t = end, after, t + dt
        dt = min(dt / max(pace, 0.5), _LONGEST_STAGE, times[-1] - t + 1e-6)
    covariances, means, scatters, laws = zip(*reports)
    return Solution(np.array(covariances), np.array(means), np.array(scatters), list(laws))
