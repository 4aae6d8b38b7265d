"""The true first-passage probability, by simulation of the process itself."""

from fp_support.simulation.estimate import Estimate
from fp_support.simulation.importance import simulate
from fp_support.simulation.paths import sample_paths
from fp_support.simulation.plain import monte_carlo

__all__ = ["Estimate", "monte_carlo", "sample_paths", "simulate"]
