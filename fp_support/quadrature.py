"""Fixed Gauss-Legendre panels: the one integration rule that the package shares."""

from functools import cache

import numpy as np

from fp_support._checks import Array


@cache
def _rule(points: int) -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(points)


def gauss_panels(edges: Array, points: int = 10) -> tuple[Array, Array]:
    """Nodes and weights of a ``points``-point rule on each interval between ``edges``.

    Fixed nodes keep a result a smooth function of its inputs, which root finders and
    plotted curves need and adaptive rules do not give.
    """
    nodes, weights = _rule(points)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
