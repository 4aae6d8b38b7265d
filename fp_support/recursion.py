"""The first-order recursion behind every step-by-step solution of an oscillator."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs


def accumulate(factor: complex, kicks: NDArray[Any]) -> NDArray[Any]:
    """u[k] = ``factor`` u[k - 1] + ``kicks``[k] along the last axis, from u[0] = ``kicks``[0].

    It is a bidiagonal system. LAPACK solves it as fast as ``scipy.signal.lfilter`` would, and
    spares each notebook the half second that importing that module takes.
    """
    steps = kicks.shape[-1]
    band = np.full((2, steps), -factor, np.result_type(factor, kicks, float), order="F")
    (solve,) = get_lapack_funcs(["tbtrs"], [band])
    return solve(band, kicks.reshape(-1, steps).T, uplo="L", diag="U")[0].T.reshape(kicks.shape)


def follow(
    factor: complex, old: complex, new: complex, source: NDArray[Any], start: complex = 0.0
) -> NDArray[Any]:
    """u[k] = ``factor`` u[k - 1] + ``old`` source[k - 1] + ``new`` source[k], from ``start``."""
    kicks = np.full(source.shape, start, np.result_type(old, new, source, start))
    kicks[..., 1:] = old * source[..., :-1] + new * source[..., 1:]
    return accumulate(factor, kicks)
