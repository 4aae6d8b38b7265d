"""Earthquakes like a record, or like several: a process that keeps their energy.

The record is shared among overlapping bands, and each band gets an independent random factor. So
it is the bands' *squared* weights that must add up to one, which the thesis's do not. These are
Gaussian in the logarithm of frequency, and overlap so far that no frequency is favoured.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import fft

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support._numerics import TINY, steps_within
from fp_support.process import ComplexArray, chirp_sum, fast_length
from fp_support.record import Record

MOST_RECORDS = 1000
MOST_DRAWN = 20_000_000  # samples in all the accelerograms drawn at once
_SPACING = np.log(1.395) / 2  # of the centres, in ln f: two to each of the thesis's bands
_WIDTH = 0.72  # the standard deviation of a squared weight, in spacings
_SPREAD = 2.7  # a band's filter is heard for this many of its periods, before and after
_TAIL = 3  # spacings from its centre, beyond which a band holds under 0.01 % of a frequency
_SLOW_BANDS = 9  # lumped in the slowest, enough to add up to one within that tail
_MOST_FREQUENCIES = 8_000_000  # at which the energy is tabulated


def pooled(records: Record | Sequence[Record], band_width: float = 1.0) -> "RecordFamily":
    """One Gaussian ground whose covariance is the mean of those of the ``records``' families.

    That is right for draws from one known process, and unsafe for real records, which differ:
    give those as a plain list. ``band_width``, from 0.1 to 4, multiplies the width of the bands.
    """
    return RecordFamily(records, band_width)


class RecordFamily:
    """Earthquakes like some records: what :func:`pooled` returns, and a ``PassingGround``."""

    def __init__(self, ground: Record | Sequence[Record], band_width: float = 1.0) -> None:
        records = [ground] if isinstance(ground, Record) else ground
        if not isinstance(records, Sequence) or isinstance(records, str):
            check.refuse("records", ground, "a Record or a list of records")
        if not 1 <= len(records) <= MOST_RECORDS:
            check.refuse("the number of records", len(records), f"1 to {MOST_RECORDS}")
        for number, record in enumerate(records):
            check.instance(f"records[{number}]", record, Record)
        check.between("band_width", band_width, 0.1, 4)
        self._records, self._spacing = tuple(records), _SPACING * band_width
        self.duration = max(record.duration for record in records)

    def records(self, count: int, seed: int = 0) -> list[Record]:
        """``count`` independent accelerograms of the family, on the records' own time axis.

        What the filters spread to before the start or after the end is left out.
        """
        dt = min(record.dt for record in self._records)
        steps, top = steps_within(self.duration, dt) + 1, 0.5 / dt
        waves = np.zeros((check.whole_number("count", count, 1, MOST_DRAWN // steps), steps))
        rng = np.random.default_rng(check.whole_number("seed", seed, 0))
        lead = int(self.extent(0, top)[1] / dt)
        for loads in self.loads(dt, 0, top, rows=16):
            factors = rng.standard_normal((count, 2 * len(loads))).view(complex)
            part = np.sqrt(2) * (factors @ loads[:, lead : lead + steps]).real
            waves[:, : part.shape[1]] += part
        return [Record(wave, dt) for wave in waves]

    def __repr__(self) -> str:
        return f"pooled({len(self._records)} records, band_width={self._spacing / _SPACING:g})"

    def energy(self) -> tuple[Array, Array]:
        step, finest = 1 / (4 * self.duration), min(record.dt for record in self._records)
        hertz = step * np.arange(min(int(1 / (finest * step)) + 1, _MOST_FREQUENCIES))
        energy = np.zeros_like(hertz)
        for record in self._records:
            size = fast_length(2 * record.acceleration.size)
            power = np.abs(record.dt * fft.fft(record.acceleration, size)) ** 2
            folded = np.interp(hertz * record.dt * size, np.arange(size), power, right=0)
            energy += folded * np.sinc(hertz * record.dt) ** 4
        return hertz, energy

    def fastest_source(self, gain: Array) -> float:
        return 0.0  # no band is moved to another frequency

    def extent(self, low: float, top: float) -> tuple[int, float]:
        centres = self._centres(low, top)
        return centres.size * len(self._records), self._spread(centres)

    def loads(self, dt: float, low: float, top: float, rows: int) -> Iterator[ComplexArray]:
        """Bands cover ``low`` to ``top`` Hz, and all that is slower shares one."""
        centres = self._centres(low, top)
        lead = int(self._spread(centres) / dt)
        for record in self._records:
            steps = int(record.duration / dt) + 2 * lead + 1
            size = fast_length(steps)
            hertz = np.arange(size // 2) / (size * dt)
            tones = _transform(record, hertz) * np.exp(-2j * np.pi * hertz * lead * dt)
            tones /= dt * np.sqrt(len(self._records))
            place = np.maximum(np.log(hertz + TINY) / self._spacing, centres[0] - _TAIL)
            # The slowest band is kept real: its analytic signal would never die away.
            slow = np.sqrt(_share(place, centres[0] - np.arange(_SLOW_BANDS)).sum(axis=0))
            yield fft.irfft(tones * slow, size)[None, :steps] / np.sqrt(2) + 0j
            for first in range(1, centres.size, rows):
                weights = np.sqrt(_share(place, centres[first : first + rows]))
                yield fft.ifft(tones * weights, size)[:, :steps]

    def _centres(self, low: float, top: float) -> Array:
        """In spacings from 1 Hz. The first stands for every band up to it."""
        # A record says little about what has under two cycles in it.
        low, slowest, top = np.log([low + TINY, 2 / self.duration, top]) / self._spacing
        first = max(low - _TAIL, slowest) // 1
        return np.arange(first, max(top, first) + _TAIL)

    def _spread(self, centres: Array) -> float:
        """The seconds for which the slowest filter is heard; a narrower one rings for longer."""
        return float(_SPREAD * _SPACING / self._spacing / np.exp(centres[0] * self._spacing))


def _share(place: Array, centres: Array) -> Array:
    """The squared weights, a row for each band. Over all bands they add up to 1 ± 0.0001."""
    distance = np.minimum(np.abs(place - centres[:, None]) / _WIDTH, 12)
    return np.exp(-0.5 * distance**2) / (_WIDTH * np.sqrt(2 * np.pi))


def _transform(record: Record, hertz: Array) -> ComplexArray:
    """The Fourier transform of the record, linear between its samples, at 0, Δf, 2Δf and so on."""
    values, turn = record.acceleration, hertz * record.dt
    sums = chirp_sum(values, -turn[1], turn.size)
    # Each sample stands for a triangle, but the first and the last for half of one.
    ends = values[0] + values[-1] * np.exp(-2j * np.pi * hertz * record.duration)
    return record.dt * (sums - ends / 2) * np.sinc(turn) ** 2
