"""A structure so small that one gust covers it: a sign or a lamp on a mast."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.loads.wind import Wind, admittance
from fp_support.response import Response
from fp_support.solvers.resonance import resonant_grid


@dataclass(frozen=True)
class PointStructure:
    """An oscillator with a face of ``area`` m² to the wind, ``height`` metres up.

    ``frequency`` is in Hz, ``damping`` is the structure's own ratio, ``mass`` is in kg and
    ``drag`` is the drag coefficient.
    """

    frequency: float
    damping: float
    mass: float
    area: float
    drag: float
    height: float = 10.0

    def __post_init__(self) -> None:
        check.fraction("damping", self.damping)
        for name in ("frequency", "mass", "area", "drag", "height"):
            check.positive(name, getattr(self, name))

    def total_damping(self, wind: Wind) -> float:
        """The structure's damping ratio plus the air's (eq. 4.24 for one point)."""
        return self.damping + self._slope(wind) / (4 * np.pi * self.frequency * self.mass)

    def spectrum(self, wind: Wind, frequency: ArrayLike) -> Array:
        """The spectrum of the force in the support, in N² per Hz (the integrand of eq. 3.15)."""
        hertz = check.finite_array("frequency", frequency, minimum=0)
        force = self._slope(wind) * admittance(hertz, self.area, wind.mean_speed(self.height))
        ratio = hertz / self.frequency
        resistance = (1 - ratio**2) ** 2 + (2 * self.total_damping(wind) * ratio) ** 2
        return force**2 * wind.spectrum(hertz, self.height) / resistance

    def wind(self, wind: Wind, laguerre: int | None = None) -> Response:
        """The force in the support, in newtons, mean drag included (eq. 3.15).

        ``laguerre=10`` integrates by a Gauss-Laguerre rule of that many points in Hz. That
        gives the thesis's numbers, but it is not converged, and cannot be simulated.
        """
        mean = self._slope(wind) * float(wind.mean_speed(self.height)) / 2
        if laguerre is None:
            corner = float(wind.corner_frequency(self.height))
            hertz = resonant_grid(self.frequency, self.total_damping(wind), corner)
            return Response.from_spectrum(hertz, self.spectrum(wind, hertz), mean)
        check.whole_number("laguerre", laguerre, 2, 100)
        hertz, weights = np.polynomial.laguerre.laggauss(laguerre)
        shares = weights * np.exp(hertz) * self.spectrum(wind, hertz)
        sigma_dot = 2 * np.pi * float(np.sqrt(shares @ hertz**2))
        return Response.stationary(np.sqrt(shares.sum()), sigma_dot, mean=mean)

    def _slope(self, wind: Wind) -> float:
        """Drag per unit of extra wind speed, in N s/m."""
        check.instance("wind", wind, Wind)
        return wind.density * self.drag * self.area * float(wind.mean_speed(self.height))
