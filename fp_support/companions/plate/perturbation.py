"""The plate's response to small scatter in its foundation and its load, by the spectral method."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.companions.plate.correlation import Correlation, checked
from fp_support.quadrature import gauss_panels


@dataclass(frozen=True)
class Foundation:
    """Springs whose modulus C has the ``mean`` C₀ in N/m³ and the coefficient of variation V."""

    mean: float
    cov: float
    correlation: Correlation

    def __post_init__(self) -> None:
        check.positive("mean", self.mean)
        check.positive("cov", self.cov)
        checked("correlation", self.correlation)


@dataclass(frozen=True)
class Fluctuation:
    """A Gaussian field about its mean: its standard deviation, and √det Λ of its gradient."""

    sigma: float
    gradient: float

    def excursions(self, level: ArrayLike) -> Any:
        """The mean number of patches per m² that rise above ``level`` (eq. 14).

        The formula counts patches less the holes in them, so it turns down below one standard
        deviation. There it is held at its peak, so that a lower level is never safer.
        """
        ratio = np.maximum(check.finite_array("level", level, minimum=0) / self.sigma, 1)
        return self.gradient / self.sigma**2 * ratio * np.exp(-(ratio**2) / 2) / (2 * np.pi) ** 1.5

    def failure_probability(self, level: ArrayLike, area: float) -> Any:
        """The chance of passing ±``level`` somewhere in ``area`` m² (eq. 15).

        It needs a high level, and an area many correlation lengths across.
        """
        return -np.expm1(-2 * self.excursions(level) * check.positive("area", area))


@dataclass(frozen=True)
class Plate:
    """D∇⁴w + C w = f (eq. 1), with the ``rigidity`` D in N m and the mean ``pressure`` f₀ in Pa.

    With a ``pressure_cov`` and a ``pressure_correlation``, the load is a Gaussian field too,
    independent of the foundation.
    """

    rigidity: float
    foundation: Foundation
    pressure: float
    poisson: float = 0.3
    pressure_cov: float = 0.0
    pressure_correlation: Correlation | None = None

    def __post_init__(self) -> None:
        check.positive("rigidity", self.rigidity)
        check.instance("foundation", self.foundation, Foundation)
        check.positive("pressure", self.pressure)
        check.between("poisson", self.poisson, 0, 0.5)
        if check.non_negative("pressure_cov", self.pressure_cov) or self.pressure_correlation:
            checked("pressure_correlation", self.pressure_correlation)

    @property
    def wavenumber(self) -> float:
        """ω₀ = (C₀/D)^¼ in rad/m: the plate bridges anything much shorter than 1/ω₀ (eq. 5)."""
        return (self.foundation.mean / self.rigidity) ** 0.25

    @property
    def settlement(self) -> float:
        """w₀ = f₀/C₀ in metres: the deflection on uniform ground, and the paper's mean."""
        return self.pressure / self.foundation.mean

    def flexibility(self, kx: Any, ky: Any) -> Any:
        """Deflection per unit of a sinusoidal pressure, on the mean foundation (eq. 5)."""
        return 1 / (self.rigidity * (kx**2 + ky**2) ** 2 + self.foundation.mean)

    def bending(self, kx: Any, ky: Any) -> Any:
        """Mx per unit of a sinusoidal deflection: Mx = −D (w_xx + ν w_yy)."""
        return self.rigidity * (kx**2 + self.poisson * ky**2)

    def deflection(self) -> Fluctuation:
        """The scatter of w in metres, to first order (eq. 6)."""
        return self._fluctuation(self.flexibility)

    def moment(self) -> Fluctuation:
        """The scatter of Mx in N m per metre, to first order (eq. 6). Its mean is zero."""
        return self._fluctuation(lambda kx, ky: self.flexibility(kx, ky) * self.bending(kx, ky))

    def mean_deflection(self) -> float:
        """The mean of w in metres, to second order (eq. 2-3, which the paper does not solve)."""
        kx, ky, share = self._waves(self.foundation.correlation)
        softening = self.foundation.mean * np.sum(share * self.flexibility(kx, ky))
        return float(self.settlement * (1 + self.foundation.cov**2 * softening))

    def _fluctuation(self, gain: Callable[[Array, Array], Array]) -> Fluctuation:
        """The response to r = f₁ − w₀C₁ (eq. 4), whose two independent parts add in variance."""
        parts = [(self.foundation.cov, self.foundation.correlation)]
        if self.pressure_correlation:
            parts.append((self.pressure_cov, self.pressure_correlation))
        variances = np.zeros(3)  # of the response and of its two slopes
        for cov, correlation in parts:
            kx, ky, share = self._waves(correlation)
            power = share * (cov * self.pressure * gain(kx, ky)) ** 2
            variances += power.sum(), np.sum(power * kx**2), np.sum(power * ky**2)
        # Every spectrum here is even in kx and in ky, so Λ is diagonal.
        gradient = np.sqrt(variances[1] * variances[2])
        return Fluctuation(float(np.sqrt(variances[0])), float(gradient))

    def _waves(self, correlation: Correlation) -> tuple[Array, Array, Array]:
        """Wavenumbers over one quadrant, and the share of a field's variance at each."""
        along, across = correlation.lengths
        scales = np.log([self.wavenumber, 1 / along, 1 / across])
        logs, widths = gauss_panels(np.arange(scales.min() - 8, scales.max() + 8, 0.1), 6)
        # A layered field's spectrum hugs one axis, so the panels narrow towards that axis.
        low, high = sorted([0, np.log(along / across)])
        slopes = np.exp(np.arange(low - 1, high + 1.5))
        angles, arcs = gauss_panels(np.array([0, *np.arctan(slopes), np.pi / 2]), 8)
        radius = np.exp(logs)[:, None]
        kx, ky = radius * np.cos(angles), radius * np.sin(angles)
        return kx, ky, 4 * correlation.spectrum(kx, ky) * radius**2 * np.outer(widths, arcs)
