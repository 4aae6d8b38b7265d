"""The true probability of collapse: Monte Carlo, with the theorems of plasticity as the judge.

A frame stands if some self-stress brings every end within its yield condition (the static
theorem), and falls if some mechanism's margin is negative (the kinematic theorem). A linear
programme settles one sample and gives a rule of each kind. Both rules are linear in the loads
and plastic moments, so they settle most other samples too and few programmes are needed.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.companions.frames.first_order import design_point
from fp_support.companions.frames.hinges import elastic_forces, yield_normals
from fp_support.companions.frames.model import Frame
from fp_support.companions.frames.modes import Mode, unit_movement
from fp_support.companions.frames.system import ranked
from fp_support.companions.frames.variables import is_random

_BATCH = 20_000
_ZERO = 1e-9  # of a margin, as a share of the mean plastic moment


@dataclass(frozen=True)
class Collapses:
    """The share of samples that collapsed, and the mechanisms that account for all of them."""

    probability: float
    standard_error: float
    modes: list[Mode]


def simulate_collapse(
    frame: Frame, axial: bool = True, samples: int = 1_000_000, seed: int = 0
) -> Collapses:
    """Sample the frame and judge each sample by limit analysis.

    No order of hinges and no sign of a force is assumed. With ``axial=True`` the areas and
    plastic moduli must be fixed numbers; stiffness has no bearing on collapse.
    """
    check.instance("frame", frame, Frame)
    check.whole_number("samples", samples, 1)
    shapes = frame.quantities("area") + frame.quantities("plastic_modulus")
    if axial and any(map(is_random, shapes)):
        check.refuse("axial", axial, "False when an area or a plastic modulus is random")
    judge, rng = _Judge(frame, axial), np.random.default_rng(seed)
    fallen = 0
    for start in range(0, samples, _BATCH):
        scores = rng.standard_normal((min(_BATCH, samples - start), len(frame.space.names)))
        fallen += judge.count_collapses(scores)
    if not fallen:
        check.refuse("samples", samples, "enough for at least one of them to collapse")
    share = fallen / samples
    modes = ranked([judge.mode(flow) for flow in judge.flows])
    return Collapses(share, float(np.sqrt(share * (1 - share) / samples)), modes)


class _Judge:
    """Limit analysis that remembers. A *face* is one sign of M and of N at one end."""

    def __init__(self, frame: Frame, axial: bool) -> None:
        self.frame = frame
        signs = [(n, m) for n in ((1, -1) if axial else (0,)) for m in (1, -1)]
        self.ends = np.tile(np.arange(frame.joints.size), len(signs))
        self.scale = scale = frame.values("plastic_moment")[0, self.ends // 2, None]
        self.normals = np.vstack([yield_normals(frame, *pair)[0] for pair in signs]) / scale
        own = np.eye(len(frame.members))[self.ends // 2] / scale
        #: Plastic moments and loads → each face's margin under the elastic forces.
        self.margins = np.hstack([own, -self.normals @ elastic_forces(frame)])
        #: The amounts of the self-stresses → what they take from each face's margin.
        self.relief = self.normals @ null_space(frame.compatibility.T) * scale.mean()
        self.flows: list[Array] = []  # for each mechanism, the plastic flow at every face
        self.fields: list[Array] = []  # like ``margins``, with a rule's self-stress added

    def inputs(self, scores: Array) -> Array:
        return np.hstack([self.frame.values(name, scores) for name in ("plastic_moment", "load")])

    def count_collapses(self, scores: Array) -> int:
        left, fallen, fields, flows = self.inputs(scores).T, 0, 0, 0
        while left.size:
            if fields < len(self.fields):
                left = left[:, (self.fields[fields] @ left).min(axis=0) < -_ZERO]
                fields += 1
            elif flows < len(self.flows):
                falls = self.flows[flows] @ self.margins @ left < 0
                left, fallen, flows = left[:, ~falls], fallen + int(falls.sum()), flows + 1
            else:
                fallen, left = fallen + self.learn(left[:, 0]), left[:, 1:]
        return fallen

    def learn(self, sample: Array) -> bool:
        """Whether ``sample`` collapses: the self-stress that does best leaves a margin below 0."""
        # Any positive weights give the same verdict. Unequal ones make the choice between
        # equivalent mechanisms ours and not the solver's.
        matrix = np.column_stack([self.relief, 1 - 0.1 * self.ends / self.ends.max()])
        cost = np.append(np.zeros(self.relief.shape[1]), -1)
        best = linprog(cost, matrix, self.margins @ sample, bounds=(None, None), method="highs-ds")
        if not best.success:
            raise ValueError(f"the limit analysis failed: {best.message}")
        if collapses := bool(best.x[-1] < 0):
            self.flows.append(-best.ineqlin.marginals)
        else:
            tight = best.slack < _ZERO
            amounts = np.linalg.pinv(matrix[tight], 1e-9) @ self.margins[tight]
            self.fields.append(self.margins - self.relief @ amounts[:-1])
        return collapses

    def mode(self, flow: Array) -> Mode:
        frame, virtual_work = self.frame, flow @ self.margins
        index, direction = design_point(
            lambda scores: self.inputs(scores) @ virtual_work, len(frame.space.names)
        )
        movement = unit_movement(frame, np.linalg.pinv(frame.compatibility) @ (flow @ self.normals))
        rotations = np.bincount(self.ends, flow / self.scale[:, 0])
        turning = np.flatnonzero(rotations > _ZERO * rotations.max())
        hinges = tuple(int(end) + 1 for end in turning)
        return Mode(hinges, rotations[turning] / rotations.max(), index, direction, movement, True)
