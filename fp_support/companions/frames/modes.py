"""The probability that one more end yields, given the hinges that have formed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.companions.frames.first_order import design_point
from fp_support.companions.frames.hinges import Yielding
from fp_support.companions.frames.model import Frame

_STEP = 1e-3  # of a central difference, as a share of the distance to the design point


@dataclass(frozen=True, eq=False)
class Mode:
    """A way to fail, with its margin linearised at the design point."""

    hinges: tuple[int, ...]  # the ends that yield, counted from 1, in ascending order
    rotations: Array = field(repr=False)  # of those hinges at failure, the largest being 1
    index: float  # β
    direction: Array = field(repr=False)  # α: the unit vector of scores that points to failure
    movement: Array = field(repr=False)  # x and y of each node, the largest being 1
    is_mechanism: bool  # if not, the frame can still carry more load

    @property
    def probability(self) -> float:
        """Φ(−β), eq. 8."""
        return float(ndtr(-self.index))


def failure_mode(frame: Frame, hinges: Sequence[int], axial: bool = True) -> Mode:
    """The event that the last end in ``hinges`` yields, the others having yielded (eqs. 1 to 10).

    Each end yields in the sense of its mean elastic forces. With ``axial=False`` the axial
    force takes nothing from the plastic moment.
    """
    *earlier, last = _from_zero(frame, hinges, least=1)
    yielding = Yielding(frame, axial)
    if yielding.is_mechanism(earlier):
        check.refuse("hinges", hinges, "in an order that forms no mechanism before the last")
    if yielding.is_mechanism([*earlier, last]) and yielding.unloads(earlier, last):
        check.refuse("hinges", hinges, "a mechanism in which each turns with its mean moment")
    return next_hinge(yielding, earlier, last)


def expected_determinant(
    frame: Frame, hinges: Sequence[int], about: Mode, axial: bool = True
) -> float:
    """The mean determinant of the stiffness with these ``hinges``, as eq. 19 estimates it.

    The determinant is linearised at the design point of the mode ``about``. Its unit is the
    determinant of the elastic frame with mean sections, so fixed sections give eq. 18's ratio.
    """
    ends = _from_zero(frame, hinges, least=0)
    if not isinstance(about, Mode) or about.direction.size != len(frame.space.names):
        check.refuse("about", about, "a mode of the same frame")
    # Only the slope along the line from the design point back to the origin is needed.
    scores = np.outer([1, 1 - _STEP, 1 + _STEP], about.index * about.direction)
    there, nearer, further = Yielding(frame, axial).determinants(ends, scores)
    return float(there + (nearer - further) / (2 * _STEP))


def _from_zero(frame: Frame, hinges: Sequence[int], least: int) -> list[int]:
    check.instance("frame", frame, Frame)
    ends = range(1, frame.joints.size + 1)
    if np.ndim(hinges) != 1 or not least <= len(set(hinges) & set(ends)) == len(hinges):
        check.refuse("hinges", hinges, f"a list of different ends from 1 to {ends[-1]}")
    return [int(end) - 1 for end in hinges]


def next_hinge(yielding: Yielding, earlier: Sequence[int], end: int) -> Mode:
    """:func:`failure_mode` without its checks, and with ends counted from 0."""
    index, direction = design_point(
        lambda scores: yielding.analyse(earlier, scores).margins()[:, end],
        len(yielding.frame.space.names),
    )
    hinges = [*earlier, end]
    displacements, rotations = yielding.analyse(earlier).motion(end)
    return Mode(
        tuple(sorted(k + 1 for k in hinges)),
        rotations[np.argsort(hinges)] / rotations.max(),
        index,
        direction,
        unit_movement(yielding.frame, displacements),
        yielding.is_mechanism(hinges),
    )


def unit_movement(frame: Frame, displacements: Array) -> Array:
    """Each node's x and y from the free ``displacements``, scaled so that the largest is 1."""
    nodal = np.zeros(frame.free.shape)
    nodal[frame.free] = displacements
    largest = np.hypot(*nodal[:, :2].T).max()
    # A joint can turn while no node moves.
    return nodal[:, :2] / (largest if largest > 1e-9 * np.abs(nodal).max() else np.inf)


def correlation(modes: Sequence[Mode]) -> Array:
    """The matrix of correlations between the modes' margins (eq. 16)."""
    if not len(modes) or len({mode.direction.size for mode in modes}) > 1:
        check.refuse("modes", modes, "one or more modes of the same frame")
    directions = np.array([mode.direction for mode in modes])
    return np.clip(directions @ directions.T, -1, 1)
