"""The released path of the thesis's band solver, ``fp_support.solvers.bands``."""

from fp_support.solvers.bands import BandResponse, integrate_bands, shake

__all__ = ["BandResponse", "integrate_bands", "shake"]
