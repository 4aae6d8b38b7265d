"""A plane frame as data: nodes, members, supports and loads, in SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from fp_support import _checks as check
from fp_support._checks import Array
from fp_support.companions.frames.variables import Quantity, Space, Variable

# Which of a node's x, y and rotation each kind of support holds.
_HELD = {"fixed": [0, 1, 2], "pinned": [0, 1], "roller": [1]}


@dataclass(frozen=True)
class Section:
    """A member's properties, each a number or a :class:`Variable`."""

    area: Quantity  # A, m²
    inertia: Quantity  # I, m⁴
    plastic_modulus: Quantity  # Wp, m³
    youngs_modulus: Quantity  # E, Pa
    plastic_moment: Quantity  # R, N m

    def __post_init__(self) -> None:
        for field in fields(self):
            if not isinstance(value := getattr(self, field.name), Variable):
                check.positive(field.name, value)


class Frame:
    """A rigid-jointed plane frame of elastic, perfectly plastic members.

    - ``nodes``: name → (x, y) in metres, y upwards.
    - ``members``: (first node, second node, section). Member e, counted from 1, has the
      ends 2e − 1 and 2e. Hinges form only at ends, so put a node under every load.
    - ``supports``: node → ``"fixed"``, ``"pinned"`` or ``"roller"`` (free along x).
    - ``loads``: (node, size in newtons, direction as (x, y)).
    - ``correlations``: (name, name) → the correlation of two variables' normal scores (eq. 7).
    """

    def __init__(
        self,
        nodes: Mapping[str, tuple[float, float]],
        members: Sequence[tuple[str, str, Section]],
        supports: Mapping[str, str],
        loads: Sequence[tuple[str, Quantity, tuple[float, float]]],
        correlations: Mapping[tuple[str, str], float] | None = None,
    ) -> None:
        self.nodes = {name: _pair(f"nodes[{name!r}]", xy) for name, xy in nodes.items()}
        self.members, self.supports = _triples("members", members), dict(supports)
        self.loads = _triples("loads", loads)
        for _, _, section in self.members:
            check.instance("a member's section", section, Section)
        #: The index of the node at each member end.
        self.joints = np.array([self._index(node) for m in self.members for node in m[:2]])
        #: For each node, whether its x, y and rotation are free.
        self.free = np.ones((len(self.nodes), 3), bool)
        for node, kind in self.supports.items():
            check.one_of(f"supports[{node!r}]", kind, _HELD)
            self.free[self._index(node), _HELD[kind]] = False
        chords = np.diff(self.outline(), axis=1)[:, 0]
        self.lengths = np.hypot(*chords.T)
        check.positive("the length of every member", self.lengths.min())
        #: Free displacements → each member's stretch and its end rotations from the chord.
        self.compatibility = self._compatibility(chords)
        if np.linalg.matrix_rank(self.compatibility) < self.free.sum():
            raise ValueError(
                "the frame is a mechanism before any load: every node must be joined by "
                "members to supports that stop it from sliding and turning"
            )
        #: The nodal forces of each load at unit size, a column per load.
        self.pattern = np.column_stack([self._unit_load(*load) for load in self.loads])
        every = [q for field in fields(Section) for q in self.quantities(field.name)]
        self.space = Space([*every, *self.quantities("load")], correlations or {})
        #: The random variables, in the order of a mode's ``direction``.
        self.variable_names = self.space.names

    def outline(self, movement: Array | float = 0.0) -> Array:
        """Coordinates by member, end and axis, with each node shifted by ``movement`` metres.

        ``outline().reshape(-1, 2)[k - 1]`` is the position of end k.
        """
        return (np.array(list(self.nodes.values())) + movement)[self.joints].reshape(-1, 2, 2)

    def quantities(self, name: str) -> list[Quantity]:
        """One of :class:`Section`'s fields for every member, or for ``"load"`` every load."""
        if name == "load":
            return [size for _, size, _ in self.loads]
        return [getattr(section, name) for _, _, section in self.members]

    def values(self, name: str, scores: Array | None = None) -> Array:
        """Those quantities at each row of standard normal ``scores``, or at their means."""
        return self.space.values(self.quantities(name), scores)

    def _index(self, node: str) -> int:
        check.one_of("node", node, self.nodes)
        return list(self.nodes).index(node)

    def _compatibility(self, chords: Array) -> Array:
        matrix = np.zeros((len(chords), 3, len(self.nodes), 3))
        for rows, chord, length, pair in zip(
            matrix, chords, self.lengths, self.joints.reshape(-1, 2)
        ):
            along = chord / length
            across = np.array([-along[1], along[0]])
            for end, (node, sign) in enumerate(zip(pair, (-1, 1))):
                rows[0, node, :2] = sign * along
                rows[1:, node, :2] = -sign * across / length
                rows[1 + end, node, 2] = 1
        return matrix.reshape(3 * len(chords), -1)[:, self.free.ravel()]

    def _unit_load(self, node: str, size: Quantity, direction: tuple[float, float]) -> Array:
        if not isinstance(size, Variable):
            check.finite("a load's size", size)
        vector = _pair("a load's direction", direction)
        if not vector.any():
            check.refuse("a load's direction", direction, "other than (0, 0)")
        forces = np.zeros(self.free.shape)
        forces[self._index(node), :2] = vector / np.hypot(*vector)
        return forces[self.free]


def _pair(name: str, value: tuple[float, float]) -> Array:
    if np.shape(value) != (2,):
        check.refuse(name, value, "a pair (x, y)")
    return check.finite_array(name, value)


def _triples(name: str, rows: Sequence[tuple]) -> list[tuple]:
    if not rows or any(not isinstance(row, Sequence) or len(row) != 3 for row in rows):
        check.refuse(name, rows, "a list of one or more triples")
    return list(rows)
