"""The damped linear oscillator."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.process import FilteredNoise
from fp_support.record import Record
from fp_support.response import History, Response
from fp_support.solvers.earthquake import Ground, earthquake_response
from fp_support.solvers.modes import Mode, Transfer
from fp_support.solvers.transient import noise_history


@dataclass(frozen=True)
class Oscillator(Mode):
    """ÿ + 2ζω ẏ + ω² y = f(t) (eq. 1.42): natural ``frequency`` in Hz, ``damping`` ratio ζ."""

    def amplification(self, frequency: Any) -> Any:
        """|H|²: the squared dynamic over static response at ``frequency`` in Hz (eq. 1.43)."""
        ratio = np.asarray(frequency) / self.frequency
        return 1 / ((1 - ratio**2) ** 2 + (2 * self.damping * ratio) ** 2)

    def white_noise(
        self,
        sigma: float = 1.0,
        start: str = "stationary",
        modulation: Callable[[Any], Any] | None = None,
        bandwidth: str = "spectral",
    ) -> Response:
        """The response to white noise (eqs. 1.45 to 1.48), or to modulated noise (eq. 5.23).

        ``sigma`` is the stationary rms under the unmodulated noise, and ``modulation(t)``
        multiplies the noise, with t in seconds. The oscillator starts at ``"rest"``, or
        ``"stationary"`` under the noise of time zero. ``bandwidth="lyon"`` gives the envelope
        methods the thesis's constant q = πζ/√12; Vanmarcke's keeps the spectral one.
        """
        sigma = check.positive("sigma", sigma)
        check.one_of("start", start, ("stationary", "rest"))
        check.one_of("bandwidth", bandwidth, ("spectral", "lyon"))
        check.modulation(modulation)
        zeta = self.damping
        noise = FilteredNoise(self.frequency, zeta, sigma, start == "rest", modulation)
        spectral = float(np.sqrt(1 - (2 / np.pi * np.arccos(zeta)) ** 2 / (1 - zeta**2)))

        def as_asked(exact: History) -> History:
            if bandwidth == "spectral":
                return exact
            lyon = np.full_like(exact.time, np.pi * zeta / np.sqrt(12))
            return replace(exact, bandwidth=lyon, spectral_bandwidth=exact.bandwidth)

        if start == "stationary" and modulation is None:
            steady = Response.stationary(sigma, 2 * np.pi * self.frequency * sigma, spectral)
            return Response(as_asked(steady.history(0)), process=noise)

        @lru_cache(maxsize=4)  # a sweep over strengths asks for the same duration each time
        def history(duration: float) -> History:
            return as_asked(noise_history(noise, duration))

        return Response(history, process=noise)

    def earthquake(self, record: Ground, quantity: str = "displacement") -> Response:
        """The displacement relative to the ground, in m, under earthquakes like ``record``.

        ``record`` may also be a list of records, or a ``GroundSpectrum``: see
        docs/earthquakes.md. The oscillator starts at rest and rings down after the shaking,
        unless the ground is steady. ``quantity="acceleration"`` is the absolute one, in m/s².
        """
        return earthquake_response(self._transfer(quantity), record)

    def time_history(self, record: Record, quantity: str = "displacement") -> Array:
        """The same quantity under ``record`` itself, step by step from rest, at each sample."""
        return self._transfer(quantity).time_history(record)

    def _transfer(self, quantity: str) -> Transfer:
        return Transfer.of_modes(self.frequency, self.damping, 1.0).of_quantity(quantity, rigid=1.0)
