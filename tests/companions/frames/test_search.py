import numpy as np
import pytest

from fp_support.companions.frames import (
    Section,
    Variable,
    failure_mode,
    grouped_search,
    simulate_collapse,
)


@pytest.mark.parametrize(("axial", "printed"), [(False, 6.580e-3), (True, 9.872e-3)])
def test_the_papers_settings_find_its_leading_mode(portal, axial, printed):
    search = grouped_search(portal(), axial, threshold=0.8, pruning=0.01, softness=0.01)
    assert [mode.hinges for mode in search.modes] == [(2, 5, 7, 8)]
    assert search.probability == pytest.approx(printed, rel=5e-4)


@pytest.mark.parametrize(("threshold", "pruning"), [(0.9, 0.01), (0.8, 1e-4), (0.8, 0)])
def test_finer_groups_or_less_pruning_find_both_modes_and_the_printed_sum(
    portal, threshold, pruning
):
    search = grouped_search(portal(), False, threshold, pruning, softness=0.01)
    assert [mode.hinges for mode in search.modes] == [(2, 5, 7, 8), (1, 5, 7, 8)]
    assert search.probability == pytest.approx(8.402e-3, rel=1e-4)


@pytest.mark.parametrize(("axial", "printed"), [(False, 6.5622e-4), (True, 1.5396e-3)])
def test_three_bays_match_table_6(three_bays, axial, printed):
    search = grouped_search(three_bays, axial, pruning=0.1, softness=0.001)
    assert search.probability == pytest.approx(printed, rel=5e-4)


def test_stiffness_does_not_change_a_bending_mechanisms_probability(portal):
    modulus = Variable("E", 2.1e11, 0.05)
    column = Section(4.8e-3, Variable("Ic", 3.58e-5, 0.1), 1, modulus, Variable("Rc", 75e3, 0.05))
    found = grouped_search(portal(column), axial=False)
    assert found.probability == pytest.approx(grouped_search(portal(), axial=False).probability)


def test_on_two_storeys_each_mechanism_counts_once_and_the_sum_is_near_the_truth(two_storeys):
    search = grouped_search(two_storeys, axial=False)
    truth = simulate_collapse(two_storeys, axial=False, samples=400_000)
    assert all(mode.is_mechanism and mode.rotations.min() > -1e-6 for mode in search.modes)
    assert search.modes[0].index == pytest.approx(truth.modes[0].index)
    assert search.probability == pytest.approx(truth.probability, abs=4 * truth.standard_error)


@pytest.mark.parametrize("threshold", [0.8, 0.85, 0.89, 0.9])
@pytest.mark.parametrize("pruning", [0.01, 1])
def test_the_papers_thresholds_all_find_the_beam_mechanism_in_bending(portal, threshold, pruning):
    by_virtual_work = (2 * 75 + 2 * 101 - 5 * 40) / np.linalg.norm([7.5, 10.1, 60])
    search = grouped_search(portal(), False, threshold, pruning, softness=0.01)
    assert search.modes[0].index == pytest.approx(by_virtual_work)


def test_at_a_threshold_of_nine_tenths_the_search_misses_the_three_bays_leading_mode(three_bays):
    search = grouped_search(three_bays, False, threshold=0.9, pruning=0.1, softness=0.001)
    assert search.probability < failure_mode(three_bays, [5, 6, 2], axial=False).probability / 2


def test_the_determinant_rule_can_stop_before_a_mechanism_and_the_mode_says_so(two_storeys):
    assert not grouped_search(two_storeys, axial=False, softness=0.01).modes[0].is_mechanism


@pytest.mark.parametrize(
    ("name", "value"), [("threshold", 0), ("threshold", 1.1), ("pruning", -1), ("softness", 2)]
)
def test_a_bad_setting_is_named(portal, name, value):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        grouped_search(portal(), **{name: value})
