"""Hoshiya and Nagata's search for the dominant modes: correlated ends yield together."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fp_support import _checks as check
from fp_support.companions.frames.first_order import Unreachable
from fp_support.companions.frames.hinges import Yielding
from fp_support.companions.frames.model import Frame
from fp_support.companions.frames.modes import Mode, next_hinge
from fp_support.companions.frames.system import groups

_MOST_STATES = 500
# Many paths end in one mechanism, with different idle hinges. Such modes count once.
_SAME = 0.999


@dataclass(frozen=True)
class Branch:
    """One branch of the failure tree (the paper's Fig. 2). Ends are counted from 1."""

    hinges: tuple[int, ...]  # those that had formed before it
    ends: tuple[int, ...]  # its group, the representative first
    probability: float  # that the representative yields
    added: tuple[int, ...]  # the hinges that it forms; none if it is pruned
    stiffness_ratio: float  # eq. 18, once they have formed
    mode: Mode | None  # the mode in which it ends, if it does


@dataclass(frozen=True)
class Search:
    """The branches in the order visited, and the distinct modes, the likeliest first."""

    branches: list[Branch]
    modes: list[Mode]

    @property
    def probability(self) -> float:
        """The sum over the modes (eq. 21), or 1 if that is less."""
        return min(sum(mode.probability for mode in self.modes), 1.0)


def grouped_search(
    frame: Frame,
    axial: bool = True,
    threshold: float = 0.8,
    pruning: float = 0.01,
    softness: float = 0.0,
) -> Search:
    """Grow the failure tree by steps (a) to (d) of the paper's section 2(2).

    Ends that correlate by ``threshold`` (ρ0) form a group, and all but its representative
    yield at once. A group less likely than ``pruning`` (α0) times the likeliest is dropped
    (eq. 20). A path ends when the representative completes a mechanism, or when the stiffness
    ratio has fallen to ``softness`` (ε0 of eq. 19), which can be before there is one.

    The paper leaves three cases open. Here an end that would complete a mechanism waits until
    it represents a group; a representative with no companion to yield does so itself; and a
    mechanism that turns a hinge against its moment is no mode. The search can miss the likeliest
    mode, so check it with :func:`simulate_collapse`.
    """
    check.instance("frame", frame, Frame)
    check.between("pruning", pruning, 0, 1)
    check.between("softness", softness, 0, 1)
    yielding = Yielding(frame, axial)
    branches: list[Branch] = []
    states: list[list[int]] = [[]]
    for hinges in states:  # grows as the tree does
        events = _events(yielding, hinges)
        found = groups(list(events), threshold)
        for group in found:
            ends, leader = [events[event] for event in group], group[0]
            pruned = leader.probability < pruning * found[0][0].probability
            added = [] if pruned or leader.is_mechanism else _companions(yielding, hinges, ends)
            after, mode = sorted(hinges + added), None
            ratio = yielding.stiffness_ratio(after)
            if not pruned and leader.is_mechanism:
                mode = leader
            elif added and ratio <= softness and ends[0] not in added:
                if not yielding.unloads(after, ends[0]):
                    mode = next_hinge(yielding, after, ends[0])
            elif added and after not in states:
                states.append(after)
            before, members, new = (tuple(k + 1 for k in some) for some in (hinges, ends, added))
            branches.append(Branch(before, members, leader.probability, new, ratio, mode))
        if len(states) > _MOST_STATES:
            check.refuse("pruning", pruning, f"large enough to keep to {_MOST_STATES} states")
    modes = [branch.mode for branch in branches if branch.mode]
    if not modes:
        raise ValueError("the search found no mode: try less pruning, or simulate_collapse")
    return Search(branches, [same[0] for same in groups(modes, _SAME)])


def _events(yielding: Yielding, hinges: list[int]) -> dict[Mode, int]:
    """The yielding of each end that can yield next."""
    events = {}
    for end in range(yielding.frame.joints.size):
        if end in hinges or _frees_joint(yielding.frame, hinges, end):
            continue
        if not (yielding.is_mechanism([*hinges, end]) and yielding.unloads(hinges, end)):
            with suppress(Unreachable):
                events[next_hinge(yielding, hinges, end)] = end
    return events


def _companions(yielding: Yielding, hinges: list[int], ends: list[int]) -> list[int]:
    """Step (c): at each joint but the representative's, the likeliest end of the group."""
    joints, added = yielding.frame.joints, list[int]()
    for end in ends[1:]:
        vacant = joints[end] not in joints[[ends[0], *added]]
        if vacant and not yielding.is_mechanism([*hinges, *added, end]):
            added.append(end)
    return added or ends[:1]


def _frees_joint(frame: Frame, hinges: list[int], end: int) -> bool:
    """Whether ``end`` is the last to hold its node from spinning, which no load can make it do."""
    node = frame.joints[end]
    return frame.free[node, 2] and set(np.flatnonzero(frame.joints == node)) <= {*hinges, end}
