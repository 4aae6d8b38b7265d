"""The paper's two frames, and a two-storey one that it does not have."""

import numpy as np
import pytest

from fp_support.companions.frames import Frame, Section, Variable

COLUMN = Section(4.8e-3, 3.58e-5, 2.72e-4, 2.1e11, Variable("Rc", 75e3, 0.05))
BEAM = Section(4.0e-3, 4.77e-5, 3.66e-4, 2.1e11, Variable("Rb", 101e3, 0.05))


@pytest.fixture
def portal():
    """Builds the portal frame, with any of its arguments changed."""

    def build(column=COLUMN, beam=BEAM, law="normal", **changes):
        data = {
            "nodes": {"A": (0, 0), "B": (0, 5), "C": (5, 5), "D": (10, 5), "E": (10, 0)},
            "members": [("A", "B", column), ("B", "C", beam), ("C", "D", beam), ("D", "E", column)],
            "supports": {"A": "fixed", "E": "fixed"},
            "loads": [
                ("B", Variable("L1", 20e3, 0.3, law), (1, 0)),
                ("C", Variable("L2", 40e3, 0.3, law), (0, -1)),
            ],
        }
        return Frame(**{**data, **changes})

    return build


@pytest.fixture
def three_bays():
    nodes = {f"foot{i}": (5 * i, 0) for i in (0, 2, 4, 6)} | {f"{i}": (5 * i, 5) for i in range(7)}
    members = [("foot0", "0", COLUMN)]
    for i in (2, 4, 6):
        members += [(f"{i - 2}", f"{i - 1}", BEAM), (f"{i - 1}", f"{i}", BEAM)]
        members += [(f"{i}", f"foot{i}", COLUMN)]
    cov = np.sqrt(np.expm1(0.2**2))
    loads = [("0", Variable("L1", 50e3, cov, "lognormal"), (1, 0))]
    loads += [(node, Variable("L2", 40e3, cov, "lognormal"), (0, -1)) for node in "135"]
    return Frame(nodes, members, {f"foot{i}": "fixed" for i in (0, 2, 4, 6)}, loads)


@pytest.fixture
def two_storeys():
    places = [(0, 0), (0, 4), (4, 4), (8, 4), (8, 0), (0, 8), (4, 8), (8, 8)]
    names = ["AB", "BC", "CD", "DE", "BF", "FG", "GH", "HD"]
    members = [(*name, BEAM if {"C", "G"} & set(name) else COLUMN) for name in names]
    loads = [
        ("B", Variable("W", 25e3, 0.3), (1, 0)),
        ("F", Variable("W", 15e3, 0.3), (1, 0)),
        ("C", Variable("G1", 45e3, 0.25), (0, -1)),
        ("G", Variable("G2", 35e3, 0.25), (0, -1)),
    ]
    return Frame(dict(zip("ABCDEFGH", places)), members, {"A": "fixed", "E": "fixed"}, loads)
