"""Reading a long record, and its response spectrum."""

import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from fp_support.records import read_record
from tools.benchmarks.timing import Measurement, cpu_seconds

_EL_CENTRO = Path(__file__).parents[1] / "data" / "inputs" / "el-centro-1940-ew.AT2"
_SAMPLES = 1_000_000


def measure() -> Iterator[Measurement]:
    yield from _reading()
    yield from _spectrum()


def _reading() -> Iterator[Measurement]:
    values = np.random.default_rng(0).normal(0, 0.1, _SAMPLES)
    peer = f"PEER\nNoise\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS={_SAMPLES}, DT=.005 SEC"
    timed = np.column_stack([0.005 * np.arange(_SAMPLES), values])
    layouts = {
        "AT2": (values.reshape(-1, 5), "%15.7E", peer, None),
        "CSV": (timed, "%.3f,%.7e", "time (s),acceleration (g)", ","),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (grid, form, header, separator) in layouts.items():
            path = Path(folder, name)
            np.savetxt(path, grid, form, header=header, comments="")
            bare = partial(np.loadtxt, path, delimiter=separator, skiprows=header.count("\n") + 1)
            yield Measurement(
                f"Read a million samples of {name}",
                cpu_seconds(partial(read_record, path), 3),
                "numpy.loadtxt, told the layout",
                cpu_seconds(bare, 3),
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
