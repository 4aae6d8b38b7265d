from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy.signal import welch

from fp_support.records import read_spectrum
from fp_support.tables import read_table

SAMPLES = Path(__file__).parent / "samples"
TABLE = (SAMPLES / "table.csv").read_text(encoding="utf-8")
SPECTRUM = (SAMPLES / "spectrum.csv").read_text(encoding="utf-8")
CLEAN = pd.read_csv(SAMPLES / "table.csv")


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "My tower\n\n" + TABLE.replace("\n", ",,\n,,,\n"),
        TABLE.replace("foot of", '"foot\nof').replace("tower", 'tower"'),
        TABLE.replace("2716.1", '"2,716.1"'),
        CLEAN.to_csv(index=False, sep=";", decimal=",").replace("2716", "2.716"),
        CLEAN.to_csv(index=False, sep="\t", quoting=1),
    ],
)
def test_a_table_with_text_and_empty_cells_reads_as_pandas_reads_the_clean_one(saved, text):
    pd.testing.assert_frame_equal(read_table(saved(text)), CLEAN, check_dtype=False)


def test_a_cell_that_is_no_number_stays_text_and_can_be_traced_to_its_line(saved):
    frame = read_table(saved("Title\n\n" + TABLE.replace("635.75", '"1,635"')))
    assert frame["mass_kg"].tolist()[::2] == [2716.1, "1,635"]
    assert frame.attrs["lines"] == [4, 5, 6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2.5\n2,3.5", "line 1: needs a header"),
        ("a,a\n1,2.5", "two columns called 'a'"),
        ("a,b\n1,2.5\n2,3.5\n3,4,5", "line 4: too many cells"),
    ],
)
def test_a_table_needs_one_name_for_each_column(saved, text, message):
    with pytest.raises(ValueError, match=message):
        read_table(saved(text))


@pytest.mark.parametrize(
    "write",
    [
        lambda frame: frame.to_csv(),
        lambda frame: frame.to_csv(index=False, header=False, sep=" "),
        lambda frame: frame.to_csv(index=False, sep=";", decimal=","),
        lambda frame: frame.iloc[::-1, ::-1].to_csv(index=False),
    ],
)
def test_what_welch_gives_is_read_back_exactly(saved, write):
    frequency, density = welch(np.random.default_rng(0).normal(size=2000), fs=50)
    frame = pd.DataFrame({"Frequency (Hz)": frequency, "PSD (MPa²/Hz)": density})
    assert_array_equal(read_spectrum(saved(write(frame))), [frequency, density])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SPECTRUM.replace("8.125", "-8.125"), "line 5: density -8.125 is negative"),
        (SPECTRUM.replace("\n0.0,", "\n-0.5,"), "line 2: frequency -0.5 is negative"),
        (SPECTRUM.replace("1.5,", "0.7,"), "line 5: frequency 0.7 repeats or is out of order"),
        (SPECTRUM.replace("8.125", ""), "line 5: a gap"),
        (SPECTRUM.replace("(Hz)", "(rad/s)"), "needs frequency in Hz"),
        (SPECTRUM.replace("(MPa2/Hz)", "(dB)"), "density per Hz"),
        ("0.5,1,2\n1.5,3,4", "two columns, frequency and density, not 3"),
        ("0.5,0\n1.5,0", "zero everywhere"),
        ("0.5,1", "two rows or more"),
    ],
)
def test_a_bad_spectrum_is_refused_with_its_cause(saved, text, message):
    with pytest.raises(ValueError, match=message):
        read_spectrum(saved(text))


def test_a_row_of_units_may_end_in_blanks(tmp_path):
    (path := tmp_path / "table.csv").write_text("z,width,note\nm,m,\n1,2,foot\n3,4,\n5,6,\n")
    assert list(read_table(path).columns) == ["z (m)", "width (m)", "note"]
