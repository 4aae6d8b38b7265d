from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.signal import resample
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
ROUGH = CosineCorrelation(2.0, 1.0)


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


def test_rectifying_turns_over_the_negative_part_of_the_spectrum():
    k = np.linspace(0, 10, 21)
    signed, rectified = (CosineCorrelation(2.75, 3.65, flag).spectrum(k) for flag in (False, True))
    assert signed[0] < 0
    np.testing.assert_allclose(rectified, np.abs(signed))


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


def test_a_limp_plate_on_rough_ground_bends_as_the_cusp_of_the_correlation_dictates():
    # The spectrum's tail is α/2πω³ whatever the ripple, and ∫ x²/(1 + x⁴)² dx = π√2/16.
    plate = plate_on(CosineCorrelation(1e-3, 2e-3, rectified=True))
    shape = (3 + 2 * 0.3 + 3 * 0.3**2) / 8
    variance = 8e3**2 * shape * 1e-3 / 2**5 * np.pi * np.sqrt(2) / 16
    assert plate.moment().sigma == pytest.approx(np.sqrt(variance), rel=1e-3)


@pytest.mark.parametrize("turned", [False, True])
def test_on_endless_streaks_the_plate_bends_as_a_beam(turned):
    def power(k):
        spectrum = 0.5 / (2 * np.sqrt(np.pi)) * np.exp(-((0.5 * k) ** 2) / 4)
        return spectrum * (8e3 * k**2 / (k**4 + 16)) ** 2

    beam = np.sqrt(2 * quad(power, 0, np.inf)[0])
    plate = plate_on(GaussianCorrelation(*[0.5, 5e3][:: -1 if turned else 1]))
    assert plate.moment().sigma == pytest.approx(beam * (0.3 if turned else 1), rel=1e-5)


def test_a_random_load_gives_the_variance_found_from_hertzs_solution_in_space():
    step = 0.05
    x = np.arange(-120, 121) * step
    green = -kei(2 * np.hypot(x, x[:, None])) / (2 * np.pi * 5e5 * 4) * step**2
    along, across = (np.exp(-(((x - x[:, None]) / length) ** 2)) for length in (0.3, 1.2))
    variance = (0.2 * 8e4) ** 2 * np.sum(green * (across @ green @ along))
    loaded = replace(PLATE, pressure_cov=0.2, pressure_correlation=GaussianCorrelation(0.3, 1.2))
    extra = loaded.deflection().sigma ** 2 - PLATE.deflection().sigma ** 2
    assert extra == pytest.approx(variance, rel=1e-4)


STREAKED = plate_on(GaussianCorrelation(0.5, 1.2), cov=0.05)
HEAPED = replace(STREAKED, pressure_cov=0.06, pressure_correlation=GaussianCorrelation(1.0, 0.5))


@pytest.mark.parametrize("plate", [STREAKED, HEAPED], ids=["streaks", "streaks and heaps"])
def test_with_direction_and_a_random_load_the_full_solution_matches_the_theory(plate):
    fields = simulate(plate, 9.6, 400)
    assert fields.deflection.std() == pytest.approx(plate.deflection().sigma, rel=0.02)
    assert fields.moment.std() == pytest.approx(plate.moment().sigma, rel=0.02)


@pytest.mark.parametrize("plate", [STREAKED, HEAPED], ids=["streaks", "streaks and heaps"])
def test_eq_14_gives_the_number_of_patches_less_holes_in_sampled_moments(plate):
    moment = simulate(plate, 9.6, 250, linearised=True).moment
    for axis in (1, 2):  # a finer grid, so that small patches are not missed
        moment = resample(moment, 3 * moment.shape[axis], axis=axis)
    above = np.abs(moment) > (level := 2 * plate.moment().sigma)
    right, up = above & np.roll(above, 1, 2), above & np.roll(above, 1, 1)
    euler = above.sum() - right.sum() - up.sum() + (right & np.roll(right, 1, 1)).sum()
    assert euler / (250 * 9.6**2) == pytest.approx(2 * plate.moment().excursions(level), rel=0.04)


def test_a_seed_gives_the_same_ground_with_or_without_a_random_load():
    plain, loaded = (simulate(plate, 9.6, 50, linearised=True) for plate in (STREAKED, HEAPED))
    np.testing.assert_array_equal(plain.modulus, loaded.modulus)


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
        ("pressure_cov", lambda: replace(HEAPED, pressure_cov=-0.1)),
        ("pressure_correlation", lambda: replace(PLATE, pressure_cov=0.1)),
        ("pressure_corr", lambda: replace(HEAPED, pressure_correlation=CosineCorrelation(1, 2))),
        ("pressure_corr", lambda: simulate(replace(HEAPED, pressure_correlation=ROUGH), 9.6)),
        ("side", lambda: simulate(replace(HEAPED, pressure_correlation=GaussianCorrelation(2)), 9)),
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
        ("the foundation's", lambda: simulate(plate_on(ROUGH), 8.0)),
    ],
)
def test_a_bad_argument_is_named(name, call):
    with pytest.raises(ValueError, match=f"^{name}"):
        call()
