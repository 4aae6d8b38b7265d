"""The eight chapters, beside as many kernels that do nothing but save as many blank figures."""

import os
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from nbformat.v4 import new_code_cell, new_notebook

from benchmarks.timing import Measurement
from fp_support.book.catalogue import Notebook, notebooks
from fp_support.book.publishing import publish
from fp_support.book.runner import Run, run_all

_BLANK = """
import io
import matplotlib.pyplot as plt
fig, ax = plt.subplots(figsize=(7, 3.8), dpi=110, layout="constrained")
for kind in ("png", "pdf"):
    fig.savefig(io.BytesIO(), format=kind)
plt.close(fig)
"""


def measure() -> Iterator[Measurement]:
    chapters = [notebook for notebook in notebooks() if notebook.name.isdecimal()]
    with tempfile.TemporaryDirectory() as folder:
        runs, seconds, memory = _timed(chapters, Path(folder))
        blanks = [Notebook(Path(folder, run.notebook.path.name)) for run in runs]
        for run, blank in zip(runs, blanks):
            cells = [new_code_cell(_BLANK) for name in run.files if name.endswith(".png")]
            nbformat.write(new_notebook(cells=cells), blank.path)
        _, floor, least = _timed(blanks)
    yield Measurement("Eight chapters", seconds, "kernels and blank figures", floor, "ratio ≤ 1.5")
    yield Measurement("Largest kernel", memory, "a blank kernel", least, "under 1000 MB", "MB")
    slowest = max(entry["seconds"] for run in runs for entry in run.reported("explorer"))
    per_figure = floor * (os.cpu_count() or 1) / sum(len(blank.cells) for blank in blanks)
    yield Measurement("Slowest explorer", slowest, "floor per figure", per_figure, "under 0.3 s")


def _timed(chosen: list[Notebook], out: Path | None = None) -> tuple[list[Run], float, float]:
    """The runs, their wall time in seconds, and the largest kernel's memory in MB."""
    sizes, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            with suppress(psutil.Error):
                sizes.extend(child.memory_info().rss for child in psutil.Process().children())

    threading.Thread(target=watch, daemon=True).start()
    runs, began = [], time.perf_counter()
    for run in run_all(chosen, {}, os.cpu_count() or 1):
        if run.error:
            raise RuntimeError(f"{run.notebook.name}: {run.error}")
        if out:
            publish(run, out)
        runs.append(run)
    done.set()
    return runs, time.perf_counter() - began, max(sizes) / 1e6
