"""Monte Carlo: random foundations and loads on a square that repeats for ever, solved in full."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft2, next_fast_len, rfft2

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support._numerics import steps_covering
from fp_support.companions.plate.correlation import GaussianCorrelation
from fp_support.companions.plate.perturbation import Plate

_POINTS_PER_LENGTH = 2.5
_MOST_VALUES = 20_000_000  # in each field of a simulation: 160 MB
_BATCH = 50_000  # values solved at once, few enough to stay in the cache
_MOST_ITERATIONS = 500


@dataclass(frozen=True)
class Fields:
    """C (N/m³), w (m) and Mx (N), indexed by sample, y and x, on the grid ``position`` (m)."""

    position: Array
    modulus: Array
    deflection: Array
    moment: Array

    def largest_moment(self) -> Array:
        """The largest |Mx| of each sample, with a parabola for what lies between grid points."""
        size, points = np.abs(self.moment), self.position.size
        sample = np.arange(len(size))
        row, column = np.divmod(size.reshape(len(size), -1).argmax(axis=1), points)
        top = largest = size[sample, row, column]
        for down, right in ((1, 0), (0, 1)):
            before = size[sample, row - down, column - right]
            after = size[sample, (row + down) % points, (column + right) % points]
            bend = 2 * top - before - after
            largest = largest + (after - before) ** 2 / (8 * np.where(bend > 0, bend, np.inf))
        return largest


def simulate(
    plate: Plate,
    side: float,
    samples: int = 100,
    seed: int = 0,
    law: str = "normal",
    linearised: bool = False,
) -> Fields:
    """Draw foundations on a square of ``side`` metres, and solve eq. 1 on each.

    The modulus is ``"normal"`` but cut off at zero, or ``"lognormal"``, with the correlation of
    eq. 10. A random pressure is normal, and a ``seed`` gives the same foundations with or without
    it. ``linearised=True`` solves the first-order eq. 3 instead, on the same samples.
    To stand for an infinite plate, ``side`` should be some 15 times both δ and 1/ω₀.
    """
    foundation, correlation = plate.foundation, plate.foundation.correlation
    check.one_of("law", law, ("normal", "lognormal"))
    points, uneven = _points(plate, side, samples), plate.pressure_correlation
    position = np.arange(points) * side / points
    lag = np.minimum(position, side - position)
    covariance = foundation.cov**2 * correlation(lag, lag[:, None])
    if law == "lognormal":
        covariance = np.log1p(covariance)

    ground, batch = np.random.default_rng(seed), max(_BATCH // points**2, 1)
    (loading,) = ground.spawn(1)
    fields = np.empty((3, samples, points, points))
    for start in range(0, samples, batch):
        modulus, deflection, moment = fields[:, start : start + batch]
        scatter = _field(covariance, ground, modulus.shape)
        if law == "lognormal":
            scatter = np.expm1(scatter - covariance[0, 0] / 2)
        modulus[:] = foundation.mean * np.maximum(1 + scatter, 0)
        load: Array | float = plate.pressure
        if uneven:
            unit = _field(uneven(lag, lag[:, None]), loading, modulus.shape)
            load = plate.pressure * (1 + plate.pressure_cov * unit)
        if linearised:
            load = load - plate.settlement * (modulus - foundation.mean)
            deflection[:], moment[:] = solve(plate, side, foundation.mean, load)
        else:
            deflection[:], moment[:] = solve(plate, side, modulus, load)
    return Fields(position, *fields)


def _points(plate: Plate, side: float, samples: int) -> int:
    """How many points along a side resolve both the fields and the plate's bending."""
    shapes = {"the foundation's correlation": plate.foundation.correlation}
    if plate.pressure_correlation:
        shapes["pressure_correlation"] = plate.pressure_correlation
    for name, shape in shapes.items():
        if not isinstance(shape, GaussianCorrelation):
            check.refuse(name, shape, "a GaussianCorrelation")
    lengths = [length for shape in shapes.values() for length in shape.lengths]
    if check.positive("side", side) < (least := 6 * max(lengths)):
        check.refuse("side", side, f"at least six correlation lengths ({least:g} m)")
    finest = min(min(lengths) / _POINTS_PER_LENGTH, 1.5 / plate.wavenumber)
    points = next_fast_len(steps_covering(side, finest), real=True)
    if check.whole_number("samples", samples, 1) > _MOST_VALUES // points**2:
        most = f"{_MOST_VALUES // points**2}, since this side needs {points} × {points} points"
        check.refuse("samples", samples, f"a whole number from 1 to {most}")
    return points


def _field(covariance: Array, random: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Periodic Gaussian fields of zero mean: white noise, filtered by the root of the spectrum."""
    amplitude = np.sqrt(np.maximum(rfft2(covariance).real, 0))
    return irfft2(amplitude * rfft2(random.standard_normal(shape)), covariance.shape)


def solve(plate: Plate, side: float, modulus: ArrayLike, load: ArrayLike) -> tuple[Array, Array]:
    """w and Mx for eq. 1, given C and f on a periodic square grid (their last two axes).

    Conjugate gradients, preconditioned by the plate on its mean foundation, which the Fourier
    transform solves exactly.
    """
    springs, residual = np.broadcast_arrays(
        check.finite_array("modulus", modulus, minimum=0), check.finite_array("load", load)
    )
    grid = springs.shape[-2:]
    if len(grid) != 2 or grid[0] != grid[1]:
        check.refuse("the shape of modulus and load", springs.shape, "square in its last two axes")
    if not springs.any(axis=(-2, -1)).all():
        check.refuse("modulus", 0.0, "above 0 somewhere under the plate")
    spacing = check.positive("side", side) / grid[0] / (2 * np.pi)
    kx, ky = np.fft.rfftfreq(grid[0], spacing), np.fft.fftfreq(grid[0], spacing)[:, None]
    flexibility, excess = plate.flexibility(kx, ky), springs - plate.foundation.mean

    def dot(a: Array, b: Array) -> Array:
        return np.einsum("...ij,...ij->...", a, b)[..., None, None]

    def ratio(a: Array, b: Array) -> Array:
        return a / np.where(b > 0, b, np.inf)  # a sample that is already solved stays put

    # ``push`` is the load that would hold the mean plate in the shape ``direction``.
    direction = irfft2(flexibility * rfft2(residual), grid)
    deflection, push = np.zeros_like(direction), residual
    energy = first = dot(residual, direction)
    for _ in range(_MOST_ITERATIONS):
        if (energy <= 1e-16 * first).all():
            return deflection, irfft2(plate.bending(kx, ky) * rfft2(deflection), grid)
        reaction = push + excess * direction
        step = ratio(energy, dot(direction, reaction))
        deflection, residual = deflection + step * direction, residual - step * reaction
        correction = irfft2(flexibility * rfft2(residual), grid)
        energy, before = dot(residual, correction), energy
        keep = ratio(energy, before)
        direction, push = correction + keep * direction, residual + keep * push
    raise ValueError("the plate's equation did not converge: too much of it has no support")
