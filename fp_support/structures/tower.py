"""A cantilever tower, described by a table of uniform segments."""

import warnings
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.loads.wind import Wind
from fp_support.record import Record
from fp_support.response import Response
from fp_support.solvers.buffeting import Face, moment_spectrum
from fp_support.solvers.earthquake import Ground, earthquake_response
from fp_support.solvers.modes import Transfer
from fp_support.structures.beam import Modes, cantilever_modes
from fp_support.structures.segments import checked_segments
from fp_support.tables import read_table

_MOST_ELEMENTS = 1000
_MOST_MODES = 40
_STILLING = 0.2  # a damping ratio that leaves a mode little resonance
_MATTERS = 0.05  # a share of the variance that would move the rms by 2.5 %
_SLIVER = 1e-3  # of an element: round-off in a segment's length must not add one


class Tower:
    """A tower fixed at the ground and bending in one plane.

    ``segments`` has a row per segment, with the columns ``z_bottom_m``, ``z_top_m``,
    ``EI_N_m2`` and ``mass_kg_per_m``. Wind needs ``wind_width_m`` and ``drag_coefficient``;
    stresses need ``outer_diameter_m``, ``inertia_m4`` and ``area_m2``. See docs/tower.md.
    """

    def __init__(self, segments: pd.DataFrame) -> None:
        self._segments = checked_segments(segments)
        self._joints = np.append(0.0, self._segments["z_top_m"])

    @classmethod
    def from_file(cls, path: str | Path) -> Self:
        """From a text table of segments with a header row."""
        table = read_table(path)
        checked_segments(table, Path(path).name)  # so that a refusal names the file
        return cls(table)

    @property
    def segments(self) -> pd.DataFrame:
        """A copy of the table, from the ground up."""
        return self._segments.copy()

    @property
    def height(self) -> float:
        """The height of the top, in metres."""
        return float(self._joints[-1])

    def modes(self, count: int = 3, elements: int | None = None) -> Modes:
        """The lowest ``count`` bending modes.

        Segments are cut into equal elements no longer than the height over ``elements``.
        The default gives the frequencies to about five digits.
        """
        count = check.whole_number("count", count, 1, _MOST_MODES)
        elements = 8 * (count + 2) if elements is None else elements
        nodes = self._nodes(check.whole_number("elements", elements, 1, _MOST_ELEMENTS))
        check.whole_number("count", count, 1, 2 * (nodes.size - 1))
        stiffness, mass = self._between("EI_N_m2", nodes), self._between("mass_kg_per_m", nodes)
        return cantilever_modes(nodes, stiffness, mass, count)

    def wind(
        self,
        wind: Wind,
        damping: ArrayLike,
        height: float = 0.0,
        modes: int | Modes = 3,
        admittance_area: float = 0.0,
        cross_terms: bool = True,
        refine: float = 1.0,
    ) -> Response:
        """The along-wind bending moment at ``height`` metres, in N m (eqs. 4.20 to 4.27).

        ``damping`` is a ratio for each mode, or the first mode's, which then grows in
        proportion to frequency (eq. 4.25). The air adds to it. ``modes`` is a count, or what
        :meth:`modes` returned. A face of ``admittance_area`` m² averages the gusts across the
        width (eq. 3.18): take the width squared, or 0 for none. The thesis adds the modes as if
        independent: ``cross_terms=False``. ``refine=2`` doubles every mesh.
        """
        check.instance("wind", wind, Wind)
        area = check.non_negative("admittance_area", admittance_area)
        check.between("refine", refine, 0.25, 8)
        height, modes = self._section(height), self._own_modes(modes, refine)
        hertz, moments = modes.frequencies, modes.moment(height)
        ratios = _ratios(damping, hertz, moments * hertz ** (-5 / 6))  # gusts fade as f^(-5/3)
        edges = self._nodes(round(refine * (60 + 20 * hertz.size)))
        drag_width = self._between("drag_coefficient", edges) * self._between("wind_width_m", edges)
        if not drag_width.any():
            raise ValueError("the wind meets nothing: wind_width_m × drag_coefficient is all 0")
        face = Face(edges, drag_width, wind, area)
        modal = hertz, ratios, modes.shape(face.middles), moments
        spectrum = moment_spectrum(face, modal, cross_terms, refine)
        return Response.from_spectrum(*spectrum, face.mean_moment(height))

    def earthquake(
        self, ground: Ground, damping: ArrayLike, height: float = 0.0, modes: int | Modes = 3
    ) -> Response:
        """The bending moment at ``height`` metres, in N m, with the modes' correlation (eq. 8.34).

        ``ground`` is a record, a list of records or a ``GroundSpectrum``. ``damping`` and
        ``modes`` are as for :meth:`wind`. A tall tower, or a high section, may need more modes.
        """
        return earthquake_response(self._transfer(damping, height, modes), ground)

    def time_history(
        self, record: Record, damping: ArrayLike, height: float = 0.0, modes: int | Modes = 3
    ) -> Array:
        """The same moment under ``record`` itself, step by step from rest, at each sample."""
        return self._transfer(damping, height, modes).time_history(record)

    def section_modulus(self, height: float = 0.0) -> float:
        """Bending moment over extreme-fibre stress, in m³, just above ``height`` in metres."""
        z = self._section(height)
        return float(2 * self._at("inertia_m4", z) / self._at("outer_diameter_m", z))

    def dead_load_stress(self, height: float = 0.0, gravity: float = 9.80665) -> float:
        """The compression from the weight above ``height`` in metres, in Pa."""
        z = self._section(height)
        above = np.diff(np.maximum(self._joints, z)) @ self._segments["mass_kg_per_m"].to_numpy()
        return float(check.positive("gravity", gravity) * above / self._at("area_m2", z))

    def _own_modes(self, modes: int | Modes, refine: float = 1.0) -> Modes:
        if not isinstance(modes, Modes):
            count = check.whole_number("modes", modes, 1, _MOST_MODES)
            return self.modes(count, min(round(8 * (count + 2) * refine), _MOST_ELEMENTS))
        if not np.isclose(modes.nodes[-1], self.height):
            check.refuse("the top of modes", modes.nodes[-1], f"this tower's {self.height:g} m")
        return modes

    def _transfer(self, damping: ArrayLike, height: float, modes: int | Modes) -> Transfer:
        modes = self._own_modes(modes)
        hertz, drive = modes.frequencies, modes.participation * modes.moment(self._section(height))
        return Transfer.of_modes(hertz, _ratios(damping, hertz, drive), drive)

    def _section(self, height: float) -> float:
        if not 0 <= check.finite("height", height) < self.height:
            check.refuse("height", height, f"0 or more and below the top, {self.height:g} m")
        return float(height)

    def _nodes(self, elements: int) -> Array:
        pieces = np.maximum(np.ceil(np.diff(self._joints) / self.height * elements - _SLIVER), 1)
        places = np.append(0, np.cumsum(pieces))
        return np.interp(np.arange(places[-1] + 1), places, self._joints)

    def _between(self, column: str, nodes: Array) -> Array:
        return self._at(column, (nodes[:-1] + nodes[1:]) / 2)

    def _at(self, column: str, height: ArrayLike) -> Array:
        if column not in self._segments:
            raise ValueError(f"this needs the column {column}, which the tower table lacks")
        rows = np.searchsorted(self._joints[1:-1], height, side="right")
        values = self._segments[column].to_numpy()[rows]
        if np.isnan(values).any():
            row = self._segments.index[np.extract(np.isnan(values), rows)[0]]
            raise ValueError(f"the tower table, row {row}: this needs {column}, which is blank")
        return values

    def __repr__(self) -> str:
        return f"Tower({len(self._segments)} segments, height={self.height:g} m)"


def _ratios(damping: ArrayLike, hertz: Array, drive: Array) -> Array:
    """Each mode's damping ratio. ``drive`` is how strongly the load reaches the moment by each."""
    given = check.finite_array("damping", damping)
    if given.shape not in ((), hertz.shape):
        check.refuse("damping", damping, f"one ratio, or one for each of the {hertz.size} modes")
    if given.ndim:  # eq. 4.25 passes critical damping, and a list may copy it
        return np.array([check.positive("damping", ratio) for ratio in given])
    ratios = check.fraction("damping", damping) * hertz / hertz[0]
    variances = drive**2 / hertz**3  # of the resonances, were they damped alike
    if (variances * (ratios > max(_STILLING, ratios[0]))).sum() > _MATTERS * variances.sum():
        shown = ", ".join(f"{ratio:.0%}" for ratio in ratios)
        cause = f"one damping ratio grows with frequency ({shown}), and stills modes that matter"
        warnings.warn(f"{cause}; to hold it, pass [{given}] * {hertz.size}", stacklevel=3)
    return ratios
