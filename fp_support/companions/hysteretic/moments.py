"""The moment equations of the state and its damage (section 3), and the reliability they give."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.companions.hysteretic.closure import averages, peak_below, peak_moments, peak_rates
from fp_support.companions.hysteretic.system import (
    MEASURES,
    BilinearOscillator,
    Shaking,
    checked_times,
)

_ROW, _COLUMN = np.triu_indices(3)
_SQUARE = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])
_NUDGES = np.hstack([np.zeros((6, 1)), np.eye(6), -np.eye(6)])
# A Gaussian of no width has no density, so this share of the noise is always present.
_TREMOR = 1e-8


@dataclass(frozen=True)
class Moments:
    """What a closure predicts at each time. ``mean`` and ``std`` are keyed by damage measure."""

    time: Array
    covariance: Array  # of (x, y, z): a 3 × 3 matrix for each time
    mean: dict[str, Array]
    std: dict[str, Array]
    _peak_parent: Array | None

    @property
    def sigma(self) -> Array:
        """σ_x, the rms displacement."""
        return np.sqrt(self.covariance[:, 0, 0])

    def reliability(self, limit: float, measure: str = "ductility") -> Array:
        """R(t): the probability that the damage is still below ``limit`` (eqs. 3.28 and 3.34).

        The three measures that accumulate take a gamma law (the paper's approximation iii).
        The plain Gaussian closure finds no scatter in any measure, so its R(t) is a step.
        """
        check.one_of("measure", measure, MEASURES)
        limit = check.positive("limit", limit)
        if measure == "ductility" and self._peak_parent is not None:
            return peak_below(limit, self.sigma, *self._peak_parent)
        mean, std = self.mean[measure], self.std[measure]
        below, varies = (mean < limit).astype(float), (mean > 0) & (std > 0)
        shape = (mean[varies] / std[varies]) ** 2
        below[varies] = gammainc(shape, shape * limit / mean[varies])
        return below


def solve_moments(
    oscillator: BilinearOscillator, shaking: Shaking, time: ArrayLike, closure: str = "lumped"
) -> Moments:
    """Integrate eqs. 3.20 and 3.21 from rest, and report at the instants of ``time``.

    ``closure`` is ``"lumped"``, which respects the bounds on z and on the largest ductility, or
    ``"gaussian"``, which ignores them and is equivalent linearisation (section 4).
    """
    from scipy.integrate import solve_ivp

    times = checked_times(time)
    check.one_of("closure", closure, ("lumped", "gaussian"))
    lumped, tremor = closure == "lumped", _TREMOR * shaking.intensity

    def rates(t: float, state: Array) -> Array:
        parent, peak, third = state[:6], state[6:8], state[14:].reshape(6, 3)
        value, slope = _with_slopes(oscillator, parent, lumped)
        change = value[6:12].copy()
        change[3] += shaking.power(t) + tremor
        # As in the paper, the unknowns are the parent's parameters, not the moments themselves.
        solved = np.linalg.solve(slope[:6], np.column_stack([change, third]))
        scatter = _scatter_rates(parent, slope, solved[:, 1:]) if lumped else np.zeros(21)
        growth = peak_rates(parent, peak[0], peak[1], lumped)
        return np.concatenate([solved[:, 0], growth, value[12:], scatter])

    # The state: the parent (6 + 2), then for the measures that accumulate their means (3),
    # variances (3) and covariances with the six products of x, y and z (18).
    start = np.zeros(32)
    start[[0, 2, 3, 5]], start[6:8] = tremor, np.sqrt(tremor)
    tolerance = np.where(np.arange(32) < 8, 1e-4 * tremor, 1e-11)
    with np.errstate(invalid="ignore"):
        solution = solve_ivp(
            rates, (0, times[-1]), start, "LSODA", times, rtol=1e-7, atol=tolerance, max_step=1.0
        )
    if not solution.success or not np.isfinite(solution.y).all():
        raise ValueError(f"the {closure} closure breaks down for {oscillator} under this shaking")

    parent, peak = solution.y[:6], solution.y[6:8]
    ductility = np.array([peak[0], np.zeros_like(times)])
    if lumped:
        ductility = np.array([peak_moments(*row) for row in zip(np.sqrt(parent[0]), *peak)]).T
    means, variances = np.maximum(solution.y[8:14], 0).reshape(2, 3, -1)
    return Moments(
        times,
        averages(oscillator, parent, lumped).T[:, _SQUARE],
        dict(zip(MEASURES, [ductility[0], *means])),
        dict(zip(MEASURES, [ductility[1], *np.sqrt(variances)])),
        peak if lumped else None,
    )


def _with_slopes(
    oscillator: BilinearOscillator, parent: Array, lumped: bool
) -> tuple[Array, Array]:
    """The closure's averages, and their derivatives by the parent's six covariances."""
    variances = parent[[0, 3, 5]]
    step = 1e-5 * np.sqrt(variances[_ROW] * variances[_COLUMN])
    values = averages(oscillator, parent[:, None] + step[:, None] * _NUDGES, lumped)
    return values[:, 0], (values[:, 1:7] - values[:, 7:]) / (2 * step)


def _scatter_rates(parent: Array, slope: Array, tilt: Array) -> Array:
    """Rates of the variances of the accumulating measures, and of their third moments (eq. 3.17).

    Damage is blind to the sign of the motion, so it correlates with the products of x, y and z
    but not with x, y or z. Each measure and its rate are expanded to the second Hermite
    polynomials of the parent (the paper's approximation i). Such a term acts on any average as
    a change ``tilt`` in the parent's covariance would, so ``slope`` gives every covariance.
    """
    covariance, gradient = parent[_SQUARE], slope[12:]
    # Price's theorem; an off-diagonal covariance stands twice in the matrix.
    curvature = gradient[:, _SQUARE] * (1 + np.eye(3))
    source = (covariance @ curvature @ covariance)[:, _ROW, _COLUMN].T
    third = slope[6:12] @ tilt + slope[:6] @ source
    return np.concatenate([2 * np.sum(gradient.T * tilt, axis=0), third.ravel()])
