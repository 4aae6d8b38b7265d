"""The released path of ``fp_support.solvers.band_limited``."""

from fp_support.solvers.band_limited import band_limited_response

__all__ = ["band_limited_response"]
