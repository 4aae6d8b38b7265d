"""The bending moment in a cantilever under gusts, mode by mode (eqs. 4.20 to 4.27)."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from fp_support._checks import Array
from fp_support.loads.wind import Wind, admittance
from fp_support.solvers.resonance import resonant_grid


class Modes(Protocol):
    """A cantilever's modes: frequencies in Hz, and deflection and moment by height, a row each."""

    @property
    def frequencies(self) -> Array: ...
    def shape(self, height: ArrayLike) -> Array: ...
    def moment(self, height: ArrayLike) -> Array: ...


@dataclass(frozen=True, eq=False)
class Strips:
    """A tower's face, cut at the heights ``edges``; ``drag_width`` is C_D D for each strip."""

    edges: Array
    drag_width: Array

    @property
    def middles(self) -> Array:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def slope(self, wind: Wind) -> Array:
        """The drag on each strip per unit of extra wind speed, in N s/m."""
        return wind.density * self.drag_width * np.diff(self.edges) * wind.mean_speed(self.middles)


def mean_moment(strips: Strips, wind: Wind, height: float) -> float:
    """The moment at ``height`` of the mean drag (eq. 4.21), integrated exactly, in N m."""
    z, power = np.maximum(strips.edges, height), 2 * wind.exponent
    primitive = wind.mean_speed(z) ** 2 * z * (z / (power + 2) - height / (power + 1))
    return float(0.5 * wind.density * strips.drag_width @ np.diff(primitive))


def modal_damping(strips: Strips, wind: Wind, modes: Modes, damping: float) -> Array:
    """Each mode's damping ratio, the air's included (eqs. 4.24 and 4.25)."""
    from_air = modes.shape(strips.middles) ** 2 @ strips.slope(wind) / (4 * np.pi)
    return damping * modes.frequencies / modes.frequencies[0] + from_air / modes.frequencies


def modal_force_spectra(
    strips: Strips, wind: Wind, modes: Modes, hertz: Array, area: float
) -> Array:
    """The cross-spectra of the modal forces, indexed by frequency, mode and mode (eq. 4.22).

    The coherence is integrated exactly over each pair of strips, because at high frequencies
    it dies within one. Being exponential, it lets a single sweep up the tower do every pair.
    """
    z = strips.middles[:, None]
    gusts = np.sqrt(wind.spectrum(hertz, z)) * admittance(hertz, area, wind.mean_speed(z))
    forces = gusts[:, :, None] * (modes.shape(z[:, 0]) * strips.slope(wind)).T[:, None, :]
    depth = np.maximum(np.diff(wind.decay_depth(hertz, strips.edges[:, None]), axis=0), 1e-7)
    depth = depth[:, :, None]
    through, to_edge = np.exp(-depth), -np.expm1(-depth) / depth
    at_edge, from_below = forces * to_edge, np.zeros_like(forces)
    for i in range(1, len(forces)):
        from_below[i] = from_below[i - 1] * through[i - 1] + at_edge[i - 1]
    partners = from_below * to_edge + forces * (1 - to_edge) / depth
    lower_half = forces.transpose(1, 2, 0) @ partners.transpose(1, 0, 2)
    return lower_half + lower_half.transpose(0, 2, 1)


def moment_spectrum(
    strips: Strips,
    wind: Wind,
    modes: Modes,
    damping: float,
    height: float,
    area: float,
    cross_terms: bool,
    refine: float,
) -> tuple[Array, Array]:
    """Frequencies in Hz, and the spectrum there of the moment at ``height`` (eq. 4.22)."""
    natural, zeta = modes.frequencies, modal_damping(strips, wind, modes, damping)
    corner = float(wind.corner_frequency(strips.edges[-1]))
    hertz = resonant_grid(natural, zeta, corner, refine)

    # The force spectra have no peaks, so a few frequencies serve. Dividing by their trace
    # leaves shares that vary slowly and may change sign.
    stretched = np.arcsinh(hertz / hertz[1])
    knots = np.linspace(0, stretched[-1], int(3 * refine * stretched[-1]) + 4)
    spectra = modal_force_spectra(strips, wind, modes, hertz[1] * np.sinh(knots), area)
    trace = np.einsum("frr->f", spectra)
    shares = CubicSpline(knots, spectra / trace[:, None, None])(stretched)
    level = np.exp(CubicSpline(knots, np.log(trace))(stretched))

    f = hertz[:, None]
    gain = modes.moment(height) / (4 * np.pi**2 * (natural**2 - f**2 + 2j * zeta * natural * f))
    pairs = "fr,frs,fs->f" if cross_terms else "fr,frr,fr->f"
    return hertz, level * np.maximum(np.einsum(pairs, gain, shares, gain.conj()).real, 0)
