import numpy as np
import pytest
from scipy.integrate import trapezoid

from fp_support.solvers.resonance import resonant_grid


@pytest.mark.parametrize("damping", [1e-4, 0.01, 0.3, 3.0])
def test_grid_integrates_a_resonance_to_its_closed_form(damping):
    hertz = resonant_grid(2.0, damping, corner=0.05)
    amplification = 1 / ((1 - (hertz / 2) ** 2) ** 2 + (damping * hertz) ** 2)
    assert trapezoid(amplification, hertz) == pytest.approx(np.pi / (2 * damping), rel=1e-3)


def test_grid_rises_from_zero_to_twelve_times_the_highest_peak():
    hertz = resonant_grid([0.5, 3.0, 3.01], [0.01, 0.002, 0.002], corner=0.1)
    assert (np.diff(hertz) > 0).all()
    assert hertz[[0, -1]] == pytest.approx([0, 12 * 3.01])
