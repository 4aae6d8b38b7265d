"""Stiffness analysis of a frame in which some member ends have yielded (Appendix 1).

Each member carries three forces: its tension N and its two end moments. The paper's six
follow from these by statics, so the matrices here are its matrices without the shears.
Arrays have a leading axis, with a row for each set of values of the random variables.
"""

from collections.abc import Sequence

import numpy as np

from fp_support._checks import Array
from fp_support.companions.frames.model import Frame

_SLIGHT = 0.1  # a backward rotation, as a share of the largest forward one


class Analysis:
    """The frame with plastic hinges at the ends ``hinges``, which are counted from 0 here."""

    def __init__(
        self, frame: Frame, normals: Array, hinges: Sequence[int], scores: Array | None = None
    ) -> None:
        self._frame, self._normals, self._scores = frame, normals, scores
        self._hinges = list(hinges)
        elastic, yielded = _member_stiffness(frame, scores), normals[:, self._hinges]
        pushed = yielded @ elastic
        # The forces that a unit plastic moment at each hinge locks into its member.
        self._locked = np.linalg.solve(pushed @ yielded.swapaxes(1, 2), pushed).swapaxes(1, 2)
        self._to_forces = (elastic - self._locked @ pushed) @ frame.compatibility
        self.stiffness = frame.compatibility.T @ self._to_forces  # eq. A.2

    def forces(self, loads: Array, plastic_moments: Array) -> Array:
        """Member forces (eq. A.6), a column for each column of loads and of ends' moments."""
        locked = self._locked @ plastic_moments[:, self._hinges]
        nodal = self._frame.pattern @ loads - self._frame.compatibility.T @ locked
        return self._to_forces @ np.linalg.solve(self.stiffness, nodal) + locked

    def margins(self) -> Array:
        """Each end's plastic moment less what acts on it, in N m (eq. 1)."""
        loads = self._frame.values("load", self._scores)[..., None]
        moments = self._frame.values("plastic_moment", self._scores).repeat(2, axis=1)[..., None]
        return (moments - self._normals @ self.forces(loads, moments))[..., 0]

    def motion(self, end: int) -> tuple[Array, Array]:
        """The free displacements and the hinges' rotations as ``end``, the last, turns by 1."""
        flow = self._normals[0, end]
        displacements = np.linalg.solve(self.stiffness[0], flow @ self._to_forces[0])
        strain = self._frame.compatibility @ displacements - flow
        return displacements, np.append(strain @ self._locked[0], 1)


class Yielding:
    """A frame with each end's yield condition fixed by the signs of its mean elastic forces."""

    def __init__(self, frame: Frame, axial: bool) -> None:
        self.frame = frame
        forces = (elastic_forces(frame) @ frame.values("load")[0]).reshape(-1, 3)
        # A force that is zero but for round-off counts as positive, on every machine.
        signs = np.where(forces < -1e-9 * np.abs(forces).max(), -1, 1)
        self._signs = signs[:, 0].repeat(2) * axial, signs[:, 1:].ravel()
        self._normals = yield_normals(frame, *self._signs)
        self._elastic = np.linalg.slogdet(self.analyse([]).stiffness)[1]

    def analyse(self, hinges: Sequence[int], scores: Array | None = None) -> Analysis:
        if scores is None:
            return Analysis(self.frame, self._normals, hinges)
        return Analysis(self.frame, yield_normals(self.frame, *self._signs, scores), hinges, scores)

    def determinants(self, hinges: Sequence[int], scores: Array | None = None) -> Array:
        """The stiffness's determinant at each row of ``scores``, over the mean elastic frame's."""
        sign, size = np.linalg.slogdet(self.analyse(hinges, scores).stiffness)
        return np.where(sign > 0, np.exp(size - self._elastic), 0.0)

    def stiffness_ratio(self, hinges: Sequence[int]) -> float:
        """The determinant of the stiffness over its elastic value (eq. 18), at the means."""
        return float(self.determinants(hinges)[0])

    def unloads(self, hinges: Sequence[int], end: int) -> bool:
        """Whether yielding at ``end`` turns some hinge against its own moment.

        Such a hinge would close, which the method does not allow for. Members that shorten as
        they yield cause slight reversals even in the paper's modes, so these are let pass.
        """
        rotations = self.analyse(hinges).motion(end)[1]
        return bool(rotations.min() < -_SLIGHT * rotations.max())

    def is_mechanism(self, hinges: Sequence[int]) -> bool:
        """Whether the frame can move by yielding at ``hinges`` alone: a matter of geometry."""
        flow = self._normals[0, list(hinges)].T
        both = np.hstack([self.frame.compatibility, flow])
        return bool(np.linalg.matrix_rank(both) < both.shape[1])


def elastic_forces(frame: Frame) -> Array:
    """Member forces with no hinge and mean sections: a column for each load at unit size."""
    count, normals = len(frame.loads), yield_normals(frame, 0, 1)
    no_moments = np.zeros((1, frame.joints.size, count))
    return Analysis(frame, normals, []).forces(np.eye(count)[None], no_moments)[0]


def yield_normals(
    frame: Frame, tension: Array | int, moment: Array | int, scores: Array | None = None
) -> Array:
    """A row per end, taking member forces to ±M ± (Wp/A) N with the given signs (eqs. 3, 4)."""
    arm = frame.values("plastic_modulus", scores) / frame.values("area", scores)
    ends = np.arange(frame.joints.size)
    member, side = np.divmod(ends, 2)
    normals = np.zeros((len(arm), ends.size, 3 * len(frame.members)))
    normals[:, ends, 3 * member] = tension * arm[:, member]
    normals[:, ends, 3 * member + 1 + side] = moment
    return normals


def _member_stiffness(frame: Frame, scores: Array | None) -> Array:
    per_length = frame.values("youngs_modulus", scores) / frame.lengths
    bending = per_length * frame.values("inertia", scores)
    size = 3 * len(frame.members)
    matrix, n = np.zeros((len(bending), size, size)), np.arange(0, size, 3)
    matrix[:, n, n] = per_length * frame.values("area", scores)
    matrix[:, n + 1, n + 1] = matrix[:, n + 2, n + 2] = 4 * bending
    matrix[:, n + 1, n + 2] = matrix[:, n + 2, n + 1] = 2 * bending
    return matrix
