"""The released path of ``fp_support.solvers.time_history``."""

from fp_support.solvers.time_history import hammond_response, kameda_density, time_history

__all__ = ["hammond_response", "kameda_density", "time_history"]
