import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad, simpson

import fp_support as fp
from fp_support.book.catalogue import input_file
from fp_support.loads.wind import Wind
from fp_support.structures.tower import Tower

OYAMA = Tower.from_file(input_file("oyama-tower.csv"))
MAST = Tower(
    pd.DataFrame(
        {
            "z_bottom_m": [0, 20],
            "z_top_m": [20, 40],
            "EI_N_m2": [4e9, 1e9],
            "mass_kg_per_m": [900, 500],
            "wind_width_m": [2.0, 1.5],
            "drag_coefficient": [0.7, 1.2],
        }
    )
)
HEIGHTS = (np.arange(240) + 0.5) / 6


def drag_slope(z):
    return 1.225 * np.where(z < 20, 1.4, 1.8) * 30 * (z / 10) ** 0.2


def coherence(name, f):
    if name == "panofsky":
        return np.exp(-0.85 * np.abs(np.cbrt(HEIGHTS)[:, None] - np.cbrt(HEIGHTS)))
    return np.exp(-8 * f * np.abs(HEIGHTS[:, None] - HEIGHTS) / 30)


@pytest.mark.parametrize(
    ("name", "cross_terms", "area", "height"),
    [("exponential", True, 0, 0), ("exponential", False, 9, 13), ("panofsky", True, 9, 27)],
)
def test_variance_matches_a_plain_sum_over_heights_and_frequencies(name, cross_terms, area, height):
    wind, modes = Wind(30, 0.01, coherence=name), MAST.modes(2)
    omega, shapes, z = 2 * np.pi * modes.frequencies, modes.shape(HEIGHTS), HEIGHTS
    dashpots = 2 * 0.04 * omega**2 / omega[0] + shapes**2 @ drag_slope(z) / 6
    hertz, density = np.linspace(0, 50**0.25, 701) ** 4, []
    for f in hertz:
        felt = 1 / (1 + (2 * f * np.sqrt(area) / (30 * (z / 10) ** 0.2)) ** (4 / 3))
        force = drag_slope(z) * felt * np.sqrt(wind.spectrum(f, z)) / 6
        w = 2 * np.pi * f
        gains = modes.moment(height) / (omega**2 - w**2 + 1j * w * dashpots)
        rows = gains[:, None] * shapes * force
        pairs = (rows @ coherence(name, f) @ rows.conj().T).real
        density.append(pairs.sum() if cross_terms else np.trace(pairs))
    rms = np.sqrt(simpson(density * (2 * np.pi * hertz) ** np.array([[0], [2]]), x=hertz))

    response = MAST.wind(wind, 0.04, height, 2, area, cross_terms)
    assert [response.sigma, response.sigma_dot] == pytest.approx(rms, rel=2e-3)


@pytest.mark.parametrize("height", [0, 13, 20, 33])
def test_mean_moment_matches_quadrature_of_the_drag(height):
    def moment(z):
        return drag_slope(z) * 15 * (z / 10) ** 0.2 * (z - height)

    expected = quad(moment, height, 40, points=[max(20, height)])[0]
    assert MAST.wind(Wind(30, 0.01), 0.02, height).mean == pytest.approx(expected, rel=1e-7)


def test_with_their_cross_terms_many_modes_carry_slow_gusts_as_statics_does():
    wind = Wind(30, 0.01, coherence="panofsky")
    levers = drag_slope(HEIGHTS) * np.sqrt(wind.spectrum(0, HEIGHTS)) * HEIGHTS / 6
    static = levers @ coherence("panofsky", 0) @ levers
    assert MAST.wind(wind, 0.01, modes=12).process.density[0] == pytest.approx(static, rel=2e-3)


@pytest.mark.parametrize("name", ["exponential", "panofsky"])
@pytest.mark.parametrize(("modes", "height"), [(1, 0), (2, 0), (5, 50)])
def test_doubling_elements_strips_and_frequencies_changes_little(name, modes, height):
    wind = Wind(40, 0.008, coherence=name)
    usual, fine = (OYAMA.wind(wind, 0.014, height, modes, refine=r) for r in (1, 2))
    assert fine.process.frequency.size > 1.9 * usual.process.frequency.size
    for quantity in ("mean", "sigma", "sigma_dot", "bandwidth"):
        assert getattr(usual, quantity) == pytest.approx(getattr(fine, quantity), rel=1e-3)


def test_the_moment_can_be_simulated_and_a_high_level_is_crossed_at_rices_rate():
    moment = OYAMA.wind(Wind(40, 0.008), 0.014, modes=2)
    level = fp.Strength.fixed(moment.mean + 6 * moment.sigma)
    truth = fp.simulate(moment, level, 100, relative_error=0.05)
    assert 0.7 < truth.probability / (100 * moment.mean_frequency * np.exp(-18)) < 1.1
