from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

from fp_support.loads.wind import Wind
from fp_support.structures.point import PointStructure

SIGN = PointStructure(frequency=0.1, damping=0.0052, mass=686, area=1, drag=1.2)


@pytest.mark.parametrize(("frequency", "mass"), [(0.02, 50), (0.1, 686), (3.0, 2000)])
def test_response_matches_adaptive_quadrature_of_the_equation_of_motion(frequency, mass):
    wind = Wind(40, 0.003)
    speed = 40 * 2.5**0.2
    slope = 1.225 * 1.2 * 4 * speed
    spring = mass * (2 * np.pi * frequency) ** 2
    dashpot = 2 * 0.01 * np.sqrt(spring * mass) + slope

    def density(f, order):
        omega = 2 * np.pi * f
        force = slope / (1 + (4 * f / speed) ** (4 / 3))
        gain = spring * force / (spring - mass * omega**2 + 1j * omega * dashpot)
        return omega**order * abs(gain) ** 2 * wind.spectrum(f, 25)

    edges = frequency * np.array([0, 0.5, 1, 2, 50, np.inf])
    rms = [
        np.sqrt(sum(quad(density, a, b, args=(order,))[0] for a, b in pairwise(edges)))
        for order in (0, 2)
    ]
    response = PointStructure(frequency, 0.01, mass, area=4, drag=1.2, height=25).wind(wind)
    assert [response.sigma, response.sigma_dot] == pytest.approx(rms, rel=1e-3)
    assert response.mean == pytest.approx(0.5 * 1.225 * 1.2 * 4 * speed**2)


@pytest.mark.parametrize(("roughness", "margin"), [(0.003, 9.09), (0.004, 7.68), (0.005, 6.78)])
def test_ten_point_rule_gives_the_margins_of_table_3_2(roughness, margin):
    force = SIGN.wind(Wind(60, roughness, 1 / 7, 1.176), laguerre=10)
    assert force.mean / 0.486 / force.sigma == pytest.approx(margin, abs=0.005)


def test_bad_arguments_are_refused_by_name():
    with pytest.raises(ValueError, match=r"^mass must be"):
        PointStructure(1, 0.01, mass=0, area=1, drag=1)
    with pytest.raises(ValueError, match=r"^wind must be a Wind"):
        SIGN.wind(40)
    with pytest.raises(ValueError, match=r"^laguerre must be"):
        SIGN.wind(Wind(40, 0.003), laguerre=2.5)
