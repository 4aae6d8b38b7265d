"""Ground motion given by a spectrum, steady or changing in time, and two spectra in common use."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support._numerics import steps_within
from fp_support.loads.evolution import Evolution
from fp_support.loads.matching import matched_density
from fp_support.loads.record_family import MOST_DRAWN
from fp_support.process import Spectrum, fast_length, modulation_at
from fp_support.record import Record

MODULATION_SAMPLES = 2**15  # at which a modulation is read, at the least
_BLOCK = 2**20  # tones × steps summed at once


@dataclass(frozen=True, eq=False)
class GroundSpectrum:
    """Stationary ground acceleration: ``density`` in (m/s²)² per Hz at rising ``frequency`` in Hz.

    The density is one-sided, linear between the points and zero outside them. With a ``duration``
    in seconds the ground moves only for that long, multiplied by ``modulation(t)`` if there is
    one, and the structure starts from rest.
    """

    frequency: ArrayLike
    density: ArrayLike
    modulation: Callable[[Any], Any] | None = None
    duration: float | None = None
    _table: Evolution = field(init=False, repr=False)

    def __post_init__(self) -> None:
        spectrum = Spectrum.checked(self.frequency, self.density)
        hertz, density = spectrum.frequency, spectrum.density
        table = Evolution(np.zeros(1), hertz, density[None])
        for name, value in {"frequency": hertz, "density": density, "_table": table}.items():
            object.__setattr__(self, name, value)
        if self.duration is not None:
            check.positive("duration", self.duration)
        if self.modulation is None:
            return
        check.modulation(self.modulation)
        if self.duration is None:
            check.refuse("duration", None, "given in seconds when there is a modulation")
        time = np.linspace(0, self.duration, MODULATION_SAMPLES)
        if not modulation_at(self.modulation, time).any():
            raise ValueError("modulation must be other than 0 somewhere within the duration")

    @classmethod
    def evolutionary(cls, time: ArrayLike, frequency: ArrayLike, density: ArrayLike) -> Self:
        """A ground whose frequencies change in time: ∫ √S(t, f) exp(2πi f t) dZ(f) (section 8.1).

        ``density[i, j]`` is S at ``time[i]``, rising from 0 s, and ``frequency[j]``. It is bilinear
        between the points and zero outside. The result's own ``density`` is the mean over time.
        """
        table = Evolution.checked(time, frequency, density)
        ground = cls(table.frequency, table.mean.density, duration=float(table.time[-1]))
        object.__setattr__(ground, "_table", table)
        return ground

    @classmethod
    def matching(
        cls,
        periods: ArrayLike,
        psa: ArrayLike,
        duration: float,
        modulation: Callable[[Any], Any] | None = None,
        damping: float = 0.05,
    ) -> Self:
        """A ground whose mean response spectrum is ``psa``, in m/s², at ``periods`` in seconds.

        The table is read on log-log axes, and must span the structure's periods. ``damping`` is
        that of the spectrum. It warns where the spectrum cannot be met. A code's spectrum is a
        demand, drawn over many earthquakes: no single one is as rich in every frequency.
        """
        cls([0, 1], [1, 1], modulation, check.positive("duration", duration))  # for its checks
        hertz, density = matched_density(periods, psa, duration, modulation, damping)
        return cls(hertz, density, modulation, duration)

    def records(self, count: int, dt: float = 0.01, seed: int = 0) -> list[Record]:
        """``count`` independent accelerograms of this process, sampled every ``dt`` seconds.

        They hold its frequencies up to half the sampling rate. The ground must have a duration.
        """
        if self.duration is None:
            check.refuse("the ground's duration", None, "given in seconds, to draw records")
        if not self.duration / MOST_DRAWN < check.positive("dt", dt) <= self.duration:
            check.refuse("dt", dt, f"from {self.duration / MOST_DRAWN:g} to {self.duration:g} s")
        time = dt * np.arange(steps_within(self.duration, dt) + 1)
        check.whole_number("count", count, 1, MOST_DRAWN // time.size)
        rng = np.random.default_rng(check.whole_number("seed", seed, 0))
        gain = modulation_at(self.modulation, time)
        return [Record(gain * wave, dt) for wave in _waves(self._table, time, count, rng)]

    def __repr__(self) -> str:
        lasting = "steady" if self.duration is None else f"for {self.duration:g} s"
        return f"GroundSpectrum(rms={np.sqrt(self._table.mean.moment(0)):.4g} m/s², {lasting})"


def _waves(table: Evolution, time: Array, count: int, rng: np.random.Generator) -> Array:
    """Sums of tones with random amplitudes, a row each, which do not repeat within ``time``."""
    dt = time[1]
    size = fast_length(time.size + 3 * table.memory(dt, 4 * time.size))
    omega, variances = table.lines(size, dt)
    if not (heard := variances.any(axis=1)).any():
        check.refuse("dt", dt, "short enough to sample the ground's frequencies")
    draws = (rng.standard_normal(size).view(complex) for _ in range(count))
    if table.time.size == 1:  # constant amplitudes make the sum a fast transform
        tones = (draw * np.sqrt(variances[:, 0]) for draw in draws)
        return np.array([fft.ifft(x, size, norm="forward")[: time.size].real.copy() for x in tones])
    factors, omega, variances = np.array([x[heard] for x in draws]), omega[heard], variances[heard]
    blocks = np.array_split(time, min(1 + time.size * omega.size // _BLOCK, time.size))
    parts = (table.amplitudes(variances, t) * np.exp(1j * np.outer(omega, t)) for t in blocks)
    return np.hstack([(factors @ part).real for part in parts])


def kanai_tajimi(
    frequency: ArrayLike,
    intensity: float = 1.0,
    ground_frequency: float = 2.5,
    ground_damping: float = 0.6,
) -> Array:
    """The acceleration at the surface of a soil layer on white noise (Kanai 1957, Tajimi 1960).

    S = ``intensity`` (1 + 4ζ²r²) / ((1 - r²)² + 4ζ²r²), where r is ``frequency`` over
    ``ground_frequency``, both in Hz. ``intensity`` is the bedrock's one-sided density, in
    (m/s²)² per Hz. The defaults are the usual ones for firm ground.
    """
    _, friction, resistance = _layer(frequency, "ground", ground_frequency, ground_damping)
    return check.positive("intensity", intensity) * (1 + friction) / resistance


def clough_penzien(
    frequency: ArrayLike,
    intensity: float = 1.0,
    ground_frequency: float = 2.5,
    ground_damping: float = 0.6,
    filter_frequency: float = 0.25,
    filter_damping: float = 0.6,
) -> Array:
    """:func:`kanai_tajimi` times r⁴ / ((1 - r²)² + 4ζ²r²) (Clough and Penzien 1975).

    Here r is ``frequency`` over ``filter_frequency``. The filter takes out the longest periods,
    which would give the ground an unbounded displacement.
    """
    ratio, _, resistance = _layer(frequency, "filter", filter_frequency, filter_damping)
    soil = kanai_tajimi(frequency, intensity, ground_frequency, ground_damping)
    return soil * ratio**4 / resistance


def _layer(frequency: ArrayLike, name: str, natural: float, zeta: float) -> tuple[Array, ...]:
    hertz = check.finite_array("frequency", frequency, minimum=0)
    ratio = hertz / check.positive(f"{name}_frequency", natural)
    friction = np.square(2 * check.positive(f"{name}_damping", zeta) * ratio)
    return ratio, friction, (1 - ratio**2) ** 2 + friction
