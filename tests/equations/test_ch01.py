"""Chapter 1's equations, as its notebook displays them."""

import numpy as np
import pytest
from scipy import integrate, linalg, optimize, signal, special, stats

import fp_support as fp
from tests.equations.latex import displayed, evaluate, source, unnumbered

SIGMA, SIGMA_DOT, SIGMA_1 = 1.3, 7.0, 0.4
STRESS = fp.Response.stationary(SIGMA, SIGMA_DOT, bandwidth=SIGMA_1 / SIGMA_DOT)
PROCESS = {
    r"\sigma_x": SIGMA,
    r"\sigma_{\dot x}": SIGMA_DOT,
    r"\sigma_1": SIGMA_1,
    "q": SIGMA_1 / SIGMA_DOT,
}
# Margin, scatter, κl and κu. Both cuts are near enough to the mean to matter.
CASES = pytest.mark.parametrize("case", [(3.0, 0.15, 1.1, 0.6), (5.5, 0.22, 2.4, 1.3)])
LAWS = {"normal": "1.8", "lognormal": "1.21"}
OSCILLATOR = {r"\zeta": 0.07, r"\omega_n": 5.0, "c": 3.0, "S_0": 0.8}


def symbols(margin, cov, lower, upper):
    """The symbols of section 1.2. Each one that has a display is taken from it."""
    known = PROCESS | {r"\bar S": margin * SIGMA, r"\sigma_S": cov * margin * SIGMA}
    known |= {r"\kappa_l": lower, r"\kappa_u": upper, "b": 1 + (margin * cov) ** 2}
    known[r"\nu_0"] = displayed("1.7", known, part=1)
    for number, names in {
        "1.13": [r"\delta_S"],
        "1.14": [r"\bar m"],
        "1.15": ["S_l", "S_u"],
        "1.9": [r"\lambda_l", r"\lambda_u"],
        "1.18": [r"\alpha_l", r"\alpha_u"],
        "1.22": ["s", r"\mu"],
        "1.23": [r"\beta_l", r"\beta_u"],
        "1.26": ["R_l", "R_u"],
        "1.35": [r"\tau_l", r"\tau_u"],
    }.items():
        known |= {name: displayed(number, known, part=i) for i, name in enumerate(names)}
    g, own = unnumbered("01", "g(z) ="), {r"\bar m": margin, r"\delta_S": cov, "s": known["s"]}
    return known | {"I": displayed("1.12", known), "g": lambda z: evaluate(g, own | {"z": z})}


def scipy_law(law, mean, cov):
    if law == "normal":
        return stats.norm(mean, cov * mean)
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.hypot(1, cov))


def cut(law, margin, cov, lower, upper):
    """The cut law's density from scipy, its limits, and the package's strength."""
    mean = margin * SIGMA
    whole, limits = scipy_law(law, mean, cov), (mean * (1 - lower * cov), mean * (1 + upper * cov))
    (kept,) = np.diff(whole.cdf(limits))
    strength = getattr(fp.Strength, law)(mean, cov).truncated(*limits)
    return lambda s: whole.pdf(s) / kept, limits, strength


def normal(x, sigma):
    return np.exp(-0.5 * (x / sigma) ** 2) / (np.sqrt(2 * np.pi) * sigma)


def rayleigh(a):
    """Odd in ``a``, as eq. 1.36 takes in a normal law's negative strengths with their sign."""
    return a / SIGMA**2 * np.exp(-0.5 * (a / SIGMA) ** 2)


def rice(density, limits, envelope=False):
    """The density at the level times the mean upward speed, averaged over the strength."""
    upward = stats.halfnorm(scale=SIGMA_1 if envelope else SIGMA_DOT).mean() / 2

    def at_level(s):
        return density(s) * (rayleigh(s) if envelope else normal(s, SIGMA))

    return upward * integrate.fixed_quad(at_level, *limits, n=300)[0]


def stress_density(x, speed):
    return displayed("1.6", PROCESS | {"x": x, r"\dot x": speed})


def stress_moments(mass, stiffness):
    """The rms of the stress and of its speed, from the state's covariance equation."""
    omega = np.sqrt(stiffness / mass)
    state = np.array([[0, 1], [-(omega**2), -2 * OSCILLATOR[r"\zeta"] * omega]])
    noise = np.diag([0, 2 * np.pi * OSCILLATOR["S_0"]])
    return OSCILLATOR["c"] * np.sqrt(np.diag(linalg.solve_continuous_lyapunov(state, -noise)))


def spectrum(omega):
    return displayed("1.44", OSCILLATOR | {r"\omega": omega})


def test_the_joint_densities_are_products_of_normal_and_rayleigh_ones():
    expected = stats.norm.pdf(2, scale=SIGMA) * stats.norm.pdf(3, scale=SIGMA_DOT)
    assert stress_density(2, 3) == pytest.approx(expected)
    expected = stats.rayleigh.pdf(2, scale=SIGMA) * stats.norm.pdf(0.3, scale=SIGMA_1)
    assert displayed("1.29", PROCESS | {"a": 2, r"\dot a": 0.3}) == pytest.approx(expected)


def test_a_crossing_in_a_short_step_has_the_chance_of_two_correlated_normal_values():
    dt, level = 1e-4, 2.5
    angle = SIGMA_DOT / SIGMA * dt  # the two values have the correlation cos(angle)
    exact = 2 * special.owens_t(level / SIGMA, np.tan(angle / 2))
    known = {"dt": dt, "S": level, r"f_{x\dot x}": stress_density}
    assert displayed("1.2", known) == pytest.approx(exact, rel=1e-5)
    assert displayed("1.3", known | {"f_S": lambda s: 0.3, "dS": 0.01}) == pytest.approx(
        exact * 0.003, rel=1e-5
    )


@pytest.mark.parametrize("number", ["1.4", "1.5", "1.31"])
def test_the_double_integrals_are_rices_rate_averaged_over_the_strength(number):
    known = {"S_l": 3.0, "S_u": 4.0, "f_S": lambda s: 2 * (s - 3), "dt": 1}
    known[r"f_{x\dot x}"] = lambda x, v: normal(x, SIGMA) * normal(v, SIGMA_DOT)
    known[r"f_{a\dot a}"] = lambda a, v: rayleigh(a) * normal(v, SIGMA_1)
    expected = rice(known["f_S"], (3, 4), envelope=number == "1.31")
    assert displayed(number, known) == pytest.approx(expected)


@CASES
@pytest.mark.parametrize("law", LAWS)
def test_the_cut_densities_are_scipys_scaled_to_unit_area(law, case):
    density, limits, strength = cut(law, *case)
    levels = np.linspace(*limits, 7)[1:-1]
    shown = displayed(LAWS[law], symbols(*case) | {"S": levels})
    assert shown == pytest.approx(density(levels))
    assert shown == pytest.approx(strength.density(levels))


@CASES
def test_the_ratios_and_limits_are_those_of_the_case(case):
    known, (margin, cov, lower, upper) = symbols(*case), case
    assert (known[r"\bar m"], known[r"\delta_S"]) == pytest.approx((margin, cov))
    assert (known[r"\lambda_l"], known[r"\lambda_u"]) == pytest.approx((-lower, upper))
    assert [displayed("1.16", known, part=i) for i in (0, 1)] == [-lower, upper]
    law = stats.lognorm(known["s"], scale=np.exp(known[r"\mu"]))
    assert (law.mean(), law.std()) == pytest.approx((margin * SIGMA, cov * margin * SIGMA))


@pytest.mark.parametrize("y", [-0.7, 1.4])
def test_the_thesiss_erf_is_a_multiple_of_erfc(y):
    for side in (1, 2):
        assert displayed("1.10", {"y": y}, side) == pytest.approx(special.erfc(y) * np.pi**0.5 / 2)


@CASES
def test_completing_the_square_gives_the_integral(case):
    known = symbols(*case)
    square = unnumbered("01", r"(S - \bar S/b)^2")
    assert evaluate(square, known | {"S": 2.2}, 0) == pytest.approx(
        evaluate(square, known | {"S": 2.2})
    )
    assert displayed("1.12", known) == pytest.approx(displayed("1.11", known, part=1))


@CASES
@pytest.mark.parametrize(
    ("law", "envelope", "numbers"),
    [
        ("normal", False, ["1.7", "1.11", "1.17"]),
        ("lognormal", False, ["1.7", "1.24", "1.25"]),
        ("normal", True, ["1.32", "1.33", "1.34"]),
        ("lognormal", True, ["1.32", "1.37", "1.38"]),
    ],
)
def test_each_rate_for_a_cut_law_matches_quadrature_and_the_package(law, envelope, numbers, case):
    density, limits, strength = cut(law, *case)
    expected, known = rice(density, limits, envelope), symbols(*case) | {"f_S": density}
    for number in numbers:
        assert displayed(number, known) == pytest.approx(expected), number
    assert fp.crossing_rate(STRESS, strength, envelope) == pytest.approx(expected)


@CASES
@pytest.mark.parametrize(
    ("law", "envelope", "number", "with_cuts"),
    [
        ("normal", False, "1.20", "1.17"),
        ("lognormal", False, "1.28", "1.25"),
        ("normal", True, "1.36", "1.34"),
        ("lognormal", True, "1.39", "1.38"),
    ],
)
def test_each_rate_for_a_whole_law_matches_quadrature_and_is_the_limit_of_the_cut_one(
    law, envelope, number, with_cuts, case
):
    margin, cov = case[:2]
    mean = margin * SIGMA
    expected = rice(scipy_law(law, mean, cov).pdf, (-mean, 3 * mean), envelope)
    assert displayed(number, symbols(*case)) == pytest.approx(expected)
    strength = getattr(fp.Strength, law)(mean, cov)
    assert fp.crossing_rate(STRESS, strength, envelope) == pytest.approx(expected)
    with np.errstate(invalid="ignore"):  # the lognormal's symbols mean nothing below zero
        wide = symbols(margin, cov, 10 if law == "normal" else 0.99 / cov, 10)
    assert displayed(with_cuts, wide) == pytest.approx(expected)


def test_the_envelopes_speed_comes_from_the_spread_of_the_spectrum_about_its_centroid():
    hertz = np.linspace(0.8, 1.4, 2001)
    narrow = fp.Response.from_spectrum(hertz, np.ones_like(hertz))
    known = {r"\sigma_x": narrow.sigma, r"\sigma_{\dot x}": narrow.sigma_dot}
    sigma_1 = np.sqrt(displayed("1.30", known | {r"\omega_m": 2 * np.pi * 1.1}))
    assert sigma_1 / narrow.sigma == pytest.approx(2 * np.pi * stats.uniform(0.8, 0.6).std(), 1e-5)
    assert sigma_1 / narrow.sigma_dot == pytest.approx(narrow.bandwidth)


@pytest.mark.parametrize(("number", "z"), [("1.40", "x"), ("1.41", "a")])
def test_failure_is_a_start_outside_or_at_least_one_poisson_event(number, z):
    strength, start = fp.Strength.normal(5, 0.1), f"P_{{s,{z}}}(0)"
    rate = fp.crossing_rate(STRESS, strength, envelope=z == "a")
    known = {rf"\nu_{z}^+": rate, rf"\nu_{z}^-": rate, "t_d": 90}
    some = stats.poisson(2 * rate * 90).sf(0)
    assert displayed(number, known | {start: 0.8}) == pytest.approx(0.2 + 0.8 * some)
    method = "level1_envelope" if z == "a" else "level1_response"
    assert fp.failure_probability(STRESS, strength, 90, method) == pytest.approx(some)


def test_the_spectra_follow_from_the_equation_of_motion():
    omega = np.array([0.5, 4.9, 8.0])
    # The left side of eq. 1.42 is linear in each derivative, so it gives its own coefficients.
    names = [r"\ddot y", r"\dot y", "y"]
    terms = [displayed("1.42", OSCILLATOR | dict(zip(names, row)), 0) for row in np.eye(3)]
    expected = OSCILLATOR["S_0"] * abs(signal.freqs([1], terms, omega)[1]) ** 2
    assert displayed("1.43", OSCILLATOR | {r"\omega": omega}) == pytest.approx(expected)
    assert spectrum(omega) == pytest.approx(OSCILLATOR["c"] ** 2 * expected)


def test_the_variances_under_white_noise_solve_the_covariance_equation():
    sigma, sigma_dot = stress_moments(1, OSCILLATOR[r"\omega_n"] ** 2)
    for side in (1, 2):
        known = OSCILLATOR | {"S_{xx}": spectrum}
        assert displayed("1.45", known, side) == pytest.approx(sigma**2)
        assert displayed("1.46", known, side) == pytest.approx(sigma_dot**2)
    assert displayed("1.47", OSCILLATOR | {r"\sigma_x": sigma}) == pytest.approx(sigma_dot)


def test_lyons_bandwidth_is_that_of_a_rectangle_of_the_peaks_height_and_area():
    omega, zeta = OSCILLATOR[r"\omega_n"], OSCILLATOR[r"\zeta"]
    width = integrate.quad(spectrum, 0, np.inf)[0] / spectrum(omega)
    spread = stats.uniform(0, width).std()
    assert displayed("1.48", OSCILLATOR | {r"\sigma_x": 2}) == pytest.approx((2 * spread) ** 2)
    assert displayed("1.48", OSCILLATOR, part=1) == pytest.approx(spread / omega)
    lyon = fp.Oscillator(omega / (2 * np.pi), zeta).white_noise(bandwidth="lyon")
    assert lyon.bandwidth == pytest.approx(spread / omega)


def test_at_a_fixed_mass_the_stiffness_goes_as_the_margin_to_the_power_four_thirds():
    known, margins = OSCILLATOR | {"M": 2.0, r"\bar S": 9.0}, []
    for stiffness in (50, 140):
        sigma = stress_moments(2.0, stiffness)[0]
        margins.append(9.0 / sigma)
        assert displayed("1.49", known | {"k": stiffness}) == pytest.approx(sigma)
        assert displayed("1.50", known | {"k": stiffness}) == pytest.approx(margins[-1])
        assert displayed("1.51", known | {r"\bar m": margins[-1]}) == pytest.approx(stiffness)
    assert displayed("1.52", dict(zip([r"\bar m_0", r"\bar m"], margins))) == pytest.approx(2.8)


@pytest.mark.parametrize("law", LAWS)
def test_the_characteristic_strength_is_crossed_as_often_as_the_random_one(law):
    known = symbols(5.0, 0.12, 1, 1)
    mean, sd = known[r"\bar S"], known[r"\sigma_S"]
    known[r"\nu_x^+"] = rate = rice(scipy_law(law, mean, 0.12).pdf, (0, 3 * mean))
    upward = stats.halfnorm(scale=SIGMA_DOT).mean() / 2
    level = optimize.brentq(lambda s: upward * stats.norm.pdf(s, scale=SIGMA) - rate, 0, mean)
    xi = (mean - level) / sd
    assert displayed("1.53", known | {"S_c": level}) == pytest.approx(rate)
    assert displayed("1.54", known | {r"\xi": xi}) == pytest.approx(rate)
    assert evaluate(source("1.55").replace(r"\pm", "-"), known) == pytest.approx(xi)
    assert displayed("1.56", known) == pytest.approx(xi)
    strength = getattr(fp.Strength, law)(mean, 0.12)
    assert fp.characteristic_strength(STRESS, strength) == pytest.approx(level)
