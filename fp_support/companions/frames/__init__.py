"""The reliability of plastic plane frames, after Hoshiya and Nagata (1988)."""

from fp_support.companions.frames.limit_analysis import simulate_collapse
from fp_support.companions.frames.model import Frame, Section
from fp_support.companions.frames.modes import correlation, expected_determinant, failure_mode
from fp_support.companions.frames.search import grouped_search
from fp_support.companions.frames.system import ditlevsen_bounds, pnet
from fp_support.companions.frames.variables import Variable

__all__ = [
    "Frame",
    "Section",
    "Variable",
    "correlation",
    "ditlevsen_bounds",
    "expected_determinant",
    "failure_mode",
    "grouped_search",
    "pnet",
    "simulate_collapse",
]
