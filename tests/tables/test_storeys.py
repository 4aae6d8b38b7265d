"""Storey tables as frame programs export them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fp_support import Structure
from fp_support.tables import read_storeys

pytestmark = pytest.mark.filterwarnings("error")
HEADER = "mass_kg,stiffness_N_per_m"
BUILDING = [[4e5, 6e8], [3e5, 3e8], [2e5, 1e8]]


def labelled(name, labels, rows=BUILDING):
    return f"{name},{HEADER}\n" + "".join(f"{x},{m},{k}\n" for x, (m, k) in zip(labels, rows))


def test_a_table_from_the_roof_down_has_the_frequencies_of_its_matrices(saved):
    stiffness = 1e8 * np.array([[9, -3, 0], [-3, 4, -1], [0, -1, 1]])
    squares = np.sort(np.linalg.eigvals(stiffness / np.array([[4e5], [3e5], [2e5]])))
    building = Structure.from_file(saved(labelled("Story", "321", BUILDING[::-1])))
    assert_allclose(building.frequencies, np.sqrt(squares) / (2 * np.pi))


@pytest.mark.parametrize("cell", ["", "n/a", "0"])
@pytest.mark.parametrize("name", ["height_m", "Height (mm)", "capacity_ratio"])
def test_a_structure_is_not_refused_for_a_column_that_it_does_not_need(saved, name, cell):
    path = saved(f"{name},{HEADER}\n3,4e5,6e8\n{cell},3e5,3e8\n3,2e5,1e8\n")
    expected = Structure.shear_building(*np.transpose(BUILDING)).frequencies
    assert_allclose(Structure.from_file(path).frequencies, expected)
    with pytest.raises(ValueError, match="row 2"):
        read_storeys(path)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("storey", "1,2,3"),
        ("Story", "Story1,Story2,Story3"),
        ("Story ID", "STORY 1,STORY 2,Roof"),
        ("Level", "L2,L3,RF"),
        ("Level", "4.2,7.7,11.2"),
        ("Lvl", "0,1,2"),
        ("Floor no.", "Ground,1st floor,2nd floor"),
        ("Geschoss", "EG,1. OG,2. OG"),
        ("階", "1F,2F,3F"),
    ],
)
def test_the_labels_give_the_order(saved, name, labels, order):
    path = saved(labelled(name, labels.split(",")[::order], BUILDING[::order]))
    assert read_storeys(path).to_numpy().tolist() == BUILDING


def test_ten_comes_after_nine(saved):
    rows = [[100 + i, 1] for i in range(1, 13)]
    path = saved(labelled("Story", [f"Story{i}" for i in range(12, 0, -1)], rows[::-1]))
    assert read_storeys(path).to_numpy().tolist() == rows


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("1,2,4", "row 3 .* be 3 here, not 4"),
        ("1,2,2", "row 3 .* be 3 here, not 2"),
        ("1,2,Total", "row 3 .* marks a row of totals"),
        ("1,2,Sum of 3", "row 3 .* not 'Sum of 3'"),
        ("2,#DIV/0!,1", "row 2 .* not '#DIV/0!'"),
        ("2,1,Base", "row 3 .* not 'Base'"),
        ("B1,2,3", "row 1 .* not 'B1'"),
        ("UG1,OG2,OG3", "row 1 .* not 'UG1'"),
        ("1,,3", "row 2 .* not blank"),
        ("1,Roof,Roof", "row 3 .* not 'Roof'"),
    ],
)
def test_a_label_that_is_no_storey_in_the_count_is_refused(saved, labels, message):
    with pytest.raises(ValueError, match=message):
        read_storeys(saved(labelled("Story", labels.split(","))))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (labelled("Name", "cba"), "not used: 'Name'; .* the first row is taken as the lowest"),
        (f"Level,Story,{HEADER}\n7,2,3,4\n3,1,5,6\n", "not used: 'Level'$"),
        (f"storey,{HEADER},mass (t)\n1,5000,6,5\n", r"not used: 'mass \(t\)'$"),
        (f"{HEADER}\n4,6\n3,3\n7,9\n", "its mass is the total of the others"),
        (f"{HEADER},height_m\n4,6,3\n3,3,6\n2,1,9\n", "rises as a floor's level does"),
    ],
)
def test_what_may_change_the_building_is_named(saved, text, message):
    with pytest.warns(UserWarning, match=message):
        read_storeys(saved(text))


@pytest.mark.parametrize(
    ("header", "mass", "stiffness"),
    [
        (f"storey,{HEADER}\n-,kg,N/m", 1, 1),
        ("Story,Mass,Stiffness\n,t,kN/m", 1e3, 1e3),
        ("Story,Mass,Stiffness\nNo.,tonnes,kN per m", 1e3, 1e3),
        ("Story,Story mass [kN-s²/m],Lateral stiffness [kN/mm]", 1e3, 1e6),
        ("storey,mass_t,stiffness_MN_per_m", 1e3, 1e6),
        # A pound-force is 0.45359237 kg times 9.80665 m/s², and a foot is 0.3048 m.
        ("Story,Mass (kg),Stiffness (kip/ft)", 1, 453.59237 * 9.80665 / 0.3048),
    ],
)
def test_units_in_the_header_or_under_it_are_converted(saved, header, mass, stiffness):
    rows = [f"{i},{m / mass},{k / stiffness}" for i, (m, k) in enumerate(BUILDING, 1)]
    assert_allclose(read_storeys(saved("\n".join([header, *rows]))), BUILDING)


@pytest.mark.parametrize(
    ("header", "shown"),
    [
        (f"{HEADER}\nt,kN/m", r"mass_kg \(t\)"),
        (f"{HEADER}\nkg,m", r"stiffness_N_per_m \(m\)"),  # its letters are those of N/mm
        (f"{HEADER}\n10^3 kg,10^6 N/m", r"mass_kg \(10\^3 kg\)"),
        ("mass,stiffness\nlb,lb/in", r"mass \(lb\)"),
        ("mass (ton),stiffness (kN/m)", r"mass \(ton\)"),
        ("mass,stiffness", "mass"),
    ],
)
def test_a_unit_in_doubt_is_refused_with_those_that_are_known(saved, header, shown):
    with pytest.raises(ValueError, match=f"write '{shown}' as .* with one unit: (kg, t|N/m, kN/m)"):
        read_storeys(saved(f"{header}\n4,6\n3,3\n"))


@pytest.mark.parametrize("separator", ";,\t")
@pytest.mark.parametrize("space", " \xa0\u202f\u2009")
def test_spaces_may_stand_between_thousands(saved, separator, space):
    rows = [[f"{x:_.0f}".replace("_", space) for x in row] for row in BUILDING]
    path = saved(labelled("storey", "123", rows).replace(",", separator))
    assert read_storeys(path).to_numpy().tolist() == BUILDING


@pytest.mark.parametrize(
    ("name", "cell", "column", "value"),
    [
        ("Capacity (mm)", 70, "capacity_m", 0.07),
        ("capacity_ratio", 0.02, "capacity_ratio", 0.02),
        ("capacity_ratio (%)", 2, "capacity_ratio", 0.02),
        ("Drift capacity (%)", 2, "capacity_ratio", 0.02),
    ],
)
def test_a_capacity_is_a_drift_or_its_ratio_to_the_height(saved, name, cell, column, value):
    storeys = read_storeys(saved(f"{HEADER},height_m,{name}\n4,6,3.5,{cell}\n"))
    assert storeys[column].tolist() == [pytest.approx(value)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",capacity_ratio\n4,6,0.02", "needs a column height_m"),
        (",height_m,capacity_ratio\n4,6,3.5,2", r"2 % is 0.02"),
        (",Mass (kg)\n4,6,4", "has the column mass_kg twice"),
    ],
)
def test_columns_that_cannot_go_together_are_refused(saved, text, message):
    with pytest.raises(ValueError, match=message):
        read_storeys(saved(HEADER + text))
