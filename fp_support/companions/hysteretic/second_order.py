"""Eqs. 3.20 and 3.21 for one oscillator under white noise, closed as in ``closure``."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from fp_support._checks import Array
from fp_support.companions.hysteretic.closure import averages, peak_below, peak_moments, peak_rates
from fp_support.companions.hysteretic.system import BilinearOscillator, Shaking

_ROW, _COLUMN = np.triu_indices(3)
_SQUARE = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])
_NUDGES = np.hstack([np.zeros((6, 1)), np.eye(6), -np.eye(6)])
# A Gaussian of no width has no density, so this share of the noise is always present.
_TREMOR = 1e-8


def integrate(
    oscillator: BilinearOscillator, shaking: Shaking, times: Array, lumped: bool
) -> tuple[Array, Array, Array, Callable[[float], Array] | None]:
    """The covariance of the motion, each measure's mean and standard deviation, and η_m's law."""
    tremor = _TREMOR * shaking.intensity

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
        raise FloatingPointError("its moments run away")

    parent, peak = solution.y[:6], solution.y[6:8]
    ductility = np.array([peak[0], np.zeros_like(times)])
    if lumped:
        ductility = np.array([peak_moments(*row) for row in zip(np.sqrt(parent[0]), *peak)]).T
    means, variances = np.maximum(solution.y[8:14], 0).reshape(2, 3, -1)
    return (
        averages(oscillator, parent, lumped).T[:, _SQUARE],
        np.array([ductility[0], *means]),
        np.array([ductility[1], *np.sqrt(variances)]),
        (lambda limit: peak_below(limit, np.sqrt(parent[0]), *peak)) if lumped else None,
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
