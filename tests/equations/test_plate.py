"""The plate's equations, evaluated as its notebook displays them."""

from functools import partial

import numpy as np
import pytest
from scipy.special import j0
from scipy.stats import poisson

from fp_support.companions.plate import CosineCorrelation, Foundation, GaussianCorrelation, Plate
from fp_support.companions.plate.perturbation import Fluctuation
from fp_support.companions.plate.sampling import solve
from fp_support.quadrature import gauss_panels
from tests.equations import latex

shown = partial(latex.displayed, notebook="plate")
PLATE = Plate(5e5, Foundation(8e6, 0.1, GaussianCorrelation(0.5)), 8e4, poisson=0.25)
SYMBOLS = {"D": 5e5, "C_0": 8e6, "f_0": 8e4, "w_0": 0.01, r"\sigma_C": 8e5, r"\nu": 0.25}
SYMBOLS[r"\omega_0"] = 2.0
X, Y = np.meshgrid(*[np.arange(16) * 2 * np.pi / 16] * 2)


def test_eqs_3_and_4_give_the_full_solution_when_the_scatter_is_small():
    ground, load = 800 * np.cos(X + 2 * Y), 5 * np.sin(2 * X)
    r = shown("4", SYMBOLS | {"f_1": load, "C_1": ground})
    first_order = solve(PLATE, 2 * np.pi, 8e6, r)[0]
    full = solve(PLATE, 2 * np.pi, 8e6 + ground, 8e4 + load)[0] - 0.01
    np.testing.assert_allclose(first_order, full, atol=1e-3 * full.max())


def test_eqs_5_and_6_are_the_gains_of_a_plate_solved_by_finite_differences():
    step = 0.02  # of the differences, in metres

    def second(f, dx, dy):
        return lambda x, y: (f(x + dx, y + dy) - 2 * f(x, y) + f(x - dx, y - dy)) / step**2

    def laplacian(f, weight=1):
        return lambda x, y: second(f, step, 0)(x, y) + weight * second(f, 0, step)(x, y)

    def w(x, y):
        return np.cos(x + 2 * y)

    load = 5e5 * laplacian(laplacian(w))(0, 0) + 8e6 * w(0, 0)
    moment = -5e5 * laplacian(w, 0.25)(0, 0)
    symbols = SYMBOLS | {r"\omega_1": 1.0, r"\omega_2": 2.0, "S_r": load**2}
    symbols["F"] = shown("5", symbols)
    assert shown("5", symbols, part=1) == pytest.approx(PLATE.wavenumber)
    assert symbols["F"] * load == pytest.approx(1, rel=1e-3)
    assert shown("6", symbols) == pytest.approx(1, rel=1e-3)
    assert shown("6", symbols, part=1) == pytest.approx(moment**2, rel=1e-3)


def test_eq_7_integrates_to_the_variances():
    radii, widths = gauss_panels(np.linspace(0, 30, 31))
    angles, arcs = gauss_panels(np.linspace(0, 2 * np.pi, 9))
    symbols = SYMBOLS | {r"\omega": radii, r"\theta": angles[:, None]}
    symbols["S_r"] = 8e3**2 * PLATE.foundation.correlation.spectrum(radii)
    deflection, moment = shown("7", symbols), shown("7", symbols, part=1)
    assert 2 * np.pi * deflection @ widths == pytest.approx(PLATE.deflection().sigma ** 2)
    assert arcs @ moment @ widths == pytest.approx(PLATE.moment().sigma ** 2)


@pytest.mark.parametrize(("wavenumber", "sign"), [(0.5, -1), (3.0, 1), (9.0, 1)])
def test_eq_11_is_eq_8_of_eq_9_but_for_its_sign(wavenumber, sign):
    symbols = SYMBOLS | {r"\alpha": 2.75, r"\beta": 3.65, r"\omega": wavenumber, r"\pm": sign}
    symbols["p"] = 2.75**2 + wavenumber**2 - 3.65**2
    symbols["q"] = symbols["p"] ** 2 + 4 * 2.75**2 * 3.65**2
    symbols |= {"J_0": j0, "K_r": lambda lag: 0.01**2 * shown("9", symbols | {r"\xi": lag})}
    transform = shown("8", symbols)
    assert shown("11", symbols) == pytest.approx(transform, rel=1e-6)
    signed = shown("11", symbols | {"s": complex(2.75, -3.65)}, side=1)
    assert signed == pytest.approx(transform, rel=1e-6)
    assert 8e3**2 * CosineCorrelation(2.75, 3.65).spectrum(wavenumber) == pytest.approx(signed)


def test_eq_12_is_the_fourier_transform_of_eq_10():
    lags, widths = gauss_panels(np.linspace(-6, 6, 25))
    symbols = SYMBOLS | {r"\delta_x": 0.4, r"\delta_y": 1.1, r"\omega_1": 3.0, r"\omega_2": 0.7}
    covariance = shown("10", symbols | {r"\xi_1": lags, r"\xi_2": lags[:, None]})
    wave = np.cos(3 * lags + 0.7 * lags[:, None])
    transform = 0.01**2 * widths @ (covariance * wave) @ widths / (2 * np.pi) ** 2
    assert shown("12", symbols) == pytest.approx(transform)
    assert 8e3**2 * GaussianCorrelation(0.4, 1.1).spectrum(3, 0.7) == pytest.approx(transform)


def test_eq_14_is_the_integral_of_eq_13_even_with_correlated_slopes():
    # Of the field, its two slopes and its curvature along x.
    covariance = np.array([[4, 0, 0, -3], [0, 3, 1, 0], [0, 1, 2, 0], [-3, 0, 0, 9.0]])
    inverse, scale = np.linalg.inv(covariance), (2 * np.pi) ** 2 * np.linalg.det(covariance) ** 0.5

    def density(*point):
        return np.exp(-0.5 * (point @ inverse @ point)) / scale

    symbols = {"a": 5.0, r"\sigma": 2.0, r"\det\Lambda": 5.0, "p": density}
    assert shown("14", symbols) == pytest.approx(shown("13", symbols), rel=1e-6)
    assert shown("14", symbols) == pytest.approx(Fluctuation(2.0, 5**0.5).excursions(5.0))


def test_eq_15_is_the_chance_of_a_poisson_patch_of_either_sign():
    field = Fluctuation(2.0, 5**0.5)
    none = poisson.pmf(0, 30 * field.excursions(5.0))
    assert shown("15", {"n": field.excursions, "a": 5.0, "A": 30}) == pytest.approx(1 - none**2)
    assert field.failure_probability(5.0, 30) == pytest.approx(1 - none**2)
