"""Chapter 8's equations, as its notebook displays them."""

import numpy as np
import pytest
from scipy import integrate, stats

import fp_support as fp
from tests.equations.latex import displayed, evaluate, source

OMEGA = np.linspace(0, 60, 6001)
OSCILLATOR, ENVELOPE, TIME = fp.Oscillator(1.0, 0.1), fp.TwoExponentials(0.3, 0.9), 1.5
DENSITY = np.exp(-((OMEGA / 15) ** 2))  # one-sided, per rad/s


def modulating_function(t):
    """Eq. 7.4 by quadrature, and H."""
    natural, lag = 2 * np.pi, np.linspace(0, t, 401)
    damped = natural * np.sqrt(1 - 0.1**2)
    impulse = np.exp(-0.1 * natural * lag) * np.sin(damped * lag) / damped
    gain = 1 / (natural**2 - OMEGA**2 + 0.2j * natural * OMEGA)
    integrand = impulse * ENVELOPE(t - lag) * np.exp(-1j * np.outer(OMEGA, lag))
    return integrate.simpson(integrand, x=lag) / gain, gain


@pytest.fixture(scope="module")
def symbols():
    g, h = modulating_function(TIME)
    rate = (modulating_function(TIME + 1e-4)[0] - modulating_function(TIME - 1e-4)[0]) / 2e-4
    a, q = ENVELOPE(TIME), rate + 1j * OMEGA * g
    return {
        "f_x": a**2 * DENSITY,
        "A": a,
        r"\omega": OMEGA,
        "i": 1j,
        "H": h,
        "H_r": h,
        "G": g,
        "G_{r,0}": g,
        "G_R": g.real,
        "G_I": g.imag,
        "Q": q,
        "Q_{r,0}": q,
        r"\dot G_R": rate.real,
        r"\dot G_I": rate.imag,
        r"\dot G_{r,0}": rate,
        r"\frac{\partial G}{\partial t}": rate,
        r"\frac{\partial G_{r,0}}{\partial t}": rate,
    }


@pytest.fixture(scope="module")
def moments():
    ground = fp.GroundSpectrum(OMEGA / (2 * np.pi), 2 * np.pi * DENSITY, ENVELOPE, 20)
    h = OSCILLATOR.earthquake(ground).history(20)
    three = h.sigma**2, h.sigma_dot**2, h.correlation * h.sigma * h.sigma_dot, h.correlation
    return [np.interp(TIME, h.time, x) for x in three]


def area(number, symbols):
    """The displayed integrand, for one mode, taken over all of OMEGA at once."""
    latex = source(number)
    for sign in (r"\int_0^\infty", r"\sum_r", r"d\omega"):
        latex = latex.replace(sign, "")
    return integrate.simpson(evaluate(latex, symbols), x=OMEGA)


def test_the_three_integrals_give_the_moments_of_a_modulated_response(symbols, moments):
    found = [area(number, symbols) for number in ("8.7", "8.13", "8.23")]
    assert found == pytest.approx(moments[:3], rel=0.01)
    for number, x in [("8.24", "y"), ("8.60", "s")]:
        rms = {rf"\sigma_{x}": found[0] ** 0.5, rf"\sigma_{{\dot {x}}}": found[1] ** 0.5}
        rho = displayed(number, rms | {rf"\mathrm{{cov}}({x},\dot {x})": found[2]})
        assert rho == pytest.approx(moments[3], rel=0.01)


@pytest.mark.parametrize(
    ("numbers", "shape"), [(("8.40", "8.49", "8.53"), 2.0), (("8.57", "8.58", "8.59"), 5.0)]
)
def test_the_modal_integrals_are_the_oscillators_times_a_factor(symbols, moments, numbers, shape):
    mode = symbols | {r"\beta_r": -3.0, r"\varphi_r": 2.0, r"\psi_r": 5.0}
    expected = (3 * shape) ** 2 * np.array(moments[:3])
    assert [area(number, mode) for number in numbers] == pytest.approx(expected, rel=0.01)


def test_the_algebra_of_q_holds_for_any_modulating_function(symbols):
    later, earlier = (
        modulating_function(t)[0] * np.exp(1j * OMEGA * (t - TIME))
        for t in (TIME + 1e-5, TIME - 1e-5)
    )
    q = (later - earlier) / 2e-5  # the rate of the whole tone
    expected = {"8.9": q, "8.50": q, "8.20": q, "8.21": q.conj()}
    for number, value in (expected | {"8.22": (symbols["G"] * q.conj()).real}).items():
        np.testing.assert_allclose(displayed(number, symbols), value, atol=1e-5 * abs(value).max())


@pytest.mark.parametrize("rho", [-0.4, 0.0, 0.6])
def test_the_rate_is_rices_integral_over_speed_and_threshold(rho):
    level, speed = np.linspace(0, 6, 301), np.linspace(0, 60, 601)
    joint = stats.multivariate_normal([0, 0], [[0.8**2, 4 * rho], [4 * rho, 5.0**2]])
    density = joint.pdf(np.stack(np.meshgrid(level, speed, indexing="ij"), axis=-1))
    rates = integrate.simpson(density * speed, x=speed)
    expected = integrate.simpson(rates * stats.norm(3, 0.45).pdf(level), x=level)
    given = {r"\sigma_y": 0.8, r"\sigma_{\dot y}": 5.0, r"\rho": rho, r"\delta_S": 0.15}
    given |= {r"\bar m": 3.75, r"\mu": np.sqrt(1 - rho**2 + (3.75 * 0.15) ** 2)}
    assert displayed("8.26", given) == pytest.approx(expected, rel=1e-4)


def test_the_probability_is_the_packages_response_method():
    response, strength = OSCILLATOR.white_noise(), fp.Strength.normal(4, 0.1)
    given = {"P_s(0)": 1, "t_d": 30, r"\nu_y^+(t)": fp.crossing_rate(response, strength)}
    expected = fp.failure_probability(response, strength, 30, "level1_response")
    assert displayed("8.25", given) == pytest.approx(expected)
