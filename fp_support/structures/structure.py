"""Any linear structure, from its matrices or as a shear building."""

import warnings
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support._numerics import HAIR
from fp_support.record import Record
from fp_support.response import Response
from fp_support.solvers.earthquake import Ground, earthquake_response
from fp_support.solvers.modes import Transfer
from fp_support.structures.matrices import MOST_MODES, flexibility, lowest_modes, symmetric
from fp_support.tables.storeys import read_springs

_STILL = 1e-12  # of the motion that its weights could see, below which an output is round-off
_IDLE = 0.05  # of the largest static sway: a default output that moves less is not the one meant
_UNBALANCED = 1e-5  # of the dampers' forces on a freedom: what printed digits may leave over


class Structure:
    """M ÿ + C ẏ + K y = -M r a(t), for a ground acceleration a.

    ``mass`` and ``stiffness`` are symmetric matrices in SI units, dense or sparse. Some freedoms
    may have no mass. ``damping`` is one ratio for every mode, a ratio for each from the lowest up,
    or the matrix C in N s/m, which a damper at one place needs. With ``modes``, only so many
    vibrate and the rest follow statically; over 500 freedoms need that. See docs/earthquakes.md.
    """

    def __init__(
        self, mass: Any, stiffness: Any, damping: Any = 0.05, modes: int | None = None
    ) -> None:
        self._mass = symmetric("mass", mass)
        size = self._mass.shape[0]
        springs = symmetric("stiffness", stiffness, size)
        if modes is None and size > MOST_MODES:
            check.refuse("modes", None, f"given for over {MOST_MODES} freedoms, such as modes=30")
        count = size if modes is None else check.whole_number("modes", modes, 1, MOST_MODES)
        inverse = flexibility(springs)
        self._omega, self._shapes = lowest_modes(self._mass, springs, inverse, count)
        truncated = self._omega.size < np.count_nonzero(self._mass.diagonal())
        self._flexibility = inverse if truncated else None
        is_matrix = sparse.issparse(damping) or check.finite_array("damping", damping).ndim == 2
        self._damping = self._coupling(damping) if is_matrix else self._ratios(damping)

    @classmethod
    def shear_building(
        cls, masses: ArrayLike, stiffnesses: ArrayLike, damping: ArrayLike = 0.05
    ) -> Self:
        """Rigid floors in kg on storeys in N/m, from the ground up. Each floor only sways."""
        floors, storeys = _positive_row("masses", masses), _positive_row("stiffnesses", stiffnesses)
        if storeys.size != floors.size:
            check.refuse("the length of stiffnesses", storeys.size, f"{floors.size}, as masses")
        drifts = np.eye(floors.size) - np.eye(floors.size, k=-1)
        return cls(np.diag(floors), drifts.T @ (storeys[:, None] * drifts), damping)

    @classmethod
    def from_file(cls, path: str | Path, damping: ArrayLike = 0.05) -> Self:
        """A shear building from a table with the columns ``mass_kg`` and ``stiffness_N_per_m``.

        The rows run from the ground up, unless a column such as ``storey`` numbers them. A header
        may give other units, such as t and kN/m: see docs/records.md.
        """
        return cls.shear_building(*read_springs(path), damping)

    @property
    def frequencies(self) -> Array:
        """The natural frequencies without damping, in Hz, from the lowest up."""
        return self._omega / (2 * np.pi)

    @property
    def shapes(self) -> Array:
        """The mode shapes φ, a row each, with φᵀMφ = 1 and the last entry not negative."""
        return self._shapes.copy()

    def earthquake(
        self,
        ground: Ground,
        output: Any = None,
        influence: ArrayLike | None = None,
        quantity: str = "displacement",
    ) -> Response:
        """The weights ``output`` times the displacements relative to the ground, in m.

        ``ground`` is a record, a list of records of which one happens, or a ``GroundSpectrum``. The
        default output is the last freedom: a building's roof. A matrix has a row for each output,
        and the structure fails if any does. The ground moves every freedom alike, unless
        ``influence`` says how far each follows it: 0 for a rotation. ``quantity="acceleration"``
        weighs the absolute accelerations, in m/s².
        """
        return earthquake_response(self._transfer(output, influence, quantity), ground)

    def time_history(
        self,
        record: Record,
        output: Any = None,
        influence: ArrayLike | None = None,
        quantity: str = "displacement",
    ) -> Array:
        """The same output under ``record`` itself, step by step from rest, at each sample."""
        return self._transfer(output, influence, quantity).time_history(record)

    def _transfer(self, output: Any, influence: ArrayLike | None, quantity: str) -> Transfer:
        size = self._mass.shape[0]
        weights = np.eye(1, size, size - 1)[0] if output is None else _outputs(output, size)
        follows = np.ones(size) if influence is None else _weights("influence", influence, size)
        seen, driven = weights @ self._shapes.T, self._shapes @ (self._mass @ follows)
        modal = self._of_modes(seen, driven)
        sway = (driven / self._omega**2) @ self._shapes  # under a steady unit acceleration
        rest = np.zeros(size)  # what the modes that are left out add to that
        if self._flexibility is not None:
            rest = self._flexibility @ (self._mass @ follows) - sway
        transfer = Transfer(modal.poles, modal.weights, -weights @ rest)
        if output is None and abs(sway[-1] + rest[-1]) < _IDLE * np.abs(sway).max():
            warnings.warn(
                f"the default output is the last freedom, which hardly moves beside freedom "
                f"{np.abs(sway).argmax()}; say which you mean with output",
                stacklevel=3,
            )
        reach = (
            np.linalg.norm(seen, axis=-1, keepdims=True) * np.linalg.norm(driven) / self._omega**2
        )
        moved = (np.abs(transfer((0.1 + 1j) * self._omega)) > _STILL * reach).any(axis=1)
        if not moved.all():
            name = "output" if weights.ndim == 1 else f"output[{moved.argmin()}]"
            check.refuse(name, output, "something that the ground moves")
        return transfer.of_quantity(quantity, rigid=weights @ follows)

    def _of_modes(self, seen: Array, driven: Array) -> Transfer:
        """From each mode's share in the outputs, and in the load."""
        if self._damping.ndim == 1:
            return Transfer.of_modes(self.frequencies, self._damping, seen * driven)
        # A hair more damping parts the two poles that meet where a mode is just critical.
        poles, vectors = np.linalg.eig(self._state_matrix(self._damping * (1 + HAIR)))
        starts = np.linalg.solve(vectors, np.append(np.zeros_like(driven), -driven))
        return Transfer(poles + 0j, (seen / self._omega) @ vectors[: driven.size] * starts + 0j)

    def _state_matrix(self, coupling: Array) -> Array:
        """For the state (ω q, q̇) of the modal coordinates q, whose two halves are of one size."""
        omega = np.diag(self._omega)
        return np.block([[np.zeros_like(omega), omega], [-omega, -coupling]])

    def _coupling(self, damping: Any) -> Array:
        """The matrix of damping in modal coordinates."""
        matrix = symmetric("damping", damping, self._mass.shape[0])
        forces, gross = matrix @ self._shapes.T, abs(matrix) @ np.abs(self._shapes.T)
        # A force on a freedom without mass would move it in a way that no mode has.
        loose = (np.abs(forces) > _UNBALANCED * gross.max(axis=0)).any(axis=1)
        for freedom in np.flatnonzero(loose & (self._mass.diagonal() == 0))[:1]:
            raise ValueError(f"damping has a damper on freedom {freedom}, so give that a mass")
        coupling = self._shapes @ forces
        poles = np.linalg.eigvals(self._state_matrix(coupling))
        if (poles.real > -HAIR * np.abs(poles)).any():
            raise ValueError("damping must take energy from every mode, and one rings for ever")
        return coupling

    def _ratios(self, damping: ArrayLike) -> Array:
        """Each mode's ratio. Rayleigh's rule takes some past 1; all past 1 are percentages."""
        ratios, count, size = np.asarray(damping, float), self._omega.size, self._mass.shape[0]
        if ratios.shape not in ((), (count,)):
            allowed = f"one ratio, {count} ratios or a {size} × {size} matrix"
            check.refuse("damping", ratios.tolist(), allowed)
        check.fraction("damping", ratios.min())
        return np.broadcast_to(ratios, count).copy()

    def __repr__(self) -> str:
        return f"Structure({self._omega.size} modes, the first at {self.frequencies[0]:.4g} Hz)"


def _positive_row(name: str, values: ArrayLike) -> Array:
    row = check.finite_array(name, values)
    if row.ndim != 1 or not 1 <= row.size <= MOST_MODES:
        check.refuse(f"the shape of {name}", row.shape, f"one row of 1 to {MOST_MODES} values")
    return np.array([check.positive(f"{name}[{i}]", x) for i, x in enumerate(row)])


def _weights(name: str, values: ArrayLike, size: int) -> Array:
    row = check.finite_array(name, values)
    if row.shape != (size,) or not row.any():
        check.refuse(name, values, f"{size} weights, one for each degree of freedom, not all 0")
    return row


def _outputs(output: Any, size: int) -> Array:
    """One row of weights, or a matrix of them."""
    weights = output if sparse.issparse(output) else check.finite_array("output", output)
    if weights.ndim == 2:
        check.whole_number("the number of rows in output", weights.shape[0], 1, MOST_MODES)
    rows = output.toarray() if sparse.issparse(output) else weights
    if rows.ndim != 2:
        return _weights("output", rows, size)
    return np.array([_weights(f"output[{i}]", row, size) for i, row in enumerate(rows)])
