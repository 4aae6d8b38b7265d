import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from fp_support.records import read_record, read_spectrum
from fp_support.structures.tower import Tower
from fp_support.tables import read_table

WAVE = np.sin(np.arange(30) * 1.3).round(12)
RECORD = [["time (s)", "acc (m/s2)"], *([i / 50, a] for i, a in enumerate(WAVE.tolist()))]


def workbook(corner="A1", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                sheet[corner].offset(down, across).value = value
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def repacked(data, change):
    source, stream = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in source.namelist():
            content = source.read(name)
            archive.writestr(name, change(content) if "sheet1" in name else content)
    return stream.getvalue()


@pytest.mark.parametrize("corner", ["A1", "C5"])
def test_a_record_is_read_exactly_from_the_first_visible_sheet_of_numbers(saved, corner):
    data = workbook(corner, cover=[["Report", 2020]], hidden=[[1, 2], [3, 4]], data=RECORD)
    record = read_record(saved(data))
    assert_array_equal(record.acceleration, WAVE)
    assert record.dt == 0.02


def test_a_second_sheet_of_numbers_is_not_passed_over_in_silence(saved):
    with pytest.warns(UserWarning, match="sheet 'NS' is read.*'EW'"):
        read_record(saved(workbook(NS=RECORD, EW=RECORD)))


def test_a_refusal_gives_the_row_of_the_sheet(saved):
    with pytest.raises(ValueError, match="line 16: 'lost' is not a finite number"):
        read_record(saved(workbook("B5", data=[*RECORD[:11], [0.2, "lost"], *RECORD[12:]])))


def test_dates_and_times_give_the_step(saved):
    start, step = datetime.datetime(2001, 2, 3, 4, 5, 59, 900000), datetime.timedelta(seconds=0.02)
    rows = [[start + i * step, a] for i, a in enumerate(WAVE.tolist())]
    assert read_record(saved(workbook(data=[["when", "acc (g)"], *rows]))).dt == 0.02


def test_spectra_and_towers_come_from_workbooks_too(saved):
    spectrum = [["f (Hz)", "PSD (kPa²/Hz)"], [0, 1e6], [1.5, 2e6]]
    assert_array_equal(read_spectrum(saved(workbook(a=spectrum)), "MPa"), [[0, 1.5], [1, 2]])
    rows = [["z bottom\n(m)", "z_top_m", "EI_N_m2", "mass_kg_per_m"], [0, 20, 9e9, 1.625]]
    assert Tower.from_file(saved(workbook(a=rows))).segments.iloc[0].tolist() == rows[1]


def test_the_limit_on_bytes_holds_once_unpacked(saved, monkeypatch):
    monkeypatch.setattr("fp_support.tables.workbook.MOST_BYTES", 10**6)
    data = repacked(workbook(data=RECORD), lambda xml: xml + b" " * 10**6)
    assert len(data) < 20_000
    with pytest.raises(ValueError, match="once unpacked"):
        read_table(saved(data))


@pytest.mark.parametrize("cell", [b"XFD1048576", b"B99999999999"])
def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(saved, cell):
    data = repacked(workbook(data=RECORD), lambda xml: xml.replace(b'"B31"', b'"%b"' % cell))
    with pytest.raises(ValueError, match="25,000,000 cells"):
        read_table(saved(data))


def test_the_limit_on_cells_holds_too(saved, monkeypatch):
    monkeypatch.setattr("fp_support.tables.workbook.MOST_CELLS", 61)
    with pytest.raises(ValueError, match="is too long"):
        read_table(saved(workbook(data=RECORD)))


def test_a_damaged_or_empty_workbook_is_called_so(saved):
    data = workbook(data=RECORD)
    for damaged in (
        data[:-30],
        repacked(data, lambda xml: xml[:900]),
        b"\xd0\xcf\x11\xe0" + bytes(600),
    ):
        with pytest.raises(ValueError, match="workbook that is damaged"):
            read_table(saved(damaged))
    with pytest.raises(ValueError, match="is empty"):
        read_table(saved(workbook(data=[])))
