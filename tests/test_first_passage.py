import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import fp_support as fp
from fp_support.first_passage import METHODS, level2_exponent
from fp_support.response import History

S, pf = fp.Strength, fp.failure_probability
UNIT = fp.Response.stationary(1, 2 * np.pi, bandwidth=0.1)
TIME_VARYING = ["level1_response", "level1_envelope", "mixture"]

# From an independent implementation of the same definitions.
CHECK_VALUES = {
    "level1_response": (2.118966e-1, 2.581906e-4),
    "level1_envelope": (1.255266e-1, 2.421279e-4),
    "level2_response": (9.489665e-3, 1.422774e-4),
    "level2_envelope": (9.105800e-3, 1.470507e-4),
    "mixture": (9.510521e-3, 1.679676e-4),
    "vanmarcke": (5.588699e-3, 9.177444e-5),
}


@pytest.mark.parametrize("method", CHECK_VALUES)
def test_check_values_hold(method):
    centred = pf(UNIT, S.normal(8, 0.2), 1800, method)
    offset = pf(UNIT.with_mean(3), S.lognormal(12, 0.15), 600, method)
    assert (centred, offset) == pytest.approx(CHECK_VALUES[method], rel=1e-5)


@pytest.mark.parametrize("mean", [-1.0, 2.0])
def test_one_barrier_mixture_matches_adaptive_quadrature(mean):
    def fails(s):
        a = s - mean
        return 1 - stats.norm.cdf(a) * np.exp(-100 * np.exp(-(a**2) / 2))

    expected, _ = integrate.quad(lambda s: fails(s) * stats.norm.pdf(s, 6, 1.2), -6, 18, limit=200)
    assert pf(UNIT.with_mean(mean), S.normal(6, 0.2), 100, sides=1) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["level1_response", "level2_response", "mixture"])
def test_tiny_probabilities_keep_their_digits(method):
    start = 0 if method == "level1_response" else 2 * stats.norm.sf(9)
    expected = start + 200 * np.exp(-40.5)
    assert pf(UNIT, S.fixed(9), 100, method) == pytest.approx(expected, rel=1e-9, abs=0)


def test_level2_saturates_for_a_fixed_strength():
    assert pf(UNIT, S.fixed(5), 1e9, "level2_response") == pytest.approx(1 - np.exp(-2), rel=1e-5)


def test_conditioning_once_is_the_mixture_for_one_barrier():
    exponent = level2_exponent(UNIT, S.lognormal(7, 0.15), 600, conditionings=1)
    assert exponent == pytest.approx(pf(UNIT, S.lognormal(7, 0.15), 600, sides=1), rel=1e-3)


@pytest.mark.parametrize("method", TIME_VARYING)
@pytest.mark.parametrize("strength", [S.normal(7, 0.2), S.lognormal(12, 0.05), S.fixed(4)])
def test_a_constant_history_gives_the_stationary_answer(method, strength):
    one = np.ones(50)
    history = History(np.linspace(0, 100, 50), one, 2 * np.pi * one, 0 * one, 0.1 * one)
    tabulated, durations = fp.Response.from_history(history, mean=1), [0, 0.3, 33.3, 100]
    expected = pf(UNIT.with_mean(1), strength, durations, method)
    assert pf(tabulated, strength, durations, method) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("method", METHODS)
def test_an_array_of_durations_gives_each_durations_answer(method):
    durations = np.array([[600.0, 0.0], [5.0, 600.0]])
    each = [[pf(UNIT, S.normal(6, 0.1), t, method) for t in row] for row in durations]
    assert pf(UNIT, S.normal(6, 0.1), durations, method) == pytest.approx(np.array(each))
    assert type(each[0][0]) is float


methods, sides = st.sampled_from(list(METHODS)), st.sampled_from([1, 2])
laws, covs = st.sampled_from([S.normal, S.lognormal]), st.floats(0, 0.3)
margins, seconds = st.floats(3.5, 12), st.floats(0, 1e5)
responses = st.builds(
    fp.Response.stationary, st.just(1), st.floats(0.1, 100), st.floats(0.01, 1), st.floats(-1, 1)
)


@pytest.mark.filterwarnings("ignore:Level I ignores")
@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(responses, st.floats(-50, 50), laws, st.floats(0.01, 1e3), st.floats(0, 2), seconds, sides)
def test_a_probability_lies_between_0_and_1(response, offset, law, mean, cov, duration, sides):
    for method in METHODS:
        assert 0 <= pf(response.with_mean(offset), law(mean, cov), duration, method, sides) <= 1


@given(responses, laws, margins, covs, methods, sides)
def test_probability_grows_with_duration(response, law, mean, cov, method, sides):
    curve = pf(response, law(mean, cov), [0, 1, 30, 1e3, 1e5], method, sides)
    assert (np.diff(curve) >= -1e-15).all()
    assert curve[-1] > curve[0]


@given(responses, laws, margins, covs, st.floats(1, 300), methods, sides)
def test_probability_falls_with_mean_strength(response, law, mean, cov, cycles, method, sides):
    duration = cycles / response.mean_frequency
    weak, strong = (pf(response, law(m, cov), duration, method, sides) for m in (mean, mean + 1))
    assert strong < weak


@given(responses, laws, margins, covs, seconds, methods, sides, st.floats(-9, 9))
def test_units_do_not_matter(response, law, mean, cov, duration, method, sides, power):
    unit = 10**power
    in_minutes = fp.Response.stationary(
        unit, 60 * unit * response.sigma_dot, response.bandwidth, unit * response.mean
    )
    converted = pf(in_minutes, law(mean * unit, cov), duration / 60, method, sides)
    expected = pf(response, law(mean, cov), duration, method, sides)
    assert converted == pytest.approx(expected, rel=1e-7, abs=1e-300)


@given(responses, laws, margins, st.floats(-16, -6), seconds, methods, sides)
def test_vanishing_scatter_is_a_fixed_strength(response, law, mean, power, duration, method, sides):
    fixed = pf(response, S.fixed(mean), duration, method, sides)
    nearly = pf(response, law(mean, 10**power), duration, method, sides)
    assert nearly == pytest.approx(fixed, rel=1e-6, abs=1e-300)


@given(responses, laws, margins, st.floats(0.02, 0.3), st.floats(0.6, 1.05), methods)
def test_proof_loading_never_raises_the_probability(response, law, mean, cov, share, method):
    duration, strength = 10 / response.mean_frequency, law(mean, cov)
    tested = pf(response, strength.proof_loaded(share * mean), duration, method)
    assert tested <= pf(response, strength, duration, method) * (1 + 1e-9)


def test_level1_warns_when_the_mean_reaches_the_strength():
    with pytest.warns(UserWarning, match="ignores a start outside"):
        pf(UNIT.with_mean(20), S.fixed(5), 100, "level1_response")
    assert pf(UNIT.with_mean(20), S.fixed(5), 100) == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"method": "best"}, "method must be one of 'level1_response'.*not 'best'"),
        ({"sides": 3}, "sides must be one of 1, 2, not 3"),
        ({"duration": -1}, "duration must be finite and 0 or more, not -1"),
        ({"duration": [1, np.nan]}, r"duration\[1\] must be finite"),
        ({"strength": 5.0}, "strength must be a Strength, not 5.0"),
        ({"response": fp.Response.stationary(1, 1), "method": "vanmarcke"}, "needs a bandwidth"),
        (
            {
                "response": fp.Oscillator(1, 0.1).white_noise(start="rest"),
                "method": "level2_response",
            },
            "needs a stationary response",
        ),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        pf(**{"response": UNIT, "strength": S.fixed(4), "duration": 10} | change)


@pytest.mark.parametrize(("mean", "sides"), [(0, 2), (0.3, 2), (0, 1)])
@pytest.mark.parametrize("bandwidth", ["spectral", "lyon"])
def test_vanmarcke_in_time_is_his_stationary_formula_for_a_steady_load(mean, sides, bandwidth):
    steady, in_time = (
        fp.Oscillator(1, 0.02).white_noise(modulation=x, bandwidth=bandwidth).with_mean(mean)
        for x in (None, lambda t: 1.0)
    )
    problem = S.normal(4, 0.1), [0, 7.3, 50], "vanmarcke", sides
    np.testing.assert_allclose(pf(in_time, *problem), pf(steady, *problem), rtol=1e-3)


def test_vanmarcke_in_time_finds_the_one_clump_of_a_single_burst():
    time = np.linspace(0, 40, 2001)
    wave = np.exp(2j * np.pi * time - ((time - 20) / 8) ** 2)[None] / np.sqrt(2)
    burst = fp.Response.from_components(0.02, wave, wave * (2j * np.pi - (time - 20) / 32))
    # Its amplitude is Rayleigh's. The envelope passes the level once, which bounds the clumps.
    assert 0.75 < pf(burst, S.fixed(4), 40, "vanmarcke") / np.exp(-8) < 1
    assert pf(burst, S.fixed(4), 40, "mixture") > 5 * np.exp(-8)
