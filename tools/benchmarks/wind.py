"""The Oyama tower's response to wind."""

from collections.abc import Iterator

import numpy as np

from fp_support.book.catalogue import input_file
from fp_support.loads.wind import Wind
from fp_support.process import Spectrum
from fp_support.structures.tower import Tower
from tools.benchmarks.timing import Measurement, cpu_seconds

DAMPING = 0.014


def direct_rms(tower: Tower, wind: Wind, hertz: np.ndarray, strips: int = 100) -> float:
    """The base moment's rms, with the double sum over heights redone at every frequency."""
    modes, table, step = tower.modes(2), tower.segments, tower.height / strips
    z = (np.arange(strips) + 0.5) * step
    widths = (table["wind_width_m"] * table["drag_coefficient"]).to_numpy()
    slope = wind.density * widths[np.searchsorted(table["z_top_m"], z)] * wind.mean_speed(z) * step
    omega, shapes, w = 2 * np.pi * modes.frequencies, modes.shape(z), 2 * np.pi * hertz[:, None]
    dashpots = 2 * DAMPING * omega**2 / omega[0] + shapes**2 @ slope
    gains = modes.moment(0) / (omega**2 - w**2 + 1j * w * dashpots)
    rows = gains @ shapes * slope * np.sqrt(wind.spectrum(hertz[:, None], z))
    depths = wind.decay_depth(hertz[:, None], z)
    density = np.array(
        [(row @ np.exp(-np.abs(g[:, None] - g)) @ row.conj()).real for row, g in zip(rows, depths)]
    )
    return float(np.sqrt(np.diff(hertz) @ (density[:-1] + density[1:]) / 2))


def measure() -> Iterator[Measurement]:
    tower, wind = Tower.from_file(input_file("oyama-tower.csv")), Wind(40, 0.008)
    response = tower.wind(wind, DAMPING, modes=2)
    assert isinstance(response.process, Spectrum)
    hertz = response.process.frequency
    if abs(direct_rms(tower, wind, hertz) / response.sigma - 1) > 0.005:
        raise RuntimeError("the baseline and the package do not compute the same rms")
    yield Measurement(
        "Oyama tower in wind: two modes and their response",
        cpu_seconds(lambda: tower.wind(wind, DAMPING, modes=2)),
        "NumPy double sum at each frequency",
        cpu_seconds(lambda: direct_rms(tower, wind, hertz)),
        "under 50 ms",
    )
