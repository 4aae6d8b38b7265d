"""The bilinear oscillator, a building made of them, and the noise that shakes either."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array

# The largest ductility (2.17), fatigue (2.18), plastic deformation (2.19) and energy (2.20).
MEASURES = ("ductility", "fatigue", "plastic", "energy")


@dataclass(frozen=True)
class BilinearOscillator:
    """ẍ + 2ζ ẋ + r x + (1 − r) z = force, where z follows x but stops at ±1 (eqs. 2.14 to 2.16).

    ``stiffness_ratio`` is r, the stiffness after yield over that before. ``damping`` is ζ, the
    paper's h. Fatigue damage (eq. 2.18) has the exponent a, and reaches 1 in one push to η_F.
    """

    stiffness_ratio: float
    damping: float
    fatigue_exponent: float = 2.0
    fatigue_ductility: float = 10.0

    def __post_init__(self) -> None:
        check.between("stiffness_ratio", self.stiffness_ratio, 0, 1)
        check.between("damping", self.damping, 0, 1)
        if check.finite("fatigue_exponent", self.fatigue_exponent) < 1:
            check.refuse("fatigue_exponent", self.fatigue_exponent, "1 or more")
        check.positive("fatigue_ductility", self.fatigue_ductility)

    def restoring_force(self, x: Any, z: Any) -> Any:
        """φ, in yield forces (eq. 2.14)."""
        return self.stiffness_ratio * x + (1 - self.stiffness_ratio) * z


@dataclass(frozen=True)
class ShearBuilding:
    """Floors stacked on yielding storeys, listed from the ground up (eq. 2.7).

    Each storey has the mass of the floor above it, an elastic stiffness and a drift at which it
    yields, all 1 unless given. Its x is its drift over that one, and its dashpot is 2ζ √(k m).
    """

    storeys: Sequence[BilinearOscillator]
    masses: ArrayLike = 1.0
    stiffnesses: ArrayLike = 1.0
    yield_drifts: ArrayLike = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.storeys, Sequence) or not self.storeys:
            check.refuse("storeys", self.storeys, "a list of one or more oscillators")
        for storey in self.storeys:
            check.instance("storeys", storey, BilinearOscillator)
        object.__setattr__(self, "storeys", tuple(self.storeys))
        for name in ("masses", "stiffnesses", "yield_drifts"):
            values = per_storey(name, getattr(self, name), len(self.storeys))
            object.__setattr__(self, name, tuple(values.tolist()))

    def matrices(self) -> tuple[Array, Array, Array]:
        """K, C and b in ẏ = −K φ − C y + b force, where the force is per unit of mass."""
        mass, k, drift = np.array([self.masses, self.stiffnesses, self.yield_drifts])
        difference = np.eye(mass.size) - np.eye(mass.size, k=-1)
        mobility = (difference / mass) @ difference.T * drift / drift[:, None]
        dashpot = 2 * np.array([storey.damping for storey in self.storeys]) * np.sqrt(k * mass)
        return mobility * k, mobility * dashpot, difference.sum(axis=1) / drift


@dataclass(frozen=True)
class GroundFilter:
    """The ground as a linear system between the noise and the structure (eqs. 2.1 and 2.2).

    ``denominator`` holds α_0 to α_m, and ``numerator`` the fewer β_0 to β_l: both in rising
    order of the derivative. ``modulation`` is γ_2, which multiplies the output, or None for 1.
    """

    denominator: ArrayLike
    numerator: ArrayLike
    modulation: Callable[[Any], Any] | None = None

    def __post_init__(self) -> None:
        alpha = check.finite_array("denominator", self.denominator)
        beta = check.finite_array("numerator", self.numerator)
        if alpha.ndim != 1 or alpha.size < 2 or alpha[-1] == 0:
            check.refuse("denominator", self.denominator, "two or more numbers, the last not 0")
        if (np.roots(alpha[::-1]).real >= 0).any():
            check.refuse("denominator", self.denominator, "that of a stable filter")
        if beta.ndim != 1 or beta.size >= alpha.size or not beta.any():
            check.refuse("numerator", self.numerator, f"1 to {alpha.size - 1} numbers, not all 0")
        check.modulation(self.modulation)
        object.__setattr__(self, "denominator", tuple(alpha.tolist()))
        object.__setattr__(self, "numerator", tuple(beta.tolist()))

    def matrices(self) -> tuple[Array, Array, Array]:
        """The filter's matrix (eq. 2.5), where the noise enters (2.4), and β (2.6)."""
        alpha, beta = np.array(self.denominator), np.array(self.numerator)
        matrix = np.eye(alpha.size - 1, k=1)
        matrix[-1] = -alpha[:-1] / alpha[-1]
        return (
            matrix,
            np.eye(len(matrix))[-1] / alpha[-1],
            np.pad(beta, (0, len(matrix) - beta.size)),
        )

    def gain(self, time: float) -> float:
        """γ_2 of eq. 2.2."""
        return _modulated(self.modulation, time)


@dataclass(frozen=True)
class Shaking:
    """The force α(t) w(t) of eq. 3.29, where E[w(t) w(t + τ)] = ``intensity`` δ(τ).

    ``modulation`` is α, or None for 1. Under w alone, an oscillator that stayed elastic would
    settle at a variance of intensity / 4ζ. With a ``ground``, α w drives that filter, as γ_1 w
    does in eq. 2.1, and the filter's output is the force.
    """

    intensity: float
    modulation: Callable[[Any], Any] | None = None
    ground: GroundFilter | None = None

    def __post_init__(self) -> None:
        check.positive("intensity", self.intensity)
        check.modulation(self.modulation)
        if self.ground is not None:
            check.instance("ground", self.ground, GroundFilter)

    def power(self, time: float) -> float:
        """Γ of eq. 3.11: the rate at which the noise adds variance where it enters."""
        return self.intensity * _modulated(self.modulation, time) ** 2


def as_building(structure: BilinearOscillator | ShearBuilding) -> ShearBuilding:
    if not isinstance(structure, BilinearOscillator | ShearBuilding):
        check.refuse("oscillator", structure, "a BilinearOscillator or a ShearBuilding")
    return structure if isinstance(structure, ShearBuilding) else ShearBuilding([structure])


def state_equation(building: ShearBuilding, shaking: Shaking) -> tuple[Array, Array, Array]:
    """The linear part of eq. 2.11: Ż = (A + γ_2 E) Z + b α w, as A, E and b.

    Z holds x, y and z of each storey in turn, and then the filter's state.
    """
    stiffness, damping, push = building.matrices()
    ratio = np.array([storey.stiffness_ratio for storey in building.storeys])
    end = 3 * ratio.size
    x, y, z = (slice(first, end, 3) for first in range(3))
    size = end + (np.size(shaking.ground.denominator) - 1 if shaking.ground else 0)
    matrix, coupling, entry = np.zeros((size, size)), np.zeros((size, size)), np.zeros(size)
    matrix[x, y] = matrix[z, y] = np.eye(ratio.size)
    matrix[y, x], matrix[y, y], matrix[y, z] = -stiffness * ratio, -damping, stiffness * (ratio - 1)
    if shaking.ground is None:
        entry[y] = push
    else:
        matrix[end:, end:], entry[end:], output = shaking.ground.matrices()
        coupling[y, end:] = np.outer(push, output)
    return matrix, coupling, entry


def per_storey(name: str, value: ArrayLike, count: int) -> Array:
    values = check.finite_array(name, value)
    if values.shape not in ((), (count,)) or (values <= 0).any():
        check.refuse(name, value, f"greater than 0: one number, or one for each of {count} storeys")
    return np.broadcast_to(values, count)


def _modulated(modulation: Callable[[Any], Any] | None, time: float) -> float:
    return 1.0 if modulation is None else check.finite("modulation(t)", modulation(time))
