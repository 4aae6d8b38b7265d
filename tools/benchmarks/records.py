"""Reading a long record, and its response spectrum."""

import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from fp_support.records import read_record
from tools.benchmarks import _record_files
from tools.benchmarks.timing import Measurement, cpu_seconds

_EL_CENTRO = Path(__file__).parents[2] / "data" / "inputs" / "el-centro-1940-ew.AT2"
_SAMPLES = 1_000_000


def measure() -> Iterator[Measurement]:
    yield from _reading()
    yield from _spectrum()


def _reading() -> Iterator[Measurement]:
    values = np.random.default_rng(0).normal(0, 0.1, _SAMPLES + 1)
    values = np.diff(values).round(6)  # so that the ground comes back to rest
    with tempfile.TemporaryDirectory() as folder:
        path, column = Path(folder, "record"), Path(folder, "column")
        np.savetxt(column, values, "%.6f")
        bare = cpu_seconds(partial(np.loadtxt, column), 3)
        for name, content, arguments in _record_files.each(values):
            path.write_bytes(content)
            yield Measurement(
                f"Read a million samples of {name}",
                cpu_seconds(partial(read_record, path, **arguments), 2),
                "numpy.loadtxt, of a bare column",
                bare,
                "under 1 s",
            )


def _spectrum() -> Iterator[Measurement]:
    import eqsig.sdof

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pyrotd imports the deprecated pkg_resources
        import pyrotd

    pyrotd.processes = 1  # CPU time does not count the work of other processes
    record, periods = read_record(_EL_CENTRO), np.geomspace(0.02, 10, 200)
    ground, dt = record.acceleration, record.dt
    peers = {
        "eqsig": lambda: eqsig.sdof.pseudo_response_spectra(ground, dt, periods, 0.05),
        "pyrotd": lambda: pyrotd.calc_spec_accels(dt, ground, 1 / periods, 0.05),
    }
    ours = cpu_seconds(lambda: record.response_spectrum(periods))
    for name, call in peers.items():
        yield Measurement(
            "Response spectrum at 200 periods", ours, name, cpu_seconds(call), "faster"
        )
