"""An infinite plate on a random Winkler foundation, after Fukura, Shiraki and Takaoka.

Equation numbers are that paper's. Units are SI. As in the paper, wavenumbers are in rad/m and
a spectrum covers the whole plane of wavenumbers.
"""

from fp_support.companions.plate.correlation import CosineCorrelation, GaussianCorrelation
from fp_support.companions.plate.perturbation import Foundation, Plate
from fp_support.companions.plate.sampling import simulate

__all__ = ["CosineCorrelation", "Foundation", "GaussianCorrelation", "Plate", "simulate"]
