import numpy as np
import pytest

from fp_support.response import History
from fp_support.simulation.exits import turns


def grid(time, omega):
    ones = np.ones_like(time)
    return History(time, ones, omega * ones, 0 * ones)


def test_six_samples_a_cycle_find_the_peaks_of_a_sinusoid():
    time = np.arange(19) / 6
    phase = 2 * np.pi * time + np.linspace(0.01, 1, 20)[:, None]
    turn = turns(grid(time, 2 * np.pi), 3 * np.sin(phase), 6 * np.pi * np.cos(phase), sides=2)
    assert turn.height[: 6 * 20] == pytest.approx(3, rel=3e-4)


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize("level", [0.3, 1.2, 2.5])
def test_exits_from_coarse_samples_match_a_count_on_a_dense_grid(sides, level):
    rng = np.random.default_rng(0)
    omega = np.array([0.5, 2.0, 5.0])
    amplitude = rng.standard_normal((40, 3)) + 1j * rng.standard_normal((40, 3))
    dense = np.linspace(0, 10, 20001)
    waves = np.exp(1j * np.outer(omega, dense))
    x, rate = 0.4 + (amplitude @ waves).real, (amplitude * 1j * omega @ waves).real
    exact = sum(
        np.sum(np.diff(1 * (sign * x >= level), prepend=0) > 0, axis=1) for sign in (1, -1)[:sides]
    )
    turn = turns(grid(dense[::80], 3), x[:, ::80], rate[:, ::80], sides, floor=level)
    assert np.array_equal(np.bincount(turn.path, turn.tally * (turn.height >= level)), exact)
