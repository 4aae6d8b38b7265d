"""How often a response, or its envelope, crosses a level."""

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.response import History, Response
from fp_support.strength import Strength, normal_density, normal_excess, normal_mass

# Levels, in standard deviations, between which every rate is smooth enough for one panel.
_LEVELS = np.linspace(-12, 12, 49)


def check_problem(response: Response, strength: Strength, sides: int = 2) -> None:
    """The arguments that every route to a probability takes."""
    check.instance("response", response, Response)
    check.instance("strength", strength, Strength)
    check.one_of("sides", sides, (1, 2))


def require_stationary(response: Response, name: str) -> None:
    if not response.is_stationary:
        raise ValueError(
            f"{name} needs a stationary response, and this one varies in time; for its "
            "probability, use simulate, or a method such as 'mixture'"
        )


def level_rate(level: ArrayLike, history: History, envelope: bool = False) -> Array:
    """Upcrossings per second of a fixed ``level`` above the mean; the last axis is time.

    Rice's formula for the response (eqs. 1.7 and 5.5) or for its envelope (1.32 and 5.16):
    the density at the level, times the mean upward speed of the paths that are there.
    """
    sigma = np.where(history.sigma > 0, history.sigma, np.inf)  # at rest, nothing crosses
    a = np.asarray(level, dtype=float)[..., None] / sigma
    if not envelope:
        density, spread = normal_density(a), np.sqrt(1 - history.correlation**2)
    elif history.bandwidth is None:
        raise ValueError("the envelope needs a bandwidth, and this response has bandwidth=None")
    else:
        density, spread = a * np.exp(-0.5 * a**2), history.bandwidth
    if history.correlation.any():
        drift, spread = a * history.correlation, np.maximum(spread, 1e-12)
        speed = np.maximum(spread * normal_excess(drift / spread), 0)
    else:
        speed = spread / np.sqrt(2 * np.pi)
    return density * speed * (history.sigma_dot / sigma)


def crossing_rate(response: Response, strength: Strength, envelope: bool = False) -> float:
    """Upcrossings per second of a random strength by a stationary response (eq. 1.5).

    It counts one barrier. With ``envelope=True`` it is the envelope's rate (eq. 1.31). That
    of a mixture is the mean of its members'.
    """
    check_problem(response, strength)
    require_stationary(response, "crossing_rate")
    return float(response.weights @ [_rate(one, strength, envelope) for one in response.members])


def _rate(response: Response, strength: Strength, envelope: bool) -> float:
    history = response.history(0)
    if strength.law == "normal":
        factor = _normal_factor(response, strength, envelope)
        # The factor is relative to the rate at one standard deviation, free of its exponential.
        return float(level_rate(response.sigma, history, envelope)[0] * np.exp(0.5) * factor)
    values, weights = strength_nodes(strength, response.sigma, response.mean)
    return float(weights @ level_rate(values - response.mean, history, envelope)[:, 0])


def strength_nodes(
    strength: Strength, sigma: float, mean: float, points: int = 10
) -> tuple[Array, Array]:
    """The strength's quadrature, refined where either barrier is within the response's reach."""
    breaks = [_LEVELS * sigma + offset for offset in {mean, -mean}]
    return strength.quadrature(np.concatenate([*breaks, [0.0]]), points)


def _normal_factor(response: Response, strength: Strength, envelope: bool) -> float:
    """The mean of exp(-a²/2), or of a exp(-a²/2), over a normal level a (eqs. 1.17 and 1.34)."""
    margin = (strength.mean - response.mean) / response.sigma
    scatter = strength.mean * strength.cov / response.sigma
    root = np.hypot(1, scatter)
    low, high = strength.score([strength.lower, strength.upper]) * root + margin * scatter / root
    bracket = normal_mass(low, high)
    if envelope:
        cut_off = scatter * root * (normal_density(low) - normal_density(high))
        bracket = (margin * bracket + cut_off) / root**2
    return float(np.exp(-0.5 * (margin / root) ** 2) * bracket / (root * strength.kept))
