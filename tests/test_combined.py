"""Mixtures of responses, and several outputs of which any may fail."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm, solve_continuous_lyapunov

import fp_support as fp
from fp_support.book import input_file
from fp_support.first_passage import METHODS

NS = fp.read_record(input_file("el-centro-1940-ns.csv"))
EW = fp.read_record(input_file("el-centro-1940-ew.AT2"))
OSCILLATOR = fp.Oscillator(1, 0.05)
CALM, STORM = OSCILLATOR.white_noise(1.0), fp.Oscillator(2, 0.02).white_noise(1.5).with_mean(1)
STORMS = fp.one_of([CALM, STORM], weights=[9, 1])
lognormal = fp.Strength.lognormal


def test_a_record_listed_with_a_delayed_copy_keeps_its_own_probability():
    late = fp.Record(np.append(np.zeros(250), NS.acceleration), NS.dt)
    alone, both = (
        fp.simulate(OSCILLATOR.earthquake(ground), lognormal(0.2, 0.1), 200, relative_error=0.01)
        for ground in (NS, [NS, late])
    )
    assert both.probability == pytest.approx(alone.probability, rel=0.05)
    assert both.standard_error <= 0.01 * both.probability


@pytest.mark.parametrize("method", [name for name in METHODS if not name.startswith("level2")])
def test_a_suites_probability_is_the_mean_of_its_records_own(method):
    def probability(ground):
        response = OSCILLATOR.earthquake(ground)
        return fp.failure_probability(response, lognormal(0.25, 0.1), [4, 90], method)

    assert probability([NS, EW]) == pytest.approx((probability(NS) + probability(EW)) / 2)


@pytest.mark.parametrize("method", METHODS)
def test_storms_count_by_their_weights_in_a_probability_and_in_a_design(method):
    def probability(response, mean):
        return fp.failure_probability(response, lognormal(mean, 0.1), 60, method)

    design = fp.required_strength(STORMS, lognormal(1, 0.1), 60, 1e-3, method)
    assert 0.9 * probability(CALM, design) + 0.1 * probability(STORM, design) == pytest.approx(1e-3)


@pytest.mark.parametrize("suite", [STORMS, OSCILLATOR.earthquake([NS, EW]).scaled(25)], ids=str)
def test_a_simulated_mixture_agrees_with_its_members_and_with_plain_counting(suite):
    case = lognormal(4, 0.1), 20
    whole, counted = fp.simulate(suite, *case), fp.monte_carlo(suite, *case, paths=6000)
    own = [fp.simulate(member, *case, seed=7).probability for member in suite.members]
    assert whole.probability == pytest.approx(suite.weights @ own, rel=0.07)
    assert abs(whole.probability - counted.probability) < 3.5 * counted.standard_error


def test_a_simulated_design_of_a_mixture_meets_its_target():
    design = fp.required_strength(STORMS, lognormal(1, 0.1), 60, 1e-4, "simulation")
    own = [fp.simulate(one, lognormal(design, 0.1), 60).probability for one in (CALM, STORM)]
    assert 0.9 * own[0] + 0.1 * own[1] == pytest.approx(1e-4, rel=0.1)


def test_the_error_of_a_simulated_mixture_is_the_scatter_between_seeds():
    sigmas = np.linspace(1, 1.2, 5)
    mixture = fp.one_of([OSCILLATOR.white_noise(sigma) for sigma in sigmas])
    runs = [fp.simulate(mixture, fp.Strength.fixed(5), 10, 2, seed, 0.05) for seed in range(100)]
    scatter = np.std([run.probability for run in runs])
    assert scatter == pytest.approx(np.mean([run.standard_error for run in runs]), rel=0.25)


def test_a_path_of_a_mixture_is_a_path_of_one_member():
    _, x, rate = fp.sample_paths(STORMS, 1, count=20_000)
    law = lambda value: 0.9 * stats.norm.cdf(value) + 0.1 * stats.norm.cdf(value, 1, 1.5)  # noqa: E731
    assert stats.kstest(x[:, 5], law).pvalue > 0.01
    assert [x.mean(), x.std(), rate.std()] == pytest.approx(
        [STORMS.mean, STORMS.sigma, STORMS.sigma_dot], rel=0.02, abs=0.02
    )


def test_a_mixtures_rate_and_peak_are_the_means_of_its_members():
    pair, level = fp.one_of([CALM, STORM.with_mean(0)]), fp.Strength.fixed(3)
    assert fp.crossing_rate(pair, level) == pytest.approx((np.exp(-4.5) + 2 * np.exp(-2)) / 2)
    assert fp.characteristic_strength(pair, level) == pytest.approx(3)
    peak = np.abs(fp.sample_paths(pair, 40, count=2000)[1]).max(axis=1).mean()
    assert fp.peak_factor(pair, 40) * pair.sigma == pytest.approx(peak, rel=0.04)


def test_scaling_and_a_static_load_reach_every_member():
    moved = STORMS.scaled(2).with_mean(5)
    assert [one.sigma for one in moved.members] == pytest.approx([2, 3])
    assert [one.mean for one in moved.members] == pytest.approx([4.8, 6.8])
    assert fp.one_of([STORMS, CALM]).weights == pytest.approx([0.45, 0.05, 0.5])


# Four storeys that drift about alike, so that no one of them holds the risk.
DRIFTS = np.eye(4) - np.eye(4, k=-1)
M, K = 3e5 * np.eye(4), DRIFTS.T @ np.diag([3e8, 2.7e8, 2.1e8, 1.25e8]) @ DRIFTS
C = 0.5 * M + 0.003 * K
BUILDING, HERTZ = fp.Structure(M, K, C), np.linspace(0, 25, 501)


def envelope(time):
    return (time / 2) ** 2 * np.exp(2 - time)


def counted_peaks(modulation, duration, settling):
    """Each storey's largest drift, by stepping the soil and the matrix equation together."""
    rng, paths, dt, soil = np.random.default_rng(2), 20_000, 0.01, 5 * np.pi
    layer = np.array([[0, 1], [-(soil**2), -1.2 * soil]])
    steady, turn = solve_continuous_lyapunov(layer, -np.diag([0, 0.02 / 2])), expm(layer * dt)
    kick = np.linalg.cholesky(steady - turn @ steady @ turn.T)
    half = expm(np.block([[0 * M, np.eye(4)], [-K / 3e5, -C / 3e5]]) * dt / 2)
    bed = np.linalg.cholesky(steady) @ rng.standard_normal((2, paths))
    state, peaks = np.zeros((8, paths)), np.zeros((4, paths))
    for time in np.arange(dt / 2 - settling, duration, dt):
        state = half @ state
        state[4:] -= dt * modulation(time) * (layer[1] @ bed)
        state = half @ state
        peaks = np.maximum(peaks, np.abs(DRIFTS @ state[:4]) * (time > -dt))
        bed = turn @ bed + kick @ rng.standard_normal((2, paths))
    return peaks


@pytest.mark.parametrize("steady", [False, True], ids=["passing", "steady"])
def test_any_storey_fails_as_often_as_plain_counting_of_the_matrix_equation_finds(steady):
    duration, density = 3 if steady else 8, fp.kanai_tajimi(HERTZ, 0.02)
    ground = fp.GroundSpectrum(HERTZ, density, *(() if steady else (envelope, duration)))
    peaks = counted_peaks(*((np.ones_like, duration, 6) if steady else (envelope, duration, 0)))
    drifts, capacity = BUILDING.earthquake(ground, DRIFTS), lognormal(2 * peaks.mean(), 0.2)
    chances = stats.norm.cdf(capacity.score(peaks))
    independent, common = 1 - np.prod(1 - chances, axis=0), chances.max(axis=0)
    assert independent.mean() > 1.5 * common.mean() > 1.5 * chances.mean(axis=1).max()
    for response, counted in [(drifts, independent), (drifts.with_common_strength(), common)]:
        ours = fp.simulate(response, capacity, duration, relative_error=0.01)
        error = np.hypot(ours.standard_error, stats.sem(counted))
        assert ours.probability == pytest.approx(counted.mean(), abs=3 * error)
        plain = fp.monte_carlo(response, capacity, duration, paths=8000)
        assert plain.probability == pytest.approx(counted.mean(), abs=3.5 * plain.standard_error)
        assert fp.failure_probability(response, capacity, duration) > ours.probability


def test_scaling_and_a_static_load_reach_every_row_and_keep_a_common_strength():
    building = fp.Structure.shear_building([1, 1], [100, 100])
    plain, doubled = (building.earthquake(NS, k * np.eye(2)).with_common_strength() for k in (1, 2))
    case = lognormal(0.5, 0.2), 30
    scaled, direct = (
        fp.simulate(both.with_mean(0.1), *case).probability for both in (plain.scaled(2), doubled)
    )
    assert scaled == pytest.approx(direct, rel=1e-6)
    # A mean moves the near barrier in.
    assert direct > 1.5 * fp.simulate(doubled, *case).probability


def test_copies_of_one_output_fail_together_or_each_by_its_own_strength():
    one, thrice = (BUILDING.earthquake(NS, output) for output in (DRIFTS[0], DRIFTS[[0, 0, 0]]))
    case = lognormal(7 * one.history(60).sigma.max(), 0.1), 60
    together = fp.simulate(thrice.with_common_strength(), *case).probability
    assert together == pytest.approx(fp.simulate(one, *case).probability, rel=0.08)
    # A strength below zero fails whatever the load, so those of three rows add up.
    weak = fp.Strength.normal(1e6, 0.5)
    assert fp.simulate(thrice, weak, 60).probability == pytest.approx(1 - stats.norm.cdf(2) ** 3)


def test_a_suite_of_matrices_has_rows_and_members_and_draws_its_rows_together():
    drifts = BUILDING.earthquake([NS, EW], np.array([DRIFTS[0], DRIFTS[1], np.eye(4)[1]]))
    alone = BUILDING.earthquake(EW, DRIFTS[1]).history(20).sigma.max()
    for part in (drifts[1].members[1], drifts.members[1][1]):
        assert part.history(20).sigma.max() == pytest.approx(alone, rel=5e-3)
    time, x, _ = fp.sample_paths(drifts, 10, count=5)
    assert x.shape == (5, 3, time.size)
    np.testing.assert_allclose(x[:, 0] + x[:, 1], x[:, 2], atol=1e-12)
    with pytest.raises(ValueError, match="pick a row"):
        drifts.history(10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "responses must be a list of one or more"),
        ((CALM,), "responses must be a list"),
        (([CALM, 3],), r"responses\[1\] must be a Response"),
        (([CALM, STORM], [1, -1]), r"weights\[1\] must be finite and 0 or more"),
        (([CALM, STORM], [0, 0]), "weights must be 2 numbers, .* not all 0"),
        (([CALM, STORM], [1]), "weights must be 2 numbers"),
        (([CALM, BUILDING.earthquake(NS, DRIFTS)],), "the numbers of rows in responses"),
    ],
    ids=range(7),
)
def test_a_bad_mixture_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        fp.one_of(*arguments)
