from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j0, kei

from fp_support.companions.plate import (
    CosineCorrelation,
    Foundation,
    GaussianCorrelation,
    Plate,
    simulate,
)
from fp_support.companions.plate.sampling import Fields, solve


def plate_on(correlation, cov=0.1):
    """ω₀ = 2 rad/m and w₀ = 0.01 m."""
    return Plate(rigidity=5e5, foundation=Foundation(8e6, cov, correlation), pressure=8e4)


PLATE = plate_on(GaussianCorrelation(0.5))


def test_a_point_load_on_a_uniform_foundation_gives_hertzs_solution():
    points, side, force = 256, 16.0, 1e5
    load = np.zeros((points, points))
    load[0, 0] = force / (side / points) ** 2
    # The ground is not the plate's mean one, so the iteration has work to do.
    deflection, _ = solve(PLATE, side, 5e6, load)
    reach, distance = (5e5 / 5e6) ** 0.25, np.arange(40) * side / points
    exact = -force * reach**2 / (2 * np.pi * 5e5) * kei(distance / reach)
    np.testing.assert_allclose(deflection[0, :40], exact, atol=1e-3 * exact[0])


def test_a_uniform_load_on_a_uniform_foundation_does_not_bend_the_plate():
    deflection, moment = solve(PLATE, 4.0, np.full((8, 8), 2e6), 8e4)
    np.testing.assert_allclose(deflection, 0.04)
    np.testing.assert_allclose(moment, 0, atol=1e-6)


def test_the_solver_recovers_a_chosen_deflection_on_uneven_ground():
    x, y = np.meshgrid(*[np.arange(24) * 2 * np.pi / 24] * 2)
    wave, modulus = 0.01 * np.sin(2 * x) * np.cos(y), 8e6 * (1 + 0.9 * np.cos(x + 3 * y))
    deflection, moment = solve(PLATE, 2 * np.pi, modulus, (5e5 * 25 + modulus) * wave)
    np.testing.assert_allclose(deflection, wave, atol=1e-8)
    np.testing.assert_allclose(moment, 5e5 * (4 + 0.3) * wave, atol=1e-2)


@pytest.mark.parametrize("correlation", [GaussianCorrelation(0.4), CosineCorrelation(2.75, 3.65)])
@pytest.mark.parametrize("k", [0.0, 1.0, 4.0, 9.0])
def test_each_spectrum_is_the_hankel_transform_of_its_correlation(correlation, k):
    transform = quad(lambda r: correlation(r) * j0(k * r) * r, 0, 12, limit=200)[0] / (2 * np.pi)
    assert correlation.spectrum(0.6 * k, 0.8 * k) == pytest.approx(transform, rel=1e-6)


def test_the_papers_closed_form_is_the_absolute_value_of_the_spectrum():
    a, b, k = 2.75, 3.65, np.linspace(0, 10, 21)
    p, c = a**2 + k**2 - b**2, a**2 * b**2
    cube = (p**2 + 4 * c) ** 1.5
    inside = (a**2 - b**2) * (p**3 - 12 * p * c) - 16 * c**2 + 12 * p**2 * c + (a**2 + b**2) * cube
    equation_11 = np.sqrt(2 * inside) / (4 * np.pi * cube)
    assert CosineCorrelation(a, b).spectrum(0.0) < 0
    np.testing.assert_allclose(CosineCorrelation(a, b, rectified=True).spectrum(k), equation_11)


@pytest.mark.parametrize("ripple", [0.0, 1.0, 5.0])
def test_the_matching_length_equates_the_areas_under_the_absolute_correlations(ripple):
    cosine = CosineCorrelation(2.0, ripple)
    area = quad(lambda r: abs(cosine(r)), 0, 10, limit=500)[0]
    assert quad(GaussianCorrelation(cosine.length), 0, 10)[0] == pytest.approx(area, rel=1e-5)


@pytest.mark.parametrize("correlation", [GaussianCorrelation(500.0), CosineCorrelation(2e-6, 2e-6)])
def test_on_slowly_varying_ground_the_plate_settles_by_load_over_modulus(correlation):
    plate = plate_on(correlation)
    assert plate.deflection().sigma == pytest.approx(0.1 * 0.01, rel=1e-4)
    assert plate.mean_deflection() == pytest.approx(0.01 * (1 + 0.1**2), rel=1e-6)


def test_on_finely_varying_ground_the_scatter_has_the_closed_form_for_white_noise():
    length = 1e-3
    plate, product = plate_on(GaussianCorrelation(length)), 2 * length
    shape = (3 + 2 * 0.3 + 3 * 0.3**2) / 8  # the mean of (cos²θ + ν sin²θ)²
    scale = 0.1 * product * np.sqrt(np.pi / 16)
    assert plate.deflection().sigma == pytest.approx(0.01 * scale, rel=1e-4)
    assert plate.moment().sigma == pytest.approx(8e4 / 4 * scale * np.sqrt(shape), rel=1e-4)


def test_excursions_on_slowly_varying_ground_follow_the_correlations_curvature():
    field = plate_on(GaussianCorrelation(300.0, 600.0)).deflection()
    expected = 2 / (300 * 600) * 3 * np.exp(-4.5) / (2 * np.pi) ** 1.5
    assert field.excursions(3 * field.sigma) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_sampled_foundations_have_the_stated_mean_and_covariance(law):
    correlation = GaussianCorrelation(0.5, 0.8)
    fields = simulate(plate_on(correlation, 0.25), 9.0, 1000, law=law, linearised=True)
    scatter, step = fields.modulus / 8e6 - 1, fields.position[2]
    assert scatter.mean() == pytest.approx(0, abs=0.003)
    assert scatter.std() == pytest.approx(0.25, rel=0.006)
    for axis, expected in ((2, correlation(step, 0)), (1, correlation(0, step))):
        found = np.mean(scatter * np.roll(scatter, 2, axis)) / scatter.var()
        assert found == pytest.approx(expected, abs=0.01)


def test_for_small_scatter_the_full_solution_matches_the_perturbation():
    fields = simulate(PLATE, 8.0, 600)
    assert fields.deflection.std() == pytest.approx(PLATE.deflection().sigma, rel=0.02)
    assert fields.moment.std() == pytest.approx(PLATE.moment().sigma, rel=0.02)
    # The first-order part has no mean, so taking it away leaves little noise.
    linear = simulate(PLATE, 8.0, 600, linearised=True)
    extra = fields.deflection.mean() - linear.deflection.mean()
    assert extra == pytest.approx(PLATE.mean_deflection() - 0.01, rel=0.04)


def test_counting_patches_is_close_to_the_linearised_simulation_and_on_its_safe_side():
    largest = simulate(PLATE, 6.0, 4000, linearised=True).largest_moment()
    level = 3.5 * PLATE.moment().sigma
    ratio = np.mean(largest > level) / PLATE.moment().failure_probability(level, 36.0)
    assert 0.75 < ratio < 1


def test_the_largest_moment_is_found_between_the_grid_points():
    position = np.arange(24) * 2 * np.pi / 24
    moment = -(2 + np.cos(position + 0.12) + np.cos(position[:, None] - 0.11))[None]
    largest = Fields(position, moment, moment, moment).largest_moment()
    assert abs(moment).max() < 3.99
    assert largest == pytest.approx([4], abs=3e-4)


def test_the_probability_falls_with_the_level_and_stays_accurate_when_tiny():
    moment = PLATE.moment()
    levels = np.linspace(0, 9, 37) * moment.sigma
    probability = moment.failure_probability(levels, 1.0)
    assert (np.diff(probability) <= 0).all() and probability[0] < 1
    assert probability[-1] / moment.excursions(levels[-1]) == pytest.approx(2)


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("rigidity", lambda: replace(PLATE, rigidity=-1.0)),
        ("poisson", lambda: replace(PLATE, poisson=0.7)),
        ("mean", lambda: Foundation(-8e6, 0.1, GaussianCorrelation(1.0))),
        ("correlation", lambda: Foundation(8e6, 0.1, CosineCorrelation(1.0, 1.01))),
        ("length_y", lambda: GaussianCorrelation(1.0, 0.0)),
        ("ripple", lambda: CosineCorrelation(1.0, 11.0)),
        ("modulus", lambda: solve(PLATE, 4.0, -np.ones((4, 4)), 1.0)),
        ("modulus", lambda: solve(PLATE, 4.0, np.zeros((4, 4)), 1.0)),
        ("area", lambda: PLATE.moment().failure_probability(1e3, 0.0)),
        ("level", lambda: PLATE.moment().failure_probability(-1.0, 1.0)),
        ("side", lambda: simulate(PLATE, 1.0)),
        ("samples", lambda: simulate(PLATE, 500.0)),
        ("law", lambda: simulate(PLATE, 8.0, law="gamma")),
        ("the foundation's", lambda: simulate(plate_on(CosineCorrelation(2.0, 1.0)), 8.0)),
    ],
)
def test_a_bad_argument_is_named(name, call):
    with pytest.raises(ValueError, match=f"^{name}"):
        call()
