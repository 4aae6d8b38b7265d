"""The damped linear oscillator."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from fp_support import _checks as check
from fp_support.process import FilteredNoise
from fp_support.records.record import Record
from fp_support.response import History, Response
from fp_support.structures.seismic import integrate_bands, shake
from fp_support.structures.transient import noise_history


@dataclass(frozen=True)
class Oscillator:
    """ÿ + 2ζω ẏ + ω² y = f(t) (eq. 1.42): natural ``frequency`` in Hz, ``damping`` ratio ζ."""

    frequency: float
    damping: float

    def __post_init__(self) -> None:
        check.positive("frequency", self.frequency)
        check.fraction("damping", self.damping)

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
        if modulation is not None and not callable(modulation):
            check.refuse("modulation", modulation, "a function of time, or None")
        zeta = self.damping
        noise = FilteredNoise(self.frequency, zeta, sigma, start == "rest", modulation)
        spectral = float(np.sqrt(1 - (2 / np.pi * np.arccos(zeta)) ** 2 / (1 - zeta**2)))
        q = spectral if bandwidth == "spectral" else np.pi * zeta / np.sqrt(12)
        if start == "stationary" and modulation is None:
            steady = Response.stationary(sigma, 2 * np.pi * self.frequency * sigma, q)
            return replace(steady, process=noise, _spectral_bandwidth=spectral)

        @lru_cache(maxsize=4)  # a sweep over strengths asks for the same duration each time
        def history(duration: float) -> History:
            exact = noise_history(noise, duration)
            if bandwidth == "spectral":
                return exact
            return replace(exact, bandwidth=np.full_like(exact.time, q))

        return Response(history, process=noise)

    def earthquake(self, record: Record) -> Response:
        """The displacement relative to the ground, in m, under earthquakes like ``record``.

        These share the record's evolutionary spectrum (chapters 6 to 8); the variance is the
        sum over its bands. The oscillator starts at rest and rings down after the record's end.
        A band for which the record is too short or too coarse is dropped with a warning.

        Bands are taken as independent, so where two overlap the sum keeps as little as half of
        the energy. Between its samples the record is taken as band-limited, not as linear.
        """
        return integrate_bands(*shake(record, self))
