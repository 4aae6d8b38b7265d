"""SAC and miniSEED, through ObsPy. Neither can be trusted to state its unit."""

import io
import re
import warnings
from collections import Counter
from typing import Any

import numpy as np

from fp_support.records.series import Series
from fp_support.tables.text import MOST_SAMPLES, TOO_LONG, Text

# A sequence number, a quality, the codes, and a year in either order of bytes.
_MINISEED = re.compile(rb"[\d \0]{6}[DRQM][ \0][ -~\0]{12}([\7\10].|.[\7\10])", re.DOTALL)
_SAC_VERSIONS = (b"\6\0\0\0", b"\0\0\0\6", b"\7\0\0\0", b"\0\0\0\7")
_SAC_QUANTITIES = {6: "displacement", 7: "velocity", 50: "voltage"}
_SAC_ACCELERATION = 8
_RECIPE = "convert it with ObsPy, as docs/records.md shows"


def recognises(data: bytes) -> bool:
    # Archives and workbooks have such small numbers among their bytes too.
    sac = data[304:308] in _SAC_VERSIONS and not data.startswith((b"PK", b"\xd0\xcf"))
    return sac or bool(_MINISEED.match(data))


def read(data: bytes, file: Text) -> list[Series]:
    kind, code = ("miniSEED", "MSEED") if _MINISEED.match(data) else ("SAC", "SAC")
    try:
        import obspy
    except ImportError:
        file.refuse(f"is a {kind} file, which needs ObsPy: pip install obspy")

    def traces(headonly: bool) -> Any:
        try:
            with warnings.catch_warnings():
                # ObsPy warns of a damaged record, and reads on without it.
                warnings.simplefilter("ignore")
                warnings.filterwarnings("error", category=UserWarning, module=r"obspy\.io\.mseed")
                return obspy.read(io.BytesIO(data), code, headonly=headonly)
        except Exception as error:  # ObsPy has no one class for a damaged file
            file.refuse(f"is a {kind} file that ObsPy cannot read: {str(error)[:100]}")

    if sum(trace.stats.npts for trace in traces(headonly=True)) > 3 * MOST_SAMPLES:
        file.refuse(TOO_LONG)
    stream = traces(headonly=False)
    if code == "MSEED" and len(data) % min(x.stats.mseed.record_length for x in stream):
        file.refuse("is a miniSEED file that is cut off in its last record")
    pieces = Counter(trace.id for trace in stream)
    return [_series(trace, pieces[trace.id]) for trace in {x.id: x for x in stream}.values()]


def _series(trace: Any, pieces: int) -> Series:
    values = np.asarray(trace.data if trace.data.dtype.kind in "if" else [], float)
    quantity = trace.stats.get("sac", {}).get("idep")
    fault = ""
    if quantity in _SAC_QUANTITIES:
        fault = f"holds {_SAC_QUANTITIES[quantity]}, not acceleration"
    elif pieces > 1:
        fault = f"{trace.id} has a gap or an overlap; merge its {pieces} pieces with ObsPy"
    elif quantity != _SAC_ACCELERATION and np.array_equal(values, values.round()):
        fault = f"{trace.id} holds raw counts, not acceleration; {_RECIPE}"
    dt = float(trace.stats.delta) or None
    return Series(values, None, dt, trace.id.strip("."), trace.stats.channel, fault=fault)
