"""The paper's two correlation functions for a random field, and their spectra."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fp_support import _checks as check

_MOST_RIPPLE = 10  # β/α; a sharper spectral ring would slip between the quadrature's nodes


@dataclass(frozen=True)
class GaussianCorrelation:
    """exp(−ξ₁²/δx² − ξ₂²/δy²) (eq. 10): ``length`` is δx in metres, and δy unless that is given."""

    length: float
    length_y: float | None = None

    def __post_init__(self) -> None:
        for name, length in zip(("length", "length_y"), self.lengths):
            check.positive(name, length)

    @property
    def lengths(self) -> tuple[float, float]:
        return self.length, self.length if self.length_y is None else self.length_y

    def __call__(self, x: Any, y: Any = 0.0) -> Any:
        """The correlation between points ``x`` and ``y`` metres apart."""
        along, across = self.lengths
        return np.exp(-((x / along) ** 2) - (y / across) ** 2)

    def spectrum(self, kx: Any, ky: Any = 0.0) -> Any:
        """The spectrum of a field of unit variance, in m² (eq. 12)."""
        along, across = self.lengths
        return along * across / (4 * np.pi) * np.exp(-((along * kx) ** 2 + (across * ky) ** 2) / 4)


@dataclass(frozen=True)
class CosineCorrelation:
    """exp(−αξ) cos βξ at the distance ξ (eq. 9), with ``decay`` α and ``ripple`` β in 1/m.

    When β > α its spectrum dips below zero, so no field in the plane has this correlation.
    ``rectified=True`` takes the spectrum's absolute value, which is what the paper's eq. 11 does.
    """

    decay: float
    ripple: float
    rectified: bool = False

    def __post_init__(self) -> None:
        most = _MOST_RIPPLE * check.positive("decay", self.decay)
        if check.non_negative("ripple", self.ripple) > most:
            check.refuse("ripple", self.ripple, f"at most {_MOST_RIPPLE} times decay ({most:g})")

    @property
    def length(self) -> float:
        """The δ of eq. 10 that has the same area under its absolute value, in metres."""
        alpha, beta = self.decay, self.ripple
        lobe = np.exp(-np.pi * alpha / (2 * beta)) if beta else 0.0
        area = (alpha + 2 * beta * lobe / (1 - lobe**2)) / (alpha**2 + beta**2)
        return float(2 / np.sqrt(np.pi) * area)

    @property
    def lengths(self) -> tuple[float, float]:
        return self.length, self.length

    def __call__(self, x: Any, y: Any = 0.0) -> Any:
        """Eq. 9 between points ``x`` and ``y`` metres apart; rectifying does not alter it."""
        distance = np.hypot(x, y)
        return np.exp(-self.decay * distance) * np.cos(self.ripple * distance)

    def spectrum(self, kx: Any, ky: Any = 0.0) -> Any:
        """The Hankel transform of eq. 9, in m² (eqs. 8 and 11)."""
        pole = complex(self.decay, -self.ripple)
        density = np.real(pole / (pole**2 + kx**2 + ky**2) ** 1.5) / (2 * np.pi)
        return np.abs(density) if self.rectified else density


Correlation = GaussianCorrelation | CosineCorrelation


def checked(name: str, correlation: object) -> None:
    """Refuse anything that is not the correlation of some field in the plane."""
    if not isinstance(correlation, Correlation):
        check.refuse(name, correlation, "a GaussianCorrelation or a CosineCorrelation")
    if correlation.spectrum(0.0) < -1e-12 * correlation.length**2:
        allowed = "free of negative spectrum (ripple at most decay, or rectified=True)"
        check.refuse(name, correlation, allowed)
