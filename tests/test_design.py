import numpy as np
import pytest
from scipy import integrate, special

import fp_support as fp
from fp_support.first_passage import METHODS

S = fp.Strength
RESPONSE = fp.Oscillator(1, 0.05).white_noise(sigma=3)


def test_required_fixed_strength_inverts_rices_formula():
    expected = 3 * np.sqrt(2 * np.log(200 / -np.log1p(-1e-4)))
    needed = fp.required_strength(RESPONSE, S.fixed(1), 100, 1e-4, "level1_response")
    assert needed == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("mean", "sides"), [(0, 2), (300, 2), (-5, 1)])
def test_required_strength_meets_its_target(method, mean, sides):
    response = RESPONSE.with_mean(mean)
    needed = fp.required_strength(response, S.normal(77, 0.1), 100, 1e-5, method, sides)
    met = fp.failure_probability(response, S.normal(needed, 0.1), 100, method, sides)
    assert met == pytest.approx(1e-5, rel=1e-6)


def test_a_target_below_the_chance_of_a_negative_strength_is_refused():
    with pytest.raises(ValueError, match=r"target must be above 2\.8.e-07"):
        fp.required_strength(RESPONSE, S.normal(1, 0.2), 100, 1e-8)


def test_characteristic_strength_is_crossed_as_often_as_the_random_one():
    response, strength = RESPONSE.with_mean(2), S.lognormal(15, 0.15)
    fixed = S.fixed(fp.characteristic_strength(response, strength))
    assert fp.crossing_rate(response, fixed) == pytest.approx(fp.crossing_rate(response, strength))


def test_peak_factor_is_the_mean_of_vanmarckes_published_law():
    def exceeds(a):
        clumps = 1 - np.exp(-np.sqrt(np.pi / 2) * RESPONSE.bandwidth**1.2 * a)
        return 1 - (1 - np.exp(-(a**2) / 2)) * np.exp(-200 * clumps / np.expm1(a**2 / 2))

    assert fp.peak_factor(RESPONSE, 100) == pytest.approx(integrate.quad(exceeds, 0, 12)[0])


def test_davenports_factor_is_the_mean_peak_of_many_independent_crossings():
    exact, _ = integrate.quad(lambda a: -np.expm1(-2e8 * np.exp(-(a**2) / 2)), 0, 12, limit=200)
    assert fp.peak_factor(RESPONSE, 1e8, "davenport") == pytest.approx(exact, rel=1e-3)
    with pytest.raises(ValueError, match="duration must be at least 1 s"):
        fp.peak_factor(RESPONSE, 0.2, "davenport")


@pytest.mark.parametrize("target", [0.7, 0.05])
def test_a_simulated_design_fails_as_often_as_asked_by_plain_counting(target):
    response, shape = fp.Oscillator(1.0, 0.01).white_noise(), fp.Strength.lognormal(1, 0.1)
    design = fp.required_strength(response, shape, 20, target, "simulation", relative_error=0.01)
    counted = fp.monte_carlo(response, shape.scaled(design), 20, paths=20_000)
    assert counted.probability == pytest.approx(target, abs=4 * counted.standard_error)
    assert design < 0.9 * fp.required_strength(response, shape, 20, target, "mixture")


@pytest.mark.parametrize("method", ["mixture", "simulation"])
def test_under_a_large_static_load_a_design_is_the_strengths_own_quantile(method):
    design = fp.required_strength(RESPONSE.with_mean(3e4), S.normal(1, 0.1), 5, 0.9, method)
    assert design == pytest.approx(3e4 / (1 + 0.1 * special.ndtri(0.9)), rel=3e-3)


def test_a_simulated_design_for_one_rayleigh_amplitude_is_its_quantile():
    time = np.linspace(0, 20, 1001)
    wave = np.exp(2j * np.pi * time - ((time - 10) / 5) ** 2)[None] / np.sqrt(2)
    response = fp.Response.from_components(0.02, wave, wave * (2j * np.pi - 0.08 * (time - 10)))
    design = fp.required_strength(response, fp.Strength.fixed(1), 20, 1e-8, "simulation")
    assert design == pytest.approx(np.sqrt(-2 * np.log(1e-8)), rel=3e-3)
