"""A yielding structure whose damage is part of its state, after Minai.

Equation numbers are that paper's, and so are the units: the yield displacement, the yield
force, and the time ωt, in which one elastic period lasts 2π.
"""

from fp_support.companions.hysteretic.moments import solve_moments
from fp_support.companions.hysteretic.motion import respond, simulate
from fp_support.companions.hysteretic.system import (
    BilinearOscillator,
    GroundFilter,
    Shaking,
    ShearBuilding,
)

__all__ = [
    "BilinearOscillator",
    "GroundFilter",
    "Shaking",
    "ShearBuilding",
    "respond",
    "simulate",
    "solve_moments",
]
