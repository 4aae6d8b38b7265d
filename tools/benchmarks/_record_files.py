"""Long files in each format of record, with no more header than the reader needs."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from fp_support._checks import Array

Case = tuple[str, bytes, dict[str, Any]]


def each(values: Array) -> Iterator[Case]:
    """A name, a file that holds ``values``, and the arguments that read it.

    Components side by side share the samples between them.
    """
    for name, text in _single(values):
        yield name, text.encode(), {}
    for name, text, column in _side_by_side(values[: values.size // 3 * 3].reshape(-1, 3)):
        yield name, text.encode(), {"column": column}
    yield from _binary(values)


def _block(values: Array, form: str, per_row: int) -> str:
    rows, rest = divmod(values.size, per_row)
    layout = (form * per_row + "\n") * rows + (form * rest + "\n") * bool(rest)
    return layout % tuple(values.ravel().tolist())


def _rows(form: str, *columns: Any) -> str:
    return "".join(map((form + "\n").__mod__, zip(*(np.asarray(x).tolist() for x in columns))))


def _clocks(count: int) -> Any:
    return (np.datetime64("2001-02-03T04:05:06.000") + 10 * np.arange(count)).astype(str)


def _single(values: Array) -> Iterator[tuple[str, str]]:
    n, time = values.size, 0.01 * np.arange(values.size)
    numbers, tens = "    0    0    0\n" * 14, _block(values, "%10.6f", 8)
    yield "CSV", "time (s),acceleration (g)\n" + _rows("%.2f,%.6f", time, values)
    head = f"PEER\nNoise\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS={n}, DT=.01 SEC\n"
    yield "AT2", head + _block(values, "%15.7E", 5)
    head = f"Origin Time\nStation Code A\nSampling Freq(Hz) 100Hz\nDuration Time(s) {n / 100}\n"
    yield "K-NET", f"{head}Scale Factor 1(gal)/1000\nMemo.\n" + _block(1e6 * values, "%9d", 8)
    head = f"Uncorrected Accelerogram Data\nChan  1: Up\n{numbers}"
    yield "CSMIP", f"{head}{n} Accelerogram points at 100 pts/sec in units of g. (8f10.6)\n{tens}"
    head = f"Uncorrected Accelerogram Data\nChan  1: V\nNo. of Points = {n}\nUnits of a is g/10\n"
    pairs = np.column_stack([np.arange(n) / 10, values])  # a longer step, to fit seven characters
    yield "RENADIC", head + numbers + ("%7.1f%7.3f" * 5 + "\n") * (n // 5) % tuple(pairs.flat)
    head = f"* VOL1DS\nCOMP L1\nNO. OF POINTS = {n} DURATION = {n / 100}\n"
    yield "BHRC", f"{head}UNITS ARE SECONDS AND G/10\n{numbers}" + _block(values, "%13.6E", 10)
    head = "Corrected acceleration (Format v01.20 with 1 text lines)\n"
    head += "64 Real-header values, Format=(8F8.1)\n" + _block(10 * (np.arange(64) == 61), "%8d", 8)
    yield "COSMOS", f"{head}{n} acceleration pts, units=cm/sec2(04),Format=(8F10.6)\n{tens}"
    head = _block(np.where(np.arange(48) == 16, n, -32768), "%10d", 8)
    head += _block(np.where(np.arange(50) == 1, 100, 1.7e38), "%15.7E", 5)
    yield "SMC", f"2 CORRECTED ACCELEROGRAM\n{head}{tens}"
    head = "Uncorrected accelerogram\nSite A\nNumber of points\nComponent Up\n"
    head += _block(n * (np.arange(40) == 33), "%8d", 10) + _block(np.full(60, 0.01), "%8.4f", 10)
    yield "GeoNet", head + _block(values, "%8.4f", 10)
    head = f"SAMPLING_INTERVAL_S: 0.01\nNDATA: {n}\nUNITS: cm/s^2\nDATA_TYPE: ACCELERATION\n"
    yield "ESM", head + _block(values, "%.6f", 1)
    head = f"Time Increment (s): 0.01\nNumber of Data: {n}\nAcceleration time series in m/s/s\n"
    yield "ITACA", head + _block(values, "%14.7E", 5)
    head = f"TIMESERIES A_B__HNE_, {n} samples, 100 sps, 2001-02-03, TSPAIR, FLOAT, M/S**2\n"
    yield "TSPAIR (clock times)", head + _rows("%s  %.6f", _clocks(n), values)


def _side_by_side(grid: Array) -> Iterator[tuple[str, str, str]]:
    n, time, block = len(grid), 0.01 * np.arange(len(grid)), _block(grid, "%10.6f", 3)
    head = "SITE CODE= A\nSAMPLING RATE= 100Hz\nUNIT = gal\nNS,EW,UD\n"
    yield "JMA", head + _rows("%.6f,%.6f,%.6f", *grid.T), "NS"
    head = f"#K-NET CSV\n#SamplingFrequency(Hz)\n#100\n#DurationTime(s)\n#{n / 100}\n"
    head += "#Offset\n#N-S\n#0,0,0\n#Time,RelativeTime(s),N-S(gal),E-W(gal),U-D(gal)\n"
    yield "K-NET CSV", head + _rows("%s,%.2f,%.6f,%.6f,%.6f", _clocks(n), time, *grid.T), "NS"
    head = f"#StationCode: A\n#RecordLength(sec): {n / 100}\n#SampleRate(Hz): 100\n"
    head += "#AmplitudeUnit: gal\n#DataSequence: Time U(+); N(+); E(+)\n"
    yield "CWA", head + _rows("%10.3f" * 4, time, *grid.T), "N"
    head = f"STRONG GROUND MOTION RECORDS OF TURKIYE\nNUMBER OF DATA: {n}\n"
    head += "SAMPLING INTERVAL (sec): 0.01\nRAW PGA VALUES (gal)\nN-S E-W U-D\n"
    yield "AFAD", head + block, "NS"
    head = "ORIENTACION C1-C6: /V/N/E\nINTERVALO DE MUESTREO, C1-C6: /.01/.01/.01\n"
    head += f"NUM. TOTAL DE MUESTRAS, C1-C6: /{n}/{n}/{n}\nUNIDADES DE LOS DATOS: Gal\n"
    yield "ASA", f"{head}DATOS DE ACELERACION:\n--+--\n--+--\n{block}", "N"


def _binary(values: Array) -> Iterator[Case]:
    import obspy
    import openpyxl

    for name, code in ("SAC", "SAC"), ("miniSEED", "MSEED"):
        obspy.Trace(values.astype("float32"), {"delta": 0.01}).write(stream := io.BytesIO(), code)
        yield name, stream.getvalue(), {"units": "g"}
    # openpyxl takes a minute over a million cells, so it only lends the wrapping.
    openpyxl.Workbook().save(empty := io.BytesIO())
    places = np.arange(1, values.size + 1)
    rows = _rows('<row r="%d"><c r="A%d"><v>%r</v></c></row>', places, places, values)
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    source, stream = zipfile.ZipFile(empty), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in source.namelist():
            book.writestr(name, sheet if "sheet1" in name else source.read(name))
    yield "an Excel workbook", stream.getvalue(), {"units": "g", "dt": 0.01}
