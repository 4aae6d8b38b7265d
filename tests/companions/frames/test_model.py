import numpy as np
import pytest
from numpy.testing import assert_allclose

from fp_support.companions.frames import Section, failure_mode


@pytest.mark.parametrize(
    "supports",
    [{}, {"A": "pinned"}, {"A": "roller", "E": "roller"}],
    ids=["none", "pin", "rollers"],
)
def test_a_frame_that_is_already_a_mechanism_is_refused(portal, supports):
    with pytest.raises(ValueError, match="mechanism before any load"):
        portal(supports=supports)


def test_a_node_that_no_member_holds_is_refused(portal):
    with pytest.raises(ValueError, match="mechanism before any load"):
        portal(nodes={**portal().nodes, "loose": (3, 3)})


@pytest.mark.parametrize("name", ["area", "inertia", "youngs_modulus", "plastic_moment"])
@pytest.mark.parametrize("value", [-1.0, 0, np.nan, "1"])
def test_a_stiffness_or_strength_that_is_not_positive_is_refused(name, value):
    good = dict.fromkeys(Section.__annotations__, 1.0)
    with pytest.raises(ValueError, match=f"^{name} must be"):
        Section(**{**good, name: value})


@pytest.mark.parametrize(
    ("changes", "word"),
    [
        ({"supports": {"A": "glued"}}, "supports"),
        ({"supports": {"Z": "fixed"}}, "node must be one of"),
        ({"loads": []}, "loads"),
        ({"loads": [("B", 1e3)]}, "triples"),
        ({"loads": [("B", np.inf, (1, 0))]}, "size"),
        ({"loads": [("B", 1e3, (0, 0))]}, "direction"),
        ({"members": [("A", "B", 5)]}, "section"),
        ({"nodes": dict.fromkeys("ABCDE", (0, 0))}, "length"),
        ({"nodes": dict.fromkeys("ABCDE", (0, 0, 0))}, "pair"),
    ],
)
def test_bad_data_is_named(portal, changes, word):
    with pytest.raises(ValueError, match=word):
        portal(**changes)


def test_turning_the_frame_and_its_loads_together_changes_nothing(portal):
    upright, turn = portal(), np.array([[0.6, -0.8], [0.8, 0.6]])
    turned = portal(
        nodes={name: turn @ place for name, place in upright.nodes.items()},
        loads=[(node, size, 3 * turn @ way) for node, size, way in upright.loads],
    )
    before, after = (failure_mode(frame, [5, 7, 8, 1]) for frame in (upright, turned))
    assert after.index == pytest.approx(before.index)
    assert_allclose(after.movement, before.movement @ turn.T, atol=1e-9)


def test_a_load_has_its_size_whatever_the_length_of_its_direction(portal):
    pattern = portal(loads=[("B", 1e3, (30, -40))]).pattern
    assert_allclose(pattern[:, 0], [0.6, -0.8, 0, 0, 0, 0, 0, 0, 0])
